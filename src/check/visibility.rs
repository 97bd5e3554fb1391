//! Which classes and members a client can name, or get hold of.

use rustc_hash::FxHashSet;

use crate::kernel::{Class, ClassRef, Hierarchy, Member, MemberRef, Name, Program, Type, Usage};

pub(super) struct Visibility {
    /// The private classes that a public typedef names.
    aliased: FxHashSet<ClassRef>,
    /// The private classes in the types of members that a client can use.
    exposed: FxHashSet<ClassRef>,
    /// The instance members of other private classes that a call through a supertype may run, or
    /// that a visible class inherits.
    reachable: FxHashSet<MemberRef>,
}

impl Visibility {
    pub fn of(program: &Program, hierarchy: &Hierarchy) -> Self {
        let typedefs = program.libraries.iter().flat_map(|library| &library.typedefs);
        let aliased =
            typedefs.filter(|it| !is_private(it.name.as_str())).filter_map(|it| match &it.ty {
                Type::Interface(named, _) => Some(named.class),
                _ => None,
            });
        let mut visibility = Visibility {
            aliased: aliased.collect(),
            exposed: FxHashSet::default(),
            reachable: FxHashSet::default(),
        };
        if program.classes().any(|class| !visibility.can_name(class.reference)) {
            visibility.find_exposed(program, hierarchy);
            program.classes().for_each(|class| visibility.find_reachable(class, hierarchy));
        }
        visibility
    }

    /// Whether a client can write the class's name, and so use its constructors and statics.
    pub fn can_name(&self, class: ClassRef) -> bool {
        !is_private(class.name.as_str()) || self.aliased.contains(&class)
    }

    /// Whether a client can have a value of this static type.
    pub fn can_see(&self, class: ClassRef) -> bool {
        self.can_name(class) || self.exposed.contains(&class)
    }

    /// Whether a client can make the member run by a call of its own, other than a dynamic one.
    pub fn can_use(&self, reference: MemberRef, member: &Member) -> bool {
        !is_private_member(member.name)
            && reference.class_ref().is_none_or(|class| {
                if member.is_instance_member() {
                    self.can_see(class) || self.reachable.contains(&reference)
                } else {
                    self.can_name(class)
                }
            })
    }

    fn find_exposed(&mut self, program: &Program, hierarchy: &Hierarchy) {
        let mut pending = Vec::from_iter(program.members());
        while let Some((reference, member)) = pending.pop() {
            if !self.can_use(reference, member) {
                continue;
            }
            each_class(&member.value_type(), &mut |class| {
                if !self.can_name(class) && self.exposed.insert(class) {
                    let own = hierarchy.class(class).filter(|_| hierarchy.is_own(class.library));
                    let members = own.into_iter().flat_map(|it| &it.members);
                    pending.extend(members.map(|it| (class.member_named(it.name), it)));
                }
            });
        }
    }

    fn find_reachable(&mut self, class: &Class, hierarchy: &Hierarchy) {
        let supertypes = hierarchy.supertypes(&class.this_type());
        let (visible, hidden): (Vec<_>, Vec<_>) =
            supertypes.iter().map(|it| it.class).partition(|&it| self.can_see(it));
        // Every class has the members of `Object`, so they say nothing about who gets its instances.
        if visible.iter().all(|&it| it == ClassRef::object()) {
            return;
        }
        for owner in hidden.into_iter().filter_map(|it| hierarchy.class(it)) {
            for member in &owner.members {
                let declares = |supertype: &ClassRef| {
                    let declared = supertype.member_named(member.name);
                    [Usage::Get, Usage::Set]
                        .iter()
                        .any(|&it| hierarchy.member(declared, it).is_some())
                };
                if self.can_see(class.reference) || visible.iter().any(declares) {
                    self.reachable.insert(owner.reference.member_named(member.name));
                }
            }
        }
    }
}

pub(super) fn is_private(name: &str) -> bool {
    name.starts_with('_')
}

/// Kernel calls an extension's members `E|m` and `E|get#m`, and makes none of those names private.
pub(super) fn is_private_member(name: Name) -> bool {
    let text = name.text.as_str();
    // The tear-off of its constructor `c` is `E|constructor#_#c#tearOff`.
    let marks = usize::from(text.ends_with("#tearOff"));
    name.is_private() || text.split(['|', '#']).filter(|part| is_private(part)).count() > marks
}

/// Visits the classes that `ty` names.
pub(super) fn each_class(ty: &Type, visit: &mut impl FnMut(ClassRef)) {
    if let Type::Interface(interface, _) = ty {
        visit(interface.class);
    }
    ty.for_each_part(|part| each_class(part, visit));
}
