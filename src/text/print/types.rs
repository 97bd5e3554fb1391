//! Types and type parameters.

use super::{ANGLES, BRACES, BRACKETS, Printer};
use crate::kernel::{FunctionType, InterfaceType, Modifier, Nullability, Type, TypeParameter};
use crate::text::spelling::implied_default;

impl Printer {
    pub(super) fn ty(&mut self, ty: &Type) {
        match ty {
            Type::Dynamic => return self.write("dynamic"),
            Type::Void => return self.write("void"),
            Type::Invalid => return self.write("invalid-type"),
            Type::Null => return self.write("Null"),
            Type::Function(function, mark) => {
                return self.scoped(|it| it.function_type(function, *mark));
            }
            Type::Extension(extension, mark) if self.is_short() => {
                return self.ty(&extension.erasure.clone().marked(*mark));
            }
            Type::Extension(extension, mark) => {
                self.interface_type(&extension.declared);
                self.mark(*mark);
                return self.type_comment("erasure=", &extension.erasure);
            }
            Type::Never(_) => self.write("Never"),
            Type::Interface(interface, _) => self.interface_type(interface),
            Type::FutureOr(value, _) => self.enclosed(["FutureOr<", ">"], [&**value], Self::ty),
            Type::Record(record, _) => {
                self.write("(");
                self.list(&record.positional, Self::ty);
                self.group(BRACES, &record.named, |printer, (name, ty)| {
                    printer.show(format_args!("{name}: "));
                    printer.ty(ty);
                });
                self.write(")");
            }
            Type::Parameter(variable, mark) => {
                let variables = &mut self.locals.type_variables;
                // No other variable can capture one that is written with its owner.
                let (name, qualifier) = match variables.declared(*variable) {
                    Some((name, qualifier)) if !qualifier.is_empty() => (*name, Some(qualifier)),
                    _ => variables.refer(*variable, variable.name(), "#T"),
                };
                self.out.extend(qualifier.map(String::as_str));
                self.out.push_str(name.as_str());
                // Only a type variable has this mark, so one that is not in scope is read as one.
                if qualifier.is_none()
                    && matches!(mark, Nullability::NonNullable | Nullability::Undetermined)
                {
                    return self.write("%");
                }
            }
        }
        self.mark(ty.nullability());
    }

    fn mark(&mut self, mark: Nullability) {
        self.write(match mark {
            Nullability::Nullable => "?",
            Nullability::Legacy => "*",
            Nullability::Undetermined if !self.is_short() => "%",
            _ => "",
        });
    }

    pub(super) fn type_comment(&mut self, key: &str, ty: &Type) {
        self.show(format_args!(" /* {key}"));
        self.ty(ty);
        self.write(" */");
    }

    pub(super) fn interface_type(&mut self, interface: &InterfaceType) {
        self.class_reference(interface.class);
        self.type_arguments(&interface.arguments);
    }

    pub(super) fn type_arguments(&mut self, arguments: &[Type]) {
        if !arguments.is_empty() {
            self.enclosed(ANGLES, arguments, Self::ty);
        }
    }

    fn function_type(&mut self, function: &FunctionType, mark: Nullability) {
        let mut parameters = function.type_parameters.clone();
        // Covariance has an effect only on a declaration, though a tear-off's type may repeat it.
        for parameter in parameters.iter_mut().filter(|_| self.is_short()) {
            parameter.modifiers = parameter.modifiers.without(Modifier::CovariantByClass);
        }
        self.type_parameters(&parameters, "");
        let required_count = function.required_count.min(function.positional.len());
        let (required, optional) = function.positional.split_at(required_count);
        self.write("(");
        self.list(required, Self::ty);
        self.group(BRACKETS, optional, Self::ty);
        self.group(BRACES, &function.named, |printer, named| {
            printer.write(if named.is_required { "required " } else { "" });
            printer.show(format_args!("{}: ", named.name));
            printer.ty(&named.ty);
        });
        self.write(")");
        self.arrow();
        self.mark(mark);
        self.write(" ");
        self.ty(&function.return_type);
    }

    /// Brings the parameters into scope. Their uses will start with `qualifier`.
    pub(super) fn type_parameters(&mut self, parameters: &[TypeParameter], qualifier: &str) {
        let mut names = Vec::new();
        for &TypeParameter { variable, .. } in parameters {
            let name = self.locals.type_variables.choose(variable, variable.name(), "#T");
            self.locals.type_variables.declare(variable, name, false, qualifier.to_owned());
            names.push(name);
        }
        if parameters.is_empty() {
            return;
        }
        self.enclosed(ANGLES, parameters.iter().zip(names), |printer, (parameter, name)| {
            let TypeParameter { modifiers, bound, default, .. } = parameter;
            printer.modifiers(*modifiers);
            printer.show(name);
            if printer.is_short()
                && *bound == Type::object().nullable()
                && *default == Type::Dynamic
            {
                return;
            }
            printer.write(" extends ");
            let (start, implied) = (printer.out.len(), implied_default(bound, parameters));
            printer.ty(bound);
            if *default != implied {
                let end = printer.out.len();
                printer.write(" = ");
                printer.ty(default);
                // Two copies of a generic function type differ only in their variables' identities.
                if implied == *bound && printer.out[start..end] == printer.out[end + " = ".len()..]
                {
                    printer.out.truncate(end);
                }
            }
        });
    }
}
