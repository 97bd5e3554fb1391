use super::{Bug, rewrite_bodies, save_caught};
use crate::kernel::{
    BodyKind, Expr, ExprKind, Modifiers, Program, Rewriter, Stmt, StmtKind, Type, Variable,
};
use crate::transforms::Pass;
use crate::transforms::asynchronous::{Async, lower};
use crate::transforms::own_code::{rewrite_own_exprs, rewrite_own_stmts};
use crate::transforms::variables::Distinct;

pub(super) const BUGS: &[Bug] = &[
    Bug {
        of: &Async,
        name: "async/rethrow-takes-latest",
        summary: "rethrow takes the exception that was caught last, not that of its own clause",
        run: |program, platform| before_async(program, platform, rethrow_takes_latest),
    },
    Bug {
        of: &Async,
        name: "async/target-read-after-await",
        summary: "in x + await e, reads x after suspending",
        run: |program, platform| before_async(program, platform, target_read_after_await),
    },
    Bug {
        of: &Async,
        name: "async/return-drops-await",
        summary: "returns the future in `return await`, so its error escapes the try around it",
        run: |program, platform| before_async(program, platform, return_drops_await),
    },
    Bug {
        of: &Async,
        name: "async/initialized-once",
        summary: "hoists a constant initial value with its variable, so a loop does not reset it",
        run: |program, platform| before_async(program, platform, initialized_once),
    },
    Bug {
        of: &Async,
        name: "async/hoisted-variable-captured",
        summary: "closures capture a hoisted variable itself, which all iterations share",
        run: hoisted_variable_captured,
    },
    Bug {
        of: &Async,
        name: "async/value-does-not-suspend",
        summary: "goes on at once when the awaited value is no future",
        run: |program, platform| lower(program, platform, |resume| resume.call([])),
    },
];

fn before_async(program: &mut Program, platform: &Program, slip: fn(&mut Stmt)) {
    rewrite_bodies(program, BodyKind::Async, slip);
    Async.run(program, platform);
}

fn rethrow_takes_latest(body: &mut Stmt) {
    let latest = Variable::fresh("#latest");
    save_caught(body, latest);
    rewrite_own_exprs(body, |expr| match expr.kind {
        ExprKind::Rethrow => Expr::throw(latest.into()),
        _ => expr,
    });
    *body = Stmt::block([latest.declare(Type::Dynamic).into(), body.take()]);
}

fn target_read_after_await(body: &mut Stmt) {
    rewrite_own_exprs(body, |mut expr| {
        if let ExprKind::Invoke { receiver, arguments, .. } = &mut expr.kind
            && let ExprKind::VariableGet { .. } | ExprKind::StaticGet(_) | ExprKind::Get { .. } =
                receiver.kind
            && let [operand @ Expr { kind: ExprKind::Await { .. }, .. }] =
                &mut arguments.positional[..]
        {
            let value = Variable::fresh("#t");
            let awaited = std::mem::replace(operand, value.into());
            return Expr::let_in(value.define(Type::Dynamic, awaited), expr);
        }
        expr
    });
}

fn return_drops_await(body: &mut Stmt) {
    rewrite_own_stmts(body, |stmt| match stmt.kind {
        StmtKind::Return(Some(Expr { kind: ExprKind::Await { operand, .. }, .. })) => {
            Stmt::returning(*operand)
        }
        _ => stmt,
    });
}

fn initialized_once(body: &mut Stmt) {
    Distinct::default().stmt(body);
    let mut hoisted = Vec::new();
    rewrite_own_stmts(body, |stmt| match stmt.kind {
        StmtKind::Variable(mut declaration)
            if declaration
                .initializer
                .iter()
                .all(|it| matches!(it.kind, ExprKind::Constant(_))) =>
        {
            declaration.modifiers = Modifiers::NONE;
            hoisted.push(declaration.into());
            StmtKind::Empty.into()
        }
        _ => stmt,
    });
    *body = Stmt::block(hoisted.into_iter().chain([body.take()]));
}

fn hoisted_variable_captured(program: &mut Program, platform: &Program) {
    Async.run(program, platform);
    program.rewrite_exprs(|expr| match expr.kind {
        ExprKind::Let { declaration, body }
            if declaration.initializer.as_deref() == Some(&declaration.variable.into()) =>
        {
            *body
        }
        _ => expr,
    });
}
