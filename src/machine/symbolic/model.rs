//! What each primitive does in a symbolic run.

use super::trail::Use;
use crate::kernel::MemberRef;
use crate::machine::cell::Cell;
use crate::machine::elements::Elements;
use crate::machine::outcome::EventKind;
use crate::machine::primitives::{Operator, Primitive};
use crate::machine::rules::{Flow, Stepper};
use crate::machine::value::Value;

/// How a primitive treats symbolic operands. Where a model does not apply, they are pinned.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::machine) enum Model {
    /// It may look at its operands and at their elements, so all those are pinned to their values.
    /// That is right for any primitive, and loses only the other inputs.
    #[default]
    Inspects,
    /// It looks at its operands, and only moves their elements.
    Rearranges,
    /// It only moves symbolic values, or looks at their public types.
    Carries,
    /// Its second operand is an index into its first, and it declines one that is out of range.
    Indexes,
    /// It tells the VM's two classes of integers apart.
    Classifies,
    Binary {
        operator: Operator,
        is_swapped: bool,
    },
    Negate,
    Complement,
    BitLength,
    Remainder,
    CompareTo,
    ToInt,
    Identical,
    ToString,
    Length,
    Contains,
    Concatenate,
    ConcatenateRange,
    Join,
    Shows(EventKind),
}

impl Model {
    pub fn of(primitive: MemberRef) -> Model {
        use Model::*;
        let class = primitive.class.map_or(String::new(), |class| format!("{class}::"));
        let name = format!("{class}{}", primitive.name.text);
        if let Some((operator, is_swapped)) = Operator::of_primitive(&name) {
            return Binary { operator, is_swapped };
        }
        match &*name {
            "num::unary-" | "_IntegerImplementation::unary-" => Negate,
            "int::~" | "_Smi::~" | "_Mint::~" => Complement,
            "int::bitLength" | "_Smi::bitLength" | "_Mint::bitLength" => BitLength,
            "num::remainder" => Remainder,
            "num::compareTo" => CompareTo,
            "num::toInt" => ToInt,
            "identical" | "Object::==" => Identical,
            "ClassID::getID" => Classifies,

            "num::toString" | "_Smi::toString" => ToString,
            "String::length" | "_StringBase::length" => Length,
            "String::contains" | "_StringBase::contains" | "_OneByteString::contains" => Contains,
            "String::+" | "_StringBase::+" => Concatenate,
            "_StringBase::_concatRangeNative" => ConcatenateRange,
            "String::_join" => Join,
            "printLine" => Shows(EventKind::Print),
            "emitResult" => Shows(EventKind::Result),
            "emitObservation" => Shows(EventKind::Observation),
            "emitInput" => Shows(EventKind::Input),

            "_Array::[]" | "_GrowableList::[]" | "_GrowableList::[]=" | "_List::[]=" => Indexes,
            "_Array::_store" | "_List::_setIndexed" | "_GrowableList::_setIndexed" => Indexes,
            "String::[]" | "String::codeUnitAt" | "_StringBase::[]" => Indexes,
            "_OneByteString::codeUnitAt" | "_TwoByteString::codeUnitAt" => Indexes,

            "_Array::_resize" | "_Array::_copy" | "_GrowableList::_setLength" => Rearranges,
            "_Record::_valueAt" | "_Record::_nameAt" | "_Record::_fieldAt" => Rearranges,
            "indexOfIdentical" | "identityHashCode" | "Object::hashCode" | "_getHash" => Rearranges,

            "_Array::length" | "_Array::_append" | "_Array::_fill" => Carries,
            "_GrowableList::length" | "_GrowableList::add" | "_GrowableList::_withData" => Carries,
            "makeListFixedLength" | "makeFixedListUnmodifiable" | "unsafeCast" => Carries,
            "_Record::_length" | "_Record::_numFields" | "_Record::_hasShapeOf" => Carries,
            "applyFunction" | "throwWithStackTrace" | "rememberStackTrace" => Carries,
            "Coroutine::resume" | "Coroutine::resumeWithError" | "Object::runtimeType" => Carries,
            "isOfType" | "hasClassOf" | "typeTextAs" | "libraryOf" | "isPlatformObject" => Carries,
            "isGrowableList" | "isFixedLengthList" | "isUnmodifiableList" => Carries,
            "isPlain" | "hasIdentity" | "fieldsOf" | "newRecord" | "hint" => Carries,
            _ => Inspects,
        }
    }
}

impl Stepper<'_, '_> {
    /// As a call of `primitive`.
    #[cold]
    pub fn call_symbolically(
        &mut self,
        primitive: Primitive,
        model: Model,
        first: usize,
    ) -> Option<Flow> {
        let mut operands = self.stack[first..].to_vec();
        operands.iter_mut().for_each(|it| *it = self.trail().simplest(*it));
        if let Some(result) = self.modelled(model, &operands).transpose() {
            return Some(result);
        }
        match (model, &mut operands[..]) {
            (Model::Carries | Model::Identical, _) => {}
            (Model::Binary { .. } | Model::Remainder, &mut [left, right])
                if !self.converts_to_double(model, left, right) => {}
            (Model::Classifies, &mut [value]) => self.decide_class(value),
            (Model::Indexes, [sequence, index, ..]) => {
                *sequence = self.pin(*sequence);
                *index = self.pin_index(*sequence, *index);
            }
            (_, operands) => {
                for operand in operands {
                    *operand = self.pin(*operand);
                    if model != Model::Rearranges {
                        self.pin_elements(*operand);
                    }
                }
            }
        }
        if let (Model::Identical, [left, right]) = (model, &mut operands[..])
            && self.is_string(*left)
            && self.is_string(*right)
        {
            (*left, *right) = (self.pin(*left), self.pin(*right));
        }
        // If it declines, the body gets the operands as they were.
        let pinned = self.arguments(operands).first;
        let result = primitive(self, pinned);
        if result.is_none() {
            self.stack.truncate(pinned);
        }
        result
    }

    /// The result, if an operand is symbolic and the model applies.
    fn modelled(&mut self, model: Model, operands: &[Value]) -> Flow<Option<Value>> {
        Ok(match (model, operands) {
            (Model::Join, &[parts, separator]) => {
                self.join_list(parts, 0..usize::MAX, separator)?
            }
            (Model::ConcatenateRange, &[parts, Value::Int(start @ 0..), Value::Int(end @ 0..)]) => {
                let nothing = self.new_string("");
                self.join_list(parts, start as usize..end as usize, nothing)?
            }
            _ if !operands.iter().any(|operand| operand.is_symbolic()) => None,
            (Model::Concatenate, _) => self.join_templates(operands)?,
            (Model::Binary { operator, is_swapped: false }, &[left, right])
            | (Model::Binary { operator, is_swapped: true }, &[right, left]) => {
                self.on_integers(operator, left, right)
            }
            (Model::Negate, &[value]) => self.on_integers(Operator::Subtract, Value::Int(0), value),
            (Model::Complement, &[value]) => self.on_integers(Operator::Xor, value, Value::Int(-1)),
            (Model::BitLength, &[value]) => self.bit_length(value),
            (Model::Remainder, &[left, right]) => self.remainder(left, right),
            (Model::CompareTo, &[left, right]) => self.compare_integers(left, right),
            (Model::ToInt, &[value]) => Some(value),
            (Model::Identical, &[left, right]) => self.are_identical(left, right),
            (Model::ToString, &[value]) if self.is_integer(value) => Some(self.decimal(value)),
            (Model::Length, &[text]) => self.template_length(text),
            (Model::Contains, &[text, part, Value::Int(0)]) => self.template_contains(text, part),
            (Model::Shows(kind), &[text]) => self.show_template(kind, text),
            _ => None,
        })
    }

    /// Otherwise the primitive declines, whatever the values: it throws, or an operand is no number.
    fn converts_to_double(&self, model: Model, left: Value, right: Value) -> bool {
        matches!(model, Model::Binary { operator: Operator::Divide, .. })
            || [left, right].iter().any(|operand| matches!(operand, Value::Double(_)))
    }

    /// An index that is out of range stays symbolic, for the error to show.
    fn pin_index(&mut self, sequence: Value, index: Value) -> Value {
        let store = &self.state.store;
        let length = (store.array(sequence).map(Elements::len))
            .or(store.string(sequence).map(|string| string.units().len()));
        let (Some(length), Value::Term(_)) = (length, index) else { return self.pin(index) };
        if self.holds(Operator::Less, index, Value::Int(0))
            || !self.holds(Operator::Less, index, Value::Int(length as i64))
        {
            return index;
        }
        self.decide(index, Use::Index { length })
    }

    /// The ordinary value, with the decisions that it takes to go on with that.
    pub fn pin(&mut self, value: Value) -> Value {
        match value {
            Value::Term(_) => self.decide(value, Use::Operand),
            Value::Template(id) => {
                let template = self.trail().template(id);
                for hole in &template.holes {
                    self.decide(Value::Term(hole.term), Use::Operand);
                }
                self.new_string(template.text.clone())
            }
            _ => value,
        }
    }

    fn pin_elements(&mut self, container: Value) {
        let symbolic =
            |(index, value): (usize, &Value)| value.is_symbolic().then_some((index, *value));
        let elements: Vec<_> = match self.state.store.cell(container) {
            Some(Cell::Array { elements, .. }) => {
                elements.iter().enumerate().filter_map(symbolic).collect()
            }
            Some(Cell::Record { fields, .. }) => {
                fields.iter().enumerate().filter_map(symbolic).collect()
            }
            _ => return,
        };
        for (index, element) in elements {
            let pinned = self.pin(element);
            match self.state.store.cell_mut(container) {
                Some(Cell::Array { elements, .. }) => {
                    std::rc::Rc::make_mut(elements)[index] = pinned
                }
                Some(Cell::Record { fields, .. }) => std::rc::Rc::make_mut(fields)[index] = pinned,
                _ => {}
            }
        }
    }
}
