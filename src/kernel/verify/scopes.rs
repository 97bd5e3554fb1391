//! Rules about what may stand where: variables, type variables, labels, `this`, `await` and so on.

use super::{Findings, Problem, Rules};
use crate::kernel::scope::Scope;
use crate::kernel::{
    BodyKind, Catch, Class, Expr, ExprKind, Function, Initializer, Label, Member, MemberKind,
    Modifier, Program, Stmt, StmtKind, Type, TypeParameter, TypeVariable, Variable,
    VariableDeclaration, Visitor,
};

pub(super) fn verify(program: &Program) -> Vec<Problem> {
    let mut scopes = Scopes::default();
    program.walk(&mut scopes);
    scopes.findings.problems
}

#[derive(Default)]
struct Scopes {
    findings: Findings,
    visible: Scope<Identity, Binding>,
    has_receiver: bool,
    body: Body,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Identity {
    Variable(Variable),
    Type(TypeVariable),
    Statement(Label),
    Case(Label),
}

#[derive(Clone, Copy)]
struct Binding {
    /// The depth of the body that declares it.
    depth: u32,
    is_assignable: bool,
}

/// Code that runs in an activation of its own: a function or a late variable's initializer.
#[derive(Clone, Copy, Default)]
struct Body {
    depth: u32,
    kind: BodyKind,
    is_in_catch: bool,
}

impl Rules for Scopes {
    fn findings(&mut self) -> &mut Findings {
        &mut self.findings
    }
}

impl Visitor for Scopes {
    fn class(&mut self, class: &Class) {
        self.scope(|this| {
            this.at(class.position, |this| {
                this.type_parameters(&class.type_parameters);
                class.supertypes().flat_map(|it| it.arguments.iter()).for_each(|ty| this.ty(ty));
            });
            class.members.iter().filter(|it| !it.is_static()).for_each(|it| this.member(it));
        });
        class.members.iter().filter(|it| it.is_static()).for_each(|it| self.member(it));
    }

    fn member(&mut self, member: &Member) {
        let is_eager_field = member.function().is_none() && !member.modifiers.has(Modifier::Late);
        self.has_receiver = !member.is_static() && !is_eager_field;
        self.at(member.position, |this| match &member.kind {
            MemberKind::Constructor { function, initializers } => {
                this.function_with(function, initializers);
            }
            _ => member.walk(this),
        });
    }

    fn function(&mut self, function: &Function) {
        self.function_with(function, &[]);
    }

    fn declaration(&mut self, declaration: &VariableDeclaration) {
        self.at(declaration.position, |this| {
            if declaration.modifiers.has(Modifier::Late) {
                this.report("only a variable that a statement declares can be `late`");
            }
            declaration.walk(this);
        });
        self.bind_variable(declaration);
    }

    fn stmt(&mut self, stmt: &Stmt) {
        if matches!(stmt.kind, StmtKind::Variable(_) | StmtKind::Function { .. }) {
            self.at(stmt.position, |this| this.report("a declaration must be directly in a block"));
        }
        self.scope(|this| this.statement_of_block(stmt));
    }

    fn expr(&mut self, expr: &Expr) {
        self.at(expr.position, |this| this.expression(expr));
    }

    fn ty(&mut self, ty: &Type) {
        match ty {
            Type::Parameter(it, _) if self.visible.get(Identity::Type(*it)).is_none() => {
                self.report(format!("the type variable `{}` is not in scope", it.name()));
            }
            Type::Function(function, _) => self.scope(|this| {
                this.bind_types(&function.type_parameters);
                ty.for_each_part(|part| this.ty(part));
            }),
            _ => ty.for_each_part(|part| self.ty(part)),
        }
    }
}

impl Scopes {
    fn function_with(&mut self, function: &Function, initializers: &[Initializer]) {
        self.body(|this| {
            this.type_parameters(&function.type_parameters);
            function.parameters().for_each(|parameter| this.declaration(parameter));
            this.ty(&function.return_type);
            function.declared_emitted_type.iter().for_each(|ty| this.ty(ty));

            let has_receiver = std::mem::take(&mut this.has_receiver);
            this.scope(|this| initializers.iter().for_each(|it| this.initializer(it)));
            this.has_receiver = has_receiver;

            this.body.kind = function.body_kind;
            function.body.iter().for_each(|body| this.statement_of_block(body));
        });
    }

    /// Leaves what the statement declares in scope.
    fn statement_of_block(&mut self, stmt: &Stmt) {
        self.at(stmt.position, |this| match &stmt.kind {
            StmtKind::Variable(declaration) if declaration.modifiers.has(Modifier::Late) => {
                this.body(|this| declaration.walk(this));
                this.bind_variable(declaration);
            }
            StmtKind::Variable(declaration) => this.declaration(declaration),
            StmtKind::Function { variable, function } => {
                this.bind(Identity::Variable(*variable), false);
                this.function(function);
            }
            _ => this.scope(|this| this.statement(stmt)),
        });
    }

    fn statement(&mut self, stmt: &Stmt) {
        match &stmt.kind {
            StmtKind::Block(statements) | StmtKind::AssertBlock(statements) => {
                return statements.iter().for_each(|it| self.statement_of_block(it));
            }
            StmtKind::TryCatch { body, catches } => {
                self.stmt(body);
                return catches.iter().for_each(|catch| self.scope(|this| this.catch(catch)));
            }
            StmtKind::Switch { value, cases } => {
                self.expr(value);
                cases.iter().flat_map(|case| &case.values).for_each(|value| self.expr(value));
                cases.iter().for_each(|case| self.bind(Identity::Case(case.label), false));
                return cases.iter().for_each(|case| self.stmt(&case.body));
            }
            StmtKind::Labeled { label, .. } => self.bind(Identity::Statement(*label), false),
            StmtKind::Break(label) if !self.can_jump_to(Identity::Statement(*label)) => {
                self.report(format!(
                    "no enclosing statement of this function is `{}`",
                    label.name()
                ));
            }
            StmtKind::Continue(label) if !self.can_jump_to(Identity::Case(*label)) => {
                let name = label.name();
                self.report(format!("no enclosing switch of this function has the case `{name}`"));
            }
            StmtKind::ForIn { is_await: true, .. } => self.require_async("await for"),
            StmtKind::Yield { .. }
                if !matches!(self.body.kind, BodyKind::SyncStar | BodyKind::AsyncStar) =>
            {
                self.report("`yield` outside a `sync*` or `async*` body");
            }
            _ => {}
        }
        stmt.walk(self);
    }

    fn catch(&mut self, catch: &Catch) {
        self.ty(&catch.guard);
        catch.exception.iter().chain(&catch.stack_trace).for_each(|it| self.declaration(it));
        let outer = std::mem::replace(&mut self.body.is_in_catch, true);
        self.stmt(&catch.body);
        self.body.is_in_catch = outer;
    }

    fn expression(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::VariableGet { variable, .. } | ExprKind::VariableSet { variable, .. } => {
                let (name, assigns) =
                    (variable.name(), matches!(expr.kind, ExprKind::VariableSet { .. }));
                match self.visible.get(Identity::Variable(*variable)) {
                    None => self.report(format!("the variable `{name}` is not in scope")),
                    Some(binding) if assigns && !binding.is_assignable => {
                        self.report(format!("`{name}` is final and has its value already"));
                    }
                    Some(_) => {}
                }
            }
            ExprKind::This if !self.has_receiver => self.report("`this` has no receiver here"),
            ExprKind::SuperGet(_) | ExprKind::SuperSet { .. } | ExprKind::SuperInvoke { .. }
                if !self.has_receiver =>
            {
                self.report("`super` has no receiver here");
            }
            ExprKind::Rethrow if !self.body.is_in_catch => {
                self.report("`rethrow` outside a catch clause of this function");
            }
            ExprKind::Await { .. } => self.require_async("await"),
            ExprKind::Let { .. } => return self.scope(|this| expr.walk(this)),
            ExprKind::Block { statements, value } => {
                return self.scope(|this| {
                    statements.iter().for_each(|it| this.statement_of_block(it));
                    this.expr(value);
                });
            }
            _ => {}
        }
        expr.walk(self);
    }

    fn require_async(&mut self, construct: &str) {
        if !matches!(self.body.kind, BodyKind::Async | BodyKind::AsyncStar) {
            self.report(format!("`{construct}` outside an `async` or `async*` body"));
        }
    }

    fn can_jump_to(&self, target: Identity) -> bool {
        self.visible.get(target).is_some_and(|binding| binding.depth == self.body.depth)
    }

    fn type_parameters(&mut self, parameters: &[TypeParameter]) {
        self.bind_types(parameters);
        parameters.iter().flat_map(|it| [&it.bound, &it.default]).for_each(|ty| self.ty(ty));
    }

    fn bind_variable(&mut self, declaration: &VariableDeclaration) {
        let is_fixed = [Modifier::Final, Modifier::Const].map(|it| declaration.modifiers.has(it));
        let is_assignable = !is_fixed.contains(&true) || declaration.initializer.is_none();
        self.bind(Identity::Variable(declaration.variable), is_assignable);
    }

    fn bind_types(&mut self, parameters: &[TypeParameter]) {
        parameters.iter().for_each(|it| self.bind(Identity::Type(it.variable), false));
    }

    fn bind(&mut self, identity: Identity, is_assignable: bool) {
        let binding = Binding { depth: self.body.depth, is_assignable };
        self.visible.bind(identity, binding);
    }

    /// Runs `check`, and then forgets what it bound.
    fn scope(&mut self, check: impl FnOnce(&mut Self)) {
        let mark = self.visible.enter();
        check(self);
        self.visible.leave(mark);
    }

    fn body(&mut self, check: impl FnOnce(&mut Self)) {
        let outer = self.body;
        self.body = Body { depth: outer.depth + 1, ..Body::default() };
        self.scope(check);
        self.body = outer;
    }
}
