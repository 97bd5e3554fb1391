//! The storage of the built-in lists.

use super::Primitive::{Control, Effect, Query};
use super::{Table, giving};
use crate::machine::image::ClassId;
use crate::machine::rules::{Next, Stepper};
use crate::machine::value::Value;

pub(super) const TABLE: Table = &[
    ("_Array::length", Query(|m, it| Some(Value::Int(m.state.store.array(it[0])?.len() as i64)))),
    ("_Array::[]", Query(|m, it| m.state.store.array(it[0])?.get(it[1].as_index()?).copied())),
    ("_Array::_store", Effect(store)),
    ("_Array::_append", Effect(append)),
    ("_Array::_resize", Control(resize)),
    ("_Array::_copy", Effect(copy)),
    ("_Array::_fill", Effect(fill)),
    ("_ArrayIterator::moveNext", Effect(move_next)),
    (
        "_ArrayIterator::current",
        Query(|m, it| m.state.store.field(it[0], CURRENT).filter(|&it| it != Value::Null)),
    ),
    ("_GrowableList::add", Effect(append)),
    ("_GrowableList::[]=", Effect(store)),
    ("_List::[]=", Effect(store)),
    ("_GrowableList::_allocate", Control(|m, it| allocate(m, m.image.runtime.growable_list, it))),
    ("_List::_allocate", Control(|m, it| allocate(m, m.image.runtime.fixed_list, it))),
    ("_ImmutableList::_allocate", Control(|m, it| allocate(m, m.image.runtime.immutable_list, it))),
];

// The fields of an `_ArrayIterator`.
const ARRAY: usize = 0;
const LENGTH: usize = 1;
const INDEX: usize = 2;
const CURRENT: usize = 3;

/// Declines if the list's length has changed.
fn move_next(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    let (store, iterator) = (&mut machine.state.store, operands[0]);
    let length = store.field(iterator, LENGTH)?.as_index()?;
    let elements = store.array(store.field(iterator, ARRAY)?).filter(|it| it.len() == length)?;
    let index = store.field(iterator, INDEX)?.as_index()?;
    let next = elements.get(index).copied();
    *store.field_mut(iterator, CURRENT)? = next.unwrap_or(Value::Null);
    *store.field_mut(iterator, INDEX)? = Value::Int((index + 1).min(length) as i64);
    Some(Value::bool(next.is_some()))
}

fn store(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    let &[array, index, element] = operands else { return None };
    *machine.state.store.array_mut(array)?.get_mut(index.as_index()?)? = element;
    Some(Value::Null)
}

fn append(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    let &[array, element] = operands else { return None };
    machine.state.store.array_mut(array)?.push_back(element);
    machine.state.store.account_for(size_of::<Value>());
    Some(Value::Null)
}

fn copy(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    let &[array, at, source, start, count] = operands else { return None };
    let (at, start, count) = (at.as_index()?, start.as_index()?, count.as_index()?);
    let source = machine.state.store.array(source)?;
    let copied = (start..).take(count).map(|index| source.get(index).copied());
    let copied = copied.collect::<Option<Vec<_>>>()?;
    let target = machine.state.store.array_mut(array).filter(|it| at + count <= it.len())?;
    for (index, element) in (at..).zip(copied) {
        target[index] = element;
    }
    Some(array)
}

fn fill(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    let &[array, value] = operands else { return None };
    machine.state.store.array_mut(array)?.iter_mut().for_each(|element| *element = value);
    Some(array)
}

fn resize<'p>(machine: &mut Stepper<'_, 'p>, operands: &[Value]) -> Option<Next<'p>> {
    let (array, length) = (operands[0], operands[1].as_index()?);
    let added = length.saturating_sub(machine.state.store.array(array)?.len());
    let bytes = added.saturating_mul(size_of::<Value>());
    if let Err(limit) = machine.reserve(bytes) {
        return Some(Err(limit));
    }
    machine.state.store.account_for(bytes);
    let elements = machine.state.store.array_mut(array)?;
    elements.extend(std::iter::repeat_n(Value::Null, added));
    while elements.len() > length {
        elements.pop_back();
    }
    giving(Ok(Value::Null))
}

fn allocate<'p>(
    machine: &mut Stepper<'_, 'p>,
    class: ClassId,
    operands: &[Value],
) -> Option<Next<'p>> {
    let &[length, element] = operands else { return None };
    let (length, element) = (length.as_index()?, machine.state.store.ty(element)?.clone());
    let room = machine.reserve(length.saturating_mul(size_of::<Value>()));
    giving(
        room.map(|()| machine.new_array(class, element, std::iter::repeat_n(Value::Null, length))),
    )
}
