//! Lays out classes: their fields, their dispatch tables and their supertypes.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::kernel::{Class, ClassRef, Hierarchy, Member, MemberKind, Modifier, Usage};
use crate::machine::image::{ClassCode, ClassId, FieldLayout, Image, Target};

pub(super) struct Layouts<'i, 'k> {
    pub image: &'i mut Image,
    pub hierarchy: &'i Hierarchy<'k>,
}

impl<'k> Layouts<'_, 'k> {
    /// Lays out `class`, after those of its superclasses that are not laid out yet.
    pub fn lay_out(&mut self, class: &Class) {
        let mut seen = FxHashSet::default();
        let is_pending = |class: &&Class| {
            self.image.class_id(class.reference).is_none() && seen.insert(class.reference)
        };
        let pending: Vec<_> =
            self.hierarchy.superclasses(class.reference).take_while(is_pending).collect();
        for class in pending.into_iter().rev() {
            self.lay_out_on_superclass(class);
        }
    }

    fn lay_out_on_superclass(&mut self, class: &'k Class) {
        let superclass = class.superclass.as_ref().map(|superclass| superclass.class);
        let inherited = superclass.and_then(|superclass| self.image.class_id(superclass));
        let mut above = inherited.or(self.image.class_id(ClassRef::object())).unwrap_or_default();
        let mut code = self.empty_class(class, inherited);
        let layers = layers(self.hierarchy, class);
        let lacking_mixin = layers[0].mixin.as_ref().map(|mixin| mixin.class);
        let lacking_superclass = superclass.filter(|_| inherited.is_none());
        code.lacking_superclass = code.lacking_superclass.or(lacking_superclass).or(lacking_mixin);
        for layer in layers {
            let is_own = layer.reference == class.reference;
            let is_added = |it: &&Member| it.is_mixed_in() || is_own && it.is_instance_member();
            for member in layer.members.iter().filter(is_added) {
                self.add_member(&mut code, layer.reference, member, above);
            }
            code.layers.insert(layer.reference, self.image.classes.next_id());
            above = self.image.classes.push(code.clone());
        }
        self.image.class_ids.insert(class.reference, above);
    }

    /// `class` with nothing but what it inherits.
    fn empty_class(&self, class: &Class, superclass: Option<ClassId>) -> ClassCode {
        let supertypes = self.hierarchy.supertypes(&class.this_type());
        let inherited = superclass.map(|superclass| &self.image.classes[superclass]);
        let arguments =
            supertypes.iter().map(|it| (it.class, self.hierarchy.erased_interface(it).arguments));
        let mut classes = supertypes.iter().map(|supertype| supertype.class);
        ClassCode {
            reference: class.reference,
            type_parameters: self.hierarchy.erased_parameters(&class.type_parameters),
            supertypes: arguments.collect(),
            layers: inherited.map_or_else(FxHashMap::default, |code| code.layers.clone()),
            fields: inherited.map_or_else(Vec::new, |code| code.fields.clone()),
            getters: inherited.map_or_else(FxHashMap::default, |code| code.getters.clone()),
            setters: inherited.map_or_else(FxHashMap::default, |code| code.setters.clone()),
            lacking_superclass: inherited.and_then(|code| code.lacking_superclass),
            lacking_supertype: classes.find(|&class| self.hierarchy.class(class).is_none()),
        }
    }

    fn add_member(&self, code: &mut ClassCode, owner: ClassRef, member: &Member, above: ClassId) {
        let offset = code.fields.len() as u32;
        if has_storage(member) {
            let is_late = member.modifiers.has(Modifier::Late);
            code.fields.push(FieldLayout { name: member.name, is_late });
        }
        let reference = owner.member_named(member.name);
        for (usage, table) in [(Usage::Get, &mut code.getters), (Usage::Set, &mut code.setters)] {
            if member.supports(usage)
                && !member.is_abstract()
                && let Some(id) = self.image.member_id(reference, usage)
            {
                table.insert(
                    member.name,
                    Target { member: id, offset, above, has_claims: !member.claims.is_empty() },
                );
            }
        }
    }
}

/// Whether each instance has a place for this member.
pub(super) fn has_storage(member: &Member) -> bool {
    matches!(member.kind, MemberKind::Field { .. }) && !member.is_static() && !member.is_abstract()
}

/// The classes whose members `class` adds to its superclass, in the order of adding.
pub(super) fn layers<'k>(hierarchy: &Hierarchy<'k>, class: &'k Class) -> Vec<&'k Class> {
    let mut layers: Vec<_> = hierarchy.with_mixins(class).collect();
    layers.reverse();
    layers
}
