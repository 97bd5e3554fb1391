//! Extensions, extension types and typedefs. The front end leaves their code in static functions.

use std::rc::Rc;

use super::Generator;
use super::functions::{method, typed_call};
use super::operators::unchecked;
use super::scope::Access;
use super::ty::{Signature, Ty};
use crate::kernel::{
    Arguments, ClassRef, Composite, Constant, Expr, Extension, Function, MemberRef, Modifier,
    Modifiers, Stmt, Symbol, Type, TypeParameter, Typedef, Variable, VariableDeclaration,
};

const MAX_EXTENSION_TYPES: usize = 2;

/// A method of an extension or of an extension type.
struct Method {
    name: Symbol,
    /// Without the receiver.
    signature: Signature,
    function: MemberRef,
    tear_off: MemberRef,
}

impl Method {
    fn descriptors(&self) -> Vec<(String, MemberRef)> {
        let name = self.name;
        vec![
            (format!("method {name}"), self.function),
            (format!("method tearoff {name}"), self.tear_off),
        ]
    }
}

impl Generator {
    /// Declares an extension with one method, and calls that or tears it off.
    pub(super) fn use_extension(&mut self) {
        let on = self.at_top_level(Self::data_type);
        let Method { signature, function, tear_off, .. } = self.in_any_library(|g| {
            let name = g.name("X");
            let method = g.extension_method(name, &on, Modifier::ExtensionMember);
            g.library().extensions.push(extension(name, &on, method.descriptors()));
            method
        });
        let receiver = self.expr(&on);
        let (result, ty) = if self.random.percent(40) {
            self.call_value(Expr::static_invoke(tear_off, [receiver]), &signature, &Ty::Void)
        } else {
            let mut arguments = self.arguments(&signature, &Ty::Void).0;
            arguments.positional.insert(0, receiver);
            (Expr::static_invoke(function, arguments), signature.returns)
        };
        self.observe(result, &ty);
    }

    fn extension_method(&mut self, owner: Symbol, receiver: &Ty, kind: Modifier) -> Method {
        let name = self.name("m");
        let mut signature = self.parameters(Self::any_type);
        signature.returns = self.result_type();
        let mut lowered = signature.clone();
        lowered.required.insert(0, receiver.clone());
        let function = self.declare_callable(lowered, |g| {
            let this = lowered_this(receiver);
            g.bind(this.variable, receiver, Access::Final);
            let mut function = g.closure(&signature);
            function.positional.insert(0, this);
            function.required_count += 1;
            method(format!("{owner}|{name}").as_str().into(), function).with(kind)
        });

        let (this, function) = (lowered_this(receiver), function.reference);
        let (mut closure, mut arguments) = self.forwarder(function, &signature);
        arguments.positional.insert(0, this.variable.into());
        closure.body = Some(Stmt::returning(Expr::static_invoke(function, arguments)).into());
        let getter =
            Function::new(vec![this], signature.kernel().into(), Stmt::returning(closure.into()));
        let getter = method(format!("{owner}|get#{name}").as_str().into(), getter);
        Method { name, signature, function, tear_off: self.add_static(getter.with(kind)) }
    }

    pub(super) fn extension_type(&mut self) -> Ty {
        let known = self.extension_types.len();
        if known == 0 || known < MAX_EXTENSION_TYPES && self.has_room() && self.random.percent(20) {
            self.in_any_library(Self::declare_extension_type);
        }
        self.random.pick(&self.extension_types)
    }

    fn declare_extension_type(&mut self) {
        let class = self.class_name("E");
        let representation =
            if self.random.percent(25) { self.nullable_type() } else { self.scalar_type() };
        let ty = Ty::Extension(class, Rc::new(representation.clone()));

        let (value, this) = (Variable::fresh("it"), lowered_this(&ty));
        let result = Stmt::returning(this.variable.into());
        let body = Stmt::block([this.initialized(value.into()).into(), result]);
        let function =
            Function::new(vec![value.declare(representation.kernel())], ty.kernel(), body);
        let constructor = method(constructor_of(class).name, function);
        let constructor = self.add_static(constructor.with(Modifier::ExtensionTypeMember));
        self.extension_types.push(ty.clone());

        let mut members = vec![("constructor •".to_owned(), constructor)];
        if self.has_room() {
            let method = self.extension_method(class.name, &ty, Modifier::ExtensionTypeMember);
            members.extend(method.descriptors());
        }
        let declaration = extension(class.name, &representation, members);
        let declaration = Extension { representation: Some(value.name()), ..declaration };
        self.library().extensions.push(declaration);
    }

    pub(super) fn wrappers_of<'g>(&'g self, ty: &'g Ty) -> impl Iterator<Item = &'g Ty> {
        self.extension_types
            .iter()
            .filter(move |it| matches!(it, Ty::Extension(_, own) if **own == *ty))
    }

    /// `e.it`, as the front end writes it.
    pub(super) fn representation(&mut self, ty: &Ty) -> Expr {
        let wrappers: Vec<_> = self.wrappers_of(ty).cloned().collect();
        let wrapper = self.random.pick(&wrappers);
        unchecked(self.expr(&wrapper), ty)
    }

    /// Declares `typedef D<X> = C`, and calls `D.new`, for which the front end makes a function.
    pub(super) fn use_typedef(&mut self) {
        let (ty, name) = (self.class_type(), self.name("D"));
        let parameter = || vec![TypeParameter::fresh("X")];
        let typedef = Typedef {
            name,
            annotations: Vec::new(),
            type_parameters: parameter(),
            ty: ty.kernel(),
        };
        self.library().typedefs.push(typedef);

        let (constructor, signature) = self.unnamed_constructor(&ty);
        let signature = Signature { returns: ty.clone(), ..signature };
        let (mut function, arguments) = self.forwarder(constructor, &signature);
        let arguments = Arguments { types: ty.type_arguments(), ..arguments };
        function.body = Some(Stmt::returning(Expr::construct(constructor, arguments)).into());
        function.type_parameters = parameter();
        let name = self.here().name(&format!("_#{name}#new#tearOff"));
        let function = Composite::StaticTearOff(self.add_static(method(name, function))).into();

        let tear_off = Composite::Instantiation { function, type_arguments: vec![Type::string()] };
        let arguments = self.arguments(&signature, &Ty::Void).0;
        self.observe(typed_call(Constant::from(tear_off).into(), arguments, &signature), &ty);
    }
}

/// The function that makes a value of an extension type from its representation.
pub(super) fn constructor_of(ty: ClassRef) -> MemberRef {
    ty.library.member(&format!("{}|constructor#", ty.name))
}

fn lowered_this(ty: &Ty) -> VariableDeclaration {
    let modifiers = Modifiers::from(Modifier::Lowered).with(Modifier::Final);
    VariableDeclaration { modifiers, ..Variable::fresh("#this").declare(ty.kernel()) }
}

fn extension(name: Symbol, on: &Ty, members: Vec<(String, MemberRef)>) -> Extension {
    let (annotations, type_parameters, interfaces) = Default::default();
    let on = on.kernel();
    Extension { name, annotations, type_parameters, on, representation: None, interfaces, members }
}
