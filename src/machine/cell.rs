//! What a location of the store holds.

use std::rc::Rc;

use smallvec::SmallVec;

use super::code::{FunctionCode, Statement};
use super::continuation::Frame;
use super::elements::Elements;
use super::environment::Environment;
use super::image::ClassId;
use super::text::Text;
use super::value::{HoldsValues, Incidental, Value};
use crate::kernel::{Position, Symbol, Type, TypeParameter, Types};

/// Cloning a cell takes constant time. What it shares with its clones is copied before a change.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Cell<'p> {
    /// A variable that a closure shares.
    Variable(Value),
    Instance {
        class: ClassId,
        type_arguments: Types,
        fields: Rc<[Value]>,
    },
    /// One of the built-in lists.
    Array {
        class: ClassId,
        type_arguments: Types,
        elements: Rc<Elements>,
    },
    /// A typed list.
    Bytes {
        class: ClassId,
        element_bytes: u8,
        bytes: Rc<[u8]>,
    },
    String(Text),
    Type(Type),
    /// The named fields come last, sorted by name.
    Record {
        names: Rc<[Symbol]>,
        fields: Rc<[Value]>,
    },
    Vector(Rc<[Value]>),
    Closure(Rc<Closure<'p>>),
    Coroutine(Rc<Coroutine<'p>>),
    /// Where an exception was thrown. A program cannot read that: stack traces are not behaviour.
    StackTrace(Incidental<Position>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Closure<'p> {
    Local {
        function: &'p FunctionCode,
        /// What it took from the environment in which it was made.
        captured: SmallVec<[Value; 3]>,
        above: ClassId,
    },
    Method {
        function: &'p FunctionCode,
        receiver: Value,
        above: ClassId,
    },
    Static(&'p FunctionCode),
    Constructor {
        function: &'p FunctionCode,
        class: ClassId,
        ty: &'p Type,
    },
    /// `<parameters>(…) => target<type_arguments>(…)`.
    Instantiation {
        target: Value,
        parameters: &'p [TypeParameter],
        type_arguments: Types,
    },
    /// The result of `MakeClosure`.
    Converted {
        function: &'p FunctionCode,
        context: Value,
        type_arguments: Types,
        ty: Type,
    },
    /// An opaque input of a check: it hands its arguments to `handler`.
    Forwarding {
        ty: Type,
        handler: Value,
    },
    /// Marks the deferred import with this prefix as loaded.
    LibraryLoaded(Symbol),
}

impl Closure<'_> {
    fn holds_values(&self) -> bool {
        match self {
            Closure::Local { captured, .. } => !captured.is_empty(),
            Closure::Static(_) | Closure::Constructor { .. } | Closure::LibraryLoaded(_) => false,
            _ => true,
        }
    }
}

/// A call of an `async`, `sync*` or `async*` function, while it is not running.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Coroutine<'p> {
    pub status: Suspension,
    /// The body, until it has started.
    pub body: Option<&'p Statement>,
    pub environment: Environment,
    /// Newest first.
    pub frames: Vec<Frame<'p>>,
    pub position: Incidental<Position>,
}

impl Coroutine<'_> {
    /// Roughly what the suspended body holds.
    pub fn body_bytes(&self) -> usize {
        size_of_val(&self.environment.locals[..]) + Frame::bytes_of(&self.frames)
    }
}

/// Why a coroutine stopped.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Suspension {
    Returned,
    AwaitsFuture,
    AwaitsValue,
    Yielded,
    YieldedAll,
    Running,
}

impl Cell<'_> {
    /// Roughly what the cell takes beyond its entry in the store.
    #[inline(always)]
    pub fn extra_bytes(&self) -> usize {
        const ALLOCATION: usize = 32;
        const VALUE: usize = size_of::<Value>();
        match self {
            Cell::Variable(_) | Cell::StackTrace(_) => 0,
            Cell::Instance { fields, .. } | Cell::Record { fields, .. } | Cell::Vector(fields) => {
                ALLOCATION + VALUE * fields.len()
            }
            Cell::Array { elements, .. } => 4 * ALLOCATION + VALUE * elements.len(),
            Cell::Bytes { bytes, .. } => ALLOCATION + bytes.len(),
            Cell::String(text) => ALLOCATION + 2 * text.string.units().len(),
            Cell::Type(_) => 4 * ALLOCATION,
            Cell::Closure(closure) => match &**closure {
                Closure::Local { captured, .. } => 4 * ALLOCATION + VALUE * captured.len(),
                _ => 4 * ALLOCATION,
            },
            Cell::Coroutine(coroutine) => 8 * ALLOCATION + coroutine.body_bytes(),
        }
    }
}

impl HoldsValues for Cell<'_> {
    fn for_each_value(&mut self, visit: &mut impl FnMut(&mut Value)) {
        match self {
            Cell::Variable(value) => visit(value),
            Cell::Instance { fields, .. } | Cell::Record { fields, .. } | Cell::Vector(fields) => {
                fields.for_each_value(visit)
            }
            Cell::Array { elements, .. } => elements.for_each_value(visit),
            Cell::Closure(closure) if !closure.holds_values() => {}
            Cell::Closure(closure) => match Rc::make_mut(closure) {
                Closure::Local { captured, .. } => captured.iter_mut().for_each(visit),
                Closure::Method { receiver: value, .. }
                | Closure::Instantiation { target: value, .. }
                | Closure::Forwarding { handler: value, .. }
                | Closure::Converted { context: value, .. } => visit(value),
                Closure::Static(_) | Closure::Constructor { .. } | Closure::LibraryLoaded(_) => {}
            },
            Cell::Coroutine(coroutine) => {
                let Coroutine { environment, frames, .. } = Rc::make_mut(coroutine);
                environment.for_each_value(visit);
                frames.iter_mut().for_each(|frame| frame.for_each_value(visit));
            }
            Cell::Bytes { .. } | Cell::String(_) | Cell::Type(_) | Cell::StackTrace(_) => {}
        }
    }
}
