//! Evaluating operands, and handing their values to the construct that they belong to.

use super::{Next, Stepper, stuck};
use crate::machine::code::{ApplicationK, Expression, ExpressionK, Operand, Operands};
use crate::machine::continuation::{Completion, Frame};
use crate::machine::rule::Rule;
use crate::machine::state::Configuration;
use crate::machine::value::Value;
use crate::platform::Hook;

impl<'p> Stepper<'_, 'p> {
    /// The rule goes on with `expression`, under the same continuation.
    #[inline]
    pub(super) fn evaluates(&mut self, rule: Rule, expression: &'p Expression) -> Next<'p> {
        self.rule(rule);
        Ok(match self.try_simple(expression) {
            Some(value) => Configuration::ValuePassing(value),
            None => Configuration::Eval(expression),
        })
    }

    /// Evaluates `expression`, with `frame` waiting for its value.
    #[inline]
    pub(super) fn evaluate_for(
        &mut self,
        frame: Frame<'p>,
        expression: &'p Expression,
    ) -> Next<'p> {
        self.push(frame);
        Ok(Configuration::Eval(expression))
    }

    #[inline]
    pub(super) fn eval_operand(&mut self, operand: &'p Operand) -> Next<'p> {
        self.rule(Rule::Operand);
        match self.try_simple(&operand.expression) {
            Some(value) => self.apply_to_operand(operand, value),
            None => self.evaluate_for(Frame::OperandEK(operand), &operand.expression),
        }
    }

    #[inline]
    pub(super) fn eval_operands(&mut self, operands: &'p Operands) -> Next<'p> {
        self.rule(Rule::Operands);
        let values = self.values([]);
        self.continue_list(operands, values)
    }

    /// Operands are evaluated from left to right.
    pub(super) fn eval_list(&mut self, operands: &'p Operands, mut values: Vec<Value>) -> Next<'p> {
        while let Some(next) = operands.expressions.get(values.len()) {
            self.rule(Rule::NextOperand);
            match self.try_simple(next) {
                Some(value) => values.push(value),
                None => return self.evaluate_for(Frame::ExpressionsEK(operands, values), next),
            }
        }
        self.rule(Rule::OperandsDone);
        if self.fuses {
            return self.apply(operands, values);
        }
        Ok(Configuration::Application(operands, values))
    }

    #[inline]
    pub(super) fn add_operand(
        &mut self,
        operands: &'p Operands,
        mut values: Vec<Value>,
        value: Value,
    ) -> Next<'p> {
        self.rule(Rule::OperandValue);
        values.push(value);
        self.continue_list(operands, values)
    }

    #[inline]
    fn continue_list(&mut self, operands: &'p Operands, values: Vec<Value>) -> Next<'p> {
        if self.fuses {
            return self.eval_list(operands, values);
        }
        Ok(Configuration::EvalList(operands, values))
    }

    pub(super) fn apply_to_operand(&mut self, operand: &'p Operand, value: Value) -> Next<'p> {
        use ExpressionK as K;
        self.move_to(operand.position);
        match &operand.continuation {
            K::VarSet(slot) => {
                self.assign(*slot, value);
                self.gives(Rule::VariableSet, value)
            }
            K::LateVarSet(variable) => self.set_late_variable(variable, value),
            K::Let { slot, body } => {
                self.state.roots.environment.declare(*slot, value);
                self.evaluates(Rule::Let, body)
            }
            K::StaticSet(field) => self.set_static(*field, value),
            K::StaticSetter(setter) => self.call_static_setter(*setter, value),
            K::PropertyGet(selector) => {
                self.test_access(selector, value, None)?;
                self.property_get(selector, value)
            }
            K::Not => {
                let negation = match value {
                    Value::Term(_) if self.is_boolean(value) => self.negation(value),
                    _ => Value::bool(!self.truth(value)?),
                };
                self.gives(Rule::Not, negation)
            }
            K::And(right) if self.truth(value)? => self.evaluates(Rule::And, right),
            K::And(_) => self.gives(Rule::And, value),
            K::Or(_) if self.truth(value)? => self.gives(Rule::Or, value),
            K::Or(right) => self.evaluates(Rule::Or, right),
            K::Conditional { then, otherwise } => {
                let chosen = if self.truth(value)? { then } else { otherwise };
                self.evaluates(Rule::Conditional, chosen)
            }
            K::IsNull => self.gives(Rule::IsNull, Value::bool(value == Value::Null)),
            K::NullCheck => self.null_check(value),
            K::IsExpression(ty) => self.is_expression(value, ty),
            K::AsExpression(ty, cast) => self.as_expression(value, ty, *cast),
            K::Instantiation(type_arguments) => self.instantiate(value, type_arguments),
            K::Throw => self.throw(value),
            K::Await(runtime_check) => self.await_value(value, runtime_check.as_ref()),
            K::VectorGet(index) => self.vector_get(value, *index),
            K::VectorCopy => self.vector_copy(value),
            K::ClosureCreation { function, ty, type_arguments } => {
                self.create_closure(*function, value, ty, type_arguments)
            }
            K::Claims(claims) => self.test_value(claims, value).map(Configuration::ValuePassing),
            K::FieldClaims(field) => {
                self.test_field(*field, value).map(Configuration::ValuePassing)
            }
            K::Unforeseen => Ok(Configuration::ValuePassing(value)),
            K::Expression => self.goes_on(Rule::ExpressionStatement),
            K::VarDeclaration(slot) => {
                self.state.roots.environment.declare(*slot, value);
                self.goes_on(Rule::VariableDeclaration)
            }
            K::Initializer { offset } => self.initialize_field(*offset, value),
            K::IfCondition { then, otherwise } => {
                self.if_condition(value, then, otherwise.as_ref())
            }
            K::Switch(switch) => self.switch(switch, value),
            K::ForIn(code) => self.for_in(code, value),
            K::Return => {
                self.rule(Rule::Return);
                self.unwind(Completion::Return(value))
            }
            K::Yield { is_star } => self.yield_value(value, *is_star),
            K::AssertCondition { message } => self.assert_condition(value, message.as_ref()),
        }
    }

    /// Applies the application continuation to the operands' values.
    pub(super) fn apply(&mut self, operands: &'p Operands, values: Vec<Value>) -> Next<'p> {
        use ApplicationK as K;
        self.move_to(operands.position);
        match (&operands.continuation, &values[..]) {
            (K::StaticInvocation(function, shape), _) => {
                self.static_invocation(Rule::StaticInvocation, *function, shape, values)
            }
            (K::InstanceMethod(selector, shape), _) => {
                self.method_invocation(selector, shape, values)
            }
            (K::FunctionInvocation(shape), _) => self.function_invocation(shape, values),
            (K::PropertySet(selector), &[receiver, value]) => {
                self.recycle(values);
                self.test_access(selector, receiver, Some(value))?;
                self.property_set(selector, receiver, value)
            }
            (K::Equals(selector), &[left, right]) => {
                self.recycle(values);
                self.equals(Some(selector), left, right)
            }
            (K::Constructor(class, constructor, shape), _) => {
                let arguments = self.arguments(shape, values)?;
                self.construct(*class, self.image.function(*constructor), arguments)
            }
            (K::Super(constructor, shape), _) => {
                self.static_invocation(Rule::SuperInitializer, *constructor, shape, values)
            }
            (K::Redirecting(constructor, shape), _) => {
                self.static_invocation(Rule::RedirectingInitializer, *constructor, shape, values)
            }
            (K::StringConcatenation, _) => self.concatenate(values, 0),
            (K::List(element), _) => self.list_literal(element, values),
            (K::Set(element), _) => {
                self.collection_literal(Rule::SetLiteral, Hook::SetLiteral, &[element], values)
            }
            (K::Map(key, value), _) => {
                self.collection_literal(Rule::MapLiteral, Hook::MapLiteral, &[key, value], values)
            }
            (K::Record(names), _) => self.record_literal(names, values),
            (K::VectorSet(index), &[vector, value]) => {
                self.recycle(values);
                self.vector_set(vector, *index, value)
            }
            (K::PropertySet(_) | K::Equals(_) | K::VectorSet(_), _) => {
                Err(stuck("a binary construct does not have two operands"))
            }
        }
    }
}
