//! Coroutines, which run the bodies of `async`, `sync*` and `async*` functions, and the event loop.
//!
//! These rules suspend and resume a body. When to resume it is up to the future, iterator or stream
//! that the platform makes for it.

use std::rc::Rc;

use super::{Interrupt, Next, Stepper, stuck};
use crate::kernel::{BodyKind, ClassRef, Type, Types};
use crate::machine::cell::{Cell, Coroutine, Suspension};
use crate::machine::code::{Statement, TypeCode};
use crate::machine::continuation::{Completion, Frame};
use crate::machine::environment::Environment;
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
    pub(super) fn call_coroutine(
        &mut self,
        kind: BodyKind,
        emitted: &'p TypeCode,
        body: &'p Statement,
        environment: Environment,
    ) -> Next<'p> {
        let (rule, start) = match kind {
            BodyKind::SyncStar => (Rule::SyncStarCall, Hook::StartSyncStar),
            BodyKind::AsyncStar => (Rule::AsyncStarCall, Hook::StartAsyncStar),
            BodyKind::Async | BodyKind::Sync => (Rule::AsyncCall, Hook::StartAsync),
        };
        self.rule(rule);
        let types = Types::from_iter([self.resolve_in(emitted, &environment)?.into_owned()]);
        let coroutine = self.allocate(Cell::Coroutine(Rc::new(Coroutine {
            status: Suspension::Yielded,
            body: Some(body),
            environment: Environment { depth: 0, ..environment },
            frames: Vec::new(),
            position: self.state.position,
        })));
        self.call_hook(start, types, [coroutine])
    }

    /// Runs the body as a call that returns when the body next suspends, or ends.
    pub fn resume(&mut self, handle: Value, resumption: Resumption) -> Next<'p> {
        let coroutine = self.coroutine(handle)?;
        if matches!(coroutine.status, Suspension::Running | Suspension::Returned) {
            return Err(stuck("a body that is not suspended is resumed"));
        }
        coroutine.status = Suspension::Running;
        let (body, position) = (coroutine.body.take(), coroutine.position.0);
        let frames = std::mem::take(&mut coroutine.frames);
        let environment = std::mem::take(&mut coroutine.environment);
        let depth = self.state.roots.environment.depth + 1;
        self.switch_to(Environment { depth, ..environment })?;
        self.push(Frame::CoroutineSK(handle));
        frames.into_iter().rev().for_each(|frame| self.push(frame));
        self.move_to(position);
        match resumption {
            Resumption::Value(value) => {
                self.rule(Rule::Resume);
                Ok(body.map_or(Configuration::ValuePassing(value), Configuration::Exec))
            }
            Resumption::Error { exception, trace } => {
                self.rule(Rule::ResumeWithError);
                self.throw_with(exception, trace)
            }
            Resumption::Return => {
                self.rule(Rule::ResumeWithReturn);
                self.unwind(Completion::Return(Value::Null))
            }
        }
    }

    /// `await` always suspends, whether or not its operand is a future.
    pub(super) fn await_value(
        &mut self,
        operand: Value,
        runtime_check: Option<&'p TypeCode>,
    ) -> Next<'p> {
        self.rule(Rule::Await);
        let is_future = match runtime_check {
            Some(future) => self.is_instance(operand, &*self.resolve(future)?)?,
            None => self.is_future(operand)?,
        };
        self.suspend(
            if is_future { Suspension::AwaitsFuture } else { Suspension::AwaitsValue },
            operand,
        )
    }

    fn is_future(&self, value: Value) -> Result<bool, Interrupt> {
        self.is_instance(value, &Type::interface(ClassRef::future(), []))
    }

    pub(super) fn yield_value(&mut self, operand: Value, is_star: bool) -> Next<'p> {
        self.rule(if is_star { Rule::YieldStar } else { Rule::Yield });
        self.push(Frame::ExpressionEK);
        self.suspend(if is_star { Suspension::YieldedAll } else { Suspension::Yielded }, operand)
    }

    /// Moves the body's frames and variables to the store, and returns `operand` to the resumer.
    fn suspend(&mut self, status: Suspension, operand: Value) -> Next<'p> {
        let mut frames = Vec::new();
        let handle = loop {
            match self.pop() {
                Some(Frame::CoroutineSK(handle)) => break handle,
                Some(Frame::ExitSK { .. }) | None => {
                    return Err(stuck("a synchronous function awaits or yields"));
                }
                Some(frame) => frames.push(frame),
            }
        };
        let environment =
            Environment { depth: 0, ..std::mem::take(&mut self.state.roots.environment) };
        let position = Incidental(self.state.position.0);
        let suspended = Coroutine { status, body: None, environment, frames, position };
        self.state.store.account_for(suspended.body_bytes());
        *self.coroutine(handle)? = suspended;
        Ok(Configuration::ValuePassing(operand))
    }

    pub(super) fn return_from_coroutine(&mut self, handle: Value, result: Value) -> Next<'p> {
        self.finish_coroutine(handle);
        Ok(Configuration::ValuePassing(result))
    }

    pub(super) fn finish_coroutine(&mut self, handle: Value) {
        self.rule(Rule::CoroutineExit);
        if let Ok(coroutine) = self.coroutine(handle) {
            coroutine.status = Suspension::Returned;
        }
    }

    fn coroutine(&mut self, handle: Value) -> Result<&mut Coroutine<'p>, Interrupt> {
        match self.state.store.cell_mut(handle) {
            Some(Cell::Coroutine(coroutine)) => Ok(Rc::make_mut(coroutine)),
            _ => Err(stuck("what is resumed is not a coroutine")),
        }
    }

    pub(super) fn idle(&mut self) -> Next<'p> {
        self.rule(Rule::Idle);
        Ok(Configuration::Event)
    }

    /// No timer runs while there is a microtask.
    pub(super) fn next_event(&mut self) -> Next<'p> {
        let event_loop = &mut self.state.roots.event_loop;
        let microtask = event_loop.next_microtask().map(|task| (Rule::Microtask, task));
        let Some((rule, callback)) =
            microtask.or_else(|| Some((Rule::Timer, event_loop.next_timer()?)))
        else {
            self.rule(Rule::Finish);
            return Err(End::with_code(self.state.roots.output.exit_code as u8).into());
        };
        self.rule(rule);
        let arguments = self.values([callback]).into();
        self.call_value(arguments)
    }
}
