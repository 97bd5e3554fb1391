//! Running Coq on exported programs.

use std::process::{Command, Output};
use std::sync::Once;

use lockstep::coq::export;
use lockstep::fuzz::Profile;
use lockstep::kernel::Program;
use rayon::prelude::*;

use crate::{contents, path, support};

/// How many programs one run of `coqc` checks.
const BATCH: usize = 20;

/// What the command printed if it succeeded, and else its complaint.
fn result(command: &mut Command) -> Result<String, String> {
    let Output { status, stdout, stderr } = command.output().expect("Coq and make are installed");
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    if status.success() { Ok(text(&stdout)) } else { Err(text(&stderr) + &text(&stdout)) }
}

pub fn make(arguments: &[&str]) -> Result<String, String> {
    result(Command::new("make").arg("-C").arg(path("proofs-notes")).args(arguments))
}

/// Writes `source` to a file, and hands that to `check` once the development is built.
pub fn with_file<T>(source: &str, check: impl FnOnce(&str) -> T) -> T {
    static BUILD: Once = Once::new();
    BUILD.call_once(|| drop(make(&["build"]).unwrap()));
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("Exported.v");
    std::fs::write(&file, source).unwrap();
    check(file.to_str().unwrap())
}

pub fn coqc(source: &str) -> Result<String, String> {
    with_file(source, |file| {
        let mut coqc = Command::new("coqc");
        result(
            coqc.args(["-q", "-noglob", "-w", "-require-in-module", "-R"])
                .arg(path("proofs-notes"))
                .args(["Lockstep", file]),
        )
    })
}

/// Checks the text for each seed, in batches, and gives all that Coq printed, in order.
pub fn check_all(texts: &[(u64, String)]) -> String {
    let check = |batch: &[(u64, String)]| {
        let modules = batch.iter().map(|(seed, text)| module(&format!("Seed{seed}"), text));
        coqc(&modules.collect::<String>()).unwrap_or_else(|complaint| {
            let culprit = batch.iter().find(|(_, text)| coqc(text).is_err());
            panic!("seed {:?}: {complaint}", culprit.map(|(seed, _)| seed))
        })
    };
    texts.par_chunks(BATCH).map(check).collect()
}

pub fn module(name: &str, text: &str) -> String {
    format!("Module {name}.\n{text}End {name}.\n")
}

/// The first `count` generated programs that are `wanted` and can be exported, with their seeds.
pub fn generated(count: usize, wanted: impl Fn(&Program) -> bool) -> Vec<(u64, Program)> {
    let programs = (0..1_000 * count as u64).map(|seed| (seed, Profile::core().generate(seed)));
    let programs = programs.filter(|(_, program)| wanted(program) && export(program).is_ok());
    let programs: Vec<_> = programs.take(count).collect();
    assert_eq!(programs.len(), count);
    programs
}

/// One of the programs beside these tests.
pub fn sample(name: &str) -> Program {
    support::read(&contents(&format!("tests/coq/{name}.kernel")))
}
