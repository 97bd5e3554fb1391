//! Families of classes: a root, and layers of subclasses, mixin applications and implementations.

use super::Generator;
use super::constructors::Constructor;
use super::members::Slot;
use super::scope::This;
use super::table::Construct;
use super::ty::{Generic, Ty};
use crate::kernel::{Class, ClassRef, InterfaceType, Modifier, Type};

const MAX_FAMILIES: usize = 2;

pub(super) struct ClassInfo {
    pub reference: ClassRef,
    pub parameter: Option<Generic>,
    /// The generated class that it extends or implements.
    supertype: Option<Ty>,
    /// Inherited ones too, in terms of this class's parameter.
    pub slots: Vec<Slot>,
    /// A mixin has none.
    pub constructors: Vec<Constructor>,
    /// Whether its whole family is, so that other code may use it.
    is_complete: bool,
    /// Whether all its subtypes inherit its code, as a direct call needs.
    is_only_extended: bool,
}

impl ClassInfo {
    /// `ty`, which mentions this class's parameter, as an instance of type `instance` sees it.
    pub(super) fn seen_from(&self, ty: &Ty, instance: &Ty) -> Ty {
        match (self.parameter, instance) {
            (Some(parameter), Ty::Class(_, Some(argument))) => {
                ty.substitute(parameter.variable, argument)
            }
            _ => ty.clone(),
        }
    }

    pub(super) fn allows_direct_access(&self) -> bool {
        self.is_complete && self.is_only_extended
    }

    /// Its type, with `argument` if it takes one.
    pub(super) fn ty(&self, argument: &Ty) -> Ty {
        Ty::Class(self.reference, self.parameter.map(|_| argument.clone().into()))
    }
}

impl Generator {
    pub(super) fn class_of(&self, ty: &Ty) -> Option<&ClassInfo> {
        self.classes.iter().find(|it| matches!(ty, Ty::Class(class, _) if *class == it.reference))
    }

    pub(super) fn supertype(&self, ty: &Ty) -> Option<Ty> {
        let class = self.class_of(ty)?;
        Some(class.seen_from(class.supertype.as_ref()?, ty))
    }

    /// The classes that any code may instantiate.
    pub(super) fn usable_classes(&self) -> impl Iterator<Item = &ClassInfo> {
        self.classes.iter().filter(|class| class.is_complete && !class.constructors.is_empty())
    }

    pub(super) fn has_classes(&self) -> bool {
        self.usable_classes().next().is_some()
    }

    pub(super) fn can_have_classes(&self) -> bool {
        self.has_classes() || self.families < MAX_FAMILIES && self.has_room()
    }

    pub(super) fn class_type(&mut self) -> Ty {
        if !self.has_classes() || self.families < MAX_FAMILIES && self.random.percent(5) {
            self.families += 1;
            self.at_top_level(|g| g.at_depth(1, Self::family));
        }
        let argument = self.random.pick(&[Ty::Int, Ty::Int, Ty::String, Ty::Object, Ty::Object]);
        let within_bound = |class: &ClassInfo| match class.parameter.map(|it| it.bound.ty()) {
            Some(bound) if !self.fits(&argument, &bound) => class.ty(&bound),
            _ => class.ty(&argument),
        };
        let types: Vec<_> = self.usable_classes().map(within_bound).collect();
        self.random.pick(&types)
    }

    fn family(&mut self) {
        let (room, repeats) = (self.room, std::mem::replace(&mut self.repeats, 3));
        let is_generic = self.chooses(Construct::GenericClass);
        let root = self.in_any_library(|g| g.root(is_generic));
        let (mut family, mut mixins) = (vec![root], Vec::new());
        for _ in 0..self.random.between(0, 3) {
            let parent = self.random.pick_recent(&family);
            if self.chooses(Construct::Mixin) {
                if mixins.is_empty() || self.random.percent(60) {
                    mixins.push(self.in_any_library(|g| g.mixin(root)));
                }
                let mixin = self.random.pick_recent(&mixins);
                family.push(self.in_any_library(|g| g.application(parent, mixin)));
            } else if self.chooses(Construct::Implementation) && self.can_implement(parent) {
                family.push(self.implementation(parent));
                family.iter().for_each(|&it| self.classes[it].is_only_extended = false);
            } else if self.chooses(Construct::Subclass) {
                family.push(self.in_any_library(|g| g.subclass(parent)));
            }
        }
        family.iter().for_each(|&it| self.classes[it].is_complete = true);
        (self.room, self.repeats) = (room - 2, repeats);
    }

    fn root(&mut self, is_generic: bool) -> usize {
        let (mut class, index) = self.open_class("C", None, is_generic);
        let mut slots = Vec::from_iter(self.witness_slot(index));
        slots.extend(self.several(1, 3, |g| g.new_slot(index)));
        self.define_class(&mut class, index, slots, None);
        self.object_members(&mut class);
        self.close_class(class, index)
    }

    fn subclass(&mut self, parent: usize) -> usize {
        let is_generic = self.stays_generic(parent);
        let (mut class, index) = self.open_class("C", Some(parent), is_generic);
        let (slots, parent) = (self.overrides(index), self.classes[index].supertype.clone());
        class.superclass = parent.as_ref().and_then(interface);
        self.define_class(&mut class, index, slots, parent);
        self.close_class(class, index)
    }

    fn can_implement(&self, class: usize) -> bool {
        self.classes[class].slots.iter().all(|slot| self.can_see(slot.target.name))
    }

    /// A class that shares no code with `parent`.
    fn implementation(&mut self, parent: usize) -> usize {
        let is_generic = self.stays_generic(parent);
        let (mut class, index) = self.open_class("C", Some(parent), is_generic);
        class.interfaces.extend(self.classes[index].supertype.as_ref().and_then(interface));
        let slots = self.classes[index].slots.clone();
        self.define_class(&mut class, index, slots, None);
        self.close_class(class, index)
    }

    fn mixin(&mut self, root: usize) -> usize {
        let is_generic = self.classes[root].parameter.is_some();
        let (mut class, index) = self.open_class("M", Some(root), is_generic);
        let (slots, parent) = (self.overrides(index), self.classes[index].supertype.clone());
        class.superclass = parent.as_ref().and_then(interface);
        class.modifiers = class.modifiers.with(Modifier::Abstract).with(Modifier::MixinDeclaration);
        self.define_slots(&mut class, index, slots, &parent);
        self.close_class(class, index)
    }

    fn application(&mut self, parent: usize, mixin: usize) -> usize {
        let is_generic = self.stays_generic(parent);
        let (mut class, index) = self.open_class("A", Some(parent), is_generic);
        let argument = self.classes[index].parameter.map_or(Ty::Int, Ty::Parameter);
        let (parent, mixin) =
            (self.classes[parent].ty(&argument), self.classes[mixin].ty(&argument));
        (class.superclass, class.mixin) = (interface(&parent), interface(&mixin));
        for slot in self.all_slots(&mixin) {
            if Some(slot.target.class_ref()) == class.mixin.as_ref().map(|it| Some(it.class)) {
                self.classes[index].add_slot(slot);
            }
        }
        self.forward_constructors(&mut class, index, &parent);
        self.close_class(class, index)
    }

    fn stays_generic(&mut self, parent: usize) -> bool {
        self.classes[parent].parameter.is_some() && self.random.percent(70)
    }

    /// A class that is not generic passes `int` to a supertype that is.
    fn open_class(
        &mut self,
        prefix: &str,
        parent: Option<usize>,
        is_generic: bool,
    ) -> (Class, usize) {
        let mut class = Class::new(self.class_name(prefix));
        let parameter = is_generic.then(|| {
            let inherited = parent.and_then(|it| self.classes[it].parameter).map(|it| it.bound);
            let bound = inherited.unwrap_or_else(|| self.any_bound(Vec::new()));
            self.type_parameter(bound)
        });
        class.type_parameters.extend(parameter.map(Generic::declaration));
        let argument = parameter.map_or(Ty::Int, Ty::Parameter);
        let supertype = parent.map(|parent| self.classes[parent].ty(&argument));
        self.classes.push(ClassInfo {
            reference: class.reference,
            parameter,
            slots: supertype.as_ref().map(|it| self.all_slots(it)).unwrap_or_default(),
            supertype,
            constructors: Vec::new(),
            is_complete: false,
            is_only_extended: true,
        });
        (class, self.classes.len() - 1)
    }

    fn close_class(&mut self, class: Class, index: usize) -> usize {
        self.add_class(class);
        index
    }

    /// Some of the inherited slots, and perhaps a new one.
    fn overrides(&mut self, index: usize) -> Vec<Slot> {
        let mut slots = self.classes[index].slots.clone();
        slots.retain(|slot| {
            !slot.is_witness() && self.can_see(slot.target.name) && self.random.percent(60)
        });
        if slots.is_empty() || self.random.percent(30) {
            slots.push(self.new_slot(index));
        }
        slots
    }

    /// `this` in the code of the class at `index`.
    pub(super) fn this(&self, index: usize, parent: &Option<Ty>, rank: usize) -> This {
        let class = &self.classes[index];
        let ty = class.ty(&class.parameter.map_or(Ty::Int, Ty::Parameter));
        This { ty, parent: parent.clone(), rank }
    }
}

fn interface(ty: &Ty) -> Option<InterfaceType> {
    match ty.kernel() {
        Type::Interface(interface, _) => Some(interface),
        _ => None,
    }
}
