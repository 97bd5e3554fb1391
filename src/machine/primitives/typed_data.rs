//! The storage of typed lists. Like the processors that Dart runs on, it is little-endian.

use std::rc::Rc;

use super::Table;
use super::numbers::as_double;
use crate::kernel::Type;
use crate::machine::cell::Cell;
use crate::machine::rules::{Flow, Stepper};
use crate::machine::value::Value::{self, Int};

pub(super) const VM: Table = primitives! {
    "dart:typed_data" {
        "_newList" => (m, [ty, Int(length), Int(size)]) new_list(m, ty, length, size),
        "_copyBytes" => (m, [to, at, from, start, count]) copy(m, [to, from], [at, start, count]),
        "_TypedListBase::length" => (m, [list]) length(m, list),

        "_TypedList::_getInt8" | "_Int8List::[]" => (m, [list, Int(at)]) int(get(m, list, at), i8::from_le_bytes),
        "_TypedList::_getUint8" | "_Uint8List::[]" => (m, [list, Int(at)]) int(get(m, list, at), u8::from_le_bytes),
        "_TypedList::_getInt16" => (m, [list, Int(at)]) int(get(m, list, at), i16::from_le_bytes),
        "_TypedList::_getUint16" => (m, [list, Int(at)]) int(get(m, list, at), u16::from_le_bytes),
        "_TypedList::_getInt32" => (m, [list, Int(at)]) int(get(m, list, at), i32::from_le_bytes),
        "_TypedList::_getUint32" => (m, [list, Int(at)]) int(get(m, list, at), u32::from_le_bytes),
        // Every lookup in a map or a set reads one.
        "_Uint32List::[]" => (m, [list, Int(index)]) int(get(m, list, index.checked_mul(4)?), u32::from_le_bytes),
        "_TypedList::_getInt64" | "_TypedList::_getUint64" => (m, [list, Int(at)]) int(get(m, list, at), i64::from_le_bytes),
        "_TypedList::_getFloat32" => (m, [list, Int(at)]) Some(Value::double(f32::from_le_bytes(get(m, list, at)?).into())),
        "_TypedList::_getFloat64" => (m, [list, Int(at)]) Some(Value::double(f64::from_le_bytes(get(m, list, at)?))),

        "_TypedList::_setInt8" | "_TypedList::_setUint8" => (m, [list, at, Int(value)]) set(m, list, at, &value.to_le_bytes()[..1]),
        "_TypedList::_setInt16" | "_TypedList::_setUint16" => (m, [list, at, Int(value)]) set(m, list, at, &value.to_le_bytes()[..2]),
        "_TypedList::_setInt32" | "_TypedList::_setUint32" => (m, [list, at, Int(value)]) set(m, list, at, &value.to_le_bytes()[..4]),
        "_TypedList::_setInt64" | "_TypedList::_setUint64" => (m, [list, at, Int(value)]) set(m, list, at, &value.to_le_bytes()),
        "_TypedList::_setFloat32" => (m, [list, at, value]) set(m, list, at, &(as_double(value)? as f32).to_le_bytes()),
        "_TypedList::_setFloat64" => (m, [list, at, value]) set(m, list, at, &as_double(value)?.to_le_bytes()),

        "_toFloat32" => (_, [value]) Some(Value::double((as_double(value)? as f32).into())),
        "_squareRoot" => (_, [value]) Some(Value::double(as_double(value)?.sqrt())),
        "_bitsOfFloat32" => (_, [value]) Some(Int(bits_of_float(as_double(value)?).into())),
        "_float32OfBits" => (_, [Int(bits)]) Some(Value::double(float_of_bits(bits as u32))),
        "_asInC" => (m, [value]) Some(m.new_string(&*as_in_c(as_double(value)?))),
    }
};

fn new_list(machine: &mut Stepper, ty: Value, length: i64, size: i64) -> Option<Flow> {
    let Type::Interface(ty, _) = machine.state.store.ty(ty)? else { return None };
    let (class, element_bytes) = (machine.image.class_id(ty.class)?, u8::try_from(size).ok()?);
    let Ok(length) = usize::try_from(length) else { return Some(Ok(Value::Null)) };
    let count = length.saturating_mul(element_bytes.into());
    Some(machine.reserve(count).map(|()| {
        machine.allocate(Cell::Bytes {
            class,
            element_bytes,
            bytes: std::iter::repeat_n(0, count).collect(),
        })
    }))
}

fn length(machine: &Stepper, list: Value) -> Option<Value> {
    let Cell::Bytes { element_bytes, bytes, .. } = machine.state.store.cell(list)? else {
        return None;
    };
    Some(Int(bytes.len().checked_div((*element_bytes).into())? as i64))
}

pub(super) fn bytes<'s>(machine: &'s Stepper, list: Value) -> Option<&'s [u8]> {
    match machine.state.store.cell(list)? {
        Cell::Bytes { bytes, .. } => Some(bytes),
        _ => None,
    }
}

fn get<const N: usize>(machine: &Stepper, list: Value, at: i64) -> Option<[u8; N]> {
    bytes(machine, list)?.get(usize::try_from(at).ok()?..)?.first_chunk().copied()
}

fn int<const N: usize, I: Into<i64>>(
    bytes: Option<[u8; N]>,
    decode: fn([u8; N]) -> I,
) -> Option<Value> {
    Some(Int(decode(bytes?).into()))
}

fn set(machine: &mut Stepper, list: Value, at: Value, new: &[u8]) -> Option<Value> {
    let Cell::Bytes { bytes, .. } = machine.state.store.cell_mut(list)? else { return None };
    Rc::make_mut(bytes).get_mut(at.as_index()?..)?.get_mut(..new.len())?.copy_from_slice(new);
    Some(Value::Null)
}

fn copy(
    machine: &mut Stepper,
    [to, from]: [Value; 2],
    [at, start, count]: [Value; 3],
) -> Option<Value> {
    let copied = bytes(machine, from)?.get(start.as_index()?..)?.get(..count.as_index()?)?.to_vec();
    set(machine, to, at, &copied)
}

const FLOAT_FRACTION: u32 = (1 << 23) - 1;
/// How many more bits of fraction a double has.
const WIDENING: u32 = 29;

/// A lane keeps every bit of a NaN, which a conversion would not.
fn float_of_bits(bits: u32) -> f64 {
    let float = f32::from_bits(bits);
    let payload = u64::from(bits & FLOAT_FRACTION) << WIDENING | u64::from(bits >> 31) << 63;
    if float.is_nan() { f64::from_bits(f64::INFINITY.to_bits() | payload) } else { float.into() }
}

fn bits_of_float(value: f64) -> u32 {
    let payload = (value.to_bits() >> WIDENING) as u32 & FLOAT_FRACTION;
    match (value as f32).to_bits() {
        bits if value.is_nan() && payload != 0 => bits & !FLOAT_FRACTION | payload,
        bits => bits,
    }
}

fn as_in_c(value: f64) -> String {
    let sign = if value.is_nan() && value.is_sign_negative() { "-" } else { "" };
    format!("{sign}{value:.6}").to_lowercase()
}
