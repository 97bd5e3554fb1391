//! A rough picture of a state's data, by which a search tells the states that are new in kind.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use super::cell::{Cell, Closure};
use super::value::Value;
use super::{Machine, State};

/// It only steers a search. Nothing is concluded from it.
#[derive(Default)]
pub(crate) struct Sketch {
    /// One for each object and static of the program. Those that differ only in the exact values
    /// of their numbers, or deep inside, have the same.
    pub shapes: Vec<u64>,
    /// The same for two states whose objects and lists hold the same plain values.
    pub digest: u64,
}

impl Machine {
    /// The state should be [canonical](State::canonical), or its garbage is drawn too.
    pub(crate) fn sketch(&self, state: &State) -> Sketch {
        let mut sketch = Sketch::default();
        let shape = |value: &Value| shape(state, *value, 2);
        let content = |value: &Value| content(state, *value);
        for cell in state.store.cells() {
            let digest = match cell {
                Cell::Instance { class, fields, .. } => {
                    if self.image.classes.is_own(*class) {
                        sketch.shapes.push(mixed(class.number().into(), fields.iter().map(shape)));
                    }
                    mixed(0, fields.iter().map(content))
                }
                Cell::Array { elements, .. } => mixed(1, elements.iter().map(content)),
                Cell::Record { fields, .. } | Cell::Vector(fields) => {
                    mixed(2, fields.iter().map(content))
                }
                Cell::Closure(closure) => match &**closure {
                    Closure::Local { captured, .. } if !captured.is_empty() => {
                        mixed(3, captured.iter().map(content))
                    }
                    _ => 0,
                },
                Cell::Variable(value) => content(value),
                Cell::Bytes { bytes, .. } => hash(bytes),
                _ => 0,
            };
            sketch.digest = sketch.digest.wrapping_add(digest);
        }
        let statics = state.roots.statics.iter();
        for (field, value) in statics.filter(|(field, _)| self.image.fields.is_own(**field)) {
            sketch.shapes.push(hash((field, shape(value))));
            sketch.digest = sketch.digest.wrapping_add(content(value));
        }
        sketch
    }
}

fn shape(state: &State, value: Value, depth: u32) -> u64 {
    const MAX_ELEMENTS: usize = 3;
    let magnitude =
        |number: u64| if number < 4 { number } else { 2 + u64::from(number.ilog2()).min(6) };
    match (value, state.store.cell(value)) {
        (Value::Int(number), _) => number.try_into().map_or(100, |it| 101 + magnitude(it)),
        (Value::Double(_), _) => 200,
        (_, Some(Cell::String(text))) => 300 + u64::from(text.string.units().is_empty()),
        (_, Some(Cell::Array { elements, .. })) => {
            let holes = elements.iter().take(MAX_ELEMENTS).filter(|&&it| it == Value::Null);
            hash((magnitude(elements.len() as u64), holes.count()))
        }
        (_, Some(Cell::Instance { class, fields, .. })) => {
            let fields = fields.iter().filter(|_| depth > 1).map(|&it| shape(state, it, depth - 1));
            mixed(class.number().into(), fields)
        }
        _ => hash(std::mem::discriminant(&value)),
    }
}

fn content(state: &State, value: Value) -> u64 {
    match value {
        Value::Reference(_) | Value::Shared(_) => state.store.string(value).map_or(0, hash),
        _ => hash(value),
    }
}

fn mixed(seed: u64, parts: impl Iterator<Item = u64>) -> u64 {
    parts.fold(seed, |all, part| hash((all, part)))
}

fn hash(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}
