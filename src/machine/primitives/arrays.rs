//! The storage of the built-in lists.

use super::Table;
use crate::kernel::Type;
use crate::machine::cell::Cell;
use crate::machine::image::ClassId;
use crate::machine::rules::{Flow, Stepper};
use crate::machine::value::Value;

pub(super) const EMBEDDED: Table = primitives! {
    "dart:core" {
        "_Array::length" => (m, [list]) length(m, list),
        "_Array::[]" => (m, [list, index]) load(m, list, index),
        "_Array::_store" | "_GrowableList::[]=" | "_List::[]=" => (m, [list, index, element]) store(m, list, index, element),
        "_Array::_append" | "_GrowableList::add" => (m, [list, element]) append(m, list, element),
        "_Array::_resize" => (m, [list, length]) resize(m, list, length),
        "_Array::_copy" => (m, [list, at, source, start, count]) copy(m, [list, source], [at, start, count]),
        "_Array::_fill" => (m, [list, value]) fill(m, list, value),
        "_ArrayIterator::moveNext" => (m, [iterator]) move_next(m, iterator),
        "_ArrayIterator::current" => (m, [iterator]) current(m, iterator),
        "_GrowableList::_allocate" => (m, [length, ty]) allocate(m, m.classes().growable_list, length, ty),
        "_List::_allocate" => (m, [length, ty]) allocate(m, m.classes().fixed_list, length, ty),
        "_ImmutableList::_allocate" => (m, [length, ty]) allocate(m, m.classes().immutable_list, length, ty),
    }
};

pub(super) const VM: Table = primitives! {
    "dart:core" {
        "_Array::length" | "_GrowableList::length" => (m, [list]) length(m, list),
        "_Array::[]" | "_GrowableList::[]" => (m, [list, index]) load(m, list, index),
        "_List::_setIndexed" | "_List::[]=" | "_GrowableList::_setIndexed" | "_GrowableList::[]="
            => (m, [list, index, element]) store(m, list, index, element),
        "_GrowableList::add" => (m, [list, element]) append(m, list, element),
        "_GrowableList::_setLength" => (m, [list, length]) resize(m, list, length),
        "_List::" => (m, [length, ty]) allocate(m, m.classes().fixed_list, length, ty),
        "_GrowableList::_withData" => (m, [data, ty]) {
            let element = m.state.store.ty(ty)?.clone();
            copy_as(m, data, m.classes().growable_list, Some(element))
        },
    }
    "dart:_internal" {
        "ListIterator::moveNext" => (m, [iterator]) move_next(m, iterator),
        "ListIterator::current" => (m, [iterator]) current(m, iterator),
        "makeListFixedLength" => (m, [list, _]) copy_as(m, list, m.classes().fixed_list, None),
        "makeFixedListUnmodifiable" => (m, [list, _]) copy_as(m, list, m.classes().immutable_list, None),
    }
};

#[inline]
fn length(machine: &Stepper, list: Value) -> Option<Value> {
    Some(Value::Int(machine.state.store.array(list)?.len() as i64))
}

#[inline]
fn load(machine: &Stepper, list: Value, index: Value) -> Option<Value> {
    machine.state.store.array(list)?.get(index.as_index()?).copied()
}

/// A list of another class with the same elements, and the same type of them unless one is given.
fn copy_as(
    machine: &mut Stepper,
    list: Value,
    class: ClassId,
    element: Option<Type>,
) -> Option<Value> {
    let Cell::Array { type_arguments, elements, .. } = machine.state.store.cell(list)? else {
        return None;
    };
    let type_arguments =
        element.map_or_else(|| type_arguments.clone(), |it| [it].into_iter().collect());
    Some(machine.allocate(Cell::Array { class, type_arguments, elements: elements.clone() }))
}

/// Declines if the list is not built in, or its length has changed.
fn move_next(machine: &mut Stepper, iterator: Value) -> Option<Value> {
    let (store, at) = (&mut machine.state.store, machine.image.runtime.list_iterator.as_ref()?);
    let fields = store.fields(iterator)?;
    let (length, index) = (fields.get(at.length)?.as_index()?, fields.get(at.index)?.as_index()?);
    let elements = store.array(*fields.get(at.list)?).filter(|it| it.len() == length)?;
    let next = elements.get(index).copied();
    let fields = store.fields_mut(iterator)?;
    *fields.get_mut(at.current)? = next.unwrap_or_default();
    fields[at.index] = Value::Int((index + 1).min(length) as i64);
    Some(Value::bool(next.is_some()))
}

/// Declines null, which may not be of the elements' type.
fn current(machine: &Stepper, iterator: Value) -> Option<Value> {
    let (store, at) = (&machine.state.store, machine.image.runtime.list_iterator.as_ref()?);
    store.array(store.field(iterator, at.list)?)?;
    store.field(iterator, at.current).filter(|it| !matches!(it, Value::Null))
}

#[inline]
fn store(machine: &mut Stepper, array: Value, index: Value, element: Value) -> Option<Value> {
    *machine.state.store.array_mut(array)?.get_mut(index.as_index()?)? = element;
    Some(Value::Null)
}

#[inline]
fn append(machine: &mut Stepper, array: Value, element: Value) -> Option<Value> {
    machine.state.store.array_mut(array)?.push(element);
    machine.state.store.account_for(size_of::<Value>());
    Some(Value::Null)
}

fn copy(
    machine: &mut Stepper,
    [array, source]: [Value; 2],
    [at, start, count]: [Value; 3],
) -> Option<Value> {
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

fn fill(machine: &mut Stepper, array: Value, value: Value) -> Option<Value> {
    let elements = machine.state.store.array_mut(array)?;
    (0..elements.len()).for_each(|index| elements[index] = value);
    Some(array)
}

fn resize(machine: &mut Stepper, array: Value, length: Value) -> Option<Flow> {
    let length = length.as_index()?;
    let added = length.saturating_sub(machine.state.store.array(array)?.len());
    let bytes = added.saturating_mul(size_of::<Value>());
    if let Err(limit) = machine.reserve(bytes) {
        return Some(Err(limit));
    }
    machine.state.store.account_for(bytes);
    machine.state.store.array_mut(array)?.resize(length);
    Some(Ok(Value::Null))
}

fn allocate(machine: &mut Stepper, class: ClassId, length: Value, element: Value) -> Option<Flow> {
    let (length, element) = (length.as_index()?, machine.state.store.ty(element)?.clone());
    let room = machine.reserve(length.saturating_mul(size_of::<Value>()));
    Some(room.map(|()| machine.new_array(class, element, std::iter::repeat_n(Value::Null, length))))
}
