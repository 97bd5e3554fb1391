//! One symbolic run of both programs, as the branches that it could have taken otherwise.

use rustc_hash::FxHashSet;

use super::query::{Fact, Table};
use crate::explore::{Answers, Walk};
use crate::kernel::Position;
use crate::machine::symbolic::{Hole, Term, TermId, Trail, Use};
use crate::machine::{Answer, Operator};

pub(super) struct Run {
    pub answers: Answers,
    /// In an order in which each depends only on those before it.
    pub branches: Vec<Branch>,
    /// Some of it went on with values alone.
    pub is_cut: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Branch {
    /// The answer at this index, which is one of a few.
    Choice(usize),
    /// The program on one side depended on the fact.
    Decision { fact: Fact, used_as: Use, place: (usize, Position) },
    /// The programs' events were the same because of the fact.
    Agreement(Fact),
}

impl Branch {
    pub fn fact(self) -> Option<Fact> {
        match self {
            Branch::Choice(_) => None,
            Branch::Decision { fact, .. } | Branch::Agreement(fact) => Some(fact),
        }
    }
}

impl Run {
    /// Adds the terms of `walk` to `table`.
    pub fn of(walk: &Walk, table: &mut Table) -> Run {
        let answers = walk.answers();
        let trails = Vec::from_iter(walk.sides.iter().filter_map(|side| side.state.trail()));
        let ids = Vec::from_iter(trails.iter().map(|trail| table.terms.import(&trail.terms)));
        let choices = answers.iter().enumerate().filter(|(_, it)| matches!(it.1, Answer::Index(_)));
        let mut timed =
            Vec::from_iter(choices.map(|(index, _)| (2 * index + 1, Branch::Choice(index))));
        for (side, trail) in trails.iter().enumerate() {
            timed.extend(trail.decisions.iter().map(|decision| {
                let fact = is(ids[side][decision.term.0], decision.value);
                let place = (side, decision.position);
                (2 * decision.answers, Branch::Decision { fact, used_as: decision.used_as, place })
            }));
        }
        timed.sort_by_key(|(time, _)| *time);
        let mut branches = Vec::from_iter(timed.into_iter().map(|(_, branch)| branch));
        if let ([before, after], [left, right]) = (&trails[..], &ids[..]) {
            branches.extend(
                agreements([before, after], [left, right], table)
                    .into_iter()
                    .map(Branch::Agreement),
            );
        }
        let mut known = FxHashSet::default();
        branches.retain(|branch| branch.fact().is_none_or(|fact| known.insert(fact.term)));
        Run { answers, branches, is_cut: trails.iter().any(|trail| trail.is_cut) }
    }

    pub fn inputs(&self) -> Vec<i64> {
        let inputs = self.answers.iter().filter_map(|(_, answer)| match answer {
            Answer::Int(value) => Some(*value),
            _ => None,
        });
        inputs.collect()
    }

    pub fn with_inputs(&self, inputs: &[i64]) -> Answers {
        let mut answers = self.answers.clone();
        let ints = answers.iter_mut().filter(|it| matches!(it.1, Answer::Int(_)));
        ints.zip(inputs).for_each(|(asked, &input)| asked.1 = Answer::Int(input));
        answers
    }
}

/// Numbers at the same place of two events must be equal. Any other must keep its value.
fn agreements(trails: [&Trail; 2], ids: [&[TermId]; 2], table: &mut Table) -> Vec<Fact> {
    let mut facts = Vec::new();
    for (before, after) in trails[0].shown.iter().zip(&trails[1].shown) {
        let partner = |hole: &Hole, others: &[Hole]| {
            others
                .iter()
                .position(|it| it.units == hole.units)
                .filter(|_| before.text == after.text)
        };
        for hole in &before.holes {
            let own = ids[0][hole.term.0];
            match partner(hole, &after.holes).map(|index| ids[1][after.holes[index].term.0]) {
                Some(other) if other == own => {}
                Some(other) => {
                    facts.push(is(table.terms.add(Term::Binary(Operator::Equals, own, other)), 1))
                }
                None => facts.push(is(own, hole.value)),
            }
        }
        let alone = after.holes.iter().filter(|hole| partner(hole, &before.holes).is_none());
        facts.extend(alone.map(|hole| is(ids[1][hole.term.0], hole.value)));
    }
    facts
}

fn is(term: TermId, value: i64) -> Fact {
    Fact { term, value, is_equal: true }
}
