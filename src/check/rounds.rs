//! In which order the entries of a check are searched, and which of them get a longer search.

use std::cmp::Reverse;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::Options;
use super::effort::Effort;
use super::inquiry::{Case, Outcome};
use super::private_names::PrivateNames;
use super::report::{EntryReport, Finding, Reason, Verdict};
use super::series::Unfinished;
use super::solver::Solver;
use super::target::{Nearness, Target, Targets};
use super::witness::Witness;
use crate::explore::Answers;
use crate::kernel::Node;
use crate::machine::{RuleSet, Tested};

/// How many searches go on in each of the later rounds.
const LATER_ROUNDS: [usize; 2] = [4, 2];

/// What is kept of the search of one entry.
pub(super) struct Searched {
    pub report: EntryReport,
    /// A difference that should be another entry's.
    pub foreign: Option<Box<Witness>>,
    /// If the search was still finding things when it ended.
    approach: Option<Approach>,
    legacy: Vec<Answers>,
}

/// How close to the changed code a search has come.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Approach {
    ran_changes: bool,
    is_changed: bool,
    pieces_around: usize,
    promise: u64,
    nearness: Nearness,
    /// How many statements and expressions it has run.
    code: usize,
}

/// What the searches have run between them.
#[derive(Default)]
pub(super) struct Ran {
    /// The statements and expressions of each program.
    pub nodes: [FxHashSet<Node>; 2],
    pub rules: RuleSet,
    pub claims: Tested,
}

/// One result for each candidate.
pub(super) fn inquire_into_all(
    targets: &Targets,
    private_names: &PrivateNames,
    options: &Options,
) -> (Vec<Searched>, Ran) {
    let solver = Solver::new(options.solver.clone());
    let case = Case { machines: &targets.loaded.machines, solver, private_names, options };
    let rounds = Rounds { targets, case, ran: Mutex::default() };
    let efforts = Effort::shared_by(&targets.candidates, options);
    options.watcher.iter().for_each(|watcher| watcher.begin(efforts.len()));
    let mut results = rounds.first(&efforts);
    for (round, count) in (1..).zip(LATER_ROUNDS) {
        rounds.later(round, count, &efforts, &mut results);
    }
    // The verdict would say nothing about the change.
    let closest = results.iter().filter_map(|result| result.approach).max();
    if closest.is_some_and(|approach| !approach.ran_changes) {
        rounds.later(1 + LATER_ROUNDS.len() as u64, 1, &efforts, &mut results);
    }
    options.watcher.iter().for_each(|watcher| watcher.end());
    (results, rounds.ran.into_inner().unwrap_or_else(PoisonError::into_inner))
}

struct Rounds<'r, 'c, 'p> {
    targets: &'r Targets<'c, 'p>,
    case: Case<'r>,
    ran: Mutex<Ran>,
}

impl Rounds<'_, '_, '_> {
    /// Searches each entry, those next to the changed code before the others.
    fn first(&self, efforts: &[Effort]) -> Vec<Searched> {
        let candidates = &self.targets.candidates;
        let (near, far): (Vec<_>, Vec<_>) =
            (0..candidates.len()).partition(|&it| candidates[it].nearness >= Nearness::Neighbour);
        let mut results: Vec<(usize, Searched)> = Vec::with_capacity(candidates.len());
        for indices in [near, far] {
            // The others would mostly show the same difference again, so they get samples only.
            let is_settled = results.iter().any(|(_, result)| result.differs());
            results.par_extend(indices.into_par_iter().with_max_len(1).map(|index| {
                let effort = efforts[index];
                let effort = if is_settled { effort.for_samples_only() } else { effort };
                (index, self.search(index, |target| self.case.inquire(target, effort)))
            }));
        }
        results.sort_by_key(|(index, _)| *index);
        results.into_iter().map(|(_, result)| result).collect()
    }

    /// Unless something differs, goes on with the `count` searches that came closest and were
    /// still finding things.
    fn later(&self, round: u64, count: usize, efforts: &[Effort], results: &mut [Searched]) {
        if results.iter().any(Searched::differs) {
            return;
        }
        let mut unfinished =
            Vec::from_iter(results.iter_mut().enumerate().filter(|it| it.1.approach.is_some()));
        unfinished.sort_by_key(|(_, result)| Reverse(result.approach));
        unfinished.truncate(count);
        let count = unfinished.len();
        self.case.options.watcher.iter().for_each(|watcher| watcher.add_searches(count));
        unfinished.into_par_iter().for_each(|(index, result)| {
            let code = result.approach.map_or(0, |approach| approach.code);
            let effort = efforts[index].for_later_round(round, count, code);
            *result = self.search(index, |target| {
                self.case.inquire_further(target, effort, &result.report, &result.legacy)
            });
        });
    }

    /// Runs `inquire` on the candidate at `index`. Once the check is interrupted, only a
    /// difference counts.
    fn search(&self, index: usize, inquire: impl FnOnce(&Target) -> Outcome) -> Searched {
        let options = self.case.options;
        let interrupted = || {
            let name = &self.targets.candidates[index].entry.name;
            EntryReport::new(name, Finding::Inconclusive(Reason::Interrupted))
        };
        if options.is_interrupted() {
            return Searched {
                report: interrupted(),
                foreign: None,
                approach: None,
                legacy: Vec::new(),
            };
        }
        let target = self.targets.target(index);
        let outcome = inquire(&target);
        let approach = outcome.unfinished.as_ref().map(|it| Approach::of(&target, &outcome, it));
        self.ran.lock().unwrap_or_else(PoisonError::into_inner).add(&outcome);
        options.watcher.iter().for_each(|watcher| watcher.searched(&outcome.report));
        let is_void = options.is_interrupted() && outcome.report.finding.witness().is_none();
        let report = if is_void { interrupted() } else { outcome.report };
        let legacy = outcome.unfinished.map_or_else(Vec::new, |it| it.legacy);
        Searched { report, foreign: outcome.foreign.map(Box::new), approach, legacy }
    }
}

impl Searched {
    fn differs(&self) -> bool {
        self.report.finding.verdict() == Verdict::Different || self.foreign.is_some()
    }
}

impl Approach {
    fn of(target: &Target, outcome: &Outcome, series: &Unfinished) -> Approach {
        let sides = target.around.iter().zip(&outcome.reached);
        Approach {
            ran_changes: series.ran_changes,
            is_changed: target.nearness == Nearness::Changed,
            pieces_around: sides
                .map(|(all, run)| all.iter().filter(|it| run.contains(it)).count())
                .sum(),
            promise: series.promise,
            nearness: target.nearness,
            code: outcome.reached.iter().map(|it| it.len()).sum(),
        }
    }
}

impl Ran {
    fn add(&mut self, outcome: &Outcome) {
        self.nodes.iter_mut().zip(&outcome.reached).for_each(|(all, more)| all.extend(more));
        self.rules.extend(outcome.rules.iter().copied());
        self.claims.add(&outcome.claims);
    }
}
