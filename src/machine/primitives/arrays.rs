//! The storage of the built-in lists.

use super::{Table, giving};
use crate::kernel::Type;
use crate::machine::cell::Cell;
use crate::machine::image::ClassId;
use crate::machine::rules::{Next, Stepper};
use crate::machine::value::Value;

pub(super) const EMBEDDED: Table = primitives! {
    "dart:core" {
        "_Array::length" => Query(m, [list]) length(m, list),
        "_Array::[]" => Query(m, [list, index]) load(m, list, index),
        "_Array::_store" | "_GrowableList::[]=" | "_List::[]=" => Effect(m, [list, index, element]) store(m, list, index, element),
        "_Array::_append" | "_GrowableList::add" => Effect(m, [list, element]) append(m, list, element),
        "_Array::_resize" => Control(m, [list, length]) resize(m, list, length),
        "_Array::_copy" => Effect(m, [list, at, source, start, count]) copy(m, [list, source], [at, start, count]),
        "_Array::_fill" => Effect(m, [list, value]) fill(m, list, value),
        "_ArrayIterator::moveNext" => Effect(m, [iterator]) move_next(m, iterator),
        "_ArrayIterator::current" => Query(m, [iterator]) {
            let current = m.state.store.field(iterator, m.image.runtime.list_iterator?.current);
            current.filter(|&it| it != Value::Null)
        },
        "_GrowableList::_allocate" => Control(m, [length, ty]) allocate(m, m.classes().growable_list, length, ty),
        "_List::_allocate" => Control(m, [length, ty]) allocate(m, m.classes().fixed_list, length, ty),
        "_ImmutableList::_allocate" => Control(m, [length, ty]) allocate(m, m.classes().immutable_list, length, ty),
    }
};

pub(super) const VM: Table = primitives! {
    "dart:core" {
        "_Array::length" | "_GrowableList::length" => Query(m, [list]) length(m, list),
        "_Array::[]" | "_GrowableList::[]" => Query(m, [list, index]) load(m, list, index),
        "_List::_setIndexed" | "_List::[]=" | "_GrowableList::_setIndexed" | "_GrowableList::[]="
            => Effect(m, [list, index, element]) store(m, list, index, element),
        "_GrowableList::add" => Effect(m, [list, element]) append(m, list, element),
        "_GrowableList::_setLength" => Control(m, [list, length]) resize(m, list, length),
        "_List::" => Control(m, [length, ty]) allocate(m, m.classes().fixed_list, length, ty),
        "_GrowableList::_withData" => Effect(m, [data, ty]) {
            let element = m.state.store.ty(ty)?.clone();
            copy_as(m, data, m.classes().growable_list, Some(element))
        },
    }
    "dart:_internal" {
        "makeListFixedLength" => Effect(m, [list, _]) copy_as(m, list, m.classes().fixed_list, None),
        "makeFixedListUnmodifiable" => Effect(m, [list, _]) copy_as(m, list, m.classes().immutable_list, None),
    }
};

fn length(machine: &Stepper, list: Value) -> Option<Value> {
    Some(Value::Int(machine.state.store.array(list)?.len() as i64))
}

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

/// Declines if the list's length has changed.
fn move_next(machine: &mut Stepper, iterator: Value) -> Option<Value> {
    let (store, at) = (&mut machine.state.store, machine.image.runtime.list_iterator?);
    let length = store.field(iterator, at.length)?.as_index()?;
    let elements = store.array(store.field(iterator, at.list)?).filter(|it| it.len() == length)?;
    let index = store.field(iterator, at.index)?.as_index()?;
    let next = elements.get(index).copied();
    *store.field_mut(iterator, at.current)? = next.unwrap_or(Value::Null);
    *store.field_mut(iterator, at.index)? = Value::Int((index + 1).min(length) as i64);
    Some(Value::bool(next.is_some()))
}

fn store(machine: &mut Stepper, array: Value, index: Value, element: Value) -> Option<Value> {
    *machine.state.store.array_mut(array)?.get_mut(index.as_index()?)? = element;
    Some(Value::Null)
}

fn append(machine: &mut Stepper, array: Value, element: Value) -> Option<Value> {
    machine.state.store.array_mut(array)?.push_back(element);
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
    machine.state.store.array_mut(array)?.iter_mut().for_each(|element| *element = value);
    Some(array)
}

fn resize<'p>(machine: &mut Stepper<'_, 'p>, array: Value, length: Value) -> Option<Next<'p>> {
    let length = length.as_index()?;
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
    length: Value,
    element: Value,
) -> Option<Next<'p>> {
    let (length, element) = (length.as_index()?, machine.state.store.ty(element)?.clone());
    let room = machine.reserve(length.saturating_mul(size_of::<Value>()));
    giving(
        room.map(|()| machine.new_array(class, element, std::iter::repeat_n(Value::Null, length))),
    )
}
