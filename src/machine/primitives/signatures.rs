//! Reflection on generic types and signatures, with which a check's client makes its calls.

use super::Table;
use super::reflection::type_arguments_for;
use crate::kernel::{FunctionType, InterfaceType, Substitution, Type, Types};
use crate::machine::cell::{Cell, Closure};
use crate::machine::rules::Stepper;
use crate::machine::value::Value;

pub(super) const MACHINE: Table = primitives! {
    "dart:_machine" {
        "isSubtype" => (m, [sub, sup])
            Some(Value::bool(m.is_subtype(m.state.store.ty(sub)?, m.state.store.ty(sup)?).unwrap_or(false))),
        "typeArgumentsOf" => (m, [ty]) {
            let arguments = interface(m, ty).map(|it| it.arguments.clone());
            Some(type_list(m, &arguments.unwrap_or_default()))
        },
        "typeArgumentsAs" => (m, [object, ty]) {
            let Type::Interface(own, _) = m.runtime_type(object).ok()? else { return None };
            let arguments = m.arguments_as(&own, interface(m, ty)?.class)?;
            Some(type_list(m, &arguments))
        },
        "withTypeArguments" => (m, [ty, arguments]) with_type_arguments(m, ty, arguments),
        "boundsOf" => (m, [ty]) {
            let parameters = &function(m, ty)?.type_parameters;
            let open = Substitution::new(parameters, &[]);
            let bounds = Vec::from_iter(parameters.iter().map(|it| open.apply(&it.bound)));
            Some(type_list(m, &bounds))
        },
        "areWithinBounds" => (m, [ty, arguments])
            Some(Value::bool(m.check_bounds(function(m, ty)?, &types_in(m, arguments)?).is_ok())),
        "resultOf" => (m, [ty]) Some(m.allocate(Cell::Type(function(m, ty)?.return_type.clone()))),
        "isRequiredPart" => (m, [ty, index]) is_required(function(m, ty)?, index.as_index()?).map(Value::bool),
        "typeArgumentsToReturn" => (m, [ty, wanted]) {
            let found = type_arguments_for(m, function(m, ty)?, interface(m, wanted)?, false);
            Some(found.map_or(Value::Null, |arguments| type_list(m, &arguments)))
        },
        "withTypes" => (m, [target, arguments]) {
            let type_arguments = types_in(m, arguments)?;
            Some(m.new_closure(Closure::Instantiation { target, parameters: &[], type_arguments }))
        },
    }
};

pub(super) fn interface<'s>(machine: &'s Stepper, ty: Value) -> Option<&'s InterfaceType> {
    match machine.state.store.ty(ty)? {
        Type::Interface(interface, _) => Some(interface),
        _ => None,
    }
}

fn function<'s>(machine: &'s Stepper, ty: Value) -> Option<&'s FunctionType> {
    match machine.state.store.ty(ty)? {
        Type::Function(function, _) => Some(function),
        _ => None,
    }
}

fn types_in(machine: &Stepper, list: Value) -> Option<Types> {
    let store = &machine.state.store;
    store.array(list)?.iter().map(|&ty| store.ty(ty).cloned()).collect()
}

pub(super) fn type_list(machine: &mut Stepper, types: &[Type]) -> Value {
    let types = Vec::from_iter(types.iter().map(|ty| machine.allocate(Cell::Type(ty.clone()))));
    machine.new_list(Type::core("Type", []), types)
}

fn with_type_arguments(machine: &mut Stepper, ty: Value, arguments: Value) -> Option<Value> {
    let arguments = types_in(machine, arguments)?;
    let ty = match machine.state.store.ty(ty)? {
        Type::Interface(it, _) => InterfaceType { class: it.class, arguments }.into(),
        Type::Function(it, _) => it.instantiate(&arguments).into(),
        _ => return None,
    };
    Some(machine.allocate(Cell::Type(ty)))
}

fn is_required(function: &FunctionType, index: usize) -> Option<bool> {
    match index.checked_sub(function.positional.len()) {
        Some(index) => function.named.get(index).map(|named| named.is_required),
        None => Some(index < function.required_count),
    }
}
