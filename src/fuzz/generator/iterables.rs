//! `sync*` generators, and iterators that a program writes itself.

use super::Generator;
use super::constructors::default_constructor;
use super::functions::method;
use super::objects::typed_get;
use super::platform::{self, integers, print};
use super::scope::Access;
use super::table::Construct;
use super::ty::{Container, Signature, Ty};
use crate::kernel::{
    Arguments, BodyKind, Class, Expr, Function, InterfaceType, LibraryRef, Member, ProcedureKind,
    Stmt, StmtKind, Type, Variable,
};

impl Generator {
    pub(super) fn yield_value(&mut self) {
        let ty = self.scope.exits.generator.clone().unwrap_or_default();
        let value = self.expr(ty.item());
        self.emit(StmtKind::Yield { value, is_star: false });
    }

    pub(super) fn yield_all(&mut self) {
        let ty = self.scope.exits.generator.clone().unwrap_or_default();
        let value = self.at_depth(self.depth.max(1), |g| g.expr(&ty));
        self.risks += 1;
        self.emit(StmtKind::Yield { value, is_star: true });
    }

    pub(super) fn observe_iterable(&mut self, value: Expr, item: &Ty) {
        let ty = Container::Iterable.of(item.clone()).kernel();
        self.risks += 1;
        match self.random.below(8) {
            0..4 if self.can_loop() && self.allows(Construct::ForIn) => {
                self.loop_over(value, item, false)
            }
            0 | 4 => self.step_by_hand(value, item),
            5 => self.emit(print(platform::get(value, &ty, "first"))),
            _ => self.emit(print(platform::invoke(value, &ty, "toList", []))),
        }
    }

    /// Drives an iterator, also past its end or after it has thrown.
    fn step_by_hand(&mut self, iterable: Expr, item: &Ty) {
        let ty = Type::core("Iterator", [item.kernel()]);
        let iterable_type = Container::Iterable.of(item.clone()).kernel();
        let iterator = Variable::fresh(self.name("v"));
        self.emit(iterator.define(ty.clone(), platform::get(iterable, &iterable_type, "iterator")));
        self.several(2, 4, |g| {
            let has_next = platform::invoke(iterator.into(), &ty, "moveNext", []);
            let current = print(platform::get(iterator.into(), &ty, "current"));
            let step = g.catching(Stmt::if_then(has_next, current.into()));
            g.emit(step);
        });
    }

    /// `iterable.map(f)` or `iterable.where(f)`, which are lazy.
    pub(super) fn lazy_iterable(&mut self, ty: &Ty) -> Expr {
        let (item, source) = (ty.item(), self.expr(ty));
        let (name, returns, types) = match self.random.percent(50) {
            true => ("map", item.clone(), vec![item.kernel()]),
            false => ("where", Ty::Bool, Vec::new()),
        };
        let callback = self.repeated(|g| g.closure(&Signature::new([item.clone()], returns)));
        platform::invoke(source, &ty.kernel(), name, Arguments::generic(types, [callback.into()]))
    }

    /// An instance of a new class that is both the iterable and, afresh each time, its iterator.
    pub(super) fn user_iterable(&mut self, ty: &Ty) -> Expr {
        let item = ty.item();
        let core = |name| InterfaceType::new(LibraryRef::core().class(name), [item.kernel()]);
        let mut class = Class::new(self.class_name("I"));
        let (steps, constructor) = (class.reference.member("steps"), class.reference.member(""));
        let count = || typed_get(Expr::this(), steps, &Ty::Int);
        let announcing = |g: &mut Self, returns: Type, result: &dyn Fn(&mut Self) -> Expr| {
            let function = g.function_with(&Signature::default(), BodyKind::Sync, |g| {
                g.scope.exits.returns = None;
                g.print_marker();
                let result = result(g);
                g.emit(Stmt::returning(result));
            });
            Function { return_type: returns, ..function }
        };
        self.room -= 1;
        let (iterator, move_next, current) = self.at_top_level(|g| {
            let iterator =
                announcing(g, core("Iterator").into(), &|_| Expr::construct(constructor, []));
            let move_next = announcing(g, Type::bool(), &|g| {
                let next = Expr::this().set(steps, integers(count(), "+", Expr::int(1)));
                g.define(&Ty::Int, Access::Final, next);
                g.statements(0, 1);
                integers(count(), "<", Expr::int(3))
            });
            let current = announcing(g, item.kernel(), &|g| {
                g.define(&Ty::Int, Access::Final, count());
                g.expr(item)
            });
            (iterator, move_next, current)
        });
        class.superclass = Some(core("Iterable"));
        class.interfaces = vec![core("Iterator")];
        class.members = vec![
            Member::field(steps.name, Type::int(), Some(Expr::int(0))),
            default_constructor(core("Iterable").class),
            Member::procedure("iterator".into(), ProcedureKind::Getter, iterator),
            method("moveNext".into(), move_next),
            Member::procedure("current".into(), ProcedureKind::Getter, current),
        ];
        self.add_class(class);
        Expr::construct(constructor, [])
    }
}
