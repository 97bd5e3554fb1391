//! Keeping code well typed where a pass knows more than a declaration can say.

use crate::kernel::{Cast, Expr, ExprKind, Type};

/// `value`, with the static type `ty` that it is known to have. That costs nothing at run time.
pub(super) fn known_as(mut value: Expr, ty: &Type) -> Expr {
    if ty.is_top() {
        return value;
    }
    if let ExprKind::VariableGet { promoted, .. } = &mut value.kind {
        *promoted = Some(ty.clone());
        return value;
    }
    let (mut cast, position) = (Cast::default(), value.position);
    cast.is_unchecked = true;
    Expr { kind: ExprKind::As { operand: value.into(), ty: ty.clone(), cast }, position }
}

/// A read of a place that is declared `ty?` only because it starts without a value.
pub(super) fn once_set(read: Expr, ty: &Type) -> Expr {
    if ty.clone().nullable() == *ty { read } else { known_as(read, ty) }
}
