//! The machine's time as a multiple of CPython's, on the same algorithms, in one run.

mod support;

use std::path::Path;
use std::process::Command;
use std::time::Duration;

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
    println!(
        "\nA hello world takes a median of {} ms as a whole process.",
        median(&mut hello).as_millis()
    );
    match std::env::var_os("LOCKSTEP_SDK") {
        Some(sdk) => hello_beside_the_vm(Path::new(&sdk)),
        None => println!("Set LOCKSTEP_SDK to compare it with the Dart VM."),
    }
}

fn median(command: &mut Command) -> Duration {
    let mut times: Vec<_> = (0..101).map(|_| timed_run(command, 0).0).collect();
    times.sort();
    times[50]
}

fn hello_beside_the_vm(sdk: &Path) {
    let (folder, dart) = (tempfile::tempdir().unwrap(), sdk.join("bin/dart"));
    let [source, dill] = ["hello.dart", "hello.dill"].map(|name| folder.path().join(name));
    std::fs::write(&source, "void main() => print('Hello');").unwrap();
    let flags = ["--snapshot-kind=kernel", &format!("--snapshot={}", dill.display())];
    timed_run(Command::new(&dart).args(flags).arg(source), 0);
    let ours = median(Command::new(LOCKSTEP).arg("run").arg(&dill).arg("--sdk").arg(sdk));
    let ratio = ours.div_duration_f64(median(Command::new(dart).arg(dill)));
    println!(
        "From a .dill, on the SDK's platform, it takes {} ms: {ratio:.1} times the VM's time.",
        ours.as_millis()
    );
}
