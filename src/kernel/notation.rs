//! Types as messages show them: as in the short form of Kernel text, and without libraries.

use std::fmt::{self, Display};

use super::{FunctionType, InterfaceType, Nullability, Type};

impl Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mark = match self.nullability() {
            Nullability::Nullable => "?",
            Nullability::Legacy => "*",
            Nullability::NonNullable | Nullability::Undetermined => "",
        };
        match self {
            Type::Dynamic => f.write_str("dynamic"),
            Type::Void => f.write_str("void"),
            Type::Invalid => f.write_str("invalid-type"),
            Type::Null => f.write_str("Null"),
            Type::Never(_) => write!(f, "Never{mark}"),
            Type::Parameter(variable, _) => write!(f, "{}{mark}", variable.name()),
            Type::FutureOr(value, _) => write!(f, "FutureOr<{value}>{mark}"),
            Type::Interface(interface, _) => write!(f, "{}{mark}", applied(interface)),
            Type::Extension(extension, _) => write!(f, "{}{mark}", applied(&extension.declared)),
            Type::Record(record, _) => {
                let named = record.named.iter().map(|(name, ty)| format!("{name}: {ty}"));
                let fields = each(&record.positional).chain(enclosed("{", named, "}"));
                write!(f, "({}){mark}", joined(fields))
            }
            Type::Function(function, _) => {
                write!(f, "{} ->{mark} {}", parameters(function), function.return_type)
            }
        }
    }
}

fn applied(ty: &InterfaceType) -> String {
    format!("{}{}", ty.class.name, enclosed("<", each(&ty.arguments), ">").unwrap_or_default())
}

fn parameters(function: &FunctionType) -> String {
    let types = function.type_parameters.iter().map(|it| match it.bound.is_top() {
        true => it.variable.name().to_string(),
        false => format!("{} extends {}", it.variable.name(), it.bound),
    });
    let required_count = function.required_count.min(function.positional.len());
    let (required, optional) = function.positional.split_at(required_count);
    let named = function.named.iter().map(|it| {
        format!("{}{}: {}", if it.is_required { "required " } else { "" }, it.name, it.ty)
    });
    let values =
        each(required).chain(enclosed("[", each(optional), "]")).chain(enclosed("{", named, "}"));
    format!("{}({})", enclosed("<", types, ">").unwrap_or_default(), joined(values))
}

fn each(types: &[Type]) -> impl Iterator<Item = String> {
    types.iter().map(Type::to_string)
}

fn joined(parts: impl Iterator<Item = String>) -> String {
    Vec::from_iter(parts).join(", ")
}

/// `None` if there are no parts.
fn enclosed(open: &str, parts: impl Iterator<Item = String>, close: &str) -> Option<String> {
    Some(joined(parts)).filter(|text| !text.is_empty()).map(|text| format!("{open}{text}{close}"))
}
