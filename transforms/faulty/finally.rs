use super::{Bug, save_caught};
use crate::kernel::{Expr, ExprKind, Function, Label, Program, Stmt, StmtKind, Type, Variable};
use crate::transforms::finally::{Finally, Pending, rewrite_finalizers};
use crate::transforms::jumps::rewrite_exits;

pub(super) const BUGS: &[Bug] = &[
    Bug {
        of: &Finally,
        name: "finally/break-skips-finalizer",
        summary: "routes returns and exceptions through the finalizer, but not breaks",
        run: break_skips_finalizer,
    },
    Bug {
        of: &Finally,
        name: "finally/late-return-value",
        summary: "reads a returned variable after the finalizer has run",
        run: late_return_value,
    },
    Bug {
        of: &Finally,
        name: "finally/handled-overwrites-pending",
        summary: "an exception that a finalizer handles replaces the pending exception or result",
        run: handled_overwrites_pending,
    },
    Bug {
        of: &Finally,
        name: "finally/cancel-skips-finalizer",
        summary: "lowers a try around a yield of async*, so cancellation skips the finalizer",
        run: cancel_skips_finalizer,
    },
];

fn break_skips_finalizer(program: &mut Program, _: &Program) {
    rewrite_finalizers(program, |pending, mut body, finalizer| {
        let runs = Variable::fresh("#runs");
        rewrite_exits(&mut body, |jump| match jump.kind {
            StmtKind::Break(_) => Stmt::block([runs.assign(Expr::bool(false)).into(), jump]),
            _ => jump,
        });
        let lowered = pending.lower(body, Stmt::if_then(runs.into(), finalizer));
        Stmt::block([runs.define(Type::bool(), Expr::bool(true)).into(), lowered])
    });
}

fn late_return_value(program: &mut Program, _: &Program) {
    rewrite_finalizers(program, |pending, mut body, finalizer| {
        // A closure carries the read out of the variable's scope.
        let (read, returned) = (Variable::fresh("#read"), Label::fresh("returned"));
        rewrite_exits(&mut body, |jump| match &jump.kind {
            StmtKind::Return(Some(Expr {
                kind: ExprKind::VariableGet { .. } | ExprKind::StaticGet(_),
                ..
            })) => {
                let closure = Function::new(Vec::new(), Type::Dynamic, jump);
                Stmt::block([read.assign(closure.into()).into(), Stmt::break_to(returned)])
            }
            _ => jump,
        });
        let has_returned = Expr::from(read).equals_null().negated();
        Stmt::block([
            read.declare(Type::Dynamic).into(),
            Stmt::labeled(returned, pending.lower(body, finalizer)),
            Stmt::if_then(has_returned, Stmt::returning(Expr::from(read).call([]))),
        ])
    });
}

fn handled_overwrites_pending(program: &mut Program, _: &Program) {
    rewrite_finalizers(program, |pending, body, mut finalizer| {
        save_caught(&mut finalizer, pending.value);
        pending.lower(body, finalizer)
    });
}

fn cancel_skips_finalizer(program: &mut Program, _: &Program) {
    program.rewrite_stmts(|stmt| match stmt.kind {
        StmtKind::TryFinally { body, finalizer } => {
            Pending::fresh(Type::Dynamic).lower(*body, *finalizer)
        }
        _ => stmt,
    });
}
