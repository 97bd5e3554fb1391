//! Types as they are at run time: without extension types, and with every type argument.

use crate::kernel::{Hierarchy, InterfaceType, Nullability, Type, TypeParameter};

impl Hierarchy<'_> {
    pub(super) fn erased(&self, ty: &Type) -> Type {
        match ty {
            Type::Extension(extension, mark) => self.erased(&extension.erasure).marked(*mark),
            Type::Interface(interface, mark) => {
                Type::Interface(self.erased_interface(interface), *mark)
            }
            Type::Parameter(variable, Nullability::Undetermined) => {
                Type::Parameter(*variable, Nullability::NonNullable)
            }
            _ => ty.map_parts(&mut |part| self.erased(part)),
        }
    }

    pub(super) fn erased_interface(&self, interface: &InterfaceType) -> InterfaceType {
        match self.class(interface.class).map(|class| &class.type_parameters) {
            Some(parameters) if parameters.len() != interface.arguments.len() => {
                // Erasing a default could go on for ever, and a dump leaves no arguments out.
                let open = |parameter: &TypeParameter| {
                    parameter.default.substitute(&|_| Some(Type::Dynamic))
                };
                InterfaceType::new(interface.class, parameters.iter().map(open))
            }
            _ => interface.map_arguments(&mut |argument| self.erased(argument)),
        }
    }

    pub(super) fn erased_parameters(&self, parameters: &[TypeParameter]) -> Vec<TypeParameter> {
        let erased = |parameter: &TypeParameter| TypeParameter {
            bound: self.erased(&parameter.bound),
            default: self.erased(&parameter.default),
            ..parameter.clone()
        };
        parameters.iter().map(erased).collect()
    }
}
