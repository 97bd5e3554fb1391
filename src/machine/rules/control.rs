//! How a rule hands on control.
//!
//! A rule that needs the value of a part calls [`Stepper::eval_for`], and names the frame that
//! would wait for that value. If the machine has room, the part is evaluated there and then, and
//! the frame is never made. If not, or if the part meets an event, a choice or the end of the fuel,
//! the step *stops*: each rule that is under way returns, and leaves its frame on the continuation.
//! A later step hands the frame its value, by the function that the rule would have gone on with.
//!
//! A machine that takes single steps has no room at all. So single and fused steps are the same
//! rules, and the host's stack is bounded whatever the program does.

use std::cell::Cell;
use std::mem::ManuallyDrop;

use super::{RuntimeError, Stepper};
use crate::machine::cell::Suspension;
use crate::machine::claims::Refutation;
use crate::machine::code::{Expression, Immediate, Slot, Statement, Term};
use crate::machine::continuation::{Completion, Frame};
use crate::machine::outcome::{Cause, End};
use crate::machine::rule::Rule;
use crate::machine::state::Configuration;
use crate::machine::value::Value;

/// The result of a rule: an expression's value, or `()` for a statement that ends normally.
pub(in crate::machine) type Flow<T = Value> = Result<T, Interrupt>;

/// Says that a jump or a stop is under way. [`Control`] has the details, so that a result fits in
/// two registers.
pub(in crate::machine) struct Interrupt(());

/// Why a step stops.
pub(in crate::machine) enum Stop<'p> {
    At(Configuration<'p>),
    /// The innermost coroutine gives this value to its resumer.
    Suspension(Suspension, Value),
    Error(RuntimeError),
    /// What that comes to depends on the frames, so it is decided when they are in place.
    PlatformRefuted(Box<Refutation>),
    End(End),
}

/// How deep the rules of one fused step may call each other.
const ROOM: u32 = 128;

pub(super) struct Control<'p> {
    /// How much deeper they may go now.
    room: u32,
    /// A step takes one unit, and one more for each further statement that it starts.
    pub fuel: u64,
    /// The size of the store at which its garbage is collected.
    pub collects_at: usize,
    /// Whether the caller of the machine has something to look at.
    pub has_news: bool,
    /// The jump that is under way. Whatever handles it takes it.
    pub jump: Option<Completion>,
    /// Means something only while an interrupt that is no jump is under way.
    pub stop: Cell<Option<Stop<'p>>>,
    /// The frames of the rules that the stop has ended so far, newest first.
    pub waiting: Vec<Frame<'p>>,
}

impl Control<'_> {
    pub fn new(fuses: bool) -> Self {
        Control {
            room: if fuses { ROOM } else { 0 },
            fuel: 0,
            collects_at: 0,
            has_news: false,
            jump: None,
            stop: Cell::new(None),
            waiting: Vec::new(),
        }
    }
}

impl<'p> Stepper<'_, 'p> {
    #[cold]
    pub fn stop(&self, why: impl Into<Stop<'p>>) -> Interrupt {
        self.control.stop.set(Some(why.into()));
        Interrupt(())
    }

    /// No rule applies.
    #[cold]
    pub fn stuck(&self, reason: impl Into<String>) -> Interrupt {
        self.stop(End::Stuck(reason.into()))
    }

    /// Starts to leave statements, until one handles `completion`.
    #[inline(always)]
    pub(super) fn jump(&mut self, completion: Completion) -> Interrupt {
        self.control.jump = Some(completion);
        Interrupt(())
    }

    #[inline(always)]
    pub(super) fn has_room(&self) -> bool {
        self.control.room > 0
    }

    /// Runs `rule` in this step. The caller has made sure that there is room.
    #[inline(always)]
    pub(super) fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> T {
        self.control.room -= 1;
        let result = rule(self);
        self.control.room += 1;
        result
    }

    /// Goes on with `expression`, under the same continuation.
    #[inline(always)]
    pub(super) fn eval(&mut self, expression: &'p Expression) -> Flow {
        if !self.has_room() {
            return Err(self.stop_before_expression(expression));
        }
        self.eval_in_room(expression, true)
    }

    /// Coverage need not count an operand that runs whenever its construct does.
    #[inline(always)]
    pub(super) fn eval_in_room(&mut self, expression: &'p Expression, is_counted: bool) -> Flow {
        match self.leaf(expression) {
            Some(value) => {
                if is_counted {
                    self.recorder.reach(expression.site.probe);
                }
                Ok(value)
            }
            None => self.nested(|it| it.evaluate(expression)),
        }
    }

    /// Half of all expressions are variables and literals, which are not worth a call.
    #[inline(always)]
    pub(super) fn leaf(&mut self, expression: &Expression) -> Option<Value> {
        let (rule, value) = match expression.term {
            Term::Variable(Slot::Local(slot)) => match self.stack.get(self.place_of(slot))? {
                Value::Shared(_) => return None,
                &value => (Rule::VariableGet, value),
            },
            Term::Immediate(Immediate::Value(value)) => (Rule::Literal, value),
            _ => return None,
        };
        self.used.insert(rule);
        Some(value)
    }

    /// Goes on with `statement`, under the same continuation.
    #[inline(always)]
    pub(super) fn exec(&mut self, statement: &'p Statement) -> Flow<()> {
        let is_collection_due = self.state.store.bytes() > self.control.collects_at;
        if !self.has_room() || self.control.fuel == 0 || is_collection_due {
            return Err(self.stop_before_statement(statement));
        }
        self.control.fuel -= 1;
        self.nested(|it| it.execute(statement))
    }

    #[cold]
    #[inline(never)]
    pub(super) fn stop_before_expression(&self, expression: &'p Expression) -> Interrupt {
        self.stop(Configuration::Eval(expression))
    }

    #[cold]
    #[inline(never)]
    fn stop_before_statement(&self, statement: &'p Statement) -> Interrupt {
        self.stop(Configuration::Exec(statement))
    }

    /// Goes on with `value`, in this step if there is room.
    #[inline(always)]
    pub(super) fn pass(&self, value: Value) -> Flow {
        if self.has_room() { Ok(value) } else { Err(self.stop(Configuration::ValuePassing(value))) }
    }

    /// Goes on after a statement, in this step if there is room.
    #[inline(always)]
    pub(super) fn forward(&self) -> Flow<()> {
        if self.has_room() { Ok(()) } else { Err(self.stop(Configuration::Forward)) }
    }

    /// Whether `result` is a stop, and not a jump.
    #[inline(always)]
    pub(super) fn has_stopped<T>(&self, result: &Flow<T>) -> bool {
        result.is_err() && self.control.jump.is_none()
    }

    /// Evaluates `expression`, with `frame` waiting for its value.
    #[inline(always)]
    pub(super) fn eval_for(&mut self, frame: Frame<'p>, expression: &'p Expression) -> Flow {
        self.eval(expression).under(self, frame)
    }

    /// Makes a call on the program's behalf, with `frame` waiting for its result.
    #[inline(always)]
    pub(super) fn call_for(
        &mut self,
        frame: Frame<'p>,
        call: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow {
        call(self).and_then(|result| self.pass(result)).under(self, frame)
    }

    /// Runs `statement`, with `frame` waiting for it to end normally.
    #[inline(always)]
    pub(super) fn exec_for(&mut self, frame: Frame<'p>, statement: &'p Statement) -> Flow<()> {
        self.exec(statement).under(self, frame)
    }

    /// Runs `statement`, with `frame` waiting for it to end in any way.
    #[inline(always)]
    pub(super) fn complete(
        &mut self,
        frame: Frame<'p>,
        statement: &'p Statement,
    ) -> Flow<Completion> {
        let result = self.exec_for(frame, statement);
        self.completion(result)
    }

    /// How a statement has ended, unless the step has stopped.
    #[inline(always)]
    pub(super) fn completion(&mut self, result: Flow<()>) -> Flow<Completion> {
        result.map(|()| Completion::Normal).or_else(|stop| self.control.jump.take().ok_or(stop))
    }

    /// Ends a statement in the way that another has ended.
    #[inline(always)]
    pub(super) fn end_with(&mut self, completion: Completion) -> Flow<()> {
        if matches!(completion, Completion::Normal) { Ok(()) } else { Err(self.jump(completion)) }
    }

    /// The frame is written in place, so that it is made only if it is needed.
    #[inline(always)]
    pub(super) fn leave_waiting(&mut self, frame: Frame<'p>) {
        #[cold]
        fn seldom() {}
        seldom();
        self.control.waiting.push(frame);
    }
}

/// Says which frame waits for a result.
pub(super) trait Waiting: Sized {
    /// If the step has stopped, this leaves `frame` for the continuation. A jump passes it by.
    fn under<'p>(self, stepper: &mut Stepper<'_, 'p>, frame: Frame<'p>) -> Self;
}

impl<T> Waiting for Flow<T> {
    #[inline(always)]
    fn under<'p>(self, stepper: &mut Stepper<'_, 'p>, frame: Frame<'p>) -> Self {
        // A frame that waits like this owns nothing, and to drop one would be a call.
        let frame = ManuallyDrop::new(frame);
        if stepper.has_stopped(&self) {
            stepper.leave_waiting(ManuallyDrop::into_inner(frame));
        }
        self
    }
}

impl<'p> From<Configuration<'p>> for Stop<'p> {
    fn from(configuration: Configuration<'p>) -> Self {
        Stop::At(configuration)
    }
}

impl From<RuntimeError> for Stop<'_> {
    fn from(error: RuntimeError) -> Self {
        Stop::Error(error)
    }
}

impl From<End> for Stop<'_> {
    fn from(end: End) -> Self {
        Stop::End(end)
    }
}

impl From<Cause> for Stop<'_> {
    fn from(cause: Cause) -> Self {
        Stop::End(End::Inconclusive(cause))
    }
}

#[test]
fn where_a_step_stops_changes_no_event() {
    use crate::machine::{Machine, Recorder, Settings};
    for seed in 0..100 {
        let program = crate::fuzz::Profile::default().generate(seed);
        let machine = Machine::new(&program, Settings::default());
        let trace = |slice: u64| {
            let (mut state, mut events) = (machine.start(program.main().unwrap()), Vec::new());
            while state.end().is_none() {
                machine.advance(&mut state, &mut { slice }, &mut Recorder::default());
                events.extend(std::iter::from_fn(|| state.take_event()).map(|it| it.text));
            }
            (events, state.end().cloned())
        };
        assert_eq!(trace(1 + seed % 9), trace(u64::MAX), "seed {seed}");
    }
}
