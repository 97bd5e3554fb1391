//! The store: a persistent map from dense locations to cells, with a compacting collector.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::cell::{Cell, Closure};
use super::elements::Elements;
use super::pages::{Pages, unshared};
use super::text::Text;
use super::value::{HoldsValues, Incidental, Location, Value};
use crate::kernel::{DartString, Type};

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Store<'p> {
    entries: Pages<Entry<'p>>,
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

impl Default for Entry<'_> {
    #[inline]
    fn default() -> Self {
        Entry { cell: Cell::Variable(Value::Null), hash_order: 0 }
    }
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
        self.entries.push(Entry { cell, hash_order: 0 });
        Location(self.entries.len() - 1)
    }

    /// Records that a cell has grown.
    #[inline]
    pub fn account_for(&mut self, bytes: usize) {
        self.usage.0.now = self.usage.0.now.saturating_add(bytes);
    }

    #[inline(always)]
    pub fn get(&self, location: Location) -> &Cell<'p> {
        &self.entries[location.0].cell
    }

    /// Copies whatever an older state shares on the way to the cell.
    #[inline]
    pub fn get_mut(&mut self, location: Location) -> &mut Cell<'p> {
        &mut self.entries[location.0].cell
    }

    #[inline(always)]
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

    #[inline]
    pub fn string(&self, value: Value) -> Option<&DartString> {
        match self.cell(value)? {
            Cell::String(text) => Some(&text.string),
            _ => None,
        }
    }

    #[inline]
    pub fn ty(&self, value: Value) -> Option<&Type> {
        match self.cell(value)? {
            Cell::Type(ty) => Some(ty),
            _ => None,
        }
    }

    #[inline]
    pub fn array(&self, value: Value) -> Option<&Elements> {
        match self.cell(value)? {
            Cell::Array { elements, .. } => Some(elements),
            _ => None,
        }
    }

    #[inline]
    pub fn array_mut(&mut self, value: Value) -> Option<&mut Elements> {
        match self.cell_mut(value)? {
            Cell::Array { elements, .. } => Some(unshared(elements)),
            _ => None,
        }
    }

    #[inline]
    pub fn closure(&self, value: Value) -> Option<&Closure<'p>> {
        match self.cell(value)? {
            Cell::Closure(closure) => Some(closure),
            _ => None,
        }
    }

    #[inline]
    pub fn fields(&self, object: Value) -> Option<&[Value]> {
        match self.cell(object)? {
            Cell::Instance { fields, .. } => Some(fields),
            _ => None,
        }
    }

    #[inline]
    pub fn fields_mut(&mut self, object: Value) -> Option<&mut [Value]> {
        match self.cell_mut(object)? {
            Cell::Instance { fields, .. } => Some(Rc::make_mut(fields)),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn field(&self, object: Value, offset: usize) -> Option<Value> {
        self.fields(object)?.get(offset).copied()
    }

    #[inline]
    pub fn field_mut(&mut self, object: Value, offset: usize) -> Option<&mut Value> {
        self.fields_mut(object)?.get_mut(offset)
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

    #[inline]
    pub fn bytes(&self) -> usize {
        self.usage.0.now
    }

    pub fn bytes_after_collection(&self) -> usize {
        self.usage.0.after_collection
    }

    /// The size at which the store has grown enough to pay for a collection, or well past `limit`.
    pub fn next_collection(&self, limit: usize) -> usize {
        (2 * self.usage.0.after_collection + NURSERY_BYTES).min(limit.saturating_add(limit / 7))
    }

    /// Keeps what `roots` can reach, and numbers it in the order in which it is reached.
    /// `root_bytes` is the size of the roots, which the next collection must pay for too.
    pub fn collect(&mut self, roots: &mut impl HoldsValues, root_bytes: usize, how: Collection) {
        let from = std::mem::take(&mut self.entries);
        let mut collector = Collector {
            moved_to: vec![0; from.len()],
            reached: Vec::with_capacity(from.len()),
            from,
            by_content: (how == Collection::Canonical).then(FxHashMap::default),
        };
        roots.for_each_value(&mut |value| collector.relocate(value));
        let mut bytes = root_bytes;
        while let Some(&index) = collector.reached.get(self.entries.len()) {
            let mut entry = collector.from.take(index);
            entry.cell.for_each_value(&mut |value| collector.relocate(value));
            bytes += size_of::<Entry>() + entry.cell.extra_bytes();
            self.entries.push(entry);
        }
        self.usage = Incidental(Usage { now: bytes, after_collection: bytes });
    }
}

struct Collector<'p> {
    from: Pages<Entry<'p>>,
    /// One more than each entry's new location, or 0 until it has one.
    moved_to: Vec<usize>,
    /// The old location of each entry that has a new one.
    reached: Vec<usize>,
    by_content: Option<FxHashMap<Content, usize>>,
}

#[derive(PartialEq, Eq, Hash)]
enum Content {
    String(Text),
    Type(Type),
}

impl Collector<'_> {
    #[inline]
    fn relocate(&mut self, value: &mut Value) {
        if let Value::Reference(Location(index)) | Value::Shared(Location(index)) = value {
            *index = self.moved_to[*index].checked_sub(1).unwrap_or_else(|| self.reach(*index));
        }
    }

    fn reach(&mut self, index: usize) -> usize {
        let next = self.reached.len();
        let location = match (&mut self.by_content, &self.from[index].cell) {
            (Some(seen), Cell::String(text)) if !text.is_writable => {
                *seen.entry(Content::String(text.clone())).or_insert(next)
            }
            (Some(seen), Cell::Type(ty)) => *seen.entry(Content::Type(ty.clone())).or_insert(next),
            _ => next,
        };
        if location == next {
            self.reached.push(index);
        }
        self.moved_to[index] = location + 1;
        location
    }
}
