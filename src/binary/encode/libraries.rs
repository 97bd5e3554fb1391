//! Libraries, and the declarations in them other than members.

use super::Encoder;
use super::references::Group;
use crate::binary::format::Flagged;
use crate::binary::original::{KeptLibrary, Part};
use crate::binary::tag::{self, order};
use crate::kernel::{
    Class, ClassRef, Extension, Library, LibraryRef, Member, MemberKind, MemberRef, Modifier,
    Position, Symbol, Typedef,
};

/// For a library that gives none, if the platform does not either.
const LANGUAGE_VERSION: (u32, u32) = (3, 0);

/// The members of a library or of a class, and those of its original.
#[derive(Clone, Copy)]
struct Members<'c> {
    class: Option<Symbol>,
    new: &'c [Member],
    old: &'c [Member],
}

/// Whether `old` has `declaration`, as its last part of that name.
fn is_among<T: PartialEq>(declaration: &T, old: &[T], part: impl Fn(&T) -> Part) -> bool {
    let own = part(declaration);
    old.iter().rfind(|it| part(it) == own) == Some(declaration)
}

impl<'c> Encoder<'c> {
    pub(super) fn library_node(&mut self, library: &'c Library, kept: Option<&'c KeptLibrary>) {
        let empty = Library::new(library.reference);
        let old = self.context.original.zip(kept).map(|(original, kept)| original.tree(kept));
        self.library = library.reference;
        self.library_file = kept.map_or_else(|| self.uri(self.library).into(), |it| it.file);
        self.asides = kept.map(|it| &it.asides);
        let Library { annotations, directives, typedefs, classes, extensions, .. } =
            old.unwrap_or(&empty);
        let is_unchanged = library.annotations == *annotations && library.directives == *directives;
        let members =
            Members { class: None, new: &library.members, old: old.map_or(&[], |it| &it.members) };

        self.part(Part::Library, is_unchanged, |it| {
            it.library_header(library);
            it.list(&library.typedefs, |it, typedef| {
                let is_unchanged = is_among(typedef, typedefs, Part::typedef);
                it.part(Part::typedef(typedef), is_unchanged, |it| it.typedef(typedef));
            });
            let class_bounds = it.indexed(library.classes.iter(), |it, class| {
                it.class_node(class, classes.iter().rfind(|old| old.reference == class.reference));
            });
            for is_type in [false, true] {
                let all = library.extensions.iter();
                it.list(all.filter(|it| it.representation.is_some() == is_type), |it, own| {
                    let is_unchanged = is_among(own, extensions, Part::extension);
                    it.part(Part::extension(own), is_unchanged, |it| it.extension_node(own));
                });
            }
            it.members(members, |kind| matches!(kind, MemberKind::Field { .. }));
            let procedure_bounds = it.procedures(members);

            let sources = it.out.len();
            it.aside(|it| it.sources_of_library());
            it.word(sources);
            it.bounds(&class_bounds);
            it.bounds(&procedure_bounds);
        });
    }

    fn library_header(&mut self, library: &'c Library) {
        let core =
            self.context.platform.libraries.iter().find(|it| it.reference == LibraryRef::core());
        let version = library.language_version.or_else(|| core?.language_version);
        let (major, minor) = version.unwrap_or(LANGUAGE_VERSION);
        self.aside(|it| it.byte(it.target.format.library_flags()));
        self.number(major as usize);
        self.number(minor as usize);
        self.library(library.reference);
        self.text(library.name.map_or("", Symbol::as_str));
        self.file(Position::NONE);
        self.aside(Self::empty_list);
        self.annotations(&library.annotations);
        self.directives(&library.directives);
    }

    /// The table's first file is never listed.
    fn sources_of_library(&mut self) {
        let own = self.tables.source_uris.find(self.library_file.as_str());
        self.list(own.filter(|&index| index > 0), Self::number);
    }

    /// Writes a list, and gives where each element starts, and where the last one ends.
    fn indexed<T>(
        &mut self,
        elements: impl Iterator<Item = T> + Clone,
        mut element: impl FnMut(&mut Self, T),
    ) -> Vec<usize> {
        let mut bounds = Vec::new();
        self.list(elements, |it, next| {
            bounds.push(it.out.len());
            element(it, next);
        });
        bounds.push(self.out.len());
        bounds
    }

    fn bounds(&mut self, bounds: &[usize]) {
        bounds.iter().for_each(|&bound| self.word(bound));
        self.word(bounds.len() - 1);
    }

    fn members(&mut self, members: Members, is_listed: fn(&MemberKind) -> bool) -> Vec<usize> {
        let Members { class, new, old } = members;
        let part = |member: &Member| Part::member(class, member);
        self.indexed(new.iter().filter(|member| is_listed(&member.kind)), |it, member| {
            let reference = MemberRef { library: it.library, class, name: member.name };
            it.part(part(member), is_among(member, old, part), |it| {
                it.member_node(reference, member)
            });
        })
    }

    fn procedures(&mut self, members: Members) -> Vec<usize> {
        self.members(members, |kind| matches!(kind, MemberKind::Procedure { .. }))
    }

    fn typedef(&mut self, typedef: &Typedef) {
        self.aside(|it| {
            it.path(&[it.uri(it.library), "@typedefs", typedef.name.as_str()]);
            it.file(Position::NONE);
            it.required_offset(Position::NONE);
        });
        self.symbol(typedef.name);
        self.annotations(&typedef.annotations);
        self.type_parameters(&typedef.type_parameters);
        self.ty(&typedef.ty);
    }

    fn class_node(&mut self, class: &Class, old: Option<&Class>) {
        // An aside may count type parameters.
        let old = old.filter(|old| old.type_parameters == class.type_parameters);
        let is_unchanged = old.is_some_and(|old| {
            (&old.annotations, &old.superclass, &old.mixin, &old.interfaces)
                == (&class.annotations, &class.superclass, &class.mixin, &class.interfaces)
        });
        let members = Members {
            class: Some(class.reference.name),
            new: &class.members,
            old: old.map_or(&[], |it| &it.members),
        };
        self.typing.enter_class(class);
        self.part(Part::class(class), is_unchanged, |it| {
            it.class_header(class);
            it.members(members, |kind| matches!(kind, MemberKind::Field { .. }));
            it.members(members, |kind| matches!(kind, MemberKind::Constructor { .. }));
            let procedure_bounds = it.procedures(members);
            it.bounds(&procedure_bounds);
        });
    }

    fn class_header(&mut self, class: &Class) {
        let is_const_constructor =
            |it: &Member| Group::of(it) == Group::Constructors && it.modifiers.has(Modifier::Const);
        let modifiers = match !self.is_kept() && class.members.iter().any(is_const_constructor) {
            true => class.modifiers.with(Modifier::HasConstConstructor),
            false => class.modifiers,
        };
        self.tag(tag::CLASS);
        self.class(class.reference);
        self.place(class.position, true);
        self.number(self.target.format.flags(Flagged::Class, modifiers));
        self.symbol(class.reference.name);
        self.annotations(&class.annotations);
        self.type_parameters(&class.type_parameters);
        self.optional(class.superclass.as_ref(), Self::supertype);
        self.optional(class.mixin.as_ref(), Self::supertype);
        self.list(&class.interfaces, Self::supertype);
    }

    fn extension_node(&mut self, extension: &Extension) {
        let Extension { name, representation, .. } = *extension;
        self.tag(if representation.is_some() { tag::EXTENSION_TYPE } else { tag::EXTENSION });
        self.extension(ClassRef { library: self.library, name });
        self.symbol(name);
        self.annotations(&extension.annotations);
        self.aside(|it| {
            it.file(Position::NONE);
            it.required_offset(Position::NONE);
            it.byte(name.as_str().starts_with("_extension#"));
        });
        self.type_parameters(&extension.type_parameters);
        self.ty(&extension.on);
        if let Some(representation) = representation {
            self.symbol(representation);
            self.types(&extension.interfaces);
            self.aside(Self::empty_list);
        }
        self.aside(|it| {
            let descriptors = Descriptor::all_of(extension);
            it.list(&descriptors, |it, own| it.descriptor(own, representation.is_some()));
        });
    }

    fn descriptor(&mut self, descriptor: &Descriptor, is_of_type: bool) {
        let groups: &[Group] = match descriptor.kind {
            "set" => &[Group::Setters, Group::Methods],
            _ => &[Group::Fields, Group::Methods, Group::Getters],
        };
        self.name(self.library.name(descriptor.name));
        self.one_of(order::extension_members(is_of_type), descriptor.kind);
        self.byte(descriptor.is_static);
        self.optional_member(descriptor.member, groups);
        self.optional_member(descriptor.tear_off, &[Group::Methods]);
    }
}

/// A member of an extension, with its tear-off. The tree has a line of text for each of the two.
struct Descriptor<'t> {
    is_static: bool,
    kind: &'t str,
    name: &'t str,
    member: Option<MemberRef>,
    tear_off: Option<MemberRef>,
}

impl<'t> Descriptor<'t> {
    fn all_of(extension: &'t Extension) -> Vec<Self> {
        let mut all: Vec<Descriptor> = Vec::new();
        for (line, member) in &extension.members {
            let words = Vec::from_iter(line.trim_start_matches("static ").split(' '));
            let (kind, is_tear_off, name) = match words[..] {
                [kind, "tearoff", name] => (kind, true, name),
                ["tearoff", name] => ("method", true, name),
                [kind, name] => (kind, false, name),
                _ => (words[0], false, ""),
            };
            // The format numbers this kind as it used to number tear-offs.
            let kind = if kind == "redirecting-factory" { "tearoff" } else { kind };
            let name = name.trim_start_matches('•');
            let is_static = line.starts_with("static ");
            match all.last_mut() {
                Some(last) if is_tear_off && last.name == name => last.tear_off = Some(*member),
                _ => {
                    let [member, tear_off] =
                        [!is_tear_off, is_tear_off].map(|it| it.then_some(*member));
                    all.push(Descriptor { is_static, kind, name, member, tear_off });
                }
            }
        }
        all
    }
}
