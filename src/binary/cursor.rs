//! The numbers and byte strings that the format is made of. Every length is checked before use.

use std::fmt::Display;
use std::ops::Range;

use super::error::{Error, Result};

/// Offsets count from the start of the file.
#[derive(Clone)]
pub(super) struct Cursor<'b> {
    /// The file, up to the end of the part that is being read.
    bytes: &'b [u8],
    pub at: usize,
}

impl<'b> Cursor<'b> {
    pub fn new(file: &'b [u8], part: Range<usize>) -> Self {
        Cursor { bytes: &file[..part.end.min(file.len())], at: part.start }
    }

    pub fn corrupt<T>(&self, found: impl Display) -> Result<T> {
        Err(Error::corrupt(self.at, found))
    }

    #[inline]
    pub fn take(&mut self, length: usize) -> Result<&'b [u8]> {
        match self.bytes.get(self.at..).and_then(|rest| rest.get(..length)) {
            Some(taken) => {
                self.at += length;
                Ok(taken)
            }
            None => self.corrupt("something runs past the end of its section"),
        }
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let taken = self.take(N)?;
        Ok(std::array::from_fn(|index| taken[index]))
    }

    #[inline]
    pub fn byte(&mut self) -> Result<u8> {
        Ok(self.take(1)?[0])
    }

    /// A number of one, two or four bytes, as its first two bits say.
    #[inline]
    pub fn number(&mut self) -> Result<usize> {
        let first = self.byte()?;
        let more = match first {
            ..0x80 => return Ok(first.into()),
            0x80..0xC0 => 1,
            0xC0.. => 3,
        };
        let rest = self.take(more)?.iter();
        Ok(rest.fold(usize::from(first & 0x3F), |high, &low| high << 8 | usize::from(low)))
    }

    /// A number of four bytes.
    pub fn word(&mut self) -> Result<usize> {
        Ok(u32::from_be_bytes(self.array()?) as usize)
    }

    /// The length of a list. Each element takes a byte at least, so a false one ends early.
    pub fn count(&mut self) -> Result<usize> {
        match self.number()? {
            count if count <= self.bytes.len() - self.at => Ok(count),
            count => self.corrupt(format_args!("a list claims {count} elements")),
        }
    }

    pub fn byte_string(&mut self) -> Result<&'b [u8]> {
        let length = self.number()?;
        self.take(length)
    }

    /// The word that ends `words` words before this cursor's end.
    pub fn word_from_end(&self, words: usize) -> Result<usize> {
        let start = words.checked_add(1).and_then(|it| it.checked_mul(4));
        match start.and_then(|it| self.bytes.len().checked_sub(it)).filter(|&it| it >= self.at) {
            Some(at) => Cursor { at, ..*self }.word(),
            None => self.corrupt("an index is larger than its section"),
        }
    }

    pub fn expect_at(&self, offset: usize, what: &str) -> Result<()> {
        if self.at == offset {
            return Ok(());
        }
        self.corrupt(format_args!("{what} does not end where its index says"))
    }
}
