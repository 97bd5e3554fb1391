//! The numbers by which the model knows a program's classes and members, and its class table.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Refusal;
use super::term::{Term, term};
use crate::kernel::{
    Class, ClassRef, Hierarchy, LibraryRef, Member, MemberKind, MemberRef, Name, Nullability,
    ProcedureKind, Program, Type, Usage,
};

/// The class that stands for a superclass of the platform. The model has none of its members.
const PLATFORM_CLASS: usize = 0;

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
    /// At this offset in an instance.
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
            class_ids: classes.iter().map(|it| it.reference).zip(PLATFORM_CLASS + 1..).collect(),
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

    /// Where a `super` lookup starts in the code of `class`.
    pub fn above(&self, class: &Class) -> usize {
        let superclass = class.superclass.as_ref().and_then(|it| self.class_ids.get(&it.class));
        superclass.copied().unwrap_or(PLATFORM_CLASS)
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
        let platform = term!(Class, vec!["Object"], 0usize, Vec::<Term>::new());
        let own = self
            .classes
            .iter()
            .map(|class| self.class(class).map_err(|it| it.or_at(class.position)));
        std::iter::once(Ok(platform)).chain(own).collect()
    }

    fn class(&self, class: &Class) -> Result<Term, Refusal> {
        if class.mixin.is_some() {
            return Err(Refusal::outside("a mixin application"));
        }
        if let Some(superclass) = class.superclass.as_ref().map(|it| it.class)
            && !self.hierarchy.is_own(superclass.library)
            && !is_empty_base(superclass)
        {
            return Err(Refusal::outside(format_args!("a subclass of `{superclass}`")));
        }
        let mut members = BTreeMap::new();
        for (reference, member) in self.instance_members(class.reference) {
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
        let supertypes: Vec<_> = supertypes.iter().map(|it| class_name(it.class)).collect();
        Ok(term!(Class, supertypes, self.fields(class.reference).count(), Vec::from_iter(members)))
    }

    /// Those that `class` declares or inherits from the program's classes, the topmost first.
    fn instance_members(&self, class: ClassRef) -> impl Iterator<Item = (MemberRef, &'p Member)> {
        let is_own = |class: &&Class| self.hierarchy.is_own(class.reference.library);
        let chain: Vec<_> = self.hierarchy.superclasses(class).filter(is_own).collect();
        chain.into_iter().rev().flat_map(|class| {
            let members =
                class.members.iter().filter(|it| it.is_instance_member() && !it.is_abstract());
            members.map(|member| (class.reference.member_named(member.name), member))
        })
    }

    fn fields(&self, class: ClassRef) -> impl Iterator<Item = MemberRef> {
        self.instance_members(class)
            .filter(|(_, it)| it.function().is_none())
            .map(|(field, _)| field)
    }

    fn offset(&self, field: MemberRef) -> usize {
        field
            .class_ref()
            .map_or(0, |class| self.fields(class).take_while(|&it| it != field).count())
    }
}

pub(super) fn concrete_members(program: &Program) -> impl Iterator<Item = (MemberRef, &Member)> {
    program.members().filter(|(_, member)| !member.is_abstract())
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
