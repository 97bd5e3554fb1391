//! Choosing types and signatures, and which value may stand where.

use super::Generator;
use super::table::Construct;
use super::ty::{Bound, Container, Generic, NamedParameter, Signature, Ty};
use crate::kernel::TypeVariable;

impl Generator {
    /// Whether a value of type `own` may stand where `wanted` is. It implies Dart's subtyping.
    pub(super) fn fits(&self, own: &Ty, wanted: &Ty) -> bool {
        use Container::{Iterable, List, Nullable, Set};
        match (own, wanted) {
            (_, Ty::Void) => true,
            (_, Ty::Object | Ty::Dynamic) => own.is_plain(),
            (Ty::Parameter(it), _) if it.bound != Bound::None && own != wanted => {
                self.fits(&it.bound.ty(), wanted)
            }
            (Ty::Of(Nullable, own), Ty::Of(Nullable, wanted))
            | (Ty::Of(List, own), Ty::Of(List, wanted))
            | (Ty::Of(List | Set | Iterable, own), Ty::Of(Iterable, wanted)) => {
                self.fits(own, wanted)
            }
            (_, Ty::Of(Nullable, wanted)) => self.fits(own, wanted),
            (Ty::Class(class, own), Ty::Class(other, wanted)) if class == other => {
                own.as_ref().zip(wanted.as_ref()).is_none_or(|(own, it)| self.fits(own, it))
            }
            (Ty::Class(..), Ty::Class(..)) => {
                self.supertype(own).is_some_and(|supertype| self.fits(&supertype, wanted))
            }
            _ => own == wanted,
        }
    }

    /// Whether a call of a function with this signature can have the `wanted` type.
    pub(super) fn yields(&self, signature: &Signature, wanted: &Ty) -> bool {
        match signature.type_parameter.filter(|_| signature.returns_its_argument()) {
            Some(parameter) => *wanted == Ty::Void || self.fits(wanted, &parameter.bound.ty()),
            None => self.fits(&signature.returns, wanted),
        }
    }

    pub(super) fn type_parameter(&mut self, bound: Bound) -> Generic {
        Generic { variable: TypeVariable::fresh(self.name("T")), bound }
    }

    /// Perhaps a bound that `int` is within, or one of `others`.
    pub(super) fn any_bound(&mut self, mut others: Vec<Bound>) -> Bound {
        others.extend([Bound::Int, Bound::NullableInt]);
        if self.chooses(Construct::BoundedParameter) {
            self.random.pick(&others)
        } else {
            Bound::None
        }
    }

    /// A type argument.
    pub(super) fn type_within(&mut self, bound: Bound) -> Ty {
        Some(self.plain_type()).filter(|ty| self.fits(ty, &bound.ty())).unwrap_or(bound.ty())
    }

    pub(super) fn plain_type(&mut self) -> Ty {
        for _ in 0..3 {
            let ty = self.any_type();
            if ty.is_plain() {
                return ty;
            }
        }
        Ty::Int
    }

    /// A type for a static or a field: one whose values carry no code.
    pub(super) fn data_type(&mut self) -> Ty {
        Some(self.any_type()).filter(|ty| !ty.holds_code()).unwrap_or(Ty::Int)
    }

    pub(super) fn scalar_type(&mut self) -> Ty {
        self.random.pick(&[Ty::Int, Ty::Int, Ty::Int, Ty::String, Ty::Bool])
    }

    pub(super) fn container_type(&mut self, container: Container) -> Ty {
        container.of(if self.random.percent(60) { Ty::Int } else { self.plain_type() })
    }

    pub(super) fn nullable_type(&mut self) -> Ty {
        Container::Nullable.of(self.scalar_type())
    }

    pub(super) fn function_type(&mut self) -> Ty {
        let returns = self.result_type();
        self.signature(returns).into()
    }

    pub(super) fn result_type(&mut self) -> Ty {
        if self.random.percent(20) { Ty::Void } else { self.any_type() }
    }

    pub(super) fn type_parameters_in_scope(&self) -> impl Iterator<Item = &Ty> {
        let locals = self.scope.locals.iter().map(|local| &local.ty);
        locals.filter(|ty| matches!(ty, Ty::Parameter(_)))
    }

    pub(super) fn parameter_type(&mut self) -> Ty {
        let parameters: Vec<_> = self.type_parameters_in_scope().cloned().collect();
        self.random.pick(&parameters)
    }

    /// A signature whose calls can have the type `returns`.
    pub(super) fn signature(&mut self, returns: Ty) -> Signature {
        let mut signature = self.parameters(Self::any_type);
        signature.returns = returns;
        if self.chooses(Construct::GenericFunction) {
            let classes = self.usable_classes().filter(|class| class.parameter.is_none());
            let bound =
                self.any_bound(classes.map(|class| Bound::Class(class.reference)).collect());
            let parameter = self.type_parameter(bound);
            let ty = Ty::Parameter(parameter);
            if self.fits(&signature.returns, &bound.ty()) && self.random.percent(60) {
                signature.returns = ty.clone();
            }
            signature.required.insert(0, ty);
            signature.type_parameter = Some(parameter);
        }
        signature
    }

    /// A signature that returns nothing, with required parameters of the types from `choose`.
    pub(super) fn parameters(&mut self, choose: fn(&mut Self) -> Ty) -> Signature {
        let count = self.random.pick(&[0, 0, 1, 1, 2]);
        let mut signature = Signature::new(self.several(count, count, choose), Ty::Void);
        if self.chooses(Construct::NamedParameters) {
            signature.named = self.several(1, 3, |g| NamedParameter {
                name: g.name("n"),
                ty: g.scalar_type(),
                is_required: g.random.percent(25),
            });
        } else if self.chooses(Construct::OptionalParameters) {
            signature.optional = self.several(1, 2, Self::scalar_type);
        }
        signature
    }
}
