//! `try`/`finally` becomes `try`/`catch` and labels.
//!
//! ```text
//! try {                        int #exit; dynamic #value; StackTrace? #trace;
//!   if (c) return e;           guarded: try {
//!   f();                         if (c) { #value = e; #exit = 2; break guarded; }
//! } finally {                    f();
//!   g();                         #exit = 0;
//! }                            } catch (e, s) { #value = e; #trace = s; #exit = 1; }
//!                              g();
//!                              if (#exit == 1) Error.throwWithStackTrace(#value, #trace);
//!                              if (#exit == 2) return #value{T};
//! ```
//!
//! Every way out of the body is recorded, the finalizer runs once, and the way out is then taken.
//! A finalizer that jumps or throws never reaches that last step, and so overrides it, as in Dart.
//! The finalizer stands outside the new `catch`, so a `rethrow` in it keeps its meaning.
//!
//! One way out cannot be recorded. When the listener of an `async*` function cancels, a `yield`
//! acts as a `return` that only a finalizer can see, so a `try` around such a `yield` stays.

use super::casts::known_as;
use super::construct::can_be_cancelled;
use super::jumps::{returned_type, rewrite_exits, throw_again};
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
        rewrite_finalizers(program, Pending::lower);
    }
}

/// Replaces each `try`/`finally` that cancellation cannot leave, innermost first.
pub(super) fn rewrite_finalizers(
    program: &mut Program,
    lower: impl FnMut(&Pending, Stmt, Stmt) -> Stmt,
) {
    program.walk_mut(&mut Finalizers { body: Default::default(), lower });
}

struct Finalizers<F> {
    /// The kind of the enclosing function, and what it returns.
    body: (BodyKind, Type),
    lower: F,
}

impl<F: FnMut(&Pending, Stmt, Stmt) -> Stmt> Rewriter for Finalizers<F> {
    fn function(&mut self, function: &mut Function) {
        let outer =
            std::mem::replace(&mut self.body, (function.body_kind, returned_type(function)));
        function.walk_mut(self);
        self.body = outer;
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        stmt.walk_mut(self);
        if let StmtKind::TryFinally { body, finalizer } = &mut stmt.kind
            && !can_be_cancelled(body, self.body.0)
        {
            let pending = Pending::fresh(self.body.1.clone());
            *stmt = (self.lower)(&pending, body.take(), finalizer.take()).or_at(stmt.position);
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
    returned: Type,
}

impl Pending {
    pub(super) fn fresh(returned: Type) -> Self {
        let [exit, value, trace] = ["#exit", "#value", "#trace"].map(Variable::fresh);
        Pending { exit, value, trace, returned }
    }

    pub(super) fn lower(&self, mut body: Stmt, finalizer: Stmt) -> Stmt {
        let guarded = Label::fresh("guarded");
        let record = |exit: usize| Stmt::from(self.exit.assign(Expr::int(exit as i64)));
        let throw = throw_again(self.value, self.trace);

        let mut exits = vec![StmtKind::Empty, StmtKind::Expression(throw)];
        rewrite_exits(&mut body, |mut jump| {
            let save = match &mut jump.kind {
                StmtKind::Return(Some(value)) => {
                    let saved = known_as(self.value.into(), &self.returned);
                    Some(self.value.assign(std::mem::replace(value, saved)).into())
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
            self.trace.declare(Type::stack_trace().nullable()).into(),
            Stmt::labeled(guarded, attempt),
            finalizer,
        ];
        Stmt::block(statements.into_iter().chain(resume))
    }
}
