//! The search over symbolic runs: each new one takes one branch of an earlier one otherwise.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::oracle::Oracle;
use super::query::{Fact, Table};
use super::run::{Branch, Run};
use crate::explore::{Answers, Halt, StepLimits, Stop, Walk, Walker};
use crate::kernel::Position;
use crate::machine::symbolic::Use;
use crate::machine::{Answer, Question};

/// How many values are tried of an integer that was pinned, unless it is an index.
const MAX_PINNED_VALUES: usize = 3;
const MAX_INDEX_VALUES: usize = 256;
/// When hunting, how often a branch of the code is taken the same way before it is left alone.
const MAX_REPEATS: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::check) enum Aim {
    /// To follow every path. It stops at the first bound, unless that is the solver's.
    Proof,
    /// To find inputs that take a new branch, or show a difference.
    Hunt,
}

pub(in crate::check) struct Paths<'p, 'm> {
    pub walker: Walker<'m>,
    pub runs: usize,
    /// The answers of the runs that reached new code.
    pub finds: Vec<Answers>,
    oracle: &'p mut Oracle<'m>,
    aim: Aim,
    /// Its states are symbolic.
    start: Walk<'m>,
    step_limits: StepLimits,
    table: Table,
    /// By how often they have been tried, and then in the order in which they were met.
    pending: BTreeMap<(usize, usize), Deviation>,
    met: usize,
    /// How often each branch of the code has gone, or been sent, each way.
    taken: FxHashMap<((usize, Position), bool), usize>,
    /// What keeps the runs from being all that there are.
    gaps: Vec<String>,
}

/// One branch of a run, to be taken otherwise.
struct Deviation {
    run: Rc<Run>,
    branch: usize,
    /// The values that it has had.
    tried: Vec<i64>,
}

impl<'p, 'm> Paths<'p, 'm> {
    pub fn new(
        walker: Walker<'m>,
        mut start: Walk<'m>,
        oracle: &'p mut Oracle<'m>,
        aim: Aim,
        step_limits: StepLimits,
    ) -> Self {
        start.sides.iter_mut().for_each(|side| side.state.make_symbolic());
        let (finds, table, pending, taken, gaps) = Default::default();
        Paths {
            walker,
            runs: 0,
            finds,
            oracle,
            aim,
            start,
            step_limits,
            table,
            pending,
            met: 0,
            taken,
            gaps,
        }
    }

    /// Runs the path with these answers, all of whose branches may then be taken otherwise.
    pub fn add(&mut self, answers: &[(Question, Answer)]) -> Result<(), Halt<'m>> {
        self.run(answers, None)
    }

    /// Goes on until there have been `runs`, or they have taken `steps`.
    pub fn extend(&mut self, runs: usize, steps: u64) -> Result<(), Halt<'m>> {
        let is_futile =
            |paths: &Self| paths.aim == Aim::Proof && !paths.walker.all_bounds().is_empty();
        while self.runs < runs && self.walker.spent < steps && !is_futile(self) {
            let Some((_, deviation)) = self.pending.pop_first() else { break };
            if let Some(answers) = self.answers_for(&deviation) {
                self.run(&answers, Some(deviation))?;
            }
        }
        Ok(())
    }

    /// Empty if every path has been followed.
    pub fn bounds(&self) -> Vec<String> {
        let mut bounds = Vec::from_iter(self.walker.all_bounds());
        if bounds.is_empty() && !self.pending.is_empty() {
            bounds.push("there are too many paths to follow them all".into());
        }
        bounds.into_iter().chain(self.gaps.iter().cloned()).collect()
    }

    fn run(
        &mut self,
        answers: &[(Question, Answer)],
        origin: Option<Deviation>,
    ) -> Result<(), Halt<'m>> {
        let (mut walk, reached) = (self.start.clone(), self.walker.reached_count());
        self.runs += 1;
        match self.walker.play_back(&mut walk, self.step_limits, answers) {
            Stop::Differs => return Err(Halt::Differs(walk.into())),
            Stop::Unsure(doubt) => return Err(Halt::Unsure(doubt)),
            _ => {}
        }
        let run = Rc::new(Run::of(&walk, &mut self.table));
        if run.is_cut {
            self.note_gap("some paths are too long to follow for all integers");
        }
        if origin.is_some() && self.walker.reached_count() > reached {
            self.finds.push(run.answers.clone());
        }
        let (first, mut tried) =
            origin.as_ref().map_or((0, Vec::new()), |it| (it.branch, it.tried.clone()));
        if origin.is_some_and(|origin| !deviates_as_planned(&run, &origin)) {
            self.note_gap("a path did not go as its condition said");
            return Ok(());
        }
        for branch in first..run.branches.len() {
            self.plan(Deviation { run: run.clone(), branch, tried: std::mem::take(&mut tried) });
        }
        Ok(())
    }

    /// Queues the branch, unless it has been taken in all its ways.
    fn plan(&mut self, mut deviation: Deviation) {
        let run = &deviation.run;
        let (value, ways, rank) = match run.branches[deviation.branch] {
            Branch::Choice(_) | Branch::Decision { used_as: Use::Operand, .. }
                if self.aim == Aim::Hunt =>
            {
                return;
            }
            Branch::Choice(index) => match run.answers[index] {
                (question, Answer::Index(value)) => (value as i64, question.alternatives(), 1),
                _ => return,
            },
            Branch::Agreement(fact) => {
                (fact.value, self.table.terms[fact.term].is_boolean().then_some(2), 0)
            }
            Branch::Decision { fact, used_as, place } => {
                *self.taken.entry((place, fact.value != 0)).or_default() += 1;
                let ways = match used_as {
                    Use::Condition => Some(2),
                    Use::Index { length } => {
                        Some(length).filter(|&length| length <= MAX_INDEX_VALUES)
                    }
                    Use::Operand => None,
                };
                (fact.value, ways, 1 + self.taken.get(&(place, fact.value == 0)).unwrap_or(&0))
            }
        };
        deviation.tried.push(value);
        if ways.is_none() && deviation.tried.len() > MAX_PINNED_VALUES {
            self.note_gap("an integer input goes where the solver cannot follow, such as into a double or a hash");
        } else if ways.is_none_or(|ways| deviation.tried.len() < ways) {
            self.met += 1;
            self.pending.insert((rank, self.met), deviation);
        }
    }

    /// `None` if the branch cannot go another way, or it is not known how.
    fn answers_for(&mut self, Deviation { run, branch, tried }: &Deviation) -> Option<Answers> {
        let (fact, may_ask) = match run.branches[*branch] {
            Branch::Choice(index) => {
                let mut answers = run.answers[..=index].to_vec();
                answers[index].1 = Answer::Index((0..).find(|&it| !tried.contains(&(it as i64)))?);
                return Some(answers);
            }
            Branch::Agreement(fact) => (fact, true),
            Branch::Decision { fact, .. } if self.aim == Aim::Proof => (fact, true),
            Branch::Decision { fact, place, .. } => {
                let times = self.taken.entry((place, fact.value == 0)).or_default();
                *times += 1;
                (*times <= 4 * MAX_REPEATS).then_some((fact, *times <= MAX_REPEATS))?
            }
        };
        let path = Vec::from_iter(run.branches[..*branch].iter().filter_map(|it| it.fact()));
        let goals =
            Vec::from_iter(tried.iter().map(|&value| Fact { value, is_equal: false, ..fact }));
        let query = self.table.query(&path, &goals);
        /// Guessing takes about as long as this many steps.
        const STEPS_PER_QUERY: u64 = 2000;
        self.walker.spent += STEPS_PER_QUERY;
        match self.oracle.solve(query, &run.inputs(), may_ask) {
            Ok(inputs) => inputs.map(|inputs| run.with_inputs(&inputs)),
            Err(bound) => {
                self.note_gap(&bound);
                None
            }
        }
    }

    fn note_gap(&mut self, gap: &str) {
        if !self.gaps.iter().any(|known| known == gap) {
            self.gaps.push(gap.into());
        }
    }
}

/// Whether `run` has the branches of its origin, up to the one that was to go another way.
fn deviates_as_planned(run: &Run, origin: &Deviation) -> bool {
    let [own, planned] =
        [run, &origin.run].map(|it| it.branches.get(..=origin.branch).and_then(<[_]>::split_last));
    let (Some((own, own_before)), Some((planned, planned_before))) = (own, planned) else {
        return false;
    };
    own_before.iter().map(|it| it.fact()).eq(planned_before.iter().map(|it| it.fact()))
        && own.fact().map(|it| it.term) == planned.fact().map(|it| it.term)
        && own.fact().is_none_or(|it| !origin.tried.contains(&it.value))
}
