//! Entering a function: fitting and binding its arguments.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::{Activation, Arguments, Flow, Interrupt, RuntimeError, Stepper};
use crate::kernel::{FunctionType, Substitution, Symbol, Type};
use crate::machine::cell::{Cell, Closure};
use crate::machine::code::{FunctionCode, Parameter, Term};
use crate::machine::environment::Context;
use crate::machine::image::ClassId;
use crate::machine::outcome::Cause;
use crate::machine::primitives::Primitive;
use crate::machine::rule::Rule;
use crate::machine::runtime_type;
use crate::machine::state::Configuration;
use crate::machine::value::Value;
use crate::platform::Natives;

fn names_fit(passed: &[Symbol], declared: impl Iterator<Item = (Symbol, bool)> + Clone) -> bool {
    passed.iter().all(|&name| declared.clone().any(|(declared, _)| declared == name))
        && declared.clone().all(|(name, is_required)| !is_required || passed.contains(&name))
}

impl<'p> Stepper<'_, 'p> {
    /// Whether the function takes this many arguments, with these names.
    #[inline(always)]
    pub(super) fn fits(&self, function: &FunctionCode, arguments: &Arguments) -> bool {
        self.are_its_slots(function, arguments) && arguments.types.is_empty()
            || self.fits_after(usize::from(function.has_receiver), function, arguments)
    }

    /// Whether the values are all of the function's parameters, in order.
    #[inline(always)]
    fn are_its_slots(&self, function: &FunctionCode, arguments: &Arguments) -> bool {
        function.plain_arity == Some((self.stack.len() - arguments.first) as u32)
            && arguments.names.is_empty()
    }

    /// Ignores the first `skipped` values.
    #[inline(never)]
    fn fits_after(&self, skipped: usize, function: &FunctionCode, arguments: &Arguments) -> bool {
        let Arguments { first, names, types, .. } = arguments;
        let positional = (self.stack.len() - first - names.len()).wrapping_sub(skipped);
        (function.required_count..=function.positional.len()).contains(&positional)
            && (types.is_empty() || types.len() == function.type_parameters.len())
            && names_fit(names, function.named.iter().map(|it| (it.name, it.is_required)))
    }

    /// The type arguments of a call of `closure`, if its arguments fit.
    pub(super) fn types_if_accepted<'a>(
        &self,
        closure: &Closure<'p>,
        arguments: &Arguments<'a>,
    ) -> Flow<Option<Cow<'a, [Type]>>> {
        match closure {
            Closure::Local { function, .. }
            | Closure::Method { function, .. }
            | Closure::Static(function) => {
                Ok(self.fits_after(1, function, arguments).then_some(arguments.types.into()))
            }
            _ => match self.closure_type(closure)? {
                Type::Function(ty, _) => self.types_if_fitting(&ty, arguments),
                _ => Err(self.stuck("a closure does not have a function type")),
            },
        }
    }

    fn types_if_fitting<'a>(
        &self,
        ty: &FunctionType,
        &Arguments { first, names, types, is_checked, .. }: &Arguments<'a>,
    ) -> Flow<Option<Cow<'a, [Type]>>> {
        let parameters = &ty.type_parameters;
        let positional = self.stack.len() - first - names.len() - 1;
        if !(ty.required_count..=ty.positional.len()).contains(&positional)
            || !(types.is_empty() || types.len() == parameters.len())
            || !names_fit(names, ty.named.iter().map(|it| (it.name, it.is_required)))
        {
            return Ok(None);
        }
        let open = Substitution::new(parameters, &[]);
        let types: Cow<_> = match types {
            [] => parameters.iter().map(|parameter| open.apply(&parameter.default)).collect(),
            _ => types.into(),
        };
        if is_checked {
            self.check_bounds(ty, &types)?;
        }
        Ok(Some(types))
    }

    pub fn check_bounds(&self, function: &FunctionType, types: &[Type]) -> Flow<()> {
        let substitution = Substitution::new(&function.type_parameters, types);
        function.type_parameters.iter().zip(types).try_for_each(|(parameter, argument)| {
            let bound = substitution.apply(&parameter.bound);
            self.check_bound(argument, &bound, parameter.variable.name())
        })
    }

    pub(super) fn check_bound(&self, argument: &Type, bound: &Type, name: Symbol) -> Flow<()> {
        if self.is_subtype(argument, bound)? {
            return Ok(());
        }
        let (argument, bound) = (runtime_type::text(argument), runtime_type::text(bound));
        let message = format!("type '{argument}' is not a subtype of type '{bound}' of '{name}'");
        Err(self.type_failure(message))
    }

    #[inline]
    pub(super) fn check_argument(&self, value: Value, ty: &Type, name: &str) -> Flow<()> {
        if self.is_assignable(value, ty)? {
            Ok(())
        } else {
            Err(self.wrong_argument(value, ty, name))
        }
    }

    #[cold]
    fn wrong_argument(&self, value: Value, ty: &Type, name: &str) -> Interrupt {
        self.type_error(value, ty, &format!(" of '{name}'"))
    }

    /// Calls `function` with arguments that fit it. Their values become its first slots.
    #[inline(never)]
    pub(super) fn enter(
        &mut self,
        function: &'p FunctionCode,
        above: ClassId,
        arguments: &Arguments,
    ) -> Flow {
        let callee = self.bind(function, above, arguments)?;
        if let Some(claims) = &function.claims {
            return self.enter_with_claims(function, claims, callee, arguments);
        }
        self.check_arguments(function, callee, arguments)?;
        self.run_function(function, callee)
    }

    /// A function's primitive is tried before its body.
    #[inline(always)]
    pub(super) fn run_function(&mut self, function: &'p FunctionCode, callee: Activation) -> Flow {
        if let Some(primitive) = function.primitive
            && let Some(result) = self.call_primitive(function, primitive, callee.base)
        {
            return result;
        }
        let Some(body) = &function.body else { return Err(self.no_body(function)) };
        if let Some(coroutine) = &function.coroutine {
            return self.call_coroutine(coroutine.0, &coroutine.1, body, callee);
        }
        self.rule_for(Rule::Enter, function);
        self.call_in(callee, |it| it.exec(body).map(|()| Value::Null))
    }

    /// `None` if it declines its operands, which are on the stack from `first` on.
    #[inline(always)]
    fn call_primitive(
        &mut self,
        function: &FunctionCode,
        primitive: Primitive,
        first: usize,
    ) -> Option<Flow> {
        let result = match self.is_symbolic() {
            false => primitive(self, first)?,
            true => self.call_symbolically(primitive, function.model, first)?,
        };
        self.rule_for(Rule::Primitive, function);
        Some(result.and_then(|value| {
            self.stack.truncate(first);
            match self.control.has_news {
                true => Err(self.stop(Configuration::ValuePassing(value))),
                false => Ok(value),
            }
        }))
    }

    /// The environment of a call with arguments that fit.
    #[inline(always)]
    pub(super) fn bind(
        &mut self,
        function: &'p FunctionCode,
        above: ClassId,
        arguments: &Arguments,
    ) -> Flow<Activation> {
        if !self.are_its_slots(function, arguments) {
            self.order_arguments(function, arguments)?;
        }
        let depth = self.activation.context.depth + 1;
        let callee = Activation { base: arguments.first, context: Context { above, depth } };
        if !function.type_parameters.is_empty() {
            self.bind_type_arguments(function, callee, arguments.types)?;
        }
        Ok(callee)
    }

    /// Puts the named arguments in the order of the parameters, and fills in the defaults.
    #[inline(never)]
    fn order_arguments(
        &mut self,
        function: &'p FunctionCode,
        &Arguments { first, names, .. }: &Arguments,
    ) -> Flow<()> {
        let named =
            SmallVec::<[_; 4]>::from_iter(self.stack.drain(self.stack.len() - names.len()..));
        let given = self.stack.len() - first - usize::from(function.has_receiver);
        for parameter in &function.positional[given..] {
            let value = self.default_value(parameter)?;
            self.stack.push(value);
        }
        for parameter in &function.named {
            let value = match names.iter().position(|&name| name == parameter.name) {
                Some(index) => named[index],
                None => self.default_value(parameter)?,
            };
            self.stack.push(value);
        }
        Ok(())
    }

    fn default_value(&mut self, parameter: &'p Parameter) -> Flow {
        self.recorder.reach(parameter.default.site.probe);
        match &parameter.default.term {
            Term::Immediate(constant) => self.immediate(constant),
            Term::CompileTimeError(message) => {
                Err(self.stop(RuntimeError::CompileTime(message.to_string())))
            }
            _ => {
                Err(self
                    .stop(Cause::unsupported("a default value that is not an evaluated constant")))
            }
        }
    }

    #[inline(never)]
    fn bind_type_arguments(
        &mut self,
        function: &'p FunctionCode,
        callee: Activation,
        types: &[Type],
    ) -> Flow<()> {
        for (index, parameter) in function.type_parameters.iter().enumerate() {
            let ty = match types.get(index) {
                Some(ty) => ty.clone(),
                None => self.resolve_in(&parameter.default, callee)?.into_owned(),
            };
            let ty = self.allocate(Cell::Type(ty));
            self.stack.push(ty);
        }
        Ok(())
    }

    #[cold]
    fn no_body(&self, function: &FunctionCode) -> Interrupt {
        let (member, is_of_vm) = (function.member, self.image.runtime.natives == Natives::Vm);
        self.stop(match function.primitive {
            // An SDK's native may mean more than the one that its primitive was written for.
            Some(_) if is_of_vm => {
                Cause::unsupported(format_args!("{member} with these arguments"))
            }
            Some(_) => {
                return self.stuck(format!("{member} got operands that it is not defined for"));
            }
            None if function.is_platform && is_of_vm => {
                Cause::unsupported(format_args!("the native {member}"))
            }
            None if function.is_platform => Cause::unsupported(member),
            None => Cause::unsupported(format_args!("the external member {member}")),
        })
    }
}
