//! Loops. Each has a counter, which its body may read, capture and advance.

use super::Generator;
use super::platform::{increment, integers, print};
use super::scope::Access;
use super::table::Construct;
use super::ty::{Container, Ty};
use crate::kernel::{Expr, LogicalOperator, Stmt, StmtKind, Variable};

/// About how often a loop's body runs.
const TURNS: usize = 3;

impl Generator {
    pub(super) fn can_loop(&self) -> bool {
        self.has_room() && self.repeats < TURNS * TURNS * TURNS
    }

    pub(super) fn repeated<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        self.repeats *= TURNS;
        let result = build(self);
        self.repeats /= TURNS;
        result
    }

    /// Emits the loop from `build`, which a `break` in its body may leave.
    fn emit_loop(&mut self, build: impl FnOnce(&mut Self) -> StmtKind) {
        let statement = self.breakable(|g, _| g.scoped(|g| g.repeated(build)).into());
        self.emit(statement);
    }

    /// A loop's body, which Dart's `continue` may leave.
    fn loop_body(&mut self) -> Box<Stmt> {
        self.breakable(|g, _| g.body(10)).into()
    }

    /// `count < limit`, perhaps with more conditions and effects.
    fn bound_on(&mut self, count: Expr) -> Expr {
        let bound = integers(count, "<", Expr::int(self.random.pick(&[1, 2, 2, 3, 3, 3])));
        match self.random.below(6) {
            0 if self.allows(Construct::Logical) => {
                bound.logical(LogicalOperator::And, self.condition())
            }
            1 | 2 => {
                let effect = self.header_effect();
                self.after(effect, bound)
            }
            _ => bound,
        }
    }

    fn header_effect(&mut self) -> Expr {
        if self.allows(Construct::Postpone) && self.random.percent(40) {
            self.postpone(&Ty::Void)
        } else {
            self.expr(&Ty::Void)
        }
    }

    fn counter(&mut self, start: i64) -> Variable {
        self.define(&Ty::Int, Access::Counter, Expr::int(start))
    }

    pub(super) fn while_loop(&mut self) {
        let counter = self.counter(-1);
        self.emit_loop(|g| StmtKind::While {
            condition: g.bound_on(increment(counter)),
            body: g.loop_body(),
        });
    }

    pub(super) fn do_loop(&mut self) {
        let counter = self.counter(0);
        self.emit_loop(|g| StmtKind::Do {
            body: g.loop_body(),
            condition: g.bound_on(increment(counter)),
        });
    }

    pub(super) fn for_loop(&mut self) {
        self.emit_loop(|g| {
            let mut variables = vec![g.declare(&Ty::Int, Access::Counter, Some(Expr::int(0)))];
            let counter = variables[0].variable;
            if g.random.percent(40) {
                let ty = g.any_type();
                let (effect, value) = (g.header_effect(), g.expr(&ty));
                let value = if g.random.percent(50) { g.after(effect, value) } else { value };
                variables.push(g.declare(&ty, Access::Mutable, Some(value)));
            }
            let condition = Some(g.bound_on(counter.into()));
            let mut updates = g.several(0, 1, Self::header_effect);
            updates.insert(g.random.between(0, updates.len()), increment(counter));
            StmtKind::For { variables, condition, updates, body: g.loop_body() }
        });
    }

    /// `while (true)` or `for (;;)`, which a `break` ends.
    pub(super) fn endless_loop(&mut self) {
        let counter = self.counter(0);
        let statement = self.breakable(|g, label| {
            let end =
                Stmt::if_then(integers(increment(counter), ">", Expr::int(2)), g.break_to(label));
            let body = Stmt::block([end, *g.repeated(Self::loop_body)]);
            if g.random.percent(50) {
                return Stmt::while_loop(Expr::bool(true), body);
            }
            let (variables, updates) = (Vec::new(), g.several(0, 1, Self::header_effect));
            StmtKind::For { variables, condition: None, updates, body: body.into() }.into()
        });
        self.emit(statement);
    }

    /// A loop whose condition is `false`.
    pub(super) fn spent_loop(&mut self) {
        let condition = Expr::bool(false);
        self.emit_loop(|g| match g.random.below(3) {
            0 => StmtKind::While { condition, body: g.loop_body() },
            1 => StmtKind::Do { body: g.loop_body(), condition },
            _ => {
                let value = g.int();
                let variables = vec![g.declare(&Ty::Int, Access::Mutable, Some(value))];
                let (condition, updates) = (Some(condition), Vec::new());
                StmtKind::For { variables, condition, updates, body: g.loop_body() }
            }
        });
    }

    pub(super) fn for_in(&mut self) {
        let container =
            self.random.pick(&[Container::List, Container::Iterable, Container::Iterable]);
        let ty = self.container_type(container);
        let iterable = self.expr(&ty);
        self.loop_over(iterable, ty.item(), false);
    }

    /// A loop that runs no code of the platform.
    pub(super) fn for_in_user_iterable(&mut self) {
        let ty = Container::Iterable.of(self.scalar_type());
        let iterable = self.user_iterable(&ty);
        self.loop_over(iterable, ty.item(), false);
    }

    /// A loop over a variable, which the body may change or assign.
    pub(super) fn for_in_variable(&mut self) {
        let container = self.random.pick(&[Container::List, Container::List, Container::Set]);
        let container = if self.mix.is_core_only { Container::List } else { container };
        let ty = self.container_type(container);
        let value = self.literal(&ty);
        let variable = self.define(&ty, Access::Mutable, value);
        self.loop_over(variable.into(), ty.item(), false);
    }

    pub(super) fn await_for(&mut self) {
        let ty = self.container_type(Container::Stream);
        let stream = self.expr(&ty);
        self.loop_over(stream, ty.item(), true);
    }

    pub(super) fn loop_over(&mut self, iterable: Expr, item: &Ty, is_await: bool) {
        self.risks += 1;
        self.emit_loop(|g| {
            let access = g.random.pick(&[Access::Final, Access::Mutable]);
            let variable = g.declare(item, access, None);
            let body = g.breakable(|g, _| {
                g.block(|g| {
                    g.emit(print(variable.variable.into()));
                    g.fill(20);
                })
            });
            StmtKind::ForIn { variable, iterable, body: body.into(), is_await }
        });
    }
}
