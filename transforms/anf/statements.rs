//! Flattening statements.

use super::Flattener;
use crate::kernel::{
    Expr, Label, Modifier, Modifiers, Stmt, StmtKind, Type, Variable, VariableDeclaration,
};

impl Flattener<'_, '_> {
    /// Flattens a part of another statement, so that all of it stays there.
    pub(super) fn nested(&mut self, stmt: &mut Stmt) {
        let (statements, ()) = self.apart(|it| it.statement(stmt.take()));
        *stmt = match <[Stmt; 1]>::try_from(statements) {
            Ok([only]) if !matches!(only.kind, StmtKind::Variable(_)) => only,
            Ok(declaration) => Stmt::block(declaration),
            Err(statements) => Stmt::block(statements),
        };
    }

    /// Emits `stmt`.
    pub(super) fn statement(&mut self, mut stmt: Stmt) {
        match &mut stmt.kind {
            StmtKind::Expression(expr) => return self.effect(expr.take()),
            // The SDK allows no declaration directly in one.
            StmtKind::AssertBlock(statements) => {
                let mut block = match <[Stmt; 1]>::try_from(std::mem::take(statements)) {
                    Ok([only]) => only,
                    Err(several) => Stmt::block(several),
                };
                self.nested(&mut block);
                statements.push(block);
            }
            StmtKind::Block(statements) => {
                let inner = std::mem::take(statements).into_iter();
                (*statements, ()) = self.apart(|it| inner.for_each(|stmt| it.statement(stmt)));
            }
            StmtKind::Variable(declaration) => self.initialize(declaration),
            StmtKind::Return(Some(value)) | StmtKind::Yield { value, .. } => self.before(value),
            StmtKind::If { condition, then, otherwise } => {
                self.before(condition);
                self.nested(then);
                otherwise.iter_mut().for_each(|it| self.nested(it));
            }
            StmtKind::Switch { value, cases } => {
                self.before(value);
                cases.iter_mut().for_each(|case| self.nested(&mut case.body));
            }
            StmtKind::ForIn { iterable, body, .. } => {
                self.before(iterable);
                self.nested(body);
            }
            StmtKind::Labeled { body, .. } => self.nested(body),
            StmtKind::TryCatch { body, catches } => {
                self.nested(body);
                catches.iter_mut().for_each(|catch| self.nested(&mut catch.body));
            }
            StmtKind::TryFinally { body, finalizer } => {
                self.nested(body);
                self.nested(finalizer);
            }
            StmtKind::Assert { condition, message } => {
                if !(self.may_stay)(condition) || !message.as_deref().is_none_or(self.may_stay) {
                    // The message is evaluated only after the condition has failed.
                    let failed = std::mem::replace(condition, Expr::bool(false)).negated();
                    let (mut failure, ()) =
                        self.apart(|it| message.iter_mut().for_each(|text| it.name(text)));
                    failure.push(stmt.take());
                    let (mut check, failed) = self.apart(|it| it.last_step(failed));
                    check.push(Stmt::if_then(failed, Stmt::block(failure)));
                    stmt.kind = StmtKind::AssertBlock(vec![Stmt::block(check)]);
                }
            }
            StmtKind::While { .. } | StmtKind::Do { .. } | StmtKind::For { .. } => {
                return self.repeat(stmt);
            }
            StmtKind::Empty
            | StmtKind::Function { .. }
            | StmtKind::Break(_)
            | StmtKind::Continue(_)
            | StmtKind::Return(None) => {}
        }
        self.emit(stmt);
    }

    /// Flattens an expression that is the first thing that its statement evaluates.
    fn before(&mut self, expr: &mut Expr) {
        *expr = self.last_step(expr.take());
    }

    fn initialize(&mut self, declaration: &mut VariableDeclaration) {
        match &mut declaration.initializer {
            Some(value) if declaration.modifiers.has(Modifier::Late) => self.in_place(value),
            Some(value) => self.before(value),
            None => {}
        }
    }

    /// Emits a loop. Each part of its header that needs statements moves into its body.
    fn repeat(&mut self, mut stmt: Stmt) {
        let exit = Label::fresh("exit");
        let mut has_exit = false;
        let mut test = |flattener: &mut Self, condition: &mut Expr, must_move: bool| {
            let (mut test, ()) = flattener.apart(|it| it.before(condition));
            if must_move || !test.is_empty() {
                let holds = std::mem::replace(condition, Expr::bool(true));
                test.push(Stmt::if_else(holds, StmtKind::Empty.into(), Stmt::break_to(exit)));
                has_exit = true;
            }
            test
        };
        let (before, body, after) = match &mut stmt.kind {
            StmtKind::While { condition, body } => (test(self, condition, false), body, Vec::new()),
            StmtKind::Do { body, condition } => (Vec::new(), body, test(self, condition, false)),
            StmtKind::For { variables, condition, updates, body } => {
                let mut before = Vec::from_iter(self.start_or_update(variables, updates));
                // The test follows the initializers and updates wherever they go.
                let must_move = !before.is_empty();
                before.extend(condition.iter_mut().flat_map(|it| test(self, it, must_move)));
                (before, body, Vec::new())
            }
            _ => return self.emit(stmt),
        };
        self.nested(body);
        if !(before.is_empty() && after.is_empty()) {
            **body = Stmt::block(before.into_iter().chain([body.take()]).chain(after));
        }
        self.emit(if has_exit { Stmt::labeled(exit, stmt) } else { stmt });
    }

    /// If the initializers or updates of a `for` need statements, moves them all into the one that
    /// it returns, which must start each iteration. The variables stay in the header, so that each
    /// iteration still has its own, and closures in either part capture the right ones.
    fn start_or_update(
        &mut self,
        variables: &mut Vec<VariableDeclaration>,
        updates: &mut Vec<Expr>,
    ) -> Option<Stmt> {
        let (mut start, mut update, mut is_needed) = (Vec::new(), Vec::new(), false);
        for declaration in variables.iter_mut() {
            let (statements, ()) = self.apart(|it| it.initialize(declaration));
            is_needed |= !statements.is_empty();
            start.push(statements);
        }
        for expr in updates.iter_mut() {
            let (statements, ()) = self.apart(|it| it.before(expr));
            is_needed |= !statements.is_empty();
            update.push(statements);
        }
        if !is_needed {
            return None;
        }

        for (statements, declaration) in start.iter_mut().zip(variables.iter_mut()) {
            if !declaration.modifiers.has(Modifier::Late) {
                let value = declaration.initializer.take();
                statements.extend(value.map(|value| declaration.variable.assign(*value).into()));
                declaration.modifiers = Modifiers::NONE;
            }
        }
        for (statements, step) in update.iter_mut().zip(updates.drain(..)) {
            statements.push(step.into());
        }
        let is_first = Variable::fresh("#first");
        variables.push(is_first.define(Type::bool(), Expr::bool(true)));
        updates.push(is_first.assign(Expr::bool(false)));
        let block = |parts: Vec<Vec<Stmt>>| Stmt::block(parts.into_iter().flatten());
        Some(Stmt::if_else(is_first.into(), block(start), block(update)))
    }
}
