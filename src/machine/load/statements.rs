//! Loads statements.

use super::Loader;
use super::scope::{Binding, Lateness};
use crate::kernel::{
    self, Expr, Label, Modifier, Position, Stmt, StmtKind, SwitchCase, VariableDeclaration,
};
use crate::machine::code::{
    Action, Catch, Expression, For, ForIn, Operand, Site, Statement, StatementK, Switch, While,
};

impl Loader<'_> {
    /// What `stmt` declares stays in scope.
    pub(super) fn statement(&mut self, stmt: &Stmt) -> Statement {
        let (scope, mut site) = (self.scope.depth(), self.site(stmt.position, Some(stmt.node())));
        let mut action = self.action(stmt);
        // An assert that is skipped has not been reached.
        if let Action::Assertion(check) = &mut action {
            check.site.probe = std::mem::take(&mut site.probe);
        }
        Statement { action, site, scope }
    }

    /// What `stmt` declares goes out of scope.
    pub(super) fn nested_statement(&mut self, stmt: &Stmt) -> Statement {
        self.scoped(|loader| loader.statement(stmt))
    }

    pub(super) fn scoped<T>(&mut self, load: impl FnOnce(&mut Self) -> T) -> T {
        let depth = self.scope.depth();
        let loaded = load(self);
        self.scope.unwind_to(depth);
        loaded
    }

    fn action(&mut self, stmt: &Stmt) -> Action {
        let position = stmt.position;
        let (operand, continuation) = match &stmt.kind {
            StmtKind::Expression(value) => (Some(value), StatementK::Expression),
            StmtKind::Return(value) => (value.as_ref(), StatementK::Return),
            StmtKind::Yield { value, is_star } => {
                (Some(value), StatementK::Yield { is_star: *is_star })
            }
            StmtKind::If { condition, then, otherwise } => {
                let then = self.nested_statement(then);
                let otherwise = otherwise.as_deref().map(|it| self.nested_statement(it));
                (Some(condition), StatementK::IfCondition { then, otherwise })
            }
            StmtKind::Switch { value, cases } => {
                (Some(value), StatementK::Switch(self.switch(cases).into()))
            }
            StmtKind::ForIn { variable, iterable, body, is_await } => {
                let for_in = self.scoped(|loader| ForIn {
                    stream_of: is_await.then(|| loader.ty(&variable.ty)),
                    slot: loader.scope.declare(Binding::Variable(variable.variable)),
                    body: loader.statement(body),
                    position: loader.position(position),
                });
                (Some(iterable), StatementK::ForIn(for_in.into()))
            }
            StmtKind::Empty => return Action::Empty,
            StmtKind::Block(statements) => return self.block(statements),
            StmtKind::Variable(declaration) => return self.declaration(declaration).action,
            StmtKind::Function { variable, function } => {
                // The closure may capture the variable before the variable holds it.
                self.scope.assigned.insert(*variable);
                self.scope.declare(Binding::Variable(*variable));
                return Action::FunctionDeclaration(self.closure(function).into());
            }
            StmtKind::While { condition, body } => {
                return Action::While(self.looped(condition, body));
            }
            StmtKind::Do { body, condition } => return Action::Do(self.looped(condition, body)),
            StmtKind::For { variables, condition, updates, body } => {
                return self.scoped(|it| it.for_loop(variables, condition.as_ref(), updates, body));
            }
            StmtKind::Labeled { label, body } => {
                return Action::Labeled(*label, self.nested_statement(body).into());
            }
            StmtKind::Break(label) => return Action::Break(*label),
            StmtKind::Continue(label) => return Action::Continue(*label),
            StmtKind::TryCatch { body, catches } => {
                let catches =
                    catches.iter().map(|it| self.scoped(|loader| loader.catch(it))).collect();
                return Action::TryCatch(self.nested_statement(body).into(), catches);
            }
            StmtKind::TryFinally { body, finalizer } => {
                let body = self.nested_statement(body).into();
                return Action::TryFinally {
                    body,
                    finalizer: self.nested_statement(finalizer).into(),
                };
            }
            StmtKind::Assert { condition, message } => {
                let condition = self.expression(condition);
                let message = message.as_deref().map(|message| self.expression(message));
                let test = StatementK::AssertCondition { message };
                return Action::Assertion(self.operand_statement(condition, test, position).into());
            }
            StmtKind::AssertBlock(statements) => {
                let block = self.block(statements);
                return Action::Assertion(self.unplaced(block).into());
            }
        };
        let operand = self.expression_or_null(operand);
        self.operand_statement(operand, continuation, position).action
    }

    pub(super) fn operand_statement(
        &mut self,
        expression: Expression,
        continuation: StatementK,
        position: Position,
    ) -> Statement {
        let position = self.position(position);
        self.unplaced(Action::Operand(Operand { expression, continuation, position }.into()))
    }

    fn unplaced(&self, action: Action) -> Statement {
        Statement { action, site: Site::default(), scope: self.scope.depth() }
    }

    fn block(&mut self, statements: &[Stmt]) -> Action {
        if statements.is_empty() {
            return Action::Empty;
        }
        self.scoped(|loader| {
            Action::Block(statements.iter().map(|it| loader.statement(it)).collect())
        })
    }

    pub(super) fn declaration(&mut self, declaration: &VariableDeclaration) -> Statement {
        let (variable, initializer) = (declaration.variable, declaration.initializer.as_deref());
        self.declare_claims(variable, &declaration.claims, declaration.position);
        if !declaration.modifiers.has(Modifier::Late) {
            let value = self.expression_or_null(initializer);
            let continuation = StatementK::VarDeclaration(self.scope.depth());
            let statement = self.operand_statement(value, continuation, declaration.position);
            self.scope.late.remove(&variable);
            self.scope.declare(Binding::Variable(variable));
            return statement;
        }
        let is_final = declaration.modifiers.has(Modifier::Final);
        self.scope
            .late
            .insert(variable, Lateness { is_final, has_initializer: initializer.is_some() });
        self.scope.assigned.insert(variable);
        let scope = self.scope.declare(Binding::Variable(variable));
        let initializer = initializer.map(|value| {
            // The initializer may read the variable, and so run itself again.
            self.scope.declare(Binding::Initializer(variable));
            Box::new(self.thunk(value, Some(Binding::Initializer(variable))))
        });
        Statement { action: Action::LateDeclaration(initializer), site: Site::default(), scope }
    }

    fn looped(&mut self, condition: &Expr, body: &Stmt) -> Box<While> {
        Box::new(While { condition: self.expression(condition), body: self.nested_statement(body) })
    }

    fn for_loop(
        &mut self,
        variables: &[VariableDeclaration],
        condition: Option<&Expr>,
        updates: &[Expr],
        body: &Stmt,
    ) -> Action {
        let first = self.scope.depth();
        let mut steps: Vec<_> = variables.iter().map(|it| self.declaration(it)).collect();
        let for_loop = For {
            variables: first..self.scope.depth(),
            condition: self.expression(condition.unwrap_or(&Expr::bool(true))),
            updates: updates.iter().map(|update| self.expression(update)).collect(),
            body: self.nested_statement(body),
        };
        steps.push(self.unplaced(Action::For(for_loop.into())));
        Action::Block(steps.into())
    }

    fn switch(&mut self, cases: &[SwitchCase]) -> Switch {
        let values = cases.iter().enumerate();
        let values = values.flat_map(|(index, case)| case.values.iter().map(move |it| (it, index)));
        Switch {
            tests: values.map(|(value, index)| (self.expression(value), index)).collect(),
            default: cases.iter().position(|case| case.is_default),
            cases: (1..)
                .zip(cases)
                .map(|(count, it)| self.case(it, count == cases.len()))
                .collect(),
        }
    }

    fn case(&mut self, case: &SwitchCase, is_last: bool) -> (Label, Statement) {
        let body = self.nested_statement(&case.body);
        let is_open = !is_last && !case.body.never_completes();
        let Some(end) = is_open.then(|| self.end_of_case(case.body.position)).flatten() else {
            return (case.label, body);
        };
        let end = self.operand_statement(end, StatementK::Expression, Position::NONE);
        (case.label, self.unplaced(Action::Block([body, end].into())))
    }

    fn catch(&mut self, catch: &kernel::Catch) -> Catch {
        let slot = self.scope.declare(Binding::Exception);
        self.scope.declare(Binding::Trace);
        for declaration in [&catch.exception, &catch.stack_trace] {
            declaration
                .iter()
                .for_each(|it| self.declare_claims(it.variable, &it.claims, it.position));
            let variable = declaration.as_ref().map(|it| Binding::Variable(it.variable));
            self.scope.declare(variable.unwrap_or(Binding::Unnamed));
        }
        Catch { guard: self.ty(&catch.guard), slot, body: self.statement(&catch.body) }
    }
}
