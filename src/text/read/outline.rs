//! A first look at a text: its libraries, their prefixes and the names that they declare, all of
//! which may be used before they are written.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::kernel::matching::{Main, counterparts};
use crate::kernel::{LibraryRef, Modifier, Program};
use crate::text::spelling::{KNOWN_PREFIXES, UNNAMED};
use crate::text::token::{Kind, Tokens};

pub(super) struct Outline<'s> {
    /// Never empty.
    pub sections: Vec<Section<'s>>,
    /// Whether the text has a header that the SDK writes, and so leaves nothing out.
    pub is_dump: bool,
    /// The index of the constants table's `{`.
    pub constants: Option<usize>,
    prefixes: FxHashMap<&'s str, LibraryRef>,
    /// By library, class (empty at the top level) and name.
    declared: FxHashMap<(LibraryRef, &'s str, &'s str), Declared>,
}

/// A library, or one of several parts of it.
pub(super) struct Section<'s> {
    pub library: LibraryRef,
    pub name: Option<String>,
    /// As its header gives it.
    pub uri: Option<&'s str>,
    /// As another library imports it, which may be relative.
    pub imported_as: Option<&'s str>,
    /// The index of `library`, and of the first token after the header and the table of prefixes.
    pub header: std::ops::Range<usize>,
    pub has_braces: bool,
    prefix: Option<&'s str>,
    declared: Vec<(&'s str, &'s str, Declared)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Declared {
    Class,
    /// With the index of its name.
    Typedef(usize),
    ExtensionType(usize),
    Method,
    /// A generative constructor.
    Constructor,
    Factory,
    /// A field, getter or setter.
    Property,
}

impl<'s> Outline<'s> {
    pub fn new(tokens: &Tokens<'s>, original: &Program) -> Self {
        let mut scan = Scan {
            tokens,
            sections: vec![Section::at(0)],
            imports: Vec::new(),
            is_dump: tokens.text(0) == "main" && tokens.text(1) == "=",
            constants: None,
        };
        scan.top_level(0, tokens.list.len() - 1);
        let Scan { mut sections, imports, is_dump, constants, .. } = scan;
        if sections.len() > 1 && sections[0].declared.is_empty() {
            sections.remove(0);
        }
        let mut outline = Outline {
            sections: Vec::new(),
            is_dump,
            constants,
            prefixes: imports.iter().map(|(prefix, uri)| (*prefix, LibraryRef::new(uri))).collect(),
            declared: FxHashMap::default(),
        };
        let imported: FxHashMap<_, _> = imports.into_iter().collect();
        for (index, section) in sections.iter_mut().enumerate() {
            section.imported_as = section.prefix.and_then(|prefix| imported.get(prefix).copied());
            section.library = section.identity(index);
        }
        let main_prefix = (tokens.text(0) == "main").then(|| tokens.text(2));
        align(&mut sections, main_prefix, original);
        sections.into_iter().for_each(|section| outline.add(section));
        outline
    }

    fn add(&mut self, mut section: Section<'s>) {
        self.prefixes.extend(section.prefix.map(|prefix| (prefix, section.library)));
        for (class, name, declared) in section.declared.drain(..) {
            self.declared.entry((section.library, class, name)).or_insert(declared);
        }
        self.sections.push(section);
    }

    pub fn declared(&self, library: LibraryRef, class: &'s str, name: &'s str) -> Option<Declared> {
        self.declared.get(&(library, class, name)).copied()
    }

    /// The library that the text binds `prefix` to.
    pub fn bound_prefix(&self, prefix: &str) -> Option<LibraryRef> {
        self.prefixes.get(prefix).copied()
    }

    /// The library that `prefix` means without an import: one of the SDK's, or one of that name.
    pub fn implied_prefix(&self, prefix: &str) -> Option<LibraryRef> {
        if prefix == "core" {
            return Some(LibraryRef::core());
        }
        let stem = prefix.trim_end_matches(|it: char| it.is_ascii_digit());
        if let Some((_, uri)) = KNOWN_PREFIXES.iter().find(|known| known.0 == stem)
            && (stem == prefix || self.is_first_spare(stem, &prefix[stem.len()..]))
        {
            return Some(LibraryRef::new(uri));
        }
        prefix.strip_prefix("dart.").map(|name| LibraryRef::new(&format!("dart:{name}")))
    }

    /// Whether the text's own libraries took `stem`, `stem2` and so on, up to `number`.
    fn is_first_spare(&self, stem: &str, number: &str) -> bool {
        let is_bound = |number| self.prefixes.contains_key(&*format!("{stem}{number}"));
        self.prefixes.contains_key(stem)
            && number.parse().is_ok_and(|number: usize| number > 1 && (2..number).all(is_bound))
    }

    /// The libraries that have a prefix, in the order of their names.
    pub fn imported(&self) -> impl Iterator<Item = LibraryRef> {
        self.prefixes.values().copied().collect::<std::collections::BTreeSet<_>>().into_iter()
    }

    pub fn library_named(&self, name: &str) -> Option<LibraryRef> {
        let section = self.sections.iter().find(|section| section.name.as_deref() == Some(name));
        section.map(|section| section.library)
    }
}

impl Section<'_> {
    fn at(start: usize) -> Self {
        Section {
            library: LibraryRef::core(),
            name: None,
            uri: None,
            imported_as: None,
            header: start..start,
            has_braces: false,
            prefix: None,
            declared: Vec::new(),
        }
    }

    fn identity(&self, index: usize) -> LibraryRef {
        let is_platform = |uri: &&str| {
            uri.starts_with("dart:") || KNOWN_PREFIXES.iter().any(|known| known.1 == *uri)
        };
        match self.uri.filter(is_platform).or(self.prefix) {
            Some(identity) => LibraryRef::new(identity),
            None if index == 0 => LibraryRef::new("self"),
            None => LibraryRef::new(&format!("self{}", index + 1)),
        }
    }
}

/// Gives each section the identity of its counterpart in `original`. Another that had that identity
/// gives way.
fn align(sections: &mut [Section], main_prefix: Option<&str>, original: &Program) {
    let has_main = |it: &&Section| it.declared.contains(&("", "main", Declared::Method));
    let main = sections.iter().filter(has_main).min_by_key(|it| it.prefix != main_prefix);
    let uris = Vec::from_iter(sections.iter().filter_map(|section| section.uri));
    let matched = counterparts(&uris, main.and_then(|it| it.uri).map(Main::Found), original);
    let counterpart = |section: &Section| matched.get(section.uri?).copied();
    let claimed: FxHashSet<_> = sections.iter().filter_map(counterpart).collect();
    let originals = original.libraries.iter().map(|library| library.reference);
    let used: FxHashSet<_> = originals.chain(sections.iter().map(|it| it.library)).collect();
    for section in sections {
        if let Some(library) = counterpart(section) {
            section.library = library;
        } else if claimed.contains(&section.library) {
            let spare = |number| LibraryRef::new(&format!("{}_{number}", section.library.as_str()));
            section.library =
                (1..).map(spare).find(|it| !used.contains(it)).unwrap_or(section.library);
        }
    }
}

struct Scan<'t, 's> {
    tokens: &'t Tokens<'s>,
    sections: Vec<Section<'s>>,
    /// Prefixes with their URIs.
    imports: Vec<(&'s str, &'s str)>,
    is_dump: bool,
    constants: Option<usize>,
}

impl<'s> Scan<'_, 's> {
    fn section(&mut self) -> &mut Section<'s> {
        let last = self.sections.len() - 1;
        &mut self.sections[last]
    }

    fn top_level(&mut self, mut index: usize, end: usize) {
        let tokens = self.tokens;
        let mut class = None;
        while index < end {
            if tokens.text(index) == "{"
                && let Some(class) = class.take()
            {
                self.class_body(class, index);
            }
            if !self.may_start_declaration(index) {
                index = tokens.after_brackets(index);
                continue;
            }
            let name = tokens.text(index + 1);
            match (tokens.text(index), name) {
                ("library", _) => {
                    index = self.header(index);
                    continue;
                }
                ("import", _) if !self.is_dump => self.import(index),
                ("constants", "{") => self.constants = Some(index + 1),
                ("inline", "class") | ("extension", "type") => {
                    self.declare("", tokens.text(index + 2), Declared::ExtensionType(index + 2));
                }
                ("typedef", _) => self.declare("", name, Declared::Typedef(index + 1)),
                ("class", _) => {
                    self.declare("", name, Declared::Class);
                    class = Some(name);
                }
                _ => self.member("", index),
            }
            index = tokens.after_brackets(index);
        }
    }

    fn class_body(&mut self, class: &'s str, open: usize) {
        let (mut index, end) = (open + 1, self.tokens.after(open));
        let mut is_static = false;
        while index < end {
            let word = self.tokens.text(index);
            if (is_static || matches!(word, "constructor" | "factory"))
                && self.may_start_declaration(index)
            {
                self.member(class, index);
            }
            is_static = word == "static" || is_static && Modifier::from_spelling(word).is_some();
            index = self.tokens.after_brackets(index);
        }
    }

    /// Rules out most words in the bodies that have no braces. Annotations end in `)` or a name.
    fn may_start_declaration(&self, index: usize) -> bool {
        let (token, before) = (self.tokens.get(index), self.tokens.text(index.saturating_sub(1)));
        token.is_name()
            && (token.starts_line
                || matches!(before, ";" | "{" | "}" | ")")
                || self.tokens.text(index.saturating_sub(2)) == "@"
                || Modifier::from_spelling(before).is_some())
    }

    fn member(&mut self, class: &'s str, index: usize) {
        let (declared, name) = match self.tokens.text(index) {
            "method" => (Declared::Method, index + 1),
            "get" | "set" => (Declared::Property, index + 1),
            "constructor" => (Declared::Constructor, index + 1),
            "factory" => (Declared::Factory, index + 1),
            "field" if self.tokens.is_declared_name(index + 1) => (Declared::Property, index + 1),
            "field" => (Declared::Property, self.tokens.after_type(index + 1).unwrap_or(index)),
            _ => return,
        };
        let name = self.tokens.get(name);
        self.declare(class, if name.is_name() { name.text } else { UNNAMED }, declared);
    }

    fn declare(&mut self, class: &'s str, name: &'s str, declared: Declared) {
        self.section().declared.push((class, name, declared));
    }

    /// `library name from "uri" as prefix;`, and the table of prefixes after it.
    fn header(&mut self, start: usize) -> usize {
        let tokens = self.tokens;
        let mut section = Section::at(start);
        let mut index = start + 1;
        let has_uri =
            |index| tokens.text(index) == "from" && tokens.get(index + 1).kind == Kind::String;
        let has_prefix = |index| tokens.text(index) == "as" && tokens.get(index + 1).is_name();
        if tokens.get(index).is_name() && !has_uri(index) && !has_prefix(index) {
            index += 1;
            while tokens.text(index) == "." {
                index += 2;
            }
            section.name = Some(tokens.spell(start + 1..index));
        }
        if has_uri(index) {
            section.uri = Some(unquoted(tokens.text(index + 1)));
            index += 2;
        }
        if has_prefix(index) {
            section.prefix = Some(tokens.text(index + 1));
            index += 2;
        }
        section.has_braces = tokens.text(index) == "{";
        self.is_dump |= section.has_braces;
        self.sections.push(section);
        if matches!(tokens.text(index), ";" | "{") {
            index += 1;
        }
        // The table is one run of lines. The library's own imports follow an empty line.
        let is_in_table = |index: usize| {
            tokens.text(index) == "import"
                && tokens.text(index + 2) == "as"
                && tokens.text(index + 4) == ";"
        };
        let mut in_table = is_in_table(index) && tokens.text(index + 1) == "self";
        while in_table {
            self.import(index);
            index += 5;
            let gap = tokens.get(index).position.line - tokens.get(index - 1).position.line;
            in_table = is_in_table(index) && gap <= 1;
        }
        self.section().header.end = index;
        index
    }

    fn import(&mut self, index: usize) {
        let (source, prefix) = (self.tokens.get(index + 1), self.tokens.text(index + 3));
        let is_prefix = self.tokens.get(index + 3).is_name() && !matches!(prefix, "super" | "this");
        if self.tokens.text(index + 2) != "as" || !is_prefix {
            return;
        }
        if source.kind == Kind::String {
            self.imports.push((prefix, unquoted(source.text)));
        } else {
            self.section().prefix = Some(prefix);
            self.is_dump = true;
        }
    }
}

fn unquoted(string: &str) -> &str {
    &string[1..string.len() - 1]
}
