//! The search for a witness against one entry, from the cheapest means to the dearest.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::Options;
use super::effort::Effort;
use super::mode::Mode;
use super::private_names::PrivateNames;
use super::report::{EntryReport, Finding, Reason, Scope, Side};
use super::series::{Series, Unfinished};
use super::solver::{Aim, Oracle, Paths, Solver};
use super::target::Target;
use super::witness::Witness;
use crate::explore::{
    Answers, Difference, Doubt, EXTREME_PATHS, Excuse, Findings, Halt, Limits, ORDINARY_PATHS,
    Search, Signal, StepLimits, Walker,
};
use crate::kernel::Node;
use crate::machine::{Answer, EventKind, Machine, Question, Rule, RuleSet, Tested};

const UNAFFECTED_PATHS: usize = 2;
/// The steps between two questions of a series, or of a symbolic path.
const STEPS_BETWEEN_QUESTIONS: u64 = 25_000;

/// The bounds that a proof lifts.
pub(super) const SAMPLED: &str = "inputs are samples of their types";
const OF_SAMPLES: [&str; 3] = [SAMPLED, ORDINARY_PATHS, EXTREME_PATHS];

pub(super) struct Inquiry<'i> {
    pub target: &'i Target<'i>,
    pub machines: &'i [Machine],
    pub effort: Effort,
    /// What the paths so far have shown, other than a difference.
    pub findings: Findings,
    pub series: Series,
    solver: &'i Solver,
    pub options: &'i Options,
    excuse: Excuse<'i>,
    reached: [FxHashSet<Node>; 2],
    rules: RuleSet,
    claims: Tested,
}

pub(super) struct Outcome {
    pub report: EntryReport,
    /// A difference that should be another entry's.
    pub foreign: Option<Witness>,
    pub unfinished: Option<Unfinished>,
    /// The statements and expressions that ran, in each program.
    pub reached: [FxHashSet<Node>; 2],
    pub rules: Vec<Rule>,
    pub claims: Tested,
}

/// What the inquiries of one check have in common.
pub(super) struct Case<'c> {
    pub machines: &'c [Machine],
    pub solver: Solver,
    pub private_names: &'c PrivateNames<'c>,
    pub options: &'c Options,
}

impl Case<'_> {
    pub fn inquire(&self, target: &Target, effort: Effort) -> Outcome {
        self.outcome(target, effort, |inquiry| match &self.options.choices {
            Some(choices) => inquiry.follow(choices),
            None => inquiry.search(),
        })
    }

    /// Goes on from the `legacy` of a search over series, which has given the `earlier` report.
    pub fn inquire_further(
        &self,
        target: &Target,
        effort: Effort,
        earlier: &EntryReport,
        legacy: &[Answers],
    ) -> Outcome {
        let mut outcome = self.outcome(target, effort, |inquiry| {
            inquiry.make_series(&mut inquiry.oracle(), false, legacy)
        });
        let more = std::mem::replace(&mut outcome.report, earlier.clone());
        let report = &mut outcome.report;
        report.series += more.series;
        report.states += more.states;
        report.bounds =
            Vec::from_iter(BTreeSet::from_iter(report.bounds.drain(..).chain(more.bounds)));
        let has_no_inputs =
            |finding: &Finding| matches!(finding, Finding::Inconclusive(Reason::NoInputs));
        if has_no_inputs(&report.finding)
            || !has_no_inputs(&more.finding) && more.finding.verdict() > report.finding.verdict()
        {
            report.finding = more.finding;
        }
        outcome
    }

    fn outcome(
        &self,
        target: &Target,
        effort: Effort,
        search: impl FnOnce(&mut Inquiry) -> Option<Witness>,
    ) -> Outcome {
        let excuse =
            |left: &_, right: &_| self.private_names.excuse([left, right], target.entry.is_main);
        let mut inquiry = Inquiry {
            target,
            machines: self.machines,
            effort,
            findings: Findings::default(),
            series: Series::default(),
            solver: &self.solver,
            options: self.options,
            excuse: &excuse,
            reached: Default::default(),
            rules: RuleSet::default(),
            claims: Tested::default(),
        };
        let (witness, is_light) = (search(&mut inquiry), inquiry.is_light());
        let Inquiry { findings, series, reached, rules, claims, .. } = inquiry;
        let mut report =
            EntryReport { series: series.count, ..conclude(&target.entry.name, witness, findings) };
        if is_light && !matches!(report.finding, Finding::Different(_)) {
            (report.finding, report.bounds) = (Finding::Equivalent(Scope::Identical), Vec::new());
        }
        let Series { foreign, unfinished, .. } = series;
        Outcome { report, foreign, unfinished, reached, rules: rules.iter().collect(), claims }
    }
}

impl<'i> Inquiry<'i> {
    fn oracle(&self) -> Oracle<'i> {
        Oracle::new(self.solver, self.effort.solver_work, self.options.effort.max(1))
    }

    fn is_light(&self) -> bool {
        !self.target.may_run_changes()
            && self.options.choices.is_none()
            && !self.target.entry.is_main
    }

    fn search(&mut self) -> Option<Witness> {
        let lead = self.sample(Mode::Inside);
        if let Some(witness) = lead.as_ref().and_then(|lead| self.confirm(lead)) {
            return Some(witness);
        }
        // What only private access shows, or makes doubtful, says nothing about a client.
        let is_doubtful =
            matches!(self.findings.doubt, Some(Doubt::UnlikeInputs | Doubt::Stuck(_)));
        if lead.is_some() || is_doubtful && !self.target.entry.is_main {
            self.findings.doubt = None;
            if let Some(difference) = self.sample(Mode::Public) {
                return self
                    .repeated(Mode::Public, &difference.answers)
                    .map(|(witness, _)| witness);
            }
        }
        lead.iter().for_each(|lead| self.note_lead(lead));
        let entry = self.target.entry;
        if self.is_light() || entry.is_main || entry.is_hidden {
            return None;
        }
        let mut oracle = self.oracle();
        if let Some(witness) = self.prove(&mut oracle) {
            return Some(witness);
        } else if self.findings.bounds.is_empty() && self.findings.agreeing_paths > 0 {
            return None;
        }
        let witness = self.make_series(&mut oracle, lead.is_some(), &[]);
        // The search may have got at the entry's code only through other members.
        witness.or_else(|| {
            self.series.foreign.take_if(|_| lead.is_some() && self.options.entry.is_some())
        })
    }

    /// Follows every path that a client can take with one call, if the samples were all that kept
    /// the search from that. It leaves no bounds if it has.
    fn prove(&mut self, oracle: &mut Oracle<'i>) -> Option<Witness> {
        let Findings { bounds, doubt, .. } = &self.findings;
        if doubt.is_some() || !bounds.iter().all(|bound| OF_SAMPLES.contains(&&**bound)) {
            return None;
        } else if bounds.is_empty() {
            self.findings = Findings::default();
            let difference = self.sample(Mode::Public)?;
            return self.repeated(Mode::Public, &difference.answers).map(|(witness, _)| witness);
        }
        let start = self.target.walk(self.machines, Mode::Free, false);
        let mut paths = Paths::new(self.walker(), start, oracle, Aim::Proof, self.step_limits());
        let Effort { paths: count, later_steps, .. } = self.effort;
        let outcome = paths.add(&[]).and_then(|()| paths.extend(count / 4, later_steps));
        self.note_reached(&paths.walker);
        self.findings.paths += paths.runs;
        match (outcome, paths.bounds()) {
            (Err(halt), _) => {
                return self.shrunk_witness(Mode::Free, halt).map(|(witness, _)| witness);
            }
            (Ok(()), bounds) if bounds.is_empty() => self.findings.bounds.clear(),
            (Ok(()), bounds) => self.findings.bounds.extend(bounds),
        }
        None
    }

    /// The witness for what has stopped a search, and whether it uses the entry.
    pub fn shrunk_witness(&mut self, mode: Mode, halt: Halt<'i>) -> Option<(Witness, bool)> {
        let usual = self.step_limits();
        let (found, step_limits) = match halt {
            Halt::Differs(walk) if walk.steps() > usual.steps => (walk.answers(), usual.patient()),
            Halt::Differs(walk) => (walk.answers(), usual),
            Halt::Unsure(doubt) => {
                self.findings.doubt.get_or_insert(doubt);
                return None;
            }
        };
        let start = self.target.walk(self.machines, mode, false);
        let shrunk = self.walker().shrink(&start, step_limits, found);
        self.repeated(mode, &shrunk)
    }

    /// The witness for a path on which the programs have differed, and whether it uses the entry.
    /// If they do not differ on it again, nothing is known.
    fn repeated(&mut self, mode: Mode, answers: &[(Question, Answer)]) -> Option<(Witness, bool)> {
        let witness = self.witness(mode, answers);
        if witness.is_none() {
            self.findings.doubt.get_or_insert(Doubt::NotRepeated);
        }
        witness
    }

    pub fn step_limits(&self) -> StepLimits {
        StepLimits {
            steps: STEPS_BETWEEN_QUESTIONS.min(self.options.fuel),
            fuel: self.options.fuel,
        }
    }

    /// Follows the one path that the user gave.
    fn follow(&mut self, choices: &[usize]) -> Option<Witness> {
        let (mode, rest) = Mode::of(choices);
        let mut search = self.replay(mode, rest);
        let difference = self.take_in(&mut search)?;
        if mode != Mode::Inside {
            return Some(Witness::new(self.target.entry, mode, difference));
        }
        let confirmed = self.confirm(&difference);
        if let Some(witness) = confirmed.as_ref().filter(|it| Mode::of(&it.choices).0 == mode) {
            return Some(witness.clone());
        }
        // Version 0.1 gave such paths as witnesses. They stand if a client can see some difference.
        let findings = std::mem::take(&mut self.findings);
        let is_seen = confirmed.is_some() || self.search().is_some();
        self.findings = findings;
        if !is_seen {
            self.note_lead(&difference);
        }
        is_seen.then(|| Witness::new(self.target.entry, mode, difference))
    }

    /// Follows the paths with sample inputs, the most ordinary first.
    fn sample(&mut self, mode: Mode) -> Option<Difference> {
        let (is_light, Effort { paths, first_steps, later_steps, .. }) =
            (self.is_light(), self.effort);
        let fuel = if is_light {
            self.options.fuel.min(self.effort.spot_steps)
        } else {
            self.options.fuel
        };
        let walk = self.target.walk(self.machines, mode, false);
        let mut search =
            Search::new(self.walker(), walk, Limits { fuel, ..limits(self.options, None) });
        search.extend(if is_light { UNAFFECTED_PATHS } else { paths.div_ceil(10) }, first_steps);
        for part in [4, 2, 1] {
            self.note_reached(&search.walker);
            if !is_light && !self.is_covered() {
                search.extend(paths / part, later_steps / part as u64);
            }
        }
        self.take_in(&mut search)
    }

    /// A witness, if a client that makes the same choices sees a difference too.
    fn confirm(&mut self, lead: &Difference) -> Option<Witness> {
        let entry = self.target.entry;
        let is_observed = |(signal, _): &(Signal, _)| matches!(signal, Signal::Event(event) if event.kind == EventKind::Observation);
        let inside = Witness::new(entry, Mode::Inside, lead.clone());
        if entry.is_main && !lead.signals.iter().any(is_observed) {
            return Some(Witness { calls: vec!["main();".into()], ..inside });
        } else if entry.is_hidden {
            return self.witness(Mode::Inside, &lead.answers).map(|(witness, _)| witness);
        }
        let (public, _) = self.witness(Mode::Public, &lead.answers)?;
        let is_same = (&public.before, &public.after) == (&inside.before, &inside.after);
        Some(if is_same { Witness { calls: public.calls, ..inside } } else { public })
    }

    fn note_lead(&mut self, lead: &Difference) {
        let Witness { before, after, .. } =
            Witness::new(self.target.entry, Mode::Inside, lead.clone());
        self.findings.agreeing_paths += 1;
        self.findings.bounds.insert(format!(
            "no client was found that sees this private difference: {}, against {}",
            before.event, after.event
        ));
    }

    /// Replays a path from its start, with concrete values. `None` unless the programs differ on it.
    fn witness(&mut self, mode: Mode, answers: &[(Question, Answer)]) -> Option<(Witness, bool)> {
        let choices = mode.choices(answers);
        let mut search = self.replay(mode, Mode::of(&choices).1);
        let difference = search.finish().difference?;
        self.note_reached(&search.walker);
        let has_called = difference.has_called;
        Some((Witness::new(self.target.entry, mode, difference), has_called))
    }

    fn replay<'c>(&self, mode: Mode, choices: &'c [usize]) -> Search<'c>
    where
        'i: 'c,
    {
        let walk = self.target.walk(self.machines, mode, true);
        Search::new(self.walker(), walk, limits(self.options, Some(choices)))
    }

    pub fn walker(&self) -> Walker<'i> {
        Walker::new(self.machines, self.excuse)
    }

    /// Finishes a search, adds what it has shown to the findings, and returns its difference.
    fn take_in(&mut self, search: &mut Search) -> Option<Difference> {
        let found = search.finish();
        self.note_reached(&search.walker);
        let all = &mut self.findings;
        all.doubt = all.doubt.take().or(found.doubt);
        all.paths += found.paths;
        all.states += found.states;
        all.agreeing_paths += found.agreeing_paths;
        all.bounds.extend(found.bounds);
        found.difference
    }

    pub fn note_reached(&mut self, walker: &Walker) {
        for (side, reached) in self.reached.iter_mut().enumerate() {
            reached.extend(self.machines[side].reached(&walker.recorders[side]));
        }
        self.rules.extend(walker.recorders[0].rules.iter());
        self.claims.add(&walker.recorders[1].claims);
    }

    /// Whether all the changed code that the entry may reach has run.
    fn is_covered(&self) -> bool {
        let mut sides = self.target.changed.iter().zip(&self.reached);
        sides.all(|(changed, reached)| changed.iter().all(|it| reached.contains(it)))
    }
}

pub(super) fn conclude(name: &str, witness: Option<Witness>, findings: Findings) -> EntryReport {
    let Findings { doubt, paths, states, agreeing_paths, bounds, .. } = findings;
    let finding = match (witness, doubt) {
        (Some(witness), _) => Finding::Different(witness.into()),
        (None, Some(doubt)) => Finding::Inconclusive(match doubt {
            Doubt::Limit(side, cause) => Reason::Limit(Side::BOTH[side], cause),
            Doubt::Stuck(reason) => Reason::OriginalIsStuck(reason),
            Doubt::UnlikeInputs => Reason::UnlikeInputs,
            Doubt::NoSuchChoice => Reason::NoSuchChoice,
            Doubt::NotRepeated => Reason::NotRepeated,
        }),
        (None, None) if agreeing_paths == 0 => Finding::Inconclusive(Reason::NoInputs),
        (None, None) if bounds.is_empty() => Finding::Equivalent(Scope::Exhaustive),
        (None, None) => Finding::Equivalent(Scope::Bounded),
    };
    EntryReport { paths, states, bounds: Vec::from_iter(bounds), ..EntryReport::new(name, finding) }
}

pub(super) fn limits<'c>(options: &Options, choices: Option<&'c [usize]>) -> Limits<'c> {
    let max_states = options.max_states.saturating_mul(options.effort.max(1) as usize);
    Limits { fuel: options.fuel, max_states, choices, stops_at_difference: true }
}
