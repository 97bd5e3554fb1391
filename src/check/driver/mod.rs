//! The driver: a generated library that calls the entries through the harness.
//!
//! It refers only to what both programs have, and the very same driver is added to each. The
//! library holds its classes. Its tables, and the function for one entry, are made when their turn
//! comes.

mod calls;
mod client;
mod constants;
mod descriptions;
mod embedder;
mod entry;
mod makers;
mod mocks;
mod one_sided;
mod opaque;
mod samples;
mod spelling;
mod statics;
mod tables;
mod type_arguments;

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::harness;
use super::pair::{Pair, is_external};
use super::reach::{Code, Reach};
use crate::kernel::{
    Arguments, ClassRef, Expr, ExprKind, Function, Library, LibraryRef, Member, MemberRef,
    Modifier, Name, ProcedureKind, Stmt, Type,
};
use mocks::Mock;
pub(super) use opaque::with_opaque_body;
use statics::Statics;

pub(super) struct Driver<'d, 'p> {
    /// What the entries' functions share.
    pub library: Library,
    recipes: tables::Recipes<'p>,
    pair: &'d Pair<'p>,
    reach: &'d Reach,
    /// For an abstract class or a mixin, its mock, if it can have one.
    mocks: FxHashMap<ClassRef, Option<Mock<'p>>>,
    class_names: FxHashSet<String>,
    has_externals: bool,
    /// Whether some entry needs values made, which a plain `main` does not.
    needs_makers: bool,
    statics: Statics,
    /// The fields that only one program has.
    one_sided: FxHashSet<Code>,
    /// What uses those.
    probes: OnceLock<FxHashSet<Code>>,
    interface: client::Interface,
    declarers: OnceLock<samples::Declarers>,
    /// The public ones that the program gives each class.
    setters: OnceLock<FxHashMap<ClassRef, Vec<Name>>>,
}

impl<'d, 'p> Driver<'d, 'p> {
    pub fn new(pair: &'d Pair<'p>, reach: &'d Reach) -> Self {
        Driver {
            library: Library::new(LibraryRef::new("lockstep:driver")),
            recipes: tables::Recipes::default(),
            pair,
            reach,
            mocks: FxHashMap::default(),
            class_names: FxHashSet::default(),
            has_externals: pair.programs[0].members().any(|(_, member)| is_external(member)),
            needs_makers: false,
            statics: Statics::of(pair),
            one_sided: one_sided::fields(pair),
            interface: client::Interface::default(),
            declarers: OnceLock::new(),
            probes: OnceLock::new(),
            setters: OnceLock::new(),
        }
    }

    /// Completes the library, once all the entries are [declared](Driver::declare_entry).
    pub fn finish(&mut self) {
        if self.needs_makers {
            self.add_maker_tables();
            self.add_static_tables();
        }
        // The names of the makers' classes count the classes before them, so the client's come last.
        self.finish_interface();
        self.add_descriptions();
        self.add_constant_names();
    }

    fn add_method(&mut self, name: &str, function: Function) -> MemberRef {
        let reference = self.library.reference.member(name);
        self.library.members.push(static_method(reference.name, function));
        reference
    }
}

pub(super) fn static_method(name: Name, function: Function) -> Member {
    Member::procedure(name, ProcedureKind::Method, function).with(Modifier::Static)
}

/// What events call a member: `C.m`, or `C.m=`.
fn label(member: MemberRef, is_setter: bool) -> String {
    let class = member.class.map(|class| format!("{class}.")).unwrap_or_default();
    format!("{class}{}{}", member.name, if is_setter { "=" } else { "" })
}

fn call_harness(function: &str, arguments: impl Into<Arguments>) -> Expr {
    Expr::static_invoke(harness::reference().member(function), arguments)
}

/// Ends the path unless the harness may do what no client can.
fn need_private_access(is_needed: bool) -> Option<Stmt> {
    is_needed.then(|| call_harness("needPrivateAccess", []).into())
}

fn harness_field(name: &str) -> Expr {
    ExprKind::StaticGet(harness::reference().member(name)).into()
}

fn new_harness(class: &str, arguments: impl Into<Arguments>) -> Expr {
    Expr::construct(harness::reference().class(class).member(""), arguments)
}

/// `() { statements }`.
fn procedure(statements: impl IntoIterator<Item = Stmt>) -> Function {
    Function::new(Vec::new(), Type::Dynamic, Stmt::block(statements))
}

/// `() => value`.
fn thunk(value: Expr) -> Function {
    Function::new(Vec::new(), Type::Dynamic, Stmt::returning(value))
}

fn list(element_type: Type, elements: impl IntoIterator<Item = Expr>) -> Expr {
    ExprKind::ListLiteral { element_type, elements: elements.into_iter().collect() }.into()
}

fn functions(functions: impl IntoIterator<Item = Function>) -> Expr {
    list(Type::Dynamic, functions.into_iter().map(Expr::from))
}

fn type_literal(ty: Type) -> Expr {
    ExprKind::TypeLiteral(ty).into()
}
