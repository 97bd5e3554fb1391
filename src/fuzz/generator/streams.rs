//! Streams, with pauses, cancellation and errors.

use super::Generator;
use super::functions::thunk;
use super::futures::soon;
use super::platform::{self, asynchronous, print};
use super::table::Construct;
use super::ty::{Container, Signature, Ty, asynchronous_type};
use crate::kernel::{Arguments, BodyKind, Expr, ExprKind, Stmt, Type, Variable};

impl Generator {
    pub(super) fn observe_stream(&mut self, stream: Expr, item: &Ty) {
        let ty = Container::Stream.of(item.clone()).kernel();
        let can_loop = self.scope.can_await && self.can_loop() && self.allows(Construct::AwaitFor);
        self.risks += 1;
        match self.random.below(8) {
            0..4 if can_loop => self.loop_over(stream, item, true),
            0 | 4 => {
                let all = platform::invoke(stream, &ty, "toList", []);
                self.observe_future(all, &Container::List.of(item.clone()));
            }
            5 => self.observe_future(platform::get(stream, &ty, "first"), item),
            _ => self.listen(stream, item),
        }
    }

    /// Listens, and perhaps pauses or cancels at an event.
    fn listen(&mut self, stream: Expr, item: &Ty) {
        let ty = asynchronous_type("StreamSubscription", item.kernel());
        let variable = Variable::fresh(self.name("v"));
        let subscription = Expr::from(ExprKind::NullCheck(Expr::from(variable).into()));
        let order = |name| platform::invoke(subscription.clone(), &ty, name, []);
        let on_data = self.callback(std::slice::from_ref(item), |g| {
            let event = g.scope.locals.last().map_or(Expr::null(), |local| local.variable.into());
            g.emit(print(event));
            let condition = g.at_depth(0, Self::condition);
            let reaction = g.block(|g| match g.random.below(3) {
                0 => g.print_marker(),
                1 => {
                    let is_timer = g.random.percent(50);
                    g.emit(order("pause"));
                    g.emit(soon(is_timer, order("resume")));
                }
                _ => {
                    let done = g.function_with(
                        &Signature::new([Ty::Void], Ty::Void),
                        BodyKind::Sync,
                        Self::print_marker,
                    );
                    let mut arguments = Arguments::generic(vec![Type::Void], [done.into()]);
                    arguments.named.push(("onError".into(), g.printer(&Ty::Object)));
                    g.emit(platform::invoke(
                        order("cancel"),
                        &Type::future(Type::Void),
                        "then",
                        arguments,
                    ));
                }
            });
            g.emit(Stmt::if_then(condition, reaction));
        });
        let mut arguments = Arguments::from([on_data]);
        arguments.named.push(("onError".into(), self.printer(&Ty::Object)));
        arguments.named.push(("onDone".into(), self.callback(&[], Self::print_marker)));
        let stream_type = Container::Stream.of(item.clone()).kernel();
        self.emit(variable.declare(ty.clone().nullable()));
        self.emit(variable.assign(platform::invoke(stream, &stream_type, "listen", arguments)));
    }

    /// The stream of a controller that holds a few events and says what its listener does.
    pub(super) fn controlled_stream(&mut self, ty: &Ty) -> Expr {
        let item = ty.item();
        let own = asynchronous_type("StreamController", item.kernel());
        let variable = Variable::fresh(self.name("t"));
        let mut arguments = Arguments::generic(vec![item.kernel()], []);
        for name in ["onListen", "onPause", "onResume", "onCancel"] {
            if name == "onCancel" || self.random.percent(40) {
                let announce = thunk(print(self.marker()));
                arguments.named.push((name.into(), announce));
            }
        }
        let mut calls = self.several(1, 3, |g| match g.random.percent(15) {
            true => ("addError", vec![g.exception()]),
            false => ("add", vec![g.expr(item)]),
        });
        calls.push(("close", Vec::new()));
        let mut stream = platform::get(variable.into(), &own, "stream");
        for (name, arguments) in calls.into_iter().rev() {
            stream = self.after(platform::invoke(variable.into(), &own, name, arguments), stream);
        }
        Expr::let_in(variable.define(own, asynchronous("StreamController", "", arguments)), stream)
    }
}
