//! How time and memory grow from one size to ten times that, in one run. Prints Markdown.
//!
//! Peak memory is what GNU `time` reports.

mod support;

use std::hint::black_box;
use std::process::Command;
use std::time::{Duration, Instant};

use lockstep::fuzz::Profile;
use lockstep::machine::{Machine, Settings};
use lockstep::text::{self, Form};
use support::{LOCKSTEP, best_run};

const SIZES: [usize; 2] = [1, 10];
const MIB: f64 = (1 << 20) as f64;

struct Cost {
    time: Duration,
    bytes: f64,
    printed: Vec<u8>,
}

/// What it costs to give `source` to the command with these words.
fn cost(words: &str, source: &str, code: i32) -> Cost {
    let file = tempfile::NamedTempFile::new().expect("there is a temporary folder");
    std::fs::write(&file, source).expect("the file is written");
    let mut command = Command::new("time");
    command.args(["--format=%M", LOCKSTEP]).args(words.split(' ')).arg(file.path());
    let (time, output) = best_run(&mut command, code);
    let report = String::from_utf8_lossy(&output.stderr);
    let kibibytes = report.lines().last().and_then(|line| line.parse::<f64>().ok());
    Cost { time, bytes: 1024.0 * kibibytes.expect("time gives a size"), printed: output.stdout }
}

/// A dump of roughly this size in the SDK's format, with a generated program in each library.
fn dump(bytes: usize) -> String {
    let library = |seed: u64| {
        let code = text::print(&Profile::default().generate(seed), Form::Short);
        format!("library from \"file:///{seed}.dart\" as lib{seed};\n{code}")
    };
    let dump_of = |libraries: usize| {
        let short: String = (0..libraries as u64).map(library).collect();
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
    let dumps = SIZES.map(|size| dump(size * 2_100_000));
    let reading = format!("Reading and verifying a dump of {:.0} MB", dumps[1].len() as f64 / 1e6);
    print_row(&reading, &dumps.map(|dump| cost("verify", &dump, 0)));
    let running = SIZES.map(|size| cost("run", &links(size * 100_000), 0));
    print_row("Running: a list of a million links", &running);

    let exploring = SIZES.map(|size| {
        let limits = format!("--max-states {} --max-paths 1000000", size * 2000);
        cost(&format!("explore --entry bits --json {limits}"), BRANCHING, 0)
    });
    let states = exploring.each_ref().map(|cost| {
        let json: serde_json::Value = serde_json::from_slice(&cost.printed).expect("it is JSON");
        json["states"].as_f64().expect("it counts states")
    });
    print_row(&format!("Exploring {} states", states[1]), &exploring);
    let per_state = (exploring[1].bytes - exploring[0].bytes) / (states[1] - states[0]);
    println!("\nAn explored state takes {per_state:.0} bytes.");

    let garbage = cost("run --fuel 100000000", GARBAGE, 3);
    println!("Making garbage for 100 million steps takes {:.0} MiB.", garbage.bytes / MIB);
    let [small, large] = [1000, 1_000_000].map(snapshot);
    println!("A snapshot takes {small:?} with a thousand objects, and {large:?} with a million.");
}
