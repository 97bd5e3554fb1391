//! How the steps of a check are shared among its entries.

use super::Options;
use super::target::{Candidate, Nearness};

/// The entries of a check share this many steps for each path that one of them may follow, so that
/// long paths mean fewer of them. Each has a few whatever the number of entries.
const STEPS_PER_PATH: u64 = 1000;
const MIN_STEPS_PER_ENTRY: u64 = 10_000;
/// The same for series of calls, and for the solver in its own units.
const SERIES_STEPS_PER_PATH: u64 = 2500;
const LATER_ROUND_STEPS_PER_PATH: u64 = 4000;
/// A later round is shorter for an entry that has run fewer statements and expressions than this.
const LATER_ROUND_CODE: usize = 600;
pub(super) const MIN_SERIES_STEPS: u64 = 10_000;
const MIN_STALE_STEPS: u64 = 50_000;
const SOLVER_WORK_PER_PATH: u64 = 20_000;

/// An entry that runs no changed code is tried a little all the same, in case that was misjudged.
const SPOT_STEPS: u64 = 200_000;
const MAX_SPOT_STEPS: u64 = 50_000;

/// The pairs of a folder share the series of calls that so many would get alone.
const FULL_PAIRS: u64 = 100;

/// By how much the series of calls are cut, for a pair in a large folder.
pub(super) fn dilution(options: &Options) -> u64 {
    (options.pairs as u64).div_ceil(FULL_PAIRS)
}

/// What one entry may spend.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub paths: usize,
    /// For the first round of samples, which every entry that may run changed code gets.
    pub first_steps: u64,
    /// For the later rounds, while some of its changed code has not run.
    pub later_steps: u64,
    /// For a path of an entry that runs no changed code.
    pub spot_steps: u64,
    pub series_steps: u64,
    /// A search over series stops early once it has gone on this long, and a few times as long as
    /// it took to find what it last found.
    pub stale_steps: u64,
    pub solver_work: u64,
    dilution: u64,
    /// For the random answers.
    pub seed: u64,
}

impl Effort {
    /// For each of `targets`.
    pub fn shared_by(targets: &[Candidate], options: &Options) -> Vec<Effort> {
        let count = |has: fn(&&Candidate) -> bool| targets.iter().filter(has).count().max(1) as u64;
        let affected = count(|it| it.may_run_changes());
        let unaffected = count(|it| !it.may_run_changes());
        let changed = count(|it| it.reaches_changed_pieces);
        let times = u64::from(options.effort.max(1));
        let paths = options.max_paths.saturating_mul(times as usize);
        let for_all = |per_path: u64| (paths as u64).saturating_mul(per_path);
        let weights: u64 = targets.iter().map(weight).sum();
        let dilution = dilution(options);
        let share = |target: &Candidate, per_path: u64| {
            (for_all(per_path) / dilution / weights.max(1)).saturating_mul(weight(target))
        };
        let effort = |target: &Candidate| Effort {
            paths,
            first_steps: (times * MIN_STEPS_PER_ENTRY).max(for_all(STEPS_PER_PATH) / 4 / affected),
            later_steps: for_all(STEPS_PER_PATH) / changed,
            spot_steps: (times * SPOT_STEPS / unaffected).min(MAX_SPOT_STEPS),
            series_steps: share(target, SERIES_STEPS_PER_PATH).max(
                if target.nearness > Nearness::Distant { times * MIN_SERIES_STEPS } else { 0 },
            ),
            stale_steps: share(target, SERIES_STEPS_PER_PATH / 4).max(times * MIN_STALE_STEPS),
            seed: 0,
            dilution,
            solver_work: share(target, SOLVER_WORK_PER_PATH),
        };
        targets.iter().map(effort).collect()
    }

    /// For one of the `count` entries of a later `round`, which has run this much `code` so far.
    pub fn for_later_round(self, round: u64, count: usize, code: usize) -> Effort {
        let paths = self.paths.saturating_mul(code.min(LATER_ROUND_CODE)) / LATER_ROUND_CODE;
        let share =
            |per_path: u64| (paths as u64).saturating_mul(per_path) / self.dilution / count as u64;
        let series_steps = share(LATER_ROUND_STEPS_PER_PATH);
        Effort {
            series_steps,
            stale_steps: series_steps / 10,
            solver_work: share(SOLVER_WORK_PER_PATH / 8),
            seed: round,
            ..self
        }
    }

    pub fn for_samples_only(self) -> Effort {
        Effort { series_steps: 0, solver_work: 0, later_steps: 0, ..self }
    }

    /// The search is longer with a `lead`, where some private state is known to differ. And there
    /// is always one for an entry that no sample has called, as none is of the platform's rarer
    /// classes: it would else be inconclusive.
    pub fn for_series(mut self, has_lead: bool, has_been_called: bool) -> Effort {
        if has_lead {
            self.series_steps = self.series_steps.saturating_mul(2);
            self.stale_steps = self.stale_steps.saturating_mul(3);
        }
        if !has_been_called {
            self.series_steps = self.series_steps.max(4 * MIN_SERIES_STEPS);
        }
        self
    }
}

fn weight(target: &Candidate) -> u64 {
    match target.nearness {
        _ if target.entry.is_main => 0,
        Nearness::Unaffected => 0,
        Nearness::Distant => 1,
        Nearness::Caller => 4,
        Nearness::Neighbour => 32,
        Nearness::Changed => 512,
    }
}
