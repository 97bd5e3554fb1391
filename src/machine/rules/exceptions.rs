//! Throwing and catching, and the errors that the rules themselves throw.

use super::{Interrupt, Next, Stepper};
use crate::kernel::{Symbol, Types};
use crate::machine::cell::Cell;
use crate::machine::code::{Catch, Statement};
use crate::machine::continuation::Frame;
use crate::machine::image::{MemberId, Target};
use crate::machine::rule::Rule;
use crate::machine::state::Configuration;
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
    pub(super) fn throw(&mut self, exception: Value) -> Next<'p> {
        self.rule(Rule::Throw);
        if exception == Value::Null {
            return Err(RuntimeError::Type("Throw of null.".into()).into());
        }
        let trace = self.new_stack_trace();
        self.throw_with(exception, trace)
    }

    pub fn new_stack_trace(&mut self) -> Value {
        self.allocate(Cell::StackTrace(Incidental(self.state.position.0)))
    }

    pub fn throw_with(&mut self, exception: Value, trace: Value) -> Next<'p> {
        self.remember_trace(exception, trace)?;
        Ok(Configuration::Throw { exception, trace })
    }

    /// An `Error` remembers the trace of its first throw.
    pub fn remember_trace(&mut self, exception: Value, trace: Value) -> Result<(), Interrupt> {
        let class = &self.image.classes[self.class_of(exception)?];
        if let Some(&Target { member: MemberId::Field(_), offset, .. }) =
            class.getters.get(&self.image.runtime.error_trace)
            && let Some(first @ Value::Null) =
                self.state.store.field_mut(exception, offset as usize)
        {
            *first = trace;
        }
        Ok(())
    }

    /// Binds the variables of the first clause that takes `exception`, and returns its body.
    pub(super) fn catch(
        &mut self,
        catches: &'p [Catch],
        exception: Value,
        trace: Value,
    ) -> Result<Option<&'p Statement>, Interrupt> {
        for catch in catches {
            if self.is_instance(exception, &*self.resolve(&catch.guard)?)? {
                self.rule(Rule::Catch);
                let environment = &mut self.state.roots.environment;
                environment.declare(catch.slot, exception);
                environment.locals.extend([trace, exception, trace]);
                return Ok(Some(&catch.body));
            }
        }
        Ok(None)
    }

    pub(super) fn uncaught(&mut self, exception: Value, trace: Value) -> Next<'p> {
        self.rule(Rule::Uncaught);
        self.call_hook(Hook::Uncaught, Types::default(), [exception, trace])
    }

    /// Moves to where `trace` was taken, so that what is reported next is reported there.
    pub fn move_to_origin(&mut self, trace: Value) {
        if let Some(Cell::StackTrace(origin)) = self.state.store.cell(trace) {
            self.move_to(origin.0);
        }
    }

    pub(super) fn raise(&mut self, error: RuntimeError) -> Next<'p> {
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
        self.push(Frame::ThrowEK);
        self.call_hook(hook, Types::default(), [argument])
    }
}
