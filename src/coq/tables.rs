//! The numbers by which the model knows a program's classes and members, and its class table.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::Refusal;
use super::term::{Term, term};
use crate::kernel::{
    Class, ClassRef, Hierarchy, LibraryRef, Member, MemberKind, MemberRef, Name, Nullability,
    ProcedureKind, Program, Type, Usage,
};

pub(super) struct Tables<'p> {
    hierarchy: Hierarchy<'p>,
    classes: Vec<&'p Class>,
    class_ids: FxHashMap<ClassRef, usize>,
    places: FxHashMap<(MemberRef, Usage), Place>,
    /// How many functions are members. Those of closures and initializers come after them.
    pub member_functions: usize,
}

/// Where the model keeps a member.
#[derive(Clone, Copy)]
pub(super) enum Place {
    StaticField(usize),
    /// Behind so many other fields of its class.
    Field(usize),
    Accessor(usize),
    /// A method, an operator or a factory.
    Method(usize),
    Constructor(usize),
}

impl<'p> Tables<'p> {
    /// Numbers the members in the order of [`concrete_members`].
    pub fn new(program: &'p Program) -> Self {
        let classes: Vec<_> = program.classes().collect();
        let mut tables = Tables {
            hierarchy: Hierarchy::new(program, crate::platform::program()),
            class_ids: classes.iter().map(|it| it.reference).zip(0..).collect(),
            classes,
            places: FxHashMap::default(),
            member_functions: 0,
        };
        let (mut statics, mut functions) = (0, 0);
        let next = |count: &mut usize| std::mem::replace(count, *count + 1);
        for (reference, member) in concrete_members(program) {
            use ProcedureKind::{Getter, Setter};
            let place = match member.kind {
                MemberKind::Field { .. } if member.is_static() => {
                    Place::StaticField(next(&mut statics))
                }
                MemberKind::Field { .. } => Place::Field(tables.offset(reference)),
                MemberKind::Procedure { kind: Getter | Setter, .. } => {
                    Place::Accessor(next(&mut functions))
                }
                MemberKind::Procedure { .. } => Place::Method(next(&mut functions)),
                MemberKind::Constructor { .. } => Place::Constructor(next(&mut functions)),
            };
            tables.places.extend(member.usages().map(|usage| ((reference, usage), place)));
        }
        Tables { member_functions: functions, ..tables }
    }

    /// Fails for a member of the platform.
    pub fn place(&self, member: MemberRef, usage: Usage) -> Result<Place, Refusal> {
        self.places.get(&(member, usage)).copied().ok_or_else(|| outside_member(member))
    }

    /// The function of a static method or a factory.
    pub fn callee(&self, member: MemberRef) -> Result<usize, Refusal> {
        let function = |usage| match self.place(member, usage) {
            Ok(Place::Method(function)) => Some(function),
            _ => None,
        };
        let is_static = |usage| self.hierarchy.member(member, usage).is_some_and(Member::is_static);
        let usage = [Usage::Get, Usage::Construct].into_iter().filter(|&it| is_static(it));
        usage.filter_map(function).next().ok_or_else(|| outside_member(member))
    }

    pub fn class_of(&self, member: MemberRef) -> Result<usize, Refusal> {
        let id = member.class_ref().and_then(|class| self.class_ids.get(&class));
        id.copied().ok_or_else(|| outside_member(member))
    }

    /// The number of the mixin that `class` applies, if it is an application.
    pub fn mixin(&self, class: &Class) -> Result<Option<usize>, Refusal> {
        let Some(mixin) = &class.mixin else { return Ok(None) };
        let id = self.class_ids.get(&mixin.class).copied().map(Some);
        id.ok_or_else(|| Refusal::outside(format_args!("an application of `{}`", mixin.class)))
    }

    /// A run does not show whose field it uses, so those of the platform's objects in the model are
    /// known by name. All but one are private.
    pub fn may_be_platform_field(&self, name: Name) -> bool {
        name == "modifiedObject".into() || name.library.is_some_and(|it| !self.hierarchy.is_own(it))
    }

    pub fn declaration(&self, class: ClassRef) -> Option<&'p Class> {
        self.hierarchy.class(class)
    }

    /// A type that a value is tested against. The model's values have no type arguments.
    pub fn tested_type(&self, ty: &Type) -> Result<Term, Refusal> {
        let (class, nullability) = match ty {
            _ if ty.is_top() => return Ok(term!(Top)),
            Type::Null => return Ok(term!(Interface, "Null")),
            Type::Interface(it, nullability) if it.arguments.is_empty() => (it.class, *nullability),
            _ => {
                return Err(Refusal::outside(
                    "a test against any type but a class without type arguments",
                ));
            }
        };
        let is_public = !class.name.as_str().starts_with('_') && self.declaration(class).is_some();
        if !is_public && !self.hierarchy.is_own(class.library) {
            return Err(Refusal::outside(format_args!("the class `{class}`")));
        }
        match nullability {
            Nullability::NonNullable => Ok(term!(Interface, class_name(class))),
            Nullability::Nullable => Ok(term!(Nullable, term!(Interface, class_name(class)))),
            _ => Err(Refusal::outside("a test against a type without null safety")),
        }
    }

    pub fn class_table(&self) -> Result<Vec<Term>, Refusal> {
        let class = |class: &&Class| self.class(class).map_err(|it| it.or_at(class.position));
        self.classes.iter().map(class).collect()
    }

    fn class(&self, class: &Class) -> Result<Term, Refusal> {
        if let Some(superclass) = class.superclass.as_ref().map(|it| it.class)
            && !self.hierarchy.is_own(superclass.library)
            && !is_empty_base(superclass)
        {
            return Err(Refusal::outside(format_args!("a subclass of `{superclass}`")));
        }
        let mut members = BTreeMap::new();
        for (reference, member) in instance_members(class) {
            if member.name == "call".into() {
                return Err(Refusal::outside("a member named `call`").or_at(member.position));
            }
            for usage in member.usages() {
                let entry = match self.place(reference, usage)? {
                    Place::Field(offset) => term!(Field, offset),
                    Place::Accessor(function) => term!(Accessor, function),
                    Place::Method(function) => term!(Method, function),
                    Place::StaticField(_) | Place::Constructor(_) => continue,
                };
                members.insert(member_name(member.name, usage), entry);
            }
        }
        let supertypes = self.hierarchy.supertypes(&class.this_type());
        let supertypes: BTreeSet<_> = supertypes.iter().map(|it| class_name(it.class)).collect();
        let superclass = class.superclass.as_ref().and_then(|it| self.class_ids.get(&it.class));
        Ok(term!(
            Class,
            Vec::from_iter(supertypes),
            superclass.copied(),
            self.mixin(class)?,
            own_fields(class).count(),
            Vec::from_iter(members)
        ))
    }

    /// The fields that `class` and its mixins add to its superclass, with their offsets in an
    /// instance.
    pub fn added_fields(&self, class: &'p Class) -> Vec<(usize, &'p Member)> {
        let inherited = self.hierarchy.superclasses(class.reference).skip(1);
        let first = inherited.map(|it| self.layered_fields(it).count()).sum();
        (first..).zip(self.layered_fields(class)).collect()
    }

    fn layered_fields(&self, class: &'p Class) -> impl Iterator<Item = &'p Member> {
        let layers: Vec<_> = self.hierarchy.with_mixins(class).collect();
        layers.into_iter().rev().flat_map(own_fields)
    }

    fn offset(&self, field: MemberRef) -> usize {
        let class = field.class_ref().and_then(|class| self.declaration(class));
        class.into_iter().flat_map(own_fields).take_while(|it| it.name != field.name).count()
    }
}

/// Instance members come last, so that a pass which copies them renumbers nothing that code calls.
pub(super) fn concrete_members(program: &Program) -> impl Iterator<Item = (MemberRef, &Member)> {
    let concrete = program.members().filter(|(_, member)| !member.is_abstract());
    let (instance, others): (Vec<_>, Vec<_>) = concrete.partition(|it| it.1.is_instance_member());
    others.into_iter().chain(instance)
}

fn instance_members(class: &Class) -> impl Iterator<Item = (MemberRef, &Member)> {
    let members = class.members.iter().filter(|it| it.is_instance_member() && !it.is_abstract());
    members.map(|member| (class.reference.member_named(member.name), member))
}

fn own_fields(class: &Class) -> impl Iterator<Item = &Member> {
    instance_members(class).map(|(_, member)| member).filter(|it| it.function().is_none())
}

/// Whether `class` is one of the platform's that has no fields, and whose constructor does nothing.
pub(super) fn is_empty_base(class: ClassRef) -> bool {
    class == ClassRef::object() || class == LibraryRef::core().class("Iterable")
}

pub(super) fn member_name(name: Name, usage: Usage) -> String {
    let library = name.library.map_or_else(String::new, |library| format!("{library}::"));
    format!("{library}{}{}", name.text, if usage == Usage::Set { "=" } else { "" })
}

pub(super) fn outside_member(member: MemberRef) -> Refusal {
    Refusal::outside(format_args!("`{member}`"))
}

fn class_name(class: ClassRef) -> String {
    if class.library == LibraryRef::core() { class.name.to_string() } else { class.to_string() }
}
