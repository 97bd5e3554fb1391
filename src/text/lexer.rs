//! Splits a text into tokens, and pairs its brackets.

use super::Error;
use super::spelling::{OPERATORS, is_name_byte, is_numbered};
use super::token::{EMITTED_TYPE, ERASURE, Kind, REPRESENTATION, RUNTIME_CHECK, Token, Tokens};
use crate::kernel::{Modifier, Position};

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

/// The spellings of the comments that hold a type.
const TYPE_COMMENTS: &[(&str, &str)] = &[
    (EMITTED_TYPE, EMITTED_TYPE),
    ("/* emittedValueType=", EMITTED_TYPE),
    (RUNTIME_CHECK, RUNTIME_CHECK),
    (ERASURE, ERASURE),
    ("/* = ", ERASURE),
    (REPRESENTATION, REPRESENTATION),
];

/// The reports that the SDK's tests append to a dump.
const REPORTS: &[&str] = &["Extra constant evaluation", "Constructor coverage from constants"];

/// A token costs far more memory than its text. A dump has one for every four bytes, or fewer.
const MAX_DENSE_TOKENS: usize = 10_000_000;
const MIN_BYTES_PER_TOKEN: usize = 3;

pub(super) fn tokenize(source: &str) -> Result<Tokens<'_>, Error> {
    let mut lexer = Lexer {
        source,
        at: 0,
        tokens: Tokens { list: Vec::with_capacity(source.len() / 4), ..Tokens::default() },
        brackets: Vec::new(),
        angles: Vec::new(),
        counted: (0, Position { line: 1, column: 1 }),
        is_attached: false,
        starts_line: true,
        in_problems: false,
    };
    lexer.run()?;
    Ok(lexer.tokens)
}

struct Lexer<'s> {
    source: &'s str,
    at: usize,
    tokens: Tokens<'s>,
    /// The open brackets, as indices of tokens.
    brackets: Vec<u32>,
    /// The `<`s that a `>` may still close.
    angles: Vec<u32>,
    /// An offset and its position, from which the next is counted.
    counted: (usize, Position),
    is_attached: bool,
    starts_line: bool,
    /// Whether a comment has begun a list of the front end's problems.
    in_problems: bool,
}

impl<'s> Lexer<'s> {
    fn run(&mut self) -> Result<(), Error> {
        let max_tokens = MAX_DENSE_TOKENS.max(self.source.len() / MIN_BYTES_PER_TOKEN);
        while self.at < self.source.len() {
            if self.tokens.list.len() >= max_tokens {
                let expected = format!("at most {max_tokens} tokens in a file of this size");
                return Err(Error::new(self.position(), expected, "more")
                    .with_remedy("dump fewer libraries"));
            }
            let start = self.at;
            match self.byte(0) {
                b' ' | b'\t' | b'\r' => self.skip(1),
                b'\n' => {
                    self.skip(1);
                    self.starts_line = true;
                }
                b'/' if self.byte(1) == b'/' => self.line_comment(),
                b'/' if self.byte(1) == b'*' => self.block_comment()?,
                b'[' if self.skip_offset() || self.skip_metadata() => {}
                b'0'..=b'9' => self.number(),
                b'"' | b'\'' => self.string(self.byte(0), Kind::String, Kind::StringStart)?,
                b'E' | b'C' if self.at_report() => break,
                b'#' if self.at_symbol_constant() => self.push(Kind::Symbol, self.line().len()),
                b'p' if self.at_part() => self.push(Kind::Part, self.line().len()),
                b':' if self.at_colon_name() => self.name(),
                byte if is_name_byte(byte) || self.at_wide_letter() => self.name(),
                _ => self.punctuation()?,
            }
            debug_assert!(self.at > start);
        }
        if let Some(&open) = self.brackets.last() {
            let open = self.tokens.list[open as usize];
            let expected = format!("`{}` to close this", closer_of(&open));
            return Err(Error::truncated(open.position, expected));
        }
        self.push(Kind::End, 0);
        Ok(())
    }

    fn byte(&self, ahead: usize) -> u8 {
        self.source.as_bytes().get(self.at + ahead).copied().unwrap_or(0)
    }

    fn rest(&self) -> &'s str {
        &self.source[self.at..]
    }

    /// The rest of the line, without trailing spaces.
    fn line(&self) -> &'s str {
        self.rest().lines().next().unwrap_or_default().trim_end()
    }

    fn skip(&mut self, length: usize) {
        self.at += length;
        self.is_attached = false;
    }

    fn position(&mut self) -> Position {
        let (from, mut position) = self.counted;
        for &byte in &self.source.as_bytes()[from..self.at] {
            if byte == b'\n' {
                position = Position { line: position.line + 1, column: 1 };
            } else if byte & 0xC0 != 0x80 {
                position.column += 1;
            }
        }
        self.counted = (self.at, position);
        position
    }

    fn push(&mut self, kind: Kind, length: usize) {
        self.push_as(kind, length, &self.rest()[..length]);
    }

    fn push_as(&mut self, kind: Kind, length: usize, text: &'s str) {
        let Lexer { is_attached, starts_line, .. } = *self;
        let (position, link) = (self.position(), self.brackets.last().copied().unwrap_or(0));
        self.tokens.list.push(Token { text, position, link, kind, is_attached, starts_line });
        self.at += length;
        (self.is_attached, self.starts_line) = (true, false);
    }

    fn next_index(&self) -> u32 {
        self.tokens.list.len() as u32
    }

    fn innermost_bracket(&self) -> Option<&Token<'s>> {
        self.brackets.last().map(|&index| &self.tokens.list[index as usize])
    }

    fn in_type_comment(&self) -> bool {
        self.innermost_bracket().is_some_and(|open| open.text.starts_with("/*"))
    }

    fn open(&mut self, kind: Kind, length: usize, text: &'s str) {
        let index = self.next_index();
        self.push_as(kind, length, text);
        self.brackets.push(index);
    }

    /// Pairs the innermost bracket with the token that is pushed next.
    fn close(&mut self) {
        self.drop_angles();
        if let Some(open) = self.brackets.pop() {
            self.tokens.list[open as usize].link = self.next_index();
        }
    }

    fn innermost_angle(&mut self) -> Option<u32> {
        let bracket = self.brackets.last().copied();
        self.angles.pop_if(|angle| Some(*angle) > bracket)
    }

    fn drop_angles(&mut self) {
        while self.innermost_angle().is_some() {}
    }

    fn punctuation(&mut self) -> Result<(), Error> {
        let length = match (self.byte(0), self.byte(1)) {
            (b'(' | b'[' | b'{', _) => {
                self.open(Kind::Punctuation, 1, &self.rest()[..1]);
                return Ok(());
            }
            (b')' | b']' | b'}', _) => return self.closing_bracket(),
            (b'*', b'/') if self.in_type_comment() => {
                self.close();
                2
            }
            (b'<', _) => {
                self.angles.push(self.next_index());
                1
            }
            (b'>', _) => {
                if let Some(open) = self.innermost_angle() {
                    self.tokens.list[open as usize].link = self.next_index();
                }
                1
            }
            (b'&', b'&') | (b'|', b'|') | (b'=' | b'!', b'=') => {
                self.drop_angles();
                2
            }
            (b';', _) => {
                self.drop_angles();
                1
            }
            (b'-' | b'=', b'>') | (b'~', b'/') => 2,
            // `at_wide_letter` leaves no other wide character than the arrow.
            (0x80.., _) => {
                self.push_as(Kind::Punctuation, '→'.len_utf8(), "->");
                return Ok(());
            }
            _ => 1,
        };
        self.push(Kind::Punctuation, length);
        Ok(())
    }

    fn closing_bracket(&mut self) -> Result<(), Error> {
        let found = &self.rest()[..1];
        match self.innermost_bracket().copied() {
            Some(open) if closer_of(&open) != found => {
                let expected =
                    format!("`{}` for the bracket at {}", closer_of(&open), open.position);
                Err(Error::new(self.position(), expected, format!("`{found}`")))
            }
            Some(open) if open.kind == Kind::StringStart => {
                self.string(open.text.as_bytes()[0], Kind::StringEnd, Kind::StringMiddle)
            }
            Some(_) => {
                self.close();
                self.push(Kind::Punctuation, 1);
                Ok(())
            }
            None => Err(Error::new(self.position(), "a declaration", format!("`{found}`"))),
        }
    }

    /// A piece of a string, which is `if_closed` if it ends with `quote` and `if_open` if with `${`.
    fn string(&mut self, quote: u8, if_closed: Kind, if_open: Kind) -> Result<(), Error> {
        let mut length = 1;
        while self.at + length < self.source.len() {
            match self.byte(length) {
                b'\\' => length += 2,
                b'$' if self.byte(length + 1) == b'{' => {
                    match if_open {
                        Kind::StringStart => {
                            self.open(if_open, length + 2, &self.rest()[..length + 2])
                        }
                        _ => self.push(if_open, length + 2),
                    }
                    return Ok(());
                }
                byte if byte == quote => {
                    if if_closed == Kind::StringEnd {
                        self.close();
                    }
                    self.push(if_closed, length + 1);
                    return Ok(());
                }
                _ => length += 1,
            }
        }
        Err(Error::truncated(self.position(), "a quote to close this string"))
    }

    fn number(&mut self) {
        let is_hexadecimal = matches!(self.byte(1), b'x' | b'X');
        let mut length = 1;
        loop {
            let is_before_digit = self.byte(length + 1).is_ascii_digit() && !is_hexadecimal;
            match self.byte(length) {
                b'.' if is_before_digit => {}
                b'+' | b'-' if is_before_digit && matches!(self.byte(length - 1), b'e' | b'E') => {}
                byte if byte.is_ascii_alphanumeric() => {}
                _ => return self.push(Kind::Number, length),
            }
            length += 1;
        }
    }

    fn at_wide_letter(&self) -> bool {
        self.is_wide_letter(0)
    }

    fn is_wide_letter(&self, ahead: usize) -> bool {
        let bytes = &self.source.as_bytes()[self.at + ahead..];
        self.byte(ahead) >= 0x80 && !bytes.starts_with("→".as_bytes())
    }

    /// Whether this `:` starts a name such as `:for-iterator`, and does not follow a label or key.
    fn at_colon_name(&self) -> bool {
        let before = self.source.as_bytes()[..self.at].last();
        (self.byte(1).is_ascii_alphabetic() || matches!(self.byte(1), b'_' | b'#'))
            && before.is_some_and(|byte| b" \t\n([{>!,-~".contains(byte))
    }

    fn name(&mut self) {
        let mut length = 1;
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
        self.push(Kind::Name, length);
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

    fn line_comment(&mut self) {
        let line = self.line();
        self.in_problems |= line.starts_with("// Problems ");
        self.tokens.has_compile_errors |= self.in_problems && line.contains(" Error: ");
        self.skip(line.len());
    }

    fn block_comment(&mut self) -> Result<(), Error> {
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
        let first = rest[2..length].split([',', '*']).next().unwrap_or_default();
        if first.contains(char::is_uppercase) && Modifier::from_spelling(first).is_some() {
            self.push(Kind::Flags, length);
        } else {
            self.skip(length);
        }
        Ok(())
    }

    /// Skips a file offset such as `[217]`. A dump that shows them starts a line with one.
    fn skip_offset(&mut self) -> bool {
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

    /// Skips metadata such as `[@vm.inferred-type.metadata=int]`.
    fn skip_metadata(&mut self) -> bool {
        let Some(rest) = self.rest().strip_prefix("[@") else { return false };
        let is_tag = |it: char| it.is_ascii_alphanumeric() || matches!(it, '.' | '-' | '_');
        if !rest.trim_start_matches(is_tag).starts_with('=') {
            return false;
        }
        let (mut length, mut depth, mut in_string) = (1, 1, false);
        while depth > 0 && self.at + length < self.source.len() {
            match self.byte(length) {
                b'\\' if in_string => length += usize::from(self.byte(length + 1) != 0),
                b'"' => in_string = !in_string,
                b'[' if !in_string => depth += 1,
                b']' if !in_string => depth -= 1,
                _ => {}
            }
            length += 1;
        }
        self.at += length;
        true
    }

    fn at_report(&self) -> bool {
        self.starts_line
            && self.brackets.is_empty()
            && REPORTS.iter().any(|report| self.rest().starts_with(report))
    }

    fn at_symbol_constant(&self) -> bool {
        matches!(&self.tokens.list[..], [.., name, equals]
            if equals.text == "=" && name.starts_line && is_numbered(name.text, "#C"))
    }

    fn at_part(&self) -> bool {
        self.starts_line
            && self.rest().starts_with("part ")
            && self.line().ends_with(';')
            && !self.line()["part ".len()..].contains([' ', '='])
    }
}

fn closer_of(open: &Token) -> &'static str {
    match open.text {
        "(" => ")",
        "[" => "]",
        text if text.starts_with("/*") => "*/",
        _ => "}",
    }
}
