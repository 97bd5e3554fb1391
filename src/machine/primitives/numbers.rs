//! The members of `num` and `int` other than binary operators, and the functions of `dart:math`.

use std::cmp::Ordering;

use super::Primitive::Query;
use super::Table;
use crate::machine::value::Value;

pub(super) const TABLE: Table = &[
    ("num::unary-", Query(|_, it| negate(it[0]))),
    ("num::remainder", Query(|_, it| remainder(it[0], it[1]))),
    ("num::compareTo", Query(|_, it| Some(Value::Int(compare(it[0], it[1])? as i64)))),
    ("num::hashCode", Query(|_, it| hash(it[0]))),
    ("num::toInt", Query(|_, it| truncated(it[0]).map(Value::Int))),
    ("num::toDouble", Query(|_, it| as_double(it[0]).map(Value::double))),
    ("num::roundToDouble", Query(|_, it| apply(f64::round, it))),
    ("num::floorToDouble", Query(|_, it| apply(f64::floor, it))),
    ("num::ceilToDouble", Query(|_, it| apply(f64::ceil, it))),
    ("num::truncateToDouble", Query(|_, it| apply(f64::trunc, it))),
    ("int::~", Query(|_, it| Some(Value::Int(!it[0].as_int()?)))),
    ("int::bitLength", Query(|_, it| Some(Value::Int(bit_length(it[0].as_int()?))))),
    ("int::modPow", Query(|_, it| modular_power(it))),
    ("pow", Query(|_, it| power(it[0], it[1]))),
    ("sqrt", Query(|_, it| apply(f64::sqrt, it))),
    ("exp", Query(|_, it| apply(f64::exp, it))),
    ("log", Query(|_, it| apply(f64::ln, it))),
    ("sin", Query(|_, it| apply(f64::sin, it))),
    ("cos", Query(|_, it| apply(f64::cos, it))),
    ("tan", Query(|_, it| apply(f64::tan, it))),
    ("asin", Query(|_, it| apply(f64::asin, it))),
    ("acos", Query(|_, it| apply(f64::acos, it))),
    ("atan", Query(|_, it| apply(f64::atan, it))),
    ("atan2", Query(|_, it| Some(Value::double(as_double(it[0])?.atan2(as_double(it[1])?))))),
];

pub(super) fn as_double(number: Value) -> Option<f64> {
    match number {
        Value::Int(value) => Some(value as f64),
        Value::Double(value) => Some(value.value()),
        _ => None,
    }
}

fn apply(function: fn(f64) -> f64, operands: &[Value]) -> Option<Value> {
    Some(Value::double(function(as_double(operands[0])?)))
}

/// A double beyond the range of integers gives the nearest one.
fn truncated(number: Value) -> Option<i64> {
    number.as_int().or(as_double(number).filter(|it| it.is_finite()).map(|it| it as i64))
}

fn negate(number: Value) -> Option<Value> {
    Some(match number {
        Value::Int(value) => Value::Int(value.wrapping_neg()),
        _ => Value::double(-as_double(number)?),
    })
}

fn remainder(left: Value, right: Value) -> Option<Value> {
    match (left, right) {
        (Value::Int(_), Value::Int(0)) => None,
        (Value::Int(left), Value::Int(right)) => Some(Value::Int(left.wrapping_rem(right))),
        _ => Some(Value::double(as_double(left)? % as_double(right)?)),
    }
}

/// Unlike `<`, this is exact and total: -0.0 is below 0.0, and NaN is above everything.
fn compare(left: Value, right: Value) -> Option<Ordering> {
    let (a, b) = (as_double(left)?, as_double(right)?);
    if a.is_nan() || b.is_nan() {
        return Some(a.is_nan().cmp(&b.is_nan()));
    }
    // Integers past 2^53 may round to the same double.
    let exact = |number: Value, rounded: f64| number.as_int().map_or(rounded as i128, i128::from);
    Some(a.total_cmp(&b).then_with(|| exact(left, a).cmp(&exact(right, b))))
}

/// Numbers that are `==` are the same double, but for the sign of zero.
fn hash(number: Value) -> Option<Value> {
    let bits = (as_double(number)? + 0.0).to_bits();
    Some(Value::Int(((bits ^ (bits >> 32)).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 34) as i64))
}

fn bit_length(value: i64) -> i64 {
    (i64::BITS - value.max(!value).leading_zeros()).into()
}

fn power(base: Value, exponent: Value) -> Option<Value> {
    if let (Value::Int(base), Value::Int(exponent @ 0..)) = (base, exponent) {
        return Some(Value::Int(power_by_squaring(base, exponent, i64::wrapping_mul)));
    }
    let base = as_double(base)?;
    // The VM's shortcuts, which can round differently from the general case.
    Some(Value::double(match as_double(exponent)? {
        2.0 => base * base,
        3.0 => base * base * base,
        0.5 if base > 0.0 => base.sqrt(),
        exponent => base.powf(exponent),
    }))
}

fn modular_power(operands: &[Value]) -> Option<Value> {
    let &[Value::Int(base), Value::Int(exponent @ 0..), Value::Int(modulus @ 1..)] = operands
    else {
        return None;
    };
    let multiply = |a, b| (i128::from(a) * i128::from(b)).rem_euclid(modulus.into()) as i64;
    Some(Value::Int(power_by_squaring(base, exponent, multiply)))
}

fn power_by_squaring(mut base: i64, mut exponent: i64, multiply: impl Fn(i64, i64) -> i64) -> i64 {
    let mut result = 1;
    while exponent > 0 {
        if exponent & 1 == 1 {
            result = multiply(result, base);
        }
        base = multiply(base, base);
        exponent >>= 1;
    }
    result
}
