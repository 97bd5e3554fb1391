//! Executing statements, and the rules of blocks, `if` and `assert`.

use super::{Next, RuntimeError, Stepper};
use crate::machine::code::{Action, Expression, Statement};
use crate::machine::continuation::Frame;
use crate::machine::rule::Rule;
use crate::machine::state::Configuration;
use crate::machine::value::Value;

impl<'p> Stepper<'_, 'p> {
    #[inline]
    pub(super) fn exec(&mut self, statement: &'p Statement) -> Next<'p> {
        self.begin(statement);
        match &statement.action {
            Action::Operand(operand) => self.eval_operand(operand),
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
            Action::Do(code) => self.runs_under(Rule::Do, Frame::WhileSK(code), &code.body),
            Action::For(code) => self.for_loop(code),
            Action::Labeled(label, body) => {
                self.runs_under(Rule::Labeled, Frame::LabelSK(*label), body)
            }
            Action::Break(label) => {
                self.rule(Rule::Break);
                Ok(Configuration::Break(*label))
            }
            Action::Continue(label) => {
                self.rule(Rule::Continue);
                Ok(Configuration::Switch(*label))
            }
            Action::TryCatch(body, catches) => {
                self.runs_under(Rule::TryCatch, Frame::CatchH(catches), body)
            }
            Action::TryFinally { body, finalizer } => {
                self.runs_under(Rule::TryFinally, Frame::FinallyH(finalizer), body)
            }
            Action::Assertion(check) if self.settings.enable_asserts => {
                self.rule(Rule::Assertion);
                Ok(Configuration::Exec(check))
            }
            Action::Assertion(_) => self.goes_on(Rule::Assertion),
        }
    }

    /// Forgets the variables whose scopes have ended, so that they keep nothing alive.
    #[inline]
    pub(super) fn begin(&mut self, statement: &Statement) {
        self.visit(statement.site);
        self.state.roots.environment.locals.truncate(statement.scope as usize);
    }

    /// The rule runs `body`, with `frame` waiting for its end.
    #[inline]
    pub(super) fn runs_under(
        &mut self,
        rule: Rule,
        frame: Frame<'p>,
        body: &'p Statement,
    ) -> Next<'p> {
        self.rule(rule);
        self.push(frame);
        Ok(Configuration::Exec(body))
    }

    /// The last statement of a block runs under the block's own continuation.
    pub(super) fn continue_block(&mut self, statements: &'p [Statement]) -> Next<'p> {
        self.rule(Rule::BlockNext);
        let Some((next, rest)) = self.after_simple_statements(statements).split_first() else {
            return Ok(Configuration::Forward);
        };
        if !rest.is_empty() {
            self.push(Frame::BlockSK(rest));
        }
        Ok(Configuration::Exec(next))
    }

    #[inline]
    pub(super) fn if_condition(
        &mut self,
        condition: Value,
        then: &'p Statement,
        otherwise: Option<&'p Statement>,
    ) -> Next<'p> {
        self.rule(Rule::IfCondition);
        let branch = if self.truth(condition)? { Some(then) } else { otherwise };
        Ok(branch.map_or(Configuration::Forward, Configuration::Exec))
    }

    pub(super) fn assert_condition(
        &mut self,
        condition: Value,
        message: Option<&'p Expression>,
    ) -> Next<'p> {
        self.rule(Rule::AssertCondition);
        match (self.truth(condition)?, message) {
            (true, _) => Ok(Configuration::Forward),
            (false, Some(message)) => self.evaluate_for(Frame::AssertMessageEK, message),
            (false, None) => self.fail_assert(Value::Null),
        }
    }

    pub(super) fn fail_assert(&mut self, message: Value) -> Next<'p> {
        self.rule(Rule::AssertFailure);
        Err(RuntimeError::Assertion(message).into())
    }
}
