//! A question about the inputs: are there any for which some facts hold?

use rustc_hash::FxHashMap;

use crate::machine::symbolic::{Term, TermId, Terms};

/// That a term has a value, or that it has another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Fact {
    pub term: TermId,
    pub value: i64,
    pub is_equal: bool,
}

impl Fact {
    pub fn holds(self, values: &[i64]) -> bool {
        (values[self.term.0] == self.value) == self.is_equal
    }
}

/// It has its own terms, numbered from 0, so that queries that ask the same are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Query {
    pub terms: Vec<Term>,
    /// The goals come last.
    pub facts: Vec<Fact>,
}

/// The terms of all the runs of one search.
#[derive(Default)]
pub(super) struct Table {
    pub terms: Terms,
    /// For each term, a bit for each input that it depends on. Inputs that are 64 apart share one.
    inputs: Vec<u64>,
}

impl Table {
    /// Asks for `goals` on a path. Facts of the path that are about other inputs are left out,
    /// since those inputs can stay as they were.
    pub fn query(&mut self, path: &[Fact], goals: &[Fact]) -> Query {
        for id in (self.inputs.len()..self.terms.len()).map(TermId) {
            self.inputs.push(match self.terms[id] {
                Term::Input(index) => 1 << (index % 64),
                term => term.operands().fold(0, |all, operand| all | self.inputs[operand.0]),
            });
        }
        let inputs = |fact: &Fact| self.inputs[fact.term.0];
        let (mut related, mut before) = (goals.iter().fold(0, |all, goal| all | inputs(goal)), 0);
        while related != before {
            before = related;
            related =
                path.iter().map(inputs).filter(|it| it & before != 0).fold(before, |a, b| a | b);
        }
        let facts = path.iter().filter(|fact| inputs(fact) & related != 0).chain(goals);
        Query::new(&self.terms, facts.copied().collect())
    }
}

impl Query {
    pub fn new(table: &Terms, mut facts: Vec<Fact>) -> Query {
        let mut renumbered = FxHashMap::default();
        let mut pending = Vec::from_iter(facts.iter().map(|fact| fact.term));
        while let Some(id) = pending.pop() {
            if renumbered.insert(id, id).is_none() {
                pending.extend(table[id].operands());
            }
        }
        let mut needed = Vec::from_iter(renumbered.keys().copied());
        needed.sort_unstable();
        renumbered.extend(needed.iter().copied().zip((0..).map(TermId)));
        let terms = needed.iter().map(|&id| table[id].map_operands(|it| renumbered[&it])).collect();
        facts.iter_mut().for_each(|fact| fact.term = renumbered[&fact.term]);
        Query { terms, facts }
    }

    pub fn inputs(&self) -> impl Iterator<Item = usize> {
        self.terms.iter().filter_map(|term| match term {
            Term::Input(index) => Some(*index),
            _ => None,
        })
    }

    /// The value of every term.
    pub fn evaluate(&self, inputs: &[i64]) -> Vec<i64> {
        let mut values = Vec::with_capacity(self.terms.len());
        for term in &self.terms {
            values.push(term.evaluate(inputs, |operand| values[operand.0]));
        }
        values
    }

    pub fn first_false_fact(&self, values: &[i64]) -> Option<Fact> {
        self.facts.iter().copied().find(|fact| !fact.holds(values))
    }

    pub fn holds_for(&self, inputs: &[i64]) -> bool {
        self.first_false_fact(&self.evaluate(inputs)).is_none()
    }
}
