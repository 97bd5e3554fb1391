//! Fused steps: the value of a simple expression, without going through the continuation.
//!
//! An attempt may fail at any point, as when a property turns out to be a getter, and the ordinary
//! rules then start over. So an attempt must change nothing that a program can see until it is sure
//! to succeed. A property test shows that fused and single steps give the same events.

use super::Stepper;
use crate::machine::cell::Cell;
use crate::machine::code::{
    Action, ApplicationK, Expression, ExpressionK, Immediate, Lookup, Operand, Operands,
    SelectorCode, Statement, Term,
};
use crate::machine::image::{MemberId, Target};
use crate::machine::rule::Rule;
use crate::machine::value::Value;

/// Bounds both the host's recursion and the work that a failed attempt wastes.
const MAX_HEIGHT: u8 = 8;

/// The height of `term` if it is worth an attempt, and otherwise 0.
pub(in crate::machine) fn simple_height(term: &Term) -> u8 {
    use {ApplicationK as A, ExpressionK as K};
    match term {
        Term::Immediate(_) | Term::Variable(_) | Term::StaticField(_) | Term::LateVariable(_) => 1,
        Term::Operand(operand) => {
            let first = &operand.expression;
            match &operand.continuation {
                K::Not | K::IsNull | K::NullCheck | K::PropertyGet(_) => height_over([first]),
                K::IsExpression(_) | K::AsExpression(..) | K::Claims(_) => height_over([first]),
                K::And(right) | K::Or(right) => height_over([first, right]),
                K::Conditional { then, otherwise } => height_over([first, then, otherwise]),
                _ => 0,
            }
        }
        Term::Operands(operands) => match (&operands.continuation, &operands.expressions[..]) {
            (A::InstanceMethod(selector, _) | A::Equals(selector), [left, right])
                if selector.operator.is_some() && selector.lookup == Lookup::Instance =>
            {
                height_over([left, right])
            }
            _ => 0,
        },
        _ => 0,
    }
}

fn height_over<const N: usize>(parts: [&Expression; N]) -> u8 {
    let heights = parts.map(|part| part.simple_height);
    let highest = heights.into_iter().max().unwrap_or(0);
    if heights.contains(&0) || highest == MAX_HEIGHT { 0 } else { highest + 1 }
}

impl<'p> Stepper<'_, 'p> {
    #[inline]
    pub(super) fn try_simple(&mut self, expression: &'p Expression) -> Option<Value> {
        if expression.simple_height == 0 || !self.fuses {
            return None;
        }
        self.reach(expression.site);
        self.simple(expression)
    }

    /// Most operands are leaves, which are not worth a call.
    #[inline(always)]
    fn simple(&mut self, expression: &'p Expression) -> Option<Value> {
        match &expression.term {
            Term::Variable(slot) => self.fused(Rule::VariableGet, Some(self.read(*slot))),
            Term::Immediate(Immediate::Value(value)) => self.fused(Rule::Literal, Some(*value)),
            Term::Operands(operands) => self.simple_binary(operands),
            Term::Operand(operand) => self.simple_unary(operand),
            other => self.simple_leaf(other),
        }
    }

    #[inline(never)]
    fn simple_leaf(&mut self, term: &'p Term) -> Option<Value> {
        match term {
            Term::Immediate(constant) => {
                let value = self.immediate(constant).ok();
                self.fused(Rule::Literal, value)
            }
            Term::StaticField(field) => {
                self.fused(Rule::StaticGet, self.state.roots.statics.get(field).copied())
            }
            Term::LateVariable(variable) => {
                let value = Some(self.read(variable.slot)).filter(|&it| it != Value::Unassigned);
                self.fused(Rule::LateVariableGet, value)
            }
            _ => None,
        }
    }

    /// Credits `rule` if it gave a value.
    #[inline]
    fn fused(&mut self, rule: Rule, value: Option<Value>) -> Option<Value> {
        let value = value?;
        self.recorder.rules.insert(rule);
        Some(value)
    }

    #[inline(never)]
    fn simple_unary(&mut self, operand: &'p Operand) -> Option<Value> {
        use {
            ExpressionK as K,
            Value::{False, True},
        };
        let value = self.simple(&operand.expression)?;
        let (rule, result) = match (&operand.continuation, value) {
            (K::PropertyGet(selector), _) => return self.simple_property(selector, value),
            (K::Claims(claims), _) => return self.all_hold(claims, value, None).then_some(value),
            (K::Not, True | False) => (Rule::Not, Value::bool(value == False)),
            (K::IsNull, _) => (Rule::IsNull, Value::bool(value == Value::Null)),
            (K::NullCheck, _) if value != Value::Null => (Rule::NullCheck, value),
            (K::And(_), False) => (Rule::And, value),
            (K::And(right), True) => (Rule::And, self.try_simple(right)?),
            (K::Or(_), True) => (Rule::Or, value),
            (K::Or(right), False) => (Rule::Or, self.try_simple(right)?),
            (K::Conditional { then, otherwise }, True | False) => {
                (Rule::Conditional, self.try_simple(if value == True { then } else { otherwise })?)
            }
            (K::IsExpression(ty), _) => (
                Rule::IsExpression,
                Value::bool(self.is_instance(value, &*self.resolve(ty).ok()?).ok()?),
            ),
            (K::AsExpression(ty, _), _)
                if self.is_assignable(value, &*self.resolve(ty).ok()?).ok()? =>
            {
                (Rule::AsExpression, value)
            }
            _ => return None,
        };
        self.fused(rule, Some(result))
    }

    fn simple_property(&mut self, selector: &'p SelectorCode, receiver: Value) -> Option<Value> {
        if selector.lookup != Lookup::Instance || !self.admits(selector, receiver) {
            return None;
        }
        // One read of the store serves for both the class and the field.
        if let Some(Cell::Instance { class, fields, .. }) = self.state.store.cell(receiver)
            && let &Target { member: MemberId::Field(field), offset, has_claims, .. } =
                self.image.classes[*class].getters.get(&selector.name)?
        {
            let value = fields.get(offset as usize).copied().filter(|&it| it != Value::Unassigned);
            let claims = has_claims.then(|| self.image.field(field).claims.as_ref()).flatten();
            let value =
                value.filter(|&it| claims.is_none_or(|claims| self.all_hold(claims, it, None)));
            self.recorder.rules.insert(Rule::PropertyGet);
            return self.fused(Rule::FieldGet, value);
        }
        let class = self.searched(Lookup::Instance, receiver).ok()?;
        let MemberId::Accessor(getter) = class.getters.get(&selector.name)?.member else {
            return None;
        };
        let value = self.image.function(getter).primitive?.query(self, &[receiver]);
        self.fused(Rule::PropertyGet, value)
    }

    #[inline(never)]
    fn simple_binary(&mut self, operands: &'p Operands) -> Option<Value> {
        let [left, right] = &operands.expressions[..] else { return None };
        let (left, right) = (self.simple(left)?, self.simple(right)?);
        let (rule, selector) = match &operands.continuation {
            ApplicationK::InstanceMethod(selector, _) => (Rule::InstanceMethod, selector),
            ApplicationK::Equals(_) if left == Value::Null || right == Value::Null => {
                return self.fused(Rule::Equals, Some(Value::bool(left == right)));
            }
            ApplicationK::Equals(selector) => (Rule::Equals, selector),
            _ => return None,
        };
        let result = selector.operator?.apply(left, right);
        let result = result.or_else(|| self.simple_query(selector, left, right));
        let result = result.filter(|_| self.admits(selector, left));
        self.fused(rule, result)
    }

    /// An operator that is a primitive without effects, such as a built-in list's `[]`.
    #[inline(never)]
    fn simple_query(
        &mut self,
        selector: &SelectorCode,
        left: Value,
        right: Value,
    ) -> Option<Value> {
        let class = self.searched(Lookup::Instance, left).ok()?;
        let MemberId::Method(method) = class.getters.get(&selector.name)?.member else {
            return None;
        };
        let method = self.image.function(method);
        let is_binary = method.positional.len() == 1 && !method.has_covariant_parameter;
        method.primitive.filter(|_| is_binary)?.query(self, &[left, right])
    }

    /// An operator on two numbers needs no lookup, because no class can extend `num`.
    #[inline]
    pub(super) fn try_arithmetic(
        &self,
        selector: &SelectorCode,
        values: &[Value],
    ) -> Option<Value> {
        match values {
            &[left, right] if self.fuses => selector.operator?.apply(left, right),
            _ => None,
        }
    }

    /// Evaluates a simple expression, or one's assignment to a variable, for its effect.
    #[inline]
    pub(super) fn try_simple_effect(&mut self, expression: &'p Expression) -> Option<()> {
        let Term::Operand(operand) = &expression.term else { return None };
        let ExpressionK::VarSet(slot) = operand.continuation else { return None };
        let value = self.try_simple(&operand.expression)?;
        self.reach(expression.site);
        self.assign(slot, value);
        self.recorder.rules.insert(Rule::VariableSet);
        Some(())
    }

    /// Runs the leading statements that need no continuation, and returns the others.
    #[inline]
    pub(super) fn after_simple_statements(
        &mut self,
        mut statements: &'p [Statement],
    ) -> &'p [Statement] {
        while let [first, rest @ ..] = statements
            && self.fuses
            && self.try_simple_statement(first).is_some()
        {
            statements = rest;
        }
        statements
    }

    fn try_simple_statement(&mut self, statement: &'p Statement) -> Option<()> {
        let Action::Operand(operand) = &statement.action else { return None };
        let rule = match &operand.continuation {
            ExpressionK::Expression => {
                self.try_simple_effect(&operand.expression)?;
                Rule::ExpressionStatement
            }
            ExpressionK::VarDeclaration(slot) => {
                let value = self.try_simple(&operand.expression)?;
                self.state.roots.environment.declare(*slot, value);
                Rule::VariableDeclaration
            }
            _ => return None,
        };
        self.visit(statement.site);
        self.recorder.rules.insert(rule);
        Some(())
    }
}
