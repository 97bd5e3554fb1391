//! How a client writes the use of a member, as a template of `harness/source.kernel`.

use crate::check::pair::is_readable;
use crate::kernel::{ClassRef, Member, MemberKind, MemberRef, ProcedureKind, Type, Usage};
use crate::machine::type_text;

/// `receiver` is how the receiver of an instance member is written, and `types` the type arguments.
pub(super) fn template(
    reference: MemberRef,
    member: &Member,
    usage: Usage,
    receiver: &str,
    types: &str,
) -> String {
    let name = member.name.text.as_str();
    let class = reference.class.map(|class| class.as_str());
    if usage == Usage::Construct {
        let dot = if name.is_empty() { "" } else { "." };
        return format!("{}{types}{dot}{name}(…)", class.unwrap_or_default());
    }
    if let Some((extension, name)) = name.split_once('|') {
        return of_extension(extension, name, member, types);
    }
    let owner = if member.is_instance_member() { Some(receiver) } else { class };
    let is_operator =
        matches!(member.kind, MemberKind::Procedure { kind: ProcedureKind::Operator, .. });
    let prefix = owner.map(|owner| format!("{owner}.")).unwrap_or_default();
    match name {
        _ if usage == Usage::Set => format!("{prefix}{name} = …"),
        _ if is_readable(member) => format!("{prefix}{name}"),
        "[]" => format!("{receiver}[…]"),
        "[]=" => format!("{receiver}[…] = …"),
        "unary-" | "~" => format!("{}{receiver}", name.trim_start_matches("unary")),
        _ if is_operator => format!("{receiver} {name} …"),
        _ => format!("{prefix}{name}{types}(…)"),
    }
}

/// Kernel makes an extension's members static functions that take the receiver first.
fn of_extension(extension: &str, name: &str, member: &Member, types: &str) -> String {
    let first = member.function().and_then(|function| function.positional.first());
    let has_receiver = first.is_some_and(|it| it.variable.name().as_str() == "#this");
    match name.split_once('#') {
        _ if !has_receiver && is_readable(member) => format!("{extension}.{name}"),
        Some(("constructor", "")) => format!("{extension}{types}(…)"),
        Some(("constructor", name)) => format!("{extension}{types}.{name}(…)"),
        _ if !has_receiver => format!("{extension}.{name}{types}(…)"),
        Some(("get", name)) => format!("….{name}…"),
        Some(("set", name)) => format!("….{name} = …"),
        _ => format!("….{name}(…)"),
    }
}

pub(super) fn type_arguments(types: &[Type]) -> String {
    let texts: Vec<_> = types.iter().map(type_text).collect();
    if texts.is_empty() { String::new() } else { format!("<{}>", texts.join(", ")) }
}

/// `cart` for a `Cart`.
pub(super) fn variable_for(class: ClassRef) -> String {
    let name = class.name.as_str().trim_start_matches('_');
    let (first, rest) = name.split_at(name.chars().next().map_or(0, char::len_utf8));
    match format!("{}{rest}", first.to_lowercase()) {
        name if matches!(&*name, "set" | "enum" | "class" | "switch" | "case") => {
            format!("a{first}{rest}")
        }
        name => name,
    }
}

/// An extension's receiver has a name that Dart cannot spell.
pub(super) fn parameter(name: &'static str) -> &'static str {
    if name.starts_with(['#', '_']) || name.is_empty() { "it" } else { name }
}
