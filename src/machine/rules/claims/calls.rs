//! The tests of a call: what it runs, and what it passes.

use super::Evidence;
use crate::kernel::{MemberRef, Type, Usage};
use crate::machine::cell::Cell;
use crate::machine::code::{FunctionCode, Parameter, SelectorCode};
use crate::machine::image::{MemberId, Target};
use crate::machine::rules::{Activation, Arguments, Stepper};
use crate::machine::value::Value;

#[derive(Clone, Copy)]
pub(in crate::machine::rules) struct Call<'c, 'p> {
    pub selector: &'p SelectorCode,
    pub usage: Usage,
    /// They start with the receiver. `None` if there is nothing to test about them.
    pub arguments: Option<&'c Arguments<'c>>,
}

impl<'p> Stepper<'_, 'p> {
    fn target(&self, receiver: Value, call: Call) -> Option<Target> {
        let class = self.searched(call.selector.lookup, receiver).ok()?;
        let members = if call.usage == Usage::Set { &class.setters } else { &class.getters };
        members.get(&call.selector.name).copied()
    }

    pub(super) fn other_target(
        &self,
        claimed: MemberRef,
        receiver: Value,
        call: Call,
    ) -> Option<Evidence> {
        let found = self.target(receiver, call).map(|it| self.image.reference_of(it.member));
        let holds = match found {
            Some(found) => self.stands_for(found, claimed),
            None => call.selector.lacking.is_some(),
        };
        (!holds).then_some(Evidence::Runs(receiver, found))
    }

    /// An argument that only a check which the call may skip would refuse.
    pub(super) fn unchecked_argument(
        &mut self,
        receiver: Value,
        call: Call<'_, 'p>,
    ) -> Option<Evidence> {
        let (arguments, target) = (call.arguments?, self.target(receiver, call)?);
        match target.member {
            MemberId::Field(field) => {
                let field = self.image.field(field);
                let is_skipped = call.usage == Usage::Set && field.is_check_skippable;
                let value = *self.stack.get(arguments.first + 1).filter(|_| is_skipped)?;
                self.misfit(value, &*self.resolve_with(&field.ty, |_| receiver).ok()?)
            }
            MemberId::Accessor(function)
            | MemberId::Method(function)
            | MemberId::Constructor(function) => {
                let function = self.image.function(function);
                if !function.has_covariant_parameter || !self.fits(function, arguments) {
                    return None;
                }
                // Binding changes the values, so it gets a copy.
                let copy = Arguments { first: self.stack.len(), ..*arguments };
                self.stack.extend_from_within(arguments.first..);
                let callee = self.bind(function, target.above, &copy).ok();
                let evidence =
                    callee.and_then(|it| self.failed_skipped_check(function, it, copy.types));
                self.stack.truncate(copy.first);
                evidence
            }
        }
    }

    fn failed_skipped_check(
        &self,
        function: &'p FunctionCode,
        callee: Activation,
        types: &[Type],
    ) -> Option<Evidence> {
        let parameters = function.positional.iter().chain(&function.named);
        let values = &self.stack[function.first_parameter(callee)..];
        let mut skipped = parameters.zip(values).filter(|it| it.0.is_check_skippable);
        (skipped.find_map(|(parameter, &value)| self.failed_check(parameter, value, callee)))
            .or_else(|| self.broken_bound(function, types, callee))
    }

    pub(super) fn failed_check(
        &self,
        parameter: &'p Parameter,
        value: Value,
        callee: Activation,
    ) -> Option<Evidence> {
        self.misfit(value, &*self.resolve_in(&parameter.ty, callee).ok()?)
    }

    fn misfit(&self, value: Value, ty: &Type) -> Option<Evidence> {
        (!self.is_assignable(value, ty).ok()?).then(|| Evidence::Argument(value, ty.clone()))
    }

    fn broken_bound(
        &self,
        function: &'p FunctionCode,
        types: &[Type],
        callee: Activation,
    ) -> Option<Evidence> {
        let mut skipped = function.type_parameters.iter().zip(types).filter(|it| it.0.is_covariant);
        skipped.find_map(|(parameter, argument)| {
            let bound = self.resolve_in(&parameter.bound, callee).ok()?.into_owned();
            (!self.is_subtype(argument, &bound).ok()?)
                .then(|| Evidence::TypeArgument(argument.clone(), bound))
        })
    }

    /// Only a built-in list or string has a length that takes no step to know.
    pub(super) fn index_out_of_range(&mut self, receiver: Value, call: Call) -> Option<Evidence> {
        let index = self.pin(*self.stack.get(call.arguments?.first + 1)?).as_int()?;
        let length = match self.state.store.cell(receiver)? {
            Cell::Array { elements, .. } => elements.len(),
            Cell::Bytes { element_bytes, bytes, .. } => bytes.len() / usize::from(*element_bytes),
            Cell::String(text) => text.string.units().len(),
            _ => return None,
        };
        (!(0..length as i64).contains(&index)).then_some(Evidence::Index(index, length))
    }
}
