//! Operations on constants are computed, and code that cannot run is removed.
//!
//! ```text
//! if (1 + 2 < 3 && f()) g();   print("n: 42");
//! print("n: ${6 * 7}");        return;
//! return;
//! h();
//! ```
//!
//! Only operands that are constants are ever dropped, or code that would not have run. The
//! operators of numbers cannot be overridden, and are computed as the VM does: integers wrap at 64
//! bits, and doubles follow IEEE 754. An operation that would throw is left to do so at run time.

use super::{Construct, Pass};
use crate::kernel::{
    Constant, DartString, Expr, ExprKind, LogicalOperator, Program, Stmt, StmtKind,
};

pub(super) struct Fold;

impl Pass for Fold {
    fn name(&self) -> &str {
        "fold"
    }

    fn summary(&self) -> &str {
        "constant folding and removal of unreachable code"
    }

    fn rewrites(&self) -> &[Construct] {
        &[Construct::Constant, Construct::Conditional, Construct::Logical]
    }

    fn run(&self, program: &mut Program, _platform: &Program) {
        program.rewrite_exprs(fold);
        program.rewrite_stmts(prune);
    }
}

/// Simplifies an expression whose operands are simplified already.
pub(super) fn fold(mut expr: Expr) -> Expr {
    if let Some(value) = evaluate(&expr) {
        return value.into();
    }
    match &mut expr.kind {
        ExprKind::Conditional { condition, then, otherwise, .. } => match truth(condition) {
            Some(true) => then.take(),
            Some(false) => otherwise.take(),
            None => expr,
        },
        ExprKind::Logical { left, operator, right } => match truth(left) {
            Some(left) if left == (*operator == LogicalOperator::And) => right.take(),
            Some(_) => left.take(),
            None => expr,
        },
        _ => expr,
    }
}

fn prune(mut stmt: Stmt) -> Stmt {
    match &mut stmt.kind {
        StmtKind::If { condition, then, otherwise } => match truth(condition) {
            Some(true) => then.take(),
            Some(false) => otherwise.take().map_or(StmtKind::Empty.into(), |it| *it),
            None => stmt,
        },
        StmtKind::While { condition, .. } if truth(condition) == Some(false) => {
            StmtKind::Empty.into()
        }
        _ => drop_after(stmt, Stmt::never_completes),
    }
}

/// Ends a block at its first statement that `is_last`.
pub(super) fn drop_after(mut stmt: Stmt, is_last: fn(&Stmt) -> bool) -> Stmt {
    if let StmtKind::Block(statements) = &mut stmt.kind
        && let Some(last) = statements.iter().position(is_last)
    {
        statements.truncate(last + 1);
    }
    stmt
}

fn evaluate(expr: &Expr) -> Option<Constant> {
    match &expr.kind {
        ExprKind::Not(operand) => Some(Constant::Bool(!truth(operand)?)),
        ExprKind::IsNull(operand) => Some(Constant::Bool(*constant(operand)? == Constant::Null)),
        ExprKind::NullCheck(operand) => {
            constant(operand).filter(|it| **it != Constant::Null).cloned()
        }
        ExprKind::Equals { left, right, .. } => equal(constant(left)?, constant(right)?),
        ExprKind::Concatenation(parts) => {
            let parts: Option<Vec<_>> = parts.iter().map(|part| text(constant(part)?)).collect();
            Some(Constant::String(parts?.iter().flat_map(DartString::units).copied().collect()))
        }
        _ => {
            let (left, operator, right) = operation(expr)?;
            match (constant(left)?, operator, right.map(constant)) {
                (Constant::Int(a), "unary-", None) => Some(Constant::Int(a.wrapping_neg())),
                (Constant::Int(a), "~", None) => Some(Constant::Int(!a)),
                (Constant::Double(a), "unary-", None) => double(-a.value()),
                (Constant::Int(a), _, Some(Some(Constant::Int(b)))) => integers(*a, operator, *b),
                (Constant::Double(a), _, Some(Some(Constant::Double(b)))) => {
                    doubles(a.value(), operator, b.value())
                }
                _ => None,
            }
        }
    }
}

/// The receiver, name and argument of a call that has at most one argument.
pub(super) fn operation(expr: &Expr) -> Option<(&Expr, &'static str, Option<&Expr>)> {
    let ExprKind::Invoke { receiver, selector, arguments } = &expr.kind else { return None };
    let is_plain =
        arguments.types.is_empty() && arguments.named.is_empty() && arguments.positional.len() < 2;
    is_plain.then(|| (&**receiver, selector.name.text.as_str(), arguments.positional.first()))
}

fn integers(a: i64, operator: &str, b: i64) -> Option<Constant> {
    Some(Constant::Int(match operator {
        "+" => a.wrapping_add(b),
        "-" => a.wrapping_sub(b),
        "*" => a.wrapping_mul(b),
        "~/" => a.checked_div(b)?,
        "%" => a.checked_rem_euclid(b)?,
        "&" => a & b,
        "|" => a | b,
        "^" => a ^ b,
        "<<" => a.checked_shl(b.try_into().ok()?)?,
        ">>" => a.checked_shr(b.try_into().ok()?)?,
        _ => return compare(a, operator, b),
    }))
}

fn doubles(a: f64, operator: &str, b: f64) -> Option<Constant> {
    match operator {
        "+" => double(a + b),
        "-" => double(a - b),
        "*" => double(a * b),
        "/" => double(a / b),
        _ => compare(a, operator, b),
    }
}

/// `identical` sees the bits of a NaN, which Kernel text cannot write.
fn double(value: f64) -> Option<Constant> {
    (!value.is_nan()).then(|| Constant::Double(value.into()))
}

fn compare<T: PartialOrd>(a: T, operator: &str, b: T) -> Option<Constant> {
    Some(Constant::Bool(match operator {
        "<" => a < b,
        "<=" => a <= b,
        ">" => a > b,
        ">=" => a >= b,
        _ => return None,
    }))
}

fn equal(a: &Constant, b: &Constant) -> Option<Constant> {
    match (a, b) {
        (Constant::Double(a), Constant::Double(b)) => Some(Constant::Bool(a.value() == b.value())),
        // An object may define `==`, and a double may equal an integer.
        (Constant::Composite(_) | Constant::Double(_), _) | (_, Constant::Double(_)) => None,
        _ => Some(Constant::Bool(a == b)),
    }
}

fn text(constant: &Constant) -> Option<DartString> {
    let text = match constant {
        Constant::String(string) => return Some(string.clone()),
        Constant::Null => "null".to_owned(),
        Constant::Bool(value) => value.to_string(),
        Constant::Int(value) => value.to_string(),
        Constant::Double(value) => value.to_string(),
        Constant::Composite(_) => return None,
    };
    Some(text.as_str().into())
}

pub(super) fn constant(expr: &Expr) -> Option<&Constant> {
    match &expr.kind {
        ExprKind::Constant(constant) => Some(constant),
        _ => None,
    }
}

pub(super) fn truth(expr: &Expr) -> Option<bool> {
    match constant(expr)? {
        Constant::Bool(value) => Some(*value),
        _ => None,
    }
}
