//! Rewriting the code of one function, without that of the functions in it.

use crate::kernel::{Expr, Function, Rewriter, Stmt};

/// As [`Program::rewrite_stmts`](crate::kernel::Program::rewrite_stmts).
pub(super) fn rewrite_own_stmts(body: &mut Stmt, rewrite: impl FnMut(Stmt) -> Stmt) {
    Own { stmts: rewrite, exprs: |expr| expr }.stmt(body);
}

/// As [`Program::rewrite_exprs`](crate::kernel::Program::rewrite_exprs).
pub(super) fn rewrite_own_exprs(body: &mut Stmt, rewrite: impl FnMut(Expr) -> Expr) {
    Own { stmts: |stmt| stmt, exprs: rewrite }.stmt(body);
}

struct Own<S, E> {
    stmts: S,
    exprs: E,
}

impl<S: FnMut(Stmt) -> Stmt, E: FnMut(Expr) -> Expr> Rewriter for Own<S, E> {
    fn function(&mut self, _: &mut Function) {}

    fn stmt(&mut self, stmt: &mut Stmt) {
        stmt.walk_mut(self);
        let position = stmt.position;
        *stmt = (self.stmts)(stmt.take()).or_at(position);
    }

    fn expr(&mut self, expr: &mut Expr) {
        expr.walk_mut(self);
        let position = expr.position;
        *expr = (self.exprs)(expr.take()).or_at(position);
    }
}
