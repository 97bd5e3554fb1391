//! Seeded bugs: plausible slips that yield well-formed programs, for measuring what a checker
//! finds. Each is built from the pieces of a correct pass, or is a small wrong rewrite before or
//! after one. Each has a witness in `tests/passes/witnesses/`.

mod anf;
mod asynchronous;
mod closures;
mod devirtualize;
mod finally;
mod fold;
mod for_in;
mod late;
mod logical;
mod loops;
mod mixins;
mod switch;
mod sync_star;

use super::own_code::rewrite_own_stmts;
use super::{Construct, Pass, Preserves};
use crate::kernel::{BodyKind, Function, Program, Rewriter, Stmt, StmtKind, Type, Variable};

pub(super) const BUGS: &[&[Bug]] = &[
    mixins::BUGS,
    late::BUGS,
    for_in::BUGS,
    asynchronous::BUGS,
    sync_star::BUGS,
    loops::BUGS,
    switch::BUGS,
    finally::BUGS,
    fold::BUGS,
    logical::BUGS,
    devirtualize::BUGS,
    anf::BUGS,
    closures::BUGS,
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

/// Calls `rewrite` on each function, innermost first.
fn rewrite_functions(program: &mut Program, rewrite: impl FnMut(&mut Function)) {
    struct Functions<F>(F);
    impl<F: FnMut(&mut Function)> Rewriter for Functions<F> {
        fn function(&mut self, function: &mut Function) {
            function.walk_mut(self);
            (self.0)(function);
        }
    }
    program.walk_mut(&mut Functions(rewrite));
}

/// Calls `rewrite` on the body of each function of one kind.
fn rewrite_bodies(program: &mut Program, kind: BodyKind, mut rewrite: impl FnMut(&mut Stmt)) {
    rewrite_functions(program, |function| {
        function.body.iter_mut().filter(|_| function.body_kind == kind).for_each(|it| rewrite(it));
    });
}

/// Makes each catch clause in `code` start by storing its exception in `variable`.
fn save_caught(code: &mut Stmt, variable: Variable) {
    rewrite_own_stmts(code, |mut stmt| {
        let StmtKind::TryCatch { catches, .. } = &mut stmt.kind else { return stmt };
        for catch in catches {
            let unnamed = || Variable::fresh("#e").declare(Type::object());
            let caught = catch.exception.get_or_insert_with(unnamed).variable;
            catch.body = Stmt::block([variable.assign(caught.into()).into(), catch.body.take()]);
        }
        stmt
    });
}
