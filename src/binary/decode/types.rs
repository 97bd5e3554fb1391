//! Types and type parameters.

use std::sync::Arc;

use super::Decoder;
use crate::binary::error::{Error, Result};
use crate::binary::tag::order;
use crate::binary::tag::ty::*;
use crate::kernel::{
    ExtensionType, FunctionType, InterfaceType, LibraryRef, Modifier, Modifiers, NamedType,
    Nullability, RecordType, Type, TypeParameter, TypeVariable,
};

impl Decoder<'_> {
    pub(super) fn ty(&mut self) -> Result<Type> {
        self.nested(Self::type_by_tag)
    }

    pub(super) fn types(&mut self) -> Result<Vec<Type>> {
        self.list(Self::ty)
    }

    pub(super) fn supertype(&mut self) -> Result<InterfaceType> {
        match self.ty()? {
            Type::Interface(interface, _) => Ok(interface),
            _ => self.cursor.corrupt("a supertype is no class"),
        }
    }

    fn type_by_tag(&mut self) -> Result<Type> {
        let tag = self.tag()?;
        match tag {
            TYPEDEF => {
                let cause = "the file is corrupt, or holds a typedef that has not been expanded";
                return Err(Error::new(cause, "compile it for the VM").at(self.cursor.at));
            }
            INVALID => return Ok(Type::Invalid),
            DYNAMIC => return Ok(Type::Dynamic),
            VOID => return Ok(Type::Void),
            // A promoted type variable, `X & B`, is `X` at run time.
            INTERSECTION => {
                return self.ty().and_then(|variable| self.aside(Self::ty).map(|_bound| variable));
            }
            NULL => return Ok(Type::Null),
            INTERFACE..=NEVER | RECORD | EXTENSION | FUTURE_OR => {}
            _ => return self.unknown(tag, "type"),
        }
        let mark = self.one_of(order::NULLABILITIES, "nullability")?;
        Ok(match tag {
            INTERFACE | SIMPLE_INTERFACE => {
                let class = self.class()?;
                let arguments = if tag == INTERFACE { self.types()? } else { Vec::new() };
                interface_or_built_in(InterfaceType::new(class, arguments), mark)
            }
            FUNCTION => Type::Function(Arc::new(self.scoped(Self::function_type)?), mark),
            PARAMETER => {
                let index = self.number()?;
                Type::Parameter(self.in_scope(&self.type_variables, index, "type parameter")?, mark)
            }
            SIMPLE_FUNCTION => Type::function(self.types()?, self.ty()?).with_nullability(mark),
            NEVER => Type::Never(mark),
            RECORD => {
                let positional = self.types()?;
                let named = self.named_types()?.into_iter().map(|it| (it.name, it.ty)).collect();
                Type::Record(Arc::new(RecordType { positional, named }), mark)
            }
            EXTENSION => {
                let declared = InterfaceType::new(self.class()?, self.types()?);
                Type::Extension(Arc::new(ExtensionType { declared, erasure: self.ty()? }), mark)
            }
            _ => Type::FutureOr(Arc::new(self.ty()?), mark),
        })
    }

    fn function_type(&mut self) -> Result<FunctionType> {
        let type_parameters = self.type_parameters()?;
        let (required_count, _total) = (self.number()?, self.number()?);
        let (positional, named) = (self.types()?, self.named_types()?);
        self.check_required(required_count, positional.len())?;
        let return_type = self.ty()?;
        Ok(FunctionType { type_parameters, positional, required_count, named, return_type })
    }

    pub(super) fn check_required(&self, required: usize, positional: usize) -> Result<()> {
        if required > positional {
            return self.cursor.corrupt("a function requires more parameters than it has");
        }
        Ok(())
    }

    fn named_types(&mut self) -> Result<Vec<NamedType>> {
        let mut named = self.list(|it| {
            Ok(NamedType {
                name: it.symbol()?,
                ty: it.ty()?,
                is_required: it.aside(Self::byte)? & 1 != 0,
            })
        })?;
        named.sort_by_key(|named| named.name);
        Ok(named)
    }

    /// Brings them into scope. A bound may refer to a later parameter, whose name is not known
    /// until it has been read, so the list is renamed at the end.
    pub(super) fn type_parameters(&mut self) -> Result<Vec<TypeParameter>> {
        let (count, first) = (self.cursor.count()?, self.type_variables.len());
        self.type_variables.extend((0..count).map(|_| TypeVariable::fresh(unnamed())));
        let unnamed = self.type_variables[first..].to_vec();
        let mut next = first..;
        let mut parameters =
            self.repeat(count, |it| it.type_parameter(next.next().unwrap_or(0)))?;
        if count > 1 {
            let named = |variable| {
                let index = unnamed.iter().position(|&it| it == variable)?;
                Some(self.type_variables[first + index])
            };
            for parameter in &mut parameters {
                parameter.bound = parameter.bound.renamed(&named);
                parameter.default = parameter.default.renamed(&named);
            }
        }
        Ok(parameters)
    }

    fn type_parameter(&mut self, place: usize) -> Result<TypeParameter> {
        let covariance = (self.byte()? & 1 != 0).then_some(Modifier::CovariantByClass);
        let (_annotations, variance, name) = self.aside(|it| {
            Ok((it.annotations()?, it.one_of(order::VARIANCES, "variance")?, it.local_name("#T")?))
        })?;
        let modifiers =
            covariance.into_iter().chain(variance).fold(Modifiers::NONE, Modifiers::with);
        let variable = TypeVariable::fresh(name);
        self.type_variables[place] = variable;
        Ok(TypeParameter { variable, modifiers, bound: self.ty()?, default: self.ty()? })
    }
}

fn unnamed() -> crate::kernel::Symbol {
    crate::kernel::identity::once!(crate::kernel::Symbol, "#T".into())
}

/// The oldest formats write `Null` and `FutureOr` as classes.
fn interface_or_built_in(interface: InterfaceType, mark: Nullability) -> Type {
    let library = interface.class.library;
    match (interface.class.name.as_str(), &interface.arguments[..]) {
        ("Null", []) if library == LibraryRef::core() => Type::Null,
        ("FutureOr", [value]) if library == LibraryRef::asynchronous() => {
            Type::FutureOr(Arc::new(value.clone()), mark)
        }
        _ => Type::Interface(interface, mark),
    }
}
