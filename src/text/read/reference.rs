//! Resolving the names of libraries, classes and members.

use smallvec::SmallVec;

use super::outline::Declared;
use super::{Reader, Result};
use crate::kernel::{ClassRef, LibraryRef, MemberRef, Name};
use crate::text::spelling::{OPERATORS, UNNAMED, looks_like_class};

/// A name whose library is settled.
pub(super) struct Path<'s> {
    pub library: LibraryRef,
    /// What follows the prefix, such as a class and a member. Never empty.
    pub segments: SmallVec<[&'s str; 4]>,
    /// Whether it is one word.
    pub is_bare: bool,
}

fn split(mut text: &str) -> SmallVec<[&str; 4]> {
    let mut segments = SmallVec::new();
    while let Some(end) = text.as_bytes().windows(2).position(|pair| pair == b"::") {
        segments.push(&text[..end]);
        text = &text[end + 2..];
    }
    segments.push(text);
    segments
}

impl<'s> Reader<'s> {
    /// Reads a name, and settles which library it is in.
    pub(super) fn path(&mut self, what: &str) -> Result<Path<'s>> {
        let mut segments = split(self.name(what)?);
        let is_bare = segments.len() == 1;
        let first = segments[0];
        if first.starts_with(':') {
            return Err(self.expected_at(self.at - 1, what));
        }
        let bound = if is_bare { None } else { self.outline.bound_prefix(first) };
        let declares = |library| self.outline.declared(library, "", first).is_some();
        let library = match bound {
            None if declares(self.library) && (is_bare || !self.is_implied_prefix(first)) => {
                return Ok(Path { library: self.library, segments, is_bare });
            }
            None if is_bare || looks_like_class(first) && !self.is_library_name(first) => {
                return Ok(Path { library: LibraryRef::core(), segments, is_bare });
            }
            None => self.prefix(first)?,
            Some(library) => library,
        };
        segments.remove(0);
        Ok(Path { library, segments, is_bare })
    }

    /// Whether a word that is also declared here is a prefix: only a class has members.
    fn is_implied_prefix(&self, word: &'s str) -> bool {
        self.outline.declared(self.library, "", word) != Some(Declared::Class)
    }

    fn is_library_name(&self, word: &str) -> bool {
        self.outline.is_dump && self.outline.library_named(word).is_some()
    }

    /// The library of a prefix in the token that was just read.
    pub(super) fn prefix(&self, prefix: &str) -> Result<LibraryRef> {
        let outline = self.outline;
        let known = outline.bound_prefix(prefix).or_else(|| outline.implied_prefix(prefix));
        match known.or_else(|| outline.library_named(prefix)) {
            Some(library) => Ok(library),
            None if prefix == "self" => Ok(self.library),
            // A dump imports nothing for its constants, nor if it shows a whole component.
            None if outline.is_dump => Ok(LibraryRef::new(prefix)),
            None => Err(self.expected_at(self.at - 1, "a class or an imported prefix before `::`")),
        }
    }

    /// What the text declares under `path`.
    pub(super) fn declared(&self, path: &Path<'s>) -> Option<Declared> {
        match path.segments[..] {
            [name] => self.outline.declared(path.library, "", name),
            [class, name] => self.outline.declared(path.library, class, name),
            _ => None,
        }
    }

    /// Whether `path` names a class, a typedef or an extension type, and not a member.
    pub(super) fn names_type(&self, path: &Path<'s>) -> bool {
        match self.declared(path) {
            Some(Declared::Class | Declared::Typedef(_) | Declared::ExtensionType(_)) => true,
            Some(_) => false,
            None => matches!(path.segments[..], [name] if looks_like_class(name)),
        }
    }

    pub(super) fn class_in(&mut self, library: LibraryRef, name: &'s str) -> ClassRef {
        ClassRef { library, name: self.symbol(name) }
    }

    fn name_in(&mut self, library: LibraryRef, text: &'s str) -> Name {
        let library = text.starts_with('_').then_some(library);
        Name { text: self.symbol(if text == UNNAMED { "" } else { text }), library }
    }

    pub(super) fn member_of(&mut self, class: ClassRef, name: &'s str) -> MemberRef {
        class.member_named(self.name_in(class.library, name))
    }

    /// The name `text`, `_text` or `prefix::_text`.
    pub(super) fn member_name(&mut self, text: &'s str) -> Result<Name> {
        match split(text)[..] {
            [prefix, text] => Ok(self.name_in(self.prefix(prefix)?, text)),
            _ => Ok(self.name_in(self.name_library, text)),
        }
    }

    /// The member that `path`, which was just read, names.
    pub(super) fn member_at(&mut self, path: &Path<'s>) -> Result<MemberRef> {
        let library = path.library;
        let (class, owner, name) = match path.segments[..] {
            [name] if name != UNNAMED => (None, library, name),
            [class, name] => (Some(class), library, name),
            [class, prefix, name] if name.starts_with('_') => {
                (Some(class), self.prefix(prefix)?, name)
            }
            _ => return Err(self.expected_at(self.at - 1, "a member")),
        };
        let class = class.map(|class| self.symbol(class));
        Ok(MemberRef { library, class, name: self.name_in(owner, name) })
    }

    pub(super) fn member_reference(&mut self) -> Result<MemberRef> {
        let path = self.path("a member")?;
        self.member_at(&path)
    }

    /// A constructor, where a class alone means its unnamed one.
    pub(super) fn constructor_reference(&mut self) -> Result<MemberRef> {
        let mut path = self.path("a constructor")?;
        if path.segments.len() == 1 {
            if !self.names_type(&path) {
                return Err(self.expected_at(self.at - 1, "a constructor"));
            }
            path.segments.push(UNNAMED);
        }
        self.member_at(&path)
    }

    /// The name of a member, which may be an operator.
    pub(super) fn selector_text(&mut self) -> Result<&'s str> {
        if self.token().is_name() {
            return self.name("a member's name");
        }
        let (operator, length) = self.operator().ok_or_else(|| self.expected("a member's name"))?;
        self.at += length;
        Ok(operator)
    }

    /// The declarable operator that the next tokens spell, and how many they are.
    pub(super) fn operator(&self) -> Option<(&'static str, usize)> {
        OPERATORS.iter().find_map(|&operator| {
            let (mut rest, mut length) = (operator, 0);
            while !rest.is_empty() {
                let token = self.peek(length);
                let fits = !token.text.is_empty() && (length == 0 || token.is_attached);
                rest = rest.strip_prefix(token.text).filter(|_| fits)?;
                length += 1;
            }
            Some((operator, length))
        })
    }
}
