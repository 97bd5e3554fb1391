//! Well-formedness: the rules that a program must obey before running it means anything.

mod declarations;
mod overrides;
mod references;
mod scopes;
mod types;

use std::fmt;

use super::{Hierarchy, MemberRef, Position, Program};

/// One way in which a program is ill-formed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// Of the node at fault, or of the nearest one around it that has a position.
    pub position: Position,
    pub message: String,
    /// For a type error, the member that it is in.
    pub(crate) owner: Option<MemberRef>,
}

/// All the problems of `program`, in the order of their positions. It takes linear time.
///
/// Types are checked for scope and arity, and [`verify_types`] does the rest. A reference into a
/// library that is not the program's own is checked only if `platform` has its target: a run that
/// reaches a missing one is inconclusive, not wrong.
pub fn verify(program: &Program, platform: &Program) -> Vec<Problem> {
    let mut problems = declarations::verify(program);
    problems.extend(scopes::verify(program));
    problems.extend(references::verify(program, &Hierarchy::new(program, platform)));
    problems.sort_by_key(|problem| problem.position);
    problems.dedup();
    problems
}

/// The static type errors of a well-formed `program`, in the order of their positions.
///
/// Kernel has no implicit casts, so a value's type must be a subtype of its place's. There is no
/// flow analysis, and what depends on a declaration that `platform` lacks is accepted.
pub fn verify_types(program: &Program, platform: &Program) -> Vec<Problem> {
    type_errors(program, &Hierarchy::new(program, platform), Idioms::Accepted)
}

/// What to make of the few forms that the front end leaves ill-typed on purpose.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Idioms {
    Accepted,
    Rejected,
}

pub(crate) fn type_errors(
    program: &Program,
    hierarchy: &Hierarchy,
    idioms: Idioms,
) -> Vec<Problem> {
    let mut problems = overrides::verify(program, hierarchy);
    problems.extend(types::verify(program, hierarchy, idioms));
    problems.sort_by_key(|problem| problem.position);
    problems.dedup();
    problems
}

impl Problem {
    pub(crate) fn new(position: Position, message: String) -> Self {
        Problem { position, message, owner: None }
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

/// The problems found so far, and where the next one is.
#[derive(Default)]
struct Findings {
    problems: Vec<Problem>,
    position: Position,
    owner: Option<MemberRef>,
}

/// A visitor that finds problems.
trait Rules: Sized {
    fn findings(&mut self) -> &mut Findings;

    fn report(&mut self, message: impl Into<String>) {
        let &mut Findings { ref mut problems, position, owner } = self.findings();
        problems.push(Problem { position, message: message.into(), owner });
    }

    /// Runs `check` on a node at `position`.
    fn at(&mut self, position: Position, check: impl FnOnce(&mut Self)) {
        let outer = self.findings().position;
        if position.is_known() {
            self.findings().position = position;
        }
        check(self);
        self.findings().position = outer;
    }
}
