//! Functions, closures and calls.

use super::Generator;
use super::constants::instantiate;
use super::platform::{self, integers};
use super::scope::Access;
use super::table::Construct;
use super::ty::{Container, Signature, Ty};
use crate::kernel::{
    Arguments, BodyKind, Dispatch, Expr, ExprKind, Function, Member, MemberRef, Modifier, Name,
    ProcedureKind, Selector, Stmt, StmtKind, Symbol, Type, Variable, VariableDeclaration,
};

/// A complete top-level function.
#[derive(Clone)]
pub(super) struct Callable {
    pub reference: MemberRef,
    signature: Signature,
    /// An estimate of how many statements a call runs.
    cost: usize,
    is_risky: bool,
}

/// The static list of closures that `main` runs at its end.
const POSTPONED: &str = "postponed";

pub(super) fn method(name: Name, function: Function) -> Member {
    Member::procedure(name, ProcedureKind::Method, function)
}

impl Generator {
    /// A function whose body is what `fill` emits. Its parameters are the last locals in scope.
    pub(super) fn function_with(
        &mut self,
        signature: &Signature,
        kind: BodyKind,
        fill: impl FnOnce(&mut Self),
    ) -> Function {
        self.deferred(|g| {
            let (mut function, returns) = g.open_function(signature);
            function.body_kind = kind;
            g.scope.can_await = matches!(kind, BodyKind::Async | BodyKind::AsyncStar);
            g.scope.exits.returns = Some(match kind {
                BodyKind::Sync => returns.clone(),
                BodyKind::Async => returns.item().clone(),
                BodyKind::SyncStar | BodyKind::AsyncStar => Ty::Void,
            });
            match kind {
                BodyKind::Sync => {}
                BodyKind::Async => function.declared_emitted_type = Some(returns.item().kernel()),
                BodyKind::SyncStar | BodyKind::AsyncStar => g.scope.exits.generator = Some(returns),
            }
            function.body = Some(Stmt::block(g.emitted(fill)).into());
            function
        })
    }

    /// Brings the parameters into scope. Gives a function without a body, and its result type.
    pub(super) fn open_function(&mut self, signature: &Signature) -> (Function, Ty) {
        let mut function = Function::default();
        let mut signature = signature.clone();
        if let Some(declared) = signature.type_parameter {
            let parameter = self.type_parameter(declared.bound);
            signature = signature.instantiate(&Ty::Parameter(parameter));
            function.type_parameters.push(parameter.declaration());
        }
        for ty in &signature.required {
            let name = self.name("p");
            function.positional.push(self.parameter(name, ty, false));
        }
        for ty in &signature.optional {
            let name = self.name("p");
            function.positional.push(self.parameter(name, ty, true));
        }
        for named in &signature.named {
            // Text cannot rename a named parameter, so it hides an outer one for good.
            self.scope.locals.retain(|local| local.variable.name() != named.name);
            let mut parameter = self.parameter(named.name, &named.ty, !named.is_required);
            if named.is_required {
                parameter.modifiers = Modifier::Required.into();
            }
            function.named.push(parameter);
        }
        function.required_count = signature.required.len();
        function.return_type = signature.returns.kernel();
        (function, signature.returns)
    }

    fn parameter(&mut self, name: Symbol, ty: &Ty, has_default: bool) -> VariableDeclaration {
        let variable = Variable::fresh(name);
        self.bind(variable, ty, if ty.holds_code() { Access::Final } else { Access::Mutable });
        let mut declaration = variable.declare(ty.kernel());
        declaration.initializer = has_default.then(|| Expr::from(self.scalar(ty)).into());
        declaration
    }

    /// A random function, which is `async` or a generator if its type allows and the dice agree.
    pub(super) fn function(&mut self, signature: &Signature) -> Function {
        let (kind, option) = match signature.returns {
            Ty::Of(Container::Future, _) => (BodyKind::Async, Construct::AsyncBody),
            Ty::Of(Container::Iterable, _) => (BodyKind::SyncStar, Construct::SyncStarBody),
            Ty::Of(Container::Stream, _) => (BodyKind::AsyncStar, Construct::AsyncStarBody),
            _ => return self.function_of_kind(signature, BodyKind::Sync),
        };
        let kind = if self.chooses(option) { kind } else { BodyKind::Sync };
        self.function_of_kind(signature, kind)
    }

    pub(super) fn function_of_kind(&mut self, signature: &Signature, kind: BodyKind) -> Function {
        let count = signature.required.len() + signature.optional.len() + signature.named.len();
        self.function_with(signature, kind, |g| {
            let known = g.scope.locals.len() - count;
            let is_generator = g.scope.exits.generator.is_some();
            if is_generator && g.random.percent(50) {
                g.yield_value();
            }
            if g.has_room() {
                g.statements(if g.room > 3 { 2 } else { usize::from(kind != BodyKind::Sync) }, 4);
            }
            g.observe_locals(known);
            if is_generator {
                g.yield_value();
                g.print_marker();
            } else if g.scope.exits.returns != Some(Ty::Void) {
                let depth = usize::from(g.has_room());
                let end = g.at_depth(depth, Self::return_statement);
                g.emit(end);
            } else if g.output.is_empty() {
                g.at_depth(0, Self::observe_any_plain);
            }
        })
    }

    fn observe_any_plain(&mut self) {
        let ty = self.scalar_type();
        self.observe_a(&ty);
    }

    pub(super) fn return_statement(&mut self) -> Stmt {
        match self.scope.exits.returns.clone().unwrap_or_default() {
            Ty::Void => StmtKind::Return(None).into(),
            ty if self.scope.can_await && self.has_room() && self.random.percent(20) => {
                Stmt::returning(self.expr(&Container::Future.of(ty)))
            }
            ty => Stmt::returning(self.expr(&ty)),
        }
    }

    pub(super) fn closure(&mut self, signature: &Signature) -> Function {
        self.room -= 1;
        self.function(signature)
    }

    pub(super) fn instantiated_closure(&mut self, ty: &Ty) -> Expr {
        let (signature, argument) = self.generalize(ty.signature().cloned().unwrap_or_default());
        let closure = self.closure(&signature).into();
        match argument {
            Some(argument) => instantiate(closure, &argument),
            None => closure,
        }
    }

    pub(super) fn declare_function(&mut self, signature: Signature) -> Callable {
        let name = self.name("f").as_str().into();
        self.in_any_library(|g| {
            g.declare_callable(signature.clone(), |g| method(name, g.closure(&signature)))
        })
    }

    /// Adds the function from `build`, which any later code may call.
    pub(super) fn declare_callable(
        &mut self,
        signature: Signature,
        build: impl FnOnce(&mut Self) -> Member,
    ) -> Callable {
        let (work, risks) = (self.work, self.risks);
        let function = self.at_top_level(build);
        let callable = Callable {
            reference: self.add_static(function),
            signature,
            cost: 1 + (self.work - work) / self.repeats,
            is_risky: self.risks > risks,
        };
        self.functions.push(callable.clone());
        callable
    }

    pub(super) fn callables<'g>(&'g self, wanted: &'g Ty) -> impl Iterator<Item = &'g Callable> {
        self.functions
            .iter()
            .filter(|it| self.yields(&it.signature, wanted) && self.affords(it.cost))
    }

    pub(super) fn call_known_function(&mut self, wanted: &Ty) -> Expr {
        let known: Vec<_> = self.callables(wanted).cloned().collect();
        let callee = self.random.pick(&known);
        self.work += self.repeats * callee.cost;
        self.risks += usize::from(callee.is_risky);
        self.call_function(&callee, wanted)
    }

    pub(super) fn call_new_function(&mut self, wanted: &Ty) -> Expr {
        let signature = self.at_top_level(|g| g.signature(wanted.clone()));
        let callee = self.declare_function(signature);
        self.call_function(&callee, wanted)
    }

    fn call_function(&mut self, callee: &Callable, wanted: &Ty) -> Expr {
        let (arguments, signature) = self.arguments(&callee.signature, wanted);
        self.reordered(Expr::static_invoke(callee.reference, arguments), &signature)
    }

    pub(super) fn call_new_closure(&mut self, wanted: &Ty) -> Expr {
        let signature = self.signature(wanted.clone());
        let closure = self.closure(&signature).into();
        self.call_value(closure, &signature, wanted).0
    }

    /// Declares a function from integers to integers, and prints what it gives for one or two.
    pub(super) fn use_function(&mut self) {
        let callee = self.declare_function(Signature::new([Ty::Int], Ty::Int));
        self.several(1, 2, |g| {
            let argument = g.int();
            g.emit(platform::print(Expr::static_invoke(callee.reference, [argument])));
        });
    }

    /// Declares a function or a closure that returns a `container`, and uses the result.
    pub(super) fn observe_new_function(&mut self, container: Container) {
        let ty = self.container_type(container);
        let result = if ty.is_closed() && self.random.percent(70) {
            self.call_new_function(&ty)
        } else {
            self.call_new_closure(&ty)
        };
        if self.random.percent(70) {
            return self.observe(result, &ty);
        }
        let variable = self.define(&ty, Access::Final, result);
        self.statement();
        self.observe(variable.into(), &ty);
    }

    /// A call of `callee`, and its type.
    pub(super) fn call_value(
        &mut self,
        callee: Expr,
        signature: &Signature,
        wanted: &Ty,
    ) -> (Expr, Ty) {
        let (arguments, signature) = self.arguments(signature, wanted);
        let call = if self.chooses(Construct::DynamicDispatch) {
            let selector = Selector::new("call".into(), Dispatch::Dynamic);
            from_dynamic(callee.invoke(selector, arguments), &signature.returns)
        } else {
            let static_type = Some(signature.kernel().into());
            ExprKind::Call { callee: callee.into(), arguments, static_type }.into()
        };
        (call, signature.returns)
    }

    pub(super) fn function_locals<'g>(
        &'g self,
        wanted: &'g Ty,
    ) -> impl Iterator<Item = (Variable, &'g Signature)> {
        let locals = self.scope.locals.iter();
        let functions = locals.filter_map(|local| Some((local.variable, local.ty.signature()?)));
        functions.filter(|(_, signature)| self.yields(signature, wanted))
    }

    pub(super) fn call_local(&mut self, wanted: &Ty) -> Expr {
        let known: Vec<_> = self.function_locals(wanted).map(|(it, ty)| (it, ty.clone())).collect();
        let (callee, signature) = self.random.pick_recent(&known);
        self.work += self.repeats * 3;
        self.call_value(callee.into(), &signature, wanted).0
    }

    pub(super) fn local_function(&mut self) {
        let returns = self.result_type();
        let signature = self.signature(returns);
        let (variable, function) = (Variable::fresh(self.name("h")), self.closure(&signature));
        self.emit(StmtKind::Function { variable, function: function.into() });
        self.bind(variable, &signature.into(), Access::Final);
    }

    /// `function f(int n) { …; if (n > 0) f(n - 1); … }`, and a call of it.
    pub(super) fn recursive_function(&mut self) {
        let variable = Variable::fresh(self.name("h"));
        let signature = Signature::new([Ty::Int], Ty::Void);
        let call = |argument| typed_call(variable.into(), [argument], &signature);
        let function = self.repeated(|g| {
            g.function_with(&signature, BodyKind::Sync, |g| {
                let Some(count) = g.scope.locals.last_mut() else { return };
                count.access = Access::Final;
                let count = count.variable;
                g.statements(0, 1);
                let mut again = call(integers(count.into(), "-", Expr::int(1)));
                if g.random.percent(30) {
                    again = typed_call(thunk(again), [], &Signature::default());
                }
                g.emit(Stmt::if_then(integers(count.into(), ">", Expr::int(0)), again.into()));
                g.fill(0);
            })
        });
        self.emit(StmtKind::Function { variable, function: function.into() });
        self.emit(call(Expr::int(2)));
    }

    /// Keeps a closure until the end of `main`, when the variables that it shares have moved on.
    pub(super) fn postpone(&mut self, _: &Ty) -> Expr {
        let list = self.helper(POSTPONED, || {
            let element_type = Signature::default().kernel().into();
            let empty = ExprKind::ListLiteral { element_type, elements: Vec::new() };
            Member::field(POSTPONED.into(), postponed_type(), Some(empty.into()))
        });
        let closure = self.function_with(&Signature::default(), BodyKind::Sync, |g| {
            if g.has_room() && g.random.percent(40) {
                g.statement();
            }
            g.several(1, 2, |g| match g.has_local(&Ty::Object, false) {
                true => {
                    let value = g.read_local(&Ty::Object);
                    g.emit(platform::print(value));
                }
                false => g.print_marker(),
            });
        });
        platform::invoke(
            ExprKind::StaticGet(list).into(),
            &postponed_type(),
            "add",
            [closure.into()],
        )
    }

    pub(super) fn run_postponed(&mut self) {
        let Some(list) = self.find_helper(POSTPONED) else { return };
        let list = Expr::from(ExprKind::StaticGet(list));
        let first = platform::invoke(list.clone(), &postponed_type(), "removeAt", [Expr::int(0)]);
        let call = self.catching(typed_call(first, [], &Signature::default()).into());
        self.emit(Stmt::while_loop(platform::get(list, &postponed_type(), "isNotEmpty"), call));
    }
}

fn postponed_type() -> Type {
    Container::List.of(Signature::default().into()).kernel()
}

/// `() { effect; }`.
pub(super) fn thunk(effect: Expr) -> Expr {
    Function::new(Vec::new(), Type::Void, Stmt::block([effect.into()])).into()
}

pub(super) fn typed_call(callee: Expr, arguments: impl Into<Arguments>, ty: &Signature) -> Expr {
    let (arguments, static_type) = (arguments.into(), Some(ty.kernel().into()));
    ExprKind::Call { callee: callee.into(), arguments, static_type }.into()
}

/// A dynamic `value` that is known to have the type `ty`.
pub(super) fn from_dynamic(value: Expr, ty: &Ty) -> Expr {
    if matches!(ty, Ty::Void | Ty::Dynamic | Ty::Object) { value } else { value.cast(ty.kernel()) }
}
