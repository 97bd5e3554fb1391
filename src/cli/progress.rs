//! Showing how far a check has come. Bars are drawn on standard error, and only on a terminal.

use std::sync::Arc;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::interrupt;
use crate::check::{EntryReport, Options, Verdict, Watcher};

pub(super) fn bar(length: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} {elapsed} {msg}");
    ProgressBar::new(length as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

/// `options`, for a check that shows its entries going by and that Ctrl-C cuts short.
pub(super) fn watched(mut options: Options) -> Options {
    options.machine.interrupt = Some(&interrupt::INTERRUPTED);
    options.watcher = Some(Arc::new(Entries(bar(0))));
    options
}

#[derive(Debug)]
struct Entries(ProgressBar);

impl Watcher for Entries {
    fn begin(&self, entries: usize) {
        // Before there are entries to report, an interrupt may as well end the process.
        if !interrupt::is_interrupted() {
            interrupt::defer();
        }
        self.0.reset();
        self.0.set_length(entries as u64);
        if !self.0.is_hidden() {
            self.0.enable_steady_tick(Duration::from_secs(1));
        }
    }

    fn add_searches(&self, count: usize) {
        self.0.inc_length(count as u64);
    }

    fn searched(&self, report: &EntryReport) {
        if report.finding.verdict() == Verdict::Different {
            self.0.set_message("a difference is found; Ctrl-C shows it");
        }
        self.0.inc(1);
    }

    fn end(&self) {
        interrupt::stop_deferring();
        self.0.disable_steady_tick();
        self.0.finish_and_clear();
    }
}
