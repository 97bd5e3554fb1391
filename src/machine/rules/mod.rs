//! The transition rules, one file for each family, and the step function that picks among them.
//!
//! A rule changes the state in place, which is sound because all that the state shares with its
//! clones is copied before it is written, and returns the next configuration. No rule calls
//! another that runs the program: whatever takes more steps goes through the continuation.

mod asynchrony;
mod calls;
mod claims;
mod closures;
mod constants;
mod exceptions;
mod expressions;
mod fast_path;
mod jumps;
mod loops;
mod operands;
mod parameters;
mod properties;
mod statements;
mod types;
mod variables;

use std::rc::Rc;

pub(super) use asynchrony::Resumption;
pub(super) use exceptions::RuntimeError;
pub(super) use fast_path::simple_height;

use super::cell::Cell;
use super::choice::Answer;
use super::code::Site;
use super::continuation::{Completion, Frame};
use super::image::{ClassId, Image};
use super::outcome::{Cause, End, Event, EventKind};
use super::output::Stream;
use super::recorder::Recorder;
use super::rule::Rule;
use super::state::{Configuration, State};
use super::store::Collection;
use super::symbolic::Hole;
use super::text::Text;
use super::value::Value;
use super::{Machine, Settings};
use crate::kernel::{DartString, Position};
use crate::platform::BuiltInClasses;

/// The result of a rule.
pub(super) type Next<'p> = Result<Configuration<'p>, Interrupt>;

/// Why a rule does not give its usual result. It is boxed to keep results small.
pub(super) struct Interrupt(Box<Interruption>);

enum Interruption {
    Error(RuntimeError),
    End(End),
}

impl From<RuntimeError> for Interrupt {
    fn from(error: RuntimeError) -> Self {
        Interrupt(Box::new(Interruption::Error(error)))
    }
}

impl From<End> for Interrupt {
    fn from(end: End) -> Self {
        Interrupt(Box::new(Interruption::End(end)))
    }
}

impl From<Cause> for Interrupt {
    fn from(cause: Cause) -> Self {
        End::Inconclusive(cause).into()
    }
}

pub(super) fn stuck(reason: impl Into<String>) -> Interrupt {
    End::Stuck(reason.into()).into()
}

/// A machine at work on one state.
pub(super) struct Stepper<'s, 'p> {
    pub image: &'p Image,
    pub settings: &'p Settings,
    pub state: &'s mut State<'p>,
    pub recorder: &'s mut Recorder,
    /// Whether one step may do the work of several. See [`fast_path`].
    fuses: bool,
    /// Empty vectors to use again, since nearly every call needs one.
    spare: Vec<Vec<Value>>,
    /// Set when the caller of `run` has something to look at.
    should_pause: bool,
}

impl<'s, 'p> Stepper<'s, 'p> {
    pub fn new(
        machine: &'p Machine,
        state: &'s mut State<'p>,
        recorder: &'s mut Recorder,
        fuses: bool,
    ) -> Self {
        let Machine { image, settings, .. } = machine;
        let should_pause = !state.trace.0.is_empty() && fuses;
        Stepper { image, settings, state, recorder, fuses, spare: Vec::new(), should_pause }
    }

    /// Steps until there is an event, a choice or an end, or `fuel` is used up.
    pub fn run(&mut self, fuel: &mut u64) {
        let mut configuration = std::mem::take(&mut self.state.roots.configuration);
        let mut left = *fuel;
        while left > 0 && !self.should_pause {
            left -= 1;
            let next = self.step(configuration);
            configuration = next.unwrap_or_else(|interrupt| self.recover(interrupt));
            if self.state.store.wants_collection(self.settings.max_heap_bytes) {
                configuration = self.collect(configuration);
            }
        }
        *fuel = left;
        self.state.roots.configuration = configuration;
    }

    /// The step function.
    #[inline(always)]
    fn step(&mut self, configuration: Configuration<'p>) -> Next<'p> {
        match configuration {
            Configuration::Eval(expression) => self.eval(expression),
            Configuration::EvalList(operands, values) => self.eval_list(operands, values),
            Configuration::Exec(statement) => self.exec(statement),
            Configuration::ValuePassing(value) => self.pass_value(value),
            Configuration::Application(operands, values) => self.apply(operands, values),
            Configuration::Forward => self.forward(),
            Configuration::Break(label) => self.unwind(Completion::Break(label)),
            Configuration::Switch(label) => self.unwind(Completion::Continue(label)),
            Configuration::Throw { exception, trace } => {
                self.unwind(Completion::Throw { exception, trace })
            }
            Configuration::Event => self.next_event(),
            Configuration::Choice(_) | Configuration::Final(_) => {
                self.should_pause = true;
                Ok(configuration)
            }
        }
    }

    /// Applies the expression continuation to a value.
    #[inline]
    fn pass_value(&mut self, value: Value) -> Next<'p> {
        let Some(frame) = self.pop() else { return self.idle() };
        match frame {
            Frame::OperandEK(operand) => self.apply_to_operand(operand, value),
            Frame::ExpressionsEK(operands, values) => self.add_operand(operands, values, value),
            Frame::ExitSK { caller, position } => self.exit(caller, position.0, value),
            Frame::ResultEK(result) => self.gives(Rule::Result, result),
            Frame::ClaimsEK(claims) => {
                self.test_value(claims, value).map(Configuration::ValuePassing)
            }
            Frame::CallEK(arguments) => self.call_gotten(value, *arguments),
            Frame::ExpressionEK => Ok(Configuration::Forward),
            Frame::ThrowEK => self.throw(value),
            Frame::AwaitEK => self.await_value(value, None),
            Frame::AssertMessageEK => self.fail_assert(value),
            Frame::StaticGetEK(field) => self.initialize_static(field, value),
            Frame::LateFieldEK { object, field, offset } => {
                self.initialize_late_field(object, field, offset, value)
            }
            Frame::LateVariableEK(variable) => self.initialize_late_variable(variable, value),
            Frame::ToStringEK(parts, index) => self.take_string(parts, index, value),
            Frame::WhileConditionEK(code) => self.while_condition(code, value),
            Frame::ForConditionEK(code) => self.for_condition(code, value),
            Frame::ForUpdatesEK(code, next) => self.for_update(code, next),
            Frame::ForInIteratorEK(code) => self.start_iteration(code, value),
            Frame::ForInMoveNextEK(code, iterator) => self.for_in_condition(code, iterator, value),
            Frame::ForInCurrentEK(code, iterator) => self.for_in_element(code, iterator, value),
            Frame::CancelEK(iterator) => self.cancel_subscription(iterator, value),
            Frame::SwitchCaseEK(code, index, subject) => {
                self.test_case(code, index, subject, value)
            }
            Frame::SwitchTestEK(code, index, subject) => {
                self.case_tested(code, index, subject, value)
            }
            _ => Err(stuck("a value reached a statement continuation")),
        }
    }

    /// Applies the statement continuation.
    #[inline]
    fn forward(&mut self) -> Next<'p> {
        let Some(frame) = self.pop() else { return self.idle() };
        match frame {
            Frame::BlockSK(rest) => self.continue_block(rest),
            Frame::BlockExpressionSK(value) => self.evaluates(Rule::BlockExpressionValue, value),
            Frame::WhileSK(code) => self.while_loop(code),
            Frame::ForSK(code) => self.for_next(code),
            Frame::ForInSK(code, iterator) => self.move_next(code, iterator),
            Frame::AwaitForH(iterator) => self.leave_await_for(iterator, Completion::Normal),
            Frame::LabelSK(_) | Frame::SwitchExitSK(_) => self.goes_on(Rule::LabelExit),
            Frame::CatchH(_) => self.goes_on(Rule::TryCatchExit),
            Frame::FinallyH(finalizer) => self.finalize(finalizer, Completion::Normal),
            Frame::FinallySK(completion) => self.resume_after_finalizer(completion),
            Frame::ExitSK { caller, position } => self.exit(caller, position.0, Value::Null),
            Frame::CoroutineSK(coroutine) => self.return_from_coroutine(coroutine, Value::Null),
            _ => Err(stuck("a statement ended where a value was needed")),
        }
    }

    #[cold]
    fn recover(&mut self, mut interrupt: Interrupt) -> Configuration<'p> {
        loop {
            match *interrupt.0 {
                Interruption::End(end) => {
                    if !matches!(end, End::Inconclusive(_) | End::Refuted(_)) {
                        self.flush_output();
                    }
                    self.should_pause = true;
                    return Configuration::Final(Rc::new(end));
                }
                Interruption::Error(error) => match self.raise(error) {
                    Ok(configuration) => return configuration,
                    Err(next) => interrupt = next,
                },
            }
        }
    }

    fn flush_output(&mut self) {
        for stream in [Stream::Output, Stream::Error] {
            if let Some((kind, text)) = self.state.roots.output.flush(stream) {
                self.emit(kind, text);
            }
        }
    }

    #[cold]
    fn collect(&mut self, configuration: Configuration<'p>) -> Configuration<'p> {
        self.state.roots.configuration = configuration;
        self.state.collect(Collection::Quick);
        let configuration = std::mem::take(&mut self.state.roots.configuration);
        match self.reserve(0) {
            Ok(()) => configuration,
            Err(limit) => self.recover(limit),
        }
    }

    /// Fails if `bytes` more would not fit on the heap.
    pub fn reserve(&self, bytes: usize) -> Result<(), Interrupt> {
        let limit = self.settings.max_heap_bytes;
        let live = self.state.store.bytes_after_collection();
        if live.saturating_add(bytes) > limit { Err(Cause::Heap(limit).into()) } else { Ok(()) }
    }

    #[inline]
    pub fn classes(&self) -> &'p BuiltInClasses<ClassId> {
        &self.image.runtime.classes
    }

    pub fn note_bound(&mut self, what: &str) {
        if !self.recorder.bounds.contains(what) {
            self.recorder.bounds.insert(what.to_owned());
        }
    }

    /// Offers a number or a string to the search, as an input worth trying.
    #[inline]
    pub fn hint(&mut self, value: Value) {
        const MAX_HINTS: usize = 64;
        if let Some(hints) = self.recorder.hints.as_mut().filter(|it| it.len() < MAX_HINTS) {
            hints.extend(match value {
                Value::Int(number) => Some(Answer::Int(number)),
                Value::Double(number) => Some(Answer::Double(number)),
                _ => self.state.store.string(value).cloned().map(Answer::String),
            });
        }
    }

    #[inline]
    pub fn rule(&mut self, rule: Rule) {
        self.recorder.record(rule, self.state.position.0);
    }

    /// The rule passes `value` to the continuation.
    #[inline]
    fn gives(&mut self, rule: Rule, value: Value) -> Next<'p> {
        self.rule(rule);
        Ok(Configuration::ValuePassing(value))
    }

    /// The rule ends a statement.
    #[inline]
    fn goes_on(&mut self, rule: Rule) -> Next<'p> {
        self.rule(rule);
        Ok(Configuration::Forward)
    }

    #[inline]
    fn visit(&mut self, site: Site) {
        self.reach(site);
        self.move_to(site.position);
    }

    #[inline]
    fn reach(&mut self, site: Site) {
        self.recorder.reach(site.probe);
    }

    /// Platform code has no positions, so there the place that called it stays current.
    #[inline]
    pub fn move_to(&mut self, position: Position) {
        if position.is_known() {
            self.state.position.0 = position;
        }
    }

    #[inline]
    fn push(&mut self, frame: Frame<'p>) {
        self.state.roots.continuation.push(frame);
    }

    #[inline]
    fn pop(&mut self) -> Option<Frame<'p>> {
        self.state.roots.continuation.pop()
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
        self.should_pause = true;
    }

    /// A vector that starts with `values`, with room for a call's variables.
    #[inline]
    fn values<const N: usize>(&mut self, values: [Value; N]) -> Vec<Value> {
        let mut vector = self.spare.pop().unwrap_or_else(|| Vec::with_capacity(8));
        vector.extend(values);
        vector
    }

    #[inline]
    fn recycle(&mut self, mut values: Vec<Value>) {
        if self.spare.len() < 64 {
            values.clear();
            self.spare.push(values);
        }
    }
}
