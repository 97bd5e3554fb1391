//! What a symbolic run has computed, decided and shown.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxBuildHasher;

use super::term::{Term, TermId, Terms, Unary};
use crate::kernel::{DartString, Position};
use crate::machine::outcome::EventKind;
use crate::machine::text::Text;
use crate::machine::value::Value;

/// Past any of these a run goes on concretely, so that a loop over an input takes bounded memory.
const MAX_TERMS: usize = 4000;
const MAX_DECISIONS: usize = 400;
const MAX_SHOWN: usize = 20_000;
const MAX_TEMPLATE_UNITS: usize = 1 << 20;

/// It is persistent, as the state that holds it.
#[derive(Clone, Default)]
pub(crate) struct Trail {
    pub terms: Terms,
    /// The path condition, oldest first.
    pub decisions: im::Vector<Decision>,
    /// Every event that is behaviour.
    pub shown: im::Vector<Shown>,
    /// The run grew too long to follow, and has gone on with values alone.
    pub is_cut: bool,
    values: im::Vector<i64>,
    decided: im::HashSet<TermId, FxBuildHasher>,
    templates: im::Vector<Rc<Template>>,
    template_units: usize,
    inputs: usize,
    answers: usize,
}

/// The run went on as it did because `term` has `value`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decision {
    pub term: TermId,
    pub value: i64,
    pub used_as: Use,
    /// How many questions had been answered by then.
    pub answers: usize,
    pub position: Position,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Use {
    Condition,
    /// It is known to be in range.
    Index {
        length: usize,
    },
    /// The integer was pinned to its value, for a primitive that has no model.
    Operand,
}

/// The part of a text that is the decimal form of `term`, which has `value`.
#[derive(Clone, Debug)]
pub(crate) struct Hole {
    pub units: Range<usize>,
    pub term: TermId,
    pub value: i64,
}

#[derive(Clone, Debug)]
pub(crate) struct Shown {
    pub text: DartString,
    pub holes: Vec<Hole>,
}

/// A string in which integers were interpolated.
pub(super) struct Template {
    pub text: Text,
    pub holes: Vec<Hole>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TemplateId(usize);

impl Trail {
    /// Notes that a question got `answer`, and gives the value that the run goes on with.
    pub(in crate::machine) fn answered(&mut self, answer: Value, is_input: bool) -> Value {
        self.answers += 1;
        let (Value::Int(value), true) = (answer, is_input) else { return answer };
        self.inputs += 1;
        self.with_value(Term::Input(self.inputs - 1), value)
    }

    /// The operands of `term` are in the table.
    pub(super) fn compute(&mut self, term: Term) -> Value {
        self.with_value(term, term.evaluate(&[], |operand| self.values[operand.0]))
    }

    fn with_value(&mut self, term: Term, value: i64) -> Value {
        self.is_cut |= self.terms.len() >= MAX_TERMS;
        if self.is_cut {
            return plain(term, value);
        }
        let id = self.add(term, value);
        self.simplest(Value::Term(id))
    }

    fn add(&mut self, term: Term, value: i64) -> TermId {
        let id = self.terms.add(term);
        if id.0 == self.values.len() {
            self.values.push_back(value);
        }
        id
    }

    /// The term of an integer, or of a symbolic boolean.
    pub(super) fn term_of(&mut self, value: Value) -> Option<TermId> {
        match value {
            Value::Int(value) => Some(self.add(Term::Constant(value), value)),
            Value::Term(id) => Some(id),
            _ => None,
        }
    }

    /// What a term is in this run. Going on with that takes a [decision](Trail::decide).
    pub(in crate::machine) fn peek(&self, value: Value) -> Value {
        match value {
            Value::Term(id) => plain(self.terms[id], self.values[id.0]),
            _ => value,
        }
    }

    /// A term that has been decided is as good as its value.
    pub(super) fn simplest(&self, value: Value) -> Value {
        match value {
            Value::Term(id) if self.is_cut || self.decided.contains(&id) => self.peek(value),
            _ => value,
        }
    }

    pub(super) fn decide(&mut self, value: Value, used_as: Use, position: Position) -> Value {
        if let Value::Term(mut term) = value {
            while let Term::Unary(Unary::Not, operand) = self.terms[term] {
                term = operand;
            }
            self.is_cut |= self.decisions.len() >= MAX_DECISIONS;
            if !self.is_cut && self.decided.insert(term).is_none() {
                let used_as = if self.terms[term].is_boolean() { Use::Condition } else { used_as };
                let (value, answers) = (self.values[term.0], self.answers);
                self.decisions.push_back(Decision { term, value, used_as, answers, position });
            }
        }
        self.peek(value)
    }

    pub(super) fn template(&self, id: TemplateId) -> Rc<Template> {
        self.templates[id.0].clone()
    }

    /// `None` if the text is to be an ordinary string.
    pub(super) fn add_template(&mut self, text: &Text, holes: Vec<Hole>) -> Option<Value> {
        if holes.is_empty() {
            return None;
        }
        self.template_units += text.string.units().len();
        self.is_cut |= self.template_units > MAX_TEMPLATE_UNITS;
        (!self.is_cut).then(|| {
            self.templates.push_back(Rc::new(Template { text: text.clone(), holes }));
            Value::Template(TemplateId(self.templates.len() - 1))
        })
    }

    #[cold]
    pub(in crate::machine) fn show(&mut self, kind: EventKind, text: &DartString, holes: &[Hole]) {
        use EventKind::{ErrorOutput, Observation, Output, Print, Result};
        self.is_cut |= self.shown.len() >= MAX_SHOWN;
        if !self.is_cut && matches!(kind, Print | Result | Observation | Output | ErrorOutput) {
            self.shown.push_back(Shown { text: text.clone(), holes: holes.to_vec() });
        }
    }
}

fn plain(term: Term, value: i64) -> Value {
    if term.is_boolean() { Value::bool(value != 0) } else { Value::Int(value) }
}
