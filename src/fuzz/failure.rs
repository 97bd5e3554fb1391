//! A program that breaks a transformation.

use std::fmt;

use super::{Breakdown, Subject, shrinker};
use crate::check::{Mismatch, Options, Report, Verdict, Witness};
use crate::kernel::Program;
use crate::machine::{End, Machine, Refutation, Settings};
use crate::text::{self, Form};

/// A program, and how a transformation fails on it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Failure {
    pub program: Program,
    /// Those with which it fails.
    pub options: Options,
    /// A report whose verdict is `different`, unless there was nothing to check.
    pub outcome: Result<Report, Breakdown>,
}

/// What shrinking keeps of a failure.
#[derive(PartialEq)]
enum Symptom {
    Breakdown(&'static str),
    /// With the pass at fault and the false claim. A result that is ill-formed has no mismatch.
    Difference(Option<Mismatch>, Option<String>, Option<Refutation>),
}

/// The least fuel that shrinking works with.
const LEAST_FUEL: u64 = 4_000;

impl Failure {
    /// How `subject` fails on `program`, or else the report that says that it does not.
    pub fn find(
        program: Program,
        subject: &dyn Subject,
        options: Options,
    ) -> Result<Failure, Box<Report>> {
        match subject.check(&program, &options) {
            Ok(report) if report.verdict() != Verdict::Different => Err(report.into()),
            outcome => Ok(Failure { program, options, outcome }),
        }
    }

    /// A smaller program with a failure of the same kind, at the same entry. `go_on` sees the
    /// smallest so far before each try, and may end the search.
    #[must_use]
    pub fn shrink(
        mut self,
        subject: &dyn Subject,
        mut go_on: impl FnMut(&Failure) -> bool,
    ) -> Failure {
        let (symptom, fuel) = (self.symptom(), self.options.fuel);
        let alike = |program: &Program, options: Options| {
            Failure::find(program.clone(), subject, options)
                .ok()
                .filter(|it| it.symptom() == symptom)
        };
        if let Some(witness) = self.outcome.as_ref().ok().and_then(Report::witness) {
            // Choices are numbered by the code that makes them, so a smaller program needs its own.
            (self.options.entry, self.options.choices) = (Some(witness.entry.clone()), None);
        }
        let is_main = self.options.entry.as_deref() == Some("main");
        let must_end = is_main && ends(&self.program, &self.options.machine, fuel);
        let still_fails = |program: &Program, options: Options| {
            (!must_end || ends(program, &options.machine, options.fuel))
                .then(|| alike(program, options))?
        };

        // Many smaller programs never end, so each gets not much more fuel than this one needs.
        let mut tanks = std::iter::successors(Some(LEAST_FUEL), |fuel| fuel.checked_mul(8));
        let is_enough = |&fuel: &u64| {
            fuel >= self.options.fuel
                || still_fails(&self.program, Options { fuel, ..self.options.clone() }).is_some()
        };
        let enough = if self.outcome.is_ok() { tanks.find(is_enough) } else { None };
        self.options.fuel = enough.map_or(fuel, |enough| fuel.min(enough.saturating_mul(2)));

        shrinker::shrink(self.program.clone(), &subject.profile(), |program| {
            let smaller = go_on(&self).then(|| still_fails(program, self.options.clone()))?;
            Some(smaller.map(|smaller| self = smaller).is_some())
        });

        self.options.fuel = fuel;
        let mut plain = self.options.clone();
        if std::mem::take(&mut plain.machine.enable_asserts) && go_on(&self) {
            return alike(&self.program, plain).unwrap_or(self);
        }
        self
    }

    fn symptom(&self) -> Symptom {
        match &self.outcome {
            Err(breakdown) => Symptom::Breakdown(breakdown.kind),
            Ok(report) => Symptom::Difference(
                report.witness().map(|witness| witness.mismatch),
                report.pass_at_fault.clone(),
                report.witness().and_then(Witness::false_claim),
            ),
        }
    }
}

/// Whether `main` ends within `fuel`, be it by an exception.
pub(super) fn ends(program: &Program, settings: &Settings, fuel: u64) -> bool {
    let Some(main) = program.main() else { return false };
    let machine = Machine::new(program, settings.clone());
    let mut state = machine.start(main);
    machine.events(&mut state, Some(fuel)).for_each(drop);
    matches!(state.end(), Some(End::Finished | End::Uncaught(_)))
}

/// The program and what goes wrong with it, for the message of a failed test.
impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", text::print(&self.program, Form::Short))?;
        match &self.outcome {
            Ok(report) => report.fmt(f),
            Err(breakdown) => breakdown.fmt(f),
        }
    }
}
