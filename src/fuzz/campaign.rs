//! Testing many programs in parallel, with a result that does not depend on the threads.

use std::collections::BTreeMap;
use std::num::NonZeroU64;
use std::sync::{Mutex, PoisonError};

use super::bundle::bundle;
use super::random::Random;
use super::{Failure, Profile, Subject};
use crate::check::{Options, Reason, Report, Scope, Verdict};
use crate::kernel::Program;
use crate::machine::{Platform, RuleSet};

/// The programs numbered `0..count` that a seed stands for. Each is checked on `main`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Campaign {
    pub seed: u64,
    pub count: u64,
    /// Only every `stride`th program from number `first` on is tested, which makes a shard.
    pub first: u64,
    pub stride: NonZeroU64,
    /// The steps that one program may take.
    pub fuel: u64,
    pub platform: Platform,
    /// How many generated programs are joined into each one that is tested. Each brings its fuel.
    pub(crate) bundle: NonZeroU64,
}

/// What the first [`programs`](Summary::programs) programs of a campaign gave.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Summary {
    pub programs: u64,
    /// How many of them the transformation changed. The others were not run.
    pub changed: u64,
    pub inconclusive: u64,
    /// The number of the first that was inconclusive, and why.
    pub first_inconclusive: Option<(u64, Reason)>,
    /// The rules of the machine that they used.
    pub rules: RuleSet,
    /// The failure that ended the campaign, with its program's number.
    pub failure: Option<(u64, Failure)>,
}

impl Campaign {
    pub fn new(seed: u64, count: u64) -> Self {
        Campaign {
            seed,
            count,
            first: 0,
            stride: NonZeroU64::MIN,
            fuel: 2_000_000,
            platform: Platform::embedded(),
            bundle: NonZeroU64::MIN,
        }
    }

    /// Tests programs on the current `rayon` pool until one fails. `go_on` sees the summary before
    /// each program, and may end the campaign.
    pub fn run(
        &self,
        subject: &dyn Subject,
        go_on: impl FnMut(&Summary) -> bool + Send,
    ) -> Summary {
        let profile = subject.profile();
        let ledger = Mutex::new((Ledger::default(), go_on));
        let lock = || ledger.lock().unwrap_or_else(PoisonError::into_inner);
        let next_turn = || {
            let (ledger, go_on) = &mut *lock();
            let number =
                self.number(ledger.started).filter(|_| !ledger.is_over && go_on(&ledger.summary));
            ledger.is_over |= number.is_none();
            ledger.started += 1;
            Some((ledger.started - 1, number?))
        };
        rayon::broadcast(|_| {
            while let Some((turn, number)) = next_turn() {
                let (program, options) = self.trial(&profile, number);
                let result = Failure::find(program, subject, options);
                lock().0.record(turn, number, result);
            }
        });
        std::mem::take(&mut lock().0.summary)
    }

    /// The program with this number, and how to check it. About half have asserts enabled.
    pub fn trial(&self, profile: &Profile, number: u64) -> (Program, Options) {
        let seed = Random::derive(self.seed, number);
        let fuel = self.fuel.saturating_mul(self.bundle.get());
        let mut options = Options { fuel, ..Options::for_entry("main") };
        options.machine.enable_asserts = seed % 2 == 1;
        options.machine.platform = self.platform.clone();
        if self.bundle == NonZeroU64::MIN {
            return (profile.generate(seed), options);
        }
        let parts = (0..self.bundle.get()).map(|part| profile.generate(Random::derive(seed, part)));
        (bundle(parts, self.platform.declarations()), options)
    }

    fn number(&self, turn: u64) -> Option<u64> {
        let number = turn.checked_mul(self.stride.get())?.checked_add(self.first)?;
        (number < self.count).then_some(number)
    }
}

impl Summary {
    /// As for any set of checks, one that is inconclusive makes the whole so.
    pub fn verdict(&self) -> Verdict {
        campaign_verdict(self.failure.is_some(), self.programs, self.inconclusive)
    }

    fn add(&mut self, number: u64, result: Tested) {
        self.programs += 1;
        let report = match &result {
            Ok(failure) => failure.outcome.as_ref().ok(),
            Err(report) => Some(&**report),
        };
        if let Some(report) = report {
            self.changed += u64::from(report.scope() != Some(Scope::Identical));
            self.rules.extend(report.rules.iter());
            if let Some(reason) = report.reason() {
                self.inconclusive += 1;
                self.first_inconclusive.get_or_insert_with(|| (number, reason.clone()));
            }
        }
        self.failure = result.ok().map(|failure| (number, failure));
    }
}

pub(crate) fn campaign_verdict(has_failed: bool, programs: u64, inconclusive: u64) -> Verdict {
    match (has_failed, programs, inconclusive) {
        (true, ..) => Verdict::Different,
        (false, 1.., 0) => Verdict::Equivalent,
        _ => Verdict::Inconclusive,
    }
}

type Tested = Result<Failure, Box<Report>>;

/// Adds results to the summary in the order of their programs, whatever order they come in.
#[derive(Default)]
struct Ledger {
    summary: Summary,
    started: u64,
    /// The results that wait for an earlier one, by their turn.
    waiting: BTreeMap<u64, (u64, Tested)>,
    is_over: bool,
}

impl Ledger {
    fn record(&mut self, turn: u64, number: u64, result: Tested) {
        self.is_over |= result.is_ok();
        self.waiting.insert(turn, (number, result));
        while self.summary.failure.is_none()
            && let Some((number, result)) = self.waiting.remove(&self.summary.programs)
        {
            self.summary.add(number, result);
        }
    }
}
