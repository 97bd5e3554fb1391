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
                let value = match self.saved_stack_trace(value)? {
                    Some(saved) => saved,
                    None => self.expression(value)?,
                };
                term!(SOperand, value, term!(ExpressionK))
            }
            StmtKind::Return(value) => {
                term!(SReturn, value.as_ref().map(|it| self.expression(it)).transpose()?)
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
                Translated::Ok(term!(SForIn, slot, iterable, it.nested(body)?))
            })?,
            StmtKind::Labeled { label, body } => self.scoped(|it| {
                it.labels.push(*label);
                Translated::Ok(term!(SLabeled, it.label(*label)?, it.nested(body)?))
            })?,
            StmtKind::Break(label) => term!(SBreak, self.label(*label)?),
            StmtKind::Continue(label) => term!(SContinue, self.label(*label)?),
            StmtKind::Switch { value, cases } => {
                term!(SSwitch, self.expression(value)?, self.scoped(|it| it.cases(cases))?)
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
        let value = self.expression(declaration.initializer.as_deref().unwrap_or(&Expr::null()))?;
        Ok((value, self.declare(Binding::Variable(declaration.variable))))
    }

    fn for_loop(
        &mut self,
        variables: &[VariableDeclaration],
        condition: Option<&Expr>,
        updates: &[Expr],
        body: &Stmt,
    ) -> Translated {
        let variables = variables.iter().map(|it| self.declaration(it).map(|(e, x)| (x, e)));
        let variables = variables.collect::<Translated<Vec<_>>>()?;
        let condition = condition.map(|it| self.expression(it)).transpose()?;
        let (updates, body) = (self.expressions(updates)?, self.nested(body)?);
        Ok(term!(SFor, term!(For, variables, condition, updates, body)))
    }

    fn cases(&mut self, cases: &[SwitchCase]) -> Translated<Vec<Term>> {
        self.labels.extend(cases.iter().map(|case| case.label));
        cases.iter().map(|case| self.case(case)).collect()
    }

    fn case(&mut self, case: &SwitchCase) -> Translated {
        let values = case.values.iter().map(|value| {
            let constant = match &value.kind {
                ExprKind::Constant(constant) => self.constant(constant),
                _ => Err(Refusal::outside("a case that is not an evaluated constant")),
            };
            constant.map_err(|refusal| refusal.or_at(value.position))
        });
        let values = values.collect::<Translated<Vec<_>>>()?;
        Ok(term!(Case, self.label(case.label)?, values, case.is_default, self.nested(&case.body)?))
    }

    /// A stack trace gets no slot.
    fn catch(&mut self, catch: &Catch) -> Translated {
        let thrown = self.declare(Binding::Exception);
        let slot = self.declare(
            catch.exception.as_ref().map_or(Binding::Unnamed, |it| Binding::Variable(it.variable)),
        );
        self.stack_traces.caught.extend(catch.stack_trace.as_ref().map(|it| it.variable));
        let guard = self.tables.tested_type(&catch.guard)?;
        Ok(term!(Catch, guard, thrown, slot, self.nested(&catch.body)?))
    }

    fn label(&self, label: Label) -> Translated<usize> {
        let number = self.labels.iter().rposition(|&it| it == label);
        number.ok_or_else(|| Refusal::outside("a jump without a target"))
    }
}
