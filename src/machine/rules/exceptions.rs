//! Throwing, catching and finalizers, and the errors that the rules themselves throw.

use super::{Flow, Interrupt, Stepper};
use crate::kernel::Symbol;
use crate::machine::cell::Cell;
use crate::machine::code::{Catch, Slot, Statement};
use crate::machine::continuation::{Completion, Frame};
use crate::machine::image::{MemberId, Target};
use crate::machine::rule::Rule;
use crate::machine::value::{Incidental, Value};
use crate::platform::Hook;

/// A failed check. It becomes an ordinary Dart exception.
pub(in crate::machine) enum RuntimeError {
    Type(String),
    /// The hook that makes the error, and the variable's name.
    Late(Hook, Symbol),
    Assertion(Value),
    CompileTime(String),
    NotLoaded(Symbol),
}

impl<'p> Stepper<'_, 'p> {
    /// `throw` takes a new stack trace.
    #[inline(never)]
    pub(super) fn throw(&mut self, exception: Value) -> Flow {
        self.rule(Rule::Throw);
        if exception == Value::Null {
            return Err(self.type_failure("Throw of null."));
        }
        let trace = self.new_stack_trace();
        self.throw_with(exception, trace)
    }

    /// `rethrow` keeps the old one.
    pub(super) fn rethrow(&mut self, exception: Slot, trace: Slot) -> Flow {
        self.rule(Rule::Rethrow);
        let (exception, trace) = (self.read(exception), self.read(trace));
        Err(self.jump(Completion::Throw { exception, trace }))
    }

    pub fn new_stack_trace(&mut self) -> Value {
        self.allocate(Cell::StackTrace(Incidental(self.state.position.0)))
    }

    pub fn throw_with(&mut self, exception: Value, trace: Value) -> Flow {
        self.remember_trace(exception, trace)?;
        Err(self.jump(Completion::Throw { exception, trace }))
    }

    /// An `Error` remembers the trace of its first throw.
    pub fn remember_trace(&mut self, exception: Value, trace: Value) -> Flow<()> {
        let class = &self.image.classes[self.class_of(exception)?];
        if let Some(&Target { member: MemberId::Field(_), offset, .. }) =
            class.getters.get(&self.selectors().error_trace.name)
            && let Some(first @ Value::Null) =
                self.state.store.field_mut(exception, offset as usize)
        {
            *first = trace;
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn try_catch(&mut self, body: &'p Statement, catches: &'p [Catch]) -> Flow<()> {
        self.rule(Rule::TryCatch);
        let completion = self.complete(Frame::CatchH(catches), body)?;
        self.leave_try(catches, completion)
    }

    /// An exception runs the first clause whose type it has.
    pub(super) fn leave_try(&mut self, catches: &'p [Catch], completion: Completion) -> Flow<()> {
        if completion == Completion::Normal {
            return self.goes_on(Rule::TryCatchExit);
        }
        if let Completion::Throw { exception, trace } = completion {
            for catch in catches {
                if self.is_instance(exception, &*self.resolve(&catch.guard)?)? {
                    self.rule(Rule::Catch);
                    self.open_slot(catch.slot);
                    self.stack.extend([exception, trace, exception, trace]);
                    return self.exec(&catch.body);
                }
            }
        }
        self.end_with(completion)
    }

    #[inline(never)]
    pub(super) fn try_finally(
        &mut self,
        body: &'p Statement,
        finalizer: &'p Statement,
    ) -> Flow<()> {
        self.rule(Rule::TryFinally);
        let completion = self.complete(Frame::FinallyH(finalizer), body)?;
        self.finalize(finalizer, completion)
    }

    /// A finalizer runs however the body ends. If it ends abruptly itself, that replaces
    /// `completion`.
    pub(super) fn finalize(
        &mut self,
        finalizer: &'p Statement,
        completion: Completion,
    ) -> Flow<()> {
        self.rule(Rule::Finally);
        self.exec_for(Frame::FinallySK(completion), finalizer)?;
        self.resume_after_finalizer(completion)
    }

    pub(super) fn resume_after_finalizer(&mut self, completion: Completion) -> Flow<()> {
        self.rule(Rule::FinallyResume);
        self.end_with(completion)
    }

    pub(super) fn uncaught(&mut self, exception: Value, trace: Value) -> Flow {
        self.rule(Rule::Uncaught);
        self.call_hook(Hook::Uncaught, &[], [exception, trace])
    }

    /// Moves to where `trace` was taken, so that what is reported next is reported there.
    pub fn move_to_origin(&mut self, trace: Value) {
        if let Some(Cell::StackTrace(origin)) = self.state.store.cell(trace) {
            self.move_to(origin.0);
        }
    }

    #[cold]
    pub(super) fn type_failure(&self, message: impl Into<String>) -> Interrupt {
        self.stop(RuntimeError::Type(message.into()))
    }

    /// The platform makes the object for a failed check, which is then thrown.
    pub(super) fn raise(&mut self, error: RuntimeError) -> Flow {
        self.rule(Rule::RuntimeError);
        let (hook, argument) = match error {
            RuntimeError::Type(message) => (Hook::TypeError, self.new_string(&*message)),
            RuntimeError::Late(hook, name) => (hook, self.new_string(name.as_str())),
            RuntimeError::Assertion(message) => (Hook::AssertionError, message),
            RuntimeError::CompileTime(message) => {
                (Hook::CompileTimeError, self.new_string(&*message))
            }
            RuntimeError::NotLoaded(prefix) => {
                (Hook::NotLoadedError, self.new_string(prefix.as_str()))
            }
        };
        let error = self.call_for(Frame::ThrowEK, |it| it.call_hook(hook, &[], [argument]))?;
        self.throw(error)
    }
}
