use super::Bug;
use crate::kernel::{Expr, ExprKind, Program, Stmt, StmtKind, Type, Variable, VariableDeclaration};
use crate::transforms::Pass;
use crate::transforms::for_in::{ForIn, listen};

pub(super) const BUGS: &[Bug] = &[
    Bug {
        of: &ForIn,
        name: "for-in/reread-iterable",
        summary: "reads an iterated variable again on each turn",
        run: reread_iterable,
    },
    Bug {
        of: &ForIn,
        name: "for-in/index-lists",
        summary: "indexes a list, and so misses a concurrent modification",
        run: index_lists,
    },
    Bug {
        of: &ForIn,
        name: "for-in/shared-variable",
        summary: "declares the loop variable once, so closures share it",
        run: shared_variable,
    },
    Bug {
        of: &ForIn,
        name: "for-in/cancel-not-awaited",
        summary: "leaves an await-for without waiting for the stream's cancellation",
        run: cancel_not_awaited,
    },
    Bug {
        of: &ForIn,
        name: "for-in/jump-leaves-stream-open",
        summary: "cancels the stream of an await-for after an exception, but not after a jump",
        run: jump_leaves_stream_open,
    },
];

/// Rewrites the loops of one kind, and leaves what remains to the correct pass.
fn before(
    program: &mut Program,
    platform: &Program,
    awaits: bool,
    rewrite: fn(VariableDeclaration, Expr, Stmt) -> Stmt,
) {
    program.rewrite_stmts(|stmt| match stmt.kind {
        StmtKind::ForIn { variable, iterable, body, is_await } if is_await == awaits => {
            rewrite(variable, iterable, *body)
        }
        _ => stmt,
    });
    ForIn.run(program, platform);
}

fn for_in(variable: VariableDeclaration, iterable: Expr, body: Stmt) -> Stmt {
    StmtKind::ForIn { variable, iterable, body: body.into(), is_await: false }.into()
}

/// Indexes `iterable` if it is a list, up to the length that it had at first.
fn indexing(variable: VariableDeclaration, iterable: Variable, body: Stmt) -> Stmt {
    let (index, length) = (Variable::fresh("#index"), Variable::fresh("#length"));
    let element = Expr::from(iterable).invoke("elementAt", [index.into()]);
    let step = index.assign(Expr::from(index).invoke("+", [Expr::int(1)]));
    let turn = [variable.clone().initialized(element).into(), step.into(), body.clone()];
    let by_index = Stmt::block([
        index.define(Type::int(), Expr::int(0)).into(),
        length.define(Type::int(), Expr::from(iterable).get("length")).into(),
        Stmt::while_loop(Expr::from(index).invoke("<", [length.into()]), Stmt::block(turn)),
    ]);
    let is_list = Expr::from(iterable).test(Type::core("List", [Type::Dynamic]));
    Stmt::if_else(is_list, by_index, for_in(variable, iterable.into(), body))
}

fn reread_iterable(program: &mut Program, platform: &Program) {
    before(program, platform, false, |variable, iterable, body| match iterable.kind {
        ExprKind::VariableGet { variable: source, .. } => indexing(variable, source, body),
        _ => for_in(variable, iterable, body),
    });
}

fn index_lists(program: &mut Program, platform: &Program) {
    before(program, platform, false, |variable, iterable, body| {
        let list = Variable::fresh("#list");
        Stmt::block([list.define(Type::Dynamic, iterable).into(), indexing(variable, list, body)])
    });
}

fn shared_variable(program: &mut Program, platform: &Program) {
    before(program, platform, false, |declaration, iterable, body| {
        let element = Variable::fresh("#element");
        let body = Stmt::block([declaration.variable.assign(element.into()).into(), body]);
        let repeat = for_in(element.declare(declaration.ty.clone()), iterable, body);
        Stmt::block([declaration.variable.declare(declaration.ty).into(), repeat])
    });
}

fn cancel_not_awaited(program: &mut Program, platform: &Program) {
    before(program, platform, true, |variable, stream, body| {
        listen(variable, stream, body, |repeat, mut cancel| {
            if let StmtKind::If { then, .. } = &mut cancel.kind
                && let StmtKind::Expression(wait) = &mut then.kind
                && let ExprKind::Await { operand, .. } = &mut wait.kind
            {
                *wait = operand.take();
            }
            Stmt::try_finally(repeat, cancel)
        })
    });
}

fn jump_leaves_stream_open(program: &mut Program, platform: &Program) {
    before(program, platform, true, |variable, stream, body| {
        listen(variable, stream, body, |repeat, cancel| {
            let handler = Stmt::block([cancel, Expr::from(ExprKind::Rethrow).into()]);
            Stmt::catch_all(repeat, Variable::fresh("#e"), Variable::fresh("#s"), handler)
        })
    });
}
