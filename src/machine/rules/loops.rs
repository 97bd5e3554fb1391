//! The four loops.

use super::{Flow, Stepper, Waiting};
use crate::machine::code::{For, ForIn, Slot, While};
use crate::machine::continuation::{Completion, Frame};
use crate::machine::rule::Rule;
use crate::machine::value::Value;
use crate::platform::Hook;

impl<'p> Stepper<'_, 'p> {
    /// `do` runs its body once, and is then a `while`.
    #[inline(never)]
    pub(super) fn do_loop(&mut self, code: &'p While) -> Flow<()> {
        self.rule(Rule::Do);
        self.exec_for(Frame::WhileSK(code), &code.body)?;
        self.while_loop(code)
    }

    #[inline(never)]
    pub(super) fn while_loop(&mut self, code: &'p While) -> Flow<()> {
        let condition = self.while_test(code)?;
        self.while_condition(code, condition)
    }

    #[inline(always)]
    fn while_test(&mut self, code: &'p While) -> Flow {
        self.rule(Rule::While);
        self.eval_for(Frame::WhileConditionEK(code), &code.condition)
    }

    /// `while` runs its body for as long as its condition is true.
    pub(super) fn while_condition(&mut self, code: &'p While, mut condition: Value) -> Flow<()> {
        while self.truth(condition)? {
            self.rule(Rule::WhileCondition);
            self.exec_for(Frame::WhileSK(code), &code.body)?;
            condition = self.while_test(code)?;
        }
        self.goes_on(Rule::WhileCondition)
    }

    #[inline(never)]
    pub(super) fn for_loop(&mut self, code: &'p For) -> Flow<()> {
        let condition = self.for_test(code)?;
        self.for_condition(code, condition)
    }

    #[inline(always)]
    fn for_test(&mut self, code: &'p For) -> Flow {
        self.rule(Rule::For);
        self.eval_for(Frame::ForConditionEK(code), &code.condition)
    }

    /// `for` runs its body and then its updates, for as long as its condition is true.
    pub(super) fn for_condition(&mut self, code: &'p For, mut condition: Value) -> Flow<()> {
        while self.truth(condition)? {
            self.rule(Rule::ForCondition);
            self.exec_for(Frame::ForSK(code), &code.body)?;
            self.for_next(code)?;
            condition = self.for_test(code)?;
        }
        self.goes_on(Rule::ForCondition)
    }

    /// Closures keep the locations of the iteration that has ended, and the updates get copies.
    #[inline(always)]
    pub(super) fn for_next(&mut self, code: &'p For) -> Flow<()> {
        self.rule(Rule::ForNext);
        for slot in code.variables.clone() {
            if let Value::Shared(_) = self.held(Slot::Local(slot)) {
                let place = self.place_of(slot);
                self.stack[place] = self.read(Slot::Local(slot));
            }
        }
        self.for_updates(code, 0)
    }

    #[inline(always)]
    pub(super) fn for_updates(&mut self, code: &'p For, mut next: usize) -> Flow<()> {
        while let Some(update) = code.updates.get(next) {
            next += 1;
            self.rule(Rule::ForUpdate);
            self.eval_for(Frame::ForUpdatesEK(code, next), update)?;
        }
        Ok(())
    }

    /// `for-in` asks for an iterator. `await for` is the same loop over a `StreamIterator`.
    #[inline(never)]
    pub(super) fn for_in(&mut self, code: &'p ForIn, source: Value) -> Flow<()> {
        let iterator = self.call_for(Frame::ForInIteratorEK(code), |it| match &code.stream_of {
            None => {
                it.rule(Rule::ForIn);
                it.property_get(&it.selectors().iterator, source)
            }
            Some(element) => {
                it.rule(Rule::AwaitForIn);
                let element = it.resolve(element)?.into_owned();
                it.call_hook(Hook::StreamIterator, &[element], [source])
            }
        })?;
        self.start_iteration(code, iterator)
    }

    pub(super) fn start_iteration(&mut self, code: &'p ForIn, iterator: Value) -> Flow<()> {
        let result = self.iterate(code, iterator);
        if code.stream_of.is_none() {
            return result;
        }
        let result = result.under(self, Frame::AwaitForH(iterator));
        let completion = self.completion(result)?;
        self.leave_await_for(iterator, completion)
    }

    pub(super) fn iterate(&mut self, code: &'p ForIn, iterator: Value) -> Flow<()> {
        let moved = self.move_next(code, iterator)?;
        self.iterate_after(code, iterator, moved)
    }

    /// The loop reads `current` and runs its body, for as long as `moveNext` gives true.
    pub(super) fn iterate_after(
        &mut self,
        code: &'p ForIn,
        iterator: Value,
        mut moved: Value,
    ) -> Flow<()> {
        loop {
            self.rule(Rule::ForInCondition);
            if !self.truth(moved)? {
                return Ok(());
            }
            let element = self.call_for(Frame::ForInCurrentEK(code, iterator), |it| {
                it.property_get(&it.selectors().current, iterator)
            })?;
            self.for_in_element(code, iterator, element)?;
            moved = self.move_next(code, iterator)?;
        }
    }

    /// In `await for`, the result of `moveNext` is awaited.
    #[inline(always)]
    fn move_next(&mut self, code: &'p ForIn, iterator: Value) -> Flow {
        self.move_to(code.position);
        self.rule(Rule::ForInMoveNext);
        let move_next = |it: &mut Self| it.invoke_named(&it.selectors().move_next, iterator);
        self.call_for(Frame::ForInMoveNextEK(code, iterator), |it| match code.stream_of {
            None => move_next(it),
            Some(_) => it.await_call(move_next),
        })
    }

    #[inline(always)]
    pub(super) fn for_in_element(
        &mut self,
        code: &'p ForIn,
        iterator: Value,
        element: Value,
    ) -> Flow<()> {
        self.declare(code.slot, element);
        self.rule(Rule::ForInElement);
        self.exec_for(Frame::ForInSK(code, iterator), &code.body)
    }

    /// Leaving an `await for` is like running a finalizer, which cancels the subscription.
    pub(super) fn leave_await_for(&mut self, iterator: Value, completion: Completion) -> Flow<()> {
        self.rule(Rule::AwaitForExit);
        let subscription = self.call_for(Frame::CancelEK(iterator), |it| {
            it.property_get(&it.selectors().subscription, iterator)
        });
        let cancelled = subscription.and_then(|it| self.cancel_subscription(iterator, it));
        cancelled.under(self, Frame::FinallySK(completion))?;
        self.resume_after_finalizer(completion)
    }

    pub(super) fn cancel_subscription(&mut self, iterator: Value, subscription: Value) -> Flow<()> {
        self.rule(Rule::AwaitForCancel);
        if subscription == Value::Null {
            return Ok(());
        }
        let cancel = |it: &mut Self| it.invoke_named(&it.selectors().cancel, iterator);
        self.await_call(cancel).under(self, Frame::ExpressionEK).map(drop)
    }
}
