//! Testing claims as a run passes them. A test changes nothing that a program can see, and where it
//! cannot tell, the claim stands.

mod calls;
mod refutation;
mod values;

pub(super) use calls::Call;

use super::{Interrupt, Stepper};
use crate::kernel::Usage;
use crate::machine::claims::{ClaimCode, Claims, FunctionClaims, Test};
use crate::machine::code::{FunctionCode, SelectorCode};
use crate::machine::continuation::{Arguments, Frame};
use crate::machine::environment::Environment;
use crate::machine::image::FieldId;
use crate::machine::value::Value;
use refutation::Evidence;

impl<'p> Stepper<'_, 'p> {
    /// Passes `value` on, unless it refutes one of `claims`.
    pub(super) fn test_value(
        &mut self,
        claims: &'p Claims,
        value: Value,
    ) -> Result<Value, Interrupt> {
        self.test(claims, value, None).map(|()| value)
    }

    #[inline]
    pub(super) fn test_field(&mut self, field: FieldId, value: Value) -> Result<Value, Interrupt> {
        match &self.image.field(field).claims {
            Some(claims) => self.test_value(claims, value),
            None => Ok(value),
        }
    }

    /// For a call whose arguments start with its receiver.
    #[inline]
    pub(super) fn test_call(
        &mut self,
        selector: &'p SelectorCode,
        arguments: &Arguments<'p>,
    ) -> Result<(), Interrupt> {
        match &selector.claims {
            Some(claims) => self.test(
                claims,
                arguments.values[0],
                Some(Call { selector, usage: Usage::Get, arguments: Some(arguments) }),
            ),
            None => Ok(()),
        }
    }

    /// For reading a property, or with `assigned` for setting it.
    #[inline]
    pub(super) fn test_access(
        &mut self,
        selector: &'p SelectorCode,
        receiver: Value,
        assigned: Option<Value>,
    ) -> Result<(), Interrupt> {
        let Some(claims) = &selector.claims else { return Ok(()) };
        let arguments = assigned.map(|value| Arguments::from(vec![receiver, value]));
        let usage = if assigned.is_some() { Usage::Set } else { Usage::Get };
        self.test(claims, receiver, Some(Call { selector, usage, arguments: arguments.as_ref() }))
    }

    /// For the fast path, which takes only calls without checks and indices that are in range, and
    /// leaves a refutation to the ordinary rules.
    #[inline]
    pub(super) fn admits(&mut self, selector: &'p SelectorCode, receiver: Value) -> bool {
        let call = Call { selector, usage: Usage::Get, arguments: None };
        selector.claims.as_ref().is_none_or(|claims| self.all_hold(claims, receiver, Some(call)))
    }

    pub(super) fn all_hold(
        &mut self,
        claims: &'p Claims,
        value: Value,
        call: Option<Call<'_, 'p>>,
    ) -> bool {
        claims.0.iter().all(|claim| self.evidence_against(claim, value, call).is_none())
    }

    /// As a function is entered. If its arguments are not `accepted`, it is about to throw, and
    /// only a claim that they would be is false.
    pub(super) fn test_entry(
        &mut self,
        function: &'p FunctionCode,
        claims: &'p FunctionClaims,
        callee: &Environment,
        accepted: bool,
    ) -> Result<(), Interrupt> {
        if !self.settings.tests_claims {
            return Ok(());
        }
        let parameters = function.positional.iter().chain(&function.named).zip(&claims.parameters);
        for ((parameter, claims), &value) in
            parameters.zip(&callee.locals[usize::from(function.has_receiver)..])
        {
            if accepted {
                self.test(claims, value, None)?;
            } else if let Some(claim @ ClaimCode { test: Test::PassesChecks, .. }) =
                claims.0.first()
                && let Some(evidence) = self.failed_check(parameter, value, callee)
            {
                self.refute(claim, evidence)?;
            }
        }
        if accepted {
            self.test(&claims.entry, Value::Null, None)?;
            if !claims.result.0.is_empty() {
                self.push(Frame::ClaimsEK(&claims.result));
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn test(
        &mut self,
        claims: &'p Claims,
        value: Value,
        call: Option<Call<'_, 'p>>,
    ) -> Result<(), Interrupt> {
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
