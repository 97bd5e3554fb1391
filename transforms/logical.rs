//! `&&` and `||` become conditionals.
//!
//! ```text
//! a && b        a ? b : false
//! a || b        a ? true : b
//! ```
//!
//! Both forms evaluate `a` once, and `b` only if `a` does not decide the result. Both operands are
//! booleans, so the value of `b` is then the value of the whole.

use super::{Construct, Pass};
use crate::kernel::{Expr, ExprKind, LogicalOperator, Program};

pub(super) struct Logical;

impl Pass for Logical {
    fn name(&self) -> &str {
        "logical"
    }

    fn summary(&self) -> &str {
        "&& and || to conditionals"
    }

    fn removes(&self) -> &[Construct] {
        &[Construct::Logical]
    }

    fn run(&self, program: &mut Program, _platform: &Program) {
        program.rewrite_exprs(|expr| match expr.kind {
            ExprKind::Logical { left, operator, right } => match operator {
                LogicalOperator::And => Expr::conditional(*left, *right, Expr::bool(false)),
                LogicalOperator::Or => Expr::conditional(*left, Expr::bool(true), *right),
            },
            _ => expr,
        });
    }
}
