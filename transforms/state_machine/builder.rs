//! Cuts statements into states. Each `await` must already be the first thing that its statement
//! evaluates, or the value of an assignment that is.

use super::search::{Rethrow, stmt_suspends};
use super::{StateMachine, Suspension};
use crate::kernel::{
    Catch, Expr, ExprKind, Function, Label, Rewriter, Stmt, StmtKind, SwitchCase, Type, Typing,
    Variable, VariableDeclaration,
};
use crate::transforms::casts::known_as;
use crate::transforms::jumps::rewrite_exits;

pub(super) fn build(
    body: Stmt,
    typing: &Typing,
    suspend: &dyn Fn(Suspension) -> Stmt,
) -> StateMachine {
    let mut builder = Builder {
        typing,
        suspend,
        value: Variable::fresh("#value"),
        trace: Variable::fresh("#trace"),
        states: Vec::new(),
        current: 0,
        handler: None,
        hoisted: Vec::new(),
    };
    builder.new_state();
    builder.stmt(body);
    builder.emit(StmtKind::Return(None).into());

    let state = Variable::fresh("#state");
    let cases = (0..builder.states.len()).map(|state| builder.case(state)).collect();
    let switch = StmtKind::Switch { value: state.into(), cases }.into();
    let mut step =
        Function::new(vec![state.declare(Type::int())], Type::Void, Stmt::block([switch]));
    step.positional.extend([builder.value, builder.trace].map(|it| it.declare(Type::Dynamic)));
    StateMachine { hoisted: builder.hoisted, step }
}

struct Builder<'s, 'h> {
    typing: &'s Typing<'h>,
    suspend: &'s dyn Fn(Suspension) -> Stmt,
    /// What the last `await` gave, or on entry to a handler the error.
    value: Variable,
    trace: Variable,
    states: Vec<State>,
    /// The state that receives what is emitted.
    current: usize,
    /// The handler of the innermost `try` around the statement in hand.
    handler: Option<usize>,
    hoisted: Vec<VariableDeclaration>,
}

struct State {
    label: Label,
    handler: Option<usize>,
    code: Vec<Stmt>,
}

impl Builder<'_, '_> {
    fn stmt(&mut self, mut stmt: Stmt) {
        if !stmt_suspends(&stmt) && !matches!(stmt.kind, StmtKind::Variable(_)) {
            return self.emit(stmt);
        }
        match stmt.kind {
            StmtKind::Block(statements) => statements.into_iter().for_each(|it| self.stmt(it)),
            StmtKind::Variable(declaration) => self.hoist(declaration),
            StmtKind::Expression(expr) => self.effect(expr),
            StmtKind::Yield { value, .. } => self.suspend(value, None),
            StmtKind::If { condition, then, otherwise } => {
                let (other, end) = (self.new_state(), self.new_state());
                self.jump_unless(condition, other);
                self.stmt(*then);
                self.emit(self.jump(end));
                self.current = other;
                otherwise.into_iter().for_each(|it| self.stmt(*it));
                self.enter(end);
            }
            StmtKind::While { condition, body } => self.repeat(Some(condition), *body, Vec::new()),
            StmtKind::For { variables, condition, updates, body } => {
                variables.into_iter().for_each(|it| self.hoist(it));
                self.repeat(condition, *body, updates);
            }
            StmtKind::Do { body, condition } => {
                let start = self.new_state();
                self.enter(start);
                self.stmt(*body);
                let condition = self.value_of(condition);
                self.emit(Stmt::if_then(condition, self.jump(start)));
            }
            StmtKind::Labeled { label, mut body } => {
                let end = self.new_state();
                self.retarget(&mut body, label, end);
                self.stmt(*body);
                self.enter(end);
            }
            StmtKind::Switch { value, cases } => self.switch(value, cases),
            StmtKind::TryCatch { body, catches } => self.try_catch(*body, catches),
            StmtKind::AssertBlock(statements) => {
                let (enabled, end) = (self.new_state(), self.new_state());
                self.emit(StmtKind::AssertBlock(vec![self.jump(enabled)]).into());
                self.emit(self.jump(end));
                self.current = enabled;
                self.stmt(Stmt::block(statements));
                self.enter(end);
            }
            // The prerequisites leave no other statement that suspends.
            _ => self.emit(stmt.take()),
        }
    }

    /// Each time that the declaration is reached, the variable starts afresh.
    fn hoist(&mut self, declaration: VariableDeclaration) {
        let VariableDeclaration { variable, ty, initializer, position, .. } = declaration;
        self.hoisted.push(variable.declare(ty));
        self.effect(variable.assign(initializer.map_or(Expr::null(), |it| *it)).or_at(position));
    }

    fn repeat(&mut self, condition: Option<Expr>, body: Stmt, updates: Vec<Expr>) {
        let (start, end) = (self.new_state(), self.new_state());
        self.enter(start);
        condition.into_iter().for_each(|it| self.jump_unless(it, end));
        self.stmt(body);
        updates.into_iter().for_each(|it| self.effect(it));
        self.emit(self.jump(start));
        self.current = end;
    }

    /// The switch stays, to select the state that holds each case's body.
    fn switch(&mut self, value: Expr, mut cases: Vec<SwitchCase>) {
        let value = self.value_of(value);
        let targets: Vec<_> = cases.iter().map(|case| (case.label, self.new_state())).collect();
        let mut bodies = Vec::new();
        for (case, &(_, state)) in cases.iter_mut().zip(&targets) {
            let mut body = std::mem::replace(&mut case.body, self.jump(state));
            targets.iter().for_each(|&(label, state)| self.retarget(&mut body, label, state));
            bodies.push((state, body));
        }
        self.emit(StmtKind::Switch { value, cases }.into());
        let end = self.new_state();
        for (state, body) in bodies {
            self.emit(self.jump(end));
            self.current = state;
            self.stmt(body);
        }
        self.enter(end);
    }

    fn try_catch(&mut self, body: Stmt, catches: Vec<Catch>) {
        let (handler, end) = (self.new_state(), self.new_state());
        let outer = self.handler.replace(handler);
        let start = self.new_state();
        self.enter(start);
        self.stmt(body);
        self.emit(self.jump(end));
        (self.current, self.handler) = (handler, outer);

        // Each `try` keeps its own error, which others may not overwrite before a `rethrow`.
        let mut caught =
            Rethrow { error: Variable::fresh("#error"), trace: Variable::fresh("#trace") };
        let mut clauses = Stmt::from(caught.throw());
        for Catch { guard, exception, stack_trace, mut body } in catches.into_iter().rev() {
            caught.stmt(&mut body);
            let bound = [(exception, caught.error), (stack_trace, caught.trace)].into_iter();
            let bound = bound.filter_map(|(declaration, value)| {
                let value = known_as(value.into(), &declaration.as_ref()?.ty);
                Some(declaration?.initialized(value).into())
            });
            let clause = Stmt::block(bound.chain([body]));
            clauses = if guard.is_top() || guard == Type::object() {
                clause
            } else {
                Stmt::if_else(Expr::from(caught.error).test(guard), clause, clauses)
            };
        }
        self.stmt(Stmt::block([
            caught.error.define(Type::Dynamic, self.value.into()).into(),
            caught.trace.define(Type::Dynamic, self.trace.into()).into(),
            clauses,
        ]));
        self.enter(end);
    }

    /// Suspends if `expr` starts by awaiting. Returns what is left of it.
    fn value_of(&mut self, expr: Expr) -> Expr {
        let ty = matches!(expr.kind, ExprKind::Await { .. }).then(|| self.typing.type_of(&expr));
        match expr.kind {
            ExprKind::Await { operand, runtime_check } => {
                self.suspend(*operand, runtime_check);
                known_as(self.value.into(), &ty.flatten().unwrap_or_default())
            }
            ExprKind::VariableSet { variable, value } => {
                variable.assign(self.value_of(*value)).or_at(expr.position)
            }
            _ => expr,
        }
    }

    fn effect(&mut self, expr: Expr) {
        let rest = self.value_of(expr);
        if !matches!(rest.kind, ExprKind::VariableGet { variable, .. } if variable == self.value) {
            self.emit(rest.into());
        }
    }

    fn suspend(&mut self, operand: Expr, runtime_check: Option<Type>) {
        let next = self.new_state();
        let handler = self.handler.map_or(Expr::null(), number);
        self.emit((self.suspend)(Suspension {
            operand,
            runtime_check,
            next: number(next),
            handler,
        }));
        self.emit(StmtKind::Return(None).into());
        self.current = next;
    }

    fn new_state(&mut self) -> usize {
        self.states.push(State {
            label: Label::fresh("state"),
            handler: self.handler,
            code: Vec::new(),
        });
        self.states.len() - 1
    }

    /// Adds `stmt` to the current state, unless that has already ended.
    fn emit(&mut self, stmt: Stmt) {
        let code = &mut self.states[self.current].code;
        if !code
            .last()
            .is_some_and(|it| matches!(it.kind, StmtKind::Continue(_) | StmtKind::Return(_)))
        {
            code.push(stmt);
        }
    }

    fn jump(&self, state: usize) -> Stmt {
        StmtKind::Continue(self.states[state].label).into()
    }

    fn jump_unless(&mut self, condition: Expr, state: usize) {
        let condition = self.value_of(condition);
        self.emit(Stmt::if_then(condition.negated(), self.jump(state)));
    }

    fn enter(&mut self, state: usize) {
        self.emit(self.jump(state));
        self.current = state;
    }

    /// Makes each jump to `label` in `body` go to `state`.
    fn retarget(&self, body: &mut Stmt, label: Label, state: usize) {
        rewrite_exits(body, |exit| match exit.kind {
            StmtKind::Break(to) | StmtKind::Continue(to) if to == label => self.jump(state),
            _ => exit,
        });
    }

    fn case(&mut self, state: usize) -> SwitchCase {
        let mut body = Stmt::block(std::mem::take(&mut self.states[state].code));
        let State { label, handler, .. } = self.states[state];
        if let Some(handler) = handler {
            let (error, trace) = (Variable::fresh("#e"), Variable::fresh("#s"));
            let pass_on = [
                self.value.assign(error.into()).into(),
                self.trace.assign(trace.into()).into(),
                self.jump(handler),
            ];
            body = Stmt::catch_all(body, error, trace, Stmt::block(pass_on));
        }
        SwitchCase { label, values: vec![number(state)], is_default: false, body }
    }
}

fn number(state: usize) -> Expr {
    Expr::int(state as i64)
}
