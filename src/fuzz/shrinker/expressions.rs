//! Edits of expressions.

use super::choice::Choice;
use super::pieces::{operands, print};
use super::references::{Node, each, each_expr};
use crate::kernel::{Constant, Dispatch, Expr, ExprKind, Program, Type};

/// The simplest values, of which the type checker lets through those that fit.
fn simplest() -> [Expr; 7] {
    let list = ExprKind::ListLiteral { element_type: Type::int(), elements: vec![Expr::int(0)] };
    let [yes, no] = [true, false].map(Expr::bool);
    [Expr::int(0), Expr::int(1), yes, no, Expr::string(""), Expr::null(), list.into()]
}

pub(super) fn to_constant(program: &mut Program, choice: &mut Choice) {
    let simplest = simplest();
    each_expr(program, |expr| {
        let offered = match &expr.kind {
            ExprKind::Constant(Constant::Int(0) | Constant::Null | Constant::Bool(_)) => &[],
            ExprKind::Constant(Constant::Int(_)) => &simplest[..2],
            _ => &simplest[..],
        };
        if let Some(constant) = choice.among(offered) {
            *expr = constant.clone().or_at(expr.position);
        }
    });
}

/// Replaces an expression by one in it, or by a print or a throw where its effect may be all that
/// counts.
pub(super) fn hoist(program: &mut Program, choice: &mut Choice) {
    each_expr(program, |expr| {
        if choice.is_made() {
            return;
        }
        let mut parts = operands(expr);
        parts.extend(parts.iter().flat_map(operands).collect::<Vec<_>>());
        if !parts.is_empty() {
            parts.extend([print(Expr::int(0)), Expr::throw(Expr::int(0))]);
        }
        if let Some(part) = choice.among(parts) {
            *expr = part.or_at(expr.position);
        }
    });
}

/// Removes an element or an argument.
pub(super) fn drop_parts(program: &mut Program, choice: &mut Choice) {
    each(program, |mut node| {
        if let Some(arguments) = node.arguments() {
            choice.remove_one(&mut arguments.named);
            arguments.positional.pop_if(|_| choice.takes());
        }
        if let Some(selector) = node.selector()
            && let Dispatch::Direct(target) = selector.dispatch
            && choice.takes()
        {
            selector.dispatch = Dispatch::Interface(Some(target));
        }
        let Node::Expr(expr) = node else { return };
        match &mut expr.kind {
            ExprKind::Concatenation(parts) if parts.len() > 1 => choice.remove_one(parts),
            ExprKind::Claimed { claims, .. } if claims.len() > 1 => choice.remove_one(claims),
            ExprKind::ListLiteral { elements, .. } | ExprKind::SetLiteral { elements, .. } => {
                choice.remove_one(elements);
            }
            ExprKind::New { constructor, .. }
                if constructor.name != "".into() && choice.takes() =>
            {
                constructor.name = "".into();
            }
            ExprKind::MapLiteral { entries, .. } => choice.remove_one(entries),
            ExprKind::RecordLiteral { named, .. } => choice.remove_one(named),
            ExprKind::Await { runtime_check, .. } => _ = runtime_check.take_if(|_| choice.takes()),
            _ => {}
        }
    });
}
