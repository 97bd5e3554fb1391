//! Types.

use std::ops::Deref;
use std::sync::Arc;

use super::identity::once;
use super::{ClassRef, LibraryRef, Modifiers, Symbol, TypeVariable};

/// A type. Cloning one is cheap.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Type {
    #[default]
    Dynamic,
    Void,
    /// What the front end leaves where a type had a compile-time error.
    Invalid,
    Null,
    Never(Nullability),
    Interface(InterfaceType, Nullability),
    FutureOr(Arc<Type>, Nullability),
    Function(Arc<FunctionType>, Nullability),
    Record(Arc<RecordType>, Nullability),
    Parameter(TypeVariable, Nullability),
    Extension(Arc<ExtensionType>, Nullability),
}

/// The mark after a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Nullability {
    NonNullable,
    /// `?`
    Nullable,
    /// `%`: it depends on a type argument.
    Undetermined,
    /// `*`: from code without null safety.
    Legacy,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct InterfaceType {
    pub class: ClassRef,
    pub arguments: Types,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct FunctionType {
    pub type_parameters: Vec<TypeParameter>,
    pub positional: Vec<Type>,
    pub required_count: usize,
    /// Sorted by name.
    pub named: Vec<NamedType>,
    pub return_type: Type,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RecordType {
    pub positional: Vec<Type>,
    /// Sorted by name.
    pub named: Vec<(Symbol, Type)>,
}

/// An extension type, which is its erasure at run time.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ExtensionType {
    pub declared: InterfaceType,
    pub erasure: Type,
}

/// A named parameter of a function type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NamedType {
    pub name: Symbol,
    pub ty: Type,
    pub is_required: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct TypeParameter {
    pub variable: TypeVariable,
    pub modifiers: Modifiers,
    pub bound: Type,
    /// The argument when a dynamic call passes none.
    pub default: Type,
}

/// A shared list of types.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Types(Option<Arc<[Type]>>);

impl Deref for Types {
    type Target = [Type];

    #[inline]
    fn deref(&self) -> &[Type] {
        self.0.as_deref().unwrap_or_default()
    }
}

impl FromIterator<Type> for Types {
    fn from_iter<I: IntoIterator<Item = Type>>(types: I) -> Self {
        let types = types.into_iter();
        if types.size_hint().1 == Some(0) {
            return Types(None);
        }
        Types(Some(types.collect::<Arc<[Type]>>()).filter(|types| !types.is_empty()))
    }
}

impl InterfaceType {
    pub fn new(class: ClassRef, arguments: impl IntoIterator<Item = Type>) -> Self {
        InterfaceType { class, arguments: arguments.into_iter().collect() }
    }
}

impl TypeParameter {
    /// A fresh parameter with the bound `Object?`.
    pub fn fresh(name: impl Into<Symbol>) -> Self {
        TypeParameter {
            variable: TypeVariable::fresh(name),
            modifiers: Modifiers::NONE,
            bound: Type::object().nullable(),
            default: Type::Dynamic,
        }
    }

    /// The type that stands for this parameter's argument.
    pub fn as_type(&self) -> Type {
        let nullability = match self.bound.nullability() {
            Nullability::NonNullable => Nullability::NonNullable,
            _ => Nullability::Undetermined,
        };
        Type::Parameter(self.variable, nullability)
    }
}

macro_rules! core_types {
    ($($constructor:ident = $name:literal,)*) => {$(
        #[doc = concat!("`core::", $name, "`.")]
        pub fn $constructor() -> Type {
            Type::interface(once!(ClassRef, LibraryRef::core().class($name)), [])
        }
    )*};
}

impl Type {
    core_types! {
        object = "Object",
        bool = "bool",
        int = "int",
        double = "double",
        num = "num",
        string = "String",
        stack_trace = "StackTrace",
    }

    /// The non-nullable type `class<arguments>`.
    pub fn interface(class: ClassRef, arguments: impl IntoIterator<Item = Type>) -> Type {
        InterfaceType::new(class, arguments).into()
    }

    /// The non-nullable type `core::name<arguments>`.
    pub fn core(name: &str, arguments: impl IntoIterator<Item = Type>) -> Type {
        Type::interface(LibraryRef::core().class(name), arguments)
    }

    /// `asy::Future<value>`.
    pub fn future(value: Type) -> Type {
        Type::interface(ClassRef::future(), [value])
    }

    /// `(positional) → return_type`.
    pub fn function(positional: Vec<Type>, return_type: Type) -> Type {
        let required_count = positional.len();
        FunctionType { positional, required_count, return_type, ..FunctionType::default() }.into()
    }

    /// The mark on the type; those that take none and hold null count as nullable.
    pub fn nullability(&self) -> Nullability {
        match self {
            Type::Dynamic | Type::Void | Type::Invalid | Type::Null => Nullability::Nullable,
            Type::Never(mark)
            | Type::Interface(_, mark)
            | Type::FutureOr(_, mark)
            | Type::Function(_, mark)
            | Type::Record(_, mark)
            | Type::Parameter(_, mark)
            | Type::Extension(_, mark) => *mark,
        }
    }

    #[must_use]
    pub fn with_nullability(mut self, nullability: Nullability) -> Type {
        match &mut self {
            Type::Dynamic | Type::Void | Type::Invalid | Type::Null => {}
            Type::Never(mark)
            | Type::Interface(_, mark)
            | Type::FutureOr(_, mark)
            | Type::Function(_, mark)
            | Type::Record(_, mark)
            | Type::Parameter(_, mark)
            | Type::Extension(_, mark) => *mark = nullability,
        }
        self
    }

    /// This type or null.
    #[must_use]
    pub fn nullable(self) -> Type {
        self.with_nullability(Nullability::Nullable)
    }

    /// Whether every value is of this type.
    pub fn is_top(&self) -> bool {
        match self {
            Type::Dynamic | Type::Void | Type::Invalid => true,
            Type::Interface(interface, Nullability::Nullable | Nullability::Legacy) => {
                interface.class == ClassRef::object()
            }
            Type::FutureOr(inner, _) => inner.is_top(),
            _ => false,
        }
    }

    /// This type with each extension type in it replaced by its erasure.
    pub(crate) fn erased(&self) -> Type {
        match self {
            Type::Extension(extension, mark) => extension.erasure.clone().marked(*mark),
            _ => self.map_parts(&mut Type::erased),
        }
    }

    /// Calls `visit` on each type directly inside this one.
    pub fn for_each_part<'t>(&'t self, mut visit: impl FnMut(&'t Type)) {
        match self {
            Type::Interface(interface, _) => interface.arguments.iter().for_each(visit),
            Type::FutureOr(inner, _) => visit(inner),
            Type::Function(function, _) => {
                for parameter in &function.type_parameters {
                    visit(&parameter.bound);
                    visit(&parameter.default);
                }
                function.positional.iter().for_each(&mut visit);
                function.named.iter().for_each(|named| visit(&named.ty));
                visit(&function.return_type);
            }
            Type::Record(record, _) => {
                record.positional.iter().for_each(&mut visit);
                record.named.iter().for_each(|(_, ty)| visit(ty));
            }
            Type::Extension(extension, _) => {
                extension.declared.arguments.iter().for_each(&mut visit);
                visit(&extension.erasure);
            }
            _ => {}
        }
    }

    /// This type with each type directly inside it replaced.
    #[must_use]
    pub fn map_parts(&self, replace: &mut impl FnMut(&Type) -> Type) -> Type {
        match self {
            Type::Interface(interface, mark) => {
                Type::Interface(interface.map_arguments(replace), *mark)
            }
            Type::FutureOr(inner, mark) => Type::FutureOr(Arc::new(replace(inner)), *mark),
            Type::Function(function, mark) => {
                let mut function = FunctionType::clone(function);
                for parameter in &mut function.type_parameters {
                    parameter.bound = replace(&parameter.bound);
                    parameter.default = replace(&parameter.default);
                }
                function.positional.iter_mut().for_each(|ty| *ty = replace(ty));
                function.named.iter_mut().for_each(|named| named.ty = replace(&named.ty));
                function.return_type = replace(&function.return_type);
                Type::Function(Arc::new(function), *mark)
            }
            Type::Record(record, mark) => {
                let positional = record.positional.iter().map(&mut *replace).collect();
                let named = record.named.iter().map(|(name, ty)| (*name, replace(ty))).collect();
                Type::Record(Arc::new(RecordType { positional, named }), *mark)
            }
            Type::Extension(extension, mark) => {
                let declared = extension.declared.map_arguments(replace);
                let erasure = replace(&extension.erasure);
                Type::Extension(Arc::new(ExtensionType { declared, erasure }), *mark)
            }
            _ => self.clone(),
        }
    }
}

impl InterfaceType {
    pub(crate) fn map_arguments(&self, replace: &mut impl FnMut(&Type) -> Type) -> InterfaceType {
        InterfaceType::new(self.class, self.arguments.iter().map(replace))
    }
}

impl From<InterfaceType> for Type {
    fn from(interface: InterfaceType) -> Type {
        Type::Interface(interface, Nullability::NonNullable)
    }
}

impl From<FunctionType> for Type {
    fn from(function: FunctionType) -> Type {
        Type::Function(Arc::new(function), Nullability::NonNullable)
    }
}
