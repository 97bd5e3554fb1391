//! The transition rules, one file for each family.
//!
//! A rule changes the state in place, which is sound because all that the state shares with its
//! clones is copied before it is written. It asks for the value of a part by a call, and so reads
//! like a line of a recursive interpreter. [`control`] says how that is a step of a machine all the
//! same, and [`step`] has the step function.

mod argument_checks;
mod asynchrony;
mod calls;
mod claims;
mod closures;
mod constants;
mod control;
mod exceptions;
mod expressions;
mod jumps;
mod loops;
mod operands;
mod parameters;
mod properties;
mod stack;
mod statements;
mod step;
mod types;
mod variables;

use std::rc::Rc;

pub(super) use asynchrony::Resumption;
pub(super) use calls::Arguments;
pub(super) use control::Flow;
use control::{Control, Interrupt, Waiting};
use exceptions::RuntimeError;
use stack::Activation;

use super::cell::Cell;
use super::choice::Answer;
use super::code::{FunctionCode, Site};
use super::image::{ClassId, Image};
use super::outcome::{Cause, Event, EventKind};
use super::recorder::{Recorder, RuleSet, Transition};
use super::rule::Rule;
use super::runtime::Selectors;
use super::state::State;
use super::symbolic::Hole;
use super::text::Text;
use super::value::Value;
use super::{Machine, Settings};
use crate::kernel::{DartString, Position};
use crate::platform::BuiltInClasses;

/// A machine at work on one state.
pub(super) struct Stepper<'s, 'p> {
    pub image: &'p Image,
    pub settings: &'p Settings,
    /// Its environment is on the stack meanwhile.
    pub state: &'s mut State<'p>,
    pub recorder: &'s mut Recorder,
    /// The slots of the calls that the step is in, newest last.
    pub stack: Vec<Value>,
    activation: Activation,
    control: Control<'p>,
    /// The rules that it has used, for the recorder.
    used: RuleSet,
    /// Whether the recorder wants each transition.
    is_tracing: bool,
}

impl<'s, 'p> Stepper<'s, 'p> {
    /// If it `fuses`, one step may do the work of many.
    pub fn new(
        machine: &'p Machine,
        state: &'s mut State<'p>,
        recorder: &'s mut Recorder,
        fuses: bool,
    ) -> Self {
        let Machine { image, settings, .. } = machine;
        let mut control = Control::new(fuses);
        control.has_news = fuses && !state.trace.0.is_empty();
        let (stack, activation, used) = Default::default();
        let is_tracing = recorder.transitions.is_some();
        Stepper { image, settings, state, recorder, stack, activation, control, used, is_tracing }
    }

    /// Fails if `bytes` more would not fit on the heap.
    pub fn reserve(&self, bytes: usize) -> Flow<()> {
        let limit = self.settings.max_heap_bytes;
        let live = self.state.store.bytes_after_collection();
        if live.saturating_add(bytes) > limit { Err(self.stop(Cause::Heap(limit))) } else { Ok(()) }
    }

    #[inline]
    pub fn classes(&self) -> &'p BuiltInClasses<ClassId> {
        &self.image.runtime.classes
    }

    #[inline]
    fn selectors(&self) -> &'static Selectors {
        self.image.runtime.selectors
    }

    pub fn note_bound(&mut self, what: &str) {
        if !self.recorder.bounds.contains(what) {
            self.recorder.bounds.insert(what.to_owned());
        }
    }

    /// Offers a number or a string to the search, as an input worth trying.
    #[inline]
    pub fn hint(&mut self, value: Value) {
        if self.recorder.hints.is_some() {
            self.add_hint(value);
        }
    }

    #[inline(never)]
    fn add_hint(&mut self, value: Value) {
        const MAX_HINTS: usize = 32;
        let hint = match value {
            Value::Int(number) => Some(Answer::Int(number)),
            Value::Double(number) => Some(Answer::Double(number)),
            _ => self.state.store.string(value).cloned().map(Answer::String),
        };
        if let Some(hints) = self.recorder.hints.as_mut().filter(|it| it.len() < MAX_HINTS) {
            hints.extend(hint.filter(|it| !hints.contains(it)));
        }
    }

    #[inline(always)]
    pub fn rule(&mut self, rule: Rule) {
        self.used.insert(rule);
        if self.is_tracing {
            self.trace(rule, None);
        }
    }

    /// The rule is about `function`.
    #[inline(always)]
    fn rule_for(&mut self, rule: Rule, function: &FunctionCode) {
        self.used.insert(rule);
        if self.is_tracing {
            self.trace(rule, Some(function));
        }
    }

    #[cold]
    #[inline(never)]
    fn trace(&mut self, rule: Rule, function: Option<&FunctionCode>) {
        let platform_member = function.filter(|it| it.is_platform).map(|it| it.member);
        let transition = Transition { rule, position: self.state.position.0, platform_member };
        self.recorder.transitions.get_or_insert_default().push(transition);
    }

    /// The rule passes `value` to the continuation.
    #[inline(always)]
    fn gives(&mut self, rule: Rule, value: Value) -> Flow {
        self.rule(rule);
        Ok(value)
    }

    /// The rule ends a statement.
    #[inline(always)]
    fn goes_on(&mut self, rule: Rule) -> Flow<()> {
        self.rule(rule);
        Ok(())
    }

    #[inline(always)]
    fn visit(&mut self, site: &Site) {
        self.recorder.reach(site.probe);
        self.move_to(site.position);
    }

    /// Platform code has no positions, so there the place that called it stays current.
    #[inline(always)]
    pub fn move_to(&mut self, position: Position) {
        if position.is_known() {
            self.state.position.0 = position;
        }
    }

    #[inline]
    pub fn allocate(&mut self, cell: Cell<'p>) -> Value {
        Value::Reference(self.state.store.allocate(cell))
    }

    pub fn new_string(&mut self, text: impl Into<Text>) -> Value {
        self.allocate(Cell::String(text.into()))
    }

    pub fn emit(&mut self, kind: EventKind, text: DartString) {
        self.emit_with_holes(kind, text, &[]);
    }

    pub fn emit_with_holes(&mut self, kind: EventKind, text: DartString, holes: &[Hole]) {
        if let Some(trail) = &mut self.state.trail.0 {
            Rc::make_mut(trail).show(kind, &text, holes);
        }
        self.state.trace.0.enqueue_mut(Event { kind, text, position: self.state.position.0 });
        self.control.has_news = true;
    }
}
