//! Strings, names, and references to libraries, classes and members.
//!
//! A canonical name is a path: a library's URI, a class's name if there is one, a group such as
//! `@methods`, for a private name its library's URI, and the member's name.

use smallvec::SmallVec;

use super::Decoder;
use crate::binary::component::decode_string;
use crate::binary::error::Result;
use crate::kernel::{ClassRef, DartString, LibraryRef, MemberRef, Name, Symbol};

const LONGEST_PATH: usize = 5;

impl Decoder<'_> {
    pub(super) fn symbol(&mut self) -> Result<Symbol> {
        let index = self.number()?;
        self.symbol_at(index)
    }

    pub(super) fn symbol_at(&self, index: usize) -> Result<Symbol> {
        let missing = || self.cursor.corrupt(format_args!("there is no string {index}"));
        self.component.symbol(&self.context.dill.bytes, index).map_or_else(missing, Ok)
    }

    pub(super) fn string(&mut self) -> Result<DartString> {
        let index = self.number()?;
        let bytes = self.component.string_bytes(&self.context.dill.bytes, index);
        let damaged = || self.cursor.corrupt(format_args!("string {index} is missing or damaged"));
        bytes.and_then(decode_string).map_or_else(damaged, Ok)
    }

    pub(super) fn name(&mut self) -> Result<Name> {
        let text = self.symbol()?;
        let library = text.as_str().starts_with('_').then(|| self.library()).transpose()?;
        Ok(Name { text, library })
    }

    /// The parts of the canonical name with this number. There are none for 0.
    pub(super) fn path_at(&self, mut number: usize) -> Result<SmallVec<[Symbol; LONGEST_PATH]>> {
        let mut path = SmallVec::new();
        while number > 0 {
            let entry = self.component.names.get(number - 1).filter(|_| path.len() < LONGEST_PATH);
            let Some(&(parent, string)) = entry else { return self.bad_reference("declaration") };
            path.push(self.symbol_at(string)?);
            number = parent;
        }
        path.reverse();
        Ok(path)
    }

    pub(super) fn library_called(&self, uri: Symbol) -> LibraryRef {
        self.context.references.get(&uri).copied().unwrap_or(LibraryRef::from_symbol(uri))
    }

    pub(super) fn library_uri(&mut self) -> Result<Symbol> {
        self.optional_library_uri()?.map_or_else(|| self.bad_reference("library"), Ok)
    }

    pub(super) fn optional_library_uri(&mut self) -> Result<Option<Symbol>> {
        let number = self.number()?;
        match self.path_at(number)?[..] {
            [] => Ok(None),
            [uri] => Ok(Some(uri)),
            _ => self.bad_reference("library"),
        }
    }

    pub(super) fn library(&mut self) -> Result<LibraryRef> {
        self.library_uri().map(|uri| self.library_called(uri))
    }

    /// A class, an extension or an extension type.
    pub(super) fn class(&mut self) -> Result<ClassRef> {
        self.optional_class()?.map_or_else(|| self.bad_reference("class"), Ok)
    }

    pub(super) fn optional_class(&mut self) -> Result<Option<ClassRef>> {
        let number = self.number()?;
        match self.path_at(number)?[..] {
            [] => Ok(None),
            [uri, name] => Ok(Some(ClassRef { library: self.library_called(uri), name })),
            _ => self.bad_reference("class"),
        }
    }

    pub(super) fn member(&mut self) -> Result<MemberRef> {
        let number = self.number()?;
        self.member_at(number)
    }

    pub(super) fn optional_member(&mut self) -> Result<Option<MemberRef>> {
        let number = self.number()?;
        (number > 0).then(|| self.member_at(number)).transpose()
    }

    /// The target of an instance access. Its origin follows, which the hierarchy also gives.
    pub(super) fn interface_target(&mut self) -> Result<Option<MemberRef>> {
        let target = self.optional_member()?;
        self.aside(Self::number)?;
        Ok(target)
    }

    pub fn member_at(&self, number: usize) -> Result<MemberRef> {
        let is_group = |part: &Symbol| part.as_str().starts_with('@');
        let path = self.path_at(number)?;
        let (uri, class, name) = match &path[..] {
            [uri, group, name @ ..] if is_group(group) => (uri, None, name),
            [uri, class, group, name @ ..] if is_group(group) => (uri, Some(*class), name),
            _ => return self.bad_reference("member"),
        };
        let name = match *name {
            [text] => Name { text, library: None },
            [uri, text] => Name { text, library: Some(self.library_called(uri)) },
            _ => return self.bad_reference("member"),
        };
        Ok(MemberRef { library: self.library_called(*uri), class, name })
    }

    fn bad_reference<T>(&self, kind: &str) -> Result<T> {
        self.cursor.corrupt(format_args!("a reference is to no {kind}"))
    }
}
