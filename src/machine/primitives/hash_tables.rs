//! Looking up an integer or a string in a map or a set of the embedded platform.

use super::objects::identical;
use super::{Table, numbers, strings};
use crate::machine::rules::Stepper;
use crate::machine::value::Value;

pub(super) const EMBEDDED: Table = primitives! {
    "dart:collection" {
        "_HashTable::_entryOf" => (m, [table, key, or_add]) match entry_of(m, table, key)? {
            Value::Null if or_add != Value::False => None,
            entry => Some(entry),
        },
        "_HashedMap::[]" => (m, [map, key]) match entry_of(m, map, key)? {
            Value::Null => Some(Value::Null),
            entry => m.state.store.field(entry, m.image.runtime.hash_table.as_ref()?.value),
        },
    }
};

/// Declines wherever an `==` other than identity may have a say.
fn entry_of(machine: &mut Stepper, table: Value, key: Value) -> Option<Value> {
    let hash = match key {
        Value::Int(_) => numbers::hash_as_the_vm(key)?.as_int()?,
        _ => strings::hash_code(machine, key)?,
    };
    let (store, at) = (&machine.state.store, machine.image.runtime.hash_table.as_ref()?);
    let table = store.fields(table).filter(|fields| fields[at.equality] == Value::Null)?;
    let buckets = store.array(table[at.buckets])?;
    let mut entry = *buckets.get(hash as usize & (buckets.len() - 1))?;
    while let Some(fields) = store.fields(entry) {
        if fields[at.hash].as_int()? == hash {
            return identical(store, key, fields[at.key]).then_some(entry);
        }
        entry = fields[at.sibling];
    }
    Some(Value::Null)
}
