use super::Bug;
use crate::kernel::{Constant, Expr, ExprKind, LogicalOperator, Program, Stmt, StmtKind};
use crate::transforms::Pass;
use crate::transforms::fold::{Fold, constant, drop_after, fold, operation, truth};

pub(super) const BUGS: &[Bug] = &[
    Bug {
        of: &Fold,
        name: "fold/negative-zero",
        summary: "drops the sign of a folded zero",
        run: |program, platform| with_rule(program, platform, negative_zero),
    },
    Bug {
        of: &Fold,
        name: "fold/truncated-remainder",
        summary: "gives % the sign of its left operand, as C does",
        run: |program, platform| with_rule(program, platform, truncated_remainder),
    },
    Bug {
        of: &Fold,
        name: "fold/dropped-operand",
        summary: "folds `e && false` and `e || true` without evaluating e",
        run: |program, platform| with_rule(program, platform, dropped_operand),
    },
    Bug {
        of: &Fold,
        name: "fold/catch-overlooked",
        summary: "removes the code after a try whose body cannot complete, though a catch can",
        run: catch_overlooked,
    },
];

/// Folds with one more rule, which goes first.
fn with_rule(program: &mut Program, platform: &Program, rule: fn(&Expr) -> Option<Constant>) {
    program.rewrite_exprs(|expr| rule(&expr).map_or_else(|| fold(expr), Expr::from));
    Fold.run(program, platform);
}

fn negative_zero(expr: &Expr) -> Option<Constant> {
    constant(operation(expr)?.0)?;
    let is_negative_zero = *constant(&fold(expr.clone()))? == Constant::Double((-0.0).into());
    is_negative_zero.then(|| Constant::Double(0.0.into()))
}

fn truncated_remainder(expr: &Expr) -> Option<Constant> {
    let (left, operator, right) = operation(expr)?;
    match (constant(left)?, operator, constant(right?)?) {
        (Constant::Int(a), "%", Constant::Int(b)) => a.checked_rem(*b).map(Constant::Int),
        _ => None,
    }
}

fn dropped_operand(expr: &Expr) -> Option<Constant> {
    let ExprKind::Logical { operator, right, .. } = &expr.kind else { return None };
    truth(right).filter(|&it| it == (*operator == LogicalOperator::Or)).map(Constant::Bool)
}

fn catch_overlooked(program: &mut Program, platform: &Program) {
    Fold.run(program, platform);
    let is_last = |stmt: &Stmt| matches!(&stmt.kind, StmtKind::TryCatch { body, .. } if body.never_completes());
    program.rewrite_stmts(|stmt| drop_after(stmt, is_last));
}
