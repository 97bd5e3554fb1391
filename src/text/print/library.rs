//! Libraries, their prefixes, and references to what they declare.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Printer;
use super::names::RESERVED;
use crate::kernel::{ClassRef, Library, LibraryRef, MemberRef, Modifier, Name, Program, Symbol};
use crate::text::spelling::{
    CLAIMED, KNOWN_PREFIXES, is_core_function, is_plain_prefix, looks_like_class,
};

/// Words that would not be read as the name of a class or member.
const SPECIAL: &[&str] = &[
    "Null",
    "Never",
    "FutureOr",
    "dynamic",
    "void",
    "NaN",
    "Infinity",
    "TypeLiteral",
    CLAIMED,
    "MakeVector",
    "CopyVector",
    "MakeClosure",
    "LoadLibrary",
    "CheckLibraryIsLoaded",
    "TypeLiteralConstant",
    "tearoff",
    "instantiation",
    "let",
    "block",
    "function",
    "await",
    "yield",
    "on",
    "as",
    "async",
    "sync",
    "get",
    "set",
    "field",
    "method",
    "typedef",
    "extension",
    "library",
    "import",
];

#[derive(Default)]
pub(super) struct Libraries {
    prefixes: FxHashMap<LibraryRef, String>,
    own: FxHashSet<LibraryRef>,
    /// The top-level names of the program's libraries.
    declared: FxHashSet<(LibraryRef, Symbol)>,
    /// The other libraries that have been referred to, by prefix.
    imports: BTreeMap<String, LibraryRef>,
    /// Whether a library is written as its identity, which needs no import but cannot be read.
    is_by_identity: bool,
}

impl Libraries {
    pub fn by_identity() -> Self {
        Libraries { is_by_identity: true, ..Libraries::default() }
    }

    pub fn of(program: &Program) -> Self {
        let mut libraries = Libraries::default();
        for library in &program.libraries {
            let identity = library.reference;
            libraries.own.insert(identity);
            if is_plain_prefix(identity.as_str()) {
                libraries.prefixes.insert(identity, identity.to_string());
            }
            let classes = library.classes.iter().map(|class| class.reference.name);
            let names = classes.chain(library.members.iter().map(|member| member.name.text));
            libraries.declared.extend(names.map(|name| (identity, name)));
        }
        libraries
    }

    pub fn is_own(&self, library: LibraryRef) -> bool {
        self.own.contains(&library)
    }

    pub fn can_be_read(&self) -> bool {
        !self.is_by_identity
    }

    pub fn count(&self) -> usize {
        self.own.len()
    }

    fn prefix(&mut self, library: LibraryRef) -> &str {
        if self.is_by_identity {
            return library.as_str();
        }
        if !self.prefixes.contains_key(&library) {
            let known = KNOWN_PREFIXES.iter().find(|(_, uri)| *uri == library.as_str());
            let stem = known.map_or("lib", |(prefix, _)| prefix);
            let taken: BTreeSet<_> = self.prefixes.values().collect();
            let mut candidates =
                (1..).map(|n| if n == 1 { stem.into() } else { format!("{stem}{n}") });
            let prefix: String = candidates.find(|it| !taken.contains(it)).unwrap_or_default();
            if !self.is_own(library) {
                self.imports.insert(prefix.clone(), library);
            }
            self.prefixes.insert(library, prefix);
        }
        &self.prefixes[&library]
    }
}

impl Printer {
    pub(super) fn program(mut self, program: &Program) -> String {
        // The imports come first, but are known last.
        let mut bodies = Vec::new();
        for library in &program.libraries {
            (self.library, self.name_library) = (Some(library.reference), Some(library.reference));
            self.annotations(&library.annotations);
            let annotations = std::mem::take(&mut self.out);
            self.library_body(library);
            bodies.push((annotations, std::mem::take(&mut self.out)));
        }
        if let Some(main) = program.declared_main.filter(|_| !self.is_short()) {
            self.write("main = ");
            self.member_reference(main);
            self.write(";\n");
        }
        for (index, (library, (annotations, body))) in
            program.libraries.iter().zip(bodies).enumerate()
        {
            self.write(&annotations);
            self.header(library, index == 0 && program.has_compile_errors, index == 0);
            self.write(body.strip_prefix('\n').filter(|_| self.is_short()).unwrap_or(&body));
            self.write(if body.is_empty() { "" } else { "\n" });
        }
        self.constants_table();
        self.out
    }

    /// Prefixes hold for a whole text, so the first library imports for all.
    fn header(&mut self, library: &Library, has_errors: bool, is_first: bool) {
        let prefix = self.libraries.prefix(library.reference).to_owned();
        let identity = Some(library.reference.as_str()).filter(|&identity| identity != prefix);
        let uri = identity.or(library.uri.map(Symbol::as_str).filter(|_| !self.is_short()));
        if !self.is_short() || prefix != "self" || self.libraries.count() > 1 {
            self.write("library");
            if let Some(name) = library.name.filter(|_| !self.is_short()) {
                self.show(format_args!(" {name}"));
            }
            uri.iter().for_each(|uri| self.show(format_args!(" from \"{uri}\"")));
            if uri.is_some() || self.is_short() {
                self.show(format_args!(" as {prefix}"));
            }
            self.write(";\n");
        }
        if has_errors {
            self.write(
                "// Problems in library:\n// (not kept): Error: this program does not compile.\n",
            );
        }
        if !self.is_short() {
            self.show(format_args!("import self as {prefix};\n"));
        }
        for (prefix, library) in self.libraries.imports.clone().into_iter().filter(|_| is_first) {
            if !self.is_short() || !KNOWN_PREFIXES.contains(&(&prefix, library.as_str())) {
                self.show(format_args!("import \"{library}\" as {prefix};\n"));
            }
        }
    }

    fn library_body(&mut self, library: &Library) {
        if !self.is_short() {
            library.directives.iter().for_each(|it| self.show(format_args!("\n{it}")));
            self.write(if library.directives.is_empty() { "" } else { "\n" });
            library.typedefs.iter().for_each(|it| self.on_new_line(|printer| printer.typedef(it)));
        }
        for class in &library.classes {
            self.new_line();
            self.class(class);
        }
        if !self.is_short() {
            library
                .extensions
                .iter()
                .for_each(|it| self.on_new_line(|printer| printer.extension(it)));
        }
        library.members.iter().for_each(|it| self.on_new_line(|printer| printer.member(it)));
    }

    pub(super) fn on_new_line(&mut self, declaration: impl Fn(&mut Self)) {
        self.new_line();
        self.with_unambiguous_names(declaration);
    }

    pub(super) fn prefix(&mut self, library: LibraryRef) {
        self.out.push_str(self.libraries.prefix(library));
        self.write("::");
    }

    /// A top-level name, with its library's prefix unless the short form can do without.
    fn top_level(&mut self, library: LibraryRef, name: Symbol) {
        let text = name.as_str();
        let is_declared_here =
            || self.library.is_some_and(|here| self.libraries.declared.contains(&(here, name)));
        let is_found = match self.library {
            Some(here) if here == library => is_declared_here(),
            Some(_) if library == LibraryRef::core() => {
                !is_declared_here() && (looks_like_class(text) || is_core_function(text))
            }
            _ => false,
        };
        let is_misread = || {
            self.is_local_name(name)
                || SPECIAL.contains(&text)
                || RESERVED.contains(&text)
                || Modifier::from_spelling(text).is_some()
                || self.libraries.is_own(LibraryRef::new(text))
                || KNOWN_PREFIXES.iter().any(|(prefix, _)| *prefix == text)
        };
        if !(self.is_short() && is_found) || is_misread() {
            self.prefix(library);
        }
        self.write(text);
    }

    pub(super) fn is_local_name(&self, name: Symbol) -> bool {
        self.locals.variables.is_in_scope(name) || self.locals.type_variables.is_in_scope(name)
    }

    pub(super) fn is_taken(&self, name: Symbol) -> bool {
        self.is_local_name(name)
            || self.library.is_some_and(|it| self.libraries.declared.contains(&(it, name)))
    }

    pub(super) fn class_reference(&mut self, class: ClassRef) {
        self.top_level(class.library, class.name);
    }

    pub(super) fn member_reference(&mut self, member: MemberRef) {
        let Some(class) = member.class_ref() else {
            return self.top_level(member.library, member.name.text);
        };
        self.class_reference(class);
        self.write("::");
        self.name_from(Some(member.library), member.name);
    }

    /// What a call names. The short form leaves the `•` out.
    pub(super) fn callee(&mut self, member: MemberRef) {
        let is_known = |class: &ClassRef| {
            self.libraries.is_own(class.library) || looks_like_class(class.name.as_str())
        };
        match member.class_ref().filter(is_known) {
            Some(class) if self.is_short() && member.name.text.as_str().is_empty() => {
                self.class_reference(class)
            }
            _ => self.member_reference(member),
        }
    }

    pub(super) fn name(&mut self, name: Name) {
        self.name_from(self.name_library, name);
    }

    /// A name, with its library's prefix if it is private to another than `implied`.
    pub(super) fn name_from(&mut self, implied: Option<LibraryRef>, name: Name) {
        if let Some(library) = name.library.filter(|&library| Some(library) != implied) {
            self.prefix(library);
        }
        self.show(name);
    }
}
