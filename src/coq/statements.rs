//! Translates statements.

use super::Refusal;
use super::members::{Binding, Translated, Translator};
use super::term::{Term, term};
use crate::kernel::{
    Catch, Expr, ExprKind, Label, Modifier, Stmt, StmtKind, SwitchCase, VariableDeclaration,
};

impl Translator<'_> {
    /// What `stmt` declares goes out of scope.
    pub fn nested(&mut self, stmt: &Stmt) -> Translated {
        self.scoped(|it| it.statement(stmt))
    }

    /// What the statements declare stays in scope.
    pub fn sequence(&mut self, statements: &[Stmt]) -> Translated<Vec<Term>> {
        statements.iter().map(|stmt| self.statement(stmt)).collect()
    }

    fn statement(&mut self, stmt: &Stmt) -> Translated {
        self.action(&stmt.kind).map_err(|refusal| refusal.or_at(stmt.position))
    }

    fn action(&mut self, kind: &StmtKind) -> Translated {
        Ok(match kind {
            StmtKind::Empty => term!(SEmpty),
            StmtKind::Block(statements) if statements.is_empty() => term!(SEmpty),
            StmtKind::Block(statements) => {
                term!(SBlock, self.scoped(|it| it.sequence(statements))?)
            }
            StmtKind::Expression(value) => {
                term!(SOperand, self.expression(value)?, term!(ExpressionK))
            }
            StmtKind::Return(value) => {
                term!(SOperand, self.or_null(value.as_ref())?, term!(ReturnK))
            }
            StmtKind::Variable(declaration) => self.variable(declaration)?,
            StmtKind::Function { variable, function } => {
                let slot = self.declare(Binding::Variable(*variable));
                term!(SFunctionDeclaration, slot, self.closure(function)?)
            }
            StmtKind::If { condition, then, otherwise } => {
                let (condition, then) = (self.expression(condition)?, self.nested(then)?);
                let otherwise = otherwise.as_deref().map(|it| self.nested(it)).transpose()?;
                term!(SOperand, condition, term!(IfConditionK, then, otherwise))
            }
            StmtKind::While { condition, body } => {
                term!(SLoop, term!(While), self.expression(condition)?, self.nested(body)?)
            }
            StmtKind::Do { body, condition } => {
                let body = self.nested(body)?;
                term!(SLoop, term!(Do), self.expression(condition)?, body)
            }
            StmtKind::For { variables, condition, updates, body } => {
                self.scoped(|it| it.for_loop(variables, condition.as_ref(), updates, body))?
            }
            StmtKind::ForIn { variable, iterable, body, is_await: false } => self.scoped(|it| {
                let iterable = it.expression(iterable)?;
                let slot = it.declare(Binding::Variable(variable.variable));
                Translated::Ok(term!(SOperand, iterable, term!(ForInK, slot, it.nested(body)?)))
            })?,
            StmtKind::Labeled { label, body } => self.scoped(|it| {
                it.labels.push(*label);
                Translated::Ok(term!(SLabeled, it.label(*label)?, it.nested(body)?))
            })?,
            StmtKind::Break(label) => term!(SBreak, self.label(*label)?),
            StmtKind::Continue(label) => term!(SContinue, self.label(*label)?),
            StmtKind::Switch { value, cases } => {
                term!(SOperand, self.expression(value)?, self.scoped(|it| it.switch(cases))?)
            }
            StmtKind::TryCatch { body, catches } => {
                let body = self.nested(body)?;
                let catches = catches.iter().map(|catch| self.scoped(|it| it.catch(catch)));
                term!(STryCatch, body, catches.collect::<Translated<Vec<_>>>()?)
            }
            StmtKind::TryFinally { body, finalizer } => {
                term!(STryFinally, self.nested(body)?, self.nested(finalizer)?)
            }
            StmtKind::ForIn { .. } => return Err(Refusal::outside("`await for`")),
            StmtKind::Yield { .. } => return Err(Refusal::outside("`yield`")),
            StmtKind::Assert { .. } | StmtKind::AssertBlock(_) => {
                return Err(Refusal::outside("`assert`"));
            }
        })
    }

    pub fn variable(&mut self, declaration: &VariableDeclaration) -> Translated {
        let (value, slot) = self.declaration(declaration)?;
        Ok(term!(SOperand, value, term!(VarDeclarationK, slot)))
    }

    /// Brings a variable into scope. Gives its initial value and its slot.
    pub fn declaration(&mut self, declaration: &VariableDeclaration) -> Translated<(Term, usize)> {
        if declaration.modifiers.has(Modifier::Late) {
            return Err(Refusal::outside("a `late` variable").or_at(declaration.position));
        }
        let value = self.or_null(declaration.initializer.as_deref())?;
        Ok((value, self.declare(Binding::Variable(declaration.variable))))
    }

    fn or_null(&mut self, value: Option<&Expr>) -> Translated {
        self.expression(value.unwrap_or(&Expr::null()))
    }

    fn for_loop(
        &mut self,
        variables: &[VariableDeclaration],
        condition: Option<&Expr>,
        updates: &[Expr],
        body: &Stmt,
    ) -> Translated {
        let first = self.slots.len();
        let mut steps =
            variables.iter().map(|it| self.variable(it)).collect::<Translated<Vec<_>>>()?;
        let condition = self.expression(condition.unwrap_or(&Expr::bool(true)))?;
        let (updates, body) = (self.expressions(updates)?, self.nested(body)?);
        steps.push(term!(SFor, term!(For, first, variables.len(), condition, updates, body)));
        Ok(term!(SBlock, steps))
    }

    fn switch(&mut self, cases: &[SwitchCase]) -> Translated {
        self.labels.extend(cases.iter().map(|case| case.label));
        let (mut tests, mut bodies) = (Vec::new(), Vec::new());
        for (index, case) in cases.iter().enumerate() {
            for value in &case.values {
                let constant = match &value.kind {
                    ExprKind::Constant(constant) => self.constant(constant),
                    _ => Err(Refusal::outside("a case that is not an evaluated constant")),
                };
                tests.push((constant.map_err(|refusal| refusal.or_at(value.position))?, index));
            }
            bodies.push((self.label(case.label)?, self.nested(&case.body)?));
        }
        Ok(term!(SwitchK, tests, cases.iter().position(|case| case.is_default), bodies))
    }

    /// A stack trace gets no slot, so a use of it is refused.
    fn catch(&mut self, catch: &Catch) -> Translated {
        let slot = self.declare(Binding::Exception);
        self.declare(
            catch.exception.as_ref().map_or(Binding::Unnamed, |it| Binding::Variable(it.variable)),
        );
        Ok(term!(Catch, self.tables.tested_type(&catch.guard)?, slot, self.nested(&catch.body)?))
    }

    fn label(&self, label: Label) -> Translated<usize> {
        let number = self.labels.iter().rposition(|&it| it == label);
        number.ok_or_else(|| Refusal::outside("a jump without a target"))
    }
}
