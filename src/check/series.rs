//! The part of an inquiry in which a client makes series of calls.

use super::effort::MIN_SERIES_STEPS;
use super::inquiry::Inquiry;
use super::mode::Mode;
use super::solver::{Aim, Oracle, Paths};
use super::witness::Witness;
use crate::explore::{Answers, Feedback, Halt, MAX_TURNS, RandomAnswers, Sequences};
use crate::machine::Answer;

/// A difference on a path that never uses the entry is another entry's. After finding that out
/// this many times, by shrinking, the search stops.
const MAX_FOREIGN: usize = 3;
const MAX_SYMBOLIC_SEEDS: usize = 24;

/// How a search over series has gone, apart from its findings.
#[derive(Default)]
pub(super) struct Series {
    pub count: usize,
    pub unfinished: Option<Unfinished>,
    /// A difference that a series showed without using the entry, and how many such there were.
    pub foreign: Option<Witness>,
    foreign_count: usize,
    is_in_doubt: bool,
}

/// A search that ran out of steps while it was still finding things.
pub(super) struct Unfinished {
    pub ran_changes: bool,
    pub promise: u64,
    /// The series from which another can go on.
    pub legacy: Vec<Answers>,
}

impl<'i> Inquiry<'i> {
    /// With a `lead`, some private state is known to differ, and the search is longer.
    pub(super) fn make_series(
        &mut self,
        oracle: &mut Oracle<'i>,
        has_lead: bool,
        legacy: &[Answers],
    ) -> Option<Witness> {
        let has_been_called = self.findings.agreeing_paths > 0;
        self.effort = self.effort.for_series(has_lead, has_been_called);
        let (target, steps) = (self.target, self.effort.series_steps);
        if steps < MIN_SERIES_STEPS {
            return None;
        }
        let feedback = Feedback::new(self.machines, &target.changed, &target.around, target.reach);
        let random_answers = RandomAnswers::new(&target.literals, self.effort.seed);
        let start = target.walk(self.machines, Mode::Client, false);
        let mut search =
            Sequences::new(self.walker(), start, feedback, random_answers, self.step_limits())?;
        let found = (self.take_over(&mut search, legacy, steps / 3))
            .or_else(|| self.search_at_random(&mut search, steps / 3))
            .or_else(|| self.steer(&mut search, oracle))
            .or_else(|| self.search_at_random(&mut search, steps))
            .or_else(|| {
                // An entry that is never called would be inconclusive.
                let is_wanting = !has_been_called && search.calls == 0;
                self.search_at_random(
                    &mut search,
                    if is_wanting { 16 * MIN_SERIES_STEPS } else { 0 },
                )
            });
        self.note_reached(&search.walker);
        self.series.count = search.walks;
        let is_unfinished = (steps..8 * search.last_progress).contains(&search.walker.spent);
        self.series.unfinished = is_unfinished.then(|| Unfinished {
            ran_changes: search.has_run_changes(),
            promise: search.promise(),
            legacy: search.legacy(),
        });
        let findings = &mut self.findings;
        findings.states += search.states();
        findings.agreeing_paths += search.calls;
        findings.bounds.extend(search.walker.all_bounds());
        findings.bounds.insert(format!("series of up to {MAX_TURNS} calls were tried at random"));
        findings.bounds.extend(oracle.failure().map(String::from));
        found
    }

    /// Follows the series of an earlier search, as far as `steps` go.
    fn take_over(
        &mut self,
        search: &mut Sequences<'i>,
        legacy: &[Answers],
        steps: u64,
    ) -> Option<Witness> {
        legacy.iter().find_map(|series| {
            let halt = (search.walker.spent < steps).then(|| search.follow(series))?.err()?;
            self.own_witness(halt)
        })
    }

    /// Walks until the search has taken `steps`, or has long found nothing new.
    fn search_at_random(&mut self, search: &mut Sequences<'i>, steps: u64) -> Option<Witness> {
        while search.walker.spent < steps && !self.has_given_up() {
            let stale_steps = self
                .effort
                .stale_steps
                .saturating_mul(if search.has_run_all_changes() { 1 } else { 2 });
            if search.walker.spent.saturating_sub(4 * search.last_progress) > stale_steps {
                break;
            } else if let Some(witness) =
                search.explore().err().and_then(|halt| self.own_witness(halt))
            {
                return Some(witness);
            }
        }
        None
    }

    /// Varies the integers of the series that ran new code, by the comparisons that they made.
    fn steer(&mut self, search: &mut Sequences<'i>, oracle: &mut Oracle<'i>) -> Option<Witness> {
        let steps = search.walker.spent / 3;
        let start = self.target.walk(self.machines, Mode::Client, false);
        let mut paths = Paths::new(self.walker(), start, oracle, Aim::Hunt, self.step_limits());
        let seeds = search
            .notable_series()
            .into_iter()
            .filter(|seed| seed.iter().any(|it| matches!(it.1, Answer::Int(_))));
        let mut seeds = seeds.take(MAX_SYMBOLIC_SEEDS);
        while paths.walker.spent < steps && !self.has_given_up() {
            let seed = seeds.next().filter(|_| paths.walker.spent < steps / 3);
            let outcome = match &seed {
                Some(seed) => paths.add(seed),
                None => paths.extend(self.effort.paths / 10, steps),
            };
            match outcome.err().map(|halt| self.own_witness(halt)) {
                Some(Some(witness)) => return Some(witness),
                None if seed.is_none() => break,
                _ => {}
            }
        }
        paths
            .finds
            .iter()
            .find_map(|find| search.follow(find).err().and_then(|halt| self.own_witness(halt)))
    }

    fn has_given_up(&self) -> bool {
        self.series.foreign_count >= MAX_FOREIGN
            || self.series.is_in_doubt
            || self.options.is_interrupted()
    }

    fn own_witness(&mut self, halt: Halt<'i>) -> Option<Witness> {
        if matches!(&halt, Halt::Differs(walk) if !walk.history.has_called())
            && self.series.foreign.is_some()
        {
            return None;
        }
        self.series.is_in_doubt = matches!(halt, Halt::Unsure(_));
        let (witness, has_called) = self.shrunk_witness(Mode::Client, halt)?;
        if has_called {
            return Some(witness);
        }
        self.series.foreign_count += 1;
        self.series.foreign.get_or_insert(witness);
        self.findings
            .bounds
            .insert("series of calls on which another entry differs were cut short".into());
        None
    }
}
