//! One entry's whole state graph, to look at.

use super::comparison::Comparison;
use super::inquiry::{conclude, limits};
use super::mode::Mode;
use super::whole_program::Setup;
use super::witness::Witness;
use super::{EntryReport, Options, UnknownEntry};
use crate::explore::{Limits, RecordedGraph, Search, Walker};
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
    let whole = Setup::of(before, after.unwrap_or(before), &options);
    let (before, options) =
        whole.as_ref().map_or((before, &options), |it| (&it.before, &it.options));
    let comparison = Comparison::new(before, after.unwrap_or(before), options)?;
    let targets = comparison.targets(1 + usize::from(after.is_some()));
    let unknown =
        || UnknownEntry { name: options.entry.clone().unwrap_or_default(), known: Vec::new() };
    targets.candidates.first().ok_or_else(unknown)?;
    let (machines, target) = (&targets.loaded.machines, targets.target(0));
    let excuse =
        |left: &_, right: &_| comparison.private_names.excuse([left, right], target.entry.is_main);
    let given = options.choices.as_deref().map(Mode::of);
    let mode =
        given.map_or(if target.entry.is_hidden { Mode::Inside } else { Mode::Public }, |it| it.0);
    let limits = Limits { stops_at_difference: false, ..limits(options, given.map(|it| it.1)) };
    let mut search = Search::new(
        Walker::new(machines, &excuse),
        target.walk(machines, mode, given.is_some()),
        limits,
    );
    search.extend(options.max_paths, options.fuel);
    let mut findings = search.finish();
    let results = Vec::from_iter(std::mem::take(&mut findings.results));
    let witness = findings.difference.take().map(|it| Witness::new(target.entry, mode, it));
    let report = conclude(&target.entry.name, witness, findings);
    Ok(Exploration { report, graph: search.record(with_steps), results })
}
