//! The public interface, as tables for the harness's client: what it can do with an object, how it
//! can get one, and what may matter to an entry.

mod classes;
mod members;
mod operations;
mod producers;
mod related;

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Driver, list, new_harness, thunk};
use crate::check::entries::Entry;
use crate::check::reach::{Code, Reached};
use crate::check::visibility::each_class;
use crate::kernel::{ClassRef, Expr, LibraryRef, MemberRef, Type, Usage};

const MAX_USED_NAMES: usize = 40;
const MAX_SUBTYPED: usize = 100;

#[derive(Default)]
pub(super) struct Interface {
    /// For each use, the table that makes its `Operation` of `harness/client/operations.kernel`.
    numbers: FxHashMap<(MemberRef, Usage), Option<usize>>,
    /// The classes that the client may extend or implement.
    subtyped: BTreeSet<ClassRef>,
    /// Those that have a client.
    entries: FxHashSet<(MemberRef, Usage)>,
    /// The operations of the members that a client can use, by the code that they are and by their library.
    public: FxHashMap<(Code, LibraryRef), Vec<usize>>,
}

impl<'p> Driver<'_, 'p> {
    /// Adds what a client needs to make series of calls around `entry`.
    pub fn declare_client(&mut self, entry: &Entry<'p>) {
        if self.interface.entries.is_empty() {
            self.index_public_members();
        }
        self.operation(entry.member, entry.usage);
        self.interface.entries.insert((entry.member, entry.usage));
    }

    /// Lets every client extend or implement the classes that `entry` is of, or takes.
    pub fn allow_subtypes(&mut self, entry: &Entry) {
        let subtyped = &mut self.interface.subtyped;
        if subtyped.len() >= MAX_SUBTYPED {
            return;
        }
        let subclasses =
            entry.member.class_ref().map_or(&[][..], |it| self.pair.concrete_subtypes(it));
        subtyped.extend(entry.member.class_ref());
        subtyped.extend(subclasses.iter().take(3).map(|class| class.reference));
        each_class(&entry.declaration.value_type(), &mut |class| _ = subtyped.insert(class));
    }

    /// The harness's `Interface` for an entry that has a client.
    pub(super) fn interface(&self, entry: &Entry, reached: &Reached) -> Option<Expr> {
        let focus =
            self.interface.numbers[self.interface.entries.get(&(entry.member, entry.usage))?];
        let names = reached.code.iter().filter_map(|code| match code {
            Code::Instance(name) if !name.is_private() => Some(Expr::string(name.text.as_str())),
            _ => None,
        });
        let statics = reached.code.iter().filter_map(|code| code.as_static());
        let is_asynchronous = |it: MemberRef| self.reach.totals.asynchronous.contains(&it.library);
        let fields = [
            focus.map_or_else(Expr::null, number),
            Expr::bool(statics.chain([entry.member]).any(is_asynchronous)),
            thunk(numbers(self.related(entry, reached))).into(),
            thunk(list(Type::string(), names.take(MAX_USED_NAMES))).into(),
        ];
        Some(new_harness("Interface", fields))
    }

    pub(super) fn finish_interface(&mut self) {
        if self.interface.entries.is_empty() {
            return;
        }
        self.add_member_tables();
        self.add_producer_tables();
        self.add_implementer_tables();
    }
}

fn number(operation: usize) -> Expr {
    Expr::int(operation as i64)
}

fn numbers(operations: impl IntoIterator<Item = usize>) -> Expr {
    list(Type::int(), operations.into_iter().map(number))
}
