//! Walks that stay inside one function.

use crate::kernel::{Expr, ExprKind, Function, Rewriter, Stmt, StmtKind, Variable, Visitor};
use crate::transforms::jumps::throw_again;

pub(super) fn stmt_suspends(stmt: &Stmt) -> bool {
    let mut search = Suspends(false);
    search.stmt(stmt);
    search.0
}

pub(super) fn expr_suspends(expr: &Expr) -> bool {
    let mut search = Suspends(false);
    search.expr(expr);
    search.0
}

struct Suspends(bool);

impl Visitor for Suspends {
    fn function(&mut self, _: &Function) {}

    fn stmt(&mut self, stmt: &Stmt) {
        self.0 |= matches!(stmt.kind, StmtKind::Yield { .. });
        if !self.0 {
            stmt.walk(self);
        }
    }

    fn expr(&mut self, expr: &Expr) {
        self.0 |= matches!(expr.kind, ExprKind::Await { .. });
        if !self.0 {
            expr.walk(self);
        }
    }
}

/// Makes the `rethrow`s of one catch clause throw what these variables hold.
#[derive(Clone, Copy)]
pub(super) struct Rethrow {
    pub(super) error: Variable,
    pub(super) trace: Variable,
}

impl Rethrow {
    pub(super) fn throw(self) -> Expr {
        throw_again(self.error, self.trace)
    }
}

impl Rewriter for Rethrow {
    fn function(&mut self, _: &mut Function) {}

    fn stmt(&mut self, stmt: &mut Stmt) {
        match &mut stmt.kind {
            StmtKind::TryCatch { body, .. } => self.stmt(body),
            _ => stmt.walk_mut(self),
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        match expr.kind {
            ExprKind::Rethrow => expr.kind = self.throw().kind,
            _ => expr.walk_mut(self),
        }
    }
}
