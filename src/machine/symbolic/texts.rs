//! Strings in which symbolic integers were interpolated, on their way to an event.

use std::ops::Range;

use super::term::Unary;
use super::trail::Hole;
use crate::machine::outcome::EventKind;
use crate::machine::primitives::{Operator, contains};
use crate::machine::rules::{Flow, Stepper};
use crate::machine::text::Text;
use crate::machine::value::Value;

impl Stepper<'_, '_> {
    #[inline]
    pub fn is_string(&self, value: Value) -> bool {
        matches!(value, Value::Template(_)) || self.state.store.string(value).is_some()
    }

    fn new_template(&mut self, text: Text, holes: Vec<Hole>) -> Value {
        self.trail().add_template(&text, holes).unwrap_or_else(|| self.new_string(text))
    }

    /// The text of an integer.
    #[cold]
    pub fn decimal(&mut self, integer: Value) -> Value {
        let value = self.trail().peek(integer).as_int().unwrap_or_default();
        let digits = value.to_string();
        let holes = match self.trail().simplest(integer) {
            Value::Term(term) => vec![Hole { units: 0..digits.len(), term, value }],
            _ => Vec::new(),
        };
        self.new_template(digits.as_str().into(), holes)
    }

    /// `None` unless all the parts are strings, and one has holes.
    #[cold]
    pub fn join_templates(&mut self, parts: &[Value]) -> Flow<Option<Value>> {
        if !parts.iter().any(|part| part.is_symbolic()) {
            return Ok(None);
        }
        let (mut units, mut holes) = (Vec::new(), Vec::new());
        for &part in parts {
            if let Value::Template(id) = part {
                let (template, offset) = (self.trail().template(id), units.len());
                holes.extend(template.holes.iter().map(|hole| Hole {
                    units: hole.units.start + offset..hole.units.end + offset,
                    ..*hole
                }));
                units.extend_from_slice(template.text.string.units());
            } else if let Some(string) = self.state.store.string(part) {
                units.extend_from_slice(string.units());
            } else {
                return Ok(None);
            }
            self.reserve(size_of_val(&units[..]))?;
        }
        Ok(Some(self.new_template(units[..].into(), holes)))
    }

    pub(super) fn join_list(
        &mut self,
        list: Value,
        range: Range<usize>,
        separator: Value,
    ) -> Flow<Option<Value>> {
        let Some(list) = self.state.store.array(list) else { return Ok(None) };
        let parts = list.iter().take(range.end).skip(range.start);
        self.join_templates(&Vec::from_iter(parts.flat_map(|&part| [separator, part]).skip(1)))
    }

    pub(super) fn template_length(&mut self, text: Value) -> Option<Value> {
        let Value::Template(id) = text else { return None };
        let template = self.trail().template(id);
        let digits: usize = template.holes.iter().map(|hole| hole.units.len()).sum();
        let fixed = Value::Int((template.text.string.units().len() - digits) as i64);
        template.holes.iter().try_fold(fixed, |sum, hole| {
            let length = self.unary(Unary::DecimalLength, Value::Term(hole.term))?;
            self.on_integers(Operator::Add, sum, length)
        })
    }

    /// `None` if the answer may depend on what is in the holes.
    pub(super) fn template_contains(&mut self, text: Value, part: Value) -> Option<Value> {
        let Value::Template(id) = text else { return None };
        let template = self.trail().template(id);
        let (units, part) = (template.text.string.units(), self.state.store.string(part)?.units());
        let starts = [0].into_iter().chain(template.holes.iter().map(|hole| hole.units.end));
        let ends = template.holes.iter().map(|hole| hole.units.start).chain([units.len()]);
        let is_found = starts.zip(ends).any(|(start, end)| contains(&units[start..end], part));
        let may_be_in_hole = |&unit| matches!(u8::try_from(unit), Ok(b'-' | b'0'..=b'9'));
        (is_found || !part.iter().any(may_be_in_hole)).then_some(Value::bool(is_found))
    }

    pub(super) fn show_template(&mut self, kind: EventKind, text: Value) -> Option<Value> {
        let Value::Template(id) = text else { return None };
        if kind == EventKind::Print && self.state.roots.output.is_within_line() {
            return None;
        }
        let template = self.trail().template(id);
        self.emit_with_holes(kind, template.text.string.clone(), &template.holes);
        Some(Value::Null)
    }
}
