//! The step function: which rule a configuration takes, and which one a frame goes on with.

use std::rc::Rc;

use super::control::Stop;
use super::{Flow, Interrupt, Stepper};
use crate::machine::code::FunctionCode;
use crate::machine::continuation::{Completion, Frame};
use crate::machine::environment::Environment;
use crate::machine::outcome::{Cause, End};
use crate::machine::output::Stream;
use crate::machine::rule::Rule;
use crate::machine::state::Configuration;
use crate::machine::store::Collection;
use crate::machine::value::Value;

/// What an expression gives, or `None` after a statement.
pub(super) type Given = Option<Value>;

impl<'p> Stepper<'_, 'p> {
    /// Makes the state the initial one.
    pub fn start(&mut self, main: &'p FunctionCode) {
        let result = self.call_main(main).map(Some);
        let configuration = self.settle(result);
        self.write_back(configuration);
    }

    /// Steps until there is an event, a choice or an end, or `fuel` is used up.
    pub fn run(&mut self, fuel: &mut u64) {
        self.control.fuel = *fuel;
        let mut configuration = self.take_up();
        while self.control.fuel > 0 && !self.control.has_news {
            self.control.fuel -= 1;
            let result = self.step(configuration);
            configuration = self.settle(result);
            if self.state.store.bytes() > self.control.collects_at {
                configuration = self.collect(configuration);
            }
        }
        self.write_back(configuration);
        *fuel = self.control.fuel;
    }

    #[inline(always)]
    fn step(&mut self, configuration: Configuration<'p>) -> Flow<Given> {
        match configuration {
            Configuration::Eval(expression) => self.evaluate(expression).map(Some),
            Configuration::EvalList(operands, done) => self.eval_list(operands, done).map(Some),
            Configuration::Exec(statement) => self.execute(statement).map(|()| None),
            Configuration::Application(operands) => self.apply(operands).map(Some),
            Configuration::ValuePassing(value) => match self.state.roots.continuation.pop() {
                Some(frame) => self.pass_value(frame, value),
                None => self.idle(),
            },
            Configuration::Forward => match self.state.roots.continuation.pop() {
                Some(frame) => self.pass_completion(frame, Completion::Normal),
                None => self.idle(),
            },
            Configuration::Break(label) => self.unwind(Completion::Break(label)),
            Configuration::Switch(label) => self.unwind(Completion::Continue(label)),
            Configuration::Throw { exception, trace } => {
                self.unwind(Completion::Throw { exception, trace })
            }
            Configuration::Event => self.next_event().map(Some),
            Configuration::Choice(_) | Configuration::Final(_) => {
                self.control.has_news = true;
                Err(self.stop(configuration))
            }
        }
    }

    /// Lets `frame` go on with whatever the rule above it has come to.
    pub(super) fn hand_to(&mut self, frame: Frame<'p>, result: Flow<Given>) -> Flow<Given> {
        match (result, self.control.jump.take()) {
            (Ok(Some(value)), _) => self.pass_value(frame, value),
            (Ok(None), _) => self.pass_completion(frame, Completion::Normal),
            (Err(_), Some(completion)) => self.pass_completion(frame, completion),
            (Err(stop), None) => {
                self.leave_waiting(frame);
                Err(stop)
            }
        }
    }

    /// Applies an expression continuation to a value.
    fn pass_value(&mut self, frame: Frame<'p>, value: Value) -> Flow<Given> {
        use Frame::*;
        let result = match frame {
            OperandEK(operand) => self.apply_to_operand(operand, value),
            ExpressionsEK(operands, index) => self.add_operand(operands, index, value),
            ExitSK { caller, position } => self.return_to(caller, position.0, Ok(value)),
            ResultEK(result) => self.gives(Rule::Result, result),
            ClaimsEK(claims) => self.test_value(claims, value),
            CallEK(call) => self.resume_call(&call, value),
            ThrowEK => self.throw(value),
            AwaitEK => self.await_value(value, None),
            StaticGetEK(field) => self.initialize_static(field, value),
            LateFieldEK { object, field, offset } => {
                self.initialize_late_field(object, field, offset, value)
            }
            LateVariableEK(variable) => self.initialize_late_variable(variable, value),
            ToStringEK(parts, index) => {
                self.take_string(parts, index, value)?;
                self.concatenate(parts, index + 1)
            }
            frame => return self.pass_value_to_statement(frame, value).map(|()| None),
        };
        result.map(Some)
    }

    fn pass_value_to_statement(&mut self, frame: Frame<'p>, value: Value) -> Flow<()> {
        use Frame::*;
        match frame {
            StatementEK(operand) => self.apply_to_statement(operand, value),
            ExpressionEK => Ok(()),
            AssertMessageEK => self.fail_assert(value),
            WhileConditionEK(code) => self.while_condition(code, value),
            ForConditionEK(code) => self.for_condition(code, value),
            ForUpdatesEK(code, next) => {
                self.for_updates(code, next)?;
                self.for_loop(code)
            }
            ForInIteratorEK(code) => self.start_iteration(code, value),
            ForInMoveNextEK(code, iterator) => self.iterate_after(code, iterator, value),
            ForInCurrentEK(code, iterator) => {
                self.for_in_element(code, iterator, value)?;
                self.iterate(code, iterator)
            }
            CancelEK(iterator) => self.cancel_subscription(iterator, value),
            SwitchCaseEK(code, index, subject) => {
                let matched = self.test_case(code, index, subject, value)?;
                self.case_tested(code, index, subject, matched)
            }
            SwitchTestEK(code, index, subject) => self.case_tested(code, index, subject, value),
            _ => Err(self.stuck("a value reached a statement continuation")),
        }
    }

    /// Applies a statement continuation, or a handler, to the way that a statement has ended.
    fn pass_completion(&mut self, frame: Frame<'p>, completion: Completion) -> Flow<Given> {
        use Frame::*;
        let result = match frame {
            ExitSK { caller, position } => {
                let result = self.end_with(completion).map(|()| Value::Null);
                return self.return_to(caller, position.0, result).map(Some);
            }
            CoroutineSK(handle) => return self.leave_coroutine(handle, completion).map(Some),
            LabelSK(label) => self.leave_labeled(label, completion),
            SwitchExitSK(code) => self.leave_case(code, completion),
            CatchH(catches) => self.leave_try(catches, completion),
            FinallyH(finalizer) => self.finalize(finalizer, completion),
            AwaitForH(iterator) => self.leave_await_for(iterator, completion),
            _ if completion != Completion::Normal => self.end_with(completion),
            BlockSK(rest) => self.continue_block(rest),
            BlockExpressionSK(value) => return self.block_value(value).map(Some),
            WhileSK(code) => self.while_loop(code),
            ForSK(code) => self.for_next(code).and_then(|()| self.for_loop(code)),
            ForInSK(code, iterator) => self.iterate(code, iterator),
            FinallySK(interrupted) => self.resume_after_finalizer(interrupted),
            _ => Err(self.stuck("a statement ended where a value was needed")),
        };
        result.map(|()| None)
    }

    /// Pops frames until one handles `completion`.
    fn unwind(&mut self, mut completion: Completion) -> Flow<Given> {
        while let Some(frame) = self.state.roots.continuation.pop() {
            let result = self.pass_completion(frame, completion);
            let Some(further) = self.control.jump.take() else { return result };
            completion = further;
        }
        match completion {
            Completion::Throw { exception, trace } => self.uncaught(exception, trace).map(Some),
            _ => Err(self.stray_jump()),
        }
    }

    #[cold]
    pub(super) fn stray_jump(&mut self) -> Interrupt {
        self.control.jump = None;
        self.stuck("a jump has no target")
    }

    /// The configuration that a step has come to.
    #[inline(always)]
    fn settle(&mut self, result: Flow<Given>) -> Configuration<'p> {
        match result {
            Ok(given) => given.map_or(Configuration::Forward, Configuration::ValuePassing),
            Err(_) => self.settle_interrupt(),
        }
    }

    fn settle_interrupt(&mut self) -> Configuration<'p> {
        loop {
            let result = match self.control.jump.take() {
                Some(Completion::Break(label)) => return Configuration::Break(label),
                Some(Completion::Continue(label)) => return Configuration::Switch(label),
                Some(Completion::Throw { exception, trace }) => {
                    return Configuration::Throw { exception, trace };
                }
                Some(completion) => self.unwind(completion),
                None => match self.take_stop() {
                    Stop::At(configuration) => return configuration,
                    Stop::Suspension(status, value) => self.suspend(status).map(|()| Some(value)),
                    Stop::Error(error) => self.raise(error).map(Some),
                    Stop::PlatformRefuted(it) => return self.end(self.end_for_platform(it)),
                    Stop::End(end) => return self.end(end),
                },
            };
            if result.is_ok() {
                return self.settle(result);
            }
        }
    }

    /// Moves the frames that wait to the continuation, which then has all the callers' slots too.
    fn take_stop(&mut self) -> Stop<'p> {
        let continuation = &mut self.state.roots.continuation;
        self.control.waiting.drain(..).rev().for_each(|frame| continuation.push(frame));
        self.stack.drain(..std::mem::take(&mut self.activation.base));
        match self.control.stop.take().expect("an interrupt that is no jump has a reason") {
            Stop::At(_) if continuation.bytes() > self.settings.max_heap_bytes => {
                Cause::Heap(self.settings.max_heap_bytes).into()
            }
            stop => stop,
        }
    }

    #[cold]
    fn end(&mut self, end: End) -> Configuration<'p> {
        if !matches!(end, End::Inconclusive(_) | End::Refuted(_)) {
            for stream in [Stream::Output, Stream::Error] {
                if let Some((kind, text)) = self.state.roots.output.flush(stream) {
                    self.emit(kind, text);
                }
            }
        }
        self.control.has_news = true;
        Configuration::Final(Rc::new(end))
    }

    #[cold]
    fn collect(&mut self, configuration: Configuration<'p>) -> Configuration<'p> {
        self.write_back(configuration);
        self.state.collect(Collection::Quick);
        let configuration = self.take_up();
        self.reserve(0).map_or_else(|_| self.settle_interrupt(), |()| configuration)
    }

    /// Takes the environment and the configuration out of the state.
    fn take_up(&mut self) -> Configuration<'p> {
        self.control.collects_at = self.state.store.next_collection(self.settings.max_heap_bytes);
        let Environment { locals, context } = std::mem::take(&mut self.state.roots.environment);
        (self.stack, self.activation.context) = (locals, context);
        std::mem::take(&mut self.state.roots.configuration)
    }

    fn write_back(&mut self, configuration: Configuration<'p>) {
        let locals = std::mem::take(&mut self.stack);
        self.state.roots.environment = Environment { locals, context: self.activation.context };
        self.recorder.rules.add(&self.used);
        self.state.roots.configuration = configuration;
    }
}
