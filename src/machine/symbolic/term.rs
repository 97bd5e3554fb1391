//! Terms over 64-bit inputs, and what they mean.

use std::ops::Index;

use rustc_hash::FxBuildHasher;

use crate::machine::primitives::{Operator, bit_length};
use crate::machine::value::Value;

/// A term's place in its [`Terms`]. Its operands come before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TermId(pub(crate) usize);

/// An integer or a boolean. As a number, a boolean is 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    /// The how-manieth integer that the run asked for.
    Input(usize),
    Constant(i64),
    Unary(Unary, TermId),
    /// Of the comparisons, only `<` and `==`. A run decides first that the operator does not throw.
    Binary(Operator, TermId, TermId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unary {
    Not,
    BitLength,
    /// The length of `toString()`.
    DecimalLength,
}

impl Term {
    pub fn is_boolean(self) -> bool {
        matches!(
            self,
            Term::Unary(Unary::Not, _) | Term::Binary(Operator::Less | Operator::Equals, ..)
        )
    }

    pub fn operands(self) -> impl Iterator<Item = TermId> {
        let operands = match self {
            Term::Input(_) | Term::Constant(_) => [None, None],
            Term::Unary(_, operand) => [Some(operand), None],
            Term::Binary(_, left, right) => [Some(left), Some(right)],
        };
        operands.into_iter().flatten()
    }

    pub fn map_operands(self, mut map: impl FnMut(TermId) -> TermId) -> Term {
        match self {
            Term::Input(_) | Term::Constant(_) => self,
            Term::Unary(operator, operand) => Term::Unary(operator, map(operand)),
            Term::Binary(operator, left, right) => Term::Binary(operator, map(left), map(right)),
        }
    }

    /// An operator that would throw gives 0.
    pub fn evaluate(self, inputs: &[i64], operand: impl Fn(TermId) -> i64) -> i64 {
        match self {
            Term::Input(index) => inputs[index],
            Term::Constant(value) => value,
            Term::Unary(Unary::Not, it) => 1 - operand(it),
            Term::Unary(Unary::BitLength, it) => bit_length(operand(it)),
            Term::Unary(Unary::DecimalLength, it) => operand(it).to_string().len() as i64,
            Term::Binary(operator, left, right) => {
                match operator.apply(Value::Int(operand(left)), Value::Int(operand(right))) {
                    Some(Value::Int(value)) => value,
                    other => i64::from(other == Some(Value::True)),
                }
            }
        }
    }
}

/// A persistent table, in which terms that are written alike have one number.
#[derive(Clone, Default)]
pub(crate) struct Terms {
    terms: im::Vector<Term>,
    ids: im::HashMap<Term, TermId, FxBuildHasher>,
}

impl Terms {
    pub fn add(&mut self, term: Term) -> TermId {
        use Operator::{Add, And, Equals, Multiply, Or, Xor};
        let term = match term {
            Term::Binary(operator @ (Add | Multiply | And | Or | Xor | Equals), left, right) => {
                Term::Binary(operator, left.min(right), left.max(right))
            }
            _ => term,
        };
        *self.ids.entry(term).or_insert_with(|| {
            self.terms.push_back(term);
            TermId(self.terms.len() - 1)
        })
    }

    /// Adds all of `other`, and gives the number that each of its terms has here.
    pub fn import(&mut self, other: &Terms) -> Vec<TermId> {
        let mut ids = Vec::with_capacity(other.len());
        for term in &other.terms {
            ids.push(self.add(term.map_operands(|operand| ids[operand.0])));
        }
        ids
    }

    pub fn len(&self) -> usize {
        self.terms.len()
    }
}

impl Index<TermId> for Terms {
    type Output = Term;

    fn index(&self, id: TermId) -> &Term {
        &self.terms[id.0]
    }
}
