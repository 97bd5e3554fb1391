//! Edits of statements.

use super::choice::{Choice, runs};
use super::pieces::{operands, print};
use super::references::{each_block, each_stmt};
use crate::kernel::{Expr, ExprKind, Program, Stmt, StmtKind, Visitor};

pub(super) fn drop_runs(program: &mut Program, choice: &mut Choice) {
    each_block(program, |statements| {
        if let Some(run) = choice.among(runs(statements.len())) {
            statements.drain(run);
        }
    });
}

/// Replaces a statement by what is in it.
pub(super) fn hoist(program: &mut Program, choice: &mut Choice) {
    each_stmt(program, |stmt| {
        if !choice.is_made()
            && let Some(part) = choice.among(parts(stmt))
        {
            *stmt = part.or_at(stmt.position);
        }
    });
    each_block(program, |statements| {
        let blocks =
            (0..statements.len()).filter(|&it| matches!(statements[it].kind, StmtKind::Block(_)));
        if let Some(index) = choice.among(blocks)
            && let StmtKind::Block(inner) = statements[index].take().kind
        {
            statements.splice(index..=index, inner);
        }
    });
}

/// What could stand for `stmt`: nothing, a statement in it, its parts in a row, or an expression.
fn parts(stmt: &Stmt) -> Vec<Stmt> {
    if let StmtKind::Block(statements) = &stmt.kind {
        return if statements.len() == 1 { statements.clone() } else { Vec::new() };
    }
    let mut inner = Inner::default();
    stmt.walk(&mut inner);
    let mut parts = vec![Stmt::block([])];
    parts.extend(inner.statements.iter().cloned());
    match &stmt.kind {
        StmtKind::For { variables, body, .. } => {
            parts.push(Stmt::block(
                variables.iter().cloned().map(Stmt::from).chain([(**body).clone()]),
            ));
        }
        StmtKind::ForIn { variable, body, .. } => {
            let declaration = variable.variable.define(variable.ty.clone(), Expr::int(0));
            parts.push(Stmt::block([declaration.into(), (**body).clone()]));
        }
        StmtKind::TryFinally { .. } => parts.push(Stmt::block(inner.statements)),
        StmtKind::Expression(Expr { kind: ExprKind::Block { statements, value }, .. }) => {
            parts.push(Stmt::block(statements.clone()));
            parts.push(Stmt::block(statements.iter().cloned().chain([(**value).clone().into()])));
        }
        StmtKind::Expression(expr) => inner.expressions = operands(expr),
        _ => {}
    }
    for expr in inner.expressions {
        parts.push(expr.clone().into());
        parts.push(print(expr).into());
    }
    parts
}

/// The nearest statements in a statement, be they in closures, and its own expressions.
#[derive(Default)]
struct Inner {
    statements: Vec<Stmt>,
    expressions: Vec<Expr>,
    is_in_expression: bool,
}

impl Visitor for Inner {
    fn stmt(&mut self, stmt: &Stmt) {
        self.statements.push(stmt.clone());
    }

    fn expr(&mut self, expr: &Expr) {
        let was_in_expression = std::mem::replace(&mut self.is_in_expression, true);
        if !was_in_expression {
            self.expressions.push(expr.clone());
        }
        expr.walk(self);
        self.is_in_expression = was_in_expression;
    }
}

/// Removes a clause of a statement.
pub(super) fn drop_parts(program: &mut Program, choice: &mut Choice) {
    each_stmt(program, |stmt| match &mut stmt.kind {
        StmtKind::If { otherwise, .. } => _ = otherwise.take_if(|_| choice.takes()),
        StmtKind::For { variables, updates, .. } => {
            choice.remove_one(variables);
            choice.remove_one(updates);
        }
        StmtKind::Switch { cases, .. } => {
            choice.remove_one(cases);
            for case in cases.iter_mut().filter(|case| case.is_default || case.values.len() > 1) {
                choice.remove_one(&mut case.values);
            }
        }
        StmtKind::TryCatch { catches, .. } => {
            if catches.len() > 1 {
                choice.remove_one(catches);
            }
            for catch in catches {
                catch.stack_trace.take_if(|_| choice.takes());
            }
        }
        StmtKind::Return(value) => _ = value.take_if(|_| choice.takes()),
        StmtKind::Assert { message, .. } => _ = message.take_if(|_| choice.takes()),
        _ => {}
    });
}
