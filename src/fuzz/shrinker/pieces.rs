//! The pieces of code that edits take out and put in.

use crate::kernel::{Expr, ExprKind, LibraryRef, Rewriter, Type, Variable, Visitor};

/// The nearest expressions in `expr`.
pub(super) fn operands(expr: &Expr) -> Vec<Expr> {
    struct Operands(Vec<Expr>);
    impl Visitor for Operands {
        fn expr(&mut self, expr: &Expr) {
            self.0.push(expr.clone());
        }
    }
    let mut operands = Operands(Vec::new());
    expr.walk(&mut operands);
    operands.0
}

/// The simplest value of `ty`, as far as there is one.
pub(super) fn simplest_of(ty: &Type) -> Expr {
    match ty {
        _ if *ty == Type::bool() => Expr::bool(false),
        _ if *ty == Type::string() => Expr::string(""),
        _ => Expr::int(0),
    }
}

pub(super) fn print(value: Expr) -> Expr {
    Expr::static_invoke(LibraryRef::core().member("print"), [value])
}

/// Replaces the reads of a variable by a value.
pub(super) struct Reads<'v>(pub Variable, pub &'v Expr);

impl Rewriter for Reads<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        match expr.kind {
            ExprKind::VariableGet { variable, .. } if variable == self.0 => *expr = self.1.clone(),
            _ => expr.walk_mut(self),
        }
    }
}
