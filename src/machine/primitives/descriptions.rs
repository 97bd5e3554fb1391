//! How the VM words a function in `toString` and in a `NoSuchMethodError`.

use super::Table;
use super::world::text_of;
use crate::kernel::{Name, Type};
use crate::machine::cell::Closure;
use crate::machine::image::MemberId;
use crate::machine::rules::Stepper;
use crate::machine::runtime_type;
use crate::machine::value::Value;

pub(super) const VM: Table = primitives! {
    "dart:core" {
        "_Closure::_describe" => (m, [closure]) {
            let ty = runtime_type::text(&m.runtime_type(closure).ok()?);
            Some(m.new_string(&*format!("Closure: {ty}{}", origin(m, closure).unwrap_or_default())))
        },
        "NoSuchMethodError::_signatureOf" => (m, [receiver, name]) {
            let ty = method_type(m, receiver, Name::from(&*text_of(m, name)?));
            Some(ty.map_or(Value::Null, |ty| m.new_string(&*runtime_type::text(&ty))))
        },
    }
};

/// What a tear-off was made of.
fn origin(machine: &Stepper, closure: Value) -> Option<String> {
    let (function, kind) = match machine.state.store.closure(closure)? {
        Closure::Method { function, .. } => (function, ""),
        Closure::Static(function) | Closure::Constructor { function, .. } => (function, " static"),
        Closure::Instantiation { target, .. } => return origin(machine, *target),
        _ => return None,
    };
    let member = function.member;
    let is_constructor = machine.image.member_id(member, crate::kernel::Usage::Get).is_none();
    let class = member.class.filter(|_| is_constructor).map(|class| format!("{class}."));
    Some(format!(" from Function '{}{}':{kind}.", class.unwrap_or_default(), member.name.text))
}

fn method_type(machine: &Stepper, receiver: Value, name: Name) -> Option<Type> {
    let class = &machine.image.classes[machine.class_of(receiver).ok()?];
    let target = class.getters.get(&name)?;
    let MemberId::Method(method) = target.member else { return None };
    let function = machine.image.function(method);
    machine.closure_type(&Closure::Method { function, receiver, above: target.above }).ok()
}
