//! The libraries of a program, and their top-level declarations.

use super::Generator;
use super::table::Construct;
use crate::kernel::{
    Class, ClassRef, Function, Library, LibraryRef, Member, MemberRef, Modifier, Name,
};

/// Each library's prefix and file. The first has `main`.
const LIBRARIES: &[(&str, &str)] =
    &[("self", "file:///generated.dart"), ("one", "file:///one.dart"), ("two", "file:///two.dart")];

pub(super) fn empty_libraries() -> Vec<Library> {
    let library = |&(prefix, uri): &(&str, &str)| Library {
        uri: Some(uri.into()),
        ..Library::new(LibraryRef::new(prefix))
    };
    LIBRARIES.iter().map(library).collect()
}

impl Generator {
    /// The library of the code at hand.
    pub(super) fn library(&mut self) -> &mut Library {
        &mut self.libraries[self.current_library]
    }

    pub(super) fn here(&self) -> LibraryRef {
        self.libraries[self.current_library].reference
    }

    pub(super) fn can_see(&self, name: Name) -> bool {
        name.library.is_none_or(|owner| owner == self.here())
    }

    /// Builds a declaration of the library at hand, or of another.
    pub(super) fn in_any_library<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        let moves = self.allows(Construct::OtherLibrary) && self.chooses(Construct::OtherLibrary);
        let index = if moves { self.random.below(LIBRARIES.len()) } else { self.current_library };
        self.in_library(index, build)
    }

    fn in_library<T>(&mut self, index: usize, build: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.current_library, index);
        let result = self.at_top_level(build);
        self.current_library = outer;
        result
    }

    /// A name for a class, a typedef or an extension of the library at hand.
    pub(super) fn class_name(&mut self, prefix: &str) -> ClassRef {
        ClassRef { library: self.here(), name: self.name(prefix) }
    }

    pub(super) fn add_class(&mut self, class: Class) {
        self.library().classes.push(class);
    }

    pub(super) fn add_static(&mut self, member: Member) -> MemberRef {
        let reference = MemberRef { library: self.here(), class: None, name: member.name };
        self.library().members.push(member.with(Modifier::Static));
        reference
    }

    pub(super) fn function_of(&self, member: MemberRef) -> Option<&Function> {
        let library = self.libraries.iter().find(|it| it.reference == member.library)?;
        library.all_members().find(|it| it.0 == member)?.1.function()
    }

    /// The member of the main library called `name`, which `build` makes at its first use.
    pub(super) fn helper(&mut self, name: &str, build: impl FnOnce() -> Member) -> MemberRef {
        self.find_helper(name).unwrap_or_else(|| self.in_library(0, |g| g.add_static(build())))
    }

    pub(super) fn find_helper(&self, name: &str) -> Option<MemberRef> {
        let main = &self.libraries[0];
        let exists = main.members.iter().any(|member| member.name.text.as_str() == name);
        exists.then(|| main.reference.member(name))
    }
}
