//! State in fields that only one program has, as after a renaming. It cannot be read on both
//! sides, so it is compared through the public members that use it.

use rustc_hash::FxHashSet;

use crate::check::pair::{Pair, is_external, is_field};
use crate::check::reach::{Code, Reach};
use crate::kernel::{Member, MemberKind, Modifier, ProcedureKind, Usage};

/// The fields that can hold state and that one of the programs lacks.
pub(super) fn fields(pair: &Pair) -> FxHashSet<Code> {
    let members = pair.programs.iter().flat_map(|program| program.members());
    let variables = members.filter(|(_, it)| is_field(it) && !it.modifiers.has(Modifier::Const));
    let one_sided = variables.filter(|&(reference, field)| match reference.class_ref() {
        Some(class) if field.is_instance_member() => {
            pair.hierarchies.iter().all(|side| side.class(class).is_some())
                && pair.dispatched(class, field.name, Usage::Get).is_none()
        }
        _ => pair.declared(reference, Usage::Get).is_none(),
    });
    one_sided.map(|(reference, field)| Code::of(reference, field)).collect()
}

/// The members that use `fields`, directly or through private ones.
pub(super) fn users(reach: &Reach, fields: impl IntoIterator<Item = Code>) -> Vec<Code> {
    let mut pending = Vec::from_iter(fields);
    let (mut users, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some(code) = pending.pop() {
        for &user in reach.users(code).iter().filter(|&&user| seen.insert(user)) {
            users.push(user);
            pending.extend(user.name().is_private().then_some(user));
        }
    }
    users
}

/// Whether any caller could call it, with no arguments.
pub(super) fn is_probe(member: &Member) -> bool {
    let MemberKind::Procedure { kind: ProcedureKind::Method, function } = &member.kind else {
        return false;
    };
    !member.name.is_private()
        && !is_external(member)
        && function.required_count == 0
        && !function.named.iter().any(|it| it.modifiers.has(Modifier::Required))
}
