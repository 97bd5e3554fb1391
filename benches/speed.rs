//! The machine's time as a multiple of CPython's, on the same algorithms, in one run.
//!
//! With `LOCKSTEP_SDK` set it also runs them from Dart source: on that SDK's platform, and on its VM.

#[path = "support/environments.rs"]
mod environments;
mod support;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use support::{LOCKSTEP, best_run, timed_run};

const PROGRAMS: [&str; 8] =
    ["calls", "lists", "maps", "strings", "objects", "closures", "exceptions", "asynchrony"];

struct Sdk {
    folder: PathBuf,
    scratch: tempfile::TempDir,
}

impl Sdk {
    /// The commands that run `source` on our machine and on the VM.
    fn commands(&self, source: &Path) -> [Command; 2] {
        let (dart, dill) = (self.folder.join("bin/dart"), self.scratch.path().join("program.dill"));
        let flags = ["--snapshot-kind=kernel", &format!("--snapshot={}", dill.display())];
        timed_run(Command::new(&dart).args(flags).arg(source), 0);
        let mut ours = lockstep_run(&dill);
        ours.arg("--sdk").arg(&self.folder);
        [ours, command(dart, &dill)]
    }
}

fn main() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let sdk = std::env::var_os("LOCKSTEP_SDK")
        .map(|folder| Sdk { folder: folder.into(), scratch: tempfile::tempdir().unwrap() });
    let columns = ["Embedded platform", "SDK's platform", "Dart VM"];
    let columns = &columns[..if sdk.is_some() { 3 } else { 1 }];
    println!("| Program | {} |\n|---|{}", columns.join(" | "), "--:|".repeat(columns.len()));
    let mut products = vec![1.0; columns.len()];
    for name in PROGRAMS {
        let ratios = ratios_to_cpython(&root.join("benches/programs").join(name), sdk.as_ref());
        products.iter_mut().zip(&ratios).for_each(|(product, ratio)| *product *= ratio);
        print_row(name, ratios);
    }
    print_row(
        "Geometric mean",
        products.iter().map(|it: &f64| it.powf(1.0 / PROGRAMS.len() as f64)),
    );
    let ratio = environments::rpds_to_vec();
    println!("\nAn environment on rpds takes {ratio:.1} times as long as one on a vector.");
    let hello = median(lockstep_run(&root.join("examples/hello.kernel")));
    println!("A hello world takes a median of {} ms as a whole process.", hello.as_millis());
    let Some(sdk) = sdk else { return println!("Set LOCKSTEP_SDK to compare with the Dart VM.") };
    let source = sdk.scratch.path().join("hello.dart");
    std::fs::write(&source, "void main() => print('Hello');").unwrap();
    let [ours, theirs] = sdk.commands(&source).map(median);
    let (ours, ratio) = (ours.as_millis(), ours.div_duration_f64(theirs));
    println!(
        "From a .dill, on the SDK's platform, it takes {ours} ms: {ratio:.1} times the VM's time."
    );
}

fn ratios_to_cpython(program: &Path, sdk: Option<&Sdk>) -> Vec<f64> {
    let (cpython, expected) = best_run(&mut command("python3", &program.with_extension("py")), 0);
    let from_dart = sdk.into_iter().flat_map(|sdk| sdk.commands(&program.with_extension("dart")));
    let commands = [lockstep_run(&program.with_extension("kernel"))].into_iter().chain(from_dart);
    let ratio = |mut command: Command| {
        let (time, printed) = best_run(&mut command, 0);
        assert_eq!(printed.stdout, expected.stdout, "{command:?} computes what CPython does");
        time.div_duration_f64(cpython)
    };
    commands.map(ratio).collect()
}

fn print_row(name: &str, ratios: impl IntoIterator<Item = f64>) {
    println!("| {name} |{}", String::from_iter(ratios.into_iter().map(|it| format!(" {it:.2} |"))));
}

fn command(program: impl AsRef<OsStr>, file: &Path) -> Command {
    let mut command = Command::new(program);
    command.arg(file);
    command
}

fn lockstep_run(file: &Path) -> Command {
    let mut command = Command::new(LOCKSTEP);
    command.arg("run").arg(file);
    command
}

fn median(mut command: Command) -> Duration {
    let mut times: Vec<_> = (0..21).map(|_| timed_run(&mut command, 0).0).collect();
    times.sort();
    times[10]
}
