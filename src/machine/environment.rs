//! The environment, ρ: the variables of one call.
//!
//! The papers give every variable a location. Here a variable moves to the store only when a
//! closure captures it and it may still change; until then its slot holds the value itself.

use std::rc::Rc;

use super::code::Slot;
use super::image::ClassId;
use super::value::{HoldsValues, Value};

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Environment {
    /// As many as the function has variables in scope, so a copy does not grow with the run.
    pub locals: Vec<Value>,
    pub captured: Captured,
    /// Where `super` lookups start.
    pub above: ClassId,
    /// How many calls are waiting for this one.
    pub depth: u32,
}

/// The variables that a closure took from the environment in which it was made.
pub(super) type Captured = Option<Rc<[Value]>>;

impl Environment {
    /// What the slot holds, which may be [`Value::Shared`].
    #[inline]
    pub fn get(&self, slot: Slot) -> Value {
        let found = match slot {
            Slot::Local(index) => self.locals.get(index as usize),
            Slot::Captured(index) => self.captured.as_ref().and_then(|it| it.get(index as usize)),
        };
        found.copied().unwrap_or(Value::Null)
    }

    /// Binds `slot`, and forgets the variables after it, whose scopes have ended.
    #[inline]
    pub fn declare(&mut self, slot: u32, value: Value) {
        self.locals.resize(slot as usize, Value::Null);
        self.locals.push(value);
    }
}

impl HoldsValues for Environment {
    fn for_each_value(&mut self, visit: &mut impl FnMut(&mut Value)) {
        self.locals.iter_mut().for_each(&mut *visit);
        self.captured.for_each_value(visit);
    }
}

impl HoldsValues for Captured {
    fn for_each_value(&mut self, visit: &mut impl FnMut(&mut Value)) {
        if let Some(captured) = self {
            Rc::make_mut(captured).iter_mut().for_each(visit);
        }
    }
}
