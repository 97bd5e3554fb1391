//! `async` functions become state machines over futures.
//!
//! ```text
//! method f() -> Future<int> async {     method f() -> Future<int> {
//!   return 1 + await g();                 var #result = new _AsyncResult<int>();
//! }                                       function #step(int #state, [#value, #trace]) {
//!                                           switch (#state) {
//!                                             case 0: …await g(), then #step(1, value)…
//!                                                     …or #step(2, error, trace)…
//!                                             case 1: #result.complete(1 + #value);
//!                                             case 2: #result.completeError(#value, #trace);
//!                                           }
//!                                         }
//!                                         #step(0);
//!                                         return #result.future;
//!                                       }
//! ```
//!
//! The first step runs at once, as the body did. The platform's `_AsyncResult` listens to futures
//! and completes its own just as `await` and `return` do, so every later step runs in the event in
//! which the body would have resumed. [`super::state_machine`] says why the steps do what the body
//! did. `async*` functions stay as they are.

use super::jumps::rewrite_exits;
use super::state_machine::{Lower, PREREQUISITES, StateMachine, Suspension};
use super::{Construct, Pass};
use crate::kernel::{
    Arguments, BodyKind, ClassRef, Expr, Function, Label, LibraryRef, Program, Stmt, StmtKind,
    Type, Variable,
};

pub(super) struct Async;

impl Pass for Async {
    fn name(&self) -> &str {
        "async"
    }

    fn summary(&self) -> &str {
        "async functions to state machines over futures"
    }

    fn removes(&self) -> &[Construct] {
        &[Construct::Async]
    }

    fn requires(&self) -> &[&dyn Pass] {
        PREREQUISITES
    }

    fn run(&self, program: &mut Program, _platform: &Program) {
        program.walk_mut(&mut Lower(BodyKind::Async, lower));
    }
}

fn lower(function: &mut Function, body: Stmt) -> Stmt {
    let run = Run { result: Variable::fresh("#result"), step: Variable::fresh("#step") };
    let machine = StateMachine::new(run.completing(body), &|point| run.awaiting(point));

    let value_type = vec![function.emitted_type()];
    let result_type = Type::interface(result_class(), value_type.clone());
    let result = Expr::construct(result_class().member(""), Arguments::generic(value_type, []));
    let declarations = [run.result.define(result_type, result)].into_iter().chain(machine.hoisted);
    Stmt::block(declarations.map(Stmt::from).chain([
        StmtKind::Function { variable: run.step, function: machine.step.into() }.into(),
        Expr::from(run.step).call([Expr::int(0)]).into(),
        Stmt::returning(Expr::from(run.result).get(result_class().member("future"))),
    ]))
}

fn result_class() -> ClassRef {
    LibraryRef::asynchronous().class("_AsyncResult")
}

/// The variables through which one call of the function runs.
struct Run {
    result: Variable,
    step: Variable,
}

impl Run {
    /// `body`, made to complete the result with what it returns or throws.
    fn completing(&self, mut body: Stmt) -> Stmt {
        let (returned, done) = (Variable::fresh("#returned"), Label::fresh("done"));
        rewrite_exits(&mut body, |exit| match exit.kind {
            StmtKind::Return(Some(value)) => {
                Stmt::block([returned.assign(value).into(), Stmt::break_to(done)])
            }
            _ => Stmt::break_to(done),
        });
        let (error, trace) = (Variable::fresh("#error"), Variable::fresh("#trace"));
        let fail = self.tell("completeError", vec![error.into(), trace.into()]);
        let fail = Stmt::block([fail, StmtKind::Return(None).into()]);
        Stmt::block([
            returned.declare(Type::Dynamic).into(),
            Stmt::labeled(done, Stmt::catch_all(body, error, trace, fail)),
            self.tell("complete", vec![returned.into()]),
        ])
    }

    fn awaiting(&self, point: Suspension) -> Stmt {
        let operand = Variable::fresh("#operand");
        let on_value = self.callback(point.next, &[("#v", Type::Dynamic)]);
        let on_error = [("#e", Type::object()), ("#s", Type::stack_trace())];
        let on_error = self.callback(point.handler, &on_error);
        let future = point.runtime_check.unwrap_or(Type::future(Type::Dynamic));
        Stmt::block([
            operand.define(Type::Dynamic, point.operand).into(),
            Stmt::if_else(
                Expr::from(operand).test(future),
                self.tell("awaitFuture", vec![operand.into(), on_value.clone(), on_error]),
                self.tell("awaitValue", vec![operand.into(), on_value]),
            ),
        ])
    }

    /// `(parameters) => #step(state, parameters)`.
    fn callback(&self, state: Expr, parameters: &[(&str, Type)]) -> Expr {
        let declare = |(name, ty): &(&str, Type)| Variable::fresh(*name).declare(ty.clone());
        let parameters: Vec<_> = parameters.iter().map(declare).collect();
        let passed = parameters.iter().map(|it| it.variable.into());
        let step = Expr::from(self.step).call(Vec::from_iter([state].into_iter().chain(passed)));
        Function::new(parameters, Type::Void, Stmt::returning(step)).into()
    }

    /// `#result.method(arguments);`
    fn tell(&self, method: &str, arguments: Vec<Expr>) -> Stmt {
        Expr::from(self.result).invoke(result_class().member(method), arguments).into()
    }
}
