//! Timing whole processes.

use std::process::{Command, Output};
use std::time::{Duration, Instant};

pub const LOCKSTEP: &str = env!("CARGO_BIN_EXE_lockstep");

/// Runs `command`, which must exit with `code`.
pub fn timed_run(command: &mut Command, code: i32) -> (Duration, Output) {
    let start = Instant::now();
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let said = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(code), "{command:?}: {said}");
    (start.elapsed(), output)
}

/// The quickest of three.
pub fn best_run(command: &mut Command, code: i32) -> (Duration, Output) {
    (0..3).map(|_| timed_run(command, code)).min_by_key(|(time, _)| *time).expect("there are runs")
}
