//! The types that generated code has: a small part of Dart's, in a form that is easy to match on.

use std::rc::Rc;
use std::sync::Arc;

use crate::kernel::{
    ClassRef, ExtensionType, FunctionType, InterfaceType, LibraryRef, Modifiers, NamedType,
    Nullability, RecordType, Symbol, Type, TypeParameter, TypeVariable,
};

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum Ty {
    /// As a wanted type: the value is not used.
    #[default]
    Void,
    Int,
    Bool,
    String,
    Double,
    /// `Object?`. Like `dynamic` and type parameters, it only ever holds plain values.
    Object,
    Dynamic,
    Parameter(Generic),
    /// A generated class, with its type argument if it has one.
    Class(ClassRef, Option<Rc<Ty>>),
    /// An extension type, with its representation.
    Extension(ClassRef, Rc<Ty>),
    Of(Container, Rc<Ty>),
    Function(Rc<Signature>),
    /// A vector of [`VECTOR_LENGTH`] integers.
    Vector,
}

/// A type parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Generic {
    pub variable: TypeVariable,
    pub bound: Bound,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Bound {
    None,
    Int,
    NullableInt,
    /// One that is not generic.
    Class(ClassRef),
}

impl Generic {
    pub(super) fn declaration(self) -> TypeParameter {
        let bound = self.bound.ty().kernel();
        let default = if self.bound == Bound::None { Type::Dynamic } else { bound.clone() };
        TypeParameter { variable: self.variable, modifiers: Modifiers::NONE, bound, default }
    }
}

impl Bound {
    pub(super) fn ty(self) -> Ty {
        match self {
            Bound::None => Ty::Object,
            Bound::Int => Ty::Int,
            Bound::NullableInt => Container::Nullable.of(Ty::Int),
            Bound::Class(class) => Ty::Class(class, None),
        }
    }
}

pub(super) const VECTOR_LENGTH: usize = 2;
pub(super) const RECORD_FIELD: &str = "item";

/// A type with one plain type inside.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Container {
    Nullable,
    List,
    Set,
    /// With integer keys.
    Map,
    /// `(int, {item: T})`.
    Record,
    Iterable,
    Future,
    Stream,
}

impl Container {
    pub(super) fn of(self, item: Ty) -> Ty {
        Ty::Of(self, Rc::new(item))
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Signature {
    /// If there is one, the first parameter has it as its type, so the body has such a value.
    pub type_parameter: Option<Generic>,
    pub required: Vec<Ty>,
    pub optional: Vec<Ty>,
    pub named: Vec<NamedParameter>,
    pub returns: Ty,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct NamedParameter {
    pub name: Symbol,
    pub ty: Ty,
    pub is_required: bool,
}

impl Ty {
    /// Whether a value holds no code and nothing that could hold the value itself.
    pub(super) fn is_plain(&self) -> bool {
        match self {
            Ty::Of(container, _) => *container == Container::Nullable,
            Ty::Void | Ty::Function(_) | Ty::Vector => false,
            _ => true,
        }
    }

    /// Whether using a value may run code that the value itself carries.
    pub(super) fn holds_code(&self) -> bool {
        use Container::{Future, Iterable, Stream};
        matches!(self, Ty::Function(_) | Ty::Of(Iterable | Future | Stream, _))
    }

    /// Whether it mentions no type parameter, and so means the same at the top level.
    pub(super) fn is_closed(&self) -> bool {
        match self {
            Ty::Parameter(_) => false,
            Ty::Of(_, item) | Ty::Class(_, Some(item)) => item.is_closed(),
            Ty::Function(_) => self.kernel().free_variables().is_empty(),
            _ => true,
        }
    }

    pub(super) fn is(&self, container: Container) -> bool {
        matches!(self, Ty::Of(own, _) if *own == container)
    }

    /// What a container holds, or what a function returns.
    pub(super) fn item(&self) -> &Ty {
        match self {
            Ty::Of(_, item) => item,
            Ty::Function(signature) => &signature.returns,
            _ => self,
        }
    }

    pub(super) fn signature(&self) -> Option<&Signature> {
        match self {
            Ty::Function(signature) => Some(signature),
            _ => None,
        }
    }

    /// Those of a generated class.
    pub(super) fn type_arguments(&self) -> Vec<Type> {
        match self {
            Ty::Class(_, Some(argument)) => vec![argument.kernel()],
            _ => Vec::new(),
        }
    }

    pub(super) fn substitute(&self, variable: TypeVariable, argument: &Ty) -> Ty {
        let inside = |ty: &Ty| ty.substitute(variable, argument);
        match self {
            Ty::Parameter(own) if own.variable == variable => argument.clone(),
            Ty::Of(container, item) => container.of(inside(item)),
            Ty::Class(class, Some(item)) => Ty::Class(*class, Some(inside(item).into())),
            Ty::Function(signature) => signature.substitute(variable, argument).into(),
            _ => self.clone(),
        }
    }

    pub(super) fn kernel(&self) -> Type {
        match self {
            Ty::Void => Type::Void,
            Ty::Int => Type::int(),
            Ty::Bool => Type::bool(),
            Ty::String => Type::string(),
            Ty::Double => Type::double(),
            Ty::Object => Type::object().nullable(),
            Ty::Dynamic | Ty::Vector => Type::Dynamic,
            Ty::Parameter(parameter) => parameter.declaration().as_type(),
            Ty::Extension(class, representation) => {
                let (declared, erasure) = (InterfaceType::new(*class, []), representation.kernel());
                Type::Extension(
                    Arc::new(ExtensionType { declared, erasure }),
                    Nullability::NonNullable,
                )
            }
            Ty::Class(class, _) => Type::interface(*class, self.type_arguments()),
            Ty::Function(signature) => signature.kernel().into(),
            Ty::Of(container, item) => match (container, item.kernel()) {
                (Container::Nullable, item) => item.nullable(),
                (Container::List, item) => Type::core("List", [item]),
                (Container::Set, item) => Type::core("Set", [item]),
                (Container::Map, item) => Type::core("Map", [Type::int(), item]),
                (Container::Iterable, item) => Type::core("Iterable", [item]),
                (Container::Future, item) => Type::future(item),
                (Container::Stream, item) => asynchronous_type("Stream", item),
                (Container::Record, item) => {
                    let named = vec![(RECORD_FIELD.into(), item)];
                    let record = RecordType { positional: vec![Type::int()], named };
                    Type::Record(Arc::new(record), Nullability::NonNullable)
                }
            },
        }
    }
}

/// `asy::name<item>`.
pub(super) fn asynchronous_type(name: &str, item: Type) -> Type {
    Type::interface(LibraryRef::asynchronous().class(name), [item])
}

impl From<Signature> for Ty {
    fn from(signature: Signature) -> Ty {
        Ty::Function(Rc::new(signature))
    }
}

impl Signature {
    pub(super) fn new(required: impl Into<Vec<Ty>>, returns: Ty) -> Self {
        Signature { required: required.into(), returns, ..Signature::default() }
    }

    pub(super) fn substitute(&self, variable: TypeVariable, argument: &Ty) -> Signature {
        let mut result = self.clone();
        let named = result.named.iter_mut().map(|parameter| &mut parameter.ty);
        let positional = result.required.iter_mut().chain(&mut result.optional);
        for ty in positional.chain(named).chain([&mut result.returns]) {
            *ty = ty.substitute(variable, argument);
        }
        result
    }

    /// The signature after `argument` is passed for its type parameter, if it has one.
    pub(super) fn instantiate(&self, argument: &Ty) -> Signature {
        let Some(parameter) = &self.type_parameter else { return self.clone() };
        Signature { type_parameter: None, ..self.substitute(parameter.variable, argument) }
    }

    /// Whether the result has the type that the caller passes.
    pub(super) fn returns_its_argument(&self) -> bool {
        self.type_parameter.is_some_and(|it| self.returns == Ty::Parameter(it))
    }

    pub(super) fn kernel(&self) -> FunctionType {
        let named = |it: &NamedParameter| NamedType {
            name: it.name,
            ty: it.ty.kernel(),
            is_required: it.is_required,
        };
        let mut named: Vec<_> = self.named.iter().map(named).collect();
        named.sort_by_key(|parameter| parameter.name);
        FunctionType {
            type_parameters: self.type_parameter.iter().map(|it| it.declaration()).collect(),
            positional: self.required.iter().chain(&self.optional).map(Ty::kernel).collect(),
            required_count: self.required.len(),
            named,
            return_type: self.returns.kernel(),
        }
    }
}
