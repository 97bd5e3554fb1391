//! Identity, equality and reflection on built-in objects.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Table;
use crate::kernel::{Symbol, Type, Types};
use crate::machine::cell::{Cell, Closure};
use crate::machine::rules::{Flow, Stepper};
use crate::machine::runtime_type::{self, normalized};
use crate::machine::store::Store;
use crate::machine::value::Value;

pub(super) const EMBEDDED: Table = primitives! {
    "dart:core" {
        "identical" => (m, [left, right]) test_identity(m, left, right),
        "Object::==" | "_Type::==" => (m, [left, right]) Some(Value::bool(identical(&m.state.store, left, right))),
        "identityHashCode" | "Object::hashCode" | "String::hashCode" => (m, [object]) identity_hash(m, object),
        "Object::runtimeType" => (m, [object]) runtime_type_of(m, object),
        "_Type::toString" => (m, [ty]) type_text(m, ty),
        "_Closure::==" => (m, [left, right]) Some(Value::bool(are_equal_closures(&m.state.store, left, right))),
        "_Closure::hashCode" => (m, [closure]) closure_hash(m, closure),
        "_Record::_length" => (m, [it]) Some(Value::Int(record(m, it)?.1.len() as i64)),
        "_Record::_valueAt" => (m, [it, index]) record(m, it)?.1.get(index.as_index()?).copied(),
        "_Record::_nameAt" => (m, [it, index]) record_field_name(m, it, index),
        "_Record::_hasShapeOf" => (m, [left, right]) have_same_shape(m, left, right),
    }
};

pub(super) const VM: Table = primitives! {
    "dart:core" {
        "identical" => (m, [left, right]) test_identity(m, left, right),
        "Object::==" | "_AbstractType::==" | "_Type::=="
            => (m, [left, right]) Some(Value::bool(identical(&m.state.store, left, right))),
        "_getHash" | "_AbstractType::hashCode" | "_Type::hashCode" => (m, [object]) identity_hash(m, object),
        "Object::runtimeType" => (m, [object]) runtime_type_of(m, object),
        "_AbstractType::toString" => (m, [ty]) type_text(m, ty),
        "_Closure::==" => (m, [left, right]) Some(Value::bool(are_equal_closures(&m.state.store, left, right))),
        "_Closure::hashCode" => (m, [closure]) closure_hash(m, closure),
        "_Record::_numFields" => (m, [it]) Some(Value::Int(record(m, it)?.1.len() as i64)),
        "_Record::_fieldAt" => (m, [it, index]) record(m, it)?.1.get(index.as_index()?).copied(),
        "_Record::_hasShapeOf" => (m, [left, right]) have_same_shape(m, left, right),
    }
    "dart:_internal" {
        "unsafeCast" => (_, [value, _]) Some(value),
        "ClassID::getID" => (m, [object]) class_number(m, object),
    }
    "dart:async" {
        "_SuspendState::_forValueOf" => (m, [generic, future]) for_value_of(m, generic, future),
    }
    "dart:_support" {
        "allocate" => (m, [ty]) allocate(m, ty),
    }
};

fn test_identity(machine: &mut Stepper, left: Value, right: Value) -> Option<Value> {
    let is_same = identical(&machine.state.store, left, right);
    if is_same && machine.state.store.string(left).is_some() {
        machine.note_bound("equal strings are taken to be identical");
    }
    Some(Value::bool(is_same))
}

fn runtime_type_of(machine: &mut Stepper, object: Value) -> Option<Flow> {
    Some(
        machine
            .runtime_type(object)
            .map(|ty| machine.allocate(Cell::Type(runtime_type::reported(&ty)))),
    )
}

fn type_text(machine: &mut Stepper, ty: Value) -> Option<Value> {
    Some(machine.new_string(&*runtime_type::text(machine.state.store.ty(ty)?)))
}

/// Positive, and for an ordinary instance at least as large as for an `Object`.
fn class_number(machine: &Stepper, object: Value) -> Option<Value> {
    let class = machine.class_of(object).ok()?;
    let is_instance = matches!(machine.state.store.cell(object), Some(Cell::Instance { .. }));
    let number = if class == machine.classes().object { 0 } else { class.number() + 1 };
    Some(Value::Int(i64::from(number) + (i64::from(is_instance) << 32)))
}

/// `generic<T>`, for the `T` of which `future` is a `Future<T>`.
fn for_value_of(machine: &mut Stepper, target: Value, future: Value) -> Option<Value> {
    let Type::Interface(ty, _) = machine.runtime_type(future).ok()? else { return None };
    let type_arguments = machine.arguments_as(&ty, crate::kernel::ClassRef::future())?;
    Some(machine.new_closure(Closure::Instantiation { target, parameters: &[], type_arguments }))
}

fn allocate(machine: &mut Stepper, ty: Value) -> Option<Flow> {
    let Type::Interface(ty, _) = machine.state.store.ty(ty)?.clone() else { return None };
    Some(machine.new_instance(machine.image.class_id(ty.class)?, ty.arguments))
}

/// Whether equal strings or types are one object is up to the implementation; here they are.
pub(in crate::machine) fn identical(store: &Store, left: Value, right: Value) -> bool {
    left == right
        || match (store.cell(left), store.cell(right)) {
            (Some(Cell::String(left)), Some(Cell::String(right))) => left.string == right.string,
            (Some(Cell::Type(left)), Some(Cell::Type(right))) => {
                runtime_type::are_equal(left, right)
            }
            _ => false,
        }
}

fn identity_hash(machine: &mut Stepper, object: Value) -> Option<Value> {
    let store = &mut machine.state.store;
    Some(Value::Int(match object {
        Value::Int(value) => value,
        Value::Reference(location) => match store.get(location) {
            Cell::String(text) => super::strings::hash_as_the_vm(text.string.units()).into(),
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

fn closure_hash(machine: &mut Stepper, closure: Value) -> Option<Value> {
    match *machine.state.store.closure(closure)? {
        Closure::Method { receiver, .. } => identity_hash(machine, receiver),
        Closure::Instantiation { target, .. } => closure_hash(machine, target),
        _ => identity_hash(machine, closure),
    }
}

pub(super) fn record<'s>(
    machine: &'s Stepper,
    value: Value,
) -> Option<(&'s [Symbol], &'s [Value])> {
    match machine.state.store.cell(value)? {
        Cell::Record { names, fields } => Some((names, fields)),
        _ => None,
    }
}

fn record_field_name(machine: &mut Stepper, value: Value, index: Value) -> Option<Value> {
    let (names, fields) = record(machine, value)?;
    match index.as_index()?.checked_sub(fields.len() - names.len()) {
        Some(index) => Some(machine.new_string(names.get(index)?.as_str())),
        None => Some(Value::Null),
    }
}

fn have_same_shape(machine: &mut Stepper, left: Value, right: Value) -> Option<Value> {
    let (left, right) = (record(machine, left)?, record(machine, right)?);
    Some(Value::bool(left.0 == right.0 && left.1.len() == right.1.len()))
}
