//! One entry's whole state graph, to look at.

use super::comparison::{Comparison, limits};
use super::{EntryReport, Options, UnknownEntry};
use crate::explore::{Limits, RecordedGraph, Search};
use crate::kernel::Program;

pub(crate) struct Exploration {
    /// For a single program, `equivalent` only means that no path was in doubt.
    pub report: EntryReport,
    pub graph: RecordedGraph,
    /// The ways in which the entry returned or threw.
    pub results: Vec<String>,
}

/// Explores [`Options::entry`], or else `main`, in one program or in two in step. Unlike a check,
/// it goes on after a difference, and runs identical programs too.
pub(crate) fn explore(
    before: &Program,
    after: Option<&Program>,
    options: &Options,
    with_steps: bool,
) -> Result<Exploration, UnknownEntry> {
    let entry = options.entry.clone().or_else(|| Some("main".into()));
    let options = Options { entry, ..options.clone() };
    let comparison = Comparison::new(before, after.unwrap_or(before), &options)?;
    let (machines, targets) = comparison.load(1 + usize::from(after.is_some()));
    let target = &targets[0];
    let limits = Limits { stops_at_difference: false, ..limits(&options) };
    let mut search = Search::new(&machines, target.start, limits);
    search.extend(options.max_paths, options.fuel);
    let mut findings = search.finish();
    let results = Vec::from_iter(std::mem::take(&mut findings.results));
    Ok(Exploration { report: target.conclude(findings), graph: search.record(with_steps), results })
}
