//! The two programs of a check, and what they have in common.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::visibility::Visibility;
use crate::kernel::{
    Class, ClassRef, Hierarchy, Library, Member, MemberKind, MemberRef, Modifier, Name,
    ProcedureKind, Program, Type, Usage,
};
use crate::machine::Platform;

pub(super) struct Pair<'p> {
    /// Before and after.
    pub programs: [&'p Program; 2],
    pub platforms: [&'p Platform; 2],
    pub hierarchies: [Hierarchy<'p>; 2],
    /// In the original.
    pub visibility: Visibility,
    pub mains: [Option<MemberRef>; 2],
    concrete_subtypes: OnceLock<FxHashMap<ClassRef, Vec<&'p Class>>>,
}

impl<'p> Pair<'p> {
    pub fn new(programs: [&'p Program; 2], platforms: [&'p Platform; 2]) -> Self {
        let hierarchies =
            [0, 1].map(|side| Hierarchy::new(programs[side], platforms[side].declarations()));
        let visibility = Visibility::of(programs[0], &hierarchies[0]);
        let (mains, concrete_subtypes) = (programs.map(Program::main), OnceLock::new());
        Pair { programs, platforms, hierarchies, visibility, mains, concrete_subtypes }
    }

    /// The `main` of both programs, if they have the same.
    pub fn shared_main(&self) -> Option<MemberRef> {
        self.mains[0].filter(|_| self.mains[0] == self.mains[1])
    }

    /// The two versions of each library that both have.
    pub fn libraries(&self) -> impl Iterator<Item = [&'p Library; 2]> {
        let [before, after] = self.programs.map(|program| &program.libraries);
        let after = FxHashMap::from_iter(after.iter().rev().map(|it| (it.reference, it)));
        before.iter().filter_map(move |library| Some([library, *after.get(&library.reference)?]))
    }

    /// Inputs are made from the types that the original program declares.
    pub fn original(&self) -> &Hierarchy<'p> {
        &self.hierarchies[0]
    }

    /// The original's versions of the classes that both have.
    pub fn classes(&self) -> impl Iterator<Item = &'p Class> {
        self.programs[0]
            .classes()
            .filter(|class| self.hierarchies[1].class(class.reference).is_some())
    }

    /// Those of [`Pair::classes`] that have instances and are of this type, the class itself first.
    pub fn concrete_subtypes(&self, class: ClassRef) -> &[&'p Class] {
        let subtypes = self.concrete_subtypes.get_or_init(|| {
            let mut subtypes: FxHashMap<_, Vec<_>> = FxHashMap::default();
            for class in self.classes().filter(|class| self.has_instances(class)) {
                for supertype in self.original().supertypes(&class.this_type()) {
                    let known = subtypes.entry(supertype.class).or_default();
                    known.insert(
                        if supertype.class == class.reference { 0 } else { known.len() },
                        class,
                    );
                }
            }
            subtypes
        });
        subtypes.get(&class).map_or(&[], Vec::as_slice)
    }

    fn has_instances(&self, class: &'p Class) -> bool {
        self.is_concrete(class) && self.generative_constructors(class).next().is_some()
    }

    pub fn is_concrete(&self, class: &Class) -> bool {
        self.hierarchies.iter().all(|hierarchy| {
            hierarchy.class(class.reference).is_some_and(|it| !it.modifiers.has(Modifier::Abstract))
        })
    }

    pub fn both_have(&self, class: ClassRef) -> bool {
        self.hierarchies.iter().all(|hierarchy| hierarchy.class(class).is_some())
    }

    /// `ty`, with `dynamic` for each class that only the original has.
    pub fn shared_type(&self, ty: &Type) -> Type {
        match ty {
            Type::Interface(it, _)
                if self.original().is_own(it.class.library) && !self.both_have(it.class) =>
            {
                Type::Dynamic
            }
            _ => ty.map_parts(&mut |part| self.shared_type(part)),
        }
    }

    /// Whether a client may call the class's generative constructors.
    pub fn is_constructible(&self, class: &Class) -> bool {
        self.is_concrete(class) && !class.modifiers.has(Modifier::Enum)
    }

    /// Whether it is a static field that can hold state, in either program.
    pub fn is_static_variable(&self, field: MemberRef) -> bool {
        let is_variable = |member: &Member| {
            is_field(member) && member.is_static() && !member.modifiers.has(Modifier::Const)
        };
        self.hierarchies.iter().any(|side| side.member(field, Usage::Get).is_some_and(is_variable))
    }

    /// Whether a client may extend the class, or mix it in, and implement all that is abstract.
    pub fn is_extendable(&self, class: &'p Class) -> bool {
        use Modifier::{Enum, Final, Interface, Sealed};
        let original = self.original();
        let supertypes = original.supertypes(&class.this_type());
        let mut members =
            supertypes.iter().filter_map(|it| original.class(it.class)).flat_map(|it| &it.members);
        let is_out_of_reach = |member: &Member| {
            let is_missing =
                |usage| original.dispatch(class.reference, member.name, usage).is_none();
            member.name.is_private() && member.is_abstract() && member.usages().any(is_missing)
        };
        self.is_open(class, &[Enum, Final, Interface, Sealed]) && !members.any(is_out_of_reach)
    }

    /// Whether a client can name the class, and neither program gives it one of these modifiers.
    pub fn is_open(&self, class: &Class, closing: &[Modifier]) -> bool {
        let is_open = |class: &Class| !closing.iter().any(|&it| class.modifiers.has(it));
        self.visibility.can_name(class.reference)
            && self.hierarchies.iter().all(|it| it.class(class.reference).is_some_and(is_open))
    }

    /// A static member or a constructor, as each program declares it.
    pub fn declared(&self, member: MemberRef, usage: Usage) -> Option<[&'p Member; 2]> {
        let [before, after] = self.hierarchies.each_ref().map(|it| it.member(member, usage));
        Some([before?, after?]).filter(|both| !both.iter().any(|it| it.is_instance_member()))
    }

    /// What `name` means on an instance of `class` in each program, with the class that declares it.
    pub fn dispatched(
        &self,
        class: ClassRef,
        name: Name,
        usage: Usage,
    ) -> Option<[(&'p Class, &'p Member); 2]> {
        let [before, after] = self.hierarchies.each_ref().map(|it| it.dispatch(class, name, usage));
        Some([before?, after?])
    }

    /// As [`Pair::dispatched`], but a class that has instances may also only promise the member. A
    /// call then goes to `noSuchMethod`, which a client can tell from the other program's code.
    pub fn callable(
        &self,
        class: ClassRef,
        name: Name,
        usage: Usage,
    ) -> Option<[(&'p Class, &'p Member); 2]> {
        let is_promised = |hierarchy: &Hierarchy| {
            hierarchy.dispatch(class, name, usage).is_some()
                || hierarchy.class(class).is_some_and(|it| !it.modifiers.has(Modifier::Abstract))
        };
        self.hierarchies
            .iter()
            .all(is_promised)
            .then(|| self.interface_member(class, name, usage))?
    }

    /// As [`Pair::dispatched`], but the member may be abstract.
    pub fn interface_member(
        &self,
        class: ClassRef,
        name: Name,
        usage: Usage,
    ) -> Option<[(&'p Class, &'p Member); 2]> {
        let [before, after] =
            self.hierarchies.each_ref().map(|it| interface_member(it, class, name, usage));
        Some([before?, after?])
    }

    /// The constructors and factories of `class` that both have.
    pub fn constructors(&self, class: &'p Class) -> impl Iterator<Item = &'p Member> {
        class.members.iter().filter(|member| {
            member.supports(Usage::Construct)
                && self
                    .declared(class.reference.member_named(member.name), Usage::Construct)
                    .is_some()
        })
    }

    pub fn generative_constructors(&self, class: &'p Class) -> impl Iterator<Item = &'p Member> {
        self.constructors(class)
            .filter(|member| matches!(member.kind, MemberKind::Constructor { .. }))
    }

    /// The instance members that the original's own code gives `class`, and that it has in both.
    pub fn instance_members(
        &self,
        class: &'p Class,
        usage: Usage,
    ) -> Vec<[(&'p Class, &'p Member); 2]> {
        let original = self.original();
        let layers = original.superclasses(class.reference).flat_map(|it| original.with_mixins(it));
        let members =
            layers.filter(|it| original.is_own(it.reference.library)).flat_map(|it| &it.members);
        let mut seen = FxHashSet::default();
        members
            .filter(|it| it.is_instance_member() && it.supports(usage) && seen.insert(it.name))
            .filter_map(|member| self.dispatched(class.reference, member.name, usage))
            .collect()
    }
}

pub(super) fn interface_member<'p>(
    hierarchy: &Hierarchy<'p>,
    class: ClassRef,
    name: Name,
    usage: Usage,
) -> Option<(&'p Class, &'p Member)> {
    hierarchy.dispatch(class, name, usage).or_else(|| {
        hierarchy.supertypes(&hierarchy.class(class)?.this_type()).iter().find_map(|supertype| {
            let member = hierarchy.member(supertype.class.member_named(name), usage)?;
            member.is_instance_member().then_some((hierarchy.class(supertype.class)?, member))
        })
    })
}

pub(super) fn is_field(member: &Member) -> bool {
    matches!(member.kind, MemberKind::Field { .. })
}

/// Whether it is a field or a getter.
pub(super) fn is_readable(member: &Member) -> bool {
    is_field(member)
        || matches!(member.kind, MemberKind::Procedure { kind: ProcedureKind::Getter, .. })
}

pub(super) fn is_external(member: &Member) -> bool {
    member.modifiers.has(Modifier::External)
}
