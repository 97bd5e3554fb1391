//! Mocks: concrete subclasses with opaque members, through which an abstract class's or a mixin's members can run.

use rustc_hash::FxHashSet;

use super::calls::Call;
use super::{Driver, opaque};
use crate::kernel::{
    Class, ClassRef, Expr, Function, Initializer, InterfaceType, Member, MemberRef, Modifier, Name,
    Stmt, Substitution, Type, Variable,
};

pub(super) struct Mock<'p> {
    /// It has the type parameters of the class that it stands for.
    pub class: ClassRef,
    /// The class whose constructors it forwards to, and that one's type arguments.
    pub base: &'p Class,
    pub base_types: Vec<Type>,
    pub constructors: Vec<&'p Member>,
}

/// The constructor of a mock that makes the call at `index` of [`Call::all_of`].
pub(super) fn forwarding_constructor(class: ClassRef, name: Name, index: usize) -> MemberRef {
    class.member_named(format!("{}#{index}", name.text).as_str().into())
}

impl<'p> Driver<'_, 'p> {
    /// Gives `class` its one mock for samples, if it can have one.
    pub(super) fn require_mock(&mut self, class: &'p Class) {
        if !self.mocks.contains_key(&class.reference) {
            let mock = self.declare_mock(class, "");
            self.mocks.insert(class.reference, mock);
        }
    }

    pub(super) fn mock_of(&self, class: &Class) -> Option<&Mock<'p>> {
        self.mocks.get(&class.reference)?.as_ref()
    }

    /// `class Mock extends C`, or if nothing can extend `C`, `class Mock = Base with C`. What is
    /// abstract in it is opaque, and its name starts with `prefix`.
    pub(super) fn declare_mock(&mut self, class: &'p Class, prefix: &str) -> Option<Mock<'p>> {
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
        let mock = Mock {
            class: subclass.reference,
            base,
            base_types: superclass.arguments.to_vec(),
            constructors,
        };
        self.library.classes.push(subclass);
        Some(mock)
    }

    pub(super) fn new_class(
        &mut self,
        like: &Class,
        superclass: InterfaceType,
        prefix: &str,
    ) -> Class {
        let mut name = format!("{prefix}{}", like.reference.name);
        if prefix.is_empty() {
            name = format!("{name}#{}", self.library.classes.len());
        }
        while !self.class_names.insert(name.clone()) {
            name.push('_');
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
