//! What stands between tokens: comments, some of which carry meaning, offsets and metadata.

use super::Lexer;
use crate::kernel::{Modifier, claim};
use crate::text::Error;
use crate::text::token::{EMITTED_TYPE, ERASURE, Kind, REPRESENTATION, RUNTIME_CHECK, RawMetadata};

/// The spellings of the comments that hold a type.
const TYPE_COMMENTS: &[(&str, &str)] = &[
    (EMITTED_TYPE, EMITTED_TYPE),
    ("/* emittedValueType=", EMITTED_TYPE),
    (RUNTIME_CHECK, RUNTIME_CHECK),
    (ERASURE, ERASURE),
    ("/* = ", ERASURE),
    (REPRESENTATION, REPRESENTATION),
];

impl Lexer<'_> {
    pub(super) fn line_comment(&mut self) {
        let line = self.line();
        self.in_problems |= line.starts_with("// Problems ");
        self.tokens.has_compile_errors |= self.in_problems && line.contains(" Error: ");
        self.skip(line.len());
    }

    pub(super) fn block_comment(&mut self) -> Result<(), Error> {
        let rest = self.rest();
        if let Some((spelling, text)) = TYPE_COMMENTS.iter().find(|it| rest.starts_with(it.0)) {
            self.open(Kind::Punctuation, spelling.len(), text);
            return Ok(());
        }
        let (mut length, mut depth) = (2, 1);
        while depth > 0 {
            match rest.as_bytes().get(length..length + 2) {
                Some(b"/*") => (length, depth) = (length + 2, depth + 1),
                Some(b"*/") => (length, depth) = (length + 2, depth - 1),
                Some(_) => length += 1,
                None => {
                    return Err(Error::truncated(self.position(), "`*/` to close this comment"));
                }
            }
        }
        if rest.starts_with("/* from ") {
            self.tokens.after_origins.push(self.tokens.list.len());
        }
        let first = rest[2..length].split([',', '*']).next().unwrap_or_default();
        if first.contains(char::is_uppercase) && Modifier::from_spelling(first).is_some() {
            self.push(Kind::Flags, length);
        } else {
            self.skip(length);
        }
        Ok(())
    }

    /// Skips a file offset such as `[217]`. A dump that shows them starts a line with one.
    pub(super) fn skip_offset(&mut self) -> bool {
        let may_be_first = self.starts_line && self.brackets.is_empty();
        if !self.tokens.has_offsets && !may_be_first {
            return false;
        }
        let digits = self.rest().bytes().skip(1).take_while(|it| matches!(it, b'0'..=b'9' | b'-'));
        let length = digits.count() + 2;
        let is_offset = length > 2 && self.byte(length - 1) == b']';
        if is_offset {
            self.at += length;
            (self.tokens.has_offsets, self.is_attached) = (true, true);
        }
        is_offset
    }

    /// Sets aside metadata such as `[@vm.inferred-type.metadata=int]`.
    pub(super) fn metadata(&mut self) -> bool {
        let Some(rest) = self.rest().strip_prefix("[@") else { return false };
        let is_tag = |it: char| it.is_ascii_alphanumeric() || matches!(it, '.' | '-' | '_');
        if !rest.trim_start_matches(is_tag).starts_with('=') {
            return false;
        }
        let (mut length, mut depth, mut in_string) = (1, 1, false);
        while depth > 0 && self.at + length < self.source.len() {
            let prefix = self.odd_prefixes.at_start_of(&self.source.as_bytes()[self.at + length..]);
            length += prefix.filter(|_| !in_string).map_or(0, |(length, _)| length);
            match self.byte(length) {
                b'\\' if in_string => length += usize::from(self.byte(length + 1) != 0),
                b'"' => in_string = !in_string,
                b'[' if !in_string => depth += 1,
                b']' if !in_string => depth -= 1,
                _ => {}
            }
            length += 1;
        }
        let inside = rest.get(..length.saturating_sub("[@]".len()));
        if let Some((tag, text)) = inside.and_then(|it| it.split_once('=')) {
            let (offset, token) = (self.at, self.tokens.list.len());
            self.tokens.metadata.push(RawMetadata { tag, text, offset, token });
            self.tokens.has_argument_claims |= tag == claim::tag::ARGUMENT;
        }
        self.at += length;
        true
    }
}
