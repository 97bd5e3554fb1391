//! Locals and statics, and the statements that make values visible.

use super::Generator;
use super::platform::{increment, integers, print};
use super::scope::{Access, Local};
use super::table::Construct;
use super::ty::{Container, Signature, Ty};
use crate::kernel::{BodyKind, Expr, ExprKind, Member, Modifier, Modifiers, ProcedureKind, Symbol};

/// Something that can be read, and perhaps assigned.
#[derive(Clone)]
pub(super) struct Place {
    pub read: Expr,
    pub ty: Ty,
    pub is_mutable: bool,
    pub is_risky: bool,
}

impl From<&Local> for Place {
    fn from(local: &Local) -> Place {
        Place {
            read: local.variable.into(),
            ty: local.ty.clone(),
            is_mutable: local.access == Access::Mutable,
            is_risky: local.is_risky,
        }
    }
}

impl Place {
    pub(super) fn write(&self, value: Expr) -> Expr {
        let value = Box::new(value);
        match self.read.kind.clone() {
            ExprKind::VariableGet { variable, .. } => ExprKind::VariableSet { variable, value },
            ExprKind::StaticGet(target) => ExprKind::StaticSet { target, value },
            ExprKind::Get { receiver, mut selector } => {
                selector.static_type = None;
                ExprKind::Set { receiver, selector, value }
            }
            ExprKind::SuperGet(selector) => ExprKind::SuperSet { selector, value },
            _ => value.kind,
        }
        .into()
    }
}

impl Generator {
    pub(super) fn read(&mut self, place: &Place) -> Expr {
        self.risks += usize::from(place.is_risky);
        place.read.clone()
    }

    /// `place = e`, or `place = place + e`.
    pub(super) fn assign(&mut self, place: &Place) -> Expr {
        self.risks += usize::from(place.is_risky);
        let mut value = self.expr(&place.ty);
        if place.ty == Ty::Int && self.random.percent(50) {
            value = integers(place.read.clone(), "+", value);
        }
        place.write(value)
    }

    fn locals<'g>(&'g self, ty: &'g Ty, to_assign: bool) -> impl Iterator<Item = &'g Local> {
        let usable = move |local: &&Local| !to_assign || local.access == Access::Mutable;
        self.scope.locals.iter().filter(usable).filter(move |local| self.fits(&local.ty, ty))
    }

    pub(super) fn has_local(&self, ty: &Ty, to_assign: bool) -> bool {
        self.locals(ty, to_assign).next().is_some()
    }

    pub(super) fn local(&mut self, ty: &Ty, to_assign: bool) -> Place {
        let locals: Vec<_> = self.locals(ty, to_assign).cloned().collect();
        Place::from(&self.random.pick_recent(&locals))
    }

    pub(super) fn read_local(&mut self, ty: &Ty) -> Expr {
        let place = self.local(ty, false);
        self.read(&place)
    }

    pub(super) fn assign_local(&mut self, ty: &Ty) -> Expr {
        let place = self.local(ty, true);
        self.assign(&place)
    }

    pub(super) fn assignment(&mut self) {
        let assignment = self.assign_local(&Ty::Void);
        self.emit(assignment);
    }

    pub(super) fn counters(&self) -> impl Iterator<Item = &Local> {
        self.scope.locals.iter().filter(|local| local.access == Access::Counter)
    }

    pub(super) fn advance_counter(&mut self, _: &Ty) -> Expr {
        let counters: Vec<_> = self.counters().map(|local| local.variable).collect();
        increment(self.random.pick_recent(&counters))
    }

    pub(super) fn declare_local(&mut self) {
        let ty = self.any_type();
        let access = self.random.pick(&[Access::Mutable, Access::Mutable, Access::Final]);
        let starts_null = ty.is(Container::Nullable) && access == Access::Mutable;
        let value = (!starts_null || self.random.percent(40)).then(|| self.expr(&ty));
        let declaration = self.declare(&ty, access, value);
        self.emit(declaration);
    }

    pub(super) fn declare_late_local(&mut self) {
        let ty = self.late_type();
        let value = self.random.percent(55).then(|| self.deferred(|g| g.lazy_initializer(&ty)));
        let is_final = self.random.percent(50);
        let access = if is_final && value.is_some() { Access::Final } else { Access::Mutable };
        let mut declaration = self.declare(&ty, access, value);
        declaration.modifiers = late(declaration.modifiers, is_final);
        self.emit(declaration);
        let Some(local) = self.scope.locals.last_mut() else { return };
        local.is_risky = true;
        let place = Place::from(&*local);
        self.exercise(&place);
    }

    /// Null is often among its values, because a lowering may take null for "not yet set".
    pub(super) fn late_type(&mut self) -> Ty {
        if self.random.percent(30) { self.nullable_type() } else { self.data_type() }
    }

    /// An initializer that shows when it runs, and sometimes throws.
    pub(super) fn lazy_initializer(&mut self, ty: &Ty) -> Expr {
        let may_throw = self.chooses(Construct::ThrowingInitializer);
        let value = if may_throw { self.throw_or(ty) } else { self.expr(ty) };
        if self.random.percent(25) {
            return value;
        }
        let effect = self.literal(&Ty::Void);
        self.after(effect, value)
    }

    /// Emits a few reads and writes of `place`, among other statements.
    pub(super) fn exercise(&mut self, place: &Place) {
        self.several(2, 4, |g| match g.random.below(5) {
            0 | 1 if place.is_mutable => g.often_contained(|g| {
                let assignment = g.assign(place);
                if g.random.percent(25) {
                    g.observe(assignment, &place.ty)
                } else {
                    g.emit(assignment)
                }
            }),
            0 => g.statement(),
            _ => g.often_contained(|g| {
                let value = g.read(place);
                g.observe(value, &place.ty);
            }),
        });
    }

    /// A static that fits `ty`: one that exists, or a new one.
    fn static_place(&mut self, ty: &Ty, to_assign: bool) -> Place {
        let usable = |place: &&Place| self.fits(&place.ty, ty) && (place.is_mutable || !to_assign);
        let known: Vec<_> = self.statics.iter().filter(usable).cloned().collect();
        if !known.is_empty() && self.random.percent(80) {
            return self.random.pick(&known);
        }
        let is_mutable = to_assign || self.random.percent(60);
        self.declare_static(if *ty == Ty::Void { &Ty::Int } else { ty }, is_mutable)
    }

    fn declare_static(&mut self, ty: &Ty, is_mutable: bool) -> Place {
        let (name, risks) = (self.name("g"), self.risks);
        self.room -= 1;
        let (target, is_late) = self.in_any_library(|g| {
            let members = if g.has_room() && g.chooses(Construct::StaticAccessor) {
                g.accessors(name, ty, is_mutable)
            } else {
                vec![g.field(name, ty, is_mutable)]
            };
            let is_late = members[0].modifiers.has(Modifier::Late);
            members.into_iter().for_each(|member| _ = g.add_static(member));
            (g.here().member(name.as_str()), is_late)
        });
        let read = ExprKind::StaticGet(target).into();
        let place =
            Place { read, ty: ty.clone(), is_mutable, is_risky: is_late || self.risks > risks };
        self.statics.push(place.clone());
        place
    }

    /// A static field.
    fn field(&mut self, name: Symbol, ty: &Ty, is_mutable: bool) -> Member {
        if self.chooses(Construct::LateField) {
            return self.late_field(name, ty, is_mutable);
        }
        let value = if self.random.percent(60) { self.lazy_initializer(ty) } else { self.leaf(ty) };
        let field = Member::field(self.member_name(name), ty.kernel(), Some(value));
        if is_mutable { field } else { field.with(Modifier::Final) }
    }

    pub(super) fn late_field(&mut self, name: Symbol, ty: &Ty, is_mutable: bool) -> Member {
        let value = (!is_mutable || self.random.percent(40)).then(|| self.lazy_initializer(ty));
        let is_final = !is_mutable || value.is_none() && self.random.percent(50);
        let mut field = Member::field(self.member_name(name), ty.kernel(), value);
        field.modifiers = late(field.modifiers, is_final);
        field
    }

    /// A getter, and a setter if `is_mutable`.
    pub(super) fn accessors(&mut self, name: Symbol, ty: &Ty, is_mutable: bool) -> Vec<Member> {
        let name = self.member_name(name);
        let getter = self.function(&Signature::new([], ty.clone()));
        let mut members = vec![Member::procedure(name, ProcedureKind::Getter, getter)];
        if is_mutable {
            let signature = Signature::new([ty.clone()], Ty::Void);
            let setter = self.function_of_kind(&signature, BodyKind::Sync);
            members.push(Member::procedure(name, ProcedureKind::Setter, setter));
        }
        members
    }

    pub(super) fn read_static(&mut self, ty: &Ty) -> Expr {
        let place = self.static_place(ty, false);
        self.read(&place)
    }

    pub(super) fn assign_static(&mut self, ty: &Ty) -> Expr {
        let place = self.static_place(ty, true);
        self.assign(&place)
    }

    pub(super) fn exercise_static(&mut self) {
        let (ty, is_mutable) = (self.data_type(), self.random.percent(60));
        let place = self.declare_static(if ty.is_closed() { &ty } else { &Ty::Int }, is_mutable);
        self.exercise(&place);
    }

    /// Emits code that prints all that `value` has to show.
    pub(super) fn observe(&mut self, value: Expr, ty: &Ty) {
        match ty {
            Ty::Void => self.emit(value),
            Ty::Function(signature) => {
                let (result, ty) = self.call_value(value, signature, &Ty::Void);
                self.observe(result, &ty);
            }
            Ty::Vector => self.observe_vector(value),
            Ty::Class(..) => self.observe_object(value, ty),
            Ty::Of(Container::Iterable, item) => self.observe_iterable(value, item),
            Ty::Of(Container::Future, item) => self.observe_future(value, item),
            Ty::Of(Container::Stream, item) => self.observe_stream(value, item),
            _ => self.emit(print(value)),
        }
    }

    pub(super) fn observe_any(&mut self) {
        let ty = self.any_type();
        self.observe_a(&ty);
    }

    pub(super) fn observe_a(&mut self, ty: &Ty) {
        let value = self.expr(ty);
        self.observe(value, ty);
    }

    pub(super) fn observe_local(&mut self) {
        let place = self.local(&Ty::Void, false);
        let value = self.read(&place);
        self.observe(value, &place.ty);
    }

    /// Shows most of the locals but the first `known`.
    pub(super) fn observe_locals(&mut self, known: usize) {
        for index in known..self.scope.locals.len() {
            let local = self.scope.locals[index].clone();
            if !local.is_risky && self.random.percent(70) {
                self.at_depth(0, |g| g.observe(local.variable.into(), &local.ty));
            }
        }
    }

    pub(super) fn effect(&mut self) {
        let effect = self.expr(&Ty::Void);
        self.emit(effect);
    }
}

pub(super) fn late(modifiers: Modifiers, is_final: bool) -> Modifiers {
    let modifiers = modifiers.with(Modifier::Late);
    if is_final { modifiers.with(Modifier::Final) } else { modifiers }
}
