//! Uses of the members of generated classes.

use super::Generator;
use super::functions::from_dynamic;
use super::members::{Slot, SlotKind};
use super::platform::print;
use super::scope::Access;
use super::table::Construct;
use super::ty::{Signature, Ty};
use super::variables::Place;
use crate::kernel::{Dispatch, Expr, ExprKind, MemberRef, Selector, Variable};

/// About how many statements a member runs.
const MEMBER_COST: usize = 6;

/// Whose slot is used.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Owner {
    Any,
    This,
    Super,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Use {
    Get,
    Set,
    Invoke,
}

impl Generator {
    /// The slots whose `usage` gives a value that fits `wanted`, each with its receiver's type.
    fn usable_slots(&self, owner: Owner, usage: Use, wanted: &Ty) -> Vec<(Ty, Slot)> {
        let (receivers, below) = match (owner, &self.scope.this) {
            (Owner::Any, _) => {
                (self.usable_classes().map(|class| class.ty(&Ty::Int)).collect(), usize::MAX)
            }
            (Owner::This, Some(this)) => (vec![this.ty.clone()], this.rank),
            (Owner::Super, Some(this)) => {
                (Vec::from_iter(this.parent.clone()), this.rank.saturating_add(1))
            }
            (_, None) => (Vec::new(), 0),
        };
        let gives = |slot: &Slot| match (usage, slot.ty.signature()) {
            (Use::Get, _) => slot.kind != SlotKind::Operator && self.fits(&slot.ty, wanted),
            (Use::Set, _) => slot.kind == SlotKind::Mutable && self.fits(&slot.ty, wanted),
            (Use::Invoke, Some(signature)) => self.yields(signature, wanted),
            (Use::Invoke, None) => false,
        };
        let slots =
            |ty: &Ty| self.slots(ty).into_iter().map(|slot| (ty.clone(), slot)).collect::<Vec<_>>();
        receivers
            .iter()
            .flat_map(slots)
            .filter(|(_, slot)| slot.rank < below && gives(slot))
            .collect()
    }

    pub(super) fn has_slot(&self, owner: Owner, usage: Use, wanted: &Ty) -> bool {
        self.affords(MEMBER_COST) && !self.usable_slots(owner, usage, wanted).is_empty()
    }

    pub(super) fn use_slot(&mut self, owner: Owner, usage: Use, wanted: &Ty) -> Expr {
        let (ty, slot) = self.random.pick(&self.usable_slots(owner, usage, wanted));
        let receiver = match owner {
            Owner::Any => Some(self.expr(&ty)),
            Owner::This => Some(Expr::this()),
            Owner::Super => None,
        };
        match usage {
            Use::Get => self.get_slot(receiver, &slot),
            Use::Invoke => self.invoke_slot(receiver, &slot, wanted).0,
            Use::Set => {
                let (place, value) = (self.slot_place(receiver, &slot), self.expr(&slot.ty));
                place.write(value)
            }
        }
    }

    /// How to reach `slot` on an explicit receiver.
    fn selector(&mut self, slot: &Slot, static_type: &Ty) -> Selector {
        let class = self.classes.iter().find(|it| Some(it.reference) == slot.target.class_ref());
        let can_be_direct = class.is_some_and(|it| it.allows_direct_access());
        if can_be_direct && self.chooses(Construct::DirectDispatch) {
            Selector::new(slot.target.name, Dispatch::Direct(slot.target))
        } else {
            Selector { static_type: Some(static_type.kernel()), ..slot.target.into() }
        }
    }

    /// `receiver.slot`, or `super.slot` without a receiver.
    fn slot_place(&mut self, receiver: Option<Expr>, slot: &Slot) -> Place {
        self.work += self.repeats;
        self.risks += 1;
        let read = match receiver {
            Some(receiver) => receiver.get(self.selector(slot, &slot.ty)),
            None => ExprKind::SuperGet(Box::new(slot.target.into())).into(),
        };
        let is_mutable = slot.kind == SlotKind::Mutable;
        Place { read, ty: slot.ty.clone(), is_mutable, is_risky: true }
    }

    pub(super) fn get_slot(&mut self, receiver: Option<Expr>, slot: &Slot) -> Expr {
        match receiver {
            Some(receiver) if self.chooses(Construct::DynamicDispatch) => {
                self.risks += 1;
                from_dynamic(receiver.get(dynamic(slot)), &slot.ty)
            }
            _ => self.slot_place(receiver, slot).read,
        }
    }

    /// A call of a method, or of the function in a property, and its type.
    pub(super) fn invoke_slot(
        &mut self,
        receiver: Option<Expr>,
        slot: &Slot,
        wanted: &Ty,
    ) -> (Expr, Ty) {
        let signature = slot.ty.signature().cloned().unwrap_or_default();
        self.work += self.repeats * MEMBER_COST;
        self.risks += 1;
        let is_dynamic = receiver.is_some() && self.chooses(Construct::DynamicDispatch);
        let tears_off = slot.kind == SlotKind::Method && self.chooses(Construct::MethodTearOff);
        if !is_dynamic && (tears_off || slot.is_property()) {
            let function = self.get_slot(receiver, slot);
            return self.call_value(function, &signature, wanted);
        }
        let (arguments, signature) = self.arguments(&signature, wanted);
        let call = match receiver {
            Some(receiver) if is_dynamic => {
                from_dynamic(receiver.invoke(dynamic(slot), arguments), &signature.returns)
            }
            Some(receiver) => {
                let call =
                    receiver.invoke(self.selector(slot, &signature.clone().into()), arguments);
                self.reordered(call, &signature)
            }
            None => {
                ExprKind::SuperInvoke { selector: Box::new(slot.target.into()), arguments }.into()
            }
        };
        (call, signature.returns)
    }

    pub(super) fn observe_object(&mut self, object: Expr, ty: &Ty) {
        let mut slots = self.slots(ty);
        slots.retain(|slot| slot.is_property() && slot.ty.is_plain());
        if slots.is_empty() || self.allows(Construct::ToString) && self.random.percent(30) {
            let text = if self.allows(Construct::ToString) { print(object) } else { object };
            return self.emit(text);
        }
        let slot = self.random.pick(&slots);
        let value = self.get_slot(Some(object), &slot);
        self.observe(value, &slot.ty);
    }

    /// Makes an object, and uses most of its members.
    pub(super) fn exercise_object(&mut self) {
        let ty = self.class_type();
        let object = self.construct(&ty);
        let object = self.define(&ty, Access::Final, object);
        let mut slots = self.slots(&ty);
        self.random.shuffle(&mut slots);
        for slot in slots.iter().take(3) {
            self.at_depth(1, |g| g.exercise_slot(object, slot));
        }
    }

    fn exercise_slot(&mut self, object: Variable, slot: &Slot) {
        if slot.ty.signature().is_none() {
            let place = self.slot_place(Some(object.into()), slot);
            return self.exercise(&place);
        }
        self.often_contained(|g| {
            let (result, ty) = g.invoke_slot(Some(object.into()), slot, &Ty::Void);
            g.observe(result, &ty);
        });
    }

    /// `object..a()..b = c`, as the front end writes it.
    pub(super) fn cascade(&mut self, ty: &Ty) -> Expr {
        let (object, slots) = (self.expr(ty), self.slots(ty));
        if slots.is_empty() {
            return object;
        }
        self.bound(ty, object, |g, object| {
            let sections = g.several(1, 2, |g| match g.random.pick(&slots) {
                slot if slot.ty.signature().is_some() => {
                    g.invoke_slot(Some(object.into()), &slot, &Ty::Void).0
                }
                slot => match g.slot_place(Some(object.into()), &slot) {
                    place if place.is_mutable => g.assign(&place),
                    place => place.read,
                },
            });
            ExprKind::Block {
                statements: sections.into_iter().map(Into::into).collect(),
                value: Expr::from(object).into(),
            }
            .into()
        })
    }

    /// A dynamic use that may be wrong in its receiver, its name or its arguments.
    pub(super) fn misuse(&mut self) {
        let ty = self.class_type();
        let mut slots = self.slots(&ty);
        // The VM shows a private setter's symbol without its `=`.
        let is_shown_alike = |slot: &Slot| !(self.mix.is_for_sdk && slot.target.name.is_private());
        slots.retain(|slot| slot.kind != SlotKind::Operator && is_shown_alike(slot));
        let slot = (!slots.is_empty() && self.random.percent(70)).then(|| self.random.pick(&slots));
        let selector =
            slot.as_ref().map_or(Selector::new("missing".into(), Dispatch::Dynamic), dynamic);
        let receiver =
            if self.random.percent(85) { self.expr(&ty) } else { self.expr(&Ty::Dynamic) };
        let own = slot.map(|slot| slot.ty);
        self.risks += 1;
        let access = match own.as_ref().and_then(Ty::signature) {
            Some(signature) => {
                let mut arguments = self.arguments(signature, &Ty::Void).0;
                if let Some(last) = arguments.positional.last_mut() {
                    *last = self.scalar_of_any_type();
                }
                receiver.invoke(selector, arguments)
            }
            None if self.random.percent(60) => receiver.set(selector, self.scalar_of_any_type()),
            None if own.is_some() || self.random.percent(50) => receiver.get(selector),
            None => receiver.invoke(selector, [self.int()]),
        };
        // What a method returns may be code, which must not be printed or left to fail unheard.
        match own.as_ref().and_then(Ty::signature).map(|it| &it.returns) {
            Some(returns) if !returns.is_plain() => self.emit(access),
            _ => self.emit(print(access)),
        }
    }

    fn scalar_of_any_type(&mut self) -> Expr {
        let ty = self.random.pick(&[Ty::Int, Ty::String, Ty::Bool]);
        self.expr(&ty)
    }

    /// A dynamic call of a closure, with an argument that may have the wrong type.
    pub(super) fn mistyped_call(&mut self) {
        let closure = Expr::from(self.closure(&Signature::new([Ty::Int], Ty::Int)));
        let (selector, argument) =
            (Selector::new("call".into(), Dispatch::Dynamic), self.scalar_of_any_type());
        self.risks += 1;
        self.emit(print(closure.invoke(selector, [argument])));
    }
}

fn dynamic(slot: &Slot) -> Selector {
    Selector::new(slot.target.name, Dispatch::Dynamic)
}

/// `receiver.{target}{ty}`.
pub(super) fn typed_get(receiver: Expr, target: MemberRef, ty: &Ty) -> Expr {
    receiver.get(Selector { static_type: Some(ty.kernel()), ..target.into() })
}
