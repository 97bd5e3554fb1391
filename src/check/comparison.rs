//! Searching each entry's paths, with the effort spent where the programs differ.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::changes::Changes;
use super::driver::{Driver, with_opaque_body};
use super::entries::{Entries, Entry};
use super::pair::Pair;
use super::reach::{Reach, Reached};
use super::report::{Coverage, EntryReport, Finding, Reason, Report, Scope, Side};
use super::witness::Witness;
use super::{Options, UnknownEntry, harness};
use crate::explore::{Doubt, Findings, Limits, Search};
use crate::kernel::{Library, MemberRef, Node, Program};
use crate::machine::{Machine, Rule, Settings};

pub(super) struct Comparison<'p> {
    pub pair: Pair<'p>,
    options: &'p Options,
    changes: Changes,
    entries: Entries<'p>,
}

/// An entry, ready to run.
pub(super) struct Target<'p> {
    pub entry: Entry<'p>,
    /// The driver's method for it.
    pub start: MemberRef,
    may_run_changes: bool,
    /// The changed pieces that it may reach, in each program.
    changed: [Vec<Node>; 2],
}

/// An entry that runs no changed code is tried a little all the same, in case that was misjudged.
const UNAFFECTED_PATHS: usize = 2;
const UNAFFECTED_FUEL: u64 = 100_000;

/// The entries of a check share this many steps for each path that one of them may follow, so that
/// long paths mean fewer of them. Each has a few whatever the number of entries.
const STEPS_PER_PATH: u64 = 2000;
const MIN_STEPS_PER_ENTRY: u64 = 20_000;

/// How many entries share the first round of a search, and the rounds for changed code that is left.
#[derive(Clone, Copy)]
struct Shares {
    affected: u64,
    changed: u64,
}

impl<'p> Comparison<'p> {
    pub fn new(
        before: &'p Program,
        after: &'p Program,
        options: &'p Options,
    ) -> Result<Self, UnknownEntry> {
        let pair = Pair::new([before, after], options.platforms());
        let mut entries = Entries::of(&pair);
        if let Some(name) = &options.entry {
            if !entries.shared.iter().any(|entry| entry.is_called(name)) {
                let known = entries.shared.into_iter().map(|entry| entry.name).collect();
                return Err(UnknownEntry { name: name.clone(), known });
            }
            entries.shared.retain(|entry| entry.is_called(name));
        }
        Ok(Comparison { changes: Changes::between(&pair), pair, options, entries })
    }

    /// The first `sides` programs, each loaded with the driver, and the entries.
    pub fn load(&self, sides: usize) -> (Vec<Machine>, Vec<Target<'p>>) {
        let reach = Reach::new(&self.pair, &self.changes);
        let mut driver = Driver::new(&self.pair, &reach);
        let target = |entry: &Entry<'p>| {
            let Reached { code: reached, named, is_complete } = reach.reached_from(entry);
            let mentions = || reached[..named].iter().filter_map(|&code| reach.mentions(code));
            Target {
                start: driver.add_entry(entry, &reached, is_complete),
                entry: entry.clone(),
                may_run_changes: reach.may_run_changes(entry),
                changed: [0, 1]
                    .map(|side| mentions().flat_map(|it| it.changed[side].clone()).collect()),
            }
        };
        let targets = self.entries.shared.iter().map(target).collect();
        let driver = driver.finish();
        let load = |side: usize| {
            let libraries =
                Vec::from_iter(self.pair.programs[side].libraries.iter().chain([&driver]));
            let platform = self.pair.platforms[side].clone();
            let settings = Settings { platform, ..self.options.machine.clone() };
            let opaque = |reference, member: &_| with_opaque_body(&self.pair, reference, member);
            Machine::with_harness(harness::library(), &libraries, &opaque, settings)
        };
        ((0..sides).map(load).collect(), targets)
    }

    pub fn report(self) -> Report {
        let one_sided = Side::BOTH.into_iter().zip(&self.entries.one_sided);
        let one_sided =
            one_sided.flat_map(|(side, names)| names.iter().map(move |it| (side, it.clone())));
        let mut report = Report { one_sided: one_sided.collect(), ..Report::default() };
        if self.changes.is_empty() {
            report.is_identical = true;
            report.entries = self.entries.shared.iter().map(identical).collect();
            return report;
        }
        let (machines, targets) = self.load(2);
        let options = self.options;
        let count = |has: fn(&&Target) -> bool| targets.iter().filter(has).count().max(1) as u64;
        let shares = Shares {
            affected: count(|it| it.may_run_changes),
            changed: count(|it| it.changed.iter().any(|pieces| !pieces.is_empty())),
        };
        let runs: Vec<_> =
            targets.par_iter().map(|target| target.run(&machines, options, shares)).collect();
        let mut reached = [FxHashSet::default(), FxHashSet::default()];
        for run in runs {
            reached.iter_mut().zip(run.reached).for_each(|(all, by_entry)| all.extend(by_entry));
            report.rules.extend(run.rules);
            report.entries.push(run.report);
        }
        let [main, kept] = self.pair.programs.map(Program::main);
        if main.is_some() && kept != main && options.entry.is_none() {
            report.entries.insert(0, not_run("main", Finding::Inconclusive(Reason::LostMain)));
        }
        if let Some(reason) = self.unmatched_libraries().filter(|_| options.entry.is_none()) {
            report.entries.insert(0, not_run("(libraries)", Finding::Inconclusive(reason)));
        }
        report.coverage = self.coverage(&reached);
        report
    }

    /// The entries of a library that the transformed program lacks were not checked, though it may
    /// only have been renamed. A library that was added hides nothing.
    fn unmatched_libraries(&self) -> Option<Reason> {
        let [before, after] = [0, 1].map(|side| {
            let is_unmatched = |it: &&Library| {
                !self.pair.hierarchies[1 - side].is_own(it.reference)
                    && it.all_members().next().is_some()
            };
            let name =
                |it: &Library| it.uri.map_or(it.reference.to_string(), |uri| uri.to_string());
            Vec::from_iter(self.pair.programs[side].libraries.iter().filter(is_unmatched).map(name))
        });
        (!before.is_empty()).then_some(Reason::UnmatchedLibraries(before, after))
    }

    fn coverage(&self, reached: &[FxHashSet<Node>; 2]) -> Coverage {
        let mut coverage = Coverage::default();
        for (index, side) in Side::BOTH.into_iter().enumerate() {
            let mut changed: Vec<_> =
                self.changes.members.values().flat_map(|it| &it[index]).collect();
            coverage.changed += changed.len();
            changed.retain(|piece| !reached[index].contains(&piece.node));
            changed.sort_by_key(|piece| piece.position);
            coverage.missed.extend(changed.into_iter().map(|piece| (side, piece.position)));
        }
        coverage
    }
}

fn identical(entry: &Entry) -> EntryReport {
    not_run(&entry.name, Finding::Equivalent(Scope::Identical))
}

fn not_run(name: &str, finding: Finding) -> EntryReport {
    EntryReport { name: name.to_owned(), finding, paths: 0, states: 0, bounds: Vec::new() }
}

struct Run {
    report: EntryReport,
    reached: [FxHashSet<Node>; 2],
    rules: Vec<Rule>,
}

impl Target<'_> {
    fn run(&self, machines: &[Machine], options: &Options, shares: Shares) -> Run {
        let is_light = !self.may_run_changes && options.choices.is_none() && !self.entry.is_main;
        let limits = Limits {
            fuel: if is_light { options.fuel.min(UNAFFECTED_FUEL) } else { options.fuel },
            ..limits(options)
        };
        let mut search = Search::new(machines, self.start, limits);
        let reached = |search: &Search| -> [FxHashSet<_>; 2] {
            [0, 1].map(|side| machines[side].reached(&search.recorders()[side]).collect())
        };
        let steps = (options.max_paths as u64).saturating_mul(STEPS_PER_PATH);
        let paths = if is_light { UNAFFECTED_PATHS } else { options.max_paths.div_ceil(10) };
        search.extend(paths, MIN_STEPS_PER_ENTRY.max(steps / 4 / shares.affected));
        for part in [4, 2, 1] {
            if !is_light && !self.is_covered(&reached(&search)) {
                search.extend(options.max_paths / part, steps / part as u64 / shares.changed);
            }
        }
        let mut report = self.conclude(search.finish());
        if is_light && !matches!(report.finding, Finding::Different(_)) {
            report = EntryReport {
                paths: report.paths,
                states: report.states,
                ..identical(&self.entry)
            };
        }
        Run {
            report,
            reached: reached(&search),
            rules: search.recorders()[0].rules.iter().collect(),
        }
    }

    fn is_covered(&self, reached: &[FxHashSet<Node>; 2]) -> bool {
        self.changed
            .iter()
            .zip(reached)
            .all(|(changed, reached)| changed.iter().all(|it| reached.contains(it)))
    }

    pub fn conclude(&self, findings: Findings) -> EntryReport {
        let Findings { difference, doubt, paths, states, agreeing_paths, bounds, .. } = findings;
        let finding = match (difference, doubt) {
            (Some(difference), _) => {
                Finding::Different(Witness::new(&self.entry, difference).into())
            }
            (None, Some(doubt)) => Finding::Inconclusive(match doubt {
                Doubt::Limit(side, cause) => Reason::Limit(Side::BOTH[side], cause),
                Doubt::Stuck(reason) => Reason::OriginalIsStuck(reason),
                Doubt::UnlikeInputs => Reason::UnlikeInputs,
                Doubt::NoSuchChoice => Reason::NoSuchChoice,
            }),
            (None, None) if agreeing_paths == 0 => Finding::Inconclusive(Reason::NoInputs),
            (None, None) if bounds.is_empty() => Finding::Equivalent(Scope::Exhaustive),
            (None, None) => Finding::Equivalent(Scope::Bounded),
        };
        EntryReport {
            name: self.entry.name.clone(),
            finding,
            paths,
            states,
            bounds: Vec::from_iter(bounds),
        }
    }
}

pub(super) fn limits(options: &Options) -> Limits<'_> {
    Limits {
        fuel: options.fuel,
        max_states: options.max_states,
        choices: options.choices.as_deref(),
        stops_at_difference: true,
    }
}
