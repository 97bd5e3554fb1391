//! The machine's time as a multiple of CPython's, on the same algorithms, in one run.

mod support;

use std::path::Path;
use std::process::Command;

use support::{LOCKSTEP, best_run, timed_run};

const PROGRAMS: [&str; 6] = ["calls", "lists", "objects", "closures", "exceptions", "asynchrony"];

fn main() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let lockstep = |file| best_run(Command::new(LOCKSTEP).arg("run").arg(file), 0);
    let mut product = 1.0;
    println!("| Program | Times CPython's time |\n|---|---|");
    for name in PROGRAMS {
        let file = root.join("benches/programs").join(name);
        let (ours, printed) = lockstep(file.with_extension("kernel"));
        let (theirs, expected) =
            best_run(Command::new("python3").arg(file.with_extension("py")), 0);
        assert_eq!(printed.stdout, expected.stdout, "both versions of {name} compute the same");
        let ratio = ours.div_duration_f64(theirs);
        product *= ratio;
        println!("| {name} | {ratio:.1} |");
    }
    println!("| Geometric mean | {:.1} |", f64::powf(product, 1.0 / PROGRAMS.len() as f64));
    let mut hello = Command::new(LOCKSTEP);
    hello.arg("run").arg(root.join("examples/hello.kernel"));
    let mut times: Vec<_> = (0..101).map(|_| timed_run(&mut hello, 0).0).collect();
    times.sort();
    println!("\nA hello world takes a median of {} ms as a whole process.", times[50].as_millis());
}
