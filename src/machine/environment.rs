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
    /// The variables in scope, and the operands that wait for later ones. The function's text
    /// bounds their number, so a copy does not grow with the run.
    pub locals: Vec<Value>,
    pub context: Context,
}

/// What a call has besides its slots.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Context {
    pub captured: Captured,
    /// Where `super` lookups start.
    pub above: ClassId,
    /// How many calls are waiting for this one.
    pub depth: u32,
}

/// The variables that a closure took from the environment in which it was made.
pub(super) type Captured = Option<Rc<[Value]>>;

impl Slot {
    /// What the slot holds, which may be [`Value::Shared`]. The call's locals start at `base`.
    #[inline(always)]
    pub fn held(self, locals: &[Value], base: usize, captured: &Captured) -> Value {
        let found = match self {
            Slot::Local(index) => locals.get(base + index as usize),
            Slot::Captured(index) => captured.as_ref().and_then(|it| it.get(index as usize)),
        };
        found.copied().unwrap_or(Value::Null)
    }
}

impl HoldsValues for Environment {
    fn for_each_value(&mut self, visit: &mut impl FnMut(&mut Value)) {
        self.locals.iter_mut().for_each(&mut *visit);
        self.context.captured.iter_mut().for_each(|captured| captured.for_each_value(visit));
    }
}
