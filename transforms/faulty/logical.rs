use super::Bug;
use crate::kernel::{Expr, ExprKind, Program, Type, Variable};
use crate::transforms::Pass;
use crate::transforms::logical::Logical;

pub(super) const BUGS: &[Bug] = &[
    Bug {
        of: &Logical,
        name: "logical/eager-operand",
        summary: "takes a test of a getter or a static for pure, and runs it before the left operand",
        run: eager_operand,
    },
    Bug {
        of: &Logical,
        name: "logical/negation-keeps-operator",
        summary: "pushes ! into the operands of && or || without swapping the operator",
        run: negation_keeps_operator,
    },
];

fn eager_operand(program: &mut Program, platform: &Program) {
    program.rewrite_exprs(|mut expr| {
        if let ExprKind::Logical { right, .. } = &mut expr.kind
            && looks_pure(right)
        {
            let value = Variable::fresh("#right");
            let right = std::mem::replace(&mut **right, value.into());
            return Expr::let_in(value.define(Type::bool(), right), expr);
        }
        expr
    });
    Logical.run(program, platform);
}

fn looks_pure(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Get { .. } | ExprKind::StaticGet(_) => true,
        ExprKind::Not(operand) | ExprKind::IsNull(operand) => looks_pure(operand),
        ExprKind::Equals { left, right, .. } => looks_pure(left) || looks_pure(right),
        ExprKind::Invoke { receiver, selector, .. } => {
            selector.name.text.as_str().starts_with(['<', '>']) && looks_pure(receiver)
        }
        _ => false,
    }
}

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
