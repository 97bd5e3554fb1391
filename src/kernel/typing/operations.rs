//! The language's relations and functions on types, where type variables have bounds.

use super::Typing;
use crate::kernel::Nullability::NonNullable;
use crate::kernel::subtyping::{Subtyping, Supertypes};
use crate::kernel::{
    ClassRef, FunctionType, InterfaceType, Nullability, Type, TypeVariable, Types,
};

/// Bounds may form a cycle in an ill-formed program.
const LONGEST_CHAIN_OF_BOUNDS: usize = 100;

impl Typing<'_> {
    pub fn is_subtype(&self, sub: &Type, sup: &Type) -> bool {
        Subtyping::new(&Classes { typing: self, is_hopeful: false }).holds(sub, sup)
    }

    /// As [`Self::is_subtype`], but a class that is not at hand may implement anything.
    pub(crate) fn may_be_subtype(&self, sub: &Type, sup: &Type) -> bool {
        Subtyping::new(&Classes { typing: self, is_hopeful: true }).holds(sub, sup)
    }

    /// `ty` as an instance of `class`, if it is one or null.
    pub fn as_instance_of(&self, ty: &Type, class: ClassRef) -> Option<InterfaceType> {
        let Type::Interface(interface, _) = self.resolved(ty) else { return None };
        self.hierarchy.as_instance_of(&interface, class)
    }

    /// The type that gives `ty` its members: no type variable and no extension type.
    pub(crate) fn resolved(&self, ty: &Type) -> Type {
        let mut ty = ty.clone();
        for _ in 0..LONGEST_CHAIN_OF_BOUNDS {
            ty = match &ty {
                Type::Parameter(variable, mark) => self.bound(*variable, *mark),
                Type::Extension(extension, mark) => extension.erasure.clone().marked(*mark),
                _ => return ty,
            };
        }
        Type::Dynamic
    }

    /// A use of a type variable can exclude null where its bound does not, as that of `x!` does.
    fn bound(&self, variable: TypeVariable, mark: Nullability) -> Type {
        let bound = self.bounds.get(&variable).cloned().unwrap_or_default();
        match (mark, bound) {
            (NonNullable, bound) if bound.is_top() => Type::object(),
            (NonNullable, bound) => bound.non_null(),
            (_, bound) => bound.marked(mark),
        }
    }

    pub(crate) fn as_function(&self, ty: &Type) -> Option<FunctionType> {
        let Type::Function(function, _) = self.resolved(ty) else { return None };
        Some(FunctionType::clone(&function))
    }

    /// The type of `await e` where `e` has the type `ty`, which the language calls `flatten`.
    pub(crate) fn awaited(&self, ty: &Type) -> Type {
        let resolved = self.resolved(ty);
        let value = match (&resolved, self.as_instance_of(&resolved, ClassRef::future())) {
            (Type::FutureOr(value, _), _) => Type::clone(value),
            (_, Some(future)) => future.arguments.first().cloned().unwrap_or_default(),
            _ => return ty.clone(),
        };
        value.marked(resolved.nullability())
    }

    /// A near supertype of both. The front end records Dart's own choice wherever it needs one.
    pub(super) fn upper_bound(&self, left: &Type, right: &Type) -> Type {
        let mut candidates = vec![left.clone(), right.clone()];
        if let Type::Interface(interface, _) = self.resolved(left) {
            let supertypes = self.hierarchy.supertypes(&interface).into_iter();
            candidates
                .extend(supertypes.filter(|it| it.class != ClassRef::object()).map(Type::from));
        }
        candidates.push(Type::object());
        let mut candidates = candidates.into_iter().flat_map(|it| [it.clone(), it.nullable()]);
        let common = candidates.find(|it| self.is_subtype(left, it) && self.is_subtype(right, it));
        common.unwrap_or_default()
    }
}

impl Type {
    /// This type without null, as far as a type can say so.
    pub(crate) fn non_null(self) -> Type {
        match self {
            Type::Null => Type::Never(NonNullable),
            ty => ty.with_nullability(NonNullable),
        }
    }
}

struct Classes<'t, 'h> {
    typing: &'t Typing<'h>,
    is_hopeful: bool,
}

impl Supertypes for Classes<'_, '_> {
    fn arguments_as(&self, ty: &InterfaceType, class: ClassRef) -> Option<Types> {
        let hierarchy = self.typing.hierarchy;
        let unknown = || (self.is_hopeful && !hierarchy.knows_all_of(ty)).then(Types::default);
        hierarchy.arguments_as(ty, class).or_else(unknown)
    }

    fn bound(&self, variable: TypeVariable, mark: Nullability) -> Type {
        self.typing.bound(variable, mark)
    }
}
