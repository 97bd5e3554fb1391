//! What the code at one point may mention, and what it may do.

use std::mem;

use super::Generator;
use super::ty::Ty;
use crate::kernel::{Expr, Label, Modifier, Stmt, Variable, VariableDeclaration};

#[derive(Clone, Default)]
pub(super) struct Scope {
    pub locals: Vec<Local>,
    pub this: Option<This>,
    pub exits: Exits,
    pub can_await: bool,
}

#[derive(Clone)]
pub(super) struct Local {
    pub variable: Variable,
    pub ty: Ty,
    pub access: Access,
    /// Whether using it may throw.
    pub is_risky: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    Final,
    Mutable,
    /// It bounds a loop, so it may only grow.
    Counter,
}

#[derive(Clone)]
pub(super) struct This {
    pub ty: Ty,
    /// The class whose members `super` reaches, unless that is `Object`.
    pub parent: Option<Ty>,
    /// The code may use the slots of `this` below this rank, and of `super` up to it.
    pub rank: usize,
}

/// The ways out of the current statement.
#[derive(Clone, Default)]
pub(super) struct Exits {
    /// What `return` takes, where it is allowed.
    pub returns: Option<Ty>,
    /// The type of the generator, where `yield` is allowed.
    pub generator: Option<Ty>,
    pub labels: Vec<Label>,
    pub cases: Vec<Case>,
    pub is_in_catch: bool,
    pub is_in_try: bool,
    /// The VM may crash on a `try` in a block expression.
    pub bars_try: bool,
}

/// A target of `continue`.
#[derive(Clone, Copy)]
pub(super) struct Case {
    pub label: Label,
    /// For a jump backwards, the variable that counts such jumps.
    pub counter: Option<Variable>,
}

impl Generator {
    /// Runs `build`, and then forgets what it changed in the scope.
    pub(super) fn scoped<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.clone();
        let result = build(self);
        self.scope = outer;
        result
    }

    /// Builds code that runs later, such as a closure. It sees no variable that could be assigned
    /// that very code, because calling it would then recurse without end.
    pub(super) fn deferred<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        self.scoped(|g| {
            g.scope.locals.retain(|local| local.access == Access::Final || !local.ty.holds_code());
            g.scope.exits = Exits::default();
            g.scope.can_await = false;
            build(g)
        })
    }

    /// Builds a declaration of the library.
    pub(super) fn at_top_level<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        let outer = mem::take(&mut self.scope);
        let result = build(self);
        self.scope = outer;
        result
    }

    /// The statements that `build` emits. What they declare stays in scope.
    pub(super) fn emitted(&mut self, build: impl FnOnce(&mut Self)) -> Vec<Stmt> {
        let outer = mem::take(&mut self.output);
        build(self);
        mem::replace(&mut self.output, outer)
    }

    /// A block of what `build` emits.
    pub(super) fn block(&mut self, build: impl FnOnce(&mut Self)) -> Stmt {
        Stmt::block(self.scoped(|g| g.emitted(build)))
    }

    pub(super) fn emit(&mut self, statement: impl Into<Stmt>) {
        self.output.push(statement.into());
    }

    /// Brings a new variable into scope.
    pub(super) fn declare(
        &mut self,
        ty: &Ty,
        access: Access,
        value: Option<Expr>,
    ) -> VariableDeclaration {
        let variable =
            Variable::fresh(self.name(if access == Access::Counter { "i" } else { "v" }));
        self.bind(variable, ty, access);
        let mut declaration = variable.declare(ty.kernel());
        declaration.initializer = value.map(Box::new);
        if access == Access::Final {
            declaration.modifiers = Modifier::Final.into();
        }
        declaration
    }

    pub(super) fn bind(&mut self, variable: Variable, ty: &Ty, access: Access) {
        self.scope.locals.push(Local { variable, ty: ty.clone(), access, is_risky: false });
    }

    /// Emits `ty variable = value;`.
    pub(super) fn define(&mut self, ty: &Ty, access: Access, value: Expr) -> Variable {
        let declaration = self.declare(ty, access, Some(value));
        let variable = declaration.variable;
        self.emit(declaration);
        variable
    }

    /// The statement from `build`, with a label if something in it breaks out of it.
    pub(super) fn breakable(&mut self, build: impl FnOnce(&mut Self, Label) -> Stmt) -> Stmt {
        let label = Label::fresh(self.name("L"));
        self.scope.exits.labels.push(label);
        let body = build(self, label);
        self.scope.exits.labels.pop();
        if self.used_labels.contains(&label) { Stmt::labeled(label, body) } else { body }
    }

    pub(super) fn break_to(&mut self, label: Label) -> Stmt {
        self.used_labels.push(label);
        Stmt::break_to(label)
    }
}
