//! The environment, ρ: the variables of one call.
//!
//! The papers give every variable a location. Here a variable moves to the store only when a
//! closure captures it and it may still change; until then its slot holds the value itself.

use super::cell::Closure;
use super::code::Slot;
use super::image::ClassId;
use super::store::Store;
use super::value::{HoldsValues, Value};

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Environment {
    /// The variables in scope, and the operands that wait for later ones. The function's text
    /// bounds their number, so a copy does not grow with the run.
    pub locals: Vec<Value>,
    pub context: Context,
}

/// What a call has besides its slots.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Context {
    /// Where `super` lookups start.
    pub above: ClassId,
    /// How many calls are waiting for this one.
    pub depth: u32,
}

impl Slot {
    /// What the slot holds, which may be [`Value::Shared`]. A call's `locals` start at `base`; the
    /// first of a closure's is the closure itself, which has what it captured.
    #[inline(always)]
    pub fn held(self, locals: &[Value], base: usize, store: &Store) -> Value {
        let found = match self {
            Slot::Local(index) => locals.get(base + index as usize),
            Slot::Captured(index) => match locals.get(base).and_then(|&it| store.closure(it)) {
                Some(Closure::Local { captured, .. }) => captured.get(index as usize),
                _ => None,
            },
        };
        found.copied().unwrap_or(Value::Null)
    }
}

impl HoldsValues for Environment {
    fn for_each_value(&mut self, visit: &mut impl FnMut(&mut Value)) {
        self.locals.iter_mut().for_each(visit);
    }
}
