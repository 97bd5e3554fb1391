//! Operators, tests, casts, and the expressions that only combine others.

use super::Generator;
use super::constants::identical;
use super::functions::method;
use super::platform::{self, integers, print};
use super::scope::{Access, Exits};
use super::table::Construct;
use super::ty::{Container, Ty};
use crate::kernel::{Cast, Expr, ExprKind, Function, LogicalOperator, Stmt, Type, Variable};

const COMPARISONS: &[&str] = &["<", "<=", ">", ">="];

impl Generator {
    /// `show(e)`, which prints an integer on its way.
    pub(super) fn shown(&mut self, _: &Ty) -> Expr {
        let show = self.helper("show", || {
            let value = Variable::fresh("value");
            let body = Stmt::block([print(value.into()).into(), Stmt::returning(value.into())]);
            method(
                "show".into(),
                Function::new(vec![value.declare(Type::int())], Type::int(), body),
            )
        });
        let value = if self.random.percent(50) { self.marker() } else { self.int() };
        Expr::static_invoke(show, [value])
    }

    /// `let _ = effect in value`.
    pub(super) fn after(&mut self, effect: Expr, value: Expr) -> Expr {
        Expr::let_in(Variable::fresh(self.name("t")).define(Type::Void, effect), value)
    }

    pub(super) fn after_effect(&mut self, ty: &Ty) -> Expr {
        let (effect, value) = (self.expr(&Ty::Void), self.expr(ty));
        self.after(effect, value)
    }

    /// `let t = e in body(t)`.
    pub(super) fn bound(
        &mut self,
        ty: &Ty,
        value: Expr,
        body: impl FnOnce(&mut Self, Variable) -> Expr,
    ) -> Expr {
        self.scoped(|g| {
            let declaration = g.declare(ty, Access::Final, Some(value));
            let body = body(g, declaration.variable);
            Expr::let_in(declaration, body)
        })
    }

    pub(super) fn let_in(&mut self, ty: &Ty) -> Expr {
        let own = self.any_type();
        let value = self.expr(&own);
        self.bound(&own, value, |g, _| g.expr(ty))
    }

    pub(super) fn block_expression(&mut self, ty: &Ty) -> Expr {
        self.scoped(|g| {
            g.scope.exits = Exits { bars_try: g.mix.is_for_sdk, ..Exits::default() };
            let statements = g.emitted(|g| g.statements(1, 2));
            ExprKind::Block { statements, value: g.expr(ty).into() }.into()
        })
    }

    pub(super) fn conditional(&mut self, ty: &Ty) -> Expr {
        conditional(self.condition(), self.expr(ty), self.expr(ty), ty)
    }

    pub(super) fn arithmetic(&mut self, ty: &Ty) -> Expr {
        let operators: &[_] =
            if *ty == Ty::Int { &["+", "+", "-", "*"] } else { &["+", "-", "*", "/"] };
        let (left, operator, right) = (self.expr(ty), self.random.pick(operators), self.expr(ty));
        platform::invoke(left, &ty.kernel(), operator, [right])
    }

    /// The operators that only integers have, some of which throw.
    pub(super) fn integer_operator(&mut self, _: &Ty) -> Expr {
        let operator = self.random.pick(&["~/", "~/", "%", "%", "<<", ">>", ">>>", "&", "|", "^"]);
        self.risks += usize::from(!"&|^".contains(operator));
        integers(self.int(), operator, self.int())
    }

    pub(super) fn negation(&mut self, ty: &Ty) -> Expr {
        let operator = if *ty == Ty::Int && self.random.percent(30) { "~" } else { "unary-" };
        platform::invoke(self.expr(ty), &ty.kernel(), operator, [])
    }

    /// An operation that has only literals below it, as a folder wants.
    pub(super) fn constant_expression(&mut self, ty: &Ty) -> Expr {
        self.at_top_level(|g| {
            g.at_depth(0, |g| match (ty, g.random.below(4)) {
                (Ty::Int, 0 | 1) => g.integer_operator(ty),
                (Ty::Int | Ty::Double, 2) => g.negation(ty),
                (Ty::Int | Ty::Double, _) => g.arithmetic(ty),
                (Ty::String, _) => g.interpolation(ty),
                (_, 0) => g.comparison(ty),
                (_, 1) => g.identity(ty),
                _ => g.equality(ty),
            })
        })
    }

    fn number_type(&mut self) -> Ty {
        if self.allows(Construct::DoubleType) && self.random.percent(30) {
            Ty::Double
        } else {
            Ty::Int
        }
    }

    pub(super) fn comparison(&mut self, _: &Ty) -> Expr {
        let (own, other) = (self.number_type(), self.number_type());
        let (left, right) = (self.expr(&own), self.expr(&other));
        platform::invoke(left, &own.kernel(), self.random.pick(COMPARISONS), [right])
    }

    fn two_operands(&mut self) -> (Expr, Expr) {
        let own = self.plain_type();
        let other = if self.random.percent(80) { own.clone() } else { self.plain_type() };
        (self.expr(&own), self.expr(&other))
    }

    pub(super) fn equality(&mut self, _: &Ty) -> Expr {
        let (left, right) = self.two_operands();
        left.equals(right)
    }

    /// Strings are left out, because Dart does not say which equal ones are identical.
    pub(super) fn identity(&mut self, _: &Ty) -> Expr {
        let ty = Some(self.plain_type()).filter(|ty| matches!(ty, Ty::Class(..)));
        let ty = ty.unwrap_or_else(|| self.number_type());
        identical(self.expr(&ty), self.expr(&ty))
    }

    pub(super) fn not(&mut self, _: &Ty) -> Expr {
        self.condition().negated()
    }

    pub(super) fn logical(&mut self, _: &Ty) -> Expr {
        let operator = self.random.pick(&[LogicalOperator::And, LogicalOperator::Or]);
        self.condition().logical(operator, self.condition())
    }

    /// At most one part can hold a string, or a loop could double one's length on each turn.
    pub(super) fn interpolation(&mut self, _: &Ty) -> Expr {
        let mut types = self.several(1, 2, |g| match g.plain_type() {
            ty @ (Ty::Bool | Ty::Double | Ty::Class(..)) => ty,
            _ => Ty::Int,
        });
        types.push(self.plain_type());
        self.random.shuffle(&mut types);
        ExprKind::Concatenation(types.iter().map(|ty| self.interpolated(ty)).collect()).into()
    }

    /// The VM merges a nested interpolation into the outer one, and so calls its `toString`s late.
    /// A cast keeps them apart, also once a conditional is folded.
    fn interpolated(&mut self, ty: &Ty) -> Expr {
        let part = self.expr(ty);
        let may_merge =
            matches!(part.kind, ExprKind::Concatenation(_) | ExprKind::Conditional { .. });
        if may_merge && self.mix.is_for_sdk { part.cast(ty.kernel()) } else { part }
    }

    pub(super) fn null_test(&mut self, _: &Ty) -> Expr {
        let ty = self.nullable_type();
        self.expr(&ty).equals_null()
    }

    pub(super) fn null_check(&mut self, ty: &Ty) -> Expr {
        self.risks += 1;
        ExprKind::NullCheck(self.expr(&Container::Nullable.of(ty.clone())).into()).into()
    }

    /// `a ?? b`, as the front end writes it.
    pub(super) fn if_null(&mut self, ty: &Ty) -> Expr {
        let nullable = Container::Nullable.of(ty.clone());
        let value = self.expr(&nullable);
        self.bound(&nullable, value, |g, variable| {
            conditional(Expr::from(variable).equals_null(), g.expr(ty), promoted(variable, ty), ty)
        })
    }

    pub(super) fn type_test(&mut self, _: &Ty) -> Expr {
        let own = self.any_type();
        let tested = if self.random.percent(40) { own.clone() } else { self.any_type() };
        self.expr(&own).test(tested.kernel())
    }

    /// A cast, which sometimes fails.
    pub(super) fn cast(&mut self, ty: &Ty) -> Expr {
        let may_fail = self.random.percent(30);
        self.risks += usize::from(may_fail);
        let mut cast = self.expr(if may_fail { &Ty::Dynamic } else { ty }).cast(ty.kernel());
        if let ExprKind::As { cast, .. } = &mut cast.kind {
            cast.is_type_error = self.random.percent(30);
            cast.is_unchecked = !may_fail && !cast.is_type_error && self.random.percent(20);
        }
        cast
    }
}

pub(super) fn conditional(condition: Expr, then: Expr, otherwise: Expr, ty: &Ty) -> Expr {
    let (condition, then, otherwise) = (condition.into(), then.into(), otherwise.into());
    ExprKind::Conditional { condition, then, otherwise, static_type: Some(ty.kernel()) }.into()
}

/// A cast that is known to succeed.
pub(super) fn unchecked(value: Expr, ty: &Ty) -> Expr {
    let cast = Cast { is_unchecked: true, ..Cast::default() };
    ExprKind::As { operand: value.into(), ty: ty.kernel(), cast }.into()
}

pub(super) fn promoted(variable: Variable, ty: &Ty) -> Expr {
    ExprKind::VariableGet { variable, promoted: Some(ty.kernel()) }.into()
}
