//! The tables that a component's code refers to by index.
//!
//! When a file is rewritten they start as the original's, so that an index in an aside keeps its
//! meaning.

use std::borrow::Borrow;
use std::hash::Hash;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::binary::component::{Component, Metadata};
use crate::kernel::Composite;

#[derive(Default)]
pub(super) struct Tables {
    pub strings: Table<Vec<u8>>,
    /// Each canonical name's parent, counted from 1, and the string that is its last part.
    pub names: Table<(usize, usize)>,
    pub constants: Table<Vec<u8>>,
    /// A small table can stand for a huge tree, so each shared constant is encoded once. Holding it
    /// keeps its address its own.
    pub composites: FxHashMap<*const Composite, (Arc<Composite>, usize)>,
    pub source_uris: Table<String>,
    pub sources: Vec<Vec<u8>>,
    pub payloads: Vec<u8>,
    /// For the string of each tag: where each node is, and where its payload is.
    pub metadata: Vec<(usize, Vec<[usize; 2]>)>,
    /// The original's, in the order of its nodes, with payloads counted from their section's start.
    kept_metadata: Vec<Metadata>,
}

#[derive(Default)]
pub(super) struct Table<T> {
    pub entries: Vec<T>,
    indexes: FxHashMap<T, usize>,
}

impl<T: Hash + Eq + Clone> Table<T> {
    pub fn find<K: Hash + Eq + ?Sized>(&self, entry: &K) -> Option<usize>
    where
        T: Borrow<K>,
    {
        self.indexes.get(entry).copied()
    }

    pub fn intern<K: Hash + Eq + ToOwned<Owned = T> + ?Sized>(&mut self, entry: &K) -> usize
    where
        T: Borrow<K>,
    {
        self.find(entry).unwrap_or_else(|| self.push(entry.to_owned()))
    }

    fn push(&mut self, entry: T) -> usize {
        self.indexes.entry(entry.clone()).or_insert(self.entries.len());
        self.entries.push(entry);
        self.entries.len() - 1
    }
}

impl<T: Hash + Eq + Clone + Default> FromIterator<T> for Table<T> {
    fn from_iter<I: IntoIterator<Item = T>>(entries: I) -> Self {
        let mut table = Table::default();
        entries.into_iter().for_each(|entry| _ = table.push(entry));
        table
    }
}

impl Tables {
    /// The VM takes the first string to be the empty one.
    pub fn new() -> Tables {
        Tables { strings: Table::from_iter([Vec::new()]), ..Tables::default() }
    }

    pub fn of(component: &Component, file: &[u8], keeps_metadata: bool) -> Tables {
        let copy = |bytes: &Range<usize>| file[bytes.clone()].to_vec();
        let strings = (0..).map_while(|index| component.string_bytes(file, index));
        let mut tables = Tables {
            strings: strings.map(<[u8]>::to_vec).collect(),
            names: component.names.iter().copied().collect(),
            constants: component.constants.iter().map(copy).collect(),
            source_uris: component.sources.iter().map(|source| source.uri.clone()).collect(),
            sources: component.sources.iter().map(|source| copy(&source.bytes)).collect(),
            ..Tables::default()
        };
        if keeps_metadata {
            let first = component.payloads.start;
            let rebased = |&Metadata { tag, node, ref payload }: &Metadata| Metadata {
                tag,
                node,
                payload: payload.start - first..payload.end - first,
            };
            tables.payloads = copy(&component.payloads);
            tables.metadata.extend(component.metadata_tags.iter().map(|&tag| (tag, Vec::new())));
            tables
                .kept_metadata
                .extend(component.claims.iter().chain(&component.metadata).map(rebased));
            tables.kept_metadata.sort_by_key(|entry| entry.node);
        }
        tables
    }

    /// The nodes that start in these `bytes` of the original have been copied to `place`.
    pub fn move_metadata(&mut self, bytes: &Range<usize>, place: usize) {
        let [first, end] = [bytes.start, bytes.end]
            .map(|at| self.kept_metadata.partition_point(|entry| entry.node < at));
        for index in first..end {
            let Metadata { tag, node, ref payload } = self.kept_metadata[index];
            self.attach(tag, place + node - bytes.start, payload.start);
        }
    }

    pub fn attach(&mut self, tag: usize, node: usize, payload: usize) {
        match self.metadata.iter_mut().find(|(own, _)| *own == tag) {
            Some((_, entries)) => entries.push([node, payload]),
            None => self.metadata.push((tag, vec![[node, payload]])),
        }
    }
}
