//! Why a file could not be read or written.

use std::fmt;

pub(super) type Result<T> = std::result::Result<T, Error>;

/// Bytes that are not binary Kernel as we know it, or a program that it cannot hold: the cause, where
/// it shows, and the remedy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    offset: Option<usize>,
    cause: String,
    remedy: &'static str,
}

impl Error {
    pub(super) fn new(cause: impl Into<String>, remedy: &'static str) -> Self {
        Error(Box::new(Details { offset: None, cause: cause.into(), remedy }))
    }

    #[cold]
    pub(super) fn corrupt(offset: usize, found: impl fmt::Display) -> Self {
        Error::new(format!("the file is corrupt: {found}"), "compile it again").at(offset)
    }

    pub(super) fn at(mut self, offset: usize) -> Self {
        self.0.offset = Some(offset);
        self
    }

    /// The byte at which the fault shows, unless it is in the file as a whole.
    pub fn offset(&self) -> Option<usize> {
        self.0.offset
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.cause)?;
        self.offset().iter().try_for_each(|offset| write!(f, " at byte {offset}"))?;
        write!(f, "; {}", self.0.remedy)
    }
}

impl std::error::Error for Error {}
