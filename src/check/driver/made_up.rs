//! Making up a concrete subclass, through which an abstract class's or a mixin's members can run.

use rustc_hash::FxHashSet;

use super::calls::Call;
use super::{Driver, opaque};
use crate::kernel::{
    Class, ClassRef, Expr, Function, Initializer, InterfaceType, Member, MemberRef, Modifier, Name,
    Stmt, Substitution, Type, Variable,
};

#[derive(Clone)]
pub(super) struct MadeUp<'p> {
    /// It has the type parameters of the class that it was made up for.
    pub class: ClassRef,
    /// The class whose constructors it forwards to, and that one's type arguments.
    pub base: &'p Class,
    pub base_types: Vec<Type>,
    pub constructors: Vec<&'p Member>,
}

/// The constructor of a made-up class that makes the call at `index` of [`Call::all_of`].
pub(super) fn forwarding_constructor(class: ClassRef, name: Name, index: usize) -> MemberRef {
    class.member_named(format!("{}#{index}", name.text).as_str().into())
}

impl<'p> Driver<'_, 'p> {
    pub(super) fn made_up(&mut self, class: &'p Class) -> Option<MadeUp<'p>> {
        if !self.made_up.contains_key(&class.reference) {
            let made_up = self.make_up(class, "");
            self.made_up.insert(class.reference, made_up);
        }
        self.made_up[&class.reference].clone()
    }

    /// `class Made extends C`, or if nothing can extend `C`, `class Made = Base with C`. What is
    /// abstract in it is opaque, and its name starts with `prefix`.
    pub(super) fn make_up(&mut self, class: &'p Class, prefix: &str) -> Option<MadeUp<'p>> {
        let pair = self.pair;
        let extendable = |ty: InterfaceType| {
            let class = pair.original().class(ty.class)?;
            let constructors: Vec<_> = pair.generative_constructors(class).collect();
            (!constructors.is_empty()).then_some((ty, class, constructors))
        };
        let object = InterfaceType::new(ClassRef::object(), []);
        let mut candidates =
            [Some(class.this_type()), class.superclass.clone(), Some(object)].into_iter();
        let (superclass, base, constructors) = candidates.find_map(|ty| extendable(ty?))?;
        let mut subclass = self.new_class(class, superclass.clone(), prefix);
        subclass
            .interfaces
            .extend(class.superclass.clone().filter(|_| base.reference != class.reference));
        subclass.members = self.opaque_members(class, base.reference);
        let mut forwarded = Vec::new();
        for constructor in &constructors {
            for (index, call) in
                constructor.function().into_iter().flat_map(Call::all_of).enumerate()
            {
                let name = forwarding_constructor(subclass.reference, constructor.name, index).name;
                let target = base.reference.member_named(constructor.name);
                let count = call.parameters().count();
                subclass.members.push(forwarder(name, count, |values| {
                    Initializer::Super(target, call.arguments(Vec::new(), values))
                }));
                forwarded.push((name, count));
            }
        }
        if base.reference != class.reference {
            let below = subclass.this_type();
            self.library.classes.push(subclass);
            subclass = self.new_class(class, below.clone(), prefix);
            subclass.mixin = Some(class.this_type());
            subclass.members.extend(forwarded.into_iter().map(|(name, count)| {
                forwarder(name, count, |values| {
                    Initializer::Super(below.class.member_named(name), values.into())
                })
            }));
        }
        let made_up = MadeUp {
            class: subclass.reference,
            base,
            base_types: superclass.arguments.to_vec(),
            constructors,
        };
        self.library.classes.push(subclass);
        Some(made_up)
    }

    pub(super) fn new_class(&self, like: &Class, superclass: InterfaceType, prefix: &str) -> Class {
        let (mut name, classes) =
            (format!("{prefix}{}", like.reference.name), &self.library.classes);
        if prefix.is_empty() || classes.iter().any(|it| it.reference.name.as_str() == name) {
            name = format!("{name}#{}", classes.len());
        }
        let mut class = Class::new(self.library.reference.class(&name));
        class.type_parameters.clone_from(&like.type_parameters);
        class.superclass = Some(superclass);
        class
    }

    /// An opaque implementation of each member of `class`'s interface that `base` does not have.
    pub(super) fn opaque_members(&self, class: &Class, base: ClassRef) -> Vec<Member> {
        let original = self.pair.original();
        let (mut members, mut seen) = (Vec::new(), FxHashSet::default());
        for supertype in original.supertypes(&class.this_type()) {
            let Some(owner) = original.class(supertype.class) else { continue };
            let substitution = Substitution::new(&owner.type_parameters, &supertype.arguments);
            for member in owner.members.iter().filter(|member| member.is_instance_member()) {
                for usage in member.usages() {
                    if seen.insert((member.name, usage))
                        && original.dispatch(base, member.name, usage).is_none()
                    {
                        members.push(opaque::implementation(
                            class.reference,
                            member,
                            usage,
                            substitution,
                        ));
                    }
                }
            }
        }
        members
    }
}

/// A constructor that hands its `count` parameters to `initializer`.
fn forwarder(
    name: Name,
    count: usize,
    initializer: impl FnOnce(Vec<Expr>) -> Initializer,
) -> Member {
    let parameters: Vec<_> =
        (0..count).map(|_| Variable::fresh("argument").declare(Type::Dynamic)).collect();
    let initializer = initializer(parameters.iter().map(|it| it.variable.into()).collect());
    let function = Function::new(parameters, Type::Dynamic, Stmt::block([]));
    Member::constructor(name, function, vec![initializer]).with(Modifier::Synthetic)
}
