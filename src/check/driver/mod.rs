//! The driver: a generated library that calls the entries through the harness.
//!
//! It refers only to what both programs have, and the very same driver is added to each.

mod calls;
mod client;
mod constants;
mod descriptions;
mod embedder;
mod entry;
mod hidden;
mod made_up;
mod makers;
mod opaque;
mod samples;
mod spelling;
mod tables;
mod type_arguments;

use rustc_hash::{FxHashMap, FxHashSet};

use super::harness;
use super::pair::{Pair, is_external};
use super::reach::{Code, Reach};
use crate::kernel::{
    Arguments, ClassRef, Expr, ExprKind, Function, Library, LibraryRef, Member, MemberKind,
    MemberRef, Modifier, ProcedureKind, Stmt, Type,
};
pub(super) use embedder::Embedder;
use made_up::MadeUp;
pub(super) use opaque::with_opaque_body;
pub(super) use samples::distinct;

pub(super) struct Driver<'d, 'p> {
    pair: &'d Pair<'p>,
    reach: &'d Reach,
    library: Library,
    /// For an abstract class or a mixin, the subclass that was made up, if that is possible.
    made_up: FxHashMap<ClassRef, Option<MadeUp<'p>>>,
    /// Whether some entry or external member needs values made, which a plain `main` does not.
    needs_makers: bool,
    /// The late static fields that have no initializer.
    late_statics: Vec<Code>,
    /// The fields that only one program has.
    hidden: FxHashSet<Code>,
    interface: client::Interface,
}

impl<'d, 'p> Driver<'d, 'p> {
    pub fn new(pair: &'d Pair<'p>, reach: &'d Reach) -> Self {
        let library = Library::new(LibraryRef::new("lockstep:driver"));
        let needs_makers = pair.programs[0].members().any(|(_, member)| is_external(member));
        let is_unset = |member: &Member| {
            member.is_static()
                && member.modifiers.has(Modifier::Late)
                && matches!(member.kind, MemberKind::Field { initializer: None, .. })
        };
        let unset = pair.programs[0].members().filter(|(_, member)| is_unset(member));
        let late_statics = unset.map(|(field, _)| Code::Static(field)).collect();
        Driver {
            pair,
            reach,
            library,
            made_up: FxHashMap::default(),
            needs_makers,
            late_statics,
            hidden: hidden::fields(pair),
            interface: client::Interface::default(),
        }
    }

    pub fn finish(mut self) -> Library {
        let makers = if self.needs_makers { self.makers() } else { Vec::new() };
        self.add_method("makers", thunk(list(Type::core("Function", []), makers)));
        // The names of the makers' classes count the classes before them, so these come last.
        self.finish_interface();
        self.add_tables("Descriptions", self.descriptions());
        self.add_tables("Constants", self.constant_names());
        self.library
    }

    fn add_method(&mut self, name: &str, function: Function) -> MemberRef {
        let reference = self.library.reference.member(name);
        let method = Member::procedure(reference.name, ProcedureKind::Method, function);
        self.library.members.push(method.with(Modifier::Static));
        reference
    }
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
