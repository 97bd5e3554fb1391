//! `async` functions become state machines over futures.
//!
//! ```text
//! method f() -> Future<int> async {     method f() -> Future<int> {
//!   return 1 + await g();                 final #result = new _Future<int>();
//! }                                       function #step(int #state, [#value, #trace]) {
//!                                           switch (#state) {
//!                                             case 0: g().then((v) => #step(1, v),
//!                                                       onError: (e, s) => #step(2, e, s));
//!                                             case 1: #result._completeWithValue(1 + #value);
//!                                             case 2: #result._completeError(#value, #trace);
//!                                           }
//!                                         }
//!                                         #step(0);
//!                                         return #result;
//!                                       }
//! ```
//!
//! The first step runs at once, as the body did, and every later step runs in the event in which
//! the body would have resumed. [`super::state_machine`] says why the steps do what the body did.
//! `async*` functions stay as they are.
//!
//! The result is completed by the private members of `_Future` that the VM itself uses. A
//! `Completer` would change the order of events: it completes either always at once or always
//! later, and an `async` function does the one with a value and the other with a future.

use super::casts::known_as;
use super::jumps::{returned_type, rewrite_exits};
use super::state_machine::{Context, PREREQUISITES, Suspension, lower_bodies};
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

    fn run(&self, program: &mut Program, platform: &Program) {
        lower(program, platform, |resume| {
            Expr::static_invoke(LibraryRef::asynchronous().member("scheduleMicrotask"), [resume])
        });
    }
}

/// `schedule` is given the function that goes on after awaiting what is no future.
pub(super) fn lower(program: &mut Program, platform: &Program, schedule: fn(Expr) -> Expr) {
    lower_bodies(program, platform, BodyKind::Async, |function, body, context| {
        let [result, has_suspended, step] =
            ["#result", "#hasSuspended", "#step"].map(Variable::fresh);
        Run { result, has_suspended, step, schedule }.lower(function, body, context)
    });
}

fn result_class() -> ClassRef {
    LibraryRef::asynchronous().class("_Future")
}

/// The variables through which one call of the function runs.
struct Run {
    result: Variable,
    has_suspended: Variable,
    step: Variable,
    schedule: fn(Expr) -> Expr,
}

impl Run {
    fn lower(&self, function: &Function, body: Stmt, context: &mut Context) -> Stmt {
        let machine =
            context.state_machine(self.completing(body, function), &|point| self.awaiting(point));
        let value_type = vec![function.emitted_type()];
        let result_type = Type::interface(result_class(), value_type.clone());
        let result = Expr::construct(result_class().member(""), Arguments::generic(value_type, []));
        let own = [
            self.result.define_final(result_type, result),
            self.has_suspended.define(Type::bool(), Expr::bool(false)),
        ];
        Stmt::block(own.into_iter().chain(machine.hoisted).map(Stmt::from).chain([
            StmtKind::Function { variable: self.step, function: machine.step.into() }.into(),
            Expr::from(self.step).call([Expr::int(0)]).into(),
            Stmt::returning(self.result.into()),
        ]))
    }

    /// `body`, made to complete the result with what it returns or throws.
    fn completing(&self, mut body: Stmt, function: &Function) -> Stmt {
        let (returned, done) = (Variable::fresh("#returned"), Label::fresh("done"));
        rewrite_exits(&mut body, |exit| match exit.kind {
            StmtKind::Return(Some(value)) => {
                Stmt::block([returned.assign(value).into(), Stmt::break_to(done)])
            }
            _ => Stmt::break_to(done),
        });
        // Before the first suspension, the caller has had no chance to listen for an error.
        let (error, trace) = (Variable::fresh("#error"), Variable::fresh("#trace"));
        let [now, later] = ["_completeError", "_asyncCompleteError"]
            .map(|it| self.tell(it, [error.into(), trace.into()]));
        let fail = Stmt::if_else(self.has_suspended.into(), now, later);
        let fail = Stmt::block([fail, StmtKind::Return(None).into()]);
        Stmt::block([
            returned.declare(Type::Dynamic).into(),
            Stmt::labeled(done, Stmt::catch_all(body, error, trace, fail)),
            Stmt::if_else(
                Expr::from(returned).test(Type::future(Type::Dynamic)),
                self.tell("_asyncComplete", [known_as(returned.into(), &returned_type(function))]),
                self.tell(
                    "_completeWithValue",
                    [known_as(returned.into(), &function.emitted_type())],
                ),
            ),
        ])
    }

    fn awaiting(&self, point: Suspension) -> Stmt {
        let [operand, value, error, trace] = ["#operand", "#v", "#e", "#s"].map(Variable::fresh);
        let on_value = self.callback(point.next.clone(), [(value, Type::Dynamic)]);
        let on_error =
            self.callback(point.handler, [(error, Type::object()), (trace, Type::stack_trace())]);
        let mut callbacks = Arguments::generic(vec![Type::Dynamic], [on_value]);
        callbacks.named.push(("onError".into(), on_error));
        let any_future = Type::future(Type::Dynamic);
        let listen = known_as(operand.into(), &any_future)
            .invoke(ClassRef::future().member("then"), callbacks);

        let resume = Expr::from(self.step).call([point.next, operand.into()]);
        let resume = Function::new(Vec::new(), Type::Void, Stmt::returning(resume));
        Stmt::block([
            operand.define_final(Type::Dynamic, point.operand).into(),
            self.has_suspended.assign(Expr::bool(true)).into(),
            Stmt::if_else(
                Expr::from(operand).test(point.runtime_check.unwrap_or(any_future)),
                listen.into(),
                (self.schedule)(resume.into()).into(),
            ),
        ])
    }

    /// `(parameters) => #step(state, parameters)`.
    fn callback<const N: usize>(&self, state: Expr, parameters: [(Variable, Type); N]) -> Expr {
        let passed = parameters.iter().map(|it| it.0.into());
        let step = Expr::from(self.step).call(Vec::from_iter([state].into_iter().chain(passed)));
        let parameters = parameters.map(|(variable, ty)| variable.declare(ty));
        Function::new(parameters.into(), Type::Dynamic, Stmt::returning(step)).into()
    }

    /// `#result.method(arguments);`
    fn tell(&self, method: &str, arguments: impl Into<Arguments>) -> Stmt {
        Expr::from(self.result).invoke(result_class().member(method), arguments).into()
    }
}
