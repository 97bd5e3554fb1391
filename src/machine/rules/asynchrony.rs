//! Coroutines, which run the bodies of `async`, `sync*` and `async*` functions, and the event loop.
//!
//! These rules suspend and resume a body. When to resume it is up to the future, iterator or stream
//! that the platform makes for it.

use std::rc::Rc;

use super::control::Stop;
use super::step::Given;
use super::{Activation, Flow, Stepper, Waiting};
use crate::kernel::{BodyKind, ClassRef, Type};
use crate::machine::cell::{Cell, Coroutine, Suspension};
use crate::machine::code::{Statement, TypeCode};
use crate::machine::continuation::{Completion, Frame};
use crate::machine::environment::{Context, Environment};
use crate::machine::outcome::End;
use crate::machine::rule::Rule;
use crate::machine::state::Configuration;
use crate::machine::value::{Incidental, Value};
use crate::platform::Hook;

/// How a suspended body goes on.
pub(in crate::machine) enum Resumption {
    Value(Value),
    Error { exception: Value, trace: Value },
    Return,
}

impl<'p> Stepper<'_, 'p> {
    /// A call does not run such a body. It hands it to the platform, with its arguments.
    #[inline(never)]
    pub(super) fn call_coroutine(
        &mut self,
        kind: BodyKind,
        emitted: &'p TypeCode,
        body: &'p Statement,
        callee: Activation,
    ) -> Flow {
        let (rule, start) = match kind {
            BodyKind::SyncStar => (Rule::SyncStarCall, Hook::StartSyncStar),
            BodyKind::AsyncStar => (Rule::AsyncStarCall, Hook::StartAsyncStar),
            BodyKind::Async | BodyKind::Sync => (Rule::AsyncCall, Hook::StartAsync),
        };
        self.rule(rule);
        let emitted = self.resolve_in(emitted, callee)?.into_owned();
        let locals = self.stack.drain(callee.base..).collect();
        let coroutine = self.allocate(Cell::Coroutine(Rc::new(Coroutine {
            status: Suspension::Yielded,
            body: Some(body),
            environment: Environment { locals, context: Context { depth: 0, ..callee.context } },
            frames: Vec::new(),
            position: self.state.position,
        })));
        self.call_hook(start, &[emitted], [coroutine])
    }

    /// Runs the body as a call that returns when the body next suspends, or ends.
    pub fn resume(&mut self, handle: Value, resumption: Resumption) -> Flow {
        let coroutine = self.coroutine(handle)?;
        if matches!(coroutine.status, Suspension::Running | Suspension::Returned) {
            return Err(self.stuck("a body that is not suspended is resumed"));
        }
        coroutine.status = Suspension::Running;
        let (body, position) = (coroutine.body.take(), coroutine.position.0);
        let frames = std::mem::take(&mut coroutine.frames);
        let mut environment = std::mem::take(&mut coroutine.environment);
        environment.context.depth = self.activation.context.depth + 1;
        let callee = self.activate(environment);
        self.call_in(callee, |it| {
            it.move_to(position);
            let woken = it.wake(body, resumption);
            let result = frames.into_iter().fold(woken, |result, frame| it.hand_to(frame, result));
            match it.take_suspension(&result) {
                Some((status, value)) => {
                    let frames = std::mem::take(&mut it.control.waiting);
                    it.store_suspended(handle, status, frames).map(|()| value)
                }
                None => {
                    it.hand_to(Frame::CoroutineSK(handle), result).map(Option::unwrap_or_default)
                }
            }
        })
    }

    fn wake(&mut self, body: Option<&'p Statement>, resumption: Resumption) -> Flow<Given> {
        match resumption {
            Resumption::Value(value) => {
                self.rule(Rule::Resume);
                match body {
                    Some(body) => self.exec(body).map(|()| None),
                    None => self.pass(value).map(Some),
                }
            }
            Resumption::Error { exception, trace } => {
                self.rule(Rule::ResumeWithError);
                self.throw_with(exception, trace).map(Some)
            }
            Resumption::Return => {
                self.jumps(Rule::ResumeWithReturn, Completion::Return(Value::Null)).map(|()| None)
            }
        }
    }

    /// `await` always suspends, whether or not its operand is a future.
    #[inline(never)]
    pub(super) fn await_value(
        &mut self,
        operand: Value,
        runtime_check: Option<&'p TypeCode>,
    ) -> Flow {
        self.rule(Rule::Await);
        let is_future = match runtime_check {
            Some(future) => self.is_instance(operand, &*self.resolve(future)?)?,
            None => self.is_instance(operand, &Type::interface(ClassRef::future(), []))?,
        };
        let status = if is_future { Suspension::AwaitsFuture } else { Suspension::AwaitsValue };
        Err(self.stop(Stop::Suspension(status, operand)))
    }

    /// Awaits the result of a call on the program's behalf.
    pub(super) fn await_call(&mut self, call: impl FnOnce(&mut Self) -> Flow) -> Flow {
        let future = self.call_for(Frame::AwaitEK, call)?;
        self.await_value(future, None)
    }

    /// `yield` suspends, and drops the value that it is resumed with.
    #[inline(never)]
    pub(super) fn yield_value(&mut self, operand: Value, is_star: bool) -> Flow<()> {
        self.rule(if is_star { Rule::YieldStar } else { Rule::Yield });
        let status = if is_star { Suspension::YieldedAll } else { Suspension::Yielded };
        Err(self.stop(Stop::Suspension(status, operand))).under(self, Frame::ExpressionEK)
    }

    /// The suspension that has stopped the step, if one has.
    fn take_suspension(&mut self, result: &Flow<Given>) -> Option<(Suspension, Value)> {
        let has_stopped = self.has_stopped(result);
        match *self.control.stop.get_mut() {
            Some(Stop::Suspension(status, value)) if has_stopped => Some((status, value)),
            _ => None,
        }
    }

    /// Suspends a body whose frames are in the continuation.
    pub(super) fn suspend(&mut self, status: Suspension) -> Flow<()> {
        let mut frames = Vec::new();
        loop {
            match self.state.roots.continuation.pop() {
                Some(Frame::CoroutineSK(handle)) => {
                    return self.store_suspended(handle, status, frames);
                }
                Some(frame) => frames.push(frame),
                None => return Err(self.stuck(NOT_A_COROUTINE)),
            }
        }
    }

    /// Moves the body's frames and variables to the store.
    fn store_suspended(
        &mut self,
        handle: Value,
        status: Suspension,
        frames: Vec<Frame<'p>>,
    ) -> Flow<()> {
        if frames.iter().any(|frame| matches!(frame, Frame::ExitSK { .. })) {
            return Err(self.stuck(NOT_A_COROUTINE));
        }
        let mut environment = self.deactivate();
        environment.context.depth = 0;
        let position = Incidental(self.state.position.0);
        let suspended = Coroutine { status, body: None, environment, frames, position };
        self.state.store.account_for(suspended.body_bytes());
        *self.coroutine(handle)? = suspended;
        Ok(())
    }

    /// A body that ends gives its resumer what it returns or throws.
    pub(super) fn leave_coroutine(&mut self, handle: Value, completion: Completion) -> Flow {
        if let Completion::Break(_) | Completion::Continue(_) = completion {
            return Err(self.stray_jump());
        }
        self.rule(Rule::CoroutineExit);
        self.coroutine(handle)?.status = Suspension::Returned;
        match completion {
            Completion::Return(result) => Ok(result),
            _ => self.end_with(completion).map(|()| Value::Null),
        }
    }

    fn coroutine(&mut self, handle: Value) -> Flow<&mut Coroutine<'p>> {
        if !matches!(self.state.store.cell(handle), Some(Cell::Coroutine(_))) {
            return Err(self.stuck("what is resumed is not a coroutine"));
        }
        match self.state.store.cell_mut(handle) {
            Some(Cell::Coroutine(coroutine)) => Ok(Rc::make_mut(coroutine)),
            _ => unreachable!("it has just been tested"),
        }
    }

    /// When nothing is left to continue, it is the event loop's turn.
    pub(super) fn idle(&mut self) -> Flow<Given> {
        self.rule(Rule::Idle);
        Err(self.stop(Configuration::Event))
    }

    /// No timer runs while there is a microtask.
    pub(super) fn next_event(&mut self) -> Flow {
        let event_loop = &mut self.state.roots.event_loop;
        let microtask = event_loop.next_microtask().map(|task| (Rule::Microtask, task));
        let Some((rule, callback)) =
            microtask.or_else(|| Some((Rule::Timer, event_loop.next_timer()?)))
        else {
            self.rule(Rule::Finish);
            return Err(self.stop(End::with_code(self.state.roots.output.exit_code as u8)));
        };
        self.rule(rule);
        let arguments = self.arguments([callback]);
        self.call_value(&arguments)
    }
}

const NOT_A_COROUTINE: &str = "a synchronous function awaits or yields";
