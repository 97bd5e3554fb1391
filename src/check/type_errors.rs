//! Which type errors of the transformed program are the transformation's fault.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::report::first_few;
use crate::kernel::{Problem, Program, verify_types};

/// With the reason, if some of the program was not checked.
pub(super) fn new_type_errors(
    [before, after]: [&Program; 2],
    platforms: [&Program; 2],
) -> (Vec<Problem>, Option<String>) {
    if after.is_release_build {
        return (Vec::new(), Some("a release build need not be well-typed".into()));
    }
    let (old, mut new) = (verify_types(before, platforms[0]), verify_types(after, platforms[1]));
    if old.is_empty() {
        return (new, None);
    }
    // A pass may reword an error where it stands, move it to a new member, or copy it to an old one.
    let mut sound = FxHashSet::from_iter(before.members().map(|(member, _)| member));
    let ill_typed = BTreeSet::from_iter(old.iter().filter_map(|it| it.owner));
    ill_typed.iter().for_each(|member| _ = sound.remove(member));
    let messages = FxHashSet::from_iter(old.iter().map(|it| &it.message));
    new.retain(|it| {
        it.owner.is_some_and(|it| sound.contains(&it)) && !messages.contains(&it.message)
    });

    let names = Vec::from_iter(ill_typed.iter().map(ToString::to_string));
    let places = if names.is_empty() { "an override".into() } else { first_few(&names) };
    let reason = format!(
        "the original is not well-typed in {places}; only new errors in its other members count"
    );
    (new, Some(reason))
}
