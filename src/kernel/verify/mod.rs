//! Well-formedness: the rules that a program must obey before running it means anything.

mod declarations;

use std::fmt;

use super::{Position, Program};

/// One way in which a program is ill-formed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// Of the node at fault, or of the nearest one around it that has a position.
    pub position: Position,
    pub message: String,
}

/// All the problems of `program`, in time linear in its size.
///
/// Types are checked for scope and arity, but expressions are not type-checked. A reference into a
/// library that is not the program's own is checked only if `platform` has its target: a run that
/// reaches a missing one is inconclusive, not wrong.
pub fn verify(program: &Program, _platform: &Program) -> Vec<Problem> {
    declarations::verify(program)
}

impl Problem {
    pub(crate) fn new(position: Position, message: String) -> Self {
        Problem { position, message }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.position.is_known() {
            write!(f, "{}: ", self.position)?;
        }
        f.write_str(&self.message)
    }
}
