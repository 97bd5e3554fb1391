//! The instance members of classes.

use super::Generator;
use super::classes::ClassInfo;
use super::functions::method;
use super::objects::typed_get;
use super::platform::{self, print};
use super::table::Construct;
use super::ty::{Signature, Ty};
use crate::kernel::{
    BodyKind, Class, Expr, Function, Member, MemberKind, MemberRef, Modifier, Name, ProcedureKind,
    Stmt, StmtKind, Symbol, Type, Variable,
};

/// A name in a family's interface, which each class may implement in its own way.
#[derive(Clone)]
pub(super) struct Slot {
    /// The nearest declaration.
    pub target: MemberRef,
    /// A method's is a function type.
    pub ty: Ty,
    pub kind: SlotKind,
    /// Its code only uses the slots of lower rank, and `super`.
    pub rank: usize,
    /// Whether it takes a value of the class's type parameter, and so must check it.
    is_covariant: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum SlotKind {
    Final,
    Mutable,
    Method,
    Operator,
}

impl Slot {
    /// Whether this is the field that gives a generic class a value of its type parameter.
    pub(super) fn is_witness(&self) -> bool {
        self.rank == 0
    }

    pub(super) fn is_property(&self) -> bool {
        matches!(self.kind, SlotKind::Final | SlotKind::Mutable)
    }
}

impl ClassInfo {
    pub(super) fn add_slot(&mut self, slot: Slot) {
        match self.slots.iter_mut().find(|it| it.target.name == slot.target.name) {
            Some(inherited) => *inherited = slot,
            None => self.slots.push(slot),
        }
    }
}

impl Generator {
    /// Those that the code at hand can name.
    pub(super) fn slots(&self, ty: &Ty) -> Vec<Slot> {
        let mut slots = self.all_slots(ty);
        slots.retain(|slot| self.can_see(slot.target.name));
        slots
    }

    pub(super) fn all_slots(&self, ty: &Ty) -> Vec<Slot> {
        let Some(class) = self.class_of(ty) else { return Vec::new() };
        let seen = |slot: &Slot| Slot { ty: class.seen_from(&slot.ty, ty), ..slot.clone() };
        class.slots.iter().map(seen).collect()
    }

    pub(super) fn member_name(&self, name: Symbol) -> Name {
        self.here().name(name.as_str())
    }

    pub(super) fn witness_slot(&mut self, index: usize) -> Option<Slot> {
        let ty = Ty::Parameter(self.classes[index].parameter?);
        let name = self.name("m");
        let target = self.classes[index].reference.member(name.as_str());
        Some(Slot { target, ty, kind: SlotKind::Final, rank: 0, is_covariant: false })
    }

    /// A value whose type is a type parameter: a parameter, or else the class's field.
    pub(super) fn witness(&mut self, ty: &Ty) -> Expr {
        let slots = self.scope.this.as_ref().map(|this| self.slots(&this.ty)).unwrap_or_default();
        match slots.iter().find(|slot| slot.is_witness() && slot.ty == *ty) {
            Some(slot) => typed_get(Expr::this(), slot.target, ty),
            None => self.read_local(ty),
        }
    }

    pub(super) fn new_slot(&mut self, index: usize) -> Slot {
        use SlotKind::{Final, Method, Mutable, Operator};
        let parameter = self.classes[index].parameter.filter(|_| self.random.percent(60));
        let parameter = parameter.map(Ty::Parameter);
        let mut name = self.slot_name(index);
        let rank = self.names as usize;
        let mut kind = self.random.pick(&[Final, Mutable, Mutable, Method, Method, Method]);
        let mut is_covariant = parameter.is_some() && kind != Final;
        let ty = match (kind, parameter) {
            (Method, Some(parameter)) => {
                let mut signature = self.parameters(Self::any_type);
                signature.returns = self.random.pick(&[Ty::Int, Ty::Void, parameter.clone()]);
                signature.required.insert(0, parameter);
                signature.into()
            }
            (Method, None)
                if self.operators < OPERATORS.len() && self.chooses(Construct::Operator) =>
            {
                (name, kind, is_covariant) = (OPERATORS[self.operators].into(), Operator, false);
                self.operators += 1;
                Signature::new([Ty::Int], Ty::Int).into()
            }
            (Method, None) => self.function_type(),
            (_, Some(parameter)) => parameter,
            (Final, None) if self.allows(Construct::FunctionType) && self.random.percent(20) => {
                Signature::new([Ty::Int], Ty::Int).into()
            }
            (_, None) => self.late_type(),
        };
        let target = self.classes[index].reference.member(name.as_str());
        Slot { target, ty, kind, rank, is_covariant }
    }

    /// A private name may be spelled like one that the class inherits from another library.
    fn slot_name(&mut self, index: usize) -> Symbol {
        let is_private = self.chooses(Construct::PrivateName)
            || self.allows(Construct::OtherLibrary) && self.random.percent(40);
        let fresh = self.name(if is_private { "_m" } else { "m" });
        let taken = || self.classes.iter().flat_map(|it| &it.slots).map(|it| it.target.name);
        let is_free = |&text: &Symbol| !taken().any(|it| it == self.member_name(text));
        let mut inherited = self.classes[index].slots.iter().map(|it| it.target.name.text);
        is_private.then(|| inherited.find(is_free)).flatten().unwrap_or(fresh)
    }

    /// Implements `slots`. Gives the fields that the constructors must initialize.
    pub(super) fn define_slots(
        &mut self,
        class: &mut Class,
        index: usize,
        mut slots: Vec<Slot>,
        parent: &Option<Ty>,
    ) -> Vec<Slot> {
        for slot in &mut slots {
            slot.target = class.reference.member_named(slot.target.name);
            self.classes[index].add_slot(slot.clone());
        }
        let has_constructors = !class.modifiers.has(Modifier::MixinDeclaration);
        slots.retain(|slot| {
            self.room = self.random.between(1, 3) as isize;
            let mut members = self.scoped(|g| {
                g.scope.this = Some(g.this(index, parent, slot.rank));
                g.implement(slot, has_constructors)
            });
            let needs_value =
                matches!(members[0].kind, MemberKind::Field { initializer: None, .. })
                    && !members[0].modifiers.has(Modifier::Late);
            if slot.is_covariant {
                members.iter_mut().for_each(check_covariance);
            }
            class.members.append(&mut members);
            needs_value
        });
        slots
    }

    fn implement(&mut self, slot: &Slot, has_constructors: bool) -> Vec<Member> {
        let (name, is_mutable) = (slot.target.name, slot.kind == SlotKind::Mutable);
        if let (Some(signature), false) = (slot.ty.signature(), slot.is_property()) {
            let is_method = slot.kind == SlotKind::Method;
            let kind = if is_method { ProcedureKind::Method } else { ProcedureKind::Operator };
            let mut function = self.function(signature);
            self.call_super_first(slot, &mut function);
            return vec![Member::procedure(name, kind, function)];
        }
        // The witness has nothing of lower rank to get a value from.
        if !slot.is_witness() {
            // The VM's errors show a private name with a number after it.
            if self.chooses(Construct::LateField) && !(self.mix.is_for_sdk && name.is_private()) {
                return vec![self.late_field(name.text, &slot.ty, is_mutable)];
            }
            if self.chooses(Construct::Accessor) || !has_constructors && !slot.ty.is_closed() {
                return self.accessors(name.text, &slot.ty, is_mutable);
            }
        }
        let is_inline = !slot.is_witness() && slot.ty.is_closed();
        let value = (is_inline && (!has_constructors || self.random.percent(50)))
            .then(|| self.at_top_level(|g| g.lazy_initializer(&slot.ty)));
        let field = Member::field(name, slot.ty.kernel(), value);
        vec![if is_mutable { field } else { field.with(Modifier::Final) }]
    }

    /// Makes a method say which it is, and an override often call the one that it overrides.
    fn call_super_first(&mut self, slot: &Slot, function: &mut Function) {
        let parent = self.scope.this.as_ref().and_then(|this| this.parent.clone());
        let slots = parent.map(|parent| self.slots(&parent)).unwrap_or_default();
        let overridden = slots.into_iter().find(|it| it.target.name == slot.target.name);
        let mut statements = self.emitted(|g| {
            g.print_marker();
            if let Some(slot) =
                overridden.filter(|_| g.allows(Construct::SuperCall) && g.random.percent(60))
            {
                let (call, ty) = g.at_depth(0, |g| g.invoke_slot(None, &slot, &Ty::Void));
                g.emit(if ty.is_plain() { print(call) } else { call });
            }
        });
        if let Some(Stmt { kind: StmtKind::Block(own), .. }) = function.body.as_deref_mut() {
            statements.append(own);
            *own = statements;
        }
    }

    /// Perhaps overrides members of `Object`. They use nothing else, because any code may call them.
    pub(super) fn object_members(&mut self, class: &mut Class) {
        let announcing = |g: &mut Self, parameters: &[Ty], returns: Ty| {
            g.function_with(&Signature::new(parameters, returns.clone()), BodyKind::Sync, |g| {
                g.print_marker();
                let result = g.scalar(&returns);
                g.emit(Stmt::returning(result.into()));
            })
        };
        if self.chooses(Construct::ToString) {
            class.members.push(method("toString".into(), announcing(self, &[], Ty::String)));
        }
        if self.chooses(Construct::EqualsOperator) {
            let mut function = announcing(self, &[Ty::Object], Ty::Bool);
            function.positional[0].ty = Type::object();
            class.members.push(Member::procedure("==".into(), ProcedureKind::Operator, function));
        }
        if self.allows(Construct::Misuse) && self.random.percent(40) {
            let (ty, invocation) = (Type::core("Invocation", []), Variable::fresh(self.name("p")));
            let shown = ["memberName", "positionalArguments"]
                .map(|name| print(platform::get(invocation.into(), &ty, name)).into());
            let body = Stmt::block(shown.into_iter().chain([Stmt::returning(self.marker())]));
            let function = Function::new(vec![invocation.declare(ty)], Type::Dynamic, body);
            class.members.push(method("noSuchMethod".into(), function));
        }
    }
}

/// Each is used once in a program, so that no two slots have one name.
const OPERATORS: &[&str] = &["+", "[]", "-"];

fn check_covariance(member: &mut Member) {
    let modifiers = match &mut member.kind {
        MemberKind::Field { .. } => Some(&mut member.modifiers),
        MemberKind::Procedure { function, .. } | MemberKind::Constructor { function, .. } => {
            function.positional.first_mut().map(|parameter| &mut parameter.modifiers)
        }
    };
    if let Some(modifiers) = modifiers {
        *modifiers = modifiers.with(Modifier::CovariantByClass);
    }
}
