//! Constructors, factories and initializer lists.

use super::Generator;
use super::functions::typed_call;
use super::members::Slot;
use super::scope::Access;
use super::table::Construct;
use super::ty::{Signature, Ty};
use crate::kernel::{
    Arguments, BodyKind, Class, ClassRef, Composite, Constant, Expr, Function, Initializer, Member,
    MemberRef, Modifier, ProcedureKind, Stmt, Type,
};

#[derive(Clone)]
pub(super) struct Constructor {
    reference: MemberRef,
    /// It takes no type argument of its own. In a generic class, its first parameter has the
    /// class's type parameter as its type.
    signature: Signature,
    is_factory: bool,
}

impl Generator {
    /// Gives `class` its `slots` and its constructors.
    pub(super) fn define_class(
        &mut self,
        class: &mut Class,
        index: usize,
        slots: Vec<Slot>,
        parent: Option<Ty>,
    ) {
        let fields = self.define_slots(class, index, slots, &parent);
        self.room = 2;
        let this = self.this(index, &parent, usize::MAX);
        self.add_constructor(class, index, "", |g| {
            let initializers = g.scoped(|g| g.initializers(&fields, &parent));
            g.scope.this = Some(this.clone());
            g.statements(0, 1);
            g.observe_locals(0);
            initializers
        });
        if self.chooses(Construct::RedirectingConstructor) {
            self.add_constructor(class, index, "other", |g| {
                let (target, arguments) = g.generative_call(&this.ty);
                vec![Initializer::Redirect(target, arguments)]
            });
        }
        if self.chooses(Construct::Factory) {
            self.add_factory(class, index, &this.ty);
        }
    }

    fn constructor_signature(&mut self, index: usize) -> Signature {
        let mut signature = self.parameters(Self::data_type);
        signature.required.splice(..0, self.classes[index].parameter.map(Ty::Parameter));
        signature
    }

    /// `fill` emits the body, and gives the initializers.
    fn add_constructor(
        &mut self,
        class: &mut Class,
        index: usize,
        name: &str,
        fill: impl FnOnce(&mut Self) -> Vec<Initializer>,
    ) {
        let (signature, mut initializers) = (self.constructor_signature(index), Vec::new());
        let function = self.function_with(&signature, BodyKind::Sync, |g| initializers = fill(g));
        let reference = class.reference.member(name);
        class.members.push(Member::constructor(reference.name, function, initializers));
        self.classes[index].constructors.push(Constructor {
            reference,
            signature,
            is_factory: false,
        });
    }

    fn initializers(&mut self, fields: &[Slot], parent: &Option<Ty>) -> Vec<Initializer> {
        let mut initializers = Vec::new();
        if self.chooses(Construct::LocalInitializer) {
            let value = self.int();
            initializers.push(Initializer::Local(self.declare(
                &Ty::Int,
                Access::Final,
                Some(value),
            )));
        }
        for field in fields {
            initializers.push(Initializer::Field(field.target, self.expr(&field.ty)));
        }
        if self.chooses(Construct::AssertInitializer) {
            initializers.push(Initializer::Assert(self.assertion()));
        }
        initializers.push(match parent {
            Some(parent) => {
                let (target, arguments) = self.generative_call(parent);
                Initializer::Super(target, arguments)
            }
            None => super_call(ClassRef::object()),
        });
        initializers
    }

    fn add_factory(&mut self, class: &mut Class, index: usize, ty: &Ty) {
        let signature = self.constructor_signature(index);
        let type_parameter = self.classes[index].parameter;
        let own = Signature { type_parameter, returns: ty.clone(), ..signature.clone() };
        let function = self.function_with(&own, BodyKind::Sync, |g| {
            let ty = g.scope.exits.returns.take().unwrap_or_default();
            g.statements(0, 1);
            let object = g.construct_exactly(&ty);
            g.emit(Stmt::returning(object));
        });
        let reference = class.reference.member("make");
        let factory = Member::procedure(reference.name, ProcedureKind::Factory, function);
        class.members.push(factory.with(Modifier::Static));
        self.classes[index].constructors.push(Constructor {
            reference,
            signature,
            is_factory: true,
        });
    }

    /// A mixin application has a copy of each generative constructor of its superclass.
    pub(super) fn forward_constructors(&mut self, class: &mut Class, index: usize, parent: &Ty) {
        for inherited in self.constructors(parent).into_iter().filter(|it| !it.is_factory) {
            let (mut function, arguments) =
                self.forwarder(inherited.reference, &inherited.signature);
            function.body = Some(Stmt::block([]).into());
            let reference = class.reference.member_named(inherited.reference.name);
            let initializers = vec![Initializer::Super(inherited.reference, arguments)];
            let member = Member::constructor(reference.name, function, initializers);
            class.members.push(member.with(Modifier::Synthetic));
            self.classes[index].constructors.push(Constructor { reference, ..inherited });
        }
    }

    fn constructors(&self, ty: &Ty) -> Vec<Constructor> {
        let Some(class) = self.class_of(ty) else { return Vec::new() };
        let seen = |it: &Constructor| {
            let signature = class.seen_from(&it.signature.clone().into(), ty);
            Constructor {
                signature: signature.signature().cloned().unwrap_or_default(),
                ..it.clone()
            }
        };
        class.constructors.iter().map(seen).collect()
    }

    pub(super) fn unnamed_constructor(&self, ty: &Ty) -> (MemberRef, Signature) {
        let Constructor { reference, signature, .. } = self.constructors(ty).swap_remove(0);
        (reference, signature)
    }

    fn generative_call(&mut self, ty: &Ty) -> (MemberRef, Arguments) {
        let mut constructors = self.constructors(ty);
        constructors.retain(|it| !it.is_factory);
        let constructor = self.random.pick(&constructors);
        (constructor.reference, self.arguments(&constructor.signature, &Ty::Void).0)
    }

    /// A new instance of `ty`, or of a subtype.
    pub(super) fn construct(&mut self, ty: &Ty) -> Expr {
        let argument = match ty {
            Ty::Class(_, Some(it)) if **it != Ty::Object || self.random.percent(30) => it,
            _ => &Ty::Int,
        };
        let types = self.usable_classes().map(|class| class.ty(argument));
        let types: Vec<_> = types.filter(|it| self.fits(it, ty)).collect();
        let exact = self.random.pick_recent(&types);
        self.construct_exactly(&exact)
    }

    fn construct_exactly(&mut self, ty: &Ty) -> Expr {
        let Constructor { reference, signature, is_factory } =
            self.random.pick(&self.constructors(ty));
        let mut arguments = self.arguments(&signature, &Ty::Void).0;
        arguments.types = ty.type_arguments();
        self.work += self.repeats * 3;
        if self.chooses(Construct::ConstructorTearOff) && arguments.types.is_empty() {
            let function = Constant::from(Composite::ConstructorTearOff(reference)).into();
            let signature = Signature { returns: ty.clone(), ..signature };
            typed_call(function, arguments, &signature)
        } else if is_factory {
            Expr::static_invoke(reference, arguments)
        } else {
            self.reordered(Expr::construct(reference, arguments), &signature)
        }
    }
}

/// `super()`.
pub(super) fn super_call(superclass: ClassRef) -> Initializer {
    Initializer::Super(superclass.member(""), Arguments::default())
}

/// `constructor() : super();`
pub(super) fn default_constructor(superclass: ClassRef) -> Member {
    let function = Function::new(Vec::new(), Type::Void, Stmt::block([]));
    Member::constructor("".into(), function, vec![super_call(superclass)])
}
