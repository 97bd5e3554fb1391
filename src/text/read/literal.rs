//! Numbers, strings, and list, set and map literals.

use super::cursor::push_tightly;
use super::{Reader, Result};
use crate::kernel::{Constant, DartString, Expr, ExprKind, Type};
use crate::text::token::Kind;

impl Reader<'_> {
    /// A number, with its sign. Integers wrap to 64 bits, as Dart's hexadecimal literals do.
    pub(super) fn number(&mut self) -> Result<Constant> {
        let is_negative = self.eat("-");
        let text = self.token().text;
        let integer = match text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")) {
            Some(digits) => u64::from_str_radix(digits, 16),
            None => text.parse(),
        };
        let is_double = text.contains(['.', 'e', 'E']) || matches!(text, "NaN" | "Infinity");
        let number = match (integer, text.parse::<f64>()) {
            (Ok(value), _) if is_negative => Constant::Int((value as i64).wrapping_neg()),
            (Ok(value), _) => Constant::Int(value as i64),
            (_, Ok(value)) if is_double => {
                Constant::Double(if is_negative { -value } else { value }.into())
            }
            _ => return Err(self.expected("a double or an integer of 64 bits")),
        };
        self.advance();
        Ok(number)
    }

    pub(super) fn length(&mut self) -> Result<usize> {
        let length = self.token().text.parse().map_err(|_| self.expected("a length"))?;
        self.advance();
        Ok(length)
    }

    pub(super) fn string(&mut self) -> Result<ExprKind> {
        if self.token().kind == Kind::String {
            return Ok(ExprKind::Constant(Constant::String(self.string_piece()?)));
        }
        let mut parts = Vec::new();
        loop {
            let (position, is_last) = (self.position(), self.token().kind == Kind::StringEnd);
            let piece = self.string_piece()?;
            if !piece.units().is_empty() {
                push_tightly(&mut parts, Expr::from(Constant::String(piece)).or_at(position));
            }
            if is_last {
                return Ok(ExprKind::Concatenation(parts));
            }
            push_tightly(&mut parts, self.expression()?);
            if !matches!(self.token().kind, Kind::StringMiddle | Kind::StringEnd) {
                return Err(self.expected("`}`"));
            }
        }
    }

    /// The text of a string token, between its delimiters.
    pub(super) fn string_piece(&mut self) -> Result<DartString> {
        let token = self.token();
        let end = if matches!(token.kind, Kind::String | Kind::StringEnd) { 1 } else { 2 };
        let piece = unescape(&token.text[1..token.text.len() - end]);
        let piece = piece.map_err(|expected| self.expected(expected))?;
        self.advance();
        Ok(piece)
    }

    /// The message of a compile-time error, if there is one. It is only ever shown, so an escape
    /// that is amiss does no harm.
    pub(super) fn error_message(&mut self) -> Result<String> {
        if self.token().kind != Kind::String {
            return Ok(String::new());
        }
        let quoted = self.advance();
        let raw = &quoted[1..quoted.len() - 1];
        Ok(unescape(raw).map_or_else(|_| raw.to_owned(), |message| message.to_string()))
    }

    pub(super) fn collection(&mut self) -> Result<ExprKind> {
        let start = self.at;
        let types =
            if self.eat("<") { self.list_until(">", Self::ty)? } else { vec![Type::Dynamic] };
        Ok(match (&types[..], self.advance()) {
            ([element_type], "[") => ExprKind::ListLiteral {
                element_type: element_type.clone(),
                elements: self.list_until("]", Self::expression)?,
            },
            ([element_type], "{") => ExprKind::SetLiteral {
                element_type: element_type.clone(),
                elements: self.list_until("}", Self::expression)?,
            },
            ([key_type, value_type], "{") => ExprKind::MapLiteral {
                key_type: key_type.clone(),
                value_type: value_type.clone(),
                entries: self.list_until("}", |reader| {
                    let key = reader.expression()?;
                    reader.expect(":")?;
                    Ok((key, reader.expression()?))
                })?,
            },
            _ => return Err(self.expected_at(start, "`<E>[…]`, `<E>{…}` or `<K, V>{…}`")),
        })
    }
}

/// Fails with what was expected.
pub(super) fn unescape(mut rest: &str) -> std::result::Result<DartString, &'static str> {
    let mut units = Vec::with_capacity(rest.len());
    while let Some(special) = rest.find(['\\', '$', '\r']) {
        units.extend(rest[..special].encode_utf16());
        let mut characters = rest[special..].chars();
        let escaped = match characters.next() {
            Some('\\') => characters.next(),
            Some('$') => return Err("`${…}` or `\\$` in this string"),
            // The SDK escapes a carriage return, so this one is part of a line ending.
            _ => None,
        };
        rest = characters.as_str();
        let code = match escaped {
            None => continue,
            Some('n') => 10,
            Some('r') => 13,
            Some('t') => 9,
            Some('b') => 8,
            Some('v') => 11,
            Some('f') => 12,
            Some(letter @ ('u' | 'x')) => numeric_escape(letter, &mut rest).ok_or(
                "`\\u{hex}`, `\\xHH`, or the SDK's `\\u` with decimal digits in this string",
            )?,
            Some(other) => other.into(),
        };
        match char::from_u32(code) {
            Some(character) => units.extend_from_slice(character.encode_utf16(&mut [0; 2])),
            None => units.push(code as u16),
        }
    }
    units.extend(rest.encode_utf16());
    Ok(units[..].into())
}

/// The SDK writes a code unit in decimal, padded to four digits. Five are taken where they can be.
fn numeric_escape(letter: char, rest: &mut &str) -> Option<u32> {
    let number = |digits: &str, radix| {
        u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))
    };
    let (code, length) = if letter == 'x' {
        (number(rest.get(..2)?, 16)?, 2)
    } else if let Some(braced) = rest.strip_prefix('{') {
        let (digits, _) = braced.split_once('}')?;
        (number(digits, 16).filter(|&code| code <= char::MAX.into())?, digits.len() + 2)
    } else {
        match rest.get(..5).and_then(|digits| number(digits, 10)) {
            Some(code @ 10_000..=0xFFFF) => (code, 5),
            _ => (number(rest.get(..4)?, 10)?, 4),
        }
    };
    *rest = &rest[length..];
    Some(code)
}
