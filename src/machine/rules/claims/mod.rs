//! Testing claims as a run passes them. A test changes nothing that a program can see, and where it
//! cannot tell, the claim stands.

mod calls;
mod refutation;
mod values;

pub(super) use calls::Call;

use super::{Activation, Arguments, Flow, Stepper};
use crate::kernel::Usage;
use crate::machine::claims::{ClaimCode, Claims, FunctionClaims, Test};
use crate::machine::code::{FunctionCode, SelectorCode};
use crate::machine::continuation::Frame;
use crate::machine::image::FieldId;
use crate::machine::value::Value;
use refutation::Evidence;

impl<'p> Stepper<'_, 'p> {
    /// Passes `value` on, unless it refutes one of `claims`.
    pub(super) fn test_value(&mut self, claims: &'p Claims, value: Value) -> Flow {
        self.test(claims, value, None).map(|()| value)
    }

    #[inline]
    pub(super) fn test_field(&mut self, field: FieldId, value: Value) -> Flow {
        match &self.image.field(field).claims {
            Some(claims) => self.test_value(claims, value),
            None => Ok(value),
        }
    }

    /// For a call whose arguments start with its receiver.
    #[inline(always)]
    pub(super) fn test_call(
        &mut self,
        selector: &'p SelectorCode,
        arguments: &Arguments,
    ) -> Flow<()> {
        match &selector.claims {
            Some(claims) => self.test(
                claims,
                self.stack[arguments.first],
                Some(Call { selector, usage: Usage::Get, arguments: Some(arguments) }),
            ),
            None => Ok(()),
        }
    }

    #[inline(always)]
    pub(super) fn test_read(&mut self, selector: &'p SelectorCode, receiver: Value) -> Flow<()> {
        let Some(claims) = &selector.claims else { return Ok(()) };
        self.test(claims, receiver, Some(Call { selector, usage: Usage::Get, arguments: None }))
    }

    /// For setting a property, whose arguments are the receiver and the value.
    #[inline(always)]
    pub(super) fn test_write(&mut self, selector: &'p SelectorCode, sides: &Arguments) -> Flow<()> {
        let Some(claims) = &selector.claims else { return Ok(()) };
        let call = Call { selector, usage: Usage::Set, arguments: Some(sides) };
        self.test(claims, self.stack[sides.first], Some(call))
    }

    /// For an operator on numbers, which has no checks and no index. It leaves a refutation to
    /// the rule for any call.
    #[inline(always)]
    pub(super) fn admits(&mut self, selector: &'p SelectorCode, receiver: Value) -> bool {
        selector.claims.as_ref().is_none_or(|claims| self.all_hold(claims, selector, receiver))
    }

    #[inline(never)]
    fn all_hold(
        &mut self,
        claims: &'p Claims,
        selector: &'p SelectorCode,
        receiver: Value,
    ) -> bool {
        let call = Some(Call { selector, usage: Usage::Get, arguments: None });
        claims.0.iter().all(|claim| self.evidence_against(claim, receiver, call).is_none())
    }

    /// As [`Stepper::enter`] goes on. If the arguments fail their checks, the function is about to
    /// throw, and only a claim that they would pass is false.
    #[inline(never)]
    pub(super) fn enter_with_claims(
        &mut self,
        function: &'p FunctionCode,
        claims: &'p FunctionClaims,
        callee: Activation,
        arguments: &Arguments,
    ) -> Flow {
        let is_tested = self.settings.tests_claims;
        if let Err(failure) = self.check_arguments(function, callee, arguments) {
            let error = self.control.stop.take();
            let kinds = if arguments.is_checked { &[false, true][..] } else { &[true] };
            let is_within =
                |&it: &bool| self.check_type_arguments(function, callee, arguments, it).is_ok();
            if is_tested && kinds.iter().all(is_within) {
                self.test_skipped_checks(function, claims, callee)?;
            }
            self.control.stop.set(error);
            return Err(failure);
        }
        if is_tested {
            for (place, claims) in (function.first_parameter(callee)..).zip(&claims.parameters) {
                self.test(claims, self.stack[place], None)?;
            }
            self.test(&claims.entry, Value::Null, None)?;
        }
        if !is_tested || claims.result.0.is_empty() {
            return self.run_function(function, callee);
        }
        let frame = Frame::ClaimsEK(&claims.result);
        let result = self.call_for(frame, |it| it.run_function(function, callee))?;
        self.test_value(&claims.result, result)
    }

    fn test_skipped_checks(
        &mut self,
        function: &'p FunctionCode,
        claims: &'p FunctionClaims,
        callee: Activation,
    ) -> Flow<()> {
        let parameters = function.positional.iter().chain(&function.named).zip(&claims.parameters);
        for (place, (parameter, claims)) in (function.first_parameter(callee)..).zip(parameters) {
            if let Some(claim @ ClaimCode { test: Test::PassesChecks, .. }) = claims.0.first()
                && let Some(evidence) = self.failed_check(parameter, self.stack[place], callee)
            {
                self.refute(claim, evidence)?;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn test(&mut self, claims: &'p Claims, value: Value, call: Option<Call<'_, 'p>>) -> Flow<()> {
        claims.0.iter().try_for_each(|claim| match self.evidence_against(claim, value, call) {
            Some(evidence) => self.refute(claim, evidence),
            None => Ok(()),
        })
    }

    fn evidence_against(
        &mut self,
        claim: &'p ClaimCode,
        value: Value,
        call: Option<Call<'_, 'p>>,
    ) -> Option<Evidence> {
        if !self.settings.tests_claims {
            return None;
        }
        self.recorder.claims.insert(claim);
        if claim.allows_null && value == Value::Null {
            return None;
        }
        let evidence = match (&claim.test, call) {
            (Test::Fails, _) => return Some(Evidence::Reached),
            (&Test::Runs(target), Some(call)) => self.other_target(target, value, call)?,
            (Test::PassesChecks, Some(call)) => return self.unchecked_argument(value, call),
            (Test::IsInRange, Some(call)) => return self.index_out_of_range(value, call),
            (test, _) if self.passes(test, value).unwrap_or(true) => return None,
            (_, Some(_)) => Evidence::Receiver(value),
            (_, None) => Evidence::Value(value),
        };
        Some(evidence).filter(|_| !self.is_stand_in(value) && !self.is_about_another_program(claim))
    }
}

impl FunctionCode {
    /// Where the stack has it, in a call of the function.
    fn first_parameter(&self, callee: Activation) -> usize {
        callee.base + usize::from(self.has_receiver)
    }
}
