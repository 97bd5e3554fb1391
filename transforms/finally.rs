//! `try`/`finally` becomes `try`/`catch` and labels.
//!
//! ```text
//! try {                        int #exit; dynamic #value; dynamic #trace;
//!   if (c) return e;           guarded: try {
//!   f();                         if (c) { #value = e; #exit = 2; break guarded; }
//! } finally {                    f();
//!   g();                         #exit = 0;
//! }                            } catch (e, s) { #value = e; #trace = s; #exit = 1; }
//!                              g();
//!                              if (#exit == 1) Error.throwWithStackTrace(#value, #trace);
//!                              if (#exit == 2) return #value;
//! ```
//!
//! Every way out of the body is recorded, the finalizer runs once, and the way out is then taken.
//! A finalizer that jumps or throws never reaches that last step, and so overrides it, as in Dart.
//! The finalizer stands outside the new `catch`, so a `rethrow` in it keeps its meaning.
//!
//! One way out cannot be recorded. When the listener of an `async*` function cancels, a `yield`
//! acts as a `return` that only a finalizer can see, so a `try` around such a `yield` stays.

use super::construct::can_be_cancelled;
use super::jumps::{rewrite_exits, throw_again};
use super::{Construct, Pass};
use crate::kernel::{
    BodyKind, Expr, Function, Label, Program, Rewriter, Stmt, StmtKind, Type, Variable,
};

pub(super) struct Finally;

impl Pass for Finally {
    fn name(&self) -> &str {
        "finally"
    }

    fn summary(&self) -> &str {
        "try/finally to try/catch and labels"
    }

    fn removes(&self) -> &[Construct] {
        &[Construct::TryFinally]
    }

    fn run(&self, program: &mut Program, _platform: &Program) {
        rewrite_finalizers(program, |body, finalizer| Pending::fresh().lower(body, finalizer));
    }
}

/// Replaces each `try`/`finally` that cancellation cannot leave, innermost first.
pub(super) fn rewrite_finalizers(program: &mut Program, lower: impl FnMut(Stmt, Stmt) -> Stmt) {
    program.walk_mut(&mut Finalizers { kind: BodyKind::Sync, lower });
}

struct Finalizers<F> {
    kind: BodyKind,
    lower: F,
}

impl<F: FnMut(Stmt, Stmt) -> Stmt> Rewriter for Finalizers<F> {
    fn function(&mut self, function: &mut Function) {
        let outer = std::mem::replace(&mut self.kind, function.body_kind);
        function.walk_mut(self);
        self.kind = outer;
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        stmt.walk_mut(self);
        if let StmtKind::TryFinally { body, finalizer } = &mut stmt.kind
            && !can_be_cancelled(body, self.kind)
        {
            *stmt = (self.lower)(body.take(), finalizer.take()).or_at(stmt.position);
        }
    }
}

/// The variables that remember how the body ended.
pub(super) struct Pending {
    /// 0 for normally, 1 for an exception, and from 2 on for each kind of jump.
    exit: Variable,
    /// What it returned or threw.
    pub(super) value: Variable,
    trace: Variable,
}

impl Pending {
    pub(super) fn fresh() -> Self {
        let [exit, value, trace] = ["#exit", "#value", "#trace"].map(Variable::fresh);
        Pending { exit, value, trace }
    }

    pub(super) fn lower(&self, mut body: Stmt, finalizer: Stmt) -> Stmt {
        let guarded = Label::fresh("guarded");
        let record = |exit: usize| Stmt::from(self.exit.assign(Expr::int(exit as i64)));
        let throw = throw_again(self.value, self.trace);

        let mut exits = vec![StmtKind::Empty, StmtKind::Expression(throw)];
        rewrite_exits(&mut body, |mut jump| {
            let save = match &mut jump.kind {
                StmtKind::Return(Some(value)) => {
                    Some(self.value.assign(std::mem::replace(value, self.value.into())).into())
                }
                _ => None,
            };
            let exit = exits.iter().position(|known| *known == jump.kind).unwrap_or_else(|| {
                exits.push(jump.kind);
                exits.len() - 1
            });
            Stmt::block(save.into_iter().chain([record(exit), Stmt::break_to(guarded)]))
        });

        let (exception, trace) = (Variable::fresh("#e"), Variable::fresh("#s"));
        let saves = [self.value.assign(exception.into()), self.trace.assign(trace.into())];
        let handler = Stmt::block(saves.map(Stmt::from).into_iter().chain([record(1)]));
        let attempt = Stmt::catch_all(Stmt::block([body, record(0)]), exception, trace, handler);
        let resume = (0..).zip(exits).skip(1).map(|(exit, jump)| {
            Stmt::if_then(Expr::from(self.exit).equals(Expr::int(exit)), jump.into())
        });
        let statements = [
            self.exit.declare(Type::int()).into(),
            self.value.declare(Type::Dynamic).into(),
            self.trace.declare(Type::Dynamic).into(),
            Stmt::labeled(guarded, attempt),
            finalizer,
        ];
        Stmt::block(statements.into_iter().chain(resume))
    }
}
