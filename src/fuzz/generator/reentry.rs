//! Lazy initializers that use their own variable.

use super::Generator;
use super::constructors::default_constructor;
use super::functions::typed_call;
use super::objects::typed_get;
use super::operators::conditional;
use super::platform::{integers, print};
use super::ty::{Signature, Ty};
use super::variables::{Place, late};
use crate::kernel::{
    Class, ClassRef, Expr, ExprKind, Function, Member, Modifier, Stmt, Type, Variable,
};

impl Generator {
    /// Declares a local, static or field whose initializer reads or assigns it once, and uses it.
    pub(super) fn reentrant_initializer(&mut self) {
        let is_final = self.random.percent(60);
        let read = match self.random.below(3) {
            0 => self.reentrant_local(is_final),
            1 => self.reentrant_static(is_final),
            _ => self.reentrant_field(is_final),
        };
        self.exercise(&risky(read, !is_final));
    }

    /// `(entries = entries + 1) < 2 ? reenter + 1 : 7`, with a new static `entries`.
    fn once(&mut self, reenter: Expr) -> Expr {
        let name = self.name("g").as_str().into();
        let entries = self.add_static(Member::field(name, Type::int(), Some(Expr::int(0))));
        let entries = risky(ExprKind::StaticGet(entries).into(), true);
        let count = entries.write(integers(entries.read.clone(), "+", Expr::int(1)));
        let (first, later) = (integers(reenter, "+", Expr::int(1)), self.marker());
        let value = conditional(integers(count, "<", Expr::int(2)), first, later, &Ty::Int);
        let effect = print(self.marker());
        self.after(effect, value)
    }

    fn reenter(&mut self, read: Expr, is_final: bool) -> Expr {
        if is_final || self.random.percent(50) {
            read
        } else {
            risky(read, true).write(self.marker())
        }
    }

    /// A local is not in scope in its own initializer, so a closure takes the detour.
    fn reentrant_local(&mut self, is_final: bool) -> Expr {
        let signature = Signature::new([], Ty::Int);
        let returning =
            |value| Expr::from(Function::new(Vec::new(), Type::int(), Stmt::returning(value)));
        let (detour, variable) = (Variable::fresh(self.name("h")), Variable::fresh(self.name("v")));
        self.emit(detour.define(signature.kernel().into(), returning(Expr::int(0))));
        let value = self.once(typed_call(detour.into(), [], &signature));
        let mut declaration = variable.define(Type::int(), value);
        declaration.modifiers = late(declaration.modifiers, is_final);
        self.emit(declaration);
        let reenter = self.reenter(variable.into(), is_final);
        self.emit(detour.assign(returning(reenter)));
        variable.into()
    }

    fn reentrant_member(&mut self, name: &str, read: &Expr, is_final: bool) -> Member {
        let reenter = self.reenter(read.clone(), is_final);
        let mut field = Member::field(name.into(), Type::int(), Some(self.once(reenter)));
        field.modifiers = late(field.modifiers, is_final);
        field
    }

    fn reentrant_static(&mut self, is_final: bool) -> Expr {
        let name = self.name("g").as_str();
        let read = ExprKind::StaticGet(self.here().member(name)).into();
        let mut field = self.reentrant_member(name, &read, is_final);
        // A static is lazy whether it is late or not.
        if self.random.percent(40) {
            field.modifiers = field.modifiers.without(Modifier::Late);
        }
        self.add_static(field);
        read
    }

    fn reentrant_field(&mut self, is_final: bool) -> Expr {
        let mut class = Class::new(self.class_name("R"));
        let (reference, name) = (class.reference, self.name("m").as_str());
        let read = |receiver| typed_get(receiver, reference.member(name), &Ty::Int);
        let field = self.reentrant_member(name, &read(Expr::this()), is_final);
        class.members = vec![field, default_constructor(ClassRef::object())];
        self.add_class(class);
        let object = Variable::fresh(self.name("v"));
        self.emit(
            object
                .define(Type::interface(reference, []), Expr::construct(reference.member(""), [])),
        );
        read(object.into())
    }
}

fn risky(read: Expr, is_mutable: bool) -> Place {
    Place { read, ty: Ty::Int, is_mutable, is_risky: true }
}
