//! Values: what variables, fields and operands hold.

use std::rc::Rc;

use super::symbolic::{TemplateId, TermId};
use crate::kernel::Double;

/// Whatever does not fit in a word lives in the store. Every payload is exactly one word, which
/// lets the compiler pass a value in two registers; so a boolean is two variants.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    #[default]
    Null,
    False,
    True,
    Int(i64),
    Double(Double),
    Reference(Location),
    /// In an environment only: the variable is shared with a closure, and so lives in the store.
    Shared(Location),
    /// In a `late` variable or field only: it has no value yet.
    Unassigned,
    /// In a symbolic run only: an integer or a boolean that depends on the inputs.
    Term(TermId),
    /// In a symbolic run only: a string in which such integers were interpolated.
    Template(TemplateId),
}

/// An index into the store. Collection renumbers locations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Location(pub(super) usize);

impl Value {
    #[inline]
    pub(crate) fn bool(truth: bool) -> Value {
        if truth { Value::True } else { Value::False }
    }

    #[inline]
    pub(crate) fn double(value: f64) -> Value {
        Value::Double(value.into())
    }

    #[inline]
    pub(crate) fn is_symbolic(self) -> bool {
        matches!(self, Value::Term(_) | Value::Template(_))
    }

    #[inline]
    pub(crate) fn as_int(self) -> Option<i64> {
        match self {
            Value::Int(value) => Some(value),
            _ => None,
        }
    }

    /// The value as an index or a length, if it is an integer that is not negative.
    #[inline]
    pub(crate) fn as_index(self) -> Option<usize> {
        self.as_int()?.try_into().ok()
    }

    #[inline]
    pub(crate) fn as_location(self) -> Option<Location> {
        match self {
            Value::Reference(location) => Some(location),
            _ => None,
        }
    }

    /// What `visit` makes of the value, if that is another.
    #[inline]
    pub(super) fn visited(self, visit: &mut impl FnMut(&mut Value)) -> Option<Value> {
        let mut value = self;
        visit(&mut value);
        (value != self).then_some(value)
    }
}

/// Something that holds values, which the collector must see and may renumber.
pub(super) trait HoldsValues {
    fn for_each_value(&mut self, visit: &mut impl FnMut(&mut Value));
}

/// Values that do not change stay shared with older states.
impl HoldsValues for Rc<[Value]> {
    fn for_each_value(&mut self, visit: &mut impl FnMut(&mut Value)) {
        if let Some(values) = Rc::get_mut(self) {
            return values.iter_mut().for_each(visit);
        }
        for index in 0..self.len() {
            if let Some(changed) = self[index].visited(visit) {
                Rc::make_mut(self)[index] = changed;
            }
        }
    }
}

/// Data that is kept for reports, and that does not tell two states apart.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Incidental<T>(pub(crate) T);

impl<T> PartialEq for Incidental<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> Eq for Incidental<T> {}

impl<T> std::hash::Hash for Incidental<T> {
    fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
}
