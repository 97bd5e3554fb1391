//! Splits a text into tokens, and pairs its brackets.

mod comments;
mod names;
mod prefixes;

use super::Error;
use super::spelling::{is_name_byte, is_numbered};
use super::token::{Kind, Token, Tokens};
use crate::kernel::Position;
use prefixes::OddPrefixes;

/// Text that is copied from a web page has these for spaces.
const NO_BREAK_SPACE: char = '\u{A0}';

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
        odd_prefixes: OddPrefixes::of(source)?,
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
    odd_prefixes: OddPrefixes<'s>,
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
            if self.odd_prefix() {
                continue;
            }
            let start = self.at;
            match self.byte(0) {
                b' ' | b'\t' | b'\r' => self.skip(1),
                0xC2 if self.rest().starts_with(NO_BREAK_SPACE) => {
                    self.skip(NO_BREAK_SPACE.len_utf8())
                }
                b'\n' => {
                    self.skip(1);
                    self.starts_line = true;
                }
                b'/' if self.byte(1) == b'/' => self.line_comment(),
                b'/' if self.byte(1) == b'*' => self.block_comment()?,
                b'[' if self.skip_offset() || self.metadata() => {}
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
