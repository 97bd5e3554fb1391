use super::Bug;
use crate::kernel::{Expr, ExprKind, Program};
use crate::transforms::Pass;
use crate::transforms::logical::Logical;

pub(super) const BUGS: &[Bug] = &[Bug {
    of: &Logical,
    name: "logical/negation-keeps-operator",
    summary: "pushes ! into the operands of && or || without swapping the operator",
    run: negation_keeps_operator,
}];

fn negation_keeps_operator(program: &mut Program, platform: &Program) {
    program.rewrite_exprs(|mut expr| {
        if let ExprKind::Not(operand) = &mut expr.kind
            && let ExprKind::Logical { left, operator, right } = &mut operand.kind
        {
            return Expr::logical(left.take().negated(), *operator, right.take().negated());
        }
        expr
    });
    Logical.run(program, platform);
}
