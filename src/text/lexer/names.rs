//! Where a name ends: Kernel's may hold colons, hyphens, bars and operators.

use super::{Lexer, NO_BREAK_SPACE};
use crate::kernel::Modifier;
use crate::text::spelling::{OPERATORS, is_name_byte};
use crate::text::token::Kind;

/// Keywords that hold a hyphen, other than modifiers.
const HYPHENATED: &[&str] = &[
    "invalid-expression",
    "invalid-type",
    "invalid-initializer",
    "no-exception-var",
    "static-tearoff",
    "constructor-tearoff",
    "typedef-tearoff",
    "redirecting-factory",
    "redirecting-factory-tearoff",
    "this-variable",
];

impl Lexer<'_> {
    pub(super) fn at_wide_letter(&self) -> bool {
        self.is_wide_letter(0)
    }

    fn is_wide_letter(&self, ahead: usize) -> bool {
        let bytes = &self.source.as_bytes()[self.at + ahead..];
        let starts_with = |it: char| bytes.starts_with(it.encode_utf8(&mut [0; 4]).as_bytes());
        self.byte(ahead) >= 0x80 && !starts_with('→') && !starts_with(NO_BREAK_SPACE)
    }

    /// Whether this `:` starts a name such as `:for-iterator`, and does not follow a label or key.
    pub(super) fn at_colon_name(&self) -> bool {
        let before = self.source.as_bytes()[..self.at].last();
        (self.byte(1).is_ascii_alphabetic() || matches!(self.byte(1), b'_' | b'#'))
            && before.is_some_and(|byte| b" \t\n([{>!,-~".contains(byte))
    }

    pub(super) fn name(&mut self) {
        self.push(Kind::Name, self.name_length(1));
    }

    /// The length of the name here, of which `length` bytes are known.
    pub(super) fn name_length(&self, mut length: usize) -> usize {
        loop {
            while is_name_byte(self.byte(length)) {
                length += 1;
            }
            length += match (self.byte(length), self.byte(length + 1)) {
                (b':', b':') => 2 + self.operator_length(length + 2),
                (b'&', next) if is_name_byte(next) => 1,
                (b'|', b'|') if !b"(<;:".contains(&self.byte(length + 2)) => break,
                (b'|', _) => 1 + self.operator_length(length + 1),
                (b'-', next) if self.byte(0) == b':' && next.is_ascii_alphabetic() => 1,
                (b'-', _) => {
                    length = self.hyphenated_length(length);
                    if self.byte(length) != b':' || self.byte(length + 1) != b':' {
                        break;
                    }
                    0
                }
                // The SDK names a library in full where it has no prefix: `dart.async::Future`.
                (b'.', _) if self.in_type_comment() => 1,
                (b'.', _) if self.at_dotted_library(length) => 1,
                (0x80.., _) if self.is_wide_letter(length) => 1,
                _ => break,
            };
        }
        length
    }

    fn at_dotted_library(&self, length: usize) -> bool {
        let after_word = || self.rest()[5..].trim_start_matches(|it| matches!(it, 'a'..='z' | '_'));
        &self.rest()[..length] == "dart" && after_word().starts_with("::")
    }

    /// The length of the operator that ends a name such as `core::num::+` or `Extension|[]`.
    fn operator_length(&self, ahead: usize) -> usize {
        if is_name_byte(self.byte(ahead)) {
            return 0;
        }
        let rest = &self.rest()[ahead..];
        let fits = |operator: &&&str| {
            rest.starts_with(**operator) && !is_name_byte(self.byte(ahead + operator.len()))
        };
        OPERATORS.iter().find(fits).map_or(0, |operator| operator.len())
    }

    /// The length of the name whose first `length` bytes are followed by a hyphen.
    fn hyphenated_length(&self, length: usize) -> usize {
        const LONGEST: usize = 32;
        let rest = self.rest();
        if rest[..length].rsplit([':', '|']).next() == Some("unary") {
            return length + 1;
        }
        let is_part = |byte: &u8| is_name_byte(*byte) || *byte == b'-';
        let word = &rest[..rest.bytes().take(LONGEST).take_while(is_part).count()];
        let is_keyword = HYPHENATED.contains(&word) || Modifier::from_spelling(word).is_some();
        if is_keyword { word.len().max(length) } else { length }
    }
}
