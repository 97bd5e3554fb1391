//! Finding classes and members, across a program and the platform libraries.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Class, ClassRef, InterfaceType, Library, LibraryRef, Member, MemberRef, Name, Program,
    Substitution, Usage,
};

/// An index of declarations. Every query ends, even if the hierarchy has a cycle.
pub struct Hierarchy<'p> {
    libraries: FxHashMap<LibraryRef, &'p Library>,
    classes: FxHashMap<ClassRef, &'p Class>,
    /// Only the program's members are indexed: it may be huge, while the platform's classes are
    /// small and would cost more to index than to search.
    members: FxHashMap<(MemberRef, Usage), &'p Member>,
    own_libraries: FxHashSet<LibraryRef>,
}

impl<'p> Hierarchy<'p> {
    pub fn new(program: &'p Program, platform: &'p Program) -> Self {
        Hierarchy::of(&Vec::from_iter(&program.libraries), &Vec::from_iter(&platform.libraries))
    }

    pub(crate) fn of(own: &[&'p Library], platform: &[&'p Library]) -> Self {
        let libraries = || platform.iter().chain(own).copied();
        let (mut classes, mut members) = (FxHashMap::default(), FxHashMap::default());
        classes.reserve(libraries().map(|library| library.classes.len()).sum());
        classes.extend(libraries().flat_map(|it| &it.classes).map(|it| (it.reference, it)));
        members.reserve(own.iter().map(|library| library.all_members().count()).sum());
        for (reference, member) in own.iter().flat_map(|library| library.all_members()) {
            for usage in member.usages() {
                members.entry((reference, usage)).or_insert(member);
            }
        }
        Hierarchy {
            libraries: libraries().map(|library| (library.reference, library)).collect(),
            classes,
            members,
            own_libraries: own.iter().map(|library| library.reference).collect(),
        }
    }

    /// Whether the program itself holds `library`.
    pub fn is_own(&self, library: LibraryRef) -> bool {
        self.own_libraries.contains(&library)
    }

    pub fn class(&self, class: ClassRef) -> Option<&'p Class> {
        self.classes.get(&class).copied()
    }

    /// The declaration that `member` refers to when it is used as `usage`.
    pub fn member(&self, member: MemberRef, usage: Usage) -> Option<&'p Member> {
        if self.is_own(member.library) {
            return self.members.get(&(member, usage)).copied();
        }
        let candidates = match member.class_ref() {
            Some(class) => &self.class(class)?.members,
            None => &self.libraries.get(&member.library)?.members,
        };
        candidates.iter().find(|it| it.name == member.name && it.supports(usage))
    }

    /// `class` and then its superclasses, as far as they are known.
    pub fn superclasses(&self, class: ClassRef) -> impl Iterator<Item = &'p Class> {
        let parent = |class: &&'p Class| self.class(class.superclass.as_ref()?.class);
        std::iter::successors(self.class(class), parent).take(self.classes.len())
    }

    /// The member that runs when `name` is used on an instance of exactly `class`, and the class
    /// that declares it, which may be a mixin.
    pub fn dispatch(
        &self,
        class: ClassRef,
        name: Name,
        usage: Usage,
    ) -> Option<(&'p Class, &'p Member)> {
        let mut layers =
            self.superclasses(class).flat_map(|class| self.with_mixins(class).enumerate());
        layers.find_map(|(depth, class)| {
            let member = self.member(class.reference.member_named(name), usage)?;
            let is_own = depth == 0 && member.is_instance_member() && !member.is_abstract();
            (is_own || member.is_mixed_in()).then_some((class, member))
        })
    }

    /// `class`, its mixin, that one's mixin if it is an application itself, and so on.
    pub fn with_mixins(&self, class: &'p Class) -> impl Iterator<Item = &'p Class> {
        let mixin = |class: &&'p Class| self.class(class.mixin.as_ref()?.class);
        std::iter::successors(Some(class), mixin).take(self.classes.len())
    }

    /// `ty` as an instance of `class`, if it is one.
    pub fn as_instance_of(&self, ty: &InterfaceType, class: ClassRef) -> Option<InterfaceType> {
        if ty.class == class {
            return Some(ty.clone());
        }
        self.supertypes(ty).into_iter().find(|it| it.class == class)
    }

    /// Whether the class of `ty` and those of all its supertypes are at hand.
    pub(crate) fn knows_all_of(&self, ty: &InterfaceType) -> bool {
        self.supertypes(ty).iter().all(|it| self.classes.contains_key(&it.class))
    }

    /// `ty` and all that it extends, mixes in or implements, each class once, nearest first.
    pub fn supertypes(&self, ty: &InterfaceType) -> Vec<InterfaceType> {
        let mut found = vec![ty.clone()];
        let mut seen = FxHashSet::from_iter([ty.class]);
        let mut next = 0;
        while let Some(current) = found.get(next).cloned() {
            next += 1;
            let Some(class) = self.class(current.class) else { continue };
            let substitution = Substitution::new(&class.type_parameters, &current.arguments);
            let unseen = class.supertypes().filter(|supertype| seen.insert(supertype.class));
            found.extend(unseen.map(|supertype| substitution.apply_to_interface(supertype)));
        }
        found
    }
}
