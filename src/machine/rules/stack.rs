//! The environment while a step runs. The calls that the step is in share one stack of slots, on
//! which the operands of a call become the first slots of its callee. A state holds each
//! environment apart, so that a clone need not copy them all.

use super::{Flow, Stepper};
use crate::kernel::Position;
use crate::machine::code::Slot;
use crate::machine::continuation::{Completion, Frame};
use crate::machine::environment::{Context, Environment};
use crate::machine::outcome::Cause;
use crate::machine::rule::Rule;
use crate::machine::value::{Incidental, Value};

/// An environment whose slots are on the stack, from `base` on.
#[derive(Clone, Copy, Default)]
pub(super) struct Activation {
    pub base: usize,
    pub context: Context,
}

impl<'p> Stepper<'_, 'p> {
    /// What a slot of `activation` holds, which may be [`Value::Shared`].
    #[inline(always)]
    pub(super) fn held_in(&self, activation: Activation, slot: Slot) -> Value {
        slot.held(&self.stack, activation.base, &self.state.store)
    }

    #[inline(always)]
    pub(super) fn held(&self, slot: Slot) -> Value {
        self.held_in(self.activation, slot)
    }

    /// Where the stack has a slot of the running call.
    #[inline(always)]
    pub(super) fn place_of(&self, slot: u32) -> usize {
        self.activation.base + slot as usize
    }

    /// Makes `slot` the next one, and forgets those from it on, whose scopes have ended.
    #[inline(always)]
    pub(super) fn open_slot(&mut self, slot: u32) {
        let place = self.place_of(slot);
        if self.stack.len() < place {
            self.pad_stack(place);
        }
        self.stack.truncate(place);
    }

    #[cold]
    #[inline(never)]
    fn pad_stack(&mut self, length: usize) {
        self.stack.resize(length, Value::Null);
    }

    #[inline(always)]
    pub(super) fn declare(&mut self, slot: u32, value: Value) {
        self.open_slot(slot);
        self.stack.push(value);
    }

    /// Puts the slots of `environment` on top of the stack.
    pub(super) fn activate(&mut self, Environment { locals, context }: Environment) -> Activation {
        let base = self.stack.len();
        self.stack.extend(locals);
        Activation { base, context }
    }

    /// Takes the running call's environment off the stack.
    pub(super) fn deactivate(&mut self) -> Environment {
        let locals = self.stack.drain(self.activation.base..).collect();
        Environment { locals, context: self.activation.context }
    }

    /// Runs `body` in the environment of `callee`, and then goes back to the present one.
    #[inline(always)]
    pub(super) fn call_in(
        &mut self,
        callee: Activation,
        body: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow {
        if callee.context.depth > self.settings.max_call_depth {
            return Err(self.stop(Cause::CallDepth(self.settings.max_call_depth)));
        }
        let (end, position) = (callee.base, self.state.position.0);
        let caller = std::mem::replace(&mut self.activation, callee);
        let result = body(self);
        if self.has_stopped(&result) {
            self.leave_caller_waiting(caller, end, position);
            return result;
        }
        self.activation = caller;
        self.stack.truncate(end);
        self.exit(position, result)
    }

    #[cold]
    #[inline(never)]
    fn leave_caller_waiting(&mut self, caller: Activation, end: usize, position: Position) {
        let locals = self.stack[caller.base..end].to_vec();
        let caller = Environment { locals, context: caller.context };
        self.leave_waiting(Frame::ExitSK { caller, position: Incidental(position) });
    }

    /// Ends a call whose caller has been waiting in the continuation.
    pub(super) fn return_to(
        &mut self,
        caller: Environment,
        position: Position,
        result: Flow,
    ) -> Flow {
        self.stack.clear();
        self.activation = self.activate(caller);
        self.exit(position, result)
    }

    /// A call gives what its body returns, and passes on what that throws.
    #[inline(always)]
    fn exit(&mut self, position: Position, result: Flow) -> Flow {
        let value = match (result, &self.control.jump) {
            (Ok(value), _) | (_, &Some(Completion::Return(value))) => value,
            (Err(thrown), Some(Completion::Throw { .. })) => return Err(thrown),
            _ => return Err(self.stray_jump()),
        };
        self.control.jump = None;
        self.rule(Rule::Exit);
        self.move_to(position);
        Ok(value)
    }
}
