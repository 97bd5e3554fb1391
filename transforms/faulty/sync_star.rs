use super::{Bug, rewrite_bodies, rewrite_functions};
use crate::kernel::{
    BodyKind, Expr, Function, Label, LibraryRef, Program, Stmt, StmtKind, Type, Variable,
};
use crate::transforms::Pass;
use crate::transforms::own_code::rewrite_own_stmts;
use crate::transforms::sync_star::SyncStar;

pub(super) const BUGS: &[Bug] = &[
    Bug {
        of: &SyncStar,
        name: "sync-star/shared-parameters",
        summary: "all iterators of one iterable share the function's parameters",
        run: shared_parameters,
    },
    Bug {
        of: &SyncStar,
        name: "sync-star/delegate-outside-handlers",
        summary: "what the iterator of a yield* throws passes by the generator's handlers",
        run: delegate_outside_handlers,
    },
    Bug {
        of: &SyncStar,
        name: "sync-star/delegate-drained",
        summary: "takes all the elements of a yield* before it yields the first",
        run: delegate_drained,
    },
];

fn shared_parameters(program: &mut Program, platform: &Program) {
    rewrite_functions(program, |function| {
        if function.body_kind == BodyKind::SyncStar {
            let generator = Function {
                return_type: function.return_type.clone(),
                body_kind: std::mem::take(&mut function.body_kind),
                declared_emitted_type: function.declared_emitted_type.take(),
                body: function.body.take(),
                ..Function::default()
            };
            function.body = Some(Stmt::returning(Expr::from(generator).call([])).into());
        }
    });
    SyncStar.run(program, platform);
}

fn delegate_outside_handlers(program: &mut Program, platform: &Program) {
    rewrite_bodies(program, BodyKind::SyncStar, |body| {
        let (escaped, outside) = (Variable::fresh("#escaped"), Label::fresh("outside"));
        rewrite_own_stmts(body, |mut stmt| {
            let StmtKind::Yield { value, is_star: true } = &mut stmt.kind else { return stmt };
            let [iterable, error, trace] = ["#iterable", "#e", "#s"].map(Variable::fresh);
            let operand = iterable.define(Type::Dynamic, std::mem::replace(value, iterable.into()));
            let escape =
                Stmt::block([escaped.assign(error.into()).into(), Stmt::break_to(outside)]);
            Stmt::block([operand.into(), Stmt::catch_all(stmt, error, trace, escape)])
        });
        *body = Stmt::block([
            escaped.declare(Type::Dynamic).into(),
            Stmt::labeled(outside, Stmt::block([body.take(), StmtKind::Return(None).into()])),
            Expr::throw(escaped.into()).into(),
        ]);
    });
    SyncStar.run(program, platform);
}

fn delegate_drained(program: &mut Program, platform: &Program) {
    rewrite_bodies(program, BodyKind::SyncStar, |body| {
        rewrite_own_stmts(body, |mut stmt| {
            if let StmtKind::Yield { value, is_star: true } = &mut stmt.kind {
                *value =
                    value.take().invoke(LibraryRef::core().class("Iterable").member("toList"), []);
            }
            stmt
        });
    });
    SyncStar.run(program, platform);
}
