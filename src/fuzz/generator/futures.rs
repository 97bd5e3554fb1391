//! Futures, `await`, microtasks, timers and deferred loading.

use super::Generator;
use super::functions::{thunk, typed_call};
use super::platform::{self, asynchronous, integers, print};
use super::table::Construct;
use super::ty::{Container, Signature, Ty, asynchronous_type};
use crate::kernel::{
    Arguments, BodyKind, Expr, ExprKind, Function, LibraryRef, Stmt, StmtKind, Type, Variable,
};

const DEFERRED_IMPORT: &str = "import \"dart:math\" deferred as lazy;";

impl Generator {
    /// Awaits a future, or a plain value.
    pub(super) fn await_value(&mut self, ty: &Ty) -> Expr {
        let item = if *ty == Ty::Void { &Ty::Int } else { ty };
        if self.random.percent(60) {
            self.risks += 1;
            return self.expr(&Container::Future.of(item.clone())).awaited();
        }
        let runtime_check = self.random.percent(30).then(|| Type::future(item.kernel()));
        ExprKind::Await { operand: self.expr(item).into(), runtime_check }.into()
    }

    pub(super) fn await_statement(&mut self) {
        let value = self.await_value(&Ty::Void);
        self.emit(value);
    }

    pub(super) fn observe_future(&mut self, future: Expr, item: &Ty) {
        if self.scope.can_await && self.random.percent(60) {
            self.risks += 1;
            return self.emit(print(future.awaited()));
        }
        let mut arguments = Arguments::generic(vec![Type::Void], [self.printer(item)]);
        arguments.named.push(("onError".into(), self.printer(&Ty::Object)));
        self.emit(platform::invoke(future, &Type::future(item.kernel()), "then", arguments));
    }

    /// `(x) { print(x); }`
    pub(super) fn printer(&mut self, ty: &Ty) -> Expr {
        let value = Variable::fresh(self.name("p"));
        let body = Stmt::block([print(value.into()).into()]);
        Function::new(vec![value.declare(ty.kernel())], Type::Void, body).into()
    }

    /// A closure that nobody calls in a handler, so it has its own.
    pub(super) fn callback(&mut self, parameters: &[Ty], fill: impl FnOnce(&mut Self)) -> Expr {
        let signature = Signature::new(parameters, Ty::Void);
        self.function_with(&signature, BodyKind::Sync, |g| g.contained(fill)).into()
    }

    fn duration(&mut self) -> Expr {
        // The VM's timers are real, so only those without a delay have a fixed order.
        let milliseconds = if self.mix.is_for_sdk { 0 } else { self.random.below(3) };
        let named = vec![("milliseconds".into(), Expr::int(milliseconds as i64))];
        let constructor = LibraryRef::core().class("Duration").member("");
        Expr::construct(constructor, Arguments { named, ..Arguments::default() })
    }

    /// A future from one of the constructors that take a callback or an error.
    pub(super) fn future_constructor(&mut self, ty: &Ty) -> Expr {
        let name = self.random.pick(&["", "microtask", "sync", "delayed", "error"]);
        let mut arguments = if name == "delayed" { vec![self.duration()] } else { Vec::new() };
        arguments.push(match name {
            "error" => self.exception(),
            _ => self.closure(&Signature::new([], ty.item().clone())).into(),
        });
        asynchronous("Future", name, Arguments::generic(vec![ty.item().kernel()], arguments))
    }

    pub(super) fn chained_future(&mut self, ty: &Ty) -> Expr {
        if self.random.percent(30) {
            let (source, action) = (self.expr(ty), self.closure(&Signature::default()));
            return platform::invoke(source, &ty.kernel(), "whenComplete", [action.into()]);
        }
        let source_type = self.container_type(Container::Future);
        let source = self.expr(&source_type);
        let returns = self.random.pick(&[ty, ty.item()]).clone();
        let callback = self.closure(&Signature::new([source_type.item().clone()], returns));
        let arguments = Arguments::generic(vec![ty.item().kernel()], [callback.into()]);
        platform::invoke(source, &source_type.kernel(), "then", arguments)
    }

    /// The future of a completer, which is completed in a microtask.
    pub(super) fn completer(&mut self, ty: &Ty) -> Expr {
        let item = ty.item().kernel();
        let (own, variable) =
            (asynchronous_type("Completer", item.clone()), Variable::fresh(self.name("t")));
        let name = self.random.pick(&["", "sync"]);
        let completer = asynchronous("Completer", name, Arguments::generic(vec![item], []));
        let value = self.deferred(|g| g.leaf(ty.item()));
        let complete = thunk(platform::invoke(variable.into(), &own, "complete", [value]));
        let future = self
            .after(schedule_microtask(complete), platform::get(variable.into(), &own, "future"));
        Expr::let_in(variable.define(own, completer), future)
    }

    pub(super) fn microtask(&mut self) {
        let callback = self.callback(&[], Self::statement);
        self.emit(schedule_microtask(callback));
    }

    pub(super) fn timer(&mut self) {
        let (duration, callback) = (self.duration(), self.callback(&[], Self::statement));
        self.emit(asynchronous("Timer", "", [duration, callback].into()));
    }

    /// Starts a chain of microtasks that print, which shows how many turns everything else takes.
    pub(super) fn ticker(&mut self) {
        let (variable, left) =
            (Variable::fresh(self.name("tick")), Variable::fresh(self.name("p")));
        let signature = Signature::new([Ty::Int], Ty::Void);
        let tick = |count| typed_call(variable.into(), [count], &signature);
        let again = schedule_microtask(thunk(tick(integers(left.into(), "-", Expr::int(1)))));
        let body = Stmt::block([
            print(Expr::string(variable.name().as_str())).into(),
            Stmt::if_then(integers(left.into(), ">", Expr::int(0)), again.into()),
        ]);
        let function = Function::new(vec![left.declare(Type::int())], Type::Void, body).into();
        self.emit(StmtKind::Function { variable, function });
        let turns = Expr::int(self.random.between(3, 8) as i64);
        self.emit(tick(turns));
    }

    pub(super) fn async_call(&mut self) {
        if self.allows(Construct::Ticker) && self.random.percent(25) {
            self.ticker();
        }
        self.observe_new_function(Container::Future);
    }

    /// Uses a deferred import, before or after loading it.
    pub(super) fn deferred_import(&mut self) {
        if self.library().directives.is_empty() {
            self.library().directives.push(DEFERRED_IMPORT.to_owned());
        }
        if self.random.percent(60) {
            let load = Expr::from(ExprKind::LoadLibrary("lazy".into()));
            self.emit(if self.scope.can_await { load.awaited() } else { load });
        }
        self.risks += 1;
        let marker = self.marker();
        let checked = self.after(ExprKind::CheckLibraryIsLoaded("lazy".into()).into(), marker);
        self.emit(print(checked));
    }
}

fn schedule_microtask(callback: Expr) -> Expr {
    Expr::static_invoke(LibraryRef::asynchronous().member("scheduleMicrotask"), [callback])
}

/// Has `effect` happen in a timer or in a microtask.
pub(super) fn soon(is_timer: bool, effect: Expr) -> Expr {
    let name = if is_timer { "" } else { "microtask" };
    asynchronous("Future", name, Arguments::generic(vec![Type::Void], [thunk(effect)]))
}
