//! Rules about a class's interface: a concrete class implements all of it, and a member can stand
//! wherever one that it overrides is used.

use super::Problem;
use crate::kernel::{
    Class, ClassRef, FunctionType, Hierarchy, Member, MemberRef, Modifier, Nullability, Program,
    Type, Typing, Usage, VariableDeclaration,
};

pub(super) fn verify(program: &Program, hierarchy: &Hierarchy) -> Vec<Problem> {
    let (mut typing, mut problems) = (Typing::new(hierarchy), Vec::new());
    for class in program.classes() {
        typing.enter_class(class);
        for supertype in hierarchy.supertypes(&class.this_type()) {
            let members = hierarchy.class(supertype.class).into_iter().flat_map(|it| &it.members);
            for member in members.filter(|it| it.is_instance_member()) {
                let inherited = supertype.class.member_named(member.name);
                problems
                    .extend(member.usages().filter_map(|it| check(&typing, class, inherited, it)));
            }
        }
    }
    problems
}

fn check(typing: &Typing, class: &Class, inherited: MemberRef, usage: Usage) -> Option<Problem> {
    let (hierarchy, name, this) = (typing.hierarchy(), inherited.name, typing.this()?);
    // A member that a lowering has added is no part of the interface, and the platform at hand need
    // not have the private members of the one that was compiled for.
    if name.is_private()
        && (name.text.as_str().contains('#') || !hierarchy.is_own(inherited.library))
    {
        return None;
    }
    let declared =
        hierarchy.member(class.reference.member_named(name), usage).map(|it| (class, it));
    let (owner, member) = match hierarchy.dispatch(class.reference, name, usage) {
        _ if class.modifiers.has(Modifier::Abstract) => declared?,
        Some(implementation) => implementation,
        None => {
            let handler = hierarchy.dispatch(class.reference, "noSuchMethod".into(), Usage::Get);
            let is_handled = handler.is_some_and(|(it, _)| it.reference != ClassRef::object());
            let message = format!("`{}` does not implement `{inherited}`", class.reference);
            return (!is_handled && hierarchy.knows_all_of(this))
                .then(|| Problem::new(class.position, message));
        }
    };
    let own = owner.reference.member_named(name);
    if own == inherited {
        return None;
    }
    let ty = typing.seen_from(this, own, usage)?.ty;
    let wanted = typing.seen_from(this, inherited, usage)?.ty;
    let conforms = match usage {
        Usage::Set => is_covariant(member, 0) || typing.may_be_subtype(&wanted, &ty),
        _ => typing.may_be_subtype(&as_called(member, ty.clone()), &wanted),
    };
    let position =
        if owner.reference == class.reference { member.position } else { class.position };
    let message =
        || format!("`{own}`, of type `{ty}`, cannot stand for `{inherited}`, of type `{wanted}`");
    (!conforms).then(|| Problem::new(position, message()))
}

/// Whether the parameter at `index`, or a field's setter, checks what it is passed.
fn is_covariant(member: &Member, index: usize) -> bool {
    let parameter = member.function().and_then(|it| it.positional.get(index));
    parameter.map_or(member.modifiers, |it| it.modifiers).has(Modifier::CovariantByDeclaration)
}

/// The type `ty` of `member`, where a parameter that checks its argument takes any.
fn as_called(member: &Member, ty: Type) -> Type {
    let (Some(function), Type::Function(signature, Nullability::NonNullable)) =
        (member.function(), &ty)
    else {
        return ty;
    };
    let mut signature = FunctionType::clone(signature);
    let checks = |it: &&VariableDeclaration| it.modifiers.has(Modifier::CovariantByDeclaration);
    for (_, ty) in
        function.positional.iter().zip(&mut signature.positional).filter(|it| checks(&it.0))
    {
        *ty = Type::Dynamic;
    }
    // The language compares with null itself.
    if member.name.text.as_str() == "==" {
        signature.positional.iter_mut().for_each(|it| *it = it.clone().nullable());
    }
    for named in &mut signature.named {
        if function.named.iter().filter(checks).any(|it| it.variable.name() == named.name) {
            named.ty = Type::Dynamic;
        }
    }
    signature.into()
}
