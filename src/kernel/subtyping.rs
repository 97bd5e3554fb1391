//! The subtype relation of null-safe Dart.

use super::Nullability::{Legacy, NonNullable, Nullable};
use super::identity::once;
use super::{
    ClassRef, FunctionType, Hierarchy, InterfaceType, LibraryRef, Nullability, RecordType,
    Substitution, Type, TypeParameter, TypeVariable, Types,
};

impl Hierarchy<'_> {
    /// Whether `sub` is a subtype of `sup`, where the type parameters in `scope` may occur free.
    /// A class that is not known has no supertype but `Object`.
    pub fn is_subtype(&self, sub: &Type, sup: &Type, scope: &[TypeParameter]) -> bool {
        let mut subtyping = Subtyping::new(self);
        subtyping.bounds.extend(scope.iter().map(|it| (it.variable, it.bound.clone())));
        subtyping.holds(sub, sup)
    }
}

/// What subtyping must know about classes.
pub(crate) trait Supertypes {
    /// The type arguments with which `ty` implements `class`, if it does.
    fn arguments_as(&self, ty: &InterfaceType, class: ClassRef) -> Option<Types>;

    /// The bound of a free type variable that is used with `mark`.
    fn bound(&self, _variable: TypeVariable, _mark: Nullability) -> Type {
        Type::Dynamic
    }
}

impl Supertypes for Hierarchy<'_> {
    fn arguments_as(&self, ty: &InterfaceType, class: ClassRef) -> Option<Types> {
        Some(self.as_instance_of(ty, class)?.arguments)
    }
}

pub(crate) struct Subtyping<'c, C> {
    classes: &'c C,
    bounds: Vec<(TypeVariable, Type)>,
    /// Subtyping with F-bounds is undecidable, so a query gives up, as false, at a fixed depth.
    depth: u32,
}

const MAX_DEPTH: u32 = 200;

impl<'c, C: Supertypes> Subtyping<'c, C> {
    pub(crate) fn new(classes: &'c C) -> Self {
        Subtyping { classes, bounds: Vec::new(), depth: 0 }
    }

    pub(crate) fn holds(&mut self, sub: &Type, sup: &Type) -> bool {
        if sup.is_top() || sub == sup {
            return true;
        }
        self.depth += 1;
        let holds = self.depth < MAX_DEPTH && self.holds_by_cases(sub, sup);
        self.depth -= 1;
        holds
    }

    fn holds_by_cases(&mut self, sub: &Type, sup: &Type) -> bool {
        let unmarked = |ty: &Type| ty.clone().with_nullability(NonNullable);
        match (sub, sup) {
            (Type::Extension(it, mark), _) => self.holds(&it.erasure.clone().marked(*mark), sup),
            (_, Type::Extension(it, mark)) => self.holds(sub, &it.erasure.clone().marked(*mark)),
            (Type::Dynamic | Type::Void | Type::Invalid, _) => {
                self.holds(&Type::object().nullable(), sup)
            }
            (Type::Null, _) => accepts_null(sup),
            _ if sub.nullability() == Nullable => {
                accepts_null(sup) && self.holds(&unmarked(sub), sup)
            }
            (Type::Never(_), _) => true,
            (Type::FutureOr(value, _), _) => {
                self.holds(value, sup) && self.holds(&Type::future((**value).clone()), sup)
            }
            (Type::Parameter(left, _), Type::Parameter(right, _)) if left == right => true,
            (_, Type::FutureOr(value, _))
                if self.holds(sub, value) || self.holds(sub, &Type::future((**value).clone())) =>
            {
                true
            }
            (Type::Parameter(variable, mark), _) => {
                let bound = self.bounds.iter().rev().find(|(bound, _)| bound == variable);
                let bound =
                    bound.map_or_else(|| self.classes.bound(*variable, *mark), |it| it.1.clone());
                self.holds(&bound, sup)
            }
            (_, Type::Interface(sup, _)) if sup.class == ClassRef::object() => true,
            (Type::Interface(sub, _), Type::Interface(sup, _)) => self.interfaces(sub, sup),
            (Type::Function(sub, _), Type::Function(sup, _)) => self.functions(sub, sup),
            (Type::Record(sub, _), Type::Record(sup, _)) => self.records(sub, sup),
            (Type::Function(..), Type::Interface(sup, _)) => {
                sup.class == once!(ClassRef, LibraryRef::core().class("Function"))
            }
            (Type::Record(..), Type::Interface(sup, _)) => {
                sup.class == once!(ClassRef, LibraryRef::core().class("Record"))
            }
            _ => false,
        }
    }

    fn interfaces(&mut self, sub: &InterfaceType, sup: &InterfaceType) -> bool {
        if sub.class == sup.class {
            return self.pairwise(&sub.arguments, &sup.arguments);
        }
        let arguments = self.classes.arguments_as(sub, sup.class);
        arguments.is_some_and(|arguments| self.pairwise(&arguments, &sup.arguments))
    }

    fn records(&mut self, sub: &RecordType, sup: &RecordType) -> bool {
        sub.positional.len() == sup.positional.len()
            && sub.named.len() == sup.named.len()
            && self.pairwise(&sub.positional, &sup.positional)
            && sub.named.iter().zip(&sup.named).all(|(a, b)| a.0 == b.0 && self.holds(&a.1, &b.1))
    }

    fn functions(&mut self, sub: &FunctionType, sup: &FunctionType) -> bool {
        if sub.type_parameters.len() != sup.type_parameters.len() {
            return false;
        }
        if !sub.type_parameters.is_empty() {
            return self.generic_functions(sub, sup);
        }
        let named_in = |function: &FunctionType, name| {
            function.named.iter().find(|parameter| parameter.name == name).cloned()
        };
        sub.required_count <= sup.required_count
            && sub.positional.len() >= sup.positional.len()
            && self.pairwise(&sup.positional, &sub.positional)
            && sup.named.iter().all(|passed| {
                named_in(sub, passed.name).is_some_and(|own| self.holds(&passed.ty, &own.ty))
            })
            && sub
                .named
                .iter()
                .filter(|own| own.is_required)
                .all(|own| named_in(sup, own.name).is_some_and(|passed| passed.is_required))
            && self.holds(&sub.return_type, &sup.return_type)
    }

    /// Compares both functions at the same fresh type variables.
    fn generic_functions(&mut self, sub: &FunctionType, sup: &FunctionType) -> bool {
        let fresh: Vec<_> =
            sub.type_parameters.iter().map(|it| TypeVariable::fresh(it.variable.name())).collect();
        let arguments: Vec<_> = fresh.iter().map(|&it| Type::Parameter(it, NonNullable)).collect();
        let bounds_of = |function: &FunctionType| -> Vec<Type> {
            let substitution = Substitution::new(&function.type_parameters, &arguments);
            function.type_parameters.iter().map(|it| substitution.apply(&it.bound)).collect()
        };
        let (sub_bounds, sup_bounds) = (bounds_of(sub), bounds_of(sup));
        let outer = self.bounds.len();
        self.bounds.extend(fresh.into_iter().zip(sub_bounds.iter().cloned()));
        let holds = self.pairwise(&sub_bounds, &sup_bounds)
            && self.pairwise(&sup_bounds, &sub_bounds)
            && self.functions(&sub.instantiate(&arguments), &sup.instantiate(&arguments));
        self.bounds.truncate(outer);
        holds
    }

    fn pairwise(&mut self, subs: &[Type], sups: &[Type]) -> bool {
        subs.iter().zip(sups).all(|(sub, sup)| self.holds(sub, sup))
    }
}

fn accepts_null(ty: &Type) -> bool {
    matches!(ty.nullability(), Nullable | Legacy)
        || matches!(ty, Type::FutureOr(value, _) if accepts_null(value))
        || matches!(ty, Type::Extension(extension, _) if accepts_null(&extension.erasure))
}
