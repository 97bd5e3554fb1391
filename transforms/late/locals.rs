//! Late variables: the accessors are local functions, and each use calls one.

use rustc_hash::FxHashMap;

use super::cell::{Accessors, Cell, Place};
use crate::kernel::{
    Expr, ExprKind, Function, Modifier, Program, Rewriter, Stmt, StmtKind, Type, Typing, Variable,
    VariableDeclaration,
};
use crate::transforms::casts::known_as;

pub(super) fn lower(program: &mut Program, platform: &Program, accessors: fn(Cell) -> Accessors) {
    program.rewrite_members(platform, |_, member, typing| {
        member.walk_mut(&mut Locals { typing, accessors, functions: FxHashMap::default() });
    });
}

struct Locals<'t, 'h> {
    typing: &'t Typing<'h>,
    accessors: fn(Cell) -> Accessors,
    /// The getter and the setter of each late variable.
    functions: FxHashMap<Variable, [Variable; 2]>,
}

impl Rewriter for Locals<'_, '_> {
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
        let (ExprKind::VariableGet { variable, .. } | ExprKind::VariableSet { variable, .. }) =
            expr.kind
        else {
            expr.walk_mut(self);
            if let ExprKind::Block { statements, .. } = &mut expr.kind {
                self.expand(statements);
            }
            return;
        };
        let Some(&[getter, setter]) = self.functions.get(&variable) else {
            return expr.walk_mut(self);
        };
        // A promoted read and an assignment may have a narrower type than the variable.
        let ty = self
            .typing
            .type_of(expr)
            .filter(|it| Some(it) != self.typing.type_of_variable(variable));
        expr.walk_mut(self);
        let call = match &mut expr.kind {
            ExprKind::VariableSet { value, .. } => Expr::from(setter).call([value.take()]),
            _ => Expr::from(getter).call([]),
        };
        *expr = known_as(call.or_at(expr.position), &ty.unwrap_or_default());
    }
}

impl Locals<'_, '_> {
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
            ty: ty.clone(),
            initializer: initializer.map(|it| *it),
            value: Place::Local(value),
            is_set: Place::Local(is_set),
        });
        let functions = [getter].into_iter().chain(setter.map(returning_its_argument));
        let names = self.functions.get(&variable).into_iter().flatten();
        let functions = names.zip(functions).map(|(&variable, function)| {
            StmtKind::Function { variable, function: function.into() }.into()
        });
        let state = [value.declare(ty.nullable()), is_set.define(Type::bool(), Expr::bool(false))];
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
