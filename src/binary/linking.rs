//! Which libraries a file holds, what they are called in the tree, and putting them together as a
//! program or as a platform.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Dill;
use super::decode::{Context, Decoder, Deferred, Extent};
use super::error::Result;
use super::lines::Lines;
use super::original::{Asides, KeptLibrary, Original, Tree};
use crate::kernel::matching::{Main, counterparts};
use crate::kernel::{Class, LibraryRef, Member, MemberRef, Program, Sources, Symbol, Usage};

/// Tells the main library by the URI of its file.
pub(crate) type Root<'r> = Option<&'r dyn Fn(&str) -> bool>;

/// A library that has not been decoded.
struct LibraryEntry {
    uri: Symbol,
    file: String,
    component: usize,
    bytes: Range<usize>,
    /// An incremental compiler appends newer versions.
    is_superseded: bool,
}

impl LibraryEntry {
    fn is_of_platform(&self) -> bool {
        self.uri.as_str().starts_with("dart:")
    }

    fn is_of_program(&self) -> bool {
        !self.is_superseded && !self.is_of_platform()
    }
}

struct Decoded {
    program: Program,
    deferred: Deferred,
    /// Those of each library, if they are noted.
    asides: Vec<Asides>,
}

/// The procedures that were left out of an outline.
pub(crate) struct Bodies {
    context: Context,
    procedures: Deferred,
}

impl Bodies {
    /// The whole procedure, if it was left out. `class` is the outline's class that holds it.
    pub fn procedure(
        &self,
        reference: MemberRef,
        usage: Usage,
        class: Option<&Class>,
    ) -> Option<Result<Member>> {
        let (component, bytes) = self.procedures.get(&(reference, usage))?.clone();
        Some(Decoder::new(&self.context, component, bytes).deferred_procedure(class))
    }
}

impl Dill {
    fn libraries(&self) -> Result<Vec<LibraryEntry>> {
        let context = self.context(FxHashMap::default(), Lines::default());
        let (mut entries, mut seen) = (Vec::new(), FxHashSet::default());
        for (component, parsed) in self.components.iter().enumerate().rev() {
            for bytes in parsed.libraries.iter().rev().cloned() {
                let (uri, file) = Decoder::new(&context, component, bytes.clone()).identity()?;
                let is_superseded = !seen.insert(uri);
                entries.push(LibraryEntry { uri, file, component, bytes, is_superseded });
            }
        }
        entries.reverse();
        Ok(entries)
    }

    /// The libraries other than the platform's. Unless `root` says which is the main library, that
    /// is the library of `main`, or the first.
    pub fn program(&self, root: Root, original: &Program) -> Result<Program> {
        let (context, entries, sources) = self.link(root, original)?;
        Ok(self.decode_program(&context, &entries, sources)?.0)
    }

    /// The program, and all else that it takes to write the file again.
    pub fn original(&self) -> Result<Original> {
        self.target()?;
        let (mut context, mut entries, sources) = self.link(None, &Program::default())?;
        context.notes_asides = true;
        let (program, mut asides) = self.decode_program(&context, &entries, sources)?;
        let mut trees = Vec::from_iter((0..entries.len()).map(Tree::OfProgram));

        let mut others = self.libraries()?;
        others.retain(|entry| !entry.is_of_program());
        let decoded = self.decode(&context, &others, Extent::Whole)?;
        trees.extend(others.iter().zip(decoded.program.libraries).map(|(entry, library)| {
            let tree = if entry.is_of_platform() { Tree::OfPlatform } else { Tree::Superseded };
            tree(library.into())
        }));
        asides.extend(decoded.asides);
        entries.extend(others);

        let mut all = Vec::from_iter(entries.into_iter().zip(trees).zip(asides));
        all.sort_by_key(|((entry, _), _)| entry.bytes.start);
        let libraries = all.into_iter().map(|((entry, tree), asides)| KeptLibrary {
            component: entry.component,
            file: Symbol::new(&entry.file),
            tree,
            asides,
        });
        Ok(Original { libraries: libraries.collect(), context, program })
    }

    /// The program's libraries, the main one first, and what it takes to decode them.
    fn link(
        &self,
        root: Root,
        original: &Program,
    ) -> Result<(Context, Vec<LibraryEntry>, Sources)> {
        let mut entries = self.libraries()?;
        entries.retain(LibraryEntry::is_of_program);
        let main = self.main(&self.context(FxHashMap::default(), Lines::default()))?;
        entries.sort_by_cached_key(|entry| {
            let has_main = main.is_some_and(|main| main.library.as_str() == entry.uri.as_str());
            (!root.is_some_and(|is_root| is_root(&entry.file)), !has_main)
        });
        let (lines, sources) = Lines::of(self, entries.first().map_or("", |entry| &entry.file))?;
        Ok((self.context(references(&entries, root, original), lines), entries, sources))
    }

    fn decode_program(
        &self,
        context: &Context,
        entries: &[LibraryEntry],
        sources: Sources,
    ) -> Result<(Program, Vec<Asides>)> {
        let Decoded { mut program, asides, .. } = self.decode(context, entries, Extent::Whole)?;
        let is_own =
            |main: &MemberRef| program.libraries.iter().any(|it| it.reference == main.library);
        program.declared_main = self.main(context)?.filter(is_own);
        program.sources = sources;
        Ok((program, asides))
    }

    /// The `dart:` libraries, without the bodies of their procedures. Those of a release build refer
    /// to the file's other libraries, by the names that these have in `program`.
    pub fn platform(&self, program: &Program) -> Result<(Program, Bodies)> {
        let mut entries = self.libraries()?;
        entries.retain(|entry| entry.is_of_platform() && !entry.is_superseded);
        let own = program.libraries.iter().filter_map(|it| Some((it.uri?, it.reference)));
        let context = self.context(own.collect(), Lines::default());
        let Decoded { program, deferred, .. } = self.decode(&context, &entries, Extent::Outline)?;
        Ok((program, Bodies { context, procedures: deferred }))
    }

    /// Decodes all the code, to see that it can be.
    pub(super) fn decode_all(&self) -> Result<()> {
        let context = self.context(FxHashMap::default(), Lines::default());
        self.decode(&context, &self.libraries()?, Extent::Whole).map(drop)
    }

    fn decode(
        &self,
        context: &Context,
        entries: &[LibraryEntry],
        extent: Extent,
    ) -> Result<Decoded> {
        let (mut program, mut deferred) = (Program::default(), Deferred::default());
        program.has_compile_errors = self.components.iter().any(|it| it.has_errors);
        program.is_release_build = self.is_release_build();
        let mut asides = Vec::new();
        for entry in entries {
            let decoder = Decoder::new(context, entry.component, entry.bytes.clone());
            asides.push(decoder.add_library(extent, &mut program, &mut deferred)?);
        }
        Ok(Decoded { program, deferred, asides })
    }

    /// The VM starts the first component's `main` that it finds.
    fn main(&self, context: &Context) -> Result<Option<MemberRef>> {
        let first = self.components.iter().enumerate().find(|(_, it)| it.main != 0);
        first.map(|(index, it)| Decoder::new(context, index, 0..0).member_at(it.main)).transpose()
    }

    fn context(&self, references: FxHashMap<Symbol, LibraryRef>, lines: Lines) -> Context {
        Context::new(self.clone(), references, lines)
    }
}

/// What each of the program's libraries is called: as its counterpart in `original` is, or else
/// by a prefix of its own. The main library is the first of `entries`.
fn references(
    entries: &[LibraryEntry],
    root: Root,
    original: &Program,
) -> FxHashMap<Symbol, LibraryRef> {
    let uris = Vec::from_iter(entries.iter().map(|entry| entry.uri.as_str()));
    let main =
        entries.first().map(|entry| match root.is_some_and(|is_root| is_root(&entry.file)) {
            true => Main::Named(entry.uri.as_str()),
            false => Main::Found(entry.uri.as_str()),
        });
    let matched = counterparts(&uris, main, original).into_iter();
    let mut references = FxHashMap::from_iter(matched.map(|(uri, it)| (Symbol::new(uri), it)));

    let mut taken: FxHashSet<_> = original.libraries.iter().map(|it| it.reference).collect();
    for (index, entry) in entries.iter().enumerate() {
        references.entry(entry.uri).or_insert_with(|| {
            let stem = if index == 0 { "self".to_owned() } else { prefix_for(entry.uri) };
            let numbered = (2..).map(|number| format!("{stem}{number}"));
            let mut prefixes =
                [stem.clone()].into_iter().chain(numbered).map(|it| LibraryRef::new(&it));
            prefixes.find(|&prefix| taken.insert(prefix)).unwrap_or(LibraryRef::new(&stem))
        });
    }
    references
}

/// The name of the library's file, as far as a prefix can spell it.
fn prefix_for(uri: Symbol) -> String {
    let file = uri.as_str().rsplit(['/', ':']).next().unwrap_or_default();
    let stem = file.trim_end_matches(".dart").replace(|it: char| !it.is_ascii_alphanumeric(), "_");
    if stem.starts_with(|it: char| it.is_ascii_alphabetic()) { stem } else { format!("lib{stem}") }
}
