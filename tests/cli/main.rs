//! The binary, as a user runs it.

mod binary;
mod checking;
#[path = "../support/command.rs"]
mod command;
mod commands;
mod folders;
mod fuzzing;
mod inputs;
mod limits;
mod manual;
mod pages;
mod released;
mod shell;
#[path = "../support/mod.rs"]
mod support;
mod workers;

use std::path::{Path, PathBuf};

use command::{Folder, lockstep, run, with_input};

const WRONG: [&str; 2] =
    ["examples/wrong_finally.expect", "examples/wrong_finally.transformed.expect"];
const RIGHT: [&str; 2] = ["examples/for_in.expect", "examples/for_in.transformed.expect"];

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn contents(path: &str) -> String {
    std::fs::read_to_string(in_project(path)).unwrap()
}
