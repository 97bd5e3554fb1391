//! Looking up the [functions](crate::machine::Tables) that a check gives its harness.

use std::cmp::Reverse;

use super::Table;
use super::signatures::interface;
use super::world::text_of;
use crate::kernel::{Name, Type};
use crate::machine::cell::Closure;
use crate::machine::rules::Stepper;
use crate::machine::value::Value;

pub(super) const MACHINE: Table = primitives! {
    "dart:_machine" {
        "table" => (m, [number]) table(m, number.as_index()?),
        "tablesNamed" => (m, [kind, lines]) tables(m, kind, text_of(m, lines)?.lines().map(Name::from)),
        "tablesFor" => (m, [kind, ty, with_supertypes]) tables_for(m, kind, ty, with_supertypes == Value::True),
    }
};

fn table(machine: &mut Stepper, number: usize) -> Option<Value> {
    let routine = machine.state.tables.0?.routine(number)?;
    Some(machine.new_closure(Closure::Static(&routine.0)))
}

/// A class has more supertypes than any of its supertypes has, so that orders them nearest first.
fn tables_for(
    machine: &mut Stepper,
    kind: Value,
    ty: Value,
    with_supertypes: bool,
) -> Option<Value> {
    let (image, own) = (machine.image, interface(machine, ty).map(|it| it.class));
    let supertypes = |class| Some(&image.classes[image.class_id(class)?].supertypes);
    let mut classes = match with_supertypes {
        true => own.and_then(supertypes).into_iter().flat_map(|it| it.keys().copied()).collect(),
        false => Vec::from_iter(own),
    };
    classes.sort_by_cached_key(|&it| (Reverse(supertypes(it).map(|it| it.len())), it));
    let names = classes.into_iter().map(|it| Name { text: it.name, library: Some(it.library) });
    tables(machine, kind, names)
}

fn tables(machine: &mut Stepper, kind: Value, names: impl Iterator<Item = Name>) -> Option<Value> {
    let (all, kind) = (machine.state.tables.0?, text_of(machine, kind)?);
    let numbers = names.filter_map(|name| all.number(&kind, name));
    let tables = numbers.map(|number| table(machine, number)).collect::<Option<Vec<_>>>()?;
    Some(machine.new_list(Type::Dynamic, tables))
}
