//! Why a text could not be read.

use std::fmt;

use super::excerpt;
use crate::kernel::Position;

/// A text that is not Kernel text: where, what was expected there, and what was found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    position: Position,
    expected: String,
    found: String,
    remedy: Option<&'static str>,
}

impl Error {
    pub(super) fn new(
        position: Position,
        expected: impl Into<String>,
        found: impl Into<String>,
    ) -> Self {
        let (expected, found) = (expected.into(), found.into());
        Error(Box::new(Details { position, expected, found, remedy: None }))
    }

    /// A fault of the file as a whole.
    pub(super) fn not_kernel(found: &str, remedy: &'static str) -> Self {
        Error::new(Position::NONE, "Kernel text", found).with_remedy(remedy)
    }

    /// The text ends before `expected`.
    pub(super) fn truncated(position: Position, expected: impl Into<String>) -> Self {
        Error::new(position, expected, "the end of the file")
            .with_remedy("the file looks truncated; write the dump again")
    }

    /// The text has two readings, where the binary that it was dumped from has one.
    pub(super) fn ambiguous(position: Position, expected: &str, found: String) -> Self {
        Error::new(position, expected, found)
            .with_remedy("the text is ambiguous here; give the .dill that it was dumped from")
    }

    pub(super) fn with_remedy(mut self, remedy: &'static str) -> Self {
        self.0.remedy = Some(remedy);
        self
    }

    /// [`Position::NONE`] if the fault is in the file as a whole.
    pub fn position(&self) -> Position {
        self.0.position
    }

    pub fn expected(&self) -> &str {
        &self.0.expected
    }

    pub fn found(&self) -> &str {
        &self.0.found
    }

    /// What to do about it, where that is known.
    pub fn remedy(&self) -> Option<&str> {
        self.0.remedy
    }

    /// `file:line:column`, the message, and the line of `source` with a caret under the column.
    pub fn render(&self, file: &str, source: &str) -> String {
        let Details { position, expected, found, remedy } = &*self.0;
        let place = if position.is_known() { format!("{file}:{position}") } else { file.into() };
        let help = remedy.map(|remedy| format!("\n  help: {remedy}")).unwrap_or_default();
        format!("{place}: expected {expected}, found {found}{}{help}", excerpt(source, *position))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.position().is_known() {
            write!(f, "{}: ", self.position())?;
        }
        write!(f, "expected {}, found {}", self.expected(), self.found())?;
        self.remedy().map_or(Ok(()), |remedy| write!(f, " ({remedy})"))
    }
}

impl std::error::Error for Error {}
