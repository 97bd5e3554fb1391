//! `switch`, and all that leaves statements early: `break`, `continue`, `return` and exceptions.

use super::{Next, Stepper, stuck};
use crate::machine::code::{Statement, Switch};
use crate::machine::continuation::{Completion, Frame};
use crate::machine::rule::Rule;
use crate::machine::state::Configuration;
use crate::machine::value::Value;

impl<'p> Stepper<'_, 'p> {
    /// Drops frames until one has something to do with `completion`.
    pub(super) fn unwind(&mut self, completion: Completion) -> Next<'p> {
        use Completion::*;
        while let Some(frame) = self.pop() {
            match (frame, completion) {
                (Frame::ExitSK { caller, position }, Return(value)) => {
                    return self.exit(caller, position.0, value);
                }
                (Frame::ExitSK { caller, .. }, Throw { .. }) => self.restore(caller),
                (Frame::CoroutineSK(coroutine), Return(value)) => {
                    return self.return_from_coroutine(coroutine, value);
                }
                (Frame::CoroutineSK(coroutine), Throw { .. }) => self.finish_coroutine(coroutine),
                (Frame::ExitSK { .. } | Frame::CoroutineSK(_), _) => break,
                (Frame::FinallyH(finalizer), _) => return self.finalize(finalizer, completion),
                (Frame::AwaitForH(iterator), _) => {
                    return self.leave_await_for(iterator, completion);
                }
                (Frame::LabelSK(label), Break(target)) if label == target => {
                    return self.goes_on(Rule::BreakTarget);
                }
                (Frame::SwitchExitSK(switch), Continue(target)) => {
                    if let Some((_, body)) = switch.cases.iter().find(|(label, _)| *label == target)
                    {
                        return self.runs_under(
                            Rule::ContinueTarget,
                            Frame::SwitchExitSK(switch),
                            body,
                        );
                    }
                }
                (Frame::CatchH(catches), Throw { exception, trace }) => {
                    if let Some(clause) = self.catch(catches, exception, trace)? {
                        return Ok(Configuration::Exec(clause));
                    }
                }
                _ => {}
            }
        }
        match completion {
            Throw { exception, trace } => self.uncaught(exception, trace),
            _ => Err(stuck("a jump has no target")),
        }
    }

    /// A finalizer that itself ends abruptly drops this frame, and so replaces `completion`.
    pub(super) fn finalize(
        &mut self,
        finalizer: &'p Statement,
        completion: Completion,
    ) -> Next<'p> {
        self.runs_under(Rule::Finally, Frame::FinallySK(completion), finalizer)
    }

    pub(super) fn resume_after_finalizer(&mut self, completion: Completion) -> Next<'p> {
        self.rule(Rule::FinallyResume);
        match completion {
            Completion::Normal => Ok(Configuration::Forward),
            Completion::Break(label) => Ok(Configuration::Break(label)),
            Completion::Continue(label) => Ok(Configuration::Switch(label)),
            Completion::Throw { exception, trace } => Ok(Configuration::Throw { exception, trace }),
            Completion::Return(_) => self.unwind(completion),
        }
    }

    pub(super) fn switch(&mut self, code: &'p Switch, subject: Value) -> Next<'p> {
        self.rule(Rule::Switch);
        self.search_cases(code, 0, subject)
    }

    /// The default is taken only when no case matches, wherever it stands.
    fn search_cases(&mut self, code: &'p Switch, from: usize, subject: Value) -> Next<'p> {
        match (code.tests.get(from), code.default) {
            (Some((value, _)), _) => {
                self.evaluate_for(Frame::SwitchCaseEK(code, from, subject), value)
            }
            (None, Some(default)) => self.run_case(code, default),
            (None, None) => self.goes_on(Rule::SwitchNoMatch),
        }
    }

    /// It is the case's constant whose `==` is asked.
    pub(super) fn test_case(
        &mut self,
        code: &'p Switch,
        index: usize,
        subject: Value,
        constant: Value,
    ) -> Next<'p> {
        self.rule(Rule::SwitchTest);
        self.push(Frame::SwitchTestEK(code, index, subject));
        self.equals(None, constant, subject)
    }

    pub(super) fn case_tested(
        &mut self,
        code: &'p Switch,
        index: usize,
        subject: Value,
        matched: Value,
    ) -> Next<'p> {
        if self.truth(matched)? {
            return self.run_case(code, code.tests[index].1);
        }
        self.search_cases(code, index + 1, subject)
    }

    fn run_case(&mut self, code: &'p Switch, case: usize) -> Next<'p> {
        self.runs_under(Rule::SwitchCase, Frame::SwitchExitSK(code), &code.cases[case].1)
    }
}
