//! Decoding nodes: one file for each syntactic category.
//!
//! Whatever the tree does not determine is read [aside](Decoder::aside). The encoder has an aside at
//! each of the same places, so a declaration that has not changed comes back as it was.

mod claims;
mod constants;
mod expressions;
mod libraries;
mod members;
mod references;
mod statements;
mod types;

use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::Dill;
use super::component::{Component, Metadata};
use super::cursor::Cursor;
use super::error::{Error, Result};
use super::format::Change;
use super::lines::{FileLines, Lines};
use super::original::{Asides, Part};
use crate::kernel::{
    Label, LibraryRef, MAX_DEPTH, MemberRef, Position, Symbol, TypeVariable, Usage, Variable,
};

/// How much of each procedure to decode.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    Whole,
    Outline,
}

/// For each procedure whose body was left out, its component and its bytes.
pub(super) type Deferred = FxHashMap<(MemberRef, Usage), (usize, Range<usize>)>;

/// What all the decoders of one program share.
pub(super) struct Context {
    pub dill: Dill,
    /// The libraries that are not identified by their URIs.
    references: FxHashMap<Symbol, LibraryRef>,
    pub lines: Lines,
    pub notes_asides: bool,
    /// For each component, the entries of its table of constants that have been used.
    constants: Vec<Vec<OnceLock<constants::Entry>>>,
}

impl Context {
    pub fn new(dill: Dill, references: FxHashMap<Symbol, LibraryRef>, lines: Lines) -> Self {
        let table = |it: &Component| it.constants.iter().map(|_| OnceLock::new()).collect();
        let constants = dill.components.iter().map(table).collect();
        Context { dill, references, lines, notes_asides: false, constants }
    }
}

pub(super) struct Decoder<'c> {
    context: &'c Context,
    component_index: usize,
    component: &'c Component,
    bytes: Range<usize>,
    cursor: Cursor<'c>,
    depth: u32,
    /// The greatest depth so far, counting that of the constants that were used.
    height: u32,
    /// How much has been copied out of the table of constants.
    copied_bytes: usize,
    /// The file that offsets are in, if its lines are known.
    file: Option<&'c FileLines>,
    /// Of the innermost node that has one. A node without an offset takes it.
    position: Position,
    /// The prefixes of the library's imports.
    prefixes: Vec<Symbol>,
    /// The claims whose payloads we could not read.
    undecoded: Vec<&'c Metadata>,
    /// Those of the parts that are being read, and those of the finished ones.
    open_asides: Vec<Range<usize>>,
    asides: Asides,
    // What is in scope, outermost first, as the format counts it.
    variables: Vec<Variable>,
    type_variables: Vec<TypeVariable>,
    labels: Vec<Label>,
    cases: Vec<Label>,
    /// During the first reading of a switch's value: whether a `continue` has been met.
    skimmed_continue: Option<bool>,
}

impl<'c> Decoder<'c> {
    pub fn new(context: &'c Context, component_index: usize, bytes: Range<usize>) -> Self {
        Decoder {
            context,
            component_index,
            component: &context.dill.components[component_index],
            cursor: Cursor::new(&context.dill.bytes, bytes.clone()),
            bytes,
            depth: 0,
            height: 0,
            copied_bytes: 0,
            file: None,
            position: Position::NONE,
            prefixes: Vec::new(),
            undecoded: Vec::new(),
            open_asides: Vec::new(),
            asides: Asides::default(),
            variables: Vec::new(),
            type_variables: Vec::new(),
            labels: Vec::new(),
            cases: Vec::new(),
            skimmed_continue: None,
        }
    }

    #[inline]
    fn has(&self, change: Change) -> bool {
        self.component.format.has(change)
    }

    #[inline]
    fn byte(&mut self) -> Result<u8> {
        self.cursor.byte()
    }

    #[inline]
    fn number(&mut self) -> Result<usize> {
        self.cursor.number()
    }

    /// Reads what the tree does not determine, and notes where it is.
    #[inline]
    fn aside<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (start, count) = (self.cursor.at, self.open_asides.len());
        let value = read(self);
        if self.context.notes_asides {
            self.open_asides.truncate(count);
            self.open_asides.push(start..self.cursor.at);
        }
        value
    }

    /// Reads a declaration, whose asides are its own.
    fn part<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T>,
        part: impl FnOnce(&T) -> Part,
    ) -> Result<T> {
        let first = self.open_asides.len();
        let declaration = read(self)?;
        if self.context.notes_asides {
            self.asides.insert(part(&declaration), self.open_asides.split_off(first));
        }
        Ok(declaration)
    }

    /// Several tags may stand for one node of the tree, so each is an aside.
    #[inline]
    fn tag(&mut self) -> Result<u8> {
        self.aside(Self::byte)
    }

    fn expect_tag(&mut self, expected: u8, what: &str) -> Result<()> {
        match self.tag()? {
            tag if tag == expected => Ok(()),
            tag => self.unknown(tag, what),
        }
    }

    fn unknown<T>(&self, tag: u8, what: &str) -> Result<T> {
        const PATTERNS: std::ops::RangeInclusive<u8> = 147..=151;
        if PATTERNS.contains(&tag) && matches!(what, "expression" | "statement") {
            let cause = "the file is corrupt, or holds a pattern that has not been lowered";
            return Err(Error::new(cause, "compile it for the VM").at(self.cursor.at - 1));
        }
        Err(Error::corrupt(self.cursor.at - 1, format_args!("{tag} is the tag of no {what}")))
    }

    /// One of `choices`, by a byte that is its index.
    fn one_of<T: Copy>(&mut self, choices: &[T], what: &str) -> Result<T> {
        let tag = self.byte()?;
        choices.get(usize::from(tag)).map_or_else(|| self.unknown(tag, what), |&it| Ok(it))
    }

    fn in_scope<T: Copy>(&self, scope: &[T], index: usize, what: &str) -> Result<T> {
        let missing = || self.cursor.corrupt(format_args!("no {what} {index} is in scope"));
        scope.get(index).map_or_else(missing, |&it| Ok(it))
    }

    fn list<T>(&mut self, element: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let count = self.cursor.count()?;
        self.repeat(count, element)
    }

    fn repeat<T>(
        &mut self,
        count: usize,
        mut element: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut elements = Vec::with_capacity(count.min(16));
        for _ in 0..count {
            elements.push(element(self)?);
        }
        Ok(elements)
    }

    fn optional<T>(&mut self, value: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        self.one_of(&[false, true], "option")?.then(|| value(self)).transpose()
    }

    /// Reads what only some formats have.
    fn given<T>(
        &mut self,
        change: Change,
        value: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        self.has(change).then(|| value(self)).transpose()
    }

    /// Decodes a node within the current one.
    #[inline]
    fn nested<T>(&mut self, node: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.reach_depth(1)?;
        let outer = (self.position, self.file);
        self.depth += 1;
        let decoded = node(self);
        self.depth -= 1;
        (self.position, self.file) = outer;
        decoded
    }

    fn reach_depth(&mut self, levels: u32) -> Result<()> {
        self.height = self.height.max(self.depth + levels);
        if self.height <= MAX_DEPTH {
            return Ok(());
        }
        let cause = format!("the code nests more than {MAX_DEPTH} deep");
        Err(Error::new(cause, "split the expression, statement or constant").at(self.cursor.at))
    }

    /// What `node` declares goes out of scope.
    fn scoped<T>(&mut self, node: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = (self.variables.len(), self.type_variables.len());
        let decoded = node(self);
        self.variables.truncate(outer.0);
        self.type_variables.truncate(outer.1);
        decoded
    }

    /// Reads the offset of the current node.
    #[inline]
    fn offset(&mut self) -> Result<Position> {
        let offset = self.aside(Self::number)?.checked_sub(1);
        let position = self.file.zip(offset).and_then(|(file, offset)| file.position(offset));
        self.position = position.unwrap_or(self.position);
        Ok(self.position)
    }

    /// Reads the URI of the file that the following offsets are in.
    fn file(&mut self) -> Result<&'c str> {
        let index = self.aside(Self::number)?;
        let Some(source) = self.component.sources.get(index) else {
            return self.cursor.corrupt(format_args!("there is no source {index}"));
        };
        self.file = self.context.lines.file(&source.uri);
        Ok(&source.uri)
    }
}
