//! Keeps the static types that nodes record in step with the declarations that an edit has changed.

use crate::kernel::{Expr, ExprKind, Program, Type, Typing};
use crate::platform;

pub(super) fn refresh(program: &mut Program) {
    program.rewrite_members(platform::program(), |_, member, typing| {
        member.rewrite_exprs(|mut expr| {
            if let Some(old) = record_of(&mut expr).and_then(Option::take) {
                let new = derived(&expr, typing).unwrap_or(old);
                record_of(&mut expr).map(|record| record.insert(new));
            }
            expr
        });
    });
}

fn record_of(expr: &mut Expr) -> Option<&mut Option<Type>> {
    match &mut expr.kind {
        ExprKind::Get { selector, .. } | ExprKind::Invoke { selector, .. } => {
            Some(&mut selector.static_type)
        }
        ExprKind::Call { static_type, .. } | ExprKind::Conditional { static_type, .. } => {
            Some(static_type)
        }
        _ => None,
    }
}

fn derived(expr: &Expr, typing: &Typing) -> Option<Type> {
    match expr.arguments() {
        Some(_) => typing.signature_of(expr).map(Type::from),
        None => typing.type_of(expr),
    }
}
