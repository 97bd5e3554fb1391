//! The machine's time as a multiple of CPython's, on the same algorithms, in one run.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

const PROGRAMS: [&str; 6] = ["calls", "lists", "objects", "closures", "exceptions", "asynchrony"];

/// The best of three wall times, and what the command prints.
fn measure(command: &mut Command) -> (Duration, Vec<u8>) {
    let run = |_| {
        let start = Instant::now();
        let output = command.output().expect("the command starts");
        assert!(output.status.success(), "{command:?} fails");
        (start.elapsed(), output.stdout)
    };
    (0..3).map(run).min().expect("there are runs")
}

fn main() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let lockstep =
        |file| measure(Command::new(env!("CARGO_BIN_EXE_lockstep")).arg("run").arg(file));
    let mut product = 1.0;
    println!("| Program | Times CPython's time |\n|---|---|");
    for name in PROGRAMS {
        let file = root.join("benches/programs").join(name);
        let (ours, printed) = lockstep(file.with_extension("kernel"));
        let (theirs, expected) = measure(Command::new("python3").arg(file.with_extension("py")));
        assert_eq!(printed, expected, "both versions of {name} compute the same");
        let ratio = ours.div_duration_f64(theirs);
        product *= ratio;
        println!("| {name} | {ratio:.1} |");
    }
    println!("| Geometric mean | {:.1} |", f64::powf(product, 1.0 / PROGRAMS.len() as f64));
    let (start_up, _) = lockstep(root.join("examples/hello.kernel"));
    println!("\nA hello world takes {} ms as a whole process.", start_up.as_millis());
}
