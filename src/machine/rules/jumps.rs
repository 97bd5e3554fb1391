//! Labels and `switch`, and the jumps to them.

use super::{Flow, Stepper};
use crate::kernel::Label;
use crate::machine::code::{Statement, Switch};
use crate::machine::continuation::{Completion, Frame};
use crate::machine::rule::Rule;
use crate::machine::value::Value;

impl<'p> Stepper<'_, 'p> {
    /// `break`, `continue` and `return` leave statements until one handles them.
    #[inline(always)]
    pub(super) fn jumps(&mut self, rule: Rule, completion: Completion) -> Flow<()> {
        self.rule(rule);
        Err(self.jump(completion))
    }

    #[inline(never)]
    pub(super) fn labeled(&mut self, label: Label, body: &'p Statement) -> Flow<()> {
        self.rule(Rule::Labeled);
        let completion = self.complete(Frame::LabelSK(label), body)?;
        self.leave_labeled(label, completion)
    }

    /// A `break` to the label goes on after the labeled statement.
    #[inline]
    pub(super) fn leave_labeled(&mut self, label: Label, completion: Completion) -> Flow<()> {
        match completion {
            Completion::Normal => self.goes_on(Rule::LabelExit),
            Completion::Break(target) if target == label => self.goes_on(Rule::BreakTarget),
            _ => self.end_with(completion),
        }
    }

    #[inline(never)]
    pub(super) fn switch(&mut self, code: &'p Switch, subject: Value) -> Flow<()> {
        self.rule(Rule::Switch);
        self.search_cases(code, 0, subject)
    }

    /// A switch runs the first case that matches. The default is taken only when none does,
    /// wherever it stands.
    fn search_cases(&mut self, code: &'p Switch, from: usize, subject: Value) -> Flow<()> {
        for (index, (value, case)) in code.tests.iter().enumerate().skip(from) {
            let constant = self.eval_for(Frame::SwitchCaseEK(code, index, subject), value)?;
            let matched = self.test_case(code, index, subject, constant)?;
            if self.truth(matched)? {
                return self.run_case(code, *case);
            }
        }
        match code.default {
            Some(default) => self.run_case(code, default),
            None => self.goes_on(Rule::SwitchNoMatch),
        }
    }

    /// It is the case's constant whose `==` is asked.
    #[inline]
    pub(super) fn test_case(
        &mut self,
        code: &'p Switch,
        index: usize,
        subject: Value,
        constant: Value,
    ) -> Flow {
        self.rule(Rule::SwitchTest);
        self.call_for(Frame::SwitchTestEK(code, index, subject), |it| {
            let sides = it.arguments([constant, subject]);
            it.equals(&it.selectors().equals, sides)
        })
    }

    pub(super) fn case_tested(
        &mut self,
        code: &'p Switch,
        index: usize,
        subject: Value,
        matched: Value,
    ) -> Flow<()> {
        if self.truth(matched)? {
            return self.run_case(code, code.tests[index].1);
        }
        self.search_cases(code, index + 1, subject)
    }

    fn run_case(&mut self, code: &'p Switch, case: usize) -> Flow<()> {
        self.rule(Rule::SwitchCase);
        let completion = self.complete(Frame::SwitchExitSK(code), &code.cases[case].1)?;
        self.leave_case(code, completion)
    }

    /// A `continue` to one of the switch's cases runs that case.
    pub(super) fn leave_case(&mut self, code: &'p Switch, mut completion: Completion) -> Flow<()> {
        while let Completion::Continue(target) = completion
            && let Some((_, body)) = code.cases.iter().find(|(label, _)| *label == target)
        {
            self.rule(Rule::ContinueTarget);
            completion = self.complete(Frame::SwitchExitSK(code), body)?;
        }
        match completion {
            Completion::Normal => self.goes_on(Rule::LabelExit),
            _ => self.end_with(completion),
        }
    }
}
