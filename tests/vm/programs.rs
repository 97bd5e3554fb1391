//! The programs of a folder, and what the VM does with them.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::process::{self, Ended};
use crate::support::files_below;

const TRANSFORMED: &str = ".transformed.dill";

pub struct Sample {
    /// The files that Lockstep runs, each with its name in the tally.
    pub files: Vec<(String, PathBuf)>,
    pub on_the_vm: Ended,
}

/// Each `X.transformed.dill`, and each `X.dart` with a `main` that has no such file beside it.
pub fn below(folder: &Path) -> Vec<PathBuf> {
    let is_program = |file: &PathBuf| {
        let source = String::from_utf8_lossy(&std::fs::read(file).unwrap()).into_owned();
        let mut mentions = source.match_indices("main");
        mentions.any(|(at, word)| source[at + word.len()..].trim_start().starts_with('('))
            && !file.with_extension(&TRANSFORMED[1..]).exists()
    };
    let sources = files_below(folder, ".dart").into_iter().filter(is_program);
    sources.chain(files_below(folder, TRANSFORMED)).collect()
}

/// Runs `program` on the VM. Source is first compiled into `scratch`.
pub fn sample(sdk: &Path, program: &Path, scratch: &Path) -> Result<Sample, &'static str> {
    let dart = || {
        let mut command = Command::new(sdk.join("bin/dart"));
        command.arg("--disable-dart-dev");
        command
    };
    let name = program.display().to_string();
    let mut files = Vec::new();
    if let Some(stem) = name.strip_suffix(TRANSFORMED) {
        let original = format!("{stem}.dill");
        files.push((name, program.to_owned()));
        files.extend(Path::new(&original).exists().then(|| (original.clone(), original.into())));
    } else {
        let dill = scratch.join("program.dill");
        let flags = ["--snapshot-kind=kernel".to_owned(), format!("--snapshot={}", dill.display())];
        let compiled = process::run(dart().args(flags).arg(program));
        compiled.filter(|it| it.code == Some(0)).ok_or("it does not compile")?;
        files.push((name, dill));
    }
    let on_the_vm = process::run(dart().arg(&files[0].1)).ok_or("it does not end on the VM")?;
    Ok(Sample { files, on_the_vm })
}
