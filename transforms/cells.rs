//! Variables that closures share move into cells, which are vectors of length one.
//!
//! ```text
//! var n = 0;                         var n = block { var #v = MakeVector(1); #v[0] = 0; } => #v;
//! f(() => n = n + 1);                f(() => n[0] = n[0] + 1);
//! ```
//!
//! A cell is made whenever its variable would have been, so two uses reach the same cell exactly
//! when they reached the same variable. Afterwards nothing that a closure captures changes while
//! the closure can see it, and so the closure may keep a copy.

use super::variables::{Uses, rebind};
use crate::kernel::{
    Expr, ExprKind, Function, Modifier, Modifiers, Rewriter, Stmt, StmtKind, Type, Variable,
    VariableDeclaration, Visitor,
};

/// Moves the variables that it accepts into cells. They may not be late, nor name local functions:
/// see [`FunctionsToVariables`].
pub(super) struct Cells<F>(pub(super) F);

impl<F: Fn(Variable) -> bool> Cells<F> {
    /// Parameters and the like are bound to plain values, so `body` starts by declaring the cell.
    fn declare_in<'d>(
        &self,
        body: &mut Stmt,
        bound: impl IntoIterator<Item = &'d mut VariableDeclaration>,
    ) {
        let shared = bound.into_iter().filter(|it| (self.0)(it.variable));
        let cells: Vec<Stmt> = shared.map(|it| rebind(it).into()).collect();
        if !cells.is_empty() {
            *body = Stmt::block(cells.into_iter().chain([body.take()]));
        }
    }
}

impl<F: Fn(Variable) -> bool> Rewriter for Cells<F> {
    fn function(&mut self, function: &mut Function) {
        if let Some(body) = &mut function.body {
            self.declare_in(body, function.positional.iter_mut().chain(&mut function.named));
        }
        function.walk_mut(self);
    }

    fn declaration(&mut self, declaration: &mut VariableDeclaration) {
        declaration.walk_mut(self);
        if (self.0)(declaration.variable) {
            let cell = match declaration.initializer.take() {
                Some(value) => vector(vec![*value]),
                None => ExprKind::VectorCreate(1).into(),
            };
            declaration.initializer = Some(cell.into());
            (declaration.ty, declaration.modifiers) = (Type::Dynamic, Modifiers::NONE);
        }
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        match &mut stmt.kind {
            StmtKind::ForIn { variable, body, .. } => self.declare_in(body, [variable]),
            StmtKind::TryCatch { catches, .. } => {
                for catch in catches {
                    let bound = catch.exception.iter_mut().chain(&mut catch.stack_trace);
                    self.declare_in(&mut catch.body, bound);
                }
            }
            _ => {}
        }
        stmt.walk_mut(self);
        // Each iteration gets cells of its own before the updates run.
        if let StmtKind::For { variables, updates, .. } = &mut stmt.kind {
            let cells = variables.iter().map(|it| it.variable).filter(|&it| (self.0)(it));
            let copy = |cell: Variable| ExprKind::VectorCopy(Box::new(cell.into())).into();
            updates.splice(0..0, cells.map(|cell| cell.assign(copy(cell))));
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        expr.walk_mut(self);
        match &mut expr.kind {
            ExprKind::VariableGet { variable, .. } if (self.0)(*variable) => {
                expr.kind = element(*variable, 0).kind;
            }
            ExprKind::VariableSet { variable, value } if (self.0)(*variable) => {
                expr.kind = set_element(*variable, 0, value.take()).kind;
            }
            _ => {}
        }
    }
}

/// Turns each local function into a variable that holds a function expression. One that calls
/// itself is assigned after it is declared, and so counts as shared.
pub(super) struct FunctionsToVariables;

impl FunctionsToVariables {
    fn expand(statements: &mut Vec<Stmt>) {
        for stmt in std::mem::take(statements) {
            let StmtKind::Function { variable, function } = stmt.kind else {
                statements.push(stmt);
                continue;
            };
            let is_recursive = Uses::of(|uses| uses.function(&function)).free.contains(&variable);
            let mut declaration = variable.declare(function.signature().into());
            declaration.position = stmt.position;
            let closure = Expr::from(*function).or_at(stmt.position);
            if is_recursive {
                statements.extend([declaration.into(), variable.assign(closure).into()]);
            } else {
                declaration.initializer = Some(closure.into());
                declaration.modifiers = Modifier::Final.into();
                statements.push(declaration.into());
            }
        }
    }
}

impl Rewriter for FunctionsToVariables {
    fn stmt(&mut self, stmt: &mut Stmt) {
        if let StmtKind::Function { .. } = stmt.kind {
            *stmt = Stmt::block([stmt.take()]);
        }
        if let StmtKind::Block(statements) | StmtKind::AssertBlock(statements) = &mut stmt.kind {
            Self::expand(statements);
        }
        stmt.walk_mut(self);
    }

    fn expr(&mut self, expr: &mut Expr) {
        if let ExprKind::Block { statements, .. } = &mut expr.kind {
            Self::expand(statements);
        }
        expr.walk_mut(self);
    }
}

/// Makes each outermost function expression capture copies of the variables that it accepts:
/// `let x = x in () => x`.
pub(super) struct CaptureCopies<F>(pub(super) F);

impl<F: Fn(Variable) -> bool> Rewriter for CaptureCopies<F> {
    fn expr(&mut self, expr: &mut Expr) {
        let ExprKind::Function(function) = &expr.kind else { return expr.walk_mut(self) };
        for variable in Uses::of(|uses| uses.function(function)).free {
            if (self.0)(variable) {
                *expr = Expr::let_in(variable.define(Type::Dynamic, variable.into()), expr.take());
            }
        }
    }
}

/// A new vector that holds `elements`.
pub(super) fn vector(elements: Vec<Expr>) -> Expr {
    let empty = ExprKind::VectorCreate(elements.len()).into();
    if elements.is_empty() {
        return empty;
    }
    let vector = Variable::fresh("#vector");
    let mut statements = vec![vector.define(Type::Dynamic, empty).into()];
    for (index, value) in elements.into_iter().enumerate() {
        statements.push(set_element(vector, index, value).into());
    }
    ExprKind::Block { statements, value: Box::new(vector.into()) }.into()
}

pub(super) fn element(vector: Variable, index: usize) -> Expr {
    ExprKind::VectorGet { vector: Box::new(vector.into()), index }.into()
}

fn set_element(vector: Variable, index: usize, value: Expr) -> Expr {
    ExprKind::VectorSet { vector: Box::new(vector.into()), index, value: value.into() }.into()
}
