//! Edits that remove declarations, or their trimmings.

use rustc_hash::FxHashSet;

use super::choice::{Choice, runs};
use super::references::{Node, each, erase, member_lists, retain_members};
use crate::kernel::{
    BodyKind, ExprKind, Initializer, MemberKind, Modifier, Modifiers, Program, Stmt, Type,
};

/// Removes at once all the static members that no other member names.
pub(super) fn drop_unused(program: &mut Program, choice: &mut Choice) {
    if !choice.takes() {
        return;
    }
    let mut named: FxHashSet<_> = program.main().into_iter().collect();
    each(program, |mut node| named.extend(node.target().copied()));
    retain_members(program, |reference, member| !member.is_static() || named.contains(&reference));
}

pub(super) fn drop_members(program: &mut Program, choice: &mut Choice) {
    if program.libraries.len() > 1 {
        choice.remove_one(&mut program.libraries);
    }
    for library in &mut program.libraries {
        if let Some(run) = choice.among(runs(library.classes.len())) {
            library.classes.drain(run);
        }
    }
    for members in member_lists(program) {
        if let Some(run) = choice.among(runs(members.len())) {
            members.drain(run);
        }
    }
    // An override and what it overrides, or a field and its initializers, can only go together.
    let names = program.classes().flat_map(|class| &class.members).map(|member| member.name);
    if let Some(name) = choice.among(names) {
        retain_members(program, |reference, member| {
            if let MemberKind::Constructor { initializers, .. } = &mut member.kind {
                initializers
                    .retain(|it| !matches!(it, Initializer::Field(it, _) if it.name == name));
            }
            reference.class.is_none() || member.name != name
        });
    }
}

/// Removes what a declaration can do without.
pub(super) fn simplify(program: &mut Program, choice: &mut Choice) {
    for library in &mut program.libraries {
        choice.remove_one(&mut library.annotations);
        choice.remove_one(&mut library.directives);
        choice.remove_one(&mut library.typedefs);
    }
    let lists = program.libraries.iter_mut().map(|it| (it.reference, &mut it.extensions));
    let mut removed = lists.filter_map(|(library, extensions)| {
        let index = choice.among(0..extensions.len())?;
        Some(library.class(extensions.remove(index).name.as_str()))
    });
    if let Some(name) = removed.next() {
        erase(program, name);
    }
    for class in program.classes_mut() {
        choice.remove_one(&mut class.annotations);
        drop_modifier(&mut class.modifiers, choice);
    }
    each(program, |node| match node {
        Node::Member(member) => {
            choice.remove_one(&mut member.annotations);
            choice.remove_one(&mut member.claims);
            drop_modifier(&mut member.modifiers, choice);
            match &mut member.kind {
                MemberKind::Field { initializer, .. } => {
                    _ = initializer.take_if(|_| choice.takes())
                }
                MemberKind::Constructor { initializers, .. } => {
                    let is_call =
                        |it: &_| matches!(it, Initializer::Super(..) | Initializer::Redirect(..));
                    let others = (0..initializers.len()).filter(|&it| !is_call(&initializers[it]));
                    if let Some(index) = choice.among(others) {
                        initializers.remove(index);
                    }
                }
                MemberKind::Procedure { .. } => {}
            }
        }
        Node::Declaration(declaration) => {
            choice.remove_one(&mut declaration.annotations);
            choice.remove_one(&mut declaration.claims);
            drop_modifier(&mut declaration.modifiers, choice);
            declaration.initializer.take_if(|_| choice.takes());
        }
        Node::Function(function) => {
            if function.body_kind != BodyKind::Sync && choice.takes() {
                (function.body_kind, function.declared_emitted_type) = (BodyKind::Sync, None);
                function.return_type = Type::Void;
            }
            if function.body.is_some() && choice.takes() {
                (function.body, function.return_type) = (Some(Stmt::block([]).into()), Type::Void);
            }
        }
        _ => {}
    });
}

/// The modifiers that are left out here say what kind of declaration it is.
fn drop_modifier(modifiers: &mut Modifiers, choice: &mut Choice) {
    use Modifier::{Abstract, Const, CovariantByClass, CovariantByDeclaration, External, Static};
    let kept = [Abstract, Const, CovariantByClass, CovariantByDeclaration, External, Static];
    if let Some(modifier) = choice.among(modifiers.iter().filter(|it| !kept.contains(it))) {
        *modifiers = modifiers.without(modifier);
    }
}

/// Replaces a type by `int`, `dynamic` or `void`.
pub(super) fn simplify_types(program: &mut Program, choice: &mut Choice) {
    let mut simplify = |ty: &mut Type, simpler: &[Type]| {
        if let Some(simpler) = choice.among(simpler.iter().filter(|it| *it != ty)) {
            *ty = simpler.clone();
        }
    };
    each(program, |node| match node {
        Node::Declaration(declaration) => {
            simplify(&mut declaration.ty, &[Type::int(), Type::Dynamic])
        }
        Node::Function(function) if function.body_kind == BodyKind::Sync => {
            simplify(&mut function.return_type, &[Type::Void, Type::int(), Type::Dynamic]);
        }
        Node::Member(member) => {
            if let MemberKind::Field { ty, .. } = &mut member.kind {
                simplify(ty, &[Type::int(), Type::Dynamic]);
            }
        }
        Node::Expr(expr) => match &mut expr.kind {
            ExprKind::Is { ty, .. } | ExprKind::As { ty, .. } | ExprKind::TypeLiteral(ty) => {
                simplify(ty, &[Type::int()]);
            }
            ExprKind::ListLiteral { element_type: ty, .. }
            | ExprKind::SetLiteral { element_type: ty, .. }
            | ExprKind::MapLiteral { value_type: ty, .. } => simplify(ty, &[Type::int()]),
            _ => {}
        },
        _ => {}
    });
}
