//! How time and memory grow from one size to ten times that, in one run. Prints Markdown.
//!
//! Peak memory is what GNU `time` reports. With the argument `check`, it measures only checks.

mod support;

use std::hint::black_box;
use std::process::Command;
use std::time::{Duration, Instant};

use lockstep::fuzz::Profile;
use lockstep::machine::{Machine, Settings};
use lockstep::text::{self, Form};
use lockstep::transforms::Pipeline;
use support::{LOCKSTEP, best_run};

const SIZES: [usize; 2] = [1, 10];
const MIB: f64 = (1 << 20) as f64;

struct Cost {
    time: Duration,
    bytes: f64,
    printed: Vec<u8>,
}

/// What it costs to give these sources to the command with these words.
fn cost(words: &str, sources: &[impl AsRef<[u8]>], code: i32) -> Cost {
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    let mut command = Command::new("time");
    command.args(["--format=%M", LOCKSTEP]).args(words.split(' '));
    for (index, source) in sources.iter().enumerate() {
        let file = folder.path().join(index.to_string());
        std::fs::write(&file, source).expect("the file is written");
        command.arg(file);
    }
    let (time, output) = best_run(&mut command, code);
    let report = String::from_utf8_lossy(&output.stderr);
    let kibibytes = report.lines().last().and_then(|line| line.parse::<f64>().ok());
    Cost { time, bytes: 1024.0 * kibibytes.expect("time gives a size"), printed: output.stdout }
}

/// A dump of roughly this size in the SDK's format, with a generated program in each library.
fn dump(bytes: usize) -> String {
    let library = |seed: u64| {
        let program =
            Some(Profile::default().generate(seed)).filter(|it| it.libraries.len() == 1)?;
        let code = text::print(&program, Form::Short);
        Some(format!("library from \"file:///{seed}.dart\" as lib{seed};\n{code}"))
    };
    let dump_of = |libraries: usize| {
        let short: String = (0..).filter_map(library).take(libraries).collect();
        text::print(&text::read(&short).expect("printed text reads back"), Form::Full)
    };
    const SAMPLE: usize = 200;
    dump_of(bytes * SAMPLE / dump_of(SAMPLE).len())
}

/// Builds a linked list, and prints its sum while it is still alive.
fn links(length: usize) -> String {
    format!(
        "class Link {{
          final field int value;
          final field Link? next;
          constructor(int value, Link? next) : value = value, next = next;
        }}
        method main() {{
          Link? first = null;
          for (int i = 0; i < {length}; i = i + 1) first = new Link(i, first);
          int sum = 0;
          for (Link? link = first; !(link == null); link = link.next) sum = sum + link.value;
          print(sum);
        }}"
    )
}

/// Each sequence of answers gives another state.
const BRANCHING: &str = "method bits(() -> bool next) -> int {
  int bits = 1;
  for (int i = 0; i < 20; i = i + 1) bits = bits * 2 + (next() ? 1 : 0);
  return bits;
}";

const GARBAGE: &str =
    "class Pair { final field Object? first; constructor(Object? first) : first = first; }
method main() { for (int i = 0; ; i = i + 1) new Pair(<Object>[\"${i}\", () => i]); }";

/// A program with so many of something, in which the given expression is the one that changes.
type Family = fn(usize, &str) -> String;

/// Each entry calls the changed function.
fn entries(count: usize, sum: &str) -> String {
    let entry = |n| format!("method f{n}(int x) -> int return _next(x) * {n};\n");
    (0..count).map(entry).chain([format!("method _next(int x) -> int return {sum};")]).collect()
}

/// Each entry assigns a static of its own and may call the next, so the first may reach them all.
fn statics(count: usize, sum: &str) -> String {
    let entry = |n: usize| {
        let (key, next) = (n + 7, n + 1);
        format!(
            "field int s{n} = 0;
            method f{n}(int x) -> int {{ s{n} = x; return x == {key} ? f{next}(x) : x; }}\n"
        )
    };
    (0..count).map(entry).chain([format!("method f{count}(int x) -> int return {sum};")]).collect()
}

/// Each library is changed, and calls and exports an earlier one.
fn libraries(count: usize, sum: &str) -> String {
    let library = |n: usize| {
        let m = n / 2;
        format!(
            "library from \"package:p/l{n}.dart\" as l{n} {{
              export \"l{m}.dart\" show f{m};
              method f{n}(int x) -> int return x == 7 ? l{m}::f{m}(0) : {sum};
            }}\n"
        )
    };
    (0..count).map(library).collect()
}

/// Each class is changed, takes another, and has the same names as all the rest.
fn classes(count: usize, sum: &str) -> String {
    let class = |n: usize| {
        let m = n / 2;
        format!(
            "class C{n} implements Shape {{
              field int side = {n};
              constructor();
              method size(int x) -> int return this.side * ({sum});
              method fits(C{m} other) -> bool return other.size(1) < this.side;
            }}\n"
        )
    };
    let shape = "abstract class Shape { abstract method size(int x) -> int; }".to_owned();
    (0..count).map(class).chain([shape]).collect()
}

fn measure_checks() {
    // The effort that all entries share is a fixed cost, which would flatter the ratios.
    const CHECK: &str = "check --max-paths 10 --solver none";
    let families: [(&str, Family); 4] = [
        ("entries", entries),
        ("statics", statics),
        ("libraries", libraries),
        ("classes", classes),
    ];
    for (what, family) in families {
        let pair = |size| ["x + 1", "1 + x"].map(|sum| family(size * 200, sum));
        print_row(
            &format!("Checking 2,000 {what}"),
            &SIZES.map(|size| cost(CHECK, &pair(size), 0)),
        );
    }

    // Each run is out of fuel at once, so this is the memory of the programs and their driver.
    let pairs = SIZES.map(|size| lowered(dump(size * 170_000)));
    let lengths = pairs.each_ref().map(|[before, after]| (before.len() + after.len()) as f64);
    let costs = pairs.map(|pair| cost(&format!("{CHECK} --fuel 1"), &pair, 3));
    print_row(
        &format!("Loading every entry of two dumps, {:.0} MB in all", lengths[1] / 1e6),
        &costs,
    );
    let per_byte = (costs[1].bytes - costs[0].bytes) / (lengths[1] - lengths[0]);
    println!("\nA check takes {per_byte:.0} bytes for each byte of its two texts.");
}

/// `dump`, and what the pass `for-in` makes of it.
fn lowered(dump: String) -> [String; 2] {
    let program = text::read(&dump).expect("printed text reads back");
    let pass = Pipeline::parse("for-in").expect("there is such a pass");
    let after = pass.run(&program, lockstep::platform::program()).expect("the pass has no fault");
    [dump, text::print(&after, Form::Full)]
}

fn print_row(work: &str, [small, large]: &[Cost; 2]) {
    println!(
        "| {work} | {:.2} s, {:.0} MiB | {:.1} | {:.1} |",
        large.time.as_secs_f64(),
        large.bytes / MIB,
        large.time.div_duration_f64(small.time),
        large.bytes / small.bytes,
    );
}

/// The time to clone a state that holds this many objects.
fn snapshot(objects: usize) -> Duration {
    const CLONES: u32 = 1_000_000;
    let program = text::read(&links(objects)).expect("the program reads");
    let machine = Machine::new(&program, Settings::default());
    let mut state = machine.start(program.main().expect("it has a main"));
    machine.events(&mut state, None).next().expect("it prints");
    let start = Instant::now();
    (0..CLONES).for_each(|_| drop(black_box(state.clone())));
    start.elapsed() / CLONES
}

fn main() {
    println!("| Work | At full size | Time ratio | Memory ratio |\n|---|---|--:|--:|");
    if std::env::args().any(|argument| argument == "check") {
        return measure_checks();
    }
    let dumps = SIZES.map(|size| dump(size * 2_100_000));
    let reading = format!("Reading and verifying a dump of {:.0} MB", dumps[1].len() as f64 / 1e6);
    print_row(&reading, &dumps.map(|dump| cost("verify", &[dump], 0)));
    let running = SIZES.map(|size| cost("run", &[links(size * 100_000)], 0));
    print_row("Running: a list of a million links", &running);

    let exploring = SIZES.map(|size| {
        let limits = format!("--max-states {} --max-paths 1000000", size * 2000);
        cost(&format!("explore --entry bits --json {limits}"), &[BRANCHING], 0)
    });
    let states = exploring.each_ref().map(|cost| {
        let json: serde_json::Value = serde_json::from_slice(&cost.printed).expect("it is JSON");
        json["states"].as_f64().expect("it counts states")
    });
    print_row(&format!("Exploring {} states", states[1]), &exploring);
    let per_state = (exploring[1].bytes - exploring[0].bytes) / (states[1] - states[0]);
    measure_checks();
    println!("An explored state takes {per_state:.0} bytes.");

    let garbage = cost("run --fuel 100000000", &[GARBAGE], 3);
    println!("Making garbage for 100 million steps takes {:.0} MiB.", garbage.bytes / MIB);
    let [small, large] = [1000, 1_000_000].map(snapshot);
    println!("A snapshot takes {small:?} with a thousand objects, and {large:?} with a million.");
}
