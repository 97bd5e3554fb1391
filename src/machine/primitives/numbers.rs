//! The members of `num` and `int` other than binary operators, and the functions of `dart:math`.

use std::cmp::Ordering;

use super::Table;
use crate::machine::value::Value;

pub(super) const EMBEDDED: Table = primitives! {
    "dart:core" {
        "num::unary-" => (_, [number]) negate(number),
        "num::remainder" => (_, [left, right]) remainder(left, right),
        "num::compareTo" => (_, [left, right]) Some(Value::Int(compare(left, right)? as i64)),
        "num::hashCode" => (_, [number]) hash_as_the_vm(number),
        "num::toInt" => (_, [number]) truncated(number).map(Value::Int),
        "num::toDouble" => (_, [number]) as_double(number).map(Value::double),
        "num::roundToDouble" => (_, [x]) apply(f64::round, x),
        "num::floorToDouble" => (_, [x]) apply(f64::floor, x),
        "num::ceilToDouble" => (_, [x]) apply(f64::ceil, x),
        "num::truncateToDouble" => (_, [x]) apply(f64::trunc, x),
        "int::~" => (_, [Value::Int(value)]) Some(Value::Int(!value)),
        "int::bitLength" => (_, [Value::Int(value)]) Some(Value::Int(bit_length(value))),
        "int::modPow" => (_, [Value::Int(base), Value::Int(exponent @ 0..), Value::Int(modulus @ 1..)])
            Some(Value::Int(modular_power(base, exponent, modulus))),
    }
    "dart:math" {
        "pow" => (_, [base, exponent]) power(base, exponent),
        "sqrt" => (_, [x]) apply(f64::sqrt, x),
        "exp" => (_, [x]) apply(f64::exp, x),
        "log" => (_, [x]) apply(f64::ln, x),
        "sin" => (_, [x]) apply(f64::sin, x),
        "cos" => (_, [x]) apply(f64::cos, x),
        "tan" => (_, [x]) apply(f64::tan, x),
        "asin" => (_, [x]) apply(f64::asin, x),
        "acos" => (_, [x]) apply(f64::acos, x),
        "atan" => (_, [x]) apply(f64::atan, x),
        "atan2" => (_, [y, x]) Some(Value::double(as_double(y)?.atan2(as_double(x)?))),
    }
};

pub(super) const VM: Table = primitives! {
    "dart:core" {
        "_Smi::hashCode" | "_Mint::hashCode" | "_Double::hashCode" => (_, [number]) hash_as_the_vm(number),
        "_Smi::~" | "_Mint::~" => (_, [Value::Int(value)]) Some(Value::Int(!value)),
        "_Smi::bitLength" | "_Mint::bitLength" => (_, [Value::Int(value)]) Some(Value::Int(bit_length(value))),
        "_IntegerImplementation::unary-" | "_Double::unary-" => (_, [number]) negate(number),
        "_Double::fromInteger" => (_, [number]) as_double(number).map(Value::double),
        "_Double::_remainder" => (_, [left, right]) remainder(left, right),
        "_Double::toInt" => (_, [number]) truncated(number).map(Value::Int),
        "_Double::isNegative" => (_, [x]) as_double(x).map(|x| Value::bool(x.is_sign_negative() && !x.is_nan())),
        "_Double::isInfinite" => (_, [x]) Some(Value::bool(as_double(x)?.is_infinite())),
        "_Double::isNaN" => (_, [x]) Some(Value::bool(as_double(x)?.is_nan())),
        "_Double::roundToDouble" => (_, [x]) apply(f64::round, x),
        "_Double::floorToDouble" => (_, [x]) apply(f64::floor, x),
        "_Double::ceilToDouble" => (_, [x]) apply(f64::ceil, x),
        "_Double::truncateToDouble" => (_, [x]) apply(f64::trunc, x),
    }
    "dart:math" {
        "_doublePow" | "_pow" => (_, [base, exponent]) power(base, exponent),
        "_sqrt" => (_, [x]) apply(f64::sqrt, x),
        "_exp" => (_, [x]) apply(f64::exp, x),
        "_log" => (_, [x]) apply(f64::ln, x),
        "_sin" => (_, [x]) apply(f64::sin, x),
        "_cos" => (_, [x]) apply(f64::cos, x),
        "_tan" => (_, [x]) apply(f64::tan, x),
        "_asin" => (_, [x]) apply(f64::asin, x),
        "_acos" => (_, [x]) apply(f64::acos, x),
        "_atan" => (_, [x]) apply(f64::atan, x),
        "_atan2" => (_, [y, x]) Some(Value::double(as_double(y)?.atan2(as_double(x)?))),
    }
};

/// The order of a `HashMap` or a `HashSet` depends on it. A whole double has its integer's hash.
pub(super) fn hash_as_the_vm(number: Value) -> Option<Value> {
    let whole = match number {
        Value::Int(value) => Some(value),
        // The largest integer would round to the first double that is beyond it.
        _ => truncated(number).filter(|&it| it < i64::MAX && as_double(number) == Some(it as f64)),
    };
    let bits = match whole {
        Some(value) => u128::from(value as u64) * 0x2D51,
        None => as_double(number)?.to_bits().into(),
    };
    Some(Value::Int((bits ^ bits >> 32 ^ bits >> 64) as i64 & 0x3FFF_FFFF))
}

pub(super) fn as_double(number: Value) -> Option<f64> {
    match number {
        Value::Int(value) => Some(value as f64),
        Value::Double(value) => Some(value.value()),
        _ => None,
    }
}

fn apply(function: fn(f64) -> f64, number: Value) -> Option<Value> {
    Some(Value::double(function(as_double(number)?)))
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

pub(in crate::machine) fn bit_length(value: i64) -> i64 {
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

fn modular_power(base: i64, exponent: i64, modulus: i64) -> i64 {
    let multiply = |a, b| (i128::from(a) * i128::from(b)).rem_euclid(modulus.into()) as i64;
    power_by_squaring(base, exponent, multiply)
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
