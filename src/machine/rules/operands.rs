//! Evaluating operands, and handing their values to the construct that they belong to.

use super::{Arguments, Flow, Stepper, Waiting};
use crate::machine::code::{
    ApplicationK, Expression, ExpressionK, Operand, Operands, SelectorCode, StatementK,
};
use crate::machine::continuation::{Completion, Frame};
use crate::machine::primitives::Operator;
use crate::machine::rule::Rule;
use crate::machine::state::Configuration;
use crate::machine::value::Value;
use crate::platform::Hook;

impl<'p> Stepper<'_, 'p> {
    /// As [`Stepper::eval_for`], for an operand that runs whenever its construct does.
    #[inline(always)]
    fn operand_for(&mut self, frame: Frame<'p>, operand: &'p Expression) -> Flow {
        let result = match self.has_room() {
            true => self.eval_in_room(operand, false),
            false => Err(self.stop_before_expression(operand)),
        };
        result.under(self, frame)
    }

    #[inline(always)]
    pub(super) fn eval_operand(&mut self, operand: &'p Operand<ExpressionK>) -> Flow {
        self.rule(Rule::Operand);
        let value = self.operand_for(Frame::OperandEK(operand), &operand.expression)?;
        self.apply_to_operand(operand, value)
    }

    #[inline(always)]
    pub(super) fn apply_to_operand(
        &mut self,
        operand: &'p Operand<ExpressionK>,
        value: Value,
    ) -> Flow {
        use ExpressionK as K;
        self.move_to(operand.position);
        match &operand.continuation {
            K::VarSet(slot) => self.set_variable(*slot, value),
            K::LateVarSet(variable) => self.set_late_variable(variable, value),
            K::Let { slot, body } => self.let_in(*slot, value, body),
            K::StaticSet(field) => self.set_static(*field, value),
            K::StaticSetter(setter) => self.call_static_setter(*setter, value),
            K::PropertyGet(selector) => self.property_get(selector, value),
            K::Not => self.not(value),
            K::And(right) => self.and(value, right),
            K::Or(right) => self.or(value, right),
            K::Conditional { then, otherwise } => self.conditional(value, then, otherwise),
            K::IsNull => self.gives(Rule::IsNull, Value::bool(matches!(value, Value::Null))),
            K::NullCheck => self.null_check(value),
            K::IsExpression(ty) => self.is_expression(value, ty),
            K::AsExpression(ty, cast) => self.as_expression(value, ty, *cast),
            K::Instantiation(type_arguments) => self.instantiate(value, type_arguments),
            K::Throw => self.throw(value),
            K::Await(runtime_check) => self.await_value(value, runtime_check.as_deref()),
            K::VectorGet(index) => self.vector_get(value, *index),
            K::VectorCopy => self.vector_copy(value),
            K::ClosureCreation { function, ty, type_arguments } => {
                self.create_closure(*function, value, ty, type_arguments)
            }
            K::Claims(claims) => self.test_value(claims, value),
            K::FieldClaims(field) => self.test_field(*field, value),
            K::Unforeseen => Ok(value),
        }
    }

    #[inline(always)]
    pub(super) fn exec_operand(&mut self, operand: &'p Operand<StatementK>) -> Flow<()> {
        self.rule(Rule::Operand);
        let value = self.eval_for(Frame::StatementEK(operand), &operand.expression)?;
        self.apply_to_statement(operand, value)
    }

    #[inline(always)]
    pub(super) fn apply_to_statement(
        &mut self,
        operand: &'p Operand<StatementK>,
        value: Value,
    ) -> Flow<()> {
        use StatementK as K;
        self.move_to(operand.position);
        match &operand.continuation {
            K::Expression => self.goes_on(Rule::ExpressionStatement),
            K::VarDeclaration(slot) => self.declare_variable(*slot, value),
            K::Initializer { offset } => self.initialize_field(*offset, value),
            K::IfCondition { then, otherwise } => {
                self.if_condition(value, then, otherwise.as_ref())
            }
            K::Switch(switch) => self.switch(switch, value),
            K::ForIn(code) => self.for_in(code, value),
            K::Return => self.jumps(Rule::Return, Completion::Return(value)),
            K::Yield { is_star } => self.yield_value(value, *is_star),
            K::AssertCondition { message } => self.assert_condition(value, message.as_ref()),
        }
    }

    #[inline(always)]
    pub(super) fn eval_operands(&mut self, operands: &'p Operands) -> Flow {
        self.rule(Rule::Operands);
        match operands.operator {
            Some(operator) if self.has_room() => self.eval_operator(operands, operator),
            _ => self.continue_list(operands, 0),
        }
    }

    pub(super) fn add_operand(&mut self, operands: &'p Operands, index: u32, value: Value) -> Flow {
        self.keep_operand(operands, index, value);
        self.continue_list(operands, index + 1)
    }

    /// An operand's value waits in a slot of its own.
    #[inline(always)]
    fn keep_operand(&mut self, operands: &Operands, index: u32, value: Value) {
        self.rule(Rule::OperandValue);
        self.declare(operands.first_slot + index, value);
    }

    #[inline(always)]
    fn continue_list(&mut self, operands: &'p Operands, done: u32) -> Flow {
        if !self.has_room() {
            return Err(self.stop(Configuration::EvalList(operands, done)));
        }
        self.eval_list(operands, done)
    }

    /// Operands are evaluated from left to right. The first `done` have been.
    #[inline(never)]
    pub(super) fn eval_list(&mut self, operands: &'p Operands, mut done: u32) -> Flow {
        self.open_slot(operands.first_slot + done);
        while let Some(next) = operands.expressions.get(done as usize) {
            self.rule(Rule::NextOperand);
            let value = self.operand_for(Frame::ExpressionsEK(operands, done), next)?;
            self.keep_operand(operands, done, value);
            done += 1;
        }
        self.rule(Rule::OperandsDone);
        if !self.has_room() {
            return Err(self.stop(Configuration::Application(operands)));
        }
        self.apply(operands)
    }

    /// As [`Stepper::eval_list`], for two operands that are likely to be numbers. An operator on
    /// those needs no lookup, because no class can extend `num`.
    #[inline(always)]
    fn eval_operator(&mut self, operands: &'p Operands, operator: Operator) -> Flow {
        let [left, right] = &operands.expressions[..] else { return self.eval_list(operands, 0) };
        let left = self.eval_in_room(left, false).under(self, Frame::ExpressionsEK(operands, 0))?;
        let right = match self.leaf(right) {
            Some(right) => right,
            None => {
                self.declare(operands.first_slot, left);
                self.nested(|it| it.evaluate(right))
                    .under(self, Frame::ExpressionsEK(operands, 1))?
            }
        };
        let (rule, selector): (_, &SelectorCode) = match &operands.continuation {
            ApplicationK::InstanceMethod(selector, _) => (Rule::InstanceMethod, selector),
            ApplicationK::Equals(selector) => (Rule::Equals, selector),
            _ => unreachable!("only these have an operator"),
        };
        if let Some(result) = operator.apply(left, right)
            && self.admits(selector, left)
        {
            self.used.insert(rule);
            return Ok(result);
        }
        self.apply_to_pair(operands, left, right)
    }

    #[inline(never)]
    fn apply_to_pair(&mut self, operands: &'p Operands, left: Value, right: Value) -> Flow {
        self.declare(operands.first_slot, left);
        self.stack.push(right);
        self.apply(operands)
    }

    /// Applies the application continuation to the operands' values, which end the stack.
    #[inline(always)]
    pub(super) fn apply(&mut self, operands: &'p Operands) -> Flow {
        use ApplicationK as K;
        self.move_to(operands.position);
        let first = self.place_of(operands.first_slot);
        match &operands.continuation {
            K::StaticInvocation(function, shape) => {
                self.static_invocation(Rule::StaticInvocation, *function, shape, first)
            }
            K::InstanceMethod(selector, shape) => self.method_invocation(selector, shape, first),
            K::FunctionInvocation(shape) => self.function_invocation(shape, first),
            K::PropertySet(selector) => self.property_set(selector, Arguments::from(first)),
            K::Equals(selector) => self.equals(selector, Arguments::from(first)),
            K::Constructor(class, constructor, shape) => {
                self.instance_creation(*class, *constructor, shape, first)
            }
            K::Super(constructor, shape) => {
                self.static_invocation(Rule::SuperInitializer, *constructor, shape, first)
            }
            K::Redirecting(constructor, shape) => {
                self.static_invocation(Rule::RedirectingInitializer, *constructor, shape, first)
            }
            K::StringConcatenation => self.concatenate(operands, 0),
            K::List(types) => self.list_literal(types, first),
            K::Set(types) => {
                self.collection_literal(Rule::SetLiteral, Hook::SetLiteral, types, first)
            }
            K::Map(types) => {
                self.collection_literal(Rule::MapLiteral, Hook::MapLiteral, types, first)
            }
            K::Record(names) => self.record_literal(names, first),
            K::VectorSet(index) => self.vector_set(first, *index),
        }
    }
}
