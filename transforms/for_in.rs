//! For-in and `await for` loops become `while` loops over an iterator.
//!
//! ```text
//! for (T x in e) body          final Iterator<T> #iterator = e.iterator;
//!                              while (#iterator.moveNext()) { T x = #iterator.current; body }
//!
//! await for (T x in e) body    final _StreamIterator<T> #iterator = new _StreamIterator<T>(e);
//!                              try
//!                                while (await #iterator.moveNext()) { T x = #iterator.current; body }
//!                              finally
//!                                if (#iterator._subscription != null) await #iterator.cancel();
//! ```
//!
//! The language defines for-in by these very calls. `e` is evaluated once, and `x` is declared
//! inside the loop, so each closure captures its own. Jumps name their labels, so they need no
//! change. However the body leaves an `await for`, the finalizer cancels a stream that is still
//! open, and waits for it.

use super::{Construct, Pass};
use crate::kernel::{
    Arguments, Expr, LibraryRef, Program, Stmt, StmtKind, Type, Variable, VariableDeclaration,
};

pub(super) struct ForIn;

impl Pass for ForIn {
    fn name(&self) -> &str {
        "for-in"
    }

    fn summary(&self) -> &str {
        "for-in and await-for to while"
    }

    fn removes(&self) -> &[Construct] {
        &[Construct::ForIn, Construct::AwaitFor]
    }

    fn run(&self, program: &mut Program, _platform: &Program) {
        program.rewrite_stmts(|stmt| match stmt.kind {
            StmtKind::ForIn { variable, iterable, body, is_await: false } => {
                iterate(variable, iterable, *body)
            }
            StmtKind::ForIn { variable, iterable, body, is_await: true } => {
                listen(variable, iterable, *body, Stmt::try_finally)
            }
            _ => stmt,
        });
    }
}

pub(super) fn iterate(variable: VariableDeclaration, iterable: Expr, body: Stmt) -> Stmt {
    let core = LibraryRef::core();
    let (class, iterator) = (core.class("Iterator"), Variable::fresh("#iterator"));
    let ty = Type::interface(class, [variable.ty.clone()]);
    let start = iterable.get(core.class("Iterable").member("iterator"));
    let advance = Expr::from(iterator).invoke(class.member("moveNext"), []);
    let current = Expr::from(iterator).get(class.member("current"));
    Stmt::block([
        iterator.define_final(ty, start).into(),
        Stmt::while_loop(advance, Stmt::block([variable.initialized(current).into(), body])),
    ])
}

/// `protect` joins the loop and the statement that cancels the stream.
pub(super) fn listen(
    variable: VariableDeclaration,
    stream: Expr,
    body: Stmt,
    protect: fn(Stmt, Stmt) -> Stmt,
) -> Stmt {
    let class = LibraryRef::asynchronous().class("_StreamIterator");
    let iterator = Variable::fresh("#iterator");
    let get = |name| Expr::from(iterator).get(class.member(name));
    let await_call = |name| Expr::from(iterator).invoke(class.member(name), []).awaited();

    let element = variable.ty.clone();
    let start = Arguments::generic(vec![element.clone()], [stream]);
    let start = Expr::construct(class.member(""), start);
    let turn = Stmt::block([variable.initialized(get("current")).into(), body]);
    let is_open = get("_subscription").equals_null().negated();
    Stmt::block([
        iterator.define_final(Type::interface(class, [element]), start).into(),
        protect(
            Stmt::while_loop(await_call("moveNext"), turn),
            Stmt::if_then(is_open, await_call("cancel").into()),
        ),
    ])
}
