//! The public interface, as tables for the harness's client: what it can do with an object, how it
//! can get one, and what may matter to an entry.

mod classes;
mod members;
mod operations;
mod producers;
mod related;

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Driver, list, new_harness, thunk};
use crate::check::entries::Entry;
use crate::check::reach::{Code, Reached};
use crate::check::visibility::each_class;
use crate::kernel::{ClassRef, Expr, ExprKind, Function, MemberRef, Stmt, Type, Usage, Variable};

const MAX_USED_NAMES: usize = 40;

#[derive(Default)]
pub(super) struct Interface {
    /// Each makes the `Operation` of `harness/client/operations.kernel` that has its number.
    operations: Vec<Expr>,
    numbers: FxHashMap<(MemberRef, Usage), Option<usize>>,
    /// The classes that the entries are of, or take. The client may extend or implement these.
    subtyped: BTreeSet<ClassRef>,
    /// For each entry with a client: its own operation, if it has one, and those related to it.
    entries: FxHashMap<(MemberRef, Usage), (Option<usize>, Vec<usize>)>,
    index: related::Index,
}

impl<'p> Driver<'_, 'p> {
    /// Adds to the library what a client needs to make series of calls around `entry`.
    pub fn declare_client(&mut self, entry: &Entry<'p>, reached: &Reached) {
        if self.interface.entries.is_empty() {
            self.interface.index = related::Index::of(self.pair);
        }
        let subclasses =
            entry.member.class_ref().map_or(&[][..], |it| self.pair.concrete_subtypes(it));
        let subtyped = &mut self.interface.subtyped;
        subtyped.extend(entry.member.class_ref());
        subtyped.extend(subclasses.iter().take(3).map(|class| class.reference));
        each_class(&entry.declaration.value_type(), &mut |class| _ = subtyped.insert(class));

        let operations = (self.operation(entry.member, entry.usage), self.related(entry, reached));
        self.interface.entries.insert((entry.member, entry.usage), operations);
    }

    /// The harness's `Interface` for an entry that has a client.
    pub(super) fn interface(&self, entry: &Entry, reached: &Reached) -> Option<Expr> {
        let (focus, related) = self.interface.entries.get(&(entry.member, entry.usage))?;
        let names = reached.code.iter().filter_map(|code| match code {
            Code::Instance(name) if !name.is_private() => Some(Expr::string(name.text.as_str())),
            _ => None,
        });
        let fields = [
            ExprKind::StaticGet(self.library.reference.member("operation")).into(),
            focus.map_or_else(Expr::null, number),
            thunk(numbers(related.iter().copied())).into(),
            thunk(list(Type::string(), names.take(MAX_USED_NAMES))).into(),
        ];
        Some(new_harness("Interface", fields))
    }

    pub(super) fn finish_interface(&mut self) {
        if self.interface.entries.is_empty() {
            return;
        }
        let tables = [
            ("Members", self.member_tables()),
            ("Producers", self.producer_tables()),
            ("Implementers", self.implementer_tables()),
        ];
        tables.into_iter().for_each(|(kind, tables)| self.add_tables(kind, tables));
        let (wanted, operations) =
            (Variable::fresh("number"), std::mem::take(&mut self.interface.operations));
        let body = bisection(wanted, 0, operations);
        self.add_method(
            "operation",
            Function::new(vec![wanted.declare(Type::int())], Type::Dynamic, body),
        );
    }
}

/// Returns the one of `values`, which are numbered from `first`, that has the number in `wanted`.
fn bisection(wanted: Variable, first: usize, mut values: Vec<Expr>) -> Stmt {
    if values.len() < 2 {
        return Stmt::returning(values.pop().unwrap_or_else(Expr::null));
    }
    let upper = values.split_off(values.len() / 2);
    let middle = first + values.len();
    let is_lower = Expr::from(wanted).invoke("<", [number(middle)]);
    Stmt::if_else(is_lower, bisection(wanted, first, values), bisection(wanted, middle, upper))
}

fn number(operation: usize) -> Expr {
    Expr::int(operation as i64)
}

fn numbers(operations: impl IntoIterator<Item = usize>) -> Expr {
    list(Type::int(), operations.into_iter().map(number))
}
