//! Whole programs, release builds and their claims.
//!
//! `fixtures/tour.aot.*` is what Dart 3.7 makes of `tour.dart` with `--aot`, without the platform.
//! The fixtures of `parties.dart` are by Dart 3.3 and 3.7, without `--aot`.

#[path = "../support/command.rs"]
mod command;

mod claims;
mod entry_points;
mod sdk;
mod text;

use command::{Folder, Run, lockstep};

fn fixture(name: &str) -> String {
    format!("tests/release/fixtures/{name}")
}

fn check(before: &str, after: &str, flags: &[&str]) -> Run {
    let folder = Folder::new();
    let files = [folder.file("before.kernel", before), folder.file("after.kernel", after)];
    lockstep(&[&["check", &files[0], &files[1]], flags].concat())
}
