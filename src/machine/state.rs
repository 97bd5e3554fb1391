//! The state of the machine.

use std::rc::Rc;

use super::Tables;
use super::cell::Cell;
use super::choice::{Answer, Question};
use super::code::{Expression, Operands, Statement};
use super::constant_pool::ConstantId;
use super::continuation::{Continuation, Frame};
use super::environment::Environment;
use super::event_loop::{EventLoop, TASK_BYTES};
use super::image::FieldId;
use super::outcome::{Cause, End, Event};
use super::output::Output;
use super::store::{Collection, Store};
use super::symbolic::Trail;
use super::value::{HoldsValues, Incidental, Value};
use crate::kernel::{Label, Position, Symbol};

/// Everything that a run has come to. Cloning it takes constant time, and a clone is not affected
/// by what the original does next.
///
/// Two states are equal if they are the same location by location; the events that have not been
/// taken yet do not count. Compare [canonical](State::canonical) states to ignore garbage and the
/// numbering of locations.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State<'m> {
    pub(super) roots: Roots<'m>,
    pub(super) store: Store<'m>,
    pub(super) trace: Incidental<rpds::Queue<Event>>,
    pub(super) position: Incidental<Position>,
    /// Only a symbolic run has one. It gives the meaning of symbolic values, so that only the
    /// states of one such run can be compared.
    pub(super) trail: Incidental<Option<Rc<Trail>>>,
    /// Only the run of a check has them. They are code, and the same in all of its states.
    pub(super) tables: Incidental<Option<&'m dyn Tables>>,
}

/// The parts of a state from which the store is reached.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Roots<'p> {
    pub configuration: Configuration<'p>,
    pub environment: Environment,
    pub continuation: Continuation<'p>,
    /// The top-level environment, ρM: the static fields that have a value.
    pub statics: rpds::RedBlackTreeMap<FieldId, Value>,
    /// The constants that have been used, and so are in the store.
    pub constants: rpds::RedBlackTreeMap<ConstantId, Value>,
    /// The prefixes of the deferred imports that are loaded.
    pub loaded: rpds::RedBlackTreeSet<Symbol>,
    pub event_loop: EventLoop,
    pub output: Output,
}

/// The papers' ten kinds of configuration, and the two ways to stop. The environment and the
/// continuation, which each of them carries in the papers, stand beside it in the state.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) enum Configuration<'p> {
    Eval(&'p Expression),
    /// This many of the operands have their values, which are in the environment.
    EvalList(&'p Operands, u32),
    Exec(&'p Statement),
    ValuePassing(Value),
    Application(&'p Operands),
    Forward,
    Break(Label),
    Switch(Label),
    Throw {
        exception: Value,
        trace: Value,
    },
    #[default]
    Event,
    /// Waits for an answer.
    Choice(Question),
    Final(Rc<End>),
}

impl<'m> State<'m> {
    pub(super) fn new() -> Self {
        State {
            roots: Roots::default(),
            store: Store::default(),
            trace: Incidental::default(),
            position: Incidental::default(),
            trail: Incidental::default(),
            tables: Incidental::default(),
        }
    }

    /// How the run ended, if it has.
    pub fn end(&self) -> Option<&End> {
        match &self.roots.configuration {
            Configuration::Final(end) => Some(end),
            _ => None,
        }
    }

    /// The innermost place in the program that is running, or that ran last.
    pub fn position(&self) -> Position {
        self.position.0
    }

    /// Takes the oldest event out of the trace.
    pub fn take_event(&mut self) -> Option<Event> {
        let event = self.trace.0.peek()?.clone();
        self.trace.0.dequeue_mut();
        Some(event)
    }

    /// The state without garbage, with its locations numbered in the order in which they are
    /// reached. It behaves as this one does.
    #[must_use]
    pub fn canonical(&self) -> State<'m> {
        let mut state = self.clone();
        state.make_canonical();
        state
    }

    pub(crate) fn make_canonical(&mut self) {
        self.collect(Collection::Canonical);
    }

    /// What is asked, if the run waits at a choice point.
    pub(crate) fn question(&self) -> Option<Question> {
        match self.roots.configuration {
            Configuration::Choice(question) => Some(question),
            _ => None,
        }
    }

    pub(super) fn give_up(&mut self, cause: Cause) {
        self.roots.configuration = Configuration::Final(Rc::new(End::Inconclusive(cause)));
    }

    /// Goes on from a choice point.
    pub(crate) fn answer(&mut self, answer: &Answer) {
        debug_assert!(self.question().is_some_and(|question| question.admits(answer)));
        let mut value = match answer {
            Answer::Index(index) if matches!(self.question(), Some(Question::Hostile(_))) => {
                Value::bool(*index == 1)
            }
            Answer::Index(index) => Value::Int(*index as i64),
            Answer::Int(value) => Value::Int(*value),
            Answer::Double(value) => Value::Double(*value),
            Answer::String(text) => {
                Value::Reference(self.store.allocate(Cell::String(text.clone().into())))
            }
        };
        let is_choice = self.question() != Some(Question::UsedStatics);
        if let Some(trail) = self.trail.0.as_mut().filter(|_| is_choice) {
            value = Rc::make_mut(trail).answered(value, matches!(answer, Answer::Int(_)));
        }
        self.roots.configuration = Configuration::ValuePassing(value);
    }

    /// From now on, the integers that the run asks for are [symbolic](super::symbolic).
    pub(crate) fn make_symbolic(&mut self) {
        self.trail.0.get_or_insert_default();
    }

    pub(crate) fn trail(&self) -> Option<&Trail> {
        self.trail.0.as_deref()
    }

    /// Whether a loop, a switch or the event loop is about to go round. A run that goes on for ever
    /// in finitely many states keeps coming back to such a point.
    pub(crate) fn is_at_loop_head(&self) -> bool {
        use Frame::{ForInSK, ForSK, WhileSK};
        match self.roots.configuration {
            Configuration::Switch(_) | Configuration::Event => true,
            Configuration::Forward => {
                let next = self.roots.continuation.frames().next();
                matches!(next, Some(WhileSK(_) | ForSK(_) | ForInSK(..)))
            }
            _ => false,
        }
    }

    /// Roughly how much memory the state holds.
    pub(crate) fn bytes(&self) -> usize {
        self.store.bytes()
    }

    pub(super) fn collect(&mut self, how: Collection) {
        let roots = self.roots.continuation.bytes() + self.roots.event_loop.len() * TASK_BYTES;
        self.store.collect(&mut self.roots, roots, how);
    }
}

impl HoldsValues for Roots<'_> {
    fn for_each_value(&mut self, visit: &mut impl FnMut(&mut Value)) {
        use Configuration::*;
        match &mut self.configuration {
            ValuePassing(value) => visit(value),
            Throw { exception, trace } => {
                visit(exception);
                visit(trace);
            }
            Eval(_) | EvalList(..) | Exec(_) | Application(_) | Forward | Break(_) | Switch(_) => {}
            Event | Choice(_) | Final(_) => {}
        }
        self.environment.for_each_value(visit);
        self.continuation.for_each_value(visit);
        self.statics.for_each_value(visit);
        self.constants.for_each_value(visit);
        self.event_loop.for_each_value(visit);
    }
}

impl<K: Copy + Ord> HoldsValues for rpds::RedBlackTreeMap<K, Value> {
    fn for_each_value(&mut self, visit: &mut impl FnMut(&mut Value)) {
        let changes = self.iter().filter_map(|(&key, value)| Some((key, value.visited(visit)?)));
        for (key, value) in Vec::from_iter(changes) {
            if let Some(place) = self.get_mut(&key) {
                *place = value;
            }
        }
    }
}
