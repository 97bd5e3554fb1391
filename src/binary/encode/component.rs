//! Which libraries go into which component, and the sections around them.

use std::mem::take;

use super::{Context, Encoder, Tables};
use crate::binary::Target;
use crate::binary::component::{Component, MAGIC};
use crate::binary::error::Result;
use crate::binary::original::{KeptLibrary, Original, Tree};
use crate::kernel::{Hierarchy, Library, MemberRef, Program, Symbol};

/// Of metadata's payloads, and of a component's size.
const ALIGNMENT: usize = 8;

/// The tree says only that there are errors.
const SOME_ERROR: &str =
    r#"{"plainTextFormatted":["Error: The program has compile-time errors."],"ansiFormatted":[]}"#;

/// A library to write, and the one that it takes the place of.
type Placed<'c> = (&'c Library, Option<&'c KeptLibrary>);

pub fn write(program: &Program, platform: &Program, target: Target) -> Result<Vec<u8>> {
    let context = Context::new(program, platform, None);
    let libraries = Vec::from_iter(program.libraries.iter().map(|library| (library, None)));
    Encoder::new(&context, target, Tables::new()).component(&libraries, None, program.main())
}

/// Each library stays in its component, and a new one joins the last.
pub fn rewrite(
    original: &Original,
    program: &Program,
    platform: &Program,
    links_platform: bool,
) -> Result<Vec<u8>> {
    let context = Context::new(program, platform, Some(original));
    let dill = &original.context.dill;
    let mut placed = vec![Vec::new(); dill.components.len()];
    let mut unplaced = Vec::from_iter(&program.libraries);
    for kept in &original.libraries {
        let old = original.tree(kept);
        let library = match kept.tree {
            Tree::OfProgram(_) => {
                unplaced.extract_if(.., |it| it.reference == old.reference).next()
            }
            Tree::OfPlatform(_) => links_platform.then_some(old),
            Tree::Superseded(_) => Some(old),
        };
        placed[kept.component].extend(library.map(|library| (library, Some(kept))));
    }
    placed[dill.components.len() - 1].extend(unplaced.into_iter().map(|library| (library, None)));

    let mut file = Vec::new();
    for (index, (component, libraries)) in dill.components.iter().zip(placed).enumerate() {
        let tables = Tables::of(component, &dill.bytes, context.keeps_metadata);
        let encoder = Encoder::new(&context, original.target(index), tables);
        file.extend(encoder.component(&libraries, Some(component), program.declared_main)?);
    }
    Ok(file)
}

/// Text need not give one.
pub fn uri_of(library: &Library) -> Symbol {
    library.uri.unwrap_or_else(|| Symbol::new(&format!("file:///{}.dart", library.reference)))
}

impl<'p> Context<'p> {
    fn new(program: &'p Program, platform: &'p Program, original: Option<&'p Original>) -> Self {
        let uri = |library: &Library| (library.reference, uri_of(library));
        let removed = original.iter().flat_map(|original| &original.program.libraries);
        let of_platform =
            platform.libraries.iter().map(|it| (it.reference, it.reference.as_str().into()));
        // What whole-program passes say of one member may be made false by a change in another.
        let keeps_metadata =
            original.is_some_and(|it| !it.program.is_release_build || it.program == *program);
        Context {
            program,
            platform,
            hierarchy: Hierarchy::new(program, platform),
            uris: of_platform.chain(removed.chain(&program.libraries).map(uri)).collect(),
            original,
            keeps_metadata,
        }
    }
}

impl<'c> Encoder<'c> {
    fn component(
        mut self,
        libraries: &[Placed<'c>],
        old: Option<&Component>,
        main: Option<MemberRef>,
    ) -> Result<Vec<u8>> {
        self.header(old);
        let mut bounds = vec![self.out.len()];
        for &(library, kept) in libraries {
            self.library_node(library, kept);
            bounds.push(self.out.len());
        }
        let main = match old.zip(self.context.original) {
            Some((old, original)) if original.program.declared_main == main => old.main,
            _ => self.main(main),
        };
        let sections = self.sections();
        let mode = self.target.compilation_mode;
        let words = sections.into_iter().chain([main]).chain(mode).chain(bounds);
        let index = Vec::from_iter(words.chain([libraries.len()]));
        self.pad_before(4 * (index.len() + 1));
        index.into_iter().for_each(|word| self.word(word));
        self.word(self.out.len() + 4);
        self.fault.map_or(Ok(self.out), Err)
    }

    fn header(&mut self, old: Option<&Component>) {
        self.out.extend(MAGIC);
        self.word(self.target.format.version as usize);
        self.out.extend(self.target.sdk_hash);
        match old.zip(self.context.original) {
            Some((old, original)) => {
                self.tables.move_metadata(&(old.start..old.start + 1), 0);
                self.out.extend(&original.context.dill.bytes[old.problems.clone()]);
            }
            None => {
                let problem = self.context.program.has_compile_errors.then_some(SOME_ERROR);
                self.list(problem, |it, problem| it.byte_string(problem.as_bytes()));
            }
        }
    }

    /// Writes the tables, and gives where each starts, and where the last one ends.
    fn sections(&mut self) -> [usize; 8] {
        let mut tables = take(&mut self.tables);

        let sources = self.out.len();
        self.word(tables.sources.len());
        self.entries(&tables.sources).into_iter().for_each(|start| self.word(start));

        let constants = self.out.len();
        self.number(tables.constants.entries.len());
        let starts = self.entries(&tables.constants.entries);
        let constant_index = self.out.len();
        starts.iter().for_each(|start| self.word(start - constants));
        self.word(starts.len());

        let names = self.out.len();
        self.list(&tables.names.entries, |it, &(parent, string)| {
            it.number(parent);
            it.number(string);
        });

        self.pad_before(0);
        let payloads = self.out.len();
        self.out.extend(tables.payloads);
        let mappings = self.out.len();
        tables.metadata.retain(|(_, entries)| !entries.is_empty());
        for (tag, entries) in &tables.metadata {
            self.word(*tag);
            entries.as_flattened().iter().for_each(|&word| self.word(word));
            self.word(entries.len());
        }
        self.word(tables.metadata.len());

        let (strings, mut end) = (self.out.len(), 0);
        self.list(&tables.strings.entries, |it, string| {
            end += string.len();
            it.number(end);
        });
        self.entries(&tables.strings.entries);
        [sources, constants, constant_index, names, payloads, mappings, strings, self.out.len()]
    }

    /// Gives where each starts.
    fn entries(&mut self, entries: &[Vec<u8>]) -> Vec<usize> {
        let write = |entry: &Vec<u8>| {
            self.out.extend(entry);
            self.out.len() - entry.len()
        };
        entries.iter().map(write).collect()
    }

    /// Aligns the end of the `length` bytes that follow.
    fn pad_before(&mut self, length: usize) {
        self.out.resize((self.out.len() + length).next_multiple_of(ALIGNMENT) - length, 0);
    }
}
