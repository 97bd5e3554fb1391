//! Bodies for the members whose behaviour is not the program's: external and abstract ones.

use super::calls::as_function;
use super::{call_harness, label, list, type_literal};
use crate::check::pair::{Pair, is_external, is_readable};
use crate::kernel::{
    BodyKind, ClassRef, Expr, Function, Member, MemberKind, MemberRef, Modifier, Modifiers,
    ProcedureKind, Stmt, Substitution, Type, Usage,
};

/// A member that is external in one program only stays so, and makes a run inconclusive.
pub(in crate::check) fn with_opaque_body(
    pair: &Pair,
    reference: MemberRef,
    member: &Member,
) -> Option<Member> {
    let is_opaque = is_external(member) && is_external_in_both(pair, reference, member);
    let mut member = is_opaque.then(|| member.clone())?;
    fill_body(reference, &mut member);
    Some(member)
}

fn is_external_in_both(pair: &Pair, reference: MemberRef, member: &Member) -> bool {
    let mut declared = member
        .usages()
        .flat_map(|usage| pair.hierarchies.iter().map(move |it| it.member(reference, usage)));
    declared.all(|member| member.is_some_and(is_external))
}

fn fill_body(reference: MemberRef, member: &mut Member) {
    let is_constructor = matches!(member.kind, MemberKind::Constructor { .. });
    let name = label(reference, member.supports(Usage::Set));
    let receiver = member.is_instance_member().then(Expr::this);
    member.modifiers = member.modifiers.without(Modifier::External);
    if let Some(function) = member.function_mut() {
        let result = if is_constructor { Type::Void } else { function.return_type.clone() };
        function.body_kind = BodyKind::Sync;
        function.body = Some(body(&name, receiver, function, result).into());
    }
}

/// An opaque override of `member`, whose types `substitution` takes to the overriding class.
pub(super) fn implementation(
    class: ClassRef,
    member: &Member,
    usage: Usage,
    substitution: Substitution,
) -> Member {
    let (kind, result) = match (&member.kind, member.function()) {
        _ if usage == Usage::Set => (ProcedureKind::Setter, &Type::Void),
        (MemberKind::Field { ty, .. }, _) => (ProcedureKind::Getter, ty),
        (_, Some(function)) if is_readable(member) => {
            (ProcedureKind::Getter, &function.return_type)
        }
        (_, function) => {
            (ProcedureKind::Method, function.map_or(&Type::Void, |it| &it.return_type))
        }
    };
    let mut function = as_function(member, usage);
    function.return_type = substitution.apply(result);
    for parameter in &mut function.type_parameters {
        (parameter.bound, parameter.default) =
            (substitution.apply(&parameter.bound), substitution.apply(&parameter.default));
    }
    for parameter in function.parameters_mut() {
        let is_required = parameter.modifiers.has(Modifier::Required);
        parameter.modifiers = if is_required { Modifier::Required.into() } else { Modifiers::NONE };
        (parameter.ty, parameter.initializer) = (substitution.apply(&parameter.ty), None);
    }
    let name = label(class.member_named(member.name), usage == Usage::Set);
    let result = function.return_type.clone();
    let body = match kind {
        ProcedureKind::Getter => {
            let arguments = [Expr::this(), Expr::string(&name), type_literal(result)];
            Stmt::returning(call_harness("readOpaque", arguments))
        }
        _ => body(&name, None, &function, result),
    };
    function.body = Some(body.into());
    Member::procedure(member.name, kind, function)
}

/// The lists of the values that `function` is passed, and of the names of the last of them.
pub(super) fn passed(receiver: Option<Expr>, function: &Function) -> [Expr; 2] {
    let types = function.type_parameters.iter().map(|parameter| type_literal(parameter.as_type()));
    let values =
        receiver.into_iter().chain(types).chain(function.parameters().map(|it| it.variable.into()));
    let names = function.named.iter().map(|it| Expr::string(it.variable.name().as_str()));
    [list(Type::Dynamic, values), list(Type::string(), names)]
}

fn body(name: &str, receiver: Option<Expr>, function: &Function, result: Type) -> Stmt {
    let [values, names] = passed(receiver, function);
    let arguments = [Expr::string(name), type_literal(result), values, names];
    Stmt::returning(call_harness("callOpaque", arguments))
}
