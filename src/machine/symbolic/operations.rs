//! Symbolic integers and booleans: their operators, and their classes.

use std::rc::Rc;

use super::term::{Term, Unary};
use super::trail::{Trail, Use};
use crate::kernel::Type;
use crate::machine::image::ClassId;
use crate::machine::outcome::Cause;
use crate::machine::primitives::Operator::{self, *};
use crate::machine::rules::{Flow, Stepper};
use crate::machine::value::Value;

impl Stepper<'_, '_> {
    #[inline]
    pub fn is_symbolic(&self) -> bool {
        self.state.trail.0.is_some()
    }

    /// Only a symbolic run has symbolic values, and comes here.
    pub(super) fn trail(&mut self) -> &mut Trail {
        Rc::make_mut(self.state.trail.0.get_or_insert_default())
    }

    /// What a term is in this run, for a question whose answer is the same in every run.
    fn peek(&self, value: Value) -> Value {
        self.state.trail().map_or(value, |trail| trail.peek(value))
    }

    pub(super) fn decide(&mut self, value: Value, used_as: Use) -> Value {
        let position = self.state.position();
        self.trail().decide(value, used_as, position)
    }

    /// Decides a comparison of two integers.
    pub(super) fn holds(&mut self, comparison: Operator, left: Value, right: Value) -> bool {
        let result = self.on_integers(comparison, left, right);
        result.is_some_and(|it| self.decide(it, Use::Condition) == Value::True)
    }

    pub(super) fn is_integer(&self, value: Value) -> bool {
        matches!(self.peek(value), Value::Int(_))
    }

    pub fn is_boolean(&self, value: Value) -> bool {
        matches!(self.peek(value), Value::True | Value::False)
    }

    /// `None` if an operand or the result is no integer or boolean, or the operator throws.
    pub(super) fn on_integers(
        &mut self,
        operator: Operator,
        left: Value,
        right: Value,
    ) -> Option<Value> {
        if !self.is_integer(left) || !self.is_integer(right) {
            return None;
        }
        let zero = Value::Int(0);
        match operator {
            Divide => None,
            _ if !left.is_symbolic() && !right.is_symbolic() => operator.apply(left, right),
            Greater => self.on_integers(Less, right, left),
            LessOrEqual => self.on_integers(GreaterOrEqual, right, left),
            GreaterOrEqual => self.on_integers(Less, left, right).map(|it| self.negation(it)),
            Less | Equals if left == right => operator.apply(zero, zero),
            Subtract | Xor if left == right => Some(zero),
            TruncatingDivide | Modulo if self.holds(Equals, right, zero) => None,
            ShiftLeft | ShiftRight | ShiftRightUnsigned if self.holds(Less, right, zero) => None,
            _ => self.binary(operator, left, right),
        }
    }

    fn binary(&mut self, operator: Operator, left: Value, right: Value) -> Option<Value> {
        let trail = self.trail();
        if trail.is_cut {
            let [left, right] = [left, right].map(|it| trail.peek(it));
            return operator.apply(left, right).or(Some(Value::bool(left == right)));
        }
        let term = Term::Binary(operator, trail.term_of(left)?, trail.term_of(right)?);
        Some(trail.compute(term))
    }

    pub(super) fn unary(&mut self, operator: Unary, operand: Value) -> Option<Value> {
        let trail = self.trail();
        let term = Term::Unary(operator, trail.term_of(operand)?);
        Some(trail.compute(term))
    }

    /// Of a boolean.
    pub fn negation(&mut self, value: Value) -> Value {
        self.unary(Unary::Not, value).unwrap_or(Value::bool(value == Value::False))
    }

    pub(super) fn bit_length(&mut self, value: Value) -> Option<Value> {
        self.unary(Unary::BitLength, value)
    }

    pub(super) fn remainder(&mut self, left: Value, right: Value) -> Option<Value> {
        let quotient = self.on_integers(TruncatingDivide, left, right)?;
        let multiple = self.on_integers(Multiply, quotient, right)?;
        self.on_integers(Subtract, left, multiple)
    }

    pub(super) fn compare_integers(&mut self, left: Value, right: Value) -> Option<Value> {
        (self.is_integer(left) && self.is_integer(right)).then(|| {
            let is_less = self.holds(Less, left, right);
            Value::Int(if is_less { -1 } else { self.holds(Less, right, left).into() })
        })
    }

    /// `None` unless both are integers, or both booleans.
    pub(super) fn are_identical(&mut self, left: Value, right: Value) -> Option<Value> {
        if !self.is_boolean(left) || !self.is_boolean(right) {
            return self.on_integers(Equals, left, right);
        }
        match (left, right) {
            (Value::True, other) | (other, Value::True) => Some(other),
            (Value::False, other) | (other, Value::False) => Some(self.negation(other)),
            _ => self.binary(Equals, left, right),
        }
    }

    /// The class that a symbolic value has in this run. The VM's two classes of integers have the
    /// same members, with the same models, so that finding a member decides nothing.
    #[cold]
    pub fn class_of_symbolic(&self, value: Value) -> Flow<ClassId> {
        match (value, self.state.trail()) {
            (Value::Template(id), Some(trail)) if trail.template(id).text.is_wide => {
                Ok(self.classes().wide_string)
            }
            (Value::Term(_), Some(trail)) => self.class_of(trail.peek(value)),
            _ => Ok(self.classes().narrow_string),
        }
    }

    /// Decides which of the VM's classes an integer has.
    pub(super) fn decide_class(&mut self, value: Value) {
        let one = Value::Int(1);
        let doubled = self.on_integers(ShiftLeft, value, one);
        if let Some(low_bits) = doubled.and_then(|it| self.on_integers(ShiftRight, it, one)) {
            self.holds(Equals, low_bits, value);
        }
    }

    fn tells_integers_apart(&self, value: Value, ty: &Type) -> Flow<bool> {
        let [small, large] = [0, i64::MAX].map(|it| self.is_assignable(Value::Int(it), ty));
        Ok(self.is_integer(value) && small? != large?)
    }

    /// The value to test in the place of the term `value`, for `is` and `as`.
    #[cold]
    pub fn tested_for(&mut self, value: Value, ty: &Type) -> Flow {
        if self.tells_integers_apart(value, ty)? {
            self.decide_class(value);
        }
        Ok(self.peek(value))
    }

    /// For the other tests, which can decide nothing.
    #[cold]
    pub fn is_term_assignable(&self, value: Value, ty: &Type) -> Flow<bool> {
        if self.tells_integers_apart(value, ty)? {
            return Err(self.stop(Cause::unsupported("this test of a symbolic integer's class")));
        }
        self.is_assignable(self.peek(value), ty)
    }
}
