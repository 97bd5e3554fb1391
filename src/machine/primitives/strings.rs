//! Strings, as sequences of UTF-16 code units.

use super::Table;
use super::letter_case::{lower_case, upper_case};
use super::typed_data::bytes;
use crate::kernel::DartString;
use crate::machine::cell::Cell;
use crate::machine::rules::{Flow, Stepper};
use crate::machine::text::Text;
use crate::machine::value::Value;

pub(super) const EMBEDDED: Table = primitives! {
    "dart:core" {
        "String::length" => (m, [string]) Some(Value::Int(units(m, string)?.len() as i64)),
        "String::codeUnitAt" => (m, [string, index]) Some(Value::Int(unit_at(m, string, index)?.into())),
        "String::[]" => (m, [string, index]) unit_at(m, string, index).map(|unit| m.new_string(&[unit][..])),
        "String::==" => (m, [left, right]) Some(are_equal(m, left, right)),
        "String::compareTo" => (m, [left, right]) Some(Value::Int(units(m, left)?.cmp(units(m, right)?) as i64)),
        "String::_ofRune" => (m, [rune]) of_code_points(&[rune]).map(|string| m.new_string(string)),
        "String::substring" => (m, [string, start, end]) slice(m, string, start, end),
        "String::_matchesAt" | "String::startsWith" => (m, [string, pattern, index]) starts_with(m, string, pattern, index),
        "String::endsWith" => (m, [string, end]) ends_with(m, string, end),
        "String::contains" => (m, [string, part, Value::Int(0)]) examined(m, string, part).map(|[text, part]| Value::bool(contains(text, part))),
        "String::_find" | "String::indexOf" => (m, [string, pattern, start]) find(examined(m, string, pattern)?, start),
        "String::trimLeft" => (m, [string]) derive(m, string, trim_left),
        "String::trimRight" => (m, [string]) derive(m, string, trim_right),
        "String::toLowerCase" => (m, [string]) derive(m, string, |text| with_case(text, lower_case)),
        "String::toUpperCase" => (m, [string]) derive(m, string, |text| with_case(text, upper_case)),
        "String::+" => (m, [left, right]) join(m, &[left, right], &[]),
        "String::*" => (m, [string, Value::Int(times)]) repeat(m, string, times),
        "String::_join" => (m, [parts, separator]) {
            let separator = m.state.store.string(separator)?.clone();
            join(m, &Vec::from_iter(m.state.store.array(parts)?.iter().copied()), separator.units())
        },
    }
};

pub(super) const VM: Table = primitives! {
    "dart:core" {
        "_StringBase::length" => (m, [string]) Some(Value::Int(units(m, string)?.len() as i64)),
        "_StringBase::codeUnitAt" | "_OneByteString::codeUnitAt" | "_TwoByteString::codeUnitAt"
            => (m, [string, index]) Some(Value::Int(unit_at(m, string, index)?.into())),
        "_StringBase::[]" => (m, [string, index]) unit_at(m, string, index).map(|unit| m.new_string(&[unit][..])),
        "_StringBase::==" | "_OneByteString::==" | "_TwoByteString::=="
            => (m, [left, right]) Some(are_equal(m, left, right)),
        "_StringBase::hashCode" | "_StringBase::_identityHashCode" | "_OneByteString::hashCode"
            => (m, [string]) hash_code(m, string).map(Value::Int),
        "_StringBase::_substringUncheckedNative" | "_OneByteString::_substringUncheckedNative"
            => (m, [string, start, end]) slice(m, string, start, end),
        "_StringBase::contains" | "_OneByteString::contains"
            => (m, [string, part, Value::Int(0)]) examined(m, string, part).map(|[text, part]| Value::bool(contains(text, part))),
        "_StringBase::substring" => (m, [string, start, end]) part(m, string, start, end),
        "_StringBase::startsWith" => (m, [string, pattern, index]) starts_with(m, string, pattern, index),
        "_StringBase::endsWith" => (m, [string, end]) ends_with(m, string, end),
        "_StringBase::indexOf" | "_OneByteString::indexOf"
            => (m, [string, pattern, start]) find(examined(m, string, pattern)?, start),
        "_StringBase::toLowerCase" => (m, [string]) derive(m, string, |text| with_case(text, lower_case)),
        "_StringBase::toUpperCase" => (m, [string]) derive(m, string, |text| with_case(text, upper_case)),
        "_StringBase::+" => (m, [left, right]) join(m, &[left, right], &[]),
        "_StringBase::_concatRangeNative" => (m, [parts, start, end]) {
            let parts = m.state.store.array(parts)?.iter().take(end.as_index()?).skip(start.as_index()?);
            join(m, &Vec::from_iter(parts.copied()), &[])
        },
        "_StringBase::_ofCodePoints" => (m, [list]) {
            let string = of_code_points(&Vec::from_iter(m.state.store.array(list)?.iter().copied()));
            Some(string.map_or(Value::Null, |string| m.new_string(string)))
        },
        "StringBuffer::_create" => (m, [buffer, length, _]) {
            let pairs = bytes(m, buffer)?.as_chunks().0.get(..length.as_index()?)?;
            Some(m.new_string(DartString::from_iter(pairs.iter().copied().map(u16::from_le_bytes))))
        },
    }
    "dart:_internal" {
        "allocateOneByteString" => (m, [length]) blank(m, length.as_index()?, false),
        "allocateTwoByteString" => (m, [length]) blank(m, length.as_index()?, true),
        "writeIntoOneByteString" => (m, [string, index, Value::Int(unit)]) write(m, string, index, (unit as u8).into()),
        "writeIntoTwoByteString" => (m, [string, index, Value::Int(unit)]) write(m, string, index, unit as u16),
    }
};

fn blank(machine: &mut Stepper, length: usize, is_wide: bool) -> Option<Flow> {
    Some(machine.reserve(length.saturating_mul(2)).map(|()| {
        let string = std::iter::repeat_n(0, length).collect();
        machine.allocate(Cell::String(Text { string, is_wide, is_writable: true }))
    }))
}

fn write(machine: &mut Stepper, string: Value, index: Value, unit: u16) -> Option<Value> {
    let Cell::String(Text { string, is_writable: true, .. }) =
        machine.state.store.cell_mut(string)?
    else {
        return None;
    };
    *string.units_mut().get_mut(index.as_index()?)? = unit;
    Some(Value::Null)
}

/// A string that is hashed is most likely a key, and worth trying in inputs.
pub(super) fn hash_code(machine: &mut Stepper, string: Value) -> Option<i64> {
    machine.hint(string);
    Some(hash_as_the_vm(units(machine, string)?).into())
}

/// Jenkins's one-at-a-time hash, in 30 bits and never 0.
pub(super) fn hash_as_the_vm(units: &[u16]) -> u32 {
    let mixed = units.iter().fold(0u32, |hash, &unit| {
        let spread = hash.wrapping_add(unit.into()).wrapping_mul(1 + (1 << 10));
        spread ^ spread >> 6
    });
    let spread = mixed.wrapping_mul(1 + (1 << 3));
    ((spread ^ spread >> 11).wrapping_mul(1 + (1 << 15)) & 0x3FFF_FFFF).max(1)
}

/// What `trim` removes.
pub(super) fn is_whitespace(character: char) -> bool {
    character.is_whitespace() || character == '\u{feff}'
}

#[inline]
fn units<'s>(machine: &'s Stepper, string: Value) -> Option<&'s [u16]> {
    machine.state.store.string(string).map(DartString::units)
}

/// The units of a text, and of what is looked for in it. Both are worth trying in inputs.
fn examined<'s>(machine: &'s mut Stepper, text: Value, part: Value) -> Option<[&'s [u16]; 2]> {
    [text, part].into_iter().for_each(|string| machine.hint(string));
    Some([units(machine, text)?, units(machine, part)?])
}

fn unit_at(machine: &mut Stepper, string: Value, index: Value) -> Option<u16> {
    if index == Value::Int(0) {
        machine.hint(string);
    }
    units(machine, string)?.get(index.as_index()?).copied()
}

fn derive(
    machine: &mut Stepper,
    string: Value,
    change: impl FnOnce(&[u16]) -> Option<DartString>,
) -> Option<Value> {
    let changed = change(units(machine, string)?)?;
    Some(machine.new_string(changed))
}

/// A surrogate may stand alone.
fn of_code_points(code_points: &[Value]) -> Option<DartString> {
    let mut units = Vec::with_capacity(code_points.len());
    for code_point in code_points {
        let code_point = u32::try_from(code_point.as_int()?).ok()?;
        match u16::try_from(code_point) {
            Ok(unit) => units.push(unit),
            Err(_) => {
                units.extend_from_slice(char::from_u32(code_point)?.encode_utf16(&mut [0; 2]))
            }
        }
    }
    Some(units[..].into())
}

fn slice(machine: &mut Stepper, string: Value, start: Value, end: Value) -> Option<Value> {
    derive(machine, string, |text| {
        let end = if end == Value::Null { text.len() } else { end.as_index()? };
        text.get(start.as_index()?..end).map(DartString::from)
    })
}

/// The VM gives the string itself for the whole of it, so that stays wide if it was.
fn part(machine: &mut Stepper, string: Value, start: Value, end: Value) -> Option<Value> {
    let length = Value::Int(units(machine, string)?.len() as i64);
    let is_whole = start == Value::Int(0) && (end == Value::Null || end == length);
    if is_whole { Some(string) } else { slice(machine, string, start, end) }
}

fn starts_with(machine: &mut Stepper, string: Value, start: Value, index: Value) -> Option<Value> {
    let [text, start] = examined(machine, string, start)?;
    Some(Value::bool(text.get(index.as_index()?..)?.starts_with(start)))
}

fn ends_with(machine: &mut Stepper, string: Value, end: Value) -> Option<Value> {
    examined(machine, string, end).map(|[text, end]| Value::bool(text.ends_with(end)))
}

/// Declines a start that is out of range.
fn find([text, pattern]: [&[u16]; 2], start: Value) -> Option<Value> {
    let start = start.as_index()?;
    let found = position(text.get(start..)?, pattern);
    Some(Value::Int(found.map_or(-1, |index| (start + index) as i64)))
}

fn position(text: &[u16], part: &[u16]) -> Option<usize> {
    let Some(first) = part.first() else { return Some(0) };
    text.windows(part.len()).position(|window| window[0] == *first && window == part)
}

fn are_equal(machine: &mut Stepper, left: Value, right: Value) -> Value {
    let are_equal = units(machine, left) == units(machine, right);
    if !are_equal {
        [left, right].into_iter().for_each(|string| machine.hint(string));
    }
    Value::bool(are_equal)
}

pub(in crate::machine) fn contains(text: &[u16], part: &[u16]) -> bool {
    position(text, part).is_some()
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

/// Like the VM, this ignores what stands around a code point.
fn with_case(text: &[u16], map: fn(char) -> char) -> Option<DartString> {
    let mut result = Vec::with_capacity(text.len());
    for decoded in char::decode_utf16(text.iter().copied()) {
        match decoded {
            Ok(character) => result.extend_from_slice(map(character).encode_utf16(&mut [0; 2])),
            Err(error) => result.push(error.unpaired_surrogate()),
        }
    }
    Some(result[..].into())
}

fn repeat(machine: &mut Stepper, string: Value, times: i64) -> Option<Flow> {
    let (text, times) = (units(machine, string)?, usize::try_from(times).unwrap_or(0));
    let room = machine.reserve(size_of_val(text).saturating_mul(times));
    let repeated = room.map(|()| text.repeat(times));
    Some(repeated.map(|text| machine.new_string(&text[..])))
}

fn join(machine: &mut Stepper, parts: &[Value], separator: &[u16]) -> Option<Flow> {
    let parts = parts.iter().map(|&part| units(machine, part)).collect::<Option<Vec<_>>>()?;
    let bytes = parts.iter().map(|&part| size_of_val(part) + size_of_val(separator)).sum();
    let joined = machine.reserve(bytes).map(|()| parts.join(separator));
    Some(joined.map(|text| machine.new_string(&text[..])))
}
