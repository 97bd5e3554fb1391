//! Strings, as sequences of UTF-16 code units.

use super::Primitive::{Control, Query};
use super::{Table, giving};
use crate::kernel::DartString;
use crate::machine::rules::{Next, Stepper};
use crate::machine::value::Value;

pub(super) const TABLE: Table = &[
    ("String::length", Query(|m, it| Some(Value::Int(units(m, it[0])?.len() as i64)))),
    ("String::codeUnitAt", Query(|m, it| Some(Value::Int(unit_at(m, it)?.into())))),
    ("String::[]", Query(|m, it| Some(m.new_string(&[unit_at(m, it)?][..])))),
    ("String::==", Query(|m, it| Some(Value::bool(units(m, it[0]) == units(m, it[1]))))),
    ("String::compareTo", Query(compare)),
    ("String::_ofRune", Query(of_rune)),
    ("String::_slice", Query(slice)),
    ("String::_matchesAt", Query(matches_at)),
    ("String::_find", Query(find)),
    ("String::trimLeft", Query(|m, it| derive(m, it[0], trim_left))),
    ("String::trimRight", Query(|m, it| derive(m, it[0], trim_right))),
    (
        "String::toLowerCase",
        Query(|m, it| derive(m, it[0], |text| with_case(text, char::to_lowercase))),
    ),
    (
        "String::toUpperCase",
        Query(|m, it| derive(m, it[0], |text| with_case(text, char::to_uppercase))),
    ),
    ("String::+", Control(|m, it| join(m, it, &[]))),
    ("String::*", Control(repeat)),
    ("String::_join", Control(join_list)),
];

/// What `trim` removes.
pub(super) fn is_whitespace(character: char) -> bool {
    character.is_whitespace() || character == '\u{feff}'
}

fn units<'s>(machine: &'s Stepper, string: Value) -> Option<&'s [u16]> {
    machine.state.store.string(string).map(DartString::units)
}

fn unit_at(machine: &Stepper, operands: &[Value]) -> Option<u16> {
    units(machine, operands[0])?.get(operands[1].as_index()?).copied()
}

fn derive(
    machine: &mut Stepper,
    string: Value,
    change: impl FnOnce(&[u16]) -> Option<DartString>,
) -> Option<Value> {
    let changed = change(units(machine, string)?)?;
    Some(machine.new_string(changed))
}

fn compare(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    Some(Value::Int(units(machine, operands[0])?.cmp(units(machine, operands[1])?) as i64))
}

fn of_rune(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    let rune = u32::try_from(operands[0].as_int()?).ok()?;
    Some(match u16::try_from(rune) {
        Ok(unit) => machine.new_string(&[unit][..]),
        Err(_) => machine.new_string(&*char::from_u32(rune)?.encode_utf16(&mut [0; 2])),
    })
}

fn slice(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    let &[string, start, end] = operands else { return None };
    derive(machine, string, |text| {
        let end = if end == Value::Null { text.len() } else { end.as_index()? };
        text.get(start.as_index()?..end).map(DartString::from)
    })
}

/// The text, pattern and index of a search. Other patterns than strings are left to Kernel code.
fn search<'s>(machine: &'s Stepper, operands: &[Value]) -> Option<(&'s [u16], &'s [u16], usize)> {
    Some((units(machine, operands[0])?, units(machine, operands[1])?, operands[2].as_index()?))
}

fn matches_at(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    let (text, pattern, index) = search(machine, operands)?;
    Some(Value::bool(text.get(index..)?.starts_with(pattern)))
}

fn find(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    let (text, pattern, start) = search(machine, operands)?;
    let found = (start..=text.len()).find(|&index| text[index..].starts_with(pattern));
    Some(Value::Int(found.map_or(-1, |index| index as i64)))
}

fn is_blank(unit: &&u16) -> bool {
    char::from_u32((**unit).into()).is_some_and(is_whitespace)
}

fn trim_left(text: &[u16]) -> Option<DartString> {
    Some(text[text.iter().take_while(is_blank).count()..].into())
}

fn trim_right(text: &[u16]) -> Option<DartString> {
    Some(text[..text.len() - text.iter().rev().take_while(is_blank).count()].into())
}

/// Like the VM, this maps each code point to one code point, whatever stands around it.
fn with_case<Mapped: ExactSizeIterator<Item = char>>(
    text: &[u16],
    map: fn(char) -> Mapped,
) -> Option<DartString> {
    let mut result = Vec::with_capacity(text.len());
    for decoded in char::decode_utf16(text.iter().copied()) {
        match decoded {
            Ok(character) => {
                let mut mapped = map(character);
                let single = if mapped.len() == 1 { mapped.next() } else { None };
                result.extend_from_slice(single.unwrap_or(character).encode_utf16(&mut [0; 2]));
            }
            Err(error) => result.push(error.unpaired_surrogate()),
        }
    }
    Some(result[..].into())
}

fn repeat<'p>(machine: &mut Stepper<'_, 'p>, operands: &[Value]) -> Option<Next<'p>> {
    let text = units(machine, operands[0])?;
    let times = usize::try_from(operands[1].as_int()?).unwrap_or(0);
    let room = machine.reserve(size_of_val(text).saturating_mul(times));
    let repeated = room.map(|()| text.repeat(times));
    giving(repeated.map(|text| machine.new_string(&text[..])))
}

fn join_list<'p>(machine: &mut Stepper<'_, 'p>, operands: &[Value]) -> Option<Next<'p>> {
    let parts: Vec<_> = machine.state.store.array(operands[0])?.iter().copied().collect();
    let separator = machine.state.store.string(operands[1])?.clone();
    join(machine, &parts, separator.units())
}

fn join<'p>(machine: &mut Stepper<'_, 'p>, parts: &[Value], separator: &[u16]) -> Option<Next<'p>> {
    let parts = parts.iter().map(|&part| units(machine, part)).collect::<Option<Vec<_>>>()?;
    let bytes = parts.iter().map(|&part| size_of_val(part) + size_of_val(separator)).sum();
    let joined = machine.reserve(bytes).map(|()| parts.join(separator));
    giving(joined.map(|text| machine.new_string(&text[..])))
}
