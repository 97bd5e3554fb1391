//! Executing statements, and the rules of blocks, `if` and `assert`.

use super::{Flow, RuntimeError, Stepper};
use crate::machine::code::{Action, Expression, Statement};
use crate::machine::continuation::{Completion, Frame};
use crate::machine::rule::Rule;
use crate::machine::value::Value;

impl<'p> Stepper<'_, 'p> {
    /// The rule for the configuration that executes `statement`.
    #[inline(never)]
    pub(super) fn execute(&mut self, statement: &'p Statement) -> Flow<()> {
        self.visit(&statement.site);
        // The variables whose scopes have ended must keep nothing alive.
        self.stack.truncate(self.place_of(statement.scope));
        match &statement.action {
            Action::Operand(operand) => self.exec_operand(operand),
            Action::Block(statements) => {
                self.rule(Rule::Block);
                self.continue_block(statements)
            }
            Action::Empty => self.goes_on(Rule::Empty),
            Action::LateDeclaration(initializer) => {
                self.declare_late(statement.scope, initializer.as_deref())
            }
            Action::FunctionDeclaration(code) => self.declare_function(statement.scope, code),
            Action::While(code) => self.while_loop(code),
            Action::Do(code) => self.do_loop(code),
            Action::For(code) => self.for_loop(code),
            Action::Labeled(label, body) => self.labeled(*label, body),
            Action::Break(label) => self.jumps(Rule::Break, Completion::Break(*label)),
            Action::Continue(label) => self.jumps(Rule::Continue, Completion::Continue(*label)),
            Action::TryCatch(body, catches) => self.try_catch(body, catches),
            Action::TryFinally { body, finalizer } => self.try_finally(body, finalizer),
            Action::Assertion(check) => self.assertion(check),
        }
    }

    /// A block runs its statements in order, and the last under the block's own continuation.
    #[inline(always)]
    pub(super) fn continue_block(&mut self, mut statements: &'p [Statement]) -> Flow<()> {
        loop {
            self.rule(Rule::BlockNext);
            match statements {
                [] => return Ok(()),
                [last] => return self.exec(last),
                [next, rest @ ..] => {
                    self.exec_for(Frame::BlockSK(rest), next)?;
                    statements = rest;
                }
            }
        }
    }

    /// `if` runs one of its branches.
    #[inline(always)]
    pub(super) fn if_condition(
        &mut self,
        condition: Value,
        then: &'p Statement,
        otherwise: Option<&'p Statement>,
    ) -> Flow<()> {
        self.rule(Rule::IfCondition);
        let branch = if self.truth(condition)? { Some(then) } else { otherwise };
        branch.map_or(Ok(()), |branch| self.exec(branch))
    }

    /// An assert does nothing unless asserts are enabled.
    #[inline]
    fn assertion(&mut self, check: &'p Statement) -> Flow<()> {
        self.rule(Rule::Assertion);
        if self.settings.enable_asserts { self.exec(check) } else { Ok(()) }
    }

    /// Its message is evaluated only if it fails.
    #[inline(never)]
    pub(super) fn assert_condition(
        &mut self,
        condition: Value,
        message: Option<&'p Expression>,
    ) -> Flow<()> {
        self.rule(Rule::AssertCondition);
        let message = match (self.truth(condition)?, message) {
            (true, _) => return Ok(()),
            (false, Some(message)) => self.eval_for(Frame::AssertMessageEK, message)?,
            (false, None) => Value::Null,
        };
        self.fail_assert(message)
    }

    pub(super) fn fail_assert(&mut self, message: Value) -> Flow<()> {
        self.rule(Rule::AssertFailure);
        Err(self.stop(RuntimeError::Assertion(message)))
    }
}
