//! The accessors of a late variable or field, wherever it is stored.

use crate::kernel::{
    Expr, ExprKind, Function, LibraryRef, MemberRef, Modifier, Modifiers, Stmt, Symbol, Type,
    Variable,
};
use crate::transforms::casts::once_set;

/// A late variable or field, with the places that hold its state.
pub struct Cell {
    pub name: Symbol,
    pub modifiers: Modifiers,
    pub ty: Type,
    pub initializer: Option<Expr>,
    pub value: Place,
    pub is_set: Place,
}

pub struct Accessors {
    pub getter: Function,
    /// `None` if the cell cannot be assigned.
    pub setter: Option<Function>,
}

#[derive(Clone, Copy)]
pub enum Place {
    Local(Variable),
    Static(MemberRef),
    Instance(MemberRef),
}

impl Cell {
    pub fn accessors(mut self) -> Accessors {
        let is_final = self.modifiers.has(Modifier::Final);
        let setter = (!is_final || self.initializer.is_none()).then(|| {
            let value = Variable::fresh("value");
            let mut parameter = value.declare(self.ty.clone());
            parameter.modifiers = Modifiers::NONE.with_covariance_of(self.modifiers);
            Function::new(vec![parameter], Type::Void, self.store(value, "AI"))
        });
        let initialize = match self.initializer.take() {
            Some(initializer) => {
                let value = Variable::fresh("#value");
                let declaration = value.define_final(self.ty.clone(), initializer);
                Stmt::block([declaration.into(), self.store(value, "ADI")])
            }
            None => self.fail("NI"),
        };
        let body = Stmt::block([
            Stmt::if_then(self.is_set.read().negated(), initialize),
            Stmt::returning(once_set(self.value.read(), &self.ty)),
        ]);
        Accessors { getter: Function::new(Vec::new(), self.ty, body), setter }
    }

    /// Stores `value`, or throws `error` if that would be a second store to a final cell.
    fn store(&self, value: Variable, error: &str) -> Stmt {
        let is_final = self.modifiers.has(Modifier::Final);
        let check = is_final.then(|| Stmt::if_then(self.is_set.read(), self.fail(error)));
        let writes = [self.value.write(value.into()), self.is_set.write(Expr::bool(true))];
        Stmt::block(check.into_iter().chain(writes.map(Stmt::from)))
    }

    /// `error` ends the name of the VM's constructor: `NI` for not initialized, `AI` for already
    /// initialized, and `ADI` for assigned during initialization.
    fn fail(&self, error: &str) -> Stmt {
        let kind = if matches!(self.value, Place::Local(_)) { "local" } else { "field" };
        let constructor =
            LibraryRef::internal().class("LateError").member(&format!("{kind}{error}"));
        Expr::throw(Expr::construct(constructor, [Expr::string(self.name.as_str())])).into()
    }
}

impl Place {
    pub fn read(self) -> Expr {
        match self {
            Place::Local(variable) => variable.into(),
            Place::Static(field) => ExprKind::StaticGet(field).into(),
            Place::Instance(field) => Expr::this().get(field),
        }
    }

    pub fn write(self, value: Expr) -> Expr {
        match self {
            Place::Local(variable) => variable.assign(value),
            Place::Static(target) => ExprKind::StaticSet { target, value: value.into() }.into(),
            Place::Instance(field) => Expr::this().set(field, value),
        }
    }
}
