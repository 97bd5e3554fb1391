//! The ways to leave a statement early: finding jumps, and throwing an exception again.

use super::casts::known_as;
use crate::kernel::{
    BodyKind, Expr, Function, Label, LibraryRef, Nullability, Rewriter, Stmt, StmtKind, Type,
    Variable,
};

/// What `rethrow` does, for use outside the `catch`.
pub(super) fn throw_again(error: Variable, trace: Variable) -> Expr {
    let throw = LibraryRef::core().class("Error").member("throwWithStackTrace");
    Expr::static_invoke(
        throw,
        [known_as(error.into(), &Type::object()), known_as(trace.into(), &Type::stack_trace())],
    )
}

/// The type of what a `return` of `function` takes.
pub(super) fn returned_type(function: &Function) -> Type {
    match function.body_kind {
        BodyKind::Async => Type::FutureOr(function.emitted_type().into(), Nullability::NonNullable),
        _ => function.return_type.clone(),
    }
}

/// Replaces each `break`, `continue` and `return` that leaves `stmt` by what `rewrite` makes of it.
pub(super) fn rewrite_exits(stmt: &mut Stmt, rewrite: impl FnMut(Stmt) -> Stmt) {
    Exits { inside: Vec::new(), rewrite }.stmt(stmt);
}

struct Exits<F> {
    inside: Vec<Label>,
    rewrite: F,
}

impl<F: FnMut(Stmt) -> Stmt> Rewriter for Exits<F> {
    fn function(&mut self, _: &mut Function) {}

    fn stmt(&mut self, stmt: &mut Stmt) {
        let outer = self.inside.len();
        match &stmt.kind {
            StmtKind::Labeled { label, .. } => self.inside.push(*label),
            StmtKind::Switch { cases, .. } => self.inside.extend(cases.iter().map(|it| it.label)),
            _ => {}
        }
        stmt.walk_mut(self);
        self.inside.truncate(outer);

        let leaves = match &stmt.kind {
            StmtKind::Break(label) | StmtKind::Continue(label) => !self.inside.contains(label),
            kind => matches!(kind, StmtKind::Return(_)),
        };
        if leaves {
            let position = stmt.position;
            *stmt = (self.rewrite)(stmt.take()).or_at(position);
        }
    }
}
