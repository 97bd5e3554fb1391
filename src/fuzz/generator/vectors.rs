//! The papers' vectors and closure creation.

use super::Generator;
use super::functions::method;
use super::platform::print;
use super::scope::Access;
use super::ty::{Ty, VECTOR_LENGTH};
use crate::kernel::{Expr, ExprKind, Type};

impl Generator {
    /// A vector with every element set.
    pub(super) fn vector(&mut self) -> Expr {
        let values = self.several(VECTOR_LENGTH, VECTOR_LENGTH, Self::int);
        self.bound(&Ty::Vector, ExprKind::VectorCreate(VECTOR_LENGTH).into(), |g, vector| {
            values.into_iter().enumerate().rfold(vector.into(), |rest, (index, value)| {
                g.after(set(vector.into(), index, value), rest)
            })
        })
    }

    pub(super) fn declare_vector(&mut self) {
        let value = self.expr(&Ty::Vector);
        self.define(&Ty::Vector, Access::Mutable, value);
    }

    pub(super) fn observe_vector(&mut self, vector: Expr) {
        let element = self.element_of(vector);
        self.emit(print(element));
    }

    fn element_of(&mut self, vector: Expr) -> Expr {
        let index = self.random.below(VECTOR_LENGTH);
        Expr::from(ExprKind::VectorGet { vector: vector.into(), index }).cast(Type::int())
    }

    pub(super) fn vector_get(&mut self, _: &Ty) -> Expr {
        let vector = self.expr(&Ty::Vector);
        self.element_of(vector)
    }

    pub(super) fn vector_set(&mut self, _: &Ty) -> Expr {
        set(self.expr(&Ty::Vector), self.random.below(VECTOR_LENGTH), self.int())
    }

    pub(super) fn vector_copy(&mut self, ty: &Ty) -> Expr {
        ExprKind::VectorCopy(self.expr(ty).into()).into()
    }

    /// `MakeClosure` of a new function whose first parameter is the context.
    pub(super) fn make_closure(&mut self) {
        let returns = self.scalar_type();
        let mut signature = self.at_top_level(|g| g.parameters(Self::scalar_type));
        signature.returns = returns;
        let ty = Ty::from(signature.clone());
        signature.required.insert(0, Ty::Vector);
        let (name, function) = (self.name("f"), self.at_top_level(|g| g.closure(&signature)));
        let function = self.add_static(method(name.as_str().into(), function));
        let (context, type_arguments) = (self.expr(&Ty::Vector).into(), Vec::new());
        let closure =
            ExprKind::ClosureCreate { function, context, ty: ty.kernel(), type_arguments };
        self.define(&ty, Access::Final, closure.into());
    }
}

fn set(vector: Expr, index: usize, value: Expr) -> Expr {
    ExprKind::VectorSet { vector: vector.into(), index, value: value.into() }.into()
}
