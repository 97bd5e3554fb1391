//! Identity, equality and reflection on built-in objects.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Primitive::{Control, Query};
use super::{Table, giving};
use crate::kernel::{Symbol, Types};
use crate::machine::cell::{Cell, Closure};
use crate::machine::rules::Stepper;
use crate::machine::runtime_type::{self, normalized};
use crate::machine::store::Store;
use crate::machine::value::Value;

pub(super) const TABLE: Table = &[
    ("identical", Query(are_identical)),
    ("Object::==", Query(are_identical)),
    ("_Type::==", Query(are_identical)),
    ("identityHashCode", Query(identity_hash)),
    ("Object::hashCode", Query(identity_hash)),
    ("String::hashCode", Query(identity_hash)),
    (
        "Object::runtimeType",
        Control(|m, it| {
            giving(
                m.runtime_type(it[0]).map(|ty| m.allocate(Cell::Type(runtime_type::reported(&ty)))),
            )
        }),
    ),
    (
        "_Type::toString",
        Query(|m, it| Some(m.new_string(&*runtime_type::text(m.state.store.ty(it[0])?)))),
    ),
    (
        "_Closure::==",
        Query(|m, it| Some(Value::bool(are_equal_closures(&m.state.store, it[0], it[1])))),
    ),
    ("_Closure::hashCode", Query(closure_hash)),
    ("_Record::_length", Query(|m, it| Some(Value::Int(record(m, it[0])?.1.len() as i64)))),
    ("_Record::_valueAt", Query(|m, it| record(m, it[0])?.1.get(it[1].as_index()?).copied())),
    ("_Record::_nameAt", Query(record_field_name)),
    ("_Record::_hasShapeOf", Query(have_same_shape)),
];

fn are_identical(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    Some(Value::bool(identical(&machine.state.store, operands[0], operands[1])))
}

/// Whether equal strings or types are one object is up to the implementation; here they are.
fn identical(store: &Store, left: Value, right: Value) -> bool {
    left == right
        || match (store.cell(left), store.cell(right)) {
            (Some(Cell::String(left)), Some(Cell::String(right))) => left == right,
            (Some(Cell::Type(left)), Some(Cell::Type(right))) => {
                normalized(left) == normalized(right)
            }
            _ => false,
        }
}

fn identity_hash(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    let store = &mut machine.state.store;
    Some(Value::Int(match operands[0] {
        Value::Int(value) => value,
        Value::Reference(location) => match store.get(location) {
            Cell::String(text) => content_hash(text.units()),
            Cell::Type(ty) => content_hash(runtime_type::text(ty)),
            _ => store.identity_hash(location),
        },
        value => content_hash(value),
    }))
}

fn content_hash(content: impl std::hash::Hash) -> i64 {
    (FxBuildHasher.hash_one(content) >> 34) as i64
}

/// Tear-offs of one method from one object are equal, and so are their equal instantiations.
fn are_equal_closures(store: &Store, left: Value, right: Value) -> bool {
    use Closure::{Instantiation, Method};
    let same_types =
        |left: &Types, right: &Types| left.iter().map(normalized).eq(right.iter().map(normalized));
    left == right
        || match (store.closure(left), store.closure(right)) {
            (
                Some(Method { function: f, receiver: a, .. }),
                Some(Method { function: g, receiver: b, .. }),
            ) => f == g && identical(store, *a, *b),
            (
                Some(Instantiation { target: f, parameters: [], type_arguments: a }),
                Some(Instantiation { target: g, parameters: [], type_arguments: b }),
            ) => same_types(a, b) && are_equal_closures(store, *f, *g),
            _ => false,
        }
}

fn closure_hash(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    match *machine.state.store.closure(operands[0])? {
        Closure::Method { receiver, .. } => identity_hash(machine, &[receiver]),
        Closure::Instantiation { target, .. } => closure_hash(machine, &[target]),
        _ => identity_hash(machine, operands),
    }
}

fn record<'s>(machine: &'s Stepper, value: Value) -> Option<(&'s [Symbol], &'s [Value])> {
    match machine.state.store.cell(value)? {
        Cell::Record { names, fields } => Some((names, fields)),
        _ => None,
    }
}

fn record_field_name(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    let (names, fields) = record(machine, operands[0])?;
    match operands[1].as_index()?.checked_sub(fields.len() - names.len()) {
        Some(index) => Some(machine.new_string(names.get(index)?.as_str())),
        None => Some(Value::Null),
    }
}

fn have_same_shape(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    let (left, right) = (record(machine, operands[0])?, record(machine, operands[1])?);
    Some(Value::bool(left.0 == right.0 && left.1.len() == right.1.len()))
}
