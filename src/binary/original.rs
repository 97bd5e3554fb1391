//! A file that is read in order to be written again.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::decode::Context;
use super::error::Result;
use super::{Dill, Target, encode};
use crate::kernel::{Class, Extension, Library, Member, Name, Program, Symbol, Typedef, Usage};

/// A `.dill` file's program, and all that the file says beyond the tree: offsets, sources, the exact
/// kind of each node, metadata, and libraries that are not the program's.
///
/// ```
/// use lockstep::binary::Original;
///
/// let bytes = std::fs::read("tests/binary/fixtures/tour.122.dill")?;
/// let (original, platform) = (Original::read(&bytes)?, lockstep::platform::program());
/// assert_eq!(original.rewrite(original.program(), platform)?, bytes);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Original {
    pub(super) context: Context,
    pub(super) program: Program,
    /// In the file's order.
    pub(super) libraries: Vec<KeptLibrary>,
}

pub(super) struct KeptLibrary {
    pub component: usize,
    /// The URI of its file.
    pub file: Symbol,
    pub tree: Tree,
    pub asides: Asides,
}

pub(super) enum Tree {
    /// With its index there.
    OfProgram(usize),
    OfPlatform(Box<Library>),
    /// A later component has a newer version.
    Superseded(Box<Library>),
}

/// For each part of a library, where the file has what the tree does not determine, in order.
pub(super) type Asides = FxHashMap<Part, Vec<Range<usize>>>;

/// A declaration, without those in it that are parts themselves.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Library,
    Typedef(Symbol),
    Class(Symbol),
    Extension(Symbol),
    Member(Option<Symbol>, Name, Option<Usage>),
}

impl Part {
    pub fn typedef(typedef: &Typedef) -> Part {
        Part::Typedef(typedef.name)
    }

    pub fn class(class: &Class) -> Part {
        Part::Class(class.reference.name)
    }

    pub fn extension(extension: &Extension) -> Part {
        Part::Extension(extension.name)
    }

    pub fn member(class: Option<Symbol>, member: &Member) -> Part {
        Part::Member(class, member.name, member.usages().next())
    }
}

impl Original {
    /// Fails unless the file's format is one that can be written.
    pub fn read(bytes: &[u8]) -> Result<Original> {
        Dill::parse(bytes.to_vec())?.original()
    }

    /// As [`read`](super::read) gives it.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The file, with `changed` in the place of its program. That should start as a clone of
    /// [`Original::program`]: a declaration that is still equal to its original is written as it was,
    /// and any other as by [`write`](super::write).
    pub fn rewrite(&self, changed: &Program, platform: &Program) -> Result<Vec<u8>> {
        encode::rewrite(self, changed, platform, true)
    }

    /// The file, without the `dart:` libraries that it may link.
    pub(crate) fn unlinked(&self) -> Result<Vec<u8>> {
        encode::rewrite(self, &self.program, &Program::default(), false)
    }

    pub(super) fn target(&self, component: usize) -> Target {
        Target::of_component(&self.context.dill.components[component])
    }

    pub(super) fn tree<'o>(&'o self, library: &'o KeptLibrary) -> &'o Library {
        match &library.tree {
            Tree::OfProgram(index) => &self.program.libraries[*index],
            Tree::OfPlatform(tree) | Tree::Superseded(tree) => tree,
        }
    }
}
