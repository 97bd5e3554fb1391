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
//!                                L3: case 3: n = #value; print(n); continue L1;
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

use super::cells::{CaptureCopies, Cells, FunctionsToVariables};
use super::finally::Finally;
use super::for_in::ForIn;
use super::late::Late;
use super::variables::{Distinct, Uses};
use super::{Pass, anf};
use crate::kernel::{
    BodyKind, Expr, Function, Rewriter, Stmt, Type, Variable, VariableDeclaration, Visitor,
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

impl StateMachine {
    /// `suspend` gives the code that arranges for the next step. The body may return no value, and
    /// has no `yield*`.
    pub(super) fn new(mut body: Stmt, suspend: &dyn Fn(Suspension) -> Stmt) -> StateMachine {
        Distinct::default().stmt(&mut body);
        FunctionsToVariables.stmt(&mut body);
        let uses = Uses::of(|uses| uses.stmt(&body));
        Cells(|it| uses.is_shared(it) && uses.is_outermost(it)).stmt(&mut body);
        anf::flatten(&mut body, |expr| !search::expr_suspends(expr));

        let StateMachine { hoisted, mut step } = builder::build(body, suspend);
        let is_hoisted = |variable: Variable| hoisted.iter().any(|it| it.variable == variable);
        CaptureCopies(is_hoisted).function(&mut step);
        StateMachine { hoisted, step }
    }
}

/// Makes each function of one kind synchronous, with the body that the callback makes from the
/// function and its old body.
pub(super) struct Lower<F>(pub(super) BodyKind, pub(super) F);

impl<F: FnMut(&mut Function, Stmt) -> Stmt> Rewriter for Lower<F> {
    fn function(&mut self, function: &mut Function) {
        if function.body_kind == self.0 {
            if let Some(body) = function.body.take() {
                function.body = Some((self.1)(function, *body).into());
            }
            (function.body_kind, function.declared_emitted_type) = (BodyKind::Sync, None);
        }
        function.walk_mut(self);
    }
}
