//! Late variables: the accessors are local functions, and each use calls one.

use rustc_hash::FxHashMap;

use super::cell::{Accessors, Cell, Place};
use crate::kernel::{
    Expr, ExprKind, Function, Modifier, Program, Rewriter, Stmt, StmtKind, Type, Variable,
    VariableDeclaration,
};

pub(super) fn lower(program: &mut Program, accessors: fn(Cell) -> Accessors) {
    program.walk_mut(&mut Locals { accessors, functions: FxHashMap::default() });
}

struct Locals {
    accessors: fn(Cell) -> Accessors,
    /// The getter and the setter of each late variable.
    functions: FxHashMap<Variable, [Variable; 2]>,
}

impl Rewriter for Locals {
    fn function(&mut self, function: &mut Function) {
        function.walk_mut(self);
        if let Some(body) = function.body.as_deref_mut().filter(|body| is_late(body)) {
            *body = Stmt::block([body.take()]);
            self.stmt(body);
        }
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        if let (true, StmtKind::Variable(declaration)) = (is_late(stmt), &stmt.kind) {
            let variable = declaration.variable;
            let functions = || ["#get", "#set"].map(|suffix| derived(variable, suffix));
            self.functions.entry(variable).or_insert_with(functions);
        }
        stmt.walk_mut(self);
        if let StmtKind::Block(statements) | StmtKind::AssertBlock(statements) = &mut stmt.kind {
            self.expand(statements);
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        expr.walk_mut(self);
        match &mut expr.kind {
            ExprKind::Block { statements, .. } => self.expand(statements),
            ExprKind::VariableGet { variable, .. } => {
                if let Some(&[getter, _]) = self.functions.get(variable) {
                    *expr = Expr::from(getter).call([]).or_at(expr.position);
                }
            }
            ExprKind::VariableSet { variable, value } => {
                if let Some(&[_, setter]) = self.functions.get(variable) {
                    *expr = Expr::from(setter).call([value.take()]).or_at(expr.position);
                }
            }
            _ => {}
        }
    }
}

impl Locals {
    fn expand(&self, statements: &mut Vec<Stmt>) {
        for stmt in std::mem::take(statements) {
            match (is_late(&stmt), stmt.kind) {
                (true, StmtKind::Variable(declaration)) => {
                    statements.extend(self.declare(declaration).map(|it| it.or_at(stmt.position)));
                }
                (_, kind) => statements.push(Stmt { kind, position: stmt.position }),
            }
        }
    }

    fn declare(&self, declaration: VariableDeclaration) -> impl Iterator<Item = Stmt> {
        let VariableDeclaration { variable, modifiers, ty, initializer, .. } = declaration;
        let (value, is_set) = (derived(variable, ""), derived(variable, "#isSet"));
        let Accessors { getter, setter } = (self.accessors)(Cell {
            name: variable.name(),
            modifiers,
            ty,
            initializer: initializer.map(|it| *it),
            value: Place::Local(value),
            is_set: Place::Local(is_set),
        });
        let functions = [getter].into_iter().chain(setter.map(returning_its_argument));
        let names = self.functions.get(&variable).into_iter().flatten();
        let functions = names.zip(functions).map(|(&variable, function)| {
            StmtKind::Function { variable, function: function.into() }.into()
        });
        let state = [value.declare(Type::Dynamic), is_set.define(Type::bool(), Expr::bool(false))];
        state.into_iter().map(Stmt::from).chain(functions)
    }
}

/// An assignment has a value, so the call that replaces it must have one.
fn returning_its_argument(mut setter: Function) -> Function {
    if let (Some(body), [parameter]) = (setter.body.as_deref_mut(), &setter.positional[..]) {
        *body = Stmt::block([body.take(), Stmt::returning(parameter.variable.into())]);
        setter.return_type = parameter.ty.clone();
    }
    setter
}

fn is_late(stmt: &Stmt) -> bool {
    matches!(&stmt.kind, StmtKind::Variable(it) if it.modifiers.has(Modifier::Late))
}

fn derived(variable: Variable, suffix: &str) -> Variable {
    Variable::fresh(format!("#{}{suffix}", variable.name()).as_str())
}
