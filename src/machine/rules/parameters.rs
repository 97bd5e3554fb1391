//! Entering and leaving a function: fitting, binding and checking its arguments.

use super::{Interrupt, Next, RuntimeError, Stepper, stuck};
use crate::kernel::{FunctionType, Position, Substitution, Symbol, Type, Types};
use crate::machine::cell::{Cell, Closure};
use crate::machine::code::{FunctionCode, Parameter, Slot, Term};
use crate::machine::continuation::{Arguments, Frame};
use crate::machine::environment::{Captured, Environment};
use crate::machine::image::ClassId;
use crate::machine::outcome::Cause;
use crate::machine::rule::Rule;
use crate::machine::runtime_type;
use crate::machine::state::Configuration;
use crate::machine::value::{Incidental, Value};
use crate::platform::Natives;

impl FunctionCode {
    /// Whether the function takes this many arguments, with these names.
    #[inline]
    pub(super) fn fits(&self, arguments: &Arguments) -> bool {
        self.fits_after(usize::from(self.has_receiver), arguments)
    }

    /// Ignores the first `skipped` values.
    #[inline]
    fn fits_after(&self, skipped: usize, arguments: &Arguments) -> bool {
        let Arguments { values, names, types, .. } = arguments;
        let positional = (values.len() - names.len()).wrapping_sub(skipped);
        (self.required_count..=self.positional.len()).contains(&positional)
            && (types.is_empty() || types.len() == self.type_parameters.len())
            && names_fit(names, self.named.iter().map(|it| (it.name, it.is_required)))
    }
}

#[inline]
fn names_fit(passed: &[Symbol], declared: impl Iterator<Item = (Symbol, bool)> + Clone) -> bool {
    passed.iter().all(|&name| declared.clone().any(|(declared, _)| declared == name))
        && declared.clone().all(|(name, is_required)| !is_required || passed.contains(&name))
}

impl<'p> Stepper<'_, 'p> {
    /// Whether the arguments, which start with the closure, fit it. A closure that stands for
    /// another function also gets its type arguments completed and checked here.
    #[inline]
    pub(super) fn accepts(
        &mut self,
        closure: &Closure<'p>,
        arguments: &mut Arguments<'p>,
    ) -> Result<bool, Interrupt> {
        match closure {
            Closure::Local { function, .. }
            | Closure::Method { function, .. }
            | Closure::Static(function) => Ok(function.fits_after(1, arguments)),
            _ => match self.closure_type(closure)? {
                Type::Function(ty, _) => self.fits_type(&ty, arguments),
                _ => Err(stuck("a closure does not have a function type")),
            },
        }
    }

    fn fits_type(
        &mut self,
        ty: &FunctionType,
        arguments: &mut Arguments<'p>,
    ) -> Result<bool, Interrupt> {
        let Arguments { values, names, types, is_checked, .. } = arguments;
        let parameters = &ty.type_parameters;
        let positional = values.len() - names.len() - 1;
        if !(ty.required_count..=ty.positional.len()).contains(&positional)
            || !(types.is_empty() || types.len() == parameters.len())
            || !names_fit(names, ty.named.iter().map(|it| (it.name, it.is_required)))
        {
            return Ok(false);
        }
        if types.is_empty() {
            let open = Substitution::new(parameters, &[]);
            *types = parameters.iter().map(|parameter| open.apply(&parameter.default)).collect();
        }
        if *is_checked {
            self.check_bounds(ty, types)?;
        }
        Ok(true)
    }

    pub fn check_bounds(&self, function: &FunctionType, types: &[Type]) -> Result<(), Interrupt> {
        let substitution = Substitution::new(&function.type_parameters, types);
        function.type_parameters.iter().zip(types).try_for_each(|(parameter, argument)| {
            let bound = substitution.apply(&parameter.bound);
            self.check_bound(argument, &bound, parameter.variable.name())
        })
    }

    fn check_bound(&self, argument: &Type, bound: &Type, name: Symbol) -> Result<(), Interrupt> {
        if self.is_subtype(argument, bound)? {
            return Ok(());
        }
        let (argument, bound) = (runtime_type::text(argument), runtime_type::text(bound));
        let message = format!("type '{argument}' is not a subtype of type '{bound}' of '{name}'");
        Err(RuntimeError::Type(message).into())
    }

    pub(super) fn check_argument(
        &self,
        value: Value,
        ty: &Type,
        name: &str,
    ) -> Result<(), Interrupt> {
        if self.is_assignable(value, ty)? {
            return Ok(());
        }
        Err(self.type_error(value, ty, &format!(" of '{name}'")))
    }

    /// Calls `function` with arguments that fit it. Their values become its first slots.
    pub(super) fn enter(
        &mut self,
        function: &'p FunctionCode,
        captured: Captured,
        above: ClassId,
        arguments: Arguments<'p>,
    ) -> Next<'p> {
        let Arguments { values, names, types, is_checked, has_trusted_types } = arguments;
        let callee = self.bind(function, captured, above, values, &names, &types)?;
        let mut checked = Ok(());
        if is_checked || function.has_covariant_parameter {
            self.rule(Rule::ArgumentCheck);
            if !has_trusted_types {
                self.check_type_arguments(function, &callee, &types, is_checked)?;
            }
            checked = self.check_parameters(function, &callee, is_checked);
        }
        if let Some(claims) = &function.claims {
            self.test_entry(function, claims, &callee, checked.is_ok())?;
        }
        checked?;
        if let Some(primitive) = function.primitive
            && let Some(next) = match self.is_symbolic() {
                false => primitive.call(self, &callee.locals)?,
                true => self.call_symbolically(primitive, function.model, &callee.locals)?,
            }
        {
            self.recorder.attribute_to(function);
            self.recycle(callee.locals);
            return Ok(next);
        }
        let Some(body) = &function.body else {
            return Err(no_body(function, self.image.runtime.natives));
        };
        if let Some((kind, emitted)) = &function.coroutine {
            return self.call_coroutine(*kind, emitted, body, callee);
        }
        self.rule(Rule::Enter);
        self.recorder.attribute_to(function);
        self.switch_to(callee)?;
        Ok(Configuration::Exec(body))
    }

    /// The environment of a call with arguments that fit.
    #[inline(always)]
    pub(super) fn bind(
        &mut self,
        function: &'p FunctionCode,
        captured: Captured,
        above: ClassId,
        mut locals: Vec<Value>,
        names: &[Symbol],
        types: &Types,
    ) -> Result<Environment, Interrupt> {
        let parameters = function.positional.len() + function.named.len();
        let first = usize::from(function.has_receiver);
        if locals.len() != first + parameters || !names.is_empty() {
            self.order_arguments(function, &mut locals, names)?;
        }
        let depth = self.state.roots.environment.depth + 1;
        let mut callee = Environment { locals, captured, above, depth };
        if !function.type_parameters.is_empty() {
            self.bind_type_arguments(function, &mut callee, types)?;
        }
        Ok(callee)
    }

    /// Makes `callee` the environment, until the continuation gets back to where it is now.
    #[inline]
    pub(super) fn switch_to(&mut self, callee: Environment) -> Result<(), Interrupt> {
        if callee.depth > self.settings.max_call_depth {
            return Err(Cause::CallDepth(self.settings.max_call_depth).into());
        }
        if self.state.roots.continuation.bytes() > self.settings.max_heap_bytes {
            return Err(Cause::Heap(self.settings.max_heap_bytes).into());
        }
        let caller = std::mem::replace(&mut self.state.roots.environment, callee);
        self.push(Frame::ExitSK { caller, position: Incidental(self.state.position.0) });
        Ok(())
    }

    #[inline]
    pub(super) fn exit(
        &mut self,
        caller: Environment,
        position: Position,
        result: Value,
    ) -> Next<'p> {
        self.rule(Rule::Exit);
        self.restore(caller);
        self.move_to(position);
        Ok(Configuration::ValuePassing(result))
    }

    #[inline]
    pub(super) fn restore(&mut self, caller: Environment) {
        let callee = std::mem::replace(&mut self.state.roots.environment, caller);
        self.recycle(callee.locals);
    }

    /// Puts the named arguments in the order of the parameters, and fills in the defaults.
    fn order_arguments(
        &mut self,
        function: &'p FunctionCode,
        values: &mut Vec<Value>,
        names: &[Symbol],
    ) -> Result<(), Interrupt> {
        let named = values.split_off(values.len() - names.len());
        for parameter in &function.positional[values.len() - usize::from(function.has_receiver)..] {
            values.push(self.default_value(parameter)?);
        }
        for parameter in &function.named {
            values.push(match names.iter().position(|&name| name == parameter.name) {
                Some(index) => named[index],
                None => self.default_value(parameter)?,
            });
        }
        Ok(())
    }

    fn default_value(&mut self, parameter: &'p Parameter) -> Result<Value, Interrupt> {
        self.reach(parameter.default.site);
        match &parameter.default.term {
            Term::Immediate(constant) => self.immediate(constant),
            Term::CompileTimeError(message) => {
                Err(RuntimeError::CompileTime(message.to_string()).into())
            }
            _ => {
                Err(Cause::unsupported("a default value that is not an evaluated constant").into())
            }
        }
    }

    fn bind_type_arguments(
        &mut self,
        function: &'p FunctionCode,
        callee: &mut Environment,
        types: &Types,
    ) -> Result<(), Interrupt> {
        for (index, parameter) in function.type_parameters.iter().enumerate() {
            let ty = match types.get(index) {
                Some(ty) => ty.clone(),
                None => self.resolve_in(&parameter.default, callee)?.into_owned(),
            };
            callee.locals.push(self.allocate(Cell::Type(ty)));
        }
        Ok(())
    }

    /// A well-typed call can only pass something wrong to a covariant parameter.
    fn check_type_arguments(
        &self,
        function: &'p FunctionCode,
        callee: &Environment,
        types: &[Type],
        checks_all: bool,
    ) -> Result<(), Interrupt> {
        for (index, parameter) in function.type_parameters.iter().enumerate() {
            let argument = match types.get(index) {
                Some(argument) if checks_all || parameter.is_covariant => argument.clone(),
                // The default of a parameter that is bounded by itself breaks that bound.
                None if checks_all => self.resolve_in(&parameter.default, callee)?.into_owned(),
                _ => continue,
            };
            let bound = self.resolve_in(&parameter.bound, callee)?;
            self.check_bound(&argument, &bound, parameter.name)?;
        }
        Ok(())
    }

    fn check_parameters(
        &self,
        function: &'p FunctionCode,
        callee: &Environment,
        checks_all: bool,
    ) -> Result<(), Interrupt> {
        let parameters = function.positional.iter().chain(&function.named);
        for (slot, parameter) in (u32::from(function.has_receiver)..).zip(parameters) {
            let value = callee.get(Slot::Local(slot));
            if checks_all || parameter.is_covariant {
                let ty = self.resolve_in(&parameter.ty, callee)?;
                self.check_argument(value, &ty, parameter.name.as_str())?;
            }
        }
        Ok(())
    }
}

#[cold]
fn no_body(function: &FunctionCode, natives: Natives) -> Interrupt {
    match function.primitive {
        // An SDK's native may mean more than the one that its primitive was written for.
        Some(_) if natives == Natives::Vm => {
            Cause::unsupported(format_args!("{} with these arguments", function.member)).into()
        }
        Some(_) => stuck(format!("{} got operands that it is not defined for", function.member)),
        None if function.is_platform && natives == Natives::Vm => {
            Cause::unsupported(format_args!("the native {}", function.member)).into()
        }
        None if function.is_platform => Cause::unsupported(function.member).into(),
        None => Cause::unsupported(format_args!("the external member {}", function.member)).into(),
    }
}
