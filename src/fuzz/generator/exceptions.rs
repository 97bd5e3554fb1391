//! Throwing and catching.

use super::Generator;
use super::operators::conditional;
use super::platform::print;
use super::scope::Access;
use super::table::Construct;
use super::ty::Ty;
use crate::kernel::{Catch, Expr, ExprKind, LibraryRef, Stmt, StmtKind, Type, Variable};

impl Generator {
    /// A value to throw. Markers tell one exception from another.
    pub(super) fn exception(&mut self) -> Expr {
        self.risks += 1;
        if self.chooses(Construct::ErrorObject) {
            let constructor = LibraryRef::core().class("StateError").member("");
            return Expr::construct(constructor, [Expr::string(self.name("e").as_str())]);
        }
        match self.random.below(5) {
            0 => Expr::string(self.name("e").as_str()),
            1 => self.int(),
            _ => self.marker(),
        }
    }

    pub(super) fn throw_statement(&mut self) -> Stmt {
        Expr::throw(self.exception()).into()
    }

    pub(super) fn rethrow_statement(&mut self) -> Stmt {
        self.risks += 1;
        Expr::from(ExprKind::Rethrow).into()
    }

    /// `condition ? throw e : value`.
    pub(super) fn throw_or(&mut self, ty: &Ty) -> Expr {
        let condition = self.condition();
        let throw = if self.scope.exits.is_in_catch && self.random.percent(30) {
            self.risks += 1;
            ExprKind::Rethrow.into()
        } else {
            Expr::throw(self.exception())
        };
        conditional(condition, throw, self.expr(ty), ty)
    }

    /// The body of a `try`. It often throws.
    fn protected(&mut self, throw_percent: usize) -> Stmt {
        self.block(|g| {
            g.scope.exits.is_in_try = true;
            if g.random.percent(throw_percent) {
                g.statements(0, 2);
                let throw = g.throw_statement();
                g.emit(throw);
            } else {
                g.fill(50);
            }
        })
    }

    pub(super) fn can_try(&self) -> bool {
        self.has_room() && !self.scope.exits.bars_try
    }

    pub(super) fn try_catch(&mut self) {
        let statement = self.caught();
        self.emit(statement);
    }

    fn caught(&mut self) -> Stmt {
        let body = self.protected(55).into();
        let mut catches =
            self.several(0, usize::from(self.allows(Construct::TypedCatch)) * 2, |g| {
                let guards = [Type::int(), Type::int(), Type::string(), Type::core("Error", [])];
                let guard = g.random.pick(&guards);
                g.catch(guard)
            });
        if catches.is_empty() || self.random.percent(60) {
            catches.push(self.catch(Type::object()));
        }
        StmtKind::TryCatch { body, catches }.into()
    }

    fn catch(&mut self, guard: Type) -> Catch {
        self.scoped(|g| {
            g.scope.exits.is_in_catch = true;
            let exception = g.random.percent(85).then(|| Variable::fresh(g.name("e")));
            // A stack trace is bound but never used, because its text is not behaviour.
            let stack_trace = (exception.is_some() && g.random.percent(25))
                .then(|| Variable::fresh(g.name("s")).declare(Type::stack_trace()));
            let body = g.block(|g| {
                if let Some(exception) = exception {
                    g.bind(
                        exception,
                        if guard == Type::int() { &Ty::Int } else { &Ty::Object },
                        Access::Final,
                    );
                    g.emit(print(exception.into()));
                }
                g.fill(45);
            });
            let exception = exception.map(|variable| variable.declare(guard.clone()));
            Catch { guard, exception, stack_trace, body }
        })
    }

    pub(super) fn try_finally(&mut self) {
        let has_catch = self.allows(Construct::TryCatch) && self.random.percent(25);
        let body = if has_catch { self.caught() } else { self.protected(30) };
        let finalizer = self.body(20);
        self.emit(Stmt::try_finally(body, finalizer));
    }

    /// `try statement catch (e) { print(e); }`, where a `try` may stand.
    pub(super) fn catching(&mut self, statement: Stmt) -> Stmt {
        if self.scope.exits.bars_try {
            return statement;
        }
        let variable = Variable::fresh(self.name("e"));
        let catch = Catch {
            guard: Type::object(),
            exception: Some(variable.declare(Type::object())),
            stack_trace: None,
            body: Stmt::block([print(variable.into()).into()]),
        };
        let body = match statement.kind {
            StmtKind::Block(_) => statement,
            _ => Stmt::block([statement]),
        };
        StmtKind::TryCatch { body: body.into(), catches: vec![catch] }.into()
    }

    /// Emits a block from `build`, in a handler if anything so far may throw.
    pub(super) fn contained(&mut self, build: impl FnOnce(&mut Self)) {
        let block = self.block(|g| {
            let known = g.scope.locals.len();
            build(g);
            g.observe_locals(known);
        });
        // Closures and members keep their risks out of sight, so any doubt counts.
        let may_throw = self.has_seen_risk || self.risks > 0;
        let statement = if may_throw { self.catching(block) } else { block };
        self.emit(statement);
    }

    /// Emits what `build` does. If that may throw, it often gets a handler, so that the code after
    /// it runs too.
    pub(super) fn often_contained(&mut self, build: impl FnOnce(&mut Self)) {
        let (risks, known) = (self.risks, self.scope.locals.len());
        let statements = self.emitted(build);
        let percent = if self.scope.exits.is_in_try { 20 } else { 60 };
        let declares =
            |it: &Stmt| matches!(it.kind, StmtKind::Variable(_) | StmtKind::Function { .. });
        // A conditional throw is meant to leave more than itself.
        let is_jump = matches!(statements.as_slice(), [Stmt { kind: StmtKind::If { .. }, .. }]);
        if self.risks == risks
            || is_jump
            || self.scope.exits.bars_try
            || statements.iter().any(declares)
            || !self.random.percent(percent)
        {
            return self.output.extend(statements);
        }
        self.scope.locals.truncate(known);
        (self.risks, self.has_seen_risk) = (risks, true);
        let statement = self.catching(Stmt::block(statements));
        self.emit(statement);
    }
}
