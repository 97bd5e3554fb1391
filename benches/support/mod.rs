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

/// The quickest of three, or the first if that is so long that noise matters little.
pub fn best_run(command: &mut Command, code: i32) -> (Duration, Output) {
    let first = timed_run(command, code);
    let more = if first.0 < Duration::from_secs(8) { 2 } else { 0 };
    let runs = (0..more).map(|_| timed_run(command, code)).chain([first]);
    runs.min_by_key(|(time, _)| *time).expect("there are runs")
}
