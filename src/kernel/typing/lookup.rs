//! Finding the member that a name means on a type, and its type there.

use super::Typing;
use crate::kernel::Nullability::{NonNullable, Nullable};
use crate::kernel::{
    FunctionType, InterfaceType, LibraryRef, MemberKind, MemberRef, Name, RecordType, Substitution,
    Type, Usage,
};

/// A member, as one receiver sees it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Resolution {
    /// The interface target. A record's field and a function's `call` have none.
    pub target: Option<MemberRef>,
    /// What reading it gives, or what assigning it takes, with the receiver's type arguments.
    pub ty: Type,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Unresolved {
    /// The receiver has no such member.
    Missing,
    /// There is no telling.
    Unknown,
}

impl Typing<'_> {
    /// The instance member `name` of a receiver of the type `receiver`.
    pub fn lookup(&self, receiver: &Type, name: Name, usage: Usage) -> Option<Resolution> {
        self.try_lookup(receiver, name, None, usage).ok()
    }

    /// With a `target`, that is the member, if it is at hand.
    pub(super) fn try_lookup(
        &self,
        receiver: &Type,
        name: Name,
        target: Option<MemberRef>,
        usage: Usage,
    ) -> Result<Resolution, Unresolved> {
        let receiver = self.resolved(receiver);
        if let Some(ty) = built_in(&receiver, name).filter(|_| usage == Usage::Get) {
            return Ok(Resolution { target: None, ty: ty.clone() });
        }
        let core = |name| InterfaceType::new(LibraryRef::core().class(name), []);
        let interface = match receiver {
            Type::Invalid | Type::Never(NonNullable) => return Err(Unresolved::Unknown),
            _ if receiver.nullability() == Nullable => core("Object"),
            Type::Interface(interface, _) => interface,
            Type::Function(..) => core("Function"),
            Type::Record(..) => core("Record"),
            _ => core("Object"),
        };
        let found = match target.filter(|&it| self.hierarchy.member(it, usage).is_some()) {
            Some(target) => self.seen_from(&interface, target, usage),
            None => self.most_specific(&interface, name, usage),
        };
        found.ok_or_else(|| self.why_unresolved(&interface, target, usage))
    }

    /// A program may have been compiled for a platform that has more than the one at hand.
    fn why_unresolved(
        &self,
        receiver: &InterfaceType,
        target: Option<MemberRef>,
        usage: Usage,
    ) -> Unresolved {
        let hierarchy = self.hierarchy;
        let is_elsewhere = target.is_some_and(|it| {
            !hierarchy.is_own(it.library) && hierarchy.member(it, usage).is_none()
        });
        if is_elsewhere || !hierarchy.knows_all_of(receiver) {
            Unresolved::Unknown
        } else {
            Unresolved::Missing
        }
    }

    /// `target` as a member of `receiver`, if that is a subtype of its class.
    pub(crate) fn seen_from(
        &self,
        receiver: &InterfaceType,
        target: MemberRef,
        usage: Usage,
    ) -> Option<Resolution> {
        let owner = self.hierarchy.as_instance_of(receiver, target.class_ref()?)?;
        self.declared_in(&owner, target.name, usage)
    }

    fn declared_in(&self, owner: &InterfaceType, name: Name, usage: Usage) -> Option<Resolution> {
        let target = owner.class.member_named(name);
        let member = self.hierarchy.member(target, usage).filter(|it| it.is_instance_member())?;
        let parameters = &self.hierarchy.class(owner.class)?.type_parameters;
        let ty = member.static_type(usage).apart_from(&owner.arguments);
        let ty = Substitution::new(parameters, &owner.arguments).apply(&ty);
        Some(Resolution { target: Some(target), ty })
    }

    /// The class's own member, or of those that it inherits the one that can stand for all.
    fn most_specific(&self, class: &InterfaceType, name: Name, usage: Usage) -> Option<Resolution> {
        self.declared_in(class, name, usage).or_else(|| {
            let supertypes = self.hierarchy.supertypes(class);
            let inherited = supertypes.iter().skip(1);
            let candidates =
                inherited.filter_map(|it| Some((it, self.declared_in(it, name, usage)?)));
            let best = candidates.reduce(|best, other| {
                let (old, new) = (&best.1.ty, &other.1.ty);
                let (narrow, wide) = if usage == Usage::Set { (old, new) } else { (new, old) };
                let extends = |sub, sup: &InterfaceType| {
                    self.hierarchy.as_instance_of(sub, sup.class).is_some()
                };
                let is_better = extends(other.0, best.0)
                    || self.is_subtype(narrow, wide)
                        && !self.is_subtype(wide, narrow)
                        && !extends(best.0, other.0);
                if is_better { other } else { best }
            });
            best.map(|(_, found)| found)
        })
    }

    /// The member that `super.name` means.
    pub(super) fn lookup_super(
        &self,
        name: Name,
        target: Option<MemberRef>,
        usage: Usage,
    ) -> Result<Resolution, Unresolved> {
        let this = self.this.as_ref().ok_or(Unresolved::Unknown)?;
        let class = self.hierarchy.class(this.class).ok_or(Unresolved::Unknown)?;
        let mut parents = class.mixin.iter().chain(&class.superclass);
        let targeted = target.and_then(|it| self.seen_from(this, it, usage));
        let found = targeted.or_else(|| parents.find_map(|it| self.most_specific(it, name, usage)));
        found.ok_or_else(|| self.why_unresolved(this, target, usage))
    }

    /// The type of a static member.
    pub(crate) fn type_of_static(&self, target: MemberRef, usage: Usage) -> Option<Type> {
        Some(self.hierarchy.member(target, usage)?.static_type(usage))
    }

    /// A constructor or a factory, as a function that takes its class's type arguments.
    pub(crate) fn constructor(&self, target: MemberRef) -> Option<FunctionType> {
        let member = self.hierarchy.member(target, Usage::Construct)?;
        let mut signature = member.function()?.signature();
        let class = target.class_ref();
        if let MemberKind::Constructor { .. } = member.kind {
            let class = self.hierarchy.class(class?)?;
            signature.type_parameters.clone_from(&class.type_parameters);
            signature.return_type = class.this_type().into();
        } else if signature.return_type == Type::Dynamic {
            let arguments = signature.type_parameters.iter().map(|it| it.as_type());
            signature.return_type = Type::interface(class?, arguments);
        }
        Some(signature)
    }
}

/// The type of a member that no class declares.
fn built_in(receiver: &Type, name: Name) -> Option<&Type> {
    let is_function = || match receiver {
        Type::Interface(it, _) => it.class == LibraryRef::core().class("Function"),
        _ => matches!(receiver, Type::Function(..)),
    };
    match receiver {
        _ if receiver.nullability() == Nullable => None,
        Type::Record(record, _) => record.field(name),
        _ => (name.text.as_str() == "call" && is_function()).then_some(receiver),
    }
}

impl RecordType {
    pub(crate) fn field(&self, name: Name) -> Option<&Type> {
        let named = self.named.iter().find(|(own, _)| *own == name.text).map(|(_, ty)| ty);
        named.or_else(|| {
            let number: usize = name.text.as_str().strip_prefix('$')?.parse().ok()?;
            self.positional.get(number.checked_sub(1)?)
        })
    }
}
