//! Seeded bugs: plausible slips that yield well-formed programs, for measuring what a checker
//! finds. Each is built from the pieces of a correct pass, or is a small wrong rewrite before or
//! after one. Each has a witness in `tests/passes/witnesses/`.

mod devirtualize;
mod finally;
mod fold;
mod for_in;
mod late;
mod logical;
mod loops;
mod mixins;
mod switch;

use super::{Construct, Pass, Preserves};
use crate::kernel::Program;

pub(super) const BUGS: &[&[Bug]] = &[
    mixins::BUGS,
    late::BUGS,
    for_in::BUGS,
    loops::BUGS,
    switch::BUGS,
    finally::BUGS,
    fold::BUGS,
    logical::BUGS,
    devirtualize::BUGS,
];

/// A wrong version of a pass, which declares all that the correct one does.
pub(super) struct Bug {
    of: &'static dyn Pass,
    name: &'static str,
    summary: &'static str,
    run: fn(&mut Program, &Program),
}

impl Pass for Bug {
    fn name(&self) -> &str {
        self.name
    }

    fn summary(&self) -> &str {
        self.summary
    }

    fn run(&self, program: &mut Program, platform: &Program) {
        (self.run)(program, platform);
    }

    fn removes(&self) -> &[Construct] {
        self.of.removes()
    }

    fn rewrites(&self) -> &[Construct] {
        self.of.rewrites()
    }

    fn requires(&self) -> &[&dyn Pass] {
        self.of.requires()
    }

    fn preserves(&self) -> Preserves {
        self.of.preserves()
    }
}
