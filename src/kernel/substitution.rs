//! Replacing type parameters by their arguments.

use std::sync::Arc;

use super::{
    FunctionType, InterfaceType, Nullability, Rewriter, Type, TypeParameter, TypeVariable,
};

/// Type parameters, each with its argument.
#[derive(Clone, Copy)]
pub struct Substitution<'a> {
    parameters: &'a [TypeParameter],
    arguments: &'a [Type],
}

impl<'a> Substitution<'a> {
    /// A parameter beyond the last argument becomes `dynamic`.
    pub fn new(parameters: &'a [TypeParameter], arguments: &'a [Type]) -> Self {
        Substitution { parameters, arguments }
    }

    pub fn apply(self, ty: &Type) -> Type {
        if self.parameters.is_empty() {
            return ty.clone();
        }
        ty.substitute(&|variable| {
            let index = self.parameters.iter().position(|it| it.variable == variable)?;
            Some(self.arguments.get(index).cloned().unwrap_or_default())
        })
    }

    pub fn apply_to_interface(self, interface: &InterfaceType) -> InterfaceType {
        interface.map_arguments(&mut |argument| self.apply(argument))
    }
}

/// Applies it to every type in a tree.
impl Rewriter for Substitution<'_> {
    fn ty(&mut self, ty: &mut Type) {
        *ty = self.apply(ty);
    }
}

impl Type {
    /// Replaces each free type variable for which `argument_of` has a type.
    #[must_use]
    pub fn substitute(&self, argument_of: &dyn Fn(TypeVariable) -> Option<Type>) -> Type {
        match self {
            Type::Parameter(variable, mark) => match argument_of(*variable) {
                Some(argument) => argument.marked(*mark),
                None => self.clone(),
            },
            Type::Function(function, _) if !function.type_parameters.is_empty() => {
                let free = |variable| (!function.binds(variable)).then(|| argument_of(variable))?;
                self.map_parts(&mut |part| part.substitute(&free))
            }
            _ => self.map_parts(&mut |part| part.substitute(argument_of)),
        }
    }

    /// The type variables that occur free, each once, in order of occurrence.
    pub fn free_variables(&self) -> Vec<TypeVariable> {
        let mut free = Vec::new();
        self.collect_free_variables(&mut free);
        free
    }

    fn collect_free_variables(&self, free: &mut Vec<TypeVariable>) {
        let known = free.len();
        self.for_each_part(|part| part.collect_free_variables(free));
        match self {
            Type::Parameter(variable, _) if !free.contains(variable) => free.push(*variable),
            Type::Function(function, _) => {
                let inside = free.split_off(known);
                free.extend(inside.into_iter().filter(|&variable| !function.binds(variable)));
            }
            _ => {}
        }
    }

    /// This type with each type variable that `new` knows replaced by another, wherever it occurs.
    pub(crate) fn renamed(&self, new: &impl Fn(TypeVariable) -> Option<TypeVariable>) -> Type {
        let mut ty = self.map_parts(&mut |part| part.renamed(new));
        match &mut ty {
            Type::Parameter(variable, _) => *variable = new(*variable).unwrap_or(*variable),
            Type::Function(function, _) => {
                for parameter in &mut Arc::make_mut(function).type_parameters {
                    parameter.variable = new(parameter.variable).unwrap_or(parameter.variable);
                }
            }
            _ => {}
        }
        ty
    }

    /// This type, ready for `arguments` to be substituted into it. In a generic method's own body
    /// they may mention its type parameters, which its signature would then capture.
    pub(super) fn apart_from(self, arguments: &[Type]) -> Type {
        let Type::Function(function, _) = &self else { return self };
        let free = || arguments.iter().flat_map(Type::free_variables);
        let binders = function.type_parameters.iter().map(|it| it.variable);
        let captured = binders.filter(|&binder| free().any(|it| it == binder));
        let fresh = Vec::from_iter(captured.map(|it| (it, TypeVariable::fresh(it.name()))));
        if fresh.is_empty() {
            return self;
        }
        self.renamed(&|variable| fresh.iter().find(|it| it.0 == variable).map(|it| it.1))
    }

    /// This type in a place that has a mark of its own, as an argument for `T?` is.
    pub(crate) fn marked(self, mark: Nullability) -> Type {
        match (mark, self.nullability()) {
            (Nullability::Nullable, _) => self.nullable(),
            (Nullability::Legacy, own) if own != Nullability::Nullable => {
                self.with_nullability(Nullability::Legacy)
            }
            _ => self,
        }
    }
}

impl FunctionType {
    /// The non-generic function type that results from passing `arguments`.
    #[must_use]
    pub fn instantiate(&self, arguments: &[Type]) -> FunctionType {
        let substitution = Substitution::new(&self.type_parameters, arguments);
        let mut function = FunctionType { type_parameters: Vec::new(), ..self.clone() };
        let named = function.named.iter_mut().map(|named| &mut named.ty);
        for ty in function.positional.iter_mut().chain(named).chain([&mut function.return_type]) {
            *ty = substitution.apply(ty);
        }
        function
    }

    /// As [`Self::instantiate`], for a call: passing no type arguments passes the defaults.
    pub(crate) fn called_with(self, arguments: &[Type]) -> FunctionType {
        if self.type_parameters.is_empty() {
            return self;
        }
        let defaults = || Vec::from_iter(self.type_parameters.iter().map(|it| it.default.clone()));
        if arguments.is_empty() {
            self.instantiate(&defaults())
        } else {
            self.instantiate(arguments)
        }
    }

    fn binds(&self, variable: TypeVariable) -> bool {
        self.type_parameters.iter().any(|parameter| parameter.variable == variable)
    }
}
