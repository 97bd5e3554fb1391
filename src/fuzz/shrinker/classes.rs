//! Edits of the class hierarchy.

use super::choice::Choice;
use super::references::{change_instances, each};
use crate::kernel::{
    Arguments, Class, ClassRef, Initializer, InterfaceType, Member, MemberKind, Program,
    Substitution, Usage,
};

/// Removes a class's mixin or an interface, or has it extend `Object`.
pub(super) fn drop_supertype(program: &mut Program, choice: &mut Choice) {
    for class in program.classes_mut() {
        choice.remove_one(&mut class.interfaces);
        class.mixin.take_if(|_| choice.takes());
        let object = InterfaceType::new(ClassRef::object(), []);
        if class.superclass.as_ref().is_some_and(|it| *it != object) && choice.takes() {
            class.superclass = Some(object);
            for initializer in class.members.iter_mut().flat_map(initializers) {
                if let Initializer::Super(..) = initializer {
                    *initializer =
                        Initializer::Super(ClassRef::object().member(""), Arguments::default());
                }
            }
        }
    }
}

fn initializers(member: &mut Member) -> &mut [Initializer] {
    match &mut member.kind {
        MemberKind::Constructor { initializers, .. } => initializers,
        _ => &mut [],
    }
}

/// Merges a class into its superclass or an interface, which takes over its uses. Where both have
/// a member, either may win; the constructors are the supertype's.
pub(super) fn merge(program: &mut Program, choice: &mut Choice) {
    let pairs = program.classes().flat_map(|class| {
        class
            .superclass
            .iter()
            .chain(&class.interfaces)
            .flat_map(move |it| [true, false].map(|wins| (class, it, wins)))
    });
    let Some((class, supertype, wins)) = choice.among(pairs) else { return };
    let (mut class, supertype) = (class.clone(), supertype.clone());
    let (from, to) = (class.reference, supertype.class);
    for library in &mut program.libraries {
        library.classes.retain(|it| it.reference != from);
    }
    if let Some(heir) = program.classes_mut().find(|it| it.reference == to) {
        let arguments = heir.this_type().arguments;
        let parameters = std::mem::take(&mut class.type_parameters);
        class.walk_mut(&mut Substitution::new(&parameters, &arguments));
        take_members(heir, class.members, wins);
    }
    change_instances(program, from, |ty| {
        let is_alike = ty.arguments.len() == supertype.arguments.len();
        *ty = InterfaceType {
            class: to,
            arguments: if is_alike { &ty.arguments } else { &supertype.arguments }.clone(),
        };
    });
    each(program, |mut node| {
        if let Some(target) = node.target().filter(|it| it.class_ref() == Some(from)) {
            *target = to.member_named(target.name);
        }
    });
}

fn take_members(heir: &mut Class, members: Vec<Member>, wins: bool) {
    let clash = |a: &Member, b: &Member| {
        a.name == b.name
            && [Usage::Get, Usage::Set].iter().any(|&it| a.supports(it) && b.supports(it))
    };
    for member in members.into_iter().filter(|member| !member.supports(Usage::Construct)) {
        if wins {
            heir.members.retain(|own| !clash(own, &member));
        }
        if !heir.members.iter().any(|own| clash(own, &member)) {
            heir.members.push(member);
        }
    }
}
