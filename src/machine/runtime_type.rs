//! Types as values: when two are equal, and how the VM prints them.

use std::fmt;
use std::sync::{Arc, LazyLock};

use crate::kernel::Nullability::{NonNullable, Nullable};
use crate::kernel::{
    ClassRef, FunctionType, LibraryRef, Modifiers, Substitution, Symbol, Type, TypeParameter,
    TypeVariable,
};

/// The one form of all the closed types that are `==` to `ty`.
pub(super) fn normalized(ty: &Type) -> Type {
    normalized_under(ty, 0)
}

/// Whether two closed types are `==`.
pub(super) fn are_equal(left: &Type, right: &Type) -> bool {
    match (left, right) {
        (Type::Interface(left, _), Type::Interface(right, _)) if left.class != right.class => false,
        (Type::Interface(..), Type::Function(..)) | (Type::Function(..), Type::Interface(..)) => {
            false
        }
        _ => left == right || normalized(left) == normalized(right),
    }
}

/// `bound` is how many type parameters of enclosing function types there are.
fn normalized_under(ty: &Type, bound: usize) -> Type {
    let is_nullable = ty.nullability() == Nullable;
    let plain = match ty {
        Type::Never(_) if is_nullable => Type::Null,
        Type::FutureOr(value, _) => match normalized_under(value, bound) {
            value if value.is_top() || value == Type::object() => value,
            Type::Never(_) => Type::future(Type::Never(NonNullable)),
            Type::Null => Type::future(Type::Null).nullable(),
            value if value.nullability() == Nullable => {
                return Type::FutureOr(Arc::new(value), NonNullable);
            }
            value => Type::FutureOr(Arc::new(value), NonNullable),
        },
        Type::Function(function, _) => {
            let inner = bound + function.type_parameters.len();
            Type::from(with_numbered_parameters(function, bound))
                .map_parts(&mut |part| normalized_under(part, inner))
        }
        _ => ty.map_parts(&mut |part| normalized_under(part, bound)).with_nullability(NonNullable),
    };
    if is_nullable { plain.nullable() } else { plain }
}

/// Renames the function's type parameters to the same ones for every function at this depth.
fn with_numbered_parameters(function: &FunctionType, first: usize) -> FunctionType {
    static NUMBERED: LazyLock<Vec<TypeVariable>> = LazyLock::new(|| {
        (0..64).map(|number| TypeVariable::fresh(format!("Y{number}").as_str())).collect()
    });
    let old = &function.type_parameters;
    let Some(new) = NUMBERED.get(first..first + old.len()) else { return function.clone() };
    let arguments: Vec<_> = new.iter().map(|&it| Type::Parameter(it, NonNullable)).collect();
    let renamed = |(parameter, &variable): (&TypeParameter, _)| TypeParameter {
        variable,
        modifiers: Modifiers::NONE,
        bound: Substitution::new(old, &arguments).apply(&parameter.bound),
        default: Type::Dynamic,
    };
    let type_parameters = old.iter().zip(new).map(renamed).collect();
    FunctionType { type_parameters, ..function.instantiate(&arguments) }
}

/// Whether `ty` has at most `*budget` parts. It takes no more time than that to find out.
pub(super) fn fits(ty: &Type, budget: &mut usize) -> bool {
    let Some(left) = budget.checked_sub(1) else { return false };
    *budget = left;
    let mut all_fit = true;
    ty.for_each_part(|part| all_fit = all_fit && fits(part, budget));
    all_fit
}

/// What `runtimeType` gives for a value of type `ty`. The VM hides its classes of numbers, strings,
/// lists and types.
pub(super) fn reported(ty: &Type) -> Type {
    match ty {
        Type::Record(..) => ty.map_parts(&mut reported),
        Type::Interface(interface, _) if interface.class.library == LibraryRef::core() => {
            Type::core(visible_name(interface.class).as_str(), interface.arguments.iter().cloned())
        }
        _ => ty.clone(),
    }
}

/// The text that `Type.toString` gives on the VM.
pub(crate) fn text(ty: &Type) -> String {
    Shown(&normalized(ty)).to_string()
}

struct Shown<'t>(&'t Type);

impl fmt::Display for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mark = if self.0.nullability() == Nullable { "?" } else { "" };
        match self.0 {
            Type::Dynamic | Type::Invalid => f.write_str("dynamic"),
            Type::Void => f.write_str("void"),
            Type::Null => f.write_str("Null"),
            Type::Never(_) => f.write_str("Never"),
            Type::Parameter(variable, _) => write!(f, "{}{mark}", variable.name()),
            Type::FutureOr(value, _) => write!(f, "FutureOr<{}>{mark}", Shown(value)),
            Type::Extension(extension, _) => Shown(&extension.erasure).fmt(f),
            Type::Interface(interface, _) => {
                let arguments = enclosed("<", shown(&interface.arguments), ">");
                write!(
                    f,
                    "{}{}{mark}",
                    visible_name(interface.class),
                    arguments.unwrap_or_default()
                )
            }
            Type::Record(record, _) => {
                let named = record.named.iter().map(|(name, ty)| format!("{} {name}", Shown(ty)));
                let fields = shown(&record.positional).chain(enclosed("{", named, "}"));
                write!(f, "({}){mark}", joined(fields))
            }
            Type::Function(function, _) if mark.is_empty() => f.write_str(&signature(function)),
            Type::Function(function, _) => write!(f, "({})?", signature(function)),
        }
    }
}

fn signature(function: &FunctionType) -> String {
    let type_parameters = function.type_parameters.iter().map(|parameter| {
        let name = parameter.variable.name();
        match &parameter.bound {
            bound if bound.is_top() => name.to_string(),
            bound => format!("{name} extends {}", Shown(bound)),
        }
    });
    let required_count = function.required_count.min(function.positional.len());
    let (required, optional) = function.positional.split_at(required_count);
    let named = function.named.iter().map(|named| {
        let required = if named.is_required { "required " } else { "" };
        format!("{required}{} {}", Shown(&named.ty), named.name)
    });
    let parameters =
        shown(required).chain(enclosed("[", shown(optional), "]")).chain(enclosed("{", named, "}"));
    let type_parameters = enclosed("<", type_parameters, ">").unwrap_or_default();
    format!("{type_parameters}({}) => {}", joined(parameters), Shown(&function.return_type))
}

/// The VM shows its built-in classes by their interfaces.
fn visible_name(class: ClassRef) -> Symbol {
    match (class.library.as_str(), class.name.as_str()) {
        ("dart:core", "_GrowableList" | "_List" | "_ImmutableList") => "List".into(),
        ("dart:core", "_Smi" | "_Mint") => "int".into(),
        ("dart:core", "_Double") => "double".into(),
        ("dart:core", "_OneByteString" | "_TwoByteString") => "String".into(),
        ("dart:core", "_Type") => "Type".into(),
        ("dart:async", "_Future") => "Future".into(),
        ("dart:typed_data", name) if ["List", "x4", "x2"].iter().any(|it| name.ends_with(it)) => {
            name.trim_start_matches('_').into()
        }
        _ => class.name,
    }
}

fn shown(types: &[Type]) -> impl Iterator<Item = String> {
    types.iter().map(|ty| Shown(ty).to_string())
}

fn joined(parts: impl Iterator<Item = String>) -> String {
    parts.collect::<Vec<_>>().join(", ")
}

fn enclosed(open: &str, parts: impl Iterator<Item = String>, close: &str) -> Option<String> {
    Some(joined(parts)).filter(|text| !text.is_empty()).map(|text| format!("{open}{text}{close}"))
}
