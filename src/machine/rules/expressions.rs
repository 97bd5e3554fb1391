//! Evaluating expressions, and the rules of those that belong to no larger family.

use std::rc::Rc;

use smallvec::SmallVec;

use super::{Arguments, Flow, RuntimeError, Stepper, Waiting};
use crate::kernel::{DartString, Symbol, Type, Types};
use crate::machine::cell::{Cell, Closure};
use crate::machine::code::{Expression, Operands, SelectorCode, Statement, Term, TypeList};
use crate::machine::continuation::Frame;
use crate::machine::image::ClassId;
use crate::machine::rule::Rule;
use crate::machine::value::Value;
use crate::platform::Hook;

impl<'p> Stepper<'_, 'p> {
    /// The rule for the configuration that evaluates `expression`.
    #[inline(never)]
    pub(super) fn evaluate(&mut self, expression: &'p Expression) -> Flow {
        self.visit(&expression.site);
        match &expression.term {
            Term::Operand(operand) => self.eval_operand(operand),
            Term::Operands(operands) => self.eval_operands(operands),
            term => self.eval_without_operands(term),
        }
    }

    #[inline(never)]
    fn eval_without_operands(&mut self, term: &'p Term) -> Flow {
        match term {
            Term::Immediate(constant) => {
                let value = self.immediate(constant)?;
                self.gives(Rule::Literal, value)
            }
            Term::Variable(slot) => self.gives(Rule::VariableGet, self.read(*slot)),
            Term::LateVariable(variable) => self.get_late_variable(variable),
            Term::StaticField(field) => self.get_static(*field),
            Term::StaticGetter(getter) => {
                self.rule(Rule::StaticGetter);
                self.call_static(*getter, [])
            }
            Term::Function(code) => {
                let closure = self.close_over(code);
                self.gives(Rule::FunctionExpression, closure)
            }
            Term::TypeLiteral(ty) => self.type_literal(ty),
            Term::Block(statements, value) => self.block_expression(statements, value),
            Term::Rethrow { exception, trace } => self.rethrow(*exception, *trace),
            Term::LoadLibrary(prefix) => self.load_library(*prefix),
            Term::CheckLibraryIsLoaded(prefix) => self.check_loaded(*prefix),
            Term::VectorCreate(length) => self.create_vector(*length),
            Term::CompileTimeError(message) => {
                self.rule(Rule::CompileTimeError);
                Err(self.stop(RuntimeError::CompileTime(message.to_string())))
            }
            Term::Inconclusive(cause) => Err(self.stop((**cause).clone())),
            Term::IllFormed(reason) => Err(self.stuck(&**reason)),
            Term::Operand(_) | Term::Operands(_) => unreachable!("these have operands"),
        }
    }

    #[inline(always)]
    pub(super) fn truth(&mut self, condition: Value) -> Flow<bool> {
        match condition {
            Value::True => Ok(true),
            Value::False => Ok(false),
            _ => self.truth_of_other(condition),
        }
    }

    /// Only code without null safety can test null; no well-typed code can test anything else.
    #[cold]
    fn truth_of_other(&mut self, condition: Value) -> Flow<bool> {
        match condition {
            Value::Null => Err(self.type_error(condition, &Type::bool(), "")),
            Value::Term(_) if self.is_boolean(condition) => Ok(self.pin(condition) == Value::True),
            _ => Err(self.stuck("a condition is not a boolean")),
        }
    }

    /// Negating a symbolic boolean decides nothing.
    #[inline(always)]
    pub(super) fn not(&mut self, operand: Value) -> Flow {
        let negation = match operand {
            Value::Term(_) if self.is_boolean(operand) => self.negation(operand),
            _ => Value::bool(!self.truth(operand)?),
        };
        self.gives(Rule::Not, negation)
    }

    /// `&&` evaluates its right side only if the left is true.
    #[inline(always)]
    pub(super) fn and(&mut self, left: Value, right: &'p Expression) -> Flow {
        let is_true = self.truth(left)?;
        self.rule(Rule::And);
        if is_true { self.eval(right) } else { Ok(left) }
    }

    /// `||` evaluates its right side only if the left is false.
    #[inline(always)]
    pub(super) fn or(&mut self, left: Value, right: &'p Expression) -> Flow {
        let is_true = self.truth(left)?;
        self.rule(Rule::Or);
        if is_true { Ok(left) } else { self.eval(right) }
    }

    /// `? :` evaluates one of its arms.
    #[inline(always)]
    pub(super) fn conditional(
        &mut self,
        condition: Value,
        then: &'p Expression,
        otherwise: &'p Expression,
    ) -> Flow {
        let chosen = if self.truth(condition)? { then } else { otherwise };
        self.rule(Rule::Conditional);
        self.eval(chosen)
    }

    /// `!` after an expression throws if that is null.
    #[inline(always)]
    pub(super) fn null_check(&mut self, value: Value) -> Flow {
        self.rule(Rule::NullCheck);
        match value {
            Value::Null => Err(self.type_failure("Null check operator used on a null value")),
            _ => Ok(value),
        }
    }

    /// A block expression runs its statements, and then evaluates its value in their scope.
    fn block_expression(&mut self, statements: &'p [Statement], value: &'p Expression) -> Flow {
        self.rule(Rule::BlockExpression);
        let done = self.continue_block(statements).and_then(|()| self.forward());
        done.under(self, Frame::BlockExpressionSK(value))?;
        self.block_value(value)
    }

    pub(super) fn block_value(&mut self, value: &'p Expression) -> Flow {
        self.rule(Rule::BlockExpressionValue);
        self.eval(value)
    }

    /// Null is equal to null alone, whatever the other side's `==` would say.
    #[inline(never)]
    pub(super) fn equals(&mut self, selector: &'p SelectorCode, sides: Arguments) -> Flow {
        let [left, right] = self.pair(sides.first)?;
        if left == Value::Null || right == Value::Null {
            self.stack.truncate(sides.first);
            return self.gives(Rule::Equals, Value::bool(left == right));
        }
        self.rule(Rule::Equals);
        self.test_call(selector, &sides)?;
        self.invoke(selector, &sides)
    }

    /// The operands of a binary construct, which start at `first`.
    #[inline(always)]
    pub(super) fn pair(&self, first: usize) -> Flow<[Value; 2]> {
        match self.stack.get(first..) {
            Some(&[left, right]) => Ok([left, right]),
            _ => Err(self.stuck("a binary construct does not have two operands")),
        }
    }

    /// After all its parts have been evaluated, a string calls `toString` of each that needs it.
    /// Those before `from` need it no longer.
    #[inline(never)]
    pub(super) fn concatenate(&mut self, parts: &'p Operands, from: u32) -> Flow {
        let (first, count) = (self.place_of(parts.first_slot), parts.expressions.len());
        for index in from..count as u32 {
            match self.stack[first + index as usize] {
                part if self.is_string(part) || matches!(part, Value::Int(_)) => {}
                part @ Value::Term(_) if !self.is_boolean(part) => {
                    self.stack[first + index as usize] = self.decimal(part);
                }
                part => {
                    let text = self.call_for(Frame::ToStringEK(parts, index), |it| {
                        it.invoke_named(&it.selectors().to_string, part)
                    })?;
                    self.take_string(parts, index, text)?;
                }
            }
        }
        self.stack.truncate(first + count);
        let text = self.join(first)?;
        self.stack.truncate(first);
        self.gives(Rule::StringConcatenation, text)
    }

    pub(super) fn take_string(&mut self, parts: &Operands, index: u32, text: Value) -> Flow<()> {
        self.rule(Rule::ToString);
        if !self.is_string(text) {
            return Err(self.type_error(text, &Type::string(), ""));
        }
        let place = self.place_of(parts.first_slot + index);
        self.stack[place] = text;
        Ok(())
    }

    /// The strings and integers from `first` on, as one string.
    #[inline(never)]
    fn join(&mut self, first: usize) -> Flow {
        if self.is_symbolic() {
            let mut parts = self.stack[first..].to_vec();
            for part in &mut parts {
                if let Value::Int(number) = *part {
                    *part = self.new_string(number.to_string().as_str());
                }
            }
            if let Some(template) = self.join_templates(&parts)? {
                return Ok(template);
            }
        }
        let units = |part| self.state.store.string(part).map_or(&[][..], DartString::units);
        let parts = &self.stack[first..];
        let length = parts.iter().map(|&part| units(part).len()).sum();
        self.reserve(2 * length)?;
        let mut joined = SmallVec::<[u16; 128]>::with_capacity(length);
        for &part in parts {
            match part {
                Value::Int(number) => {
                    joined.extend(itoa::Buffer::new().format(number).bytes().map(u16::from));
                }
                _ => joined.extend_from_slice(units(part)),
            }
        }
        Ok(self.new_string(&joined[..]))
    }

    #[inline(never)]
    pub(super) fn list_literal(&mut self, types: &'p TypeList, first: usize) -> Flow {
        let list =
            self.operands_as_list(self.classes().growable_list, self.resolve_all(types)?, first);
        self.gives(Rule::ListLiteral, list)
    }

    /// Sets and maps call `hashCode` and `==`, so the platform fills them.
    #[inline(never)]
    pub(super) fn collection_literal(
        &mut self,
        rule: Rule,
        factory: Hook,
        types: &'p TypeList,
        first: usize,
    ) -> Flow {
        self.rule(rule);
        let types = self.resolve_all(types)?;
        let untyped = Types::from_iter([Type::Dynamic]);
        let elements = self.operands_as_list(self.classes().fixed_list, untyped, first);
        self.call_hook(factory, &types, [elements])
    }

    fn operands_as_list(&mut self, class: ClassId, type_arguments: Types, first: usize) -> Value {
        let elements = Rc::new(self.stack.drain(first..).collect());
        self.allocate(Cell::Array { class, type_arguments, elements })
    }

    /// A record's named fields come last, in the order of their names.
    #[inline(never)]
    pub(super) fn record_literal(&mut self, names: &[Symbol], first: usize) -> Flow {
        let values = self.stack.drain(self.stack.len() - names.len()..);
        let mut named: Vec<_> = names.iter().copied().zip(values).collect();
        named.sort_by_key(|(name, _)| *name);
        let fields = self.stack.drain(first..).chain(named.iter().map(|it| it.1)).collect();
        let names = named.iter().map(|(name, _)| *name).collect();
        let record = self.allocate(Cell::Record { names, fields });
        self.gives(Rule::RecordLiteral, record)
    }

    /// The platform marks a deferred import as loaded when the future for it completes.
    #[cold]
    fn load_library(&mut self, prefix: Symbol) -> Flow {
        self.rule(Rule::LoadLibrary);
        let mark_loaded = self.new_closure(Closure::LibraryLoaded(prefix));
        let is_loaded = Value::bool(self.state.roots.loaded.contains(&prefix));
        self.call_hook(Hook::LoadLibrary, &[], [is_loaded, mark_loaded])
    }

    #[cold]
    fn check_loaded(&mut self, prefix: Symbol) -> Flow {
        self.rule(Rule::CheckLibraryIsLoaded);
        if !self.state.roots.loaded.contains(&prefix) {
            return Err(self.stop(RuntimeError::NotLoaded(prefix)));
        }
        Ok(Value::Null)
    }

    pub fn new_list(&mut self, element: Type, elements: impl IntoIterator<Item = Value>) -> Value {
        self.new_array(self.classes().growable_list, element, elements)
    }

    pub fn new_array(
        &mut self,
        class: ClassId,
        element: Type,
        elements: impl IntoIterator<Item = Value>,
    ) -> Value {
        let elements = Rc::new(elements.into_iter().collect());
        self.allocate(Cell::Array { class, type_arguments: Types::from_iter([element]), elements })
    }
}
