//! Encoding nodes: one file for each syntactic category, as in `decode`.
//!
//! The format says more than the tree does. Each such place is an [aside](Encoder::aside): it is
//! copied if the declaration is as it was read, and otherwise derived, mostly from static types.

mod accesses;
mod claims;
mod component;
mod constants;
mod directives;
mod expressions;
mod libraries;
mod members;
mod references;
mod statements;
mod tables;
mod types;

use std::fmt::Display;
use std::ops::Range;

pub(super) use component::{rewrite, uri_of, write};
use rustc_hash::FxHashMap;

use super::Target;
use super::error::Error;
use super::format::Change;
use super::lines::FileLines;
use super::original::{Asides, Original, Part};
use crate::kernel::{
    Expr, Hierarchy, Label, LibraryRef, MemberRef, Position, Program, Symbol, Type, TypeVariable,
    Typing,
};
use statements::Local;
use tables::Tables;

/// What the encoders of all the components of one file share.
struct Context<'p> {
    program: &'p Program,
    platform: &'p Program,
    hierarchy: Hierarchy<'p>,
    /// Of each library that is at hand.
    uris: FxHashMap<LibraryRef, Symbol>,
    original: Option<&'p Original>,
    /// Whether the original's metadata still holds for the declarations that have not changed.
    keeps_metadata: bool,
}

/// Writes one component. A fault is noted and encoding goes on, so only its end can fail.
struct Encoder<'c> {
    context: &'c Context<'c>,
    target: Target,
    tables: Tables,
    out: Vec<u8>,
    fault: Option<Error>,
    typing: Typing<'c>,
    /// Those of the original library, if there is one.
    asides: Option<&'c Asides>,
    /// What is left of those of the current part, if that has not changed.
    pending: Option<&'c [Range<usize>]>,
    library: LibraryRef,
    member: Option<MemberRef>,
    /// The URI of the library's file, and the lines of the file that offsets are in.
    library_file: Symbol,
    lines: Option<&'c FileLines>,
    /// The prefixes of the library's imports.
    prefixes: Vec<&'c str>,
    /// How many the member has had.
    local_functions: usize,
    // What is in scope, outermost first, as the format counts it.
    variables: Vec<Local>,
    type_variables: Vec<TypeVariable>,
    labels: Vec<Label>,
    cases: Vec<Label>,
}

impl<'c> Encoder<'c> {
    fn new(context: &'c Context<'c>, target: Target, tables: Tables) -> Self {
        Encoder {
            context,
            target,
            tables,
            out: Vec::new(),
            fault: None,
            typing: Typing::new(&context.hierarchy),
            asides: None,
            pending: None,
            library: LibraryRef::core(),
            member: None,
            library_file: "".into(),
            lines: None,
            prefixes: Vec::new(),
            local_functions: 0,
            variables: Vec::new(),
            type_variables: Vec::new(),
            labels: Vec::new(),
            cases: Vec::new(),
        }
    }

    fn has(&self, change: Change) -> bool {
        self.target.format.has(change)
    }

    fn fail(&mut self, cause: impl Display, remedy: &'static str) {
        let place = self.member.map_or_else(|| self.library.to_string(), |it| it.to_string());
        self.fault.get_or_insert_with(|| Error::new(format!("in {place}, {cause}"), remedy));
    }

    fn refuse(&mut self, node: impl Display) {
        self.fail(format_args!("binary Kernel cannot hold {node}"), "write Kernel text instead");
    }

    fn ill_formed(&mut self, cause: impl Display) {
        self.fail(cause, "mend what `lockstep verify` reports");
    }

    /// The decoder has noted more or fewer asides than there are places for.
    fn out_of_step(&mut self) {
        self.fail("the file is not laid out as a compiler writes it", "compile it again");
    }

    fn byte(&mut self, byte: impl Into<u8>) {
        self.out.push(byte.into());
    }

    /// Of one, two or four bytes.
    fn number(&mut self, number: usize) {
        match number {
            ..0x80 => self.out.push(number as u8),
            0x80..0x4000 => self.out.extend((number as u16 | 0x8000).to_be_bytes()),
            0x4000..0x4000_0000 => self.out.extend((number as u32 | 0xC000_0000).to_be_bytes()),
            _ => self.refuse("a section of a gigabyte"),
        }
    }

    fn word(&mut self, word: usize) {
        self.out.extend((word as u32).to_be_bytes());
    }

    fn byte_string(&mut self, bytes: &[u8]) {
        self.number(bytes.len());
        self.out.extend(bytes);
    }

    /// A byte with these bits, the lowest first.
    fn flags<const N: usize>(&mut self, bits: [bool; N]) {
        self.byte(bits.into_iter().rfold(0, |high, bit| high << 1 | u8::from(bit)));
    }

    /// The place of `choice` among `choices`, the last if it has several.
    fn one_of<T: PartialEq>(&mut self, choices: &[T], choice: T) {
        self.byte(choices.iter().rposition(|it| *it == choice).unwrap_or_default() as u8);
    }

    fn list<T>(
        &mut self,
        elements: impl IntoIterator<Item = T, IntoIter: Clone>,
        mut element: impl FnMut(&mut Self, T),
    ) {
        let elements = elements.into_iter();
        self.number(elements.clone().count());
        elements.for_each(|it| element(self, it));
    }

    fn empty_list(&mut self) {
        self.number(0);
    }

    fn optional<T>(&mut self, value: Option<T>, write: impl FnOnce(&mut Self, T)) {
        self.byte(value.is_some());
        if let Some(value) = value {
            write(self, value);
        }
    }

    fn nothing(&mut self) {
        self.byte(false);
    }

    /// Whether the current part is as it was read.
    fn is_kept(&self) -> bool {
        self.pending.is_some()
    }

    /// Writes a declaration, with its own asides if it `is_unchanged`.
    fn part(&mut self, part: Part, is_unchanged: bool, write: impl FnOnce(&mut Self)) {
        let own = self.asides.filter(|_| is_unchanged).and_then(|all| all.get(&part));
        let outer = std::mem::replace(&mut self.pending, own.map(Vec::as_slice));
        self.scoped(write);
        if self.pending.is_some_and(|left| !left.is_empty()) {
            self.out_of_step();
        }
        self.pending = outer;
    }

    /// Writes what the tree does not determine: as the original has it, or else as `derive` does.
    fn aside(&mut self, derive: impl FnOnce(&mut Self)) {
        let (Some([next, rest @ ..]), Some(original)) = (self.pending, self.context.original)
        else {
            if self.pending.take().is_some() {
                self.out_of_step();
            }
            return derive(self);
        };
        self.pending = Some(rest);
        self.tables.move_metadata(next, self.out.len());
        self.out.extend(&original.context.dill.bytes[next.clone()]);
    }

    /// An aside that only some formats have.
    fn aside_given(&mut self, change: Change, derive: impl FnOnce(&mut Self)) {
        if self.has(change) {
            self.aside(derive);
        }
    }

    /// The original's next aside, which is a tag, if the current part is kept.
    fn kept_tag(&self) -> Option<u8> {
        Some(self.context.original?.context.dill.bytes[self.pending?.first()?.start])
    }

    /// Writes the original's tag, or else `derived`, and gives it.
    fn tag(&mut self, derived: u8) -> u8 {
        let tag = self.kept_tag().unwrap_or(derived);
        self.aside(|it| it.byte(tag));
        tag
    }

    /// The bytes of something that goes into a table, where nothing is in scope.
    fn apart(&mut self, write: impl FnOnce(&mut Self)) -> Vec<u8> {
        use std::mem::{replace, take};
        let outer = (take(&mut self.out), self.pending.take(), take(&mut self.type_variables));
        write(self);
        (self.pending, self.type_variables) = (outer.1, outer.2);
        replace(&mut self.out, outer.0)
    }

    /// What `node` declares goes out of scope.
    fn scoped(&mut self, node: impl FnOnce(&mut Self)) {
        let outer = (self.variables.len(), self.type_variables.len());
        node(self);
        self.variables.truncate(outer.0);
        self.type_variables.truncate(outer.1);
    }

    fn index(&mut self, index: Option<usize>, what: impl Display) {
        match index {
            Some(index) => self.number(index),
            None => self.ill_formed(format_args!("{what} is not in scope")),
        }
    }

    /// `dynamic` if there is no telling.
    fn type_of(&self, expr: &Expr) -> Type {
        self.typing.type_of(expr).unwrap_or_default()
    }

    fn offset(&mut self, position: Position) {
        self.aside(|it| it.number(it.offset_of(position).map_or(0, |offset| offset + 1)));
    }

    /// The SDK's verifier wants one on declarations and casts, so the file's start may have to do.
    fn required_offset(&mut self, position: Position) {
        self.aside(|it| it.number(it.offset_of(position).unwrap_or(0) + 1));
    }

    fn no_offset(&mut self) {
        self.offset(Position::NONE);
    }

    fn offset_of(&self, position: Position) -> Option<usize> {
        self.lines?.offset(position)
    }

    /// Names the file that `position` is in, or else the library's. The following offsets are in it.
    fn file(&mut self, position: Position) {
        let original = self.context.original;
        let source = original.and_then(|it| it.program.sources.locate(position));
        let uri = source.map_or(self.library_file.as_str(), |(file, _)| &file.uri);
        self.lines = original.and_then(|it| it.context.lines.file(uri));
        self.aside(|it| it.source(uri));
    }
}
