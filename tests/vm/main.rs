//! `lockstep run` beside the Dart VM, in standard output and exit code, on both platforms.
//!
//! `LOCKSTEP_SDK` is an SDK's folder. `LOCKSTEP_PROGRAMS` is a folder of Dart programs, or of
//! `X.dill` and `X.transformed.dill` files from before and after the VM's passes. Without it, the
//! programs are those in `programs/`, and every run of them must agree. Only on the embedded
//! platform may those in `programs/sdk/` be inconclusive or meet a bound.

#[path = "../support/command.rs"]
mod command;
mod process;
mod programs;
#[path = "../support/mod.rs"]
mod support;
mod tally;
mod writing;

use std::env::var_os;
use std::path::{Path, PathBuf};
use std::process::Command;

use rayon::prelude::*;
use tally::{Outcome, Tally};

const PLATFORMS: [&str; 2] = ["the SDK's platform", "the embedded platform"];
const FUEL: &str = "500000000";

/// The outcome of each of a program's files on each platform.
fn compare(sdk: &Path, program: &Path) -> Result<Vec<(String, [Outcome; 2])>, String> {
    let scratch = tempfile::tempdir().unwrap();
    let sample = programs::sample(sdk, program, scratch.path())
        .map_err(|reason| format!("{}: {reason}", program.display()))?;
    let flags = [("--sdk", sdk), ("--platform", Path::new("embedded"))];
    let outcomes = |file: &Path| {
        flags.map(|(flag, value)| {
            let mut command = Command::new(env!("CARGO_BIN_EXE_lockstep"));
            command.arg("run").arg(file).args(["--fuel", FUEL, flag]).arg(value);
            Outcome::of(process::run(&mut command), &sample.on_the_vm)
        })
    };
    Ok(sample.files.iter().map(|(name, file)| (name.clone(), outcomes(file))).collect())
}

fn sdk() -> PathBuf {
    var_os("LOCKSTEP_SDK").expect("LOCKSTEP_SDK is set").into()
}

fn in_the_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[test]
#[ignore = "needs a Dart SDK's folder in LOCKSTEP_SDK"]
fn the_vm_prints_what_the_errata_say() {
    let errata = std::fs::read_to_string(in_the_project("proofs-notes/errata.md")).unwrap();
    let outputs = errata.split("```text\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let (program, scratch) =
        ("tests/vm/programs/language/errata.dart", tempfile::tempdir().unwrap());
    let sample = programs::sample(&sdk(), &in_the_project(program), scratch.path()).unwrap();
    assert_eq!(sample.on_the_vm.out, String::from_iter(outputs));
}

#[test]
#[ignore = "needs a Dart SDK's folder in LOCKSTEP_SDK"]
fn programs_print_and_end_as_on_the_vm() {
    let sdk = sdk();
    let given = var_os("LOCKSTEP_PROGRAMS").map(PathBuf::from);
    let own = in_the_project("tests/vm/programs");
    let programs = programs::below(given.as_ref().unwrap_or(&own));
    let results: Vec<_> = programs.par_iter().map(|program| compare(&sdk, program)).collect();

    let (mut tallies, mut left_out) = ([Tally::default(), Tally::default()], Vec::new());
    for result in results {
        for (file, outcomes) in result.map_err(|reason| left_out.push(reason)).unwrap_or_default() {
            let tallies = tallies.iter_mut();
            tallies.zip(outcomes).for_each(|(tally, outcome)| tally.add(file.clone(), outcome));
        }
    }
    println!("{} programs, {} left out", programs.len(), left_out.len());
    left_out.iter().for_each(|reason| println!("  {reason}"));
    PLATFORMS.iter().zip(&tallies).for_each(|(name, tally)| println!("\nOn {name}:\n{tally}"));

    assert!(programs.len() > left_out.len(), "no program ran");
    for (name, tally) in PLATFORMS.iter().zip(&tallies) {
        assert!(tally.wrong.is_empty(), "some runs on {name} are wrong");
    }
    if given.is_none() {
        let [on_the_sdk, embedded] = tallies.each_ref().map(Tally::undecided);
        let embedded = embedded.filter(|file| !Path::new(file).starts_with(own.join("sdk")));
        let missed = Vec::from_iter(left_out.iter().chain(on_the_sdk).chain(embedded));
        assert!(missed.is_empty(), "some of our own programs do not agree: {missed:?}");
    }
}
