//! Where two programs differ in their text.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::claims::adds_targets;
use super::pair::{Pair, is_field};
use super::pieces::{Version, changed_pieces};
use crate::kernel::{Class, Hierarchy, Member, MemberRef, Type, Usage};
use crate::text;

pub(super) struct Changes {
    /// The members whose text differs, or that one side lacks, with the changed pieces of each side.
    pub members: BTreeMap<MemberRef, [Version; 2]>,
    /// The members that are the same text in a class whose mixins or fields differ.
    pub moved: BTreeSet<MemberRef>,
    /// Some class has other supertypes, which any type test might notice, or the platforms differ.
    pub is_reshaped: bool,
}

impl Changes {
    pub fn between(pair: &Pair) -> Changes {
        let is_reshaped =
            pair.mains[0] != pair.mains[1] || !pair.platforms[0].is_same_as(pair.platforms[1]);
        let mut changes = Changes { members: BTreeMap::new(), moved: BTreeSet::new(), is_reshaped };
        let mut versions: FxHashMap<MemberRef, [Vec<&Member>; 2]> = FxHashMap::default();
        for (side, program) in pair.programs.iter().enumerate() {
            for (reference, member) in program.members() {
                versions.entry(reference).or_default()[side].push(member);
            }
        }
        for (reference, [before, after]) in versions {
            if differ(reference, &before, &after) {
                changes.members.insert(reference, changed_pieces(&before, &after));
            }
        }
        for (side, program) in pair.programs.iter().enumerate() {
            program.classes().for_each(|class| changes.compare_class(pair, side, class));
        }
        changes
    }

    pub fn is_empty(&self) -> bool {
        self.members.is_empty() && self.moved.is_empty() && !self.is_reshaped
    }

    fn compare_class(&mut self, pair: &Pair, side: usize, class: &Class) {
        let (own, other) = (&pair.hierarchies[side], &pair.hierarchies[1 - side]);
        let Some(counterpart) = other.class(class.reference) else {
            // Code that is the same on both sides can name it only if one side is ill-formed.
            self.is_reshaped |= side == 0;
            return;
        };
        self.is_reshaped |= shape(own, class) != shape(other, counterpart);
        let mixins = |hierarchy: &Hierarchy<'_>, class| -> Vec<_> {
            let class = hierarchy.class(class).into_iter();
            class.flat_map(|it| hierarchy.with_mixins(it)).map(|it| it.reference).collect()
        };
        let fields = |class: &Class| -> Vec<_> {
            let fields = class.members.iter().filter(|it| is_field(it) && !it.is_static());
            fields.map(|field| field.name).collect()
        };
        let layers = mixins(own, class.reference);
        let is_remixed = layers != mixins(other, class.reference);
        let is_reordered = fields(class) != fields(counterpart);
        for layer in layers.into_iter().filter_map(|layer| own.class(layer)) {
            let has_moved = |member: &&Member| {
                is_remixed
                    || (is_reordered && (is_field(member) || member.supports(Usage::Construct)))
            };
            let moved = layer.members.iter().filter(has_moved);
            self.moved.extend(moved.map(|member| layer.reference.member_named(member.name)));
            // An application of an empty mixin has no member to stand for the change.
            self.moved.extend(is_remixed.then(|| class.reference.member("")));
        }
    }
}

/// Whether the versions of a member differ in what matters at run time.
fn differ(reference: MemberRef, before: &[&Member], after: &[&Member]) -> bool {
    let texts = |members: &[&Member]| -> BTreeSet<_> {
        members.iter().map(|member| text::fingerprint(reference, member)).collect()
    };
    before != after && (texts(before) != texts(after) || adds_targets(before, after))
}

/// All that a type test or a `super` lookup can tell about a class.
fn shape(hierarchy: &Hierarchy, class: &Class) -> (Vec<String>, BTreeSet<String>) {
    let parameters = class
        .type_parameters
        .iter()
        .flat_map(|it| [it.as_type(), it.bound.clone(), it.default.clone()]);
    let superclass = class.superclass.iter().cloned().map(Type::from);
    let supertypes = hierarchy.supertypes(&class.this_type()).into_iter().map(Type::from);
    let text = |ty| text::type_fingerprint(&ty);
    (parameters.chain(superclass).map(text).collect(), supertypes.map(text).collect())
}
