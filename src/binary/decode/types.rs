//! Types and type parameters.

use std::sync::Arc;

use super::Decoder;
use crate::binary::error::{Error, Result};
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
        let tag = self.byte()?;
        match tag {
            87 => {
                let cause = "the file is corrupt, or holds a typedef that has not been expanded";
                return Err(Error::new(cause, "compile it for the VM").at(self.cursor.at));
            }
            90 => return Ok(Type::Invalid),
            91 => return Ok(Type::Dynamic),
            92 => return Ok(Type::Void),
            // A promoted type variable, `X & B`, is `X` at run time.
            99 => return self.ty().and_then(|variable| self.ty().map(|_bound| variable)),
            152 => return Ok(Type::Null),
            93..=98 | 100 | 103 | 107 => {}
            _ => return self.unknown(tag, "type"),
        }
        use Nullability::*;
        let mark = self.one_of(&[Undetermined, Nullable, NonNullable, Legacy], "nullability")?;
        Ok(match tag {
            93 | 96 => {
                let class = self.class()?;
                let arguments = if tag == 93 { self.types()? } else { Vec::new() };
                interface_or_built_in(InterfaceType::new(class, arguments), mark)
            }
            94 => Type::Function(Arc::new(self.scoped(Self::function_type)?), mark),
            95 => {
                let index = self.number()?;
                Type::Parameter(self.in_scope(&self.type_variables, index, "type parameter")?, mark)
            }
            97 => Type::function(self.types()?, self.ty()?).with_nullability(mark),
            98 => Type::Never(mark),
            100 => {
                let positional = self.types()?;
                let named = self.named_types()?.into_iter().map(|it| (it.name, it.ty)).collect();
                Type::Record(Arc::new(RecordType { positional, named }), mark)
            }
            103 => {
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
            Ok(NamedType { name: it.symbol()?, ty: it.ty()?, is_required: it.byte()? & 1 != 0 })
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
                parameter.bound = renamed(&parameter.bound, &named);
                parameter.default = renamed(&parameter.default, &named);
            }
        }
        Ok(parameters)
    }

    fn type_parameter(&mut self, place: usize) -> Result<TypeParameter> {
        use Modifier::{Contravariant, CovariantByClass, Invariant, Unrelated};
        let covariance = (self.byte()? & 1 != 0).then_some(CovariantByClass);
        let _annotations = self.annotations()?;
        let variances = [Some(Unrelated), None, Some(Contravariant), Some(Invariant), None];
        let variance = self.one_of(&variances, "variance")?;
        let modifiers =
            covariance.into_iter().chain(variance).fold(Modifiers::NONE, Modifiers::with);
        let variable = TypeVariable::fresh(self.local_name("#T")?);
        self.type_variables[place] = variable;
        Ok(TypeParameter { variable, modifiers, bound: self.ty()?, default: self.ty()? })
    }
}

fn unnamed() -> crate::kernel::Symbol {
    crate::kernel::identity::once!(crate::kernel::Symbol, "#T".into())
}

fn renamed(ty: &Type, new: &impl Fn(TypeVariable) -> Option<TypeVariable>) -> Type {
    match ty {
        Type::Parameter(variable, mark) => {
            Type::Parameter(new(*variable).unwrap_or(*variable), *mark)
        }
        _ => ty.map_parts(&mut |part| renamed(part, new)),
    }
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
