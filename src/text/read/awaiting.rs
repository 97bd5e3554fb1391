//! How far the operand of `await` reaches. The SDK writes both `(await e) as T` and
//! `await (e as T)` as `await e as T`. The reader takes the first, and then corrects itself.

use super::{Reader, Result};
use crate::kernel::{ClassRef, Expr, ExprKind, Type};
use crate::text::spelling::DeclaredTypes;
use crate::text::token::RUNTIME_CHECK;

impl Reader<'_> {
    pub(super) fn runtime_check(&mut self) -> Result<Option<Type>> {
        if self.is(RUNTIME_CHECK) {
            self.between(RUNTIME_CHECK, "*/", Self::ty).map(Some)
        } else {
            Ok(None)
        }
    }

    /// Moves the `await` that `expr` starts with around all of it, if the comment that ends an
    /// operand follows, or if `expr` is a future and the narrow operand is not known to be one.
    pub(super) fn widen_await(&mut self, expr: &mut Expr) -> Result<()> {
        let is_commented = self.is(RUNTIME_CHECK);
        if !is_commented && !self.is_future(expr) {
            return Ok(());
        }
        let first = first_operand(expr);
        let ExprKind::Await { operand, runtime_check: None } = &mut first.kind else {
            return Ok(());
        };
        if is_commented || !self.is_future(operand) {
            *first = operand.take();
            let position = expr.position;
            let (operand, runtime_check) = (expr.take().into(), self.runtime_check()?);
            *expr = Expr { kind: ExprKind::Await { operand, runtime_check }, position };
        }
        Ok(())
    }

    fn is_future(&self, expr: &Expr) -> bool {
        let ty = match &expr.kind {
            ExprKind::Claimed { operand, .. } => return self.is_future(operand),
            ExprKind::StaticInvoke { target, .. } | ExprKind::New { constructor: target, .. } => {
                return target.class_ref() == Some(ClassRef::future());
            }
            _ => expr.recorded_type().or_else(|| self.declared_type(expr)),
        };
        matches!(ty, Some(Type::Interface(interface, _)) if interface.class == ClassRef::future())
    }
}

fn first_operand(expr: &mut Expr) -> &mut Expr {
    use ExprKind::*;
    if !matches!(
        expr.kind,
        As { .. } | Is { .. } | IsNull(_) | Equals { .. } | Logical { .. } | Conditional { .. }
    ) {
        return expr;
    }
    match &mut expr.kind {
        As { operand: first, .. }
        | Is { operand: first, .. }
        | IsNull(first)
        | Equals { left: first, .. }
        | Logical { left: first, .. }
        | Conditional { condition: first, .. } => first_operand(first),
        _ => unreachable!("the kind was tested above"),
    }
}
