//! How a command ends.

use std::fmt;
use std::process::ExitCode;

use crate::check::{UnknownEntry, Verdict};

pub(super) type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Exit {
    Success,
    Different,
    BadInput,
    Inconclusive,
    Uncaught,
    /// The code that the program itself gave.
    Chosen(u8),
}

/// Bad input or usage, in words for the user.
#[derive(Debug)]
pub(super) struct Error(String);

impl Error {
    pub fn new(message: impl fmt::Display) -> Self {
        Error(message.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl From<UnknownEntry> for Error {
    fn from(unknown: UnknownEntry) -> Self {
        Error::new(unknown)
    }
}

impl From<Verdict> for Exit {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Equivalent => Exit::Success,
            Verdict::Different => Exit::Different,
            Verdict::Inconclusive => Exit::Inconclusive,
        }
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        exit.code().into()
    }
}

impl Exit {
    pub fn code(self) -> u8 {
        match self {
            Exit::Success => 0,
            Exit::Different => 1,
            Exit::BadInput => 2,
            Exit::Inconclusive => 3,
            // As `dart` does.
            Exit::Uncaught => 255,
            Exit::Chosen(code) => code,
        }
    }
}
