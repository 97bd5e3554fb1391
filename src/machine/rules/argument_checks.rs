//! Checking the types of a call's arguments, in the VM's order.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::{Activation, Arguments, Flow, Stepper};
use crate::machine::code::{FunctionCode, Parameter, Slot};
use crate::machine::rule::Rule;

impl<'p> Stepper<'_, 'p> {
    /// A well-typed call can only pass something wrong to a covariant parameter. A dynamic one
    /// checks the others first.
    #[inline(always)]
    pub(super) fn check_arguments(
        &mut self,
        function: &'p FunctionCode,
        callee: Activation,
        arguments: &Arguments,
    ) -> Flow<()> {
        if !arguments.is_checked && !function.has_covariant_parameter {
            return Ok(());
        }
        self.rule(Rule::ArgumentCheck);
        if arguments.is_checked {
            self.check_dynamic_call(function, callee, arguments)?;
        }
        self.check_covariance(function, callee, arguments)
    }

    #[inline(never)]
    fn check_dynamic_call(
        &self,
        function: &'p FunctionCode,
        callee: Activation,
        arguments: &Arguments,
    ) -> Flow<()> {
        self.check_type_arguments(function, callee, arguments, false)?;
        let mut parameters = SmallVec::<[_; 8]>::from_iter(slots(function));
        if arguments.is_of_value {
            parameters[function.positional.len()..].sort_by_key(|(_, it)| it.name);
        }
        let mut others = parameters.into_iter().filter(|(_, it)| !it.is_covariant);
        others.try_for_each(|(slot, it)| self.check_parameter(it, callee, slot))
    }

    #[inline(never)]
    fn check_covariance(
        &self,
        function: &'p FunctionCode,
        callee: Activation,
        arguments: &Arguments,
    ) -> Flow<()> {
        self.check_type_arguments(function, callee, arguments, true)?;
        let mut covariant = slots(function).filter(|(_, it)| it.is_covariant);
        covariant.try_for_each(|(slot, it)| self.check_parameter(it, callee, slot))
    }

    /// Checks the bounds of the covariant type parameters, or else of the others.
    #[inline]
    pub(super) fn check_type_arguments(
        &self,
        function: &'p FunctionCode,
        callee: Activation,
        &Arguments { types, is_checked, has_trusted_types, .. }: &Arguments,
        are_covariant: bool,
    ) -> Flow<()> {
        for (index, parameter) in function.type_parameters.iter().enumerate() {
            let argument = match types.get(index) {
                _ if has_trusted_types || parameter.is_covariant != are_covariant => continue,
                Some(argument) => Cow::Borrowed(argument),
                // The default of a parameter that is bounded by itself breaks that bound.
                None if is_checked => self.resolve_in(&parameter.default, callee)?,
                None => continue,
            };
            let bound = self.resolve_in(&parameter.bound, callee)?;
            self.check_bound(&argument, &bound, parameter.name)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn check_parameter(&self, parameter: &'p Parameter, callee: Activation, slot: u32) -> Flow<()> {
        let value = self.held_in(callee, Slot::Local(slot));
        self.check_argument(
            value,
            &*self.resolve_in(&parameter.ty, callee)?,
            parameter.name.as_str(),
        )
    }
}

/// The parameters, each with its slot.
#[inline(always)]
fn slots(function: &FunctionCode) -> impl Iterator<Item = (u32, &Parameter)> {
    (u32::from(function.has_receiver)..).zip(function.positional.iter().chain(&function.named))
}
