//! Evaluating expressions, and the rules of those that belong to no larger family.

use std::rc::Rc;

use super::{Interrupt, Next, RuntimeError, Stepper, stuck};
use crate::kernel::{DartString, Symbol, Type, Types};
use crate::machine::cell::{Cell, Closure};
use crate::machine::code::{Expression, Lookup, SelectorCode, Term, TypeCode};
use crate::machine::continuation::Frame;
use crate::machine::image::ClassId;
use crate::machine::rule::Rule;
use crate::machine::state::Configuration;
use crate::machine::value::Value;
use crate::platform::Hook;

impl<'p> Stepper<'_, 'p> {
    #[inline]
    pub(super) fn eval(&mut self, expression: &'p Expression) -> Next<'p> {
        self.visit(expression.site);
        match &expression.term {
            Term::Operand(operand) => self.eval_operand(operand),
            Term::Operands(operands) => self.eval_operands(operands),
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
            Term::TypeLiteral(ty) => {
                let ty = self.resolve(ty)?.into_owned();
                let value = self.allocate(Cell::Type(ty));
                self.gives(Rule::TypeLiteral, value)
            }
            Term::Block(statements, value) => {
                self.rule(Rule::BlockExpression);
                self.push(Frame::BlockExpressionSK(value));
                self.continue_block(statements)
            }
            Term::Rethrow { exception, trace } => {
                self.rule(Rule::Rethrow);
                Ok(Configuration::Throw {
                    exception: self.read(*exception),
                    trace: self.read(*trace),
                })
            }
            Term::LoadLibrary(prefix) => {
                self.rule(Rule::LoadLibrary);
                let mark_loaded = self.new_closure(Closure::LibraryLoaded(*prefix));
                self.call_hook(Hook::LoadLibrary, Types::default(), [mark_loaded])
            }
            Term::CheckLibraryIsLoaded(prefix) => self.check_loaded(*prefix),
            Term::VectorCreate(length) => self.create_vector(*length),
            Term::CompileTimeError(message) => {
                self.rule(Rule::CompileTimeError);
                Err(RuntimeError::CompileTime(message.to_string()).into())
            }
            Term::Inconclusive(cause) => Err((**cause).clone().into()),
            Term::IllFormed(reason) => Err(stuck(&**reason)),
        }
    }

    /// Only code without null safety can test null; no well-typed code can test anything else.
    #[inline]
    pub(super) fn truth(&mut self, condition: Value) -> Result<bool, Interrupt> {
        match condition {
            Value::True => Ok(true),
            Value::False => Ok(false),
            Value::Null => Err(self.type_error(condition, &Type::bool(), "")),
            Value::Term(_) if self.is_boolean(condition) => Ok(self.pin(condition) == Value::True),
            _ => Err(stuck("a condition is not a boolean")),
        }
    }

    pub(super) fn null_check(&mut self, value: Value) -> Next<'p> {
        self.rule(Rule::NullCheck);
        if value == Value::Null {
            return Err(
                RuntimeError::Type("Null check operator used on a null value".into()).into()
            );
        }
        Ok(Configuration::ValuePassing(value))
    }

    /// Null is equal to null alone, whatever the other side's `==` would say.
    pub(super) fn equals(
        &mut self,
        selector: Option<&'p SelectorCode>,
        left: Value,
        right: Value,
    ) -> Next<'p> {
        if left == Value::Null || right == Value::Null {
            return self.gives(Rule::Equals, Value::bool(left == right));
        }
        self.rule(Rule::Equals);
        let lookup = selector.map_or(Lookup::Instance, |selector| selector.lookup);
        let arguments = self.values([left, right]).into();
        selector.map_or(Ok(()), |selector| self.test_call(selector, &arguments))?;
        self.invoke(&SelectorCode::new(self.image.runtime.equals, lookup), arguments)
    }

    /// All the parts have been evaluated. Those before `from` are strings by now.
    pub(super) fn concatenate(&mut self, mut parts: Vec<Value>, from: usize) -> Next<'p> {
        for index in from..parts.len() {
            parts[index] = match parts[index] {
                Value::Int(number) => self.new_string(number.to_string().as_str()),
                part if self.is_string(part) => part,
                part @ Value::Term(_) if !self.is_boolean(part) => self.decimal(part),
                part => {
                    self.push(Frame::ToStringEK(parts, index));
                    return self.invoke_named(self.image.runtime.to_string, part);
                }
            };
        }
        if self.is_symbolic()
            && let Some(template) = self.join_templates(&parts)?
        {
            return self.gives(Rule::StringConcatenation, template);
        }
        let strings = || parts.iter().filter_map(|&part| self.state.store.string(part));
        let length = strings().map(|text| text.units().len()).sum();
        self.reserve(2 * length)?;
        let mut units = Vec::with_capacity(length);
        strings().for_each(|text| units.extend_from_slice(text.units()));
        self.recycle(parts);
        let text = self.new_string(DartString::from(&units[..]));
        self.gives(Rule::StringConcatenation, text)
    }

    pub(super) fn take_string(
        &mut self,
        mut parts: Vec<Value>,
        index: usize,
        text: Value,
    ) -> Next<'p> {
        self.rule(Rule::ToString);
        if !self.is_string(text) {
            return Err(self.type_error(text, &Type::string(), ""));
        }
        parts[index] = text;
        self.concatenate(parts, index + 1)
    }

    pub(super) fn list_literal(&mut self, element: &'p TypeCode, elements: Vec<Value>) -> Next<'p> {
        let element = self.resolve(element)?.into_owned();
        let list = self.new_list(element, elements.iter().copied());
        self.recycle(elements);
        self.gives(Rule::ListLiteral, list)
    }

    /// Sets and maps call `hashCode` and `==`, so the platform fills them.
    pub(super) fn collection_literal(
        &mut self,
        rule: Rule,
        factory: Hook,
        types: &[&'p TypeCode],
        elements: Vec<Value>,
    ) -> Next<'p> {
        self.rule(rule);
        let types = self.resolve_all(types.iter().copied())?;
        let elements = self.new_array(self.classes().fixed_list, Type::Dynamic, elements);
        self.call_hook(factory, types, [elements])
    }

    pub(super) fn record_literal(&mut self, names: &[Symbol], mut fields: Vec<Value>) -> Next<'p> {
        let positional = fields.len() - names.len();
        let mut named: Vec<_> = names.iter().copied().zip(fields.drain(positional..)).collect();
        named.sort_by_key(|(name, _)| *name);
        fields.extend(named.iter().map(|(_, field)| field));
        let names = named.iter().map(|(name, _)| *name).collect();
        let record = self.allocate(Cell::Record { names, fields: fields[..].into() });
        self.recycle(fields);
        self.gives(Rule::RecordLiteral, record)
    }

    fn check_loaded(&mut self, prefix: Symbol) -> Next<'p> {
        self.rule(Rule::CheckLibraryIsLoaded);
        if !self.state.roots.loaded.contains(&prefix) {
            return Err(RuntimeError::NotLoaded(prefix).into());
        }
        Ok(Configuration::ValuePassing(Value::Null))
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
