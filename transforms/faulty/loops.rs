use super::Bug;
use crate::kernel::{Label, Program, Stmt, StmtKind};
use crate::transforms::Pass;
use crate::transforms::loops::{Loops, captures, with_shared_variables};

pub(super) const BUGS: &[Bug] = &[
    Bug {
        of: &Loops,
        name: "loops/shared-variables",
        summary: "gives all the iterations of a for loop the same variables",
        run: shared_variables,
    },
    Bug {
        of: &Loops,
        name: "loops/header-closures-ignored",
        summary: "looks for closures that capture a loop variable in the body only",
        run: header_closures_ignored,
    },
    Bug {
        of: &Loops,
        name: "loops/update-before-copy",
        summary: "runs the updates on the variables of the iteration that is ending",
        run: update_before_copy,
    },
    Bug {
        of: &Loops,
        name: "loops/continue-leaves-do",
        summary: "takes the label on the body of a do loop for the loop's own",
        run: continue_leaves_do,
    },
];

fn shared_variables(program: &mut Program, platform: &Program) {
    program.rewrite_stmts(with_shared_variables);
    Loops.run(program, platform);
}

fn header_closures_ignored(program: &mut Program, platform: &Program) {
    program.rewrite_stmts(|stmt| match &stmt.kind {
        StmtKind::For { variables, body, .. } if !captures(body, variables) => {
            with_shared_variables(stmt)
        }
        _ => stmt,
    });
    Loops.run(program, platform);
}

fn update_before_copy(program: &mut Program, platform: &Program) {
    program.rewrite_stmts(|mut stmt| {
        if let StmtKind::For { updates, body, .. } = &mut stmt.kind {
            **body =
                Stmt::block([body.take()].into_iter().chain(updates.drain(..).map(Stmt::from)));
        }
        stmt
    });
    Loops.run(program, platform);
}

fn continue_leaves_do(program: &mut Program, platform: &Program) {
    program.rewrite_stmts(|mut stmt| {
        if let StmtKind::Do { body, .. } = &mut stmt.kind
            && let StmtKind::Labeled { label, .. } = &mut body.kind
        {
            return Stmt::labeled(std::mem::replace(label, Label::fresh("unused")), stmt);
        }
        stmt
    });
    Loops.run(program, platform);
}
