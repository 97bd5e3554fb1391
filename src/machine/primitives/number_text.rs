//! Numbers to text and back.

use super::Table;
use super::numbers::as_double;
use super::strings::is_whitespace;
use crate::kernel::Double;
use crate::machine::rules::Stepper;
use crate::machine::value::Value;

pub(super) const EMBEDDED: Table = primitives! {
    "dart:core" {
        "num::toString" => (m, [number]) to_string(m, number),
        "num::_toFixed" => (m, [number, digits]) formatted(m, number, digits, to_fixed),
        "num::_toExponential" => (m, [number, digits]) formatted(m, number, digits, to_exponential),
        "num::_toPrecision" => (m, [number, digits]) formatted(m, number, digits, to_precision),
        "int::toRadixString" => (m, [Value::Int(value), radix]) to_radix_string(m, value, radix),
        "int::_parse" => (m, [source, radix]) parsed(m, source, |text| parse_int(text, radix).map(Value::Int)),
        "double::tryParse" => (m, [source]) parsed(m, source, |text| parse_double(text).map(Value::double)),
    }
};

pub(super) const VM: Table = primitives! {
    "dart:core" {
        "_Smi::toString" | "_Double::_toString" => (m, [number]) to_string(m, number),
        "_Double::_toStringAsFixed" => (m, [number, digits]) formatted(m, number, digits, to_fixed),
        "_Double::_toStringAsExponential" => (m, [number, digits]) formatted(m, number, digits, to_exponential),
        "_Double::_toStringAsPrecision" => (m, [number, digits]) formatted(m, number, digits, to_precision),
        "double::_nativeParse" => (m, [source, start, end]) parse_part(m, source, start, end),
    }
    "dart:convert" {
        "_parseDouble" => (m, [source, start, end]) parse_part(m, source, start, end),
    }
};

/// Null if it is no double.
fn parse_part(machine: &Stepper, source: Value, start: Value, end: Value) -> Option<Value> {
    let part =
        machine.state.store.string(source)?.units().get(start.as_index()?..end.as_index()?)?;
    Some(parse_double(&String::from_utf16_lossy(part)).map_or(Value::Null, Value::double))
}

fn to_string(machine: &mut Stepper, number: Value) -> Option<Value> {
    let text = match number {
        Value::Int(value) => value.to_string(),
        Value::Double(value) => value.to_string(),
        _ => return None,
    };
    Some(machine.new_string(&*text))
}

fn as_radix(radix: Value) -> Option<u32> {
    radix.as_int().filter(|radix| (2..=36).contains(radix)).map(|radix| radix as u32)
}

fn to_radix_string(machine: &mut Stepper, value: i64, radix: Value) -> Option<Value> {
    let radix = u64::from(as_radix(radix)?);
    let shifted = |&rest: &u64| Some(rest / radix).filter(|&rest| rest > 0);
    let digits = std::iter::successors(Some(value.unsigned_abs()), shifted)
        .filter_map(|rest| char::from_digit((rest % radix) as u32, 36));
    let backwards: String = digits.chain((value < 0).then_some('-')).collect();
    Some(machine.new_string(&*backwards.chars().rev().collect::<String>()))
}

/// `format` gets a finite magnitude and a count of digits, and may leave it to `toString`.
fn formatted(
    machine: &mut Stepper,
    number: Value,
    digits: Value,
    format: fn(f64, Option<usize>) -> Option<String>,
) -> Option<Value> {
    let value = as_double(number)?;
    let digits = digits.as_index().map(|digits| digits.min(21));
    let sign = if value.is_sign_negative() { "-" } else { "" };
    let text = match value.is_finite().then(|| format(value.abs(), digits)).flatten() {
        Some(magnitude) => format!("{sign}{magnitude}"),
        None => Double::from(value).to_string(),
    };
    Some(machine.new_string(&*text))
}

/// More digits than any double has, before or after its point.
const EXACT: usize = 1100;

/// Drops the last digits of an exact expansion. Dart rounds a tie up, where Rust rounds it to even.
fn rounded(exact: &str, kept: usize) -> String {
    let mut digits: Vec<u8> = exact.bytes().filter(u8::is_ascii_digit).collect();
    let rounds_up = digits[kept] >= b'5';
    digits.truncate(kept);
    if rounds_up {
        let nines = digits.iter().rev().take_while(|&&digit| digit == b'9').count();
        digits[kept - nines..].fill(b'0');
        match (kept - nines).checked_sub(1) {
            Some(last) => digits[last] += 1,
            None => digits.insert(0, b'1'),
        }
    }
    digits.into_iter().map(char::from).collect()
}

/// The first `count` significant digits, or else the fewest that identify the value, and the power
/// of ten of the first.
fn significant(value: f64, count: Option<usize>) -> Option<(String, i32)> {
    let text = match count {
        Some(_) => format!("{value:.EXACT$e}"),
        None => Double::with_even_tie(value, format!("{value:e}")),
    };
    let (mantissa, exponent) = text.split_once('e')?;
    let exponent: i32 = exponent.parse().ok()?;
    let Some(count) = count else { return Some((mantissa.replace('.', ""), exponent)) };
    let digits = rounded(mantissa, count);
    Some((digits[..count].to_owned(), exponent + i32::from(digits.len() > count)))
}

fn with_point(digits: &str, whole_digits: usize) -> String {
    match digits.split_at(whole_digits) {
        (whole, "") => whole.to_owned(),
        (whole, fraction) => format!("{whole}.{fraction}"),
    }
}

fn to_fixed(value: f64, fraction_digits: Option<usize>) -> Option<String> {
    let fraction_digits = fraction_digits.filter(|_| value < 1e21)?;
    let exact = format!("{value:.EXACT$}");
    let digits = rounded(&exact, exact.find('.')? + fraction_digits);
    Some(with_point(&digits, digits.len() - fraction_digits))
}

fn to_exponential(value: f64, fraction_digits: Option<usize>) -> Option<String> {
    let (digits, exponent) = significant(value, fraction_digits.map(|count| count + 1))?;
    Some(format!("{}e{exponent:+}", with_point(&digits, 1)))
}

fn to_precision(value: f64, precision: Option<usize>) -> Option<String> {
    let precision = precision.filter(|&precision| precision > 0)?;
    let (digits, exponent) = significant(value, Some(precision))?;
    let places = exponent.unsigned_abs() as usize;
    match exponent {
        -6..0 => Some(format!("0.{}{digits}", "0".repeat(places - 1))),
        0.. if places < precision => Some(with_point(&digits, places + 1)),
        _ => to_exponential(value, Some(precision - 1)),
    }
}

/// Null if `parse` rejects the trimmed text.
fn parsed(
    machine: &Stepper,
    source: Value,
    parse: impl FnOnce(&str) -> Option<Value>,
) -> Option<Value> {
    let text = machine.state.store.string(source)?.to_string();
    Some(parse(text.trim_matches(is_whitespace)).unwrap_or(Value::Null))
}

fn without_sign(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn parse_int(text: &str, radix: Value) -> Option<i64> {
    let unsigned = without_sign(text);
    let hex = unsigned.strip_prefix("0x").or(unsigned.strip_prefix("0X"));
    match (radix, hex) {
        (Value::Null, None) => text.parse().ok(),
        (Value::Null, Some(digits)) if digits.starts_with('+') => None,
        (Value::Null, Some(digits)) if text.starts_with('-') => {
            i64::from_str_radix(&format!("-{digits}"), 16).ok()
        }
        // As in a literal, hexadecimal digits may fill the sign bit.
        (Value::Null, Some(digits)) => u64::from_str_radix(digits, 16).ok().map(|bits| bits as i64),
        _ => i64::from_str_radix(text, as_radix(radix)?).ok(),
    }
}

fn parse_double(text: &str) -> Option<f64> {
    match without_sign(text) {
        "NaN" => Some(f64::NAN),
        // Rust knows more words than Dart does.
        word if word != "Infinity" && word.starts_with(char::is_alphabetic) => None,
        _ => text.parse().ok(),
    }
}
