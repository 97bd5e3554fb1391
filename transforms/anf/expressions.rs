//! Flattening expressions.

use super::Flattener;
use crate::kernel::{Expr, ExprKind, LogicalOperator, Rewriter, Stmt, Type, Variable, Visitor};

impl Flattener<'_, '_> {
    /// Emits all of `expr` but its last step, and returns that. The caller must evaluate it next.
    pub(super) fn last_step(&mut self, mut expr: Expr) -> Expr {
        if (self.may_stay)(&expr) {
            return expr;
        }
        let ty = self.type_of_choice(&expr);
        match expr.kind {
            ExprKind::Let { declaration, body } => {
                self.statement((*declaration).into());
                self.last_step(*body)
            }
            ExprKind::Block { statements, value } => {
                statements.into_iter().for_each(|it| self.statement(it));
                self.last_step(*value)
            }
            ExprKind::Conditional { condition, then, otherwise, .. } => {
                let condition = self.last_step(*condition);
                let result = self.temporary(ty, None);
                let (then, otherwise) =
                    (self.branch(result, *then), self.branch(result, *otherwise));
                self.emit(Stmt::if_else(condition, then, otherwise).or_at(expr.position));
                result.into()
            }
            ExprKind::Logical { left, operator, right } => {
                let left = self.last_step(*left);
                let result = self.temporary(Type::bool(), Some(left));
                let is_undecided = match operator {
                    LogicalOperator::And => result.into(),
                    LogicalOperator::Or => Expr::from(result).negated(),
                };
                let right = self.branch(result, *right);
                self.emit(Stmt::if_then(is_undecided, right).or_at(expr.position));
                result.into()
            }
            ExprKind::VariableSet { variable, value } => {
                variable.assign(self.last_step(*value)).or_at(expr.position)
            }
            ExprKind::Function(_) => expr,
            // Its operand is never evaluated.
            ExprKind::Invalid { ref mut operand, .. } => {
                *operand = None;
                expr
            }
            // All other expressions evaluate all of their operands, in order, before they act.
            _ => {
                let mut count = Count { may_stay: self.may_stay, seen: 0, to_name: 0 };
                expr.walk(&mut count);
                expr.walk_mut(&mut Name { flattener: self, remaining: count.to_name });
                expr
            }
        }
    }

    /// Emits all of `expr`, and leaves a name for its value.
    pub(super) fn name(&mut self, expr: &mut Expr) {
        *expr = self.last_step(expr.take());
        if !self.is_fixed(expr) {
            *expr = self.temporary(self.type_of(expr), Some(expr.take())).into();
        }
    }

    /// Emits all of `expr`, for its effects alone.
    pub(super) fn effect(&mut self, expr: Expr) {
        let step = self.last_step(expr);
        if !self.is_fixed(&step) {
            self.emit(step);
        }
    }

    /// Whether `expr` has no effect, and has the same value however late it is evaluated.
    pub(super) fn is_fixed(&self, expr: &Expr) -> bool {
        match expr.kind {
            ExprKind::VariableGet { variable, .. } => {
                self.uses.is_fixed(variable) || self.temporaries.contains(&variable)
            }
            _ => super::is_atom(expr),
        }
    }

    /// The type of a conditional. The front end's need not fit a branch whose value is not used.
    fn type_of_choice(&self, expr: &Expr) -> Type {
        let ExprKind::Conditional { then, otherwise, .. } = &expr.kind else {
            return Type::Dynamic;
        };
        let ty = self.type_of(expr);
        let fits = |it| self.typing.type_of(it).is_none_or(|own| self.typing.is_subtype(&own, &ty));
        if fits(then) && fits(otherwise) { ty } else { Type::Dynamic }
    }

    fn temporary(&mut self, ty: Type, value: Option<Expr>) -> Variable {
        let temporary = Variable::fresh("#t");
        self.temporaries.insert(temporary);
        self.typing.declare(temporary, ty.clone());
        let mut declaration = temporary.declare(ty);
        declaration.initializer = value.map(Box::new);
        self.emit(declaration);
        temporary
    }

    fn branch(&mut self, result: Variable, value: Expr) -> Stmt {
        let mut branch = result.assign(value).into();
        self.nested(&mut branch);
        branch
    }
}

/// Counts a node's operands, up to the last that may not stay. Those after it are still evaluated
/// last if they are left in the node.
struct Count {
    may_stay: fn(&Expr) -> bool,
    seen: usize,
    to_name: usize,
}

impl Visitor for Count {
    fn expr(&mut self, operand: &Expr) {
        self.seen += 1;
        if !(self.may_stay)(operand) {
            self.to_name = self.seen;
        }
    }
}

/// Emits a node's first operands, and leaves names for their values.
struct Name<'f, 't, 'h> {
    flattener: &'f mut Flattener<'t, 'h>,
    remaining: usize,
}

impl Rewriter for Name<'_, '_, '_> {
    fn expr(&mut self, operand: &mut Expr) {
        if self.remaining > 0 {
            self.remaining -= 1;
            self.flattener.name(operand);
        }
    }
}
