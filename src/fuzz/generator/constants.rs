//! Literals and constants.

use super::Generator;
use super::constructors::super_call;
use super::extensions::constructor_of;
use super::functions::method;
use super::objects::typed_get;
use super::platform::{self, asynchronous, print};
use super::scope::Access;
use super::table::Construct;
use super::ty::{Bound, Container, RECORD_FIELD, Signature, Ty};
use crate::kernel::{
    Arguments, Class, ClassRef, Composite, Constant, Expr, ExprKind, Function, Initializer,
    InterfaceType, LibraryRef, Member, Modifier, Stmt, Type, Variable,
};

const EDGE_INTEGERS: &[i64] =
    &[-1, -2, -7, 63, 64, 255, 1 << 32, (1 << 53) + 1, i64::MAX, -i64::MAX];
const DOUBLES: &[f64] = &[0.0, 0.0, -0.0, 1.0, -1.0, 0.5, 2.0, 0.1, 1e308];

impl Generator {
    /// A variable, or else the simplest expression that has the type.
    pub(super) fn leaf(&mut self, ty: &Ty) -> Expr {
        if *ty != Ty::Void && self.random.percent(60) && self.has_local(ty, false) {
            return self.read_local(ty);
        }
        self.at_depth(0, |g| g.literal(ty))
    }

    /// The expression that makes a value of the type from its parts.
    pub(super) fn literal(&mut self, ty: &Ty) -> Expr {
        match ty {
            Ty::Void => print(self.marker()),
            Ty::Parameter(_) => self.witness(ty),
            Ty::Class(..) => self.construct(ty),
            Ty::Extension(class, representation) => {
                Expr::static_invoke(constructor_of(*class), [self.expr(representation)])
            }
            Ty::Function(signature) => self.closure(signature).into(),
            Ty::Vector => self.vector(),
            Ty::Of(Container::List | Container::Iterable, item) => self.list(item),
            Ty::Of(Container::Set, item) => self.set(item),
            Ty::Of(Container::Map, item) => self.map(item),
            Ty::Of(Container::Record, item) => self.record(item),
            Ty::Of(Container::Future, item) => {
                let value = self.expr(item);
                asynchronous("Future", "value", Arguments::generic(vec![item.kernel()], [value]))
            }
            Ty::Of(Container::Stream, item) => {
                let arguments = Arguments::generic(vec![item.kernel()], [self.list(item)]);
                asynchronous("Stream", "fromIterable", arguments)
            }
            _ => self.scalar(ty).into(),
        }
    }

    pub(super) fn scalar(&mut self, ty: &Ty) -> Constant {
        match ty {
            Ty::Bool => Constant::Bool(self.random.percent(50)),
            Ty::String => {
                Constant::String(self.random.pick(&["", "a", "b", "cd", "é$\"\n"]).into())
            }
            Ty::Double => Constant::Double(self.random.pick(DOUBLES).into()),
            Ty::Of(_, item) if self.random.percent(50) => self.scalar(item),
            Ty::Of(..) => Constant::Null,
            Ty::Object | Ty::Dynamic if self.random.percent(25) => Constant::Null,
            _ if self.chooses(Construct::EdgeInteger) => {
                Constant::Int(self.random.pick(EDGE_INTEGERS))
            }
            _ => Constant::Int(self.random.pick(&[0, 0, 1, 1, 2, 2, 3, 4, 5, 9])),
        }
    }

    pub(super) fn has_constants(&self, ty: &Ty) -> bool {
        use Container::{Iterable, List, Map, Record, Set};
        matches!(ty, Ty::Of(List | Set | Map | Record | Iterable, item)
            if matches!(**item, Ty::Int | Ty::String | Ty::Bool))
    }

    pub(super) fn constant_collection(&mut self, ty: &Ty) -> Expr {
        let (element_type, value) = (ty.item().kernel(), self.scalar(ty.item()));
        let composite = if ty.is(Container::Set) {
            Composite::Set { element_type, elements: vec![value] }
        } else if ty.is(Container::Map) {
            let entries = vec![(Constant::Int(1), value)];
            Composite::Map { key_type: Type::int(), value_type: element_type, entries }
        } else if ty.is(Container::Record) {
            let named = vec![(RECORD_FIELD.into(), value)];
            Composite::Record { positional: vec![Constant::Int(1)], named }
        } else {
            Composite::List { element_type, elements: vec![value, self.scalar(ty.item())] }
        };
        Constant::from(composite).into()
    }

    /// Prints a type, a symbol, or the run-time type of a value.
    pub(super) fn print_reflection(&mut self) {
        let ty = self.data_type();
        let value = match self.random.below(4) {
            0 => Constant::from(Composite::Symbol(self.name("s").as_str().into())).into(),
            1 if ty.is_closed() => Constant::from(Composite::Type(ty.kernel().erased())).into(),
            2 if ty.is_plain() => platform::get(self.expr(&ty), &Type::object(), "runtimeType"),
            _ => ExprKind::TypeLiteral(ty.kernel()).into(),
        };
        self.emit(print(value));
    }

    /// Declares a class with a constant constructor, and compares two of its constants.
    pub(super) fn constant_objects(&mut self) {
        let mut class = Class::new(self.class_name("K"));
        let (field, parameter) = (class.reference.member("value"), Variable::fresh("value"));
        let function =
            Function::new(vec![parameter.declare(Type::int())], Type::Void, Stmt::block([]));
        let initializers =
            vec![Initializer::Field(field, parameter.into()), super_call(ClassRef::object())];
        let text =
            Function::new(Vec::new(), Type::string(), Stmt::returning(Expr::string("constant")));
        class.modifiers = Modifier::HasConstConstructor.into();
        class.members = vec![
            Member::field(field.name, Type::int(), None).with(Modifier::Final),
            Member::constructor("".into(), function, initializers).with(Modifier::Const),
            method("toString".into(), text),
        ];
        let ty = InterfaceType::new(class.reference, []);
        self.add_class(class);
        let [left, right] = [(); 2].map(|()| {
            let fields = vec![(field.name.text, Constant::Int(self.random.below(2) as i64))];
            Expr::from(Constant::from(Composite::Instance { ty: ty.clone(), fields }))
        });
        self.emit(print(identical(left.clone(), right)));
        self.define(&Ty::Int, Access::Final, typed_get(left, field, &Ty::Int));
    }

    /// A static function of the wanted type, torn off, and perhaps instantiated.
    pub(super) fn tear_off(&mut self, ty: &Ty) -> Expr {
        let signature = ty.signature().cloned().unwrap_or_default();
        let (signature, argument) = self.generalize(signature);
        let target = self.declare_function(signature).reference;
        let function = Constant::from(Composite::StaticTearOff(target));
        match (argument, self.random.percent(50)) {
            (None, true) => function.into(),
            (None, false) => ExprKind::StaticGet(target).into(),
            (Some(argument), true) => {
                let type_arguments = vec![argument.kernel().erased()];
                Constant::from(Composite::Instantiation { function, type_arguments }).into()
            }
            (Some(argument), false) => instantiate(function.into(), &argument),
        }
    }

    /// Sometimes, a generic signature and the argument that makes it `signature`.
    pub(super) fn generalize(&mut self, mut signature: Signature) -> (Signature, Option<Ty>) {
        let argument = signature.required.first().filter(|it| it.is_plain()).cloned();
        if argument.is_none()
            || signature.type_parameter.is_some()
            || !self.chooses(Construct::Instantiation)
        {
            return (signature, None);
        }
        let parameter = self.type_parameter(Bound::None);
        signature.required[0] = Ty::Parameter(parameter);
        signature.type_parameter = Some(parameter);
        (signature, argument)
    }
}

pub(super) fn instantiate(function: Expr, argument: &Ty) -> Expr {
    let type_arguments = vec![argument.kernel()];
    ExprKind::Instantiation { function: function.into(), type_arguments }.into()
}

pub(super) fn identical(left: Expr, right: Expr) -> Expr {
    Expr::static_invoke(LibraryRef::core().member("identical"), [left, right])
}
