//! The store: a persistent map from dense locations to cells, with a compacting collector.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::cell::{Cell, Closure};
use super::text::Text;
use super::value::{HoldsValues, Incidental, Location, Value};
use crate::kernel::{DartString, Type};

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Store<'p> {
    entries: im::Vector<Entry<'p>>,
    /// How many identity hashes have been handed out.
    hashes: u32,
    usage: Incidental<Usage>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Entry<'p> {
    cell: Cell<'p>,
    /// The how-manieth object this was to be asked for its identity hash, or 0.
    hash_order: u32,
}

/// In bytes, roughly.
#[derive(Clone, Copy, Default)]
struct Usage {
    now: usize,
    after_collection: usize,
}

/// How much a store may grow between collections, at the least.
const NURSERY_BYTES: usize = 256 << 10;

/// How thoroughly a collection works.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Collection {
    Quick,
    /// Also merges equal strings and types, whose identity no program can see, so that states
    /// that are the same up to renaming of locations become equal.
    Canonical,
}

impl<'p> Store<'p> {
    #[inline]
    pub fn allocate(&mut self, cell: Cell<'p>) -> Location {
        self.account_for(size_of::<Entry>() + cell.extra_bytes());
        self.entries.push_back(Entry { cell, hash_order: 0 });
        Location(self.entries.len() - 1)
    }

    /// Records that a cell has grown.
    #[inline]
    pub fn account_for(&mut self, bytes: usize) {
        self.usage.0.now = self.usage.0.now.saturating_add(bytes);
    }

    #[inline]
    pub fn get(&self, location: Location) -> &Cell<'p> {
        &self.entries[location.0].cell
    }

    /// Copies whatever an older state shares on the way to the cell.
    #[inline]
    pub fn get_mut(&mut self, location: Location) -> &mut Cell<'p> {
        &mut self.entries[location.0].cell
    }

    #[inline]
    pub fn cell(&self, value: Value) -> Option<&Cell<'p>> {
        value.as_location().map(|location| self.get(location))
    }

    #[inline]
    pub fn cell_mut(&mut self, value: Value) -> Option<&mut Cell<'p>> {
        value.as_location().map(|location| self.get_mut(location))
    }

    pub fn cells(&self) -> impl Iterator<Item = &Cell<'p>> {
        self.entries.iter().map(|entry| &entry.cell)
    }

    pub fn string(&self, value: Value) -> Option<&DartString> {
        match self.cell(value)? {
            Cell::String(text) => Some(&text.string),
            _ => None,
        }
    }

    pub fn ty(&self, value: Value) -> Option<&Type> {
        match self.cell(value)? {
            Cell::Type(ty) => Some(ty),
            _ => None,
        }
    }

    #[inline]
    pub fn array(&self, value: Value) -> Option<&im::Vector<Value>> {
        match self.cell(value)? {
            Cell::Array { elements, .. } => Some(elements),
            _ => None,
        }
    }

    #[inline]
    pub fn array_mut(&mut self, value: Value) -> Option<&mut im::Vector<Value>> {
        match self.cell_mut(value)? {
            Cell::Array { elements, .. } => Some(Rc::make_mut(elements)),
            _ => None,
        }
    }

    pub fn closure(&self, value: Value) -> Option<&Closure<'p>> {
        match self.cell(value)? {
            Cell::Closure(closure) => Some(closure),
            _ => None,
        }
    }

    #[inline]
    pub fn field(&self, object: Value, offset: usize) -> Option<Value> {
        match self.cell(object)? {
            Cell::Instance { fields, .. } => fields.get(offset).copied(),
            _ => None,
        }
    }

    #[inline]
    pub fn field_mut(&mut self, object: Value, offset: usize) -> Option<&mut Value> {
        match self.cell_mut(object)? {
            Cell::Instance { fields, .. } => Rc::make_mut(fields).get_mut(offset),
            _ => None,
        }
    }

    /// Hashes are handed out on first request, so allocating a temporary changes none of them.
    pub fn identity_hash(&mut self, location: Location) -> i64 {
        let entry = &mut self.entries[location.0];
        if entry.hash_order == 0 {
            self.hashes = self.hashes.wrapping_add(1);
            entry.hash_order = self.hashes;
        }
        i64::from(entry.hash_order.wrapping_mul(0x9E37_79B1) >> 2)
    }

    pub fn bytes(&self) -> usize {
        self.usage.0.now
    }

    pub fn bytes_after_collection(&self) -> usize {
        self.usage.0.after_collection
    }

    /// Whether the store has grown enough to pay for a collection, or well past `limit`.
    #[inline]
    pub fn wants_collection(&self, limit: usize) -> bool {
        let Usage { now, after_collection } = self.usage.0;
        now > 2 * after_collection + NURSERY_BYTES || now - now / 8 > limit
    }

    /// Keeps what `roots` can reach, and numbers it in the order in which it is reached.
    /// `root_bytes` is the size of the roots, which the next collection must pay for too.
    pub fn collect(&mut self, roots: &mut impl HoldsValues, root_bytes: usize, how: Collection) {
        let old = std::mem::take(&mut self.entries);
        let mut collector = Collector {
            moved_to: vec![None; old.len()],
            to: Vec::with_capacity(old.len()),
            from: old.into_iter().map(Some).collect(),
            by_content: (how == Collection::Canonical).then(FxHashMap::default),
        };
        roots.for_each_value(&mut |value| collector.relocate(value));
        let mut bytes = root_bytes;
        while let Some(mut entry) = collector.to.get_mut(self.entries.len()).and_then(Option::take)
        {
            entry.cell.for_each_value(&mut |value| collector.relocate(value));
            bytes += size_of::<Entry>() + entry.cell.extra_bytes();
            self.entries.push_back(entry);
        }
        self.usage = Incidental(Usage { now: bytes, after_collection: bytes });
    }
}

struct Collector<'p> {
    from: Vec<Option<Entry<'p>>>,
    moved_to: Vec<Option<Location>>,
    /// The entries that have been reached. Each is taken out again when it is scanned.
    to: Vec<Option<Entry<'p>>>,
    by_content: Option<FxHashMap<Content, Location>>,
}

#[derive(PartialEq, Eq, Hash)]
enum Content {
    String(Text),
    Type(Type),
}

impl Collector<'_> {
    fn relocate(&mut self, value: &mut Value) {
        if let Value::Reference(location) | Value::Shared(location) = value {
            let index = location.0;
            *location = self.moved_to[index].unwrap_or_else(|| self.reach(index));
        }
    }

    fn reach(&mut self, index: usize) -> Location {
        let entry = self.from[index].take();
        let next = Location(self.to.len());
        let location = match (&mut self.by_content, entry.as_ref().map(|entry| &entry.cell)) {
            (Some(seen), Some(Cell::String(text))) if !text.is_writable => {
                *seen.entry(Content::String(text.clone())).or_insert(next)
            }
            (Some(seen), Some(Cell::Type(ty))) => {
                *seen.entry(Content::Type(ty.clone())).or_insert(next)
            }
            _ => next,
        };
        if location == next {
            self.to.push(entry);
        }
        self.moved_to[index] = Some(location);
        location
    }
}
