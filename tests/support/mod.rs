//! Helpers that the test binaries share. Each uses only some of them.
#![allow(dead_code)]

use std::path::{Path, PathBuf};

use lockstep::kernel::Program;
use lockstep::machine::{End, Machine, Settings};

const FUEL: u64 = 20_000_000;

/// Reads a program, which must be well-formed.
pub fn read(source: &str) -> Program {
    let program = lockstep::text::read(source).unwrap_or_else(|error| panic!("{error}"));
    let problems = lockstep::kernel::verify(&program, lockstep::platform::program());
    assert!(problems.is_empty(), "{problems:?}");
    program
}

/// What `main` prints, a line each, and then how it ended if that was not normally.
pub fn run(source: &str) -> String {
    run_program(&read(source), Settings::default())
}

pub fn run_program(program: &Program, settings: Settings) -> String {
    let machine = Machine::new(program, settings);
    let mut state = machine.start(program.main().expect("the program has a main"));
    let events = machine.events(&mut state, Some(FUEL));
    let mut lines: Vec<_> = events.map(|event| event.text.to_string()).collect();
    lines.extend(state.end().filter(|&end| *end != End::Finished).map(End::to_string));
    lines.join("\n")
}

/// The files at any depth below `folder` whose names end with `ending`, in order.
pub fn files_below(folder: &Path, ending: &str) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let mut files = Vec::new();
    for path in entries.map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            files.extend(files_below(&path, ending));
        } else if path.to_string_lossy().ends_with(ending) {
            files.push(path);
        }
    }
    files.sort();
    files
}
