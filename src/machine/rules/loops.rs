//! The four loops.

use super::{Next, Stepper};
use crate::kernel::Types;
use crate::machine::code::{For, ForIn, Slot, While};
use crate::machine::continuation::{Completion, Frame};
use crate::machine::rule::Rule;
use crate::machine::state::Configuration;
use crate::machine::value::Value;
use crate::platform::Hook;

impl<'p> Stepper<'_, 'p> {
    pub(super) fn while_loop(&mut self, code: &'p While) -> Next<'p> {
        self.rule(Rule::While);
        match self.try_simple(&code.condition) {
            Some(condition) => self.while_condition(code, condition),
            None => self.evaluate_for(Frame::WhileConditionEK(code), &code.condition),
        }
    }

    pub(super) fn while_condition(&mut self, code: &'p While, condition: Value) -> Next<'p> {
        if !self.truth(condition)? {
            return self.goes_on(Rule::WhileCondition);
        }
        self.runs_under(Rule::WhileCondition, Frame::WhileSK(code), &code.body)
    }

    pub(super) fn for_loop(&mut self, code: &'p For) -> Next<'p> {
        self.rule(Rule::For);
        match self.try_simple(&code.condition) {
            Some(condition) => self.for_condition(code, condition),
            None => self.evaluate_for(Frame::ForConditionEK(code), &code.condition),
        }
    }

    pub(super) fn for_condition(&mut self, code: &'p For, condition: Value) -> Next<'p> {
        if !self.truth(condition)? {
            return self.goes_on(Rule::ForCondition);
        }
        self.runs_under(Rule::ForCondition, Frame::ForSK(code), &code.body)
    }

    /// Closures keep the locations of the iteration that has ended, and the updates get copies.
    pub(super) fn for_next(&mut self, code: &'p For) -> Next<'p> {
        self.rule(Rule::ForNext);
        for slot in code.variables.clone() {
            let value = self.read(Slot::Local(slot));
            if let Some(local) = self.state.roots.environment.locals.get_mut(slot as usize) {
                *local = value;
            }
        }
        self.for_update(code, 0)
    }

    pub(super) fn for_update(&mut self, code: &'p For, next: usize) -> Next<'p> {
        for (index, update) in code.updates.iter().enumerate().skip(next) {
            self.rule(Rule::ForUpdate);
            if self.try_simple_effect(update).is_none() {
                return self.evaluate_for(Frame::ForUpdatesEK(code, index + 1), update);
            }
        }
        self.for_loop(code)
    }

    /// `await for` is the same loop over a `StreamIterator`, whose `moveNext` is awaited.
    pub(super) fn for_in(&mut self, code: &'p ForIn, source: Value) -> Next<'p> {
        self.push(Frame::ForInIteratorEK(code));
        let Some(element) = &code.stream_of else {
            self.rule(Rule::ForIn);
            return self.get_named(self.image.runtime.iterator, source);
        };
        self.rule(Rule::AwaitForIn);
        let types = Types::from_iter([self.resolve(element)?.into_owned()]);
        self.call_hook(Hook::StreamIterator, types, [source])
    }

    pub(super) fn start_iteration(&mut self, code: &'p ForIn, iterator: Value) -> Next<'p> {
        if code.stream_of.is_some() {
            self.push(Frame::AwaitForH(iterator));
        }
        self.move_next(code, iterator)
    }

    pub(super) fn move_next(&mut self, code: &'p ForIn, iterator: Value) -> Next<'p> {
        self.move_to(code.position);
        self.rule(Rule::ForInMoveNext);
        self.push(Frame::ForInMoveNextEK(code, iterator));
        if code.stream_of.is_some() {
            self.push(Frame::AwaitEK);
        }
        self.invoke_named(self.image.runtime.move_next, iterator)
    }

    pub(super) fn for_in_condition(
        &mut self,
        code: &'p ForIn,
        iterator: Value,
        moved: Value,
    ) -> Next<'p> {
        self.rule(Rule::ForInCondition);
        if !self.truth(moved)? {
            return Ok(Configuration::Forward);
        }
        self.push(Frame::ForInCurrentEK(code, iterator));
        self.get_named(self.image.runtime.current, iterator)
    }

    pub(super) fn for_in_element(
        &mut self,
        code: &'p ForIn,
        iterator: Value,
        element: Value,
    ) -> Next<'p> {
        self.state.roots.environment.declare(code.slot, element);
        self.runs_under(Rule::ForInElement, Frame::ForInSK(code, iterator), &code.body)
    }

    /// Leaving an `await for` is like running a finalizer.
    pub(super) fn leave_await_for(&mut self, iterator: Value, completion: Completion) -> Next<'p> {
        self.rule(Rule::AwaitForExit);
        self.push(Frame::FinallySK(completion));
        self.push(Frame::CancelEK(iterator));
        self.get_named(self.image.runtime.subscription, iterator)
    }

    pub(super) fn cancel_subscription(&mut self, iterator: Value, subscription: Value) -> Next<'p> {
        self.rule(Rule::AwaitForCancel);
        if subscription == Value::Null {
            return Ok(Configuration::Forward);
        }
        self.push(Frame::ExpressionEK);
        self.push(Frame::AwaitEK);
        self.invoke_named(self.image.runtime.cancel, iterator)
    }
}
