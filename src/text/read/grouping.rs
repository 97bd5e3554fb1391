//! Whether `(e)` groups, or is a record of one field. The SDK prints such a record without a comma,
//! but neither it nor our printer groups where there is no need.

use super::Reader;
use crate::kernel::{Constant, Dispatch, Expr, ExprKind, LogicalOperator};
use crate::text::spelling::Precedence;

impl Reader<'_> {
    /// How tightly the operand that starts at `index` must bind, for what stands before it.
    pub(super) fn needed_at(&self, index: usize) -> Precedence {
        let (start, needed) = self.latest_operand;
        if start == index { needed } else { Precedence::Any }
    }

    /// Whether the parentheses that were just read only group `inner`.
    pub(super) fn groups(&self, needed_before: Precedence, inner: &Expr) -> bool {
        // Our printer always groups a callee, an invalid expression, and a static type that would
        // make the access after it dynamic.
        let ends_in = |word| self.tokens.spell(self.at.saturating_sub(4)..self.at - 1) == word;
        let is_ours = self.is("(")
            || self.is("<")
            || matches!(inner.kind, ExprKind::Invalid { .. })
            || self.is(".")
                && self.peek(1).text != "{"
                && ["{dynamic}", "{Never}"].into_iter().any(ends_in);
        is_ours || !self.outline.is_dump || loosest(inner) < needed_before.max(self.needed_after())
    }

    fn needed_after(&self) -> Precedence {
        match self.token().text {
            "." | "[" | "!" => Precedence::Postfix,
            "{" if self.token().is_attached => Precedence::Postfix,
            "?" => Precedence::Or,
            _ => match self.infix_operator() {
                Some((.., Precedence::Equality | Precedence::Relational, right)) => right,
                Some((.., own, _)) => own,
                None => Precedence::Any,
            },
        }
    }
}

/// How tightly `expr` binds, to the printer that takes it for looser.
fn loosest(expr: &Expr) -> Precedence {
    use ExprKind::*;
    match &expr.kind {
        Constant(self::Constant::Int(value)) if *value < 0 => Precedence::Prefix,
        Constant(self::Constant::Double(value)) if value.value().is_sign_negative() => {
            Precedence::Prefix
        }
        Claimed { operand, .. } => loosest(operand),
        // It may have been written as an operator.
        Invoke { selector, .. } if selector.dispatch == Dispatch::Interface(None) => {
            Precedence::Any
        }
        Logical { operator: LogicalOperator::Or, .. } => Precedence::Or,
        Logical { .. } => Precedence::And,
        Equals { .. } | IsNull(_) => Precedence::Equality,
        Is { .. } | As { .. } => Precedence::Relational,
        Not(_) => Precedence::Prefix,
        Constant(_)
        | VariableGet { .. }
        | This
        | StaticGet(_)
        | StaticInvoke { .. }
        | Get { .. }
        | Invoke { .. }
        | SuperGet(_)
        | SuperInvoke { .. }
        | Call { .. }
        | New { .. }
        | NullCheck(_)
        | Concatenation(_)
        | TypeLiteral(_)
        | ListLiteral { .. }
        | SetLiteral { .. }
        | MapLiteral { .. }
        | RecordLiteral { .. } => Precedence::Postfix,
        _ => Precedence::Any,
    }
}
