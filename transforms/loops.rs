//! `do` and `for` loops become `while` loops.
//!
//! ```text
//! do body while (c);           done: while (true) { body; if (!c) break done; }
//!
//! for (T x = e; c; u) body     { T x = e; while (c) { body; u; } }
//! ```
//!
//! Kernel has no `continue` for loops, only a break out of a labeled body, so whatever follows the
//! body still runs after one. Each iteration of a `for` has its own `x`, but only a closure can
//! tell. If one captures `x`, the declaration moves into the loop:
//!
//! ```text
//! bool #first = true; T? #x;
//! done: while (true) {
//!   T x = #first ? e : #x;
//!   if (#first) #first = false; else u;
//!   if (!c) break done;
//!   body;
//!   #x = x;
//! }
//! ```
//!
//! As in Dart, closures in `e` share the first iteration's `x`, and `u` acts on the next one's.

use super::casts::once_set;
use super::{Construct, Pass};
use crate::kernel::{
    Expr, ExprKind, Function, Label, Modifier, Program, Stmt, StmtKind, Type, Variable,
    VariableDeclaration, Visitor,
};

pub(super) struct Loops;

impl Pass for Loops {
    fn name(&self) -> &str {
        "loops"
    }

    fn summary(&self) -> &str {
        "for and do to while, keeping per-iteration variables"
    }

    fn removes(&self) -> &[Construct] {
        &[Construct::For, Construct::Do]
    }

    fn run(&self, program: &mut Program, _platform: &Program) {
        program.rewrite_stmts(|stmt| match stmt.kind {
            StmtKind::Do { body, condition } => {
                let done = Label::fresh("done");
                forever(done, [*body, leave_unless(condition, done)])
            }
            StmtKind::For { ref variables, .. } if captures(&stmt, variables) => {
                with_own_variables(stmt)
            }
            StmtKind::For { .. } => with_shared_variables(stmt),
            _ => stmt,
        });
    }
}

fn forever(done: Label, body: impl IntoIterator<Item = Stmt>) -> Stmt {
    Stmt::labeled(done, Stmt::while_loop(Expr::bool(true), Stmt::block(body)))
}

fn leave_unless(condition: Expr, done: Label) -> Stmt {
    Stmt::if_then(condition.negated(), Stmt::break_to(done))
}

pub(super) fn with_shared_variables(stmt: Stmt) -> Stmt {
    let StmtKind::For { variables, condition, updates, body } = stmt.kind else { return stmt };
    let turn = Stmt::block([*body].into_iter().chain(updates.into_iter().map(Stmt::from)));
    let repeat = Stmt::while_loop(condition.unwrap_or(Expr::bool(true)), turn);
    Stmt::block(variables.into_iter().map(Stmt::from).chain([repeat]))
}

fn with_own_variables(stmt: Stmt) -> Stmt {
    let StmtKind::For { variables, condition, updates, body } = stmt.kind else { return stmt };
    let (first, done) = (Variable::fresh("#first"), Label::fresh("done"));
    let mut outside: Vec<Stmt> = vec![first.define(Type::bool(), Expr::bool(true)).into()];
    let (mut turn, mut saves) = (Vec::new(), Vec::new());
    for mut declaration in variables {
        let saved = Variable::fresh(format!("#{}", declaration.variable.name()).as_str());
        outside.push(saved.declare(declaration.ty.clone().nullable()).into());
        saves.push(saved.assign(declaration.variable.into()).into());
        let initial = declaration.initializer.take().map_or_else(Expr::null, |value| *value);
        declaration.modifiers = declaration.modifiers.without(Modifier::Final);
        let value =
            Expr::conditional(first.into(), initial, once_set(saved.into(), &declaration.ty));
        turn.push(declaration.initialized(value).into());
    }
    let update = Stmt::block(updates.into_iter().map(Stmt::from));
    turn.push(Stmt::if_else(first.into(), first.assign(Expr::bool(false)).into(), update));
    turn.extend(condition.map(|condition| leave_unless(condition, done)));
    turn.push(*body);
    outside.push(forever(done, turn.into_iter().chain(saves)));
    Stmt::block(outside)
}

/// Whether `code` uses one of `variables` in a closure or in a late variable's initializer.
pub(super) fn captures(code: &Stmt, variables: &[VariableDeclaration]) -> bool {
    let mut search = Captures { variables, is_deferred: false, found: false };
    search.stmt(code);
    search.found
}

struct Captures<'a> {
    variables: &'a [VariableDeclaration],
    is_deferred: bool,
    found: bool,
}

impl Visitor for Captures<'_> {
    fn function(&mut self, function: &Function) {
        let outer = std::mem::replace(&mut self.is_deferred, true);
        function.walk(self);
        self.is_deferred = outer;
    }

    fn declaration(&mut self, declaration: &VariableDeclaration) {
        let outer = self.is_deferred;
        self.is_deferred |= declaration.modifiers.has(Modifier::Late);
        declaration.walk(self);
        self.is_deferred = outer;
    }

    fn expr(&mut self, expr: &Expr) {
        if let ExprKind::VariableGet { variable, .. } | ExprKind::VariableSet { variable, .. } =
            expr.kind
        {
            self.found |=
                self.is_deferred && self.variables.iter().any(|it| it.variable == variable);
        }
        expr.walk(self);
    }
}
