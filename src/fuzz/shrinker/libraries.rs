//! Edits of a program's libraries.

use super::choice::Choice;
use super::references::{Node, change_instances, each, erase};
use crate::kernel::{Name, Program};

/// Moves all that a library declares into the first one.
pub(super) fn merge(program: &mut Program, choice: &mut Choice) {
    let Some(index) = choice.among(1..program.libraries.len()) else { return };
    let mut merged = program.libraries.remove(index);
    let (from, to) = (merged.reference, program.libraries[0].reference);
    let classes = Vec::from_iter(merged.classes.iter().map(|it| it.reference));
    merged.classes.iter_mut().for_each(|it| it.reference.library = to);
    program.libraries[0].classes.append(&mut merged.classes);
    program.libraries[0].members.append(&mut merged.members);
    merged.extensions.iter().for_each(|it| erase(program, from.class(it.name.as_str())));

    let moved = |library| if library == from { to } else { library };
    let rename = |name: &mut Name| name.library = name.library.map(moved);
    for class in classes {
        change_instances(program, class, |ty| ty.class.library = to);
    }
    each(program, |mut node| {
        node.selector().into_iter().for_each(|it| rename(&mut it.name));
        if let Some(target) = node.target() {
            target.library = moved(target.library);
            rename(&mut target.name);
        }
        if let Node::Member(member) = node {
            rename(&mut member.name);
        }
    });
    program.declared_main.iter_mut().for_each(|main| main.library = moved(main.library));
}
