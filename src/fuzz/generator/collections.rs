//! Lists, sets, maps and records.

use super::Generator;
use super::platform;
use super::scope::Local;
use super::ty::{Container, RECORD_FIELD, Ty};
use crate::kernel::{Arguments, Expr, ExprKind, LibraryRef, Selector, Type, Variable};

impl Generator {
    fn elements(&mut self, item: &Ty) -> Vec<Expr> {
        let count = self.random.pick(&[0, 1, 2, 2, 2, 3, 3]);
        self.several(count, count, |g| g.expr(item))
    }

    pub(super) fn list(&mut self, item: &Ty) -> Expr {
        ExprKind::ListLiteral { element_type: item.kernel(), elements: self.elements(item) }.into()
    }

    pub(super) fn set(&mut self, item: &Ty) -> Expr {
        let elements = self.elements(item);
        if !self.mix.is_for_sdk {
            return ExprKind::SetLiteral { element_type: item.kernel(), elements }.into();
        }
        // The VM has no set literals, so its front end writes the calls.
        let (ty, set) = (Container::Set.of(item.clone()).kernel(), Variable::fresh(self.name("t")));
        let factory = LibraryRef::collection().class("LinkedHashSet").member("");
        let empty = Expr::static_invoke(factory, Arguments::generic(vec![item.kernel()], []));
        let mut statements = vec![set.define_final(ty.clone(), empty).into()];
        statements.extend(
            elements.into_iter().map(|it| platform::invoke(set.into(), &ty, "add", [it]).into()),
        );
        ExprKind::Block { statements, value: Box::new(set.into()) }.into()
    }

    pub(super) fn map(&mut self, item: &Ty) -> Expr {
        let entries = self.several(1, 2, |g| (g.int(), g.expr(item)));
        ExprKind::MapLiteral { key_type: Type::int(), value_type: item.kernel(), entries }.into()
    }

    pub(super) fn record(&mut self, item: &Ty) -> Expr {
        let positional = vec![self.int()];
        let named = vec![(RECORD_FIELD.into(), self.expr(item))];
        ExprKind::RecordLiteral { positional, named }.into()
    }

    pub(super) fn record_field(&mut self, ty: &Ty) -> Expr {
        let record = self.expr(&Container::Record.of(ty.clone()));
        let name = if *ty == Ty::Int && self.random.percent(50) { "$1" } else { RECORD_FIELD };
        record_get(record, name, ty)
    }

    fn index(&mut self) -> Expr {
        self.risks += 1;
        if self.random.percent(70) { Expr::int(0) } else { self.int() }
    }

    pub(super) fn list_element(&mut self, ty: &Ty) -> Expr {
        let list = Container::List.of(ty.clone());
        platform::invoke(self.expr(&list), &list.kernel(), "[]", [self.index()])
    }

    pub(super) fn map_entry(&mut self, ty: &Ty) -> Expr {
        let map = Container::Map.of(ty.item().clone());
        platform::invoke(self.expr(&map), &map.kernel(), "[]", [self.int()])
    }

    pub(super) fn length(&mut self, _: &Ty) -> Expr {
        let container = self.random.pick(&[Container::List, Container::Set, Container::Map]);
        let ty = if self.random.percent(25) { Ty::String } else { self.container_type(container) };
        platform::get(self.expr(&ty), &ty.kernel(), "length")
    }

    pub(super) fn collections(&self) -> impl Iterator<Item = &Local> {
        use Container::{List, Map, Set};
        self.scope.locals.iter().filter(|local| matches!(local.ty, Ty::Of(List | Set | Map, _)))
    }

    /// Changes a collection that is in a variable, and that a loop may be walking.
    pub(super) fn mutate_collection(&mut self, _: &Ty) -> Expr {
        let known: Vec<_> = self.collections().cloned().collect();
        let local = self.random.pick_recent(&known);
        let (ty, item) = (&local.ty, local.ty.item());
        self.risks += 1;
        let (name, arguments) = match self.random.below(5) {
            _ if ty.is(Container::Map) => ("[]=", vec![self.int(), self.expr(item)]),
            0 if ty.is(Container::List) => ("[]=", vec![self.index(), self.expr(item)]),
            1 if ty.is(Container::List) => ("removeLast", Vec::new()),
            2 if !self.mix.is_core_only => ("remove", vec![self.expr(item)]),
            _ => ("add", vec![self.expr(item)]),
        };
        platform::invoke(local.variable.into(), &ty.kernel(), name, arguments)
    }
}

pub(super) fn record_get(record: Expr, name: &str, ty: &Ty) -> Expr {
    record.get(Selector { static_type: Some(ty.kernel()), ..name.into() })
}
