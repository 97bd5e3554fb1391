//! Turns a body that suspends into a function that runs it from one suspension to the next.
//!
//! ```text
//! while (more()) {           int? n;
//!   int n = await next();    function #step(int #state, [#value, #trace]) {
//!   print(n);                  switch (#state) {
//! }                              L0: case 0: continue L1;
//!                                L1: case 1: if (!more()) continue L2;
//!                                            …suspend on next(), to resume in state 3…
//!                                L2: case 2: return;
//!                                L3: case 3: n = #value{int}; print(n{int}); continue L1;
//!                              }
//!                            }
//! ```
//!
//! Each statement that suspends is cut into states, which jump to each other as its parts would
//! have followed each other; any other statement stays whole. A state inside a `try` catches what
//! it throws and jumps to the state that holds the catch clauses.
//!
//! Variables that may live across a suspension are hoisted out of the function. One hoisted
//! variable then serves every iteration of a loop, which only a closure could notice. So closures
//! capture copies, after the variables that they could tell from a copy have moved into cells.

mod builder;
mod search;

use rustc_hash::FxHashMap;

use super::casts::once_set;
use super::cells::{CaptureCopies, Cell, Cells, FunctionsToVariables, cell_class};
use super::finally::Finally;
use super::for_in::ForIn;
use super::late::Late;
use super::names::Names;
use super::variables::{Distinct, Uses};
use super::{Pass, anf};
use crate::kernel::{
    BodyKind, ClassRef, Expr, ExprKind, Function, Library, LibraryRef, MemberRef, Program,
    Rewriter, Stmt, Type, Typing, VariableDeclaration, Visitor,
};

/// These remove what has no states of its own here. `await for` leaves a `finally` behind.
pub(super) const PREREQUISITES: &[&dyn Pass] = &[&ForIn, &Finally, &Late];

pub(super) struct StateMachine {
    /// To be declared around `step`, once for each run of the body.
    pub(super) hoisted: Vec<VariableDeclaration>,
    /// `(int state, [value, trace])`: runs from `state` until the body suspends or ends. It starts
    /// in state 0.
    pub(super) step: Function,
}

/// An `await` or a `yield`.
pub(super) struct Suspension {
    pub(super) operand: Expr,
    pub(super) runtime_check: Option<Type>,
    /// The state that goes on, given the value of the `await`.
    pub(super) next: Expr,
    /// The state that handles an error here, given the error and its trace; null outside any `try`.
    pub(super) handler: Expr,
}

/// What lowering one function needs from around it.
pub(super) struct Context<'a, 'h> {
    pub(super) library: LibraryRef,
    typing: &'a mut Typing<'h>,
    /// The library's class of cells, and whether it is needed.
    cell: &'a mut (ClassRef, bool),
}

impl Context<'_, '_> {
    /// `suspend` gives the code that arranges for the next step. The body may return no value, and
    /// has no `yield*`.
    pub(super) fn state_machine(
        &mut self,
        mut body: Stmt,
        suspend: &dyn Fn(Suspension) -> Stmt,
    ) -> StateMachine {
        Distinct::default().stmt(&mut body);
        FunctionsToVariables.stmt(&mut body);
        let uses = Uses::of(|uses| uses.stmt(&body));
        let mut cells =
            Cells::new(Cell::Object(self.cell.0), |it| uses.is_shared(it) && uses.is_outermost(it));
        cells.stmt(&mut body);
        self.cell.1 |= !cells.moved.is_empty();
        anf::flatten(&mut body, |expr| !search::expr_suspends(expr), self.typing);

        let mut machine = builder::build(body, self.typing, suspend);
        OnceSet(&machine.hoisted).function(&mut machine.step);
        machine.hoisted.iter_mut().for_each(|it| it.ty = it.ty.clone().nullable());
        CaptureCopies(&machine.hoisted).function(&mut machine.step);
        machine
    }
}

/// Has the reads of variables keep their types, though these are about to admit null.
struct OnceSet<'d>(&'d [VariableDeclaration]);

impl Rewriter for OnceSet<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        expr.walk_mut(self);
        if let ExprKind::VariableGet { variable, promoted: None } = expr.kind
            && let Some(declaration) = self.0.iter().find(|it| it.variable == variable)
        {
            *expr = once_set(expr.take(), &declaration.ty);
        }
    }
}

/// Makes each function of one `kind` synchronous, with the body that `lower` makes from the
/// function and its old body.
pub(super) fn lower_bodies(
    program: &mut Program,
    platform: &Program,
    kind: BodyKind,
    mut lower: impl FnMut(&mut Function, Stmt, &mut Context) -> Stmt,
) {
    let unused_class = |it: &Library| (it.reference.class(&Names::of(it).fresh("_Cell")), false);
    let mut cells =
        FxHashMap::from_iter(program.libraries.iter().map(|it| (it.reference, unused_class(it))));
    program.rewrite_members(platform, |MemberRef { library, .. }, member, typing| {
        if let Some(cell) = cells.get_mut(&library) {
            Lower { kind, lower: &mut lower, context: Context { library, typing, cell } }
                .member(member);
        }
    });
    for library in &mut program.libraries {
        if let Some((class, true)) = cells.remove(&library.reference) {
            library.classes.push(cell_class(class));
        }
    }
}

struct Lower<'a, 'h, F> {
    kind: BodyKind,
    lower: F,
    context: Context<'a, 'h>,
}

impl<F: FnMut(&mut Function, Stmt, &mut Context) -> Stmt> Rewriter for Lower<'_, '_, F> {
    fn function(&mut self, function: &mut Function) {
        if function.body_kind == self.kind {
            if let Some(body) = function.body.take() {
                let body = (self.lower)(function, *body, &mut self.context);
                self.context.typing.declare_all_in(&body);
                function.body = Some(body.into());
            }
            (function.body_kind, function.declared_emitted_type) = (BodyKind::Sync, None);
        }
        function.walk_mut(self);
    }
}
