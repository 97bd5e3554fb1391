//! Statements, and the declarations of variables.

use super::Encoder;
use crate::binary::format::{Change, Flagged};
use crate::binary::tag::stmt::*;
use crate::binary::tag::variable;
use crate::kernel::{
    Catch, Expr, Function, Label, Modifier, Position, Stmt, StmtKind, SwitchCase, Usage, Variable,
    VariableDeclaration, Visitor,
};

/// A variable in scope.
pub(super) struct Local {
    pub variable: Variable,
    /// Where the component declares it.
    pub offset: usize,
    pub role: Role,
}

/// What declares a variable.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Positional,
    Named,
    Statement,
    Function,
    Catch,
    Temporary,
}

impl Encoder<'_> {
    pub(super) fn stmt(&mut self, stmt: &Stmt) {
        match &stmt.kind {
            StmtKind::Function { function, .. } => self.closure_id(function),
            StmtKind::Switch { cases, .. } if !self.is_kept() && needs_breaks(cases) => {
                return self.stmt(&with_breaks(stmt.clone()));
            }
            StmtKind::Switch { value, .. } if !self.is_kept() && has_continue(value) => {
                let (variable, ty) = (Variable::fresh("#t"), self.type_of(value));
                self.typing.declare(variable, ty.clone());
                return self.stmt(&with_value_in(variable.declare(ty), stmt.clone()));
            }
            _ => {}
        }
        let tag = self.tag(tag_of(&stmt.kind));
        if !matches!(tag, EXPRESSION | EMPTY | ASSERT | VARIABLE | ASSERT_BLOCK) {
            self.offset(stmt.position);
        }
        match &stmt.kind {
            StmtKind::Empty => {}
            StmtKind::Expression(expr) => self.expr(expr),
            StmtKind::Block(statements) => {
                self.no_offset();
                self.with_captures(|it| it.list(statements, Self::stmt));
            }
            StmtKind::Variable(declaration) => {
                self.aside_given(Change::DeclarationNodes, |it| it.offset(stmt.position));
                self.declaration(declaration);
            }
            StmtKind::Function { variable, function } => {
                self.function_declaration(*variable, function, stmt.position);
            }
            StmtKind::If { condition, then, otherwise } => {
                self.expr(condition);
                self.stmt(then);
                self.stmt(otherwise.as_deref().unwrap_or(&StmtKind::Empty.into()));
            }
            StmtKind::While { condition, body } => self.with_captures(|it| {
                it.expr(condition);
                it.stmt(body);
            }),
            StmtKind::Do { body, condition } => {
                self.stmt(body);
                self.expr(condition);
            }
            StmtKind::For { variables, condition, updates, body } => self.with_captures(|it| {
                it.list(variables, Self::declaration);
                it.optional(condition.as_ref(), Self::expr);
                it.exprs(updates);
                it.stmt(body);
            }),
            StmtKind::ForIn { variable, iterable, body, .. } => {
                self.offset(body.position);
                self.with_captures(|it| {
                    it.variable(variable, Role::Statement);
                    it.expr(iterable);
                    it.stmt(body);
                });
            }
            StmtKind::Labeled { label, body } => {
                self.labels.push(*label);
                self.stmt(body);
                self.labels.pop();
            }
            StmtKind::Break(label) => self.index(place_of(label, &self.labels), "a break's label"),
            StmtKind::Switch { value, cases } => self.switch(value, cases),
            StmtKind::Continue(label) => self.index(place_of(label, &self.cases), "a case"),
            StmtKind::Return(value) => self.optional(value.as_ref(), Self::expr),
            StmtKind::Yield { value, is_star } => {
                self.byte(*is_star);
                self.expr(value);
            }
            StmtKind::TryCatch { body, catches } => {
                self.stmt(body);
                self.aside(|it| it.byte(catches.iter().any(|it| it.stack_trace.is_some())));
                self.list(catches, Self::catch);
            }
            StmtKind::TryFinally { body, finalizer } => {
                self.stmt(body);
                self.stmt(finalizer);
            }
            StmtKind::Assert { condition, message } => {
                self.expr(condition);
                (0..2).for_each(|_| self.offset(stmt.position));
                self.optional(message.as_deref(), Self::expr);
            }
            StmtKind::AssertBlock(statements) => self.scoped(|it| it.list(statements, Self::stmt)),
        }
    }

    fn switch(&mut self, value: &Expr, cases: &[SwitchCase]) {
        self.aside(|it| it.byte(false));
        let first = self.cases.len();
        self.cases.extend(cases.iter().map(|case| case.label));
        self.expr(value);
        self.aside(|it| it.optional(Some(&it.type_of(value)), Self::ty));
        self.list(cases, |it, case| {
            it.offset(case.body.position);
            it.list(&case.values, |it, value| {
                it.offset(value.position);
                it.constant_expr(value);
            });
            it.byte(case.is_default);
            it.stmt(&case.body);
        });
        self.cases.truncate(first);
    }

    fn catch(&mut self, catch: &Catch) {
        self.offset(catch.body.position);
        self.with_captures(|it| {
            it.ty(&catch.guard);
            for declaration in [&catch.exception, &catch.stack_trace] {
                it.optional(declaration.as_ref(), |it, own| it.variable(own, Role::Catch));
            }
            it.stmt(&catch.body);
        });
    }

    fn function_declaration(
        &mut self,
        variable: Variable,
        function: &Function,
        position: Position,
    ) {
        let local = self.local(variable, Role::Function);
        self.aside(|it| {
            let declared = variable.declare(function.signature().into());
            let modifiers = Modifier::Final.into();
            let declaration = VariableDeclaration { modifiers, position, ..declared };
            it.scoped(|it| it.variable(&declaration, Role::Function));
        });
        self.variables.push(local);
        self.local_function(function, position);
    }

    /// The declaration in a statement or a `for` loop.
    fn declaration(&mut self, declaration: &VariableDeclaration) {
        if self.has(Change::DeclarationNodes) {
            self.tag(DECLARATION);
            self.offset(declaration.position);
            self.contexts();
        }
        self.variable(declaration, Role::Statement);
    }

    /// Declares a variable, which is in scope after its initializer.
    pub(super) fn variable(&mut self, declaration: &VariableDeclaration, role: Role) {
        let VariableDeclaration { variable, modifiers, .. } = *declaration;
        let local = self.local(variable, role);
        self.claims(&declaration.claims, Usage::Get);
        self.aside_given(Change::VariableTags, |it| it.byte(variable_tag(declaration, role)));
        self.offset(declaration.position);
        self.no_offset();
        self.annotations(&declaration.annotations);
        self.aside(|it| it.number(it.target.format.flags(Flagged::Variable, modifiers)));
        self.aside(|it| it.text(name_of(variable)));
        self.ty(&declaration.ty);
        let is_const =
            matches!(role, Role::Positional | Role::Named) || modifiers.has(Modifier::Const);
        let initializer = declaration.initializer.as_deref();
        self.optional(initializer, if is_const { Self::constant_expr } else { Self::expr });
        self.variables.push(local);
    }

    /// The variable whose declaration comes next.
    fn local(&self, variable: Variable, role: Role) -> Local {
        Local { variable, offset: self.out.len(), role }
    }

    /// Writes a node that opens a scope. The newest formats have room around it for how closures
    /// capture its variables, which only an experimental mode of the front end fills.
    pub(super) fn with_captures(&mut self, node: impl FnOnce(&mut Self)) {
        self.scope_size();
        self.scoped(node);
        self.contexts();
    }

    pub(super) fn scope_size(&mut self) {
        self.aside_given(Change::Scopes, |it| it.number(0));
    }

    pub(super) fn contexts(&mut self) {
        self.aside_given(Change::Scopes, Self::nothing);
    }
}

/// The VM throws at the end of any case but the last.
fn needs_breaks(cases: &[SwitchCase]) -> bool {
    cases.iter().rev().skip(1).any(|case| !case.body.never_completes())
}

fn with_breaks(mut switch: Stmt) -> Stmt {
    let label = Label::fresh("#L");
    if let StmtKind::Switch { cases, .. } = &mut switch.kind {
        for case in cases.iter_mut().rev().skip(1).filter(|case| !case.body.never_completes()) {
            case.body = Stmt::block([case.body.take(), Stmt::break_to(label)]);
        }
    }
    Stmt::labeled(label, switch)
}

/// In a switch's value, package:kernel's reader numbers the cases otherwise than the VM does.
fn has_continue(value: &Expr) -> bool {
    struct Search(bool);
    impl Visitor for Search {
        fn stmt(&mut self, stmt: &Stmt) {
            self.0 |= matches!(stmt.kind, StmtKind::Continue(_));
            stmt.walk(self);
        }
    }
    let mut search = Search(false);
    search.expr(value);
    search.0
}

fn with_value_in(temporary: VariableDeclaration, mut switch: Stmt) -> Stmt {
    let StmtKind::Switch { value, .. } = &mut switch.kind else { return switch };
    let value = std::mem::replace(value, temporary.variable.into());
    Stmt::block([temporary.initialized(value).into(), switch])
}

fn place_of(label: &Label, scope: &[Label]) -> Option<usize> {
    scope.iter().rposition(|it| it == label)
}

/// `#t` and a number is how a printer shows a variable without a name.
fn name_of(variable: Variable) -> &'static str {
    let name = variable.name().as_str();
    if name.trim_end_matches(|it: char| it.is_ascii_digit()) == "#t" { "" } else { name }
}

fn variable_tag(declaration: &VariableDeclaration, role: Role) -> u8 {
    let has = |modifier| declaration.modifiers.has(modifier);
    match role {
        Role::Positional => variable::POSITIONAL,
        Role::Named => variable::NAMED,
        Role::Catch => variable::CATCH,
        Role::Function => variable::FUNCTION,
        Role::Temporary => variable::SYNTHETIC,
        Role::Statement if has(Modifier::Synthesized) => variable::SYNTHETIC,
        Role::Statement if has(Modifier::Late) => variable::LATE,
        Role::Statement if has(Modifier::Const) => variable::CONST,
        Role::Statement => variable::LOCAL,
    }
}

fn tag_of(kind: &StmtKind) -> u8 {
    match kind {
        StmtKind::Empty => EMPTY,
        StmtKind::Expression(_) => EXPRESSION,
        StmtKind::Block(_) => BLOCK,
        StmtKind::Variable(_) => VARIABLE,
        StmtKind::Function { .. } => FUNCTION,
        StmtKind::If { .. } => IF,
        StmtKind::While { .. } => WHILE,
        StmtKind::Do { .. } => DO,
        StmtKind::For { .. } => FOR,
        StmtKind::ForIn { is_await: false, .. } => FOR_IN,
        StmtKind::ForIn { is_await: true, .. } => AWAIT_FOR_IN,
        StmtKind::Labeled { .. } => LABELED,
        StmtKind::Break(_) => BREAK,
        StmtKind::Switch { .. } => SWITCH,
        StmtKind::Continue(_) => CONTINUE,
        StmtKind::Return(_) => RETURN,
        StmtKind::Yield { .. } => YIELD,
        StmtKind::TryCatch { .. } => TRY_CATCH,
        StmtKind::TryFinally { .. } => TRY_FINALLY,
        StmtKind::Assert { .. } => ASSERT,
        StmtKind::AssertBlock(_) => ASSERT_BLOCK,
    }
}
