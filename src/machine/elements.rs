//! The elements of a built-in list.

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use super::pages::{Pages, unshared};
use super::value::{HoldsValues, Value};

const HEAD_LENGTH: usize = 128;

/// Cloning them takes constant time: most lists have only a head, which is short.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Elements {
    head: Vec<Value>,
    /// What follows a full head, if anything does.
    rest: Option<Box<Pages<Value>>>,
}

impl Elements {
    #[inline]
    pub fn len(&self) -> usize {
        self.head.len() + self.rest.as_ref().map_or(0, |rest| rest.len())
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<&Value> {
        self.head.get(index).or_else(|| {
            let (rest, index) = (self.rest.as_ref()?, index - HEAD_LENGTH);
            (index < rest.len()).then(|| &rest[index])
        })
    }

    #[inline]
    pub fn get_mut(&mut self, index: usize) -> Option<&mut Value> {
        self.head.get_mut(index).or_else(|| {
            let (rest, index) = (self.rest.as_mut()?, index - HEAD_LENGTH);
            (index < rest.len()).then(|| &mut rest[index])
        })
    }

    pub fn iter(&self) -> impl Iterator<Item = &Value> {
        self.head.iter().chain(self.rest.iter().flat_map(|rest| rest.iter()))
    }

    #[inline]
    pub fn push(&mut self, element: Value) {
        if self.head.len() < HEAD_LENGTH {
            self.head.push(element);
        } else {
            self.rest.get_or_insert_default().push(element);
        }
    }

    /// New elements are null.
    pub fn resize(&mut self, length: usize) {
        self.head.resize(length.min(HEAD_LENGTH), Value::Null);
        match length.saturating_sub(HEAD_LENGTH) {
            0 => self.rest = None,
            more => {
                let rest = self.rest.get_or_insert_default();
                rest.truncate(more);
                (rest.len()..more).for_each(|_| rest.push(Value::Null));
            }
        }
    }
}

/// A short list in which nothing changes stays shared.
impl HoldsValues for Rc<Elements> {
    fn for_each_value(&mut self, visit: &mut impl FnMut(&mut Value)) {
        for index in 0..self.head.len() {
            if let Some(changed) = self.head[index].visited(visit) {
                unshared(self).head[index] = changed;
            }
        }
        if self.rest.is_some() {
            unshared(self).rest.iter_mut().for_each(|rest| rest.update(|it| it.visited(visit)));
        }
    }
}

impl Index<usize> for Elements {
    type Output = Value;

    #[inline]
    fn index(&self, index: usize) -> &Value {
        self.get(index).expect("the index is in range")
    }
}

impl IndexMut<usize> for Elements {
    #[inline]
    fn index_mut(&mut self, index: usize) -> &mut Value {
        self.get_mut(index).expect("the index is in range")
    }
}

impl FromIterator<Value> for Elements {
    fn from_iter<I: IntoIterator<Item = Value>>(values: I) -> Self {
        let mut values = values.into_iter();
        let mut elements =
            Elements { head: values.by_ref().take(HEAD_LENGTH).collect(), rest: None };
        values.for_each(|value| elements.push(value));
        elements
    }
}
