//! What a node says of itself, with no declaration at hand.

use crate::kernel::{
    Arguments, Dispatch, Expr, ExprKind, FunctionType, MemberRef, Selector, Type, Usage,
};

impl Expr {
    /// The type that a compiler has written on the node.
    pub(crate) fn recorded_type(&self) -> Option<&Type> {
        let signature = match &self.kind {
            ExprKind::VariableGet { promoted: ty, .. }
            | ExprKind::Conditional { static_type: ty, .. } => return ty.as_ref(),
            ExprKind::Get { selector, .. } => return selector.static_type.as_ref(),
            _ => self.recorded_signature()?,
        };
        Some(&signature.return_type)
    }

    /// Whether its type can be an `X & B`, of which the tree keeps only the `X`.
    pub(super) fn may_have_promoted_bound(&self) -> bool {
        match &self.kind {
            ExprKind::VariableGet { promoted, .. } => promoted.is_some() || self.is_temporary(),
            ExprKind::As { cast, .. } => cast.is_unchecked,
            ExprKind::Conditional { then, otherwise, .. } => {
                then.may_have_promoted_bound() || otherwise.may_have_promoted_bound()
            }
            _ => false,
        }
    }

    /// Whether it reads a variable that a compiler has made.
    pub(super) fn is_temporary(&self) -> bool {
        let ExprKind::VariableGet { variable, .. } = self.kind else { return false };
        variable.name().as_str().starts_with(['#', ':'])
    }

    pub(crate) fn recorded_signature(&self) -> Option<&FunctionType> {
        let recorded = match &self.kind {
            ExprKind::Invoke { selector, .. } | ExprKind::Equals { selector, .. } => {
                &selector.static_type
            }
            ExprKind::Call { static_type, .. } => static_type,
            _ => return None,
        };
        let Some(Type::Function(signature, _)) = recorded else { return None };
        // Text must give a call of a function a signature, and gives this one if it knows none.
        let named = signature.named.iter().map(|it| &it.ty);
        let mut parts = signature.positional.iter().chain(named).chain([&signature.return_type]);
        let is_blank =
            matches!(self.kind, ExprKind::Call { .. }) && parts.all(|it| *it == Type::Dynamic);
        (!is_blank).then_some(signature)
    }

    /// For a use of an instance member: the receiver, unless that is `super`, and what it uses how.
    pub(crate) fn access(&self) -> Option<(Option<&Expr>, &Selector, Usage)> {
        use ExprKind::*;
        Some(match &self.kind {
            Get { receiver, selector }
            | Invoke { receiver, selector, .. }
            | Equals { left: receiver, selector, .. } => (Some(receiver), selector, Usage::Get),
            Set { receiver, selector, .. } => (Some(receiver), selector, Usage::Set),
            SuperGet(selector) | SuperInvoke { selector, .. } => (None, selector, Usage::Get),
            SuperSet { selector, .. } => (None, selector, Usage::Set),
            _ => return None,
        })
    }

    pub(crate) fn arguments(&self) -> Option<&Arguments> {
        use ExprKind::*;
        match &self.kind {
            StaticInvoke { arguments, .. }
            | Invoke { arguments, .. }
            | SuperInvoke { arguments, .. }
            | Call { arguments, .. }
            | New { arguments, .. } => Some(arguments),
            _ => None,
        }
    }
}

impl Selector {
    /// The member that it names, as an interface target or directly.
    pub(crate) fn target(&self) -> Option<MemberRef> {
        match self.dispatch {
            Dispatch::Interface(target) => target,
            Dispatch::Direct(target) => Some(target),
            Dispatch::Dynamic => None,
        }
    }
}
