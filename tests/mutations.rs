//! Damaged programs are rejected or handled, from the reader to the machine, and never crash us.

use std::panic::catch_unwind;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use fastrand::Rng;
use lockstep::check::{Options, check, check_pipeline};
use lockstep::fuzz::Profile;
use lockstep::kernel::{Program, verify};
use lockstep::machine::Machine;
use lockstep::text::{self, Form};
use lockstep::transforms::{Pipeline, passes};
use lockstep::{binary, coq, platform};

/// Words that a sample may lack, and that are apt to upset something.
const ODD_WORDS: &str = "0 -1 9223372036854775807 99999999999999999999 1e999 null this super rethrow \
    dynamic void Never invalid-type Vector MakeVector CopyVector await yield async sync* late const \
    static abstract external with extends covariant-by-class #C1 #L1 • → é \\u{d800} \" ${ /* */ :: ? * %";

/// How far a mutant got.
#[derive(Clone, Copy)]
enum Fate {
    Unreadable,
    IllFormed,
    WellFormed,
}

/// Generated programs in both forms, and the texts and the binary files below `folders`.
fn samples(folders: impl IntoIterator<Item = PathBuf>) -> Vec<Vec<Vec<u8>>> {
    let generated = |form| {
        (0..200).map(move |seed| text::print(&Profile::default().generate(seed), form).into_bytes())
    };
    let generated = [Form::Full, Form::Short].map(|form| generated(form).collect());
    let found = folders
        .into_iter()
        .flat_map(|it| [files_below(&it, &["kernel", "expect"]), files_below(&it, &["dill"])]);
    generated.into_iter().chain(found.filter(|group| !group.is_empty())).collect()
}

fn files_below(path: &Path, extensions: &[&str]) -> Vec<Vec<u8>> {
    if let Ok(entries) = path.read_dir() {
        let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
        paths.sort();
        return paths.iter().flat_map(|path| files_below(path, extensions)).collect();
    }
    let is_wanted = path.extension().is_some_and(|own| extensions.iter().any(|it| own == *it));
    let bytes = is_wanted.then(|| std::fs::read(path).unwrap());
    bytes
        .filter(|bytes| bytes.len() < 100_000 && (is_binary(bytes) || bytes.len() < 20_000))
        .into_iter()
        .collect()
}

fn is_binary(sample: &[u8]) -> bool {
    str::from_utf8(sample).is_err()
}

fn own_folders() -> [PathBuf; 2] {
    ["examples", "tests"].map(|folder| Path::new(env!("CARGO_MANIFEST_DIR")).join(folder))
}

/// Words, and the single characters between them.
fn pieces(text: &str) -> Vec<&str> {
    let is_word = |it: char| it.is_alphanumeric() || "_#:".contains(it);
    let mut pieces = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let word = rest.find(|it| !is_word(it)).unwrap_or(rest.len());
        let piece;
        (piece, rest) = rest.split_at(word.max(first.len_utf8()));
        pieces.push(piece);
    }
    pieces
}

fn mutate(sample: &[u8], mutant: Vec<u8>, random: &mut Rng) -> Vec<u8> {
    match str::from_utf8(&mutant) {
        Ok(text) if !is_binary(sample) => mutate_text(text, random).into_bytes(),
        _ => mutate_binary(mutant, random),
    }
}

/// Most changes keep the length, without which the file's indexes refuse it at once.
fn mutate_binary(mut bytes: Vec<u8>, random: &mut Rng) -> Vec<u8> {
    let [at, other] = [(); 2].map(|()| random.usize(..bytes.len()));
    match random.u8(..16) {
        0 => bytes.truncate(at + 1),
        1 => bytes.insert(at, random.u8(..)),
        2 => bytes.iter_mut().skip(at).take(4).for_each(|byte| *byte = 0xFF),
        3 if bytes.len() > 7 => bytes[7] = random.u8(100..140),
        3..6 => bytes.swap(at, other),
        6..9 => bytes[at] = random.u8(..),
        9..12 => bytes[at] ^= 1 << random.u8(..8),
        _ => bytes[at] = bytes[at].wrapping_add_signed(random.i8(-3..=3)),
    }
    bytes
}

/// Most changes keep the syntax, by moving whole lines or putting a word where a like one stood.
fn mutate_text(text: &str, random: &mut Rng) -> String {
    let by_lines = random.u8(..4) == 0;
    let mut parts = if by_lines { text.split_inclusive('\n').collect() } else { pieces(text) };
    let visible: Vec<_> =
        (0..parts.len()).filter(|&index| !parts[index].trim().is_empty()).collect();
    let (Some(&at), Some(&other)) = (random.choice(&visible), random.choice(&visible)) else {
        return text.to_owned();
    };
    let kind = |part: &str| {
        let name = part.rsplit("::").next().unwrap_or(part);
        let starts = |test: fn(char) -> bool| name.starts_with(test);
        (
            part.matches("::").count(),
            [char::is_lowercase, char::is_uppercase, char::is_numeric].map(starts),
        )
    };
    match random.u8(..12) {
        0 | 1 => drop(parts.remove(at)),
        2 | 3 => parts.insert(at, parts[other]),
        4 => parts.swap(at, other),
        5 => parts[at] = random.choice(Vec::from_iter(ODD_WORDS.split(' '))).unwrap(),
        6 if random.bool() => parts.truncate(at),
        _ => {
            let words: Vec<_> =
                visible.into_iter().filter(|&index| kind(parts[index]).1.contains(&true)).collect();
            if let Some(&at) = random.choice(&words) {
                let alike = words.iter().filter(|&&index| kind(parts[index]) == kind(parts[at]));
                parts[at] = parts[*random.choice(Vec::from_iter(alike)).unwrap()];
            }
        }
    }
    parts.concat()
}

fn read(sample: &[u8], bytes: &[u8]) -> Option<Program> {
    match str::from_utf8(bytes) {
        Ok(source) if !is_binary(sample) => {
            let render =
                |error: &text::Error| assert!(error.render("mutant", source).starts_with("mutant"));
            text::read(source).inspect_err(render).ok()
        }
        _ => {
            binary::read(bytes).inspect_err(|error| assert!(error.to_string().contains("; "))).ok()
        }
    }
}

/// Ill-formed programs go all the way too, as a dump with compile-time errors does.
fn exercise(sample: &[u8], mutant: &[u8], random: &mut Rng) -> Fate {
    let Some(program) = read(sample, mutant) else { return Fate::Unreadable };
    let is_well_formed = verify(&program, platform::program()).is_empty();
    for form in [Form::Full, Form::Short] {
        let printed = text::print(&program, form);
        // A damaged binary file may have any string for a name, which text cannot spell.
        if let (Err(error), true) = (text::read(&printed), is_well_formed && !is_binary(sample)) {
            panic!("{}", error.render("printed", &printed));
        }
    }
    run_in_some_way(sample, program, random);
    if is_well_formed { Fate::WellFormed } else { Fate::IllFormed }
}

fn run_in_some_way(sample: &[u8], mut program: Program, random: &mut Rng) {
    let mut options = Options::default();
    (options.fuel, options.max_paths) = (20_000, 10);
    options.machine.enable_asserts = random.bool();
    program.has_compile_errors = true;
    match (random.u8(..8), program.main(), read(sample, sample)) {
        (0, ..) => drop(coq::export(&program)),
        (1..=3, Some(main), _) => {
            let machine = Machine::new(&program, options.machine);
            machine.events(&mut machine.start(main), Some(options.fuel)).for_each(drop);
        }
        (4 | 5, _, Some(original)) => drop(check(&program, &original, &options)),
        _ => {
            let pass = random.choice(Vec::from_iter(passes())).unwrap();
            drop(check_pipeline(&program, &Pipeline::new(&[pass]), &options));
        }
    }
}

/// Tries the mutants with these numbers, and counts them by their [`Fate`]. Each is saved first, so
/// that an abort or a hang leaves it behind; one that panics is kept under its number.
fn try_mutants(samples: &[Vec<Vec<u8>>], numbers: impl Iterator<Item = u64>) -> [u64; 3] {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let (mut fates, mut panics) = ([0; 3], Vec::new());
    for number in numbers {
        let mut random = Rng::with_seed(number);
        let group = random.choice(samples).unwrap();
        let sample = random.choice(group).unwrap();
        let changes = random.choice([1, 1, 2, 4]).unwrap();
        let mutant = (0..changes).fold(sample.clone(), |it, _| mutate(sample, it, &mut random));
        std::fs::write(folder.join("mutant.kernel"), &mutant).unwrap();
        match catch_unwind(|| exercise(sample, &mutant, &mut random.clone())) {
            Ok(fate) => fates[fate as usize] += 1,
            Err(_) => {
                panics.push(folder.join(format!("mutant-{number}.kernel")));
                std::fs::write(&panics[panics.len() - 1], &mutant).unwrap();
            }
        }
    }
    println!("unreadable, ill-formed and well-formed mutants: {fates:?}");
    assert!(panics.is_empty(), "{panics:#?}");
    fates
}

#[test]
fn no_mutant_crashes_us() {
    let fates = try_mutants(&samples(own_folders()), 0..2500);
    assert!(fates.iter().all(|&count| count > 100), "each stage needs its share");
}

#[test]
#[ignore = "takes LOCKSTEP_MINUTES"]
fn no_mutant_crashes_us_in_a_long_run() {
    let minutes: u64 = std::env::var("LOCKSTEP_MINUTES").unwrap().parse().unwrap();
    let corpus = std::env::var_os("LOCKSTEP_CORPUS").map(PathBuf::from);
    let samples = samples(own_folders().into_iter().chain(corpus));
    let end = Instant::now() + Duration::from_secs(60 * minutes);
    try_mutants(&samples, (fastrand::u64(..1 << 48)..).take_while(|_| Instant::now() < end));
}
