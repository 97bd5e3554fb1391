//! What both kinds of access to a mixin's member need: reading a selector, and forwarding.

use crate::kernel::{
    Dispatch, Expr, ExprKind, Function, Member, MemberRef, Name, ProcedureKind, Selector, Stmt,
    Type, Usage, Variable,
};

/// The member that `expr` accesses directly, and how.
pub(super) fn direct_access(expr: &Expr) -> Option<(MemberRef, Usage)> {
    use ExprKind::{Equals, Get, Invoke, Set};
    let (selector, usage) = match &expr.kind {
        Get { selector, .. } | Invoke { selector, .. } | Equals { selector, .. } => {
            (selector, Usage::Get)
        }
        Set { selector, .. } => (selector, Usage::Set),
        _ => return None,
    };
    match selector.dispatch {
        Dispatch::Direct(target) => Some((target, usage)),
        _ => None,
    }
}

pub(super) fn directly(target: MemberRef) -> Selector {
    Selector::new(target.name, Dispatch::Direct(target))
}

/// Makes an access use `new`. A comparison becomes a call, since only `==` can be its selector.
pub(super) fn redirect(expr: &mut Expr, new: Selector) {
    use ExprKind::{Equals, Get, Invoke, Set};
    match &mut expr.kind {
        Equals { left, selector, right } if selector.name != new.name => {
            let [a, b] = ["#left", "#right"].map(Variable::fresh);
            let is_null = |it: Variable| Expr::from(it).equals_null();
            let call = Expr::from(a).invoke(new, [b.into()]);
            let call = Expr::conditional(is_null(b), Expr::bool(false), call);
            let result = Expr::conditional(is_null(a), is_null(b), call);
            let result = Expr::let_in(b.define_final(Type::Dynamic, right.take()), result);
            let result = Expr::let_in(a.define_final(Type::Dynamic, left.take()), result);
            *expr = result.or_at(expr.position);
        }
        Get { selector, .. }
        | Set { selector, .. }
        | Invoke { selector, .. }
        | Equals { selector, .. } => (selector.name, selector.dispatch) = (new.name, new.dispatch),
        _ => {}
    }
}

/// A getter or a setter called `name`, of type `ty`, that gets or sets `target` on `this`.
pub(super) fn forwarder(name: Name, usage: Usage, ty: Type, target: MemberRef) -> Member {
    if usage == Usage::Get {
        let body = Stmt::returning(Expr::this().get(directly(target)));
        return Member::procedure(name, ProcedureKind::Getter, Function::new(Vec::new(), ty, body));
    }
    // A failed check names the parameter, and this is its name in the setter of a field.
    let value = Variable::fresh("value");
    let body = Expr::this().set(directly(target), value.into()).into();
    let setter = Function::new(vec![value.declare(ty)], Type::Void, body);
    Member::procedure(name, ProcedureKind::Setter, setter)
}
