//! Reflection on generic types and signatures, with which a check's client makes its calls.

use super::Table;
use super::reflection::type_arguments_for;
use super::world::text_of;
use crate::kernel::{
    FunctionType, InterfaceType, LibraryRef, Name, Substitution, Type, Types, Usage,
};
use crate::machine::cell::{Cell, Closure};
use crate::machine::image::MemberId;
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
        "tablesNamed" => (m, [library, kind, names]) tables_named(m, [library, kind], names),
        "tablesFor" => (m, [library, kind, ty, with_supertypes])
            tables_for(m, [library, kind], ty, with_supertypes == Value::True),
    }
};

fn interface<'s>(machine: &'s Stepper, ty: Value) -> Option<&'s InterfaceType> {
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

/// A class has more supertypes than any of its supertypes has, so that orders them nearest first.
fn tables_for(
    machine: &mut Stepper,
    holder: [Value; 2],
    ty: Value,
    with_supertypes: bool,
) -> Option<Value> {
    let (image, own) = (machine.image, interface(machine, ty).map(|it| it.class));
    let supertypes = |class| Some(&image.classes[image.class_id(class)?].supertypes);
    let mut classes = match with_supertypes {
        true => own.and_then(supertypes).into_iter().flat_map(|it| it.keys().copied()).collect(),
        false => Vec::from_iter(own),
    };
    classes.sort_by_cached_key(|&it| (std::cmp::Reverse(supertypes(it).map(|it| it.len())), it));
    let names = classes.into_iter().map(|it| Name { text: it.name, library: Some(it.library) });
    tables(machine, holder, names)
}

fn tables_named(machine: &mut Stepper, holder: [Value; 2], lines: Value) -> Option<Value> {
    tables(machine, holder, text_of(machine, lines)?.lines().map(Name::from))
}

/// The static methods with these names, of the class `kind` of `library`.
fn tables(
    machine: &mut Stepper,
    [library, kind]: [Value; 2],
    names: impl Iterator<Item = Name>,
) -> Option<Value> {
    let image = machine.image;
    let holder = LibraryRef::new(&text_of(machine, library)?).class(&text_of(machine, kind)?);
    let tables =
        names.filter_map(|name| match image.member_id(holder.member_named(name), Usage::Get)? {
            MemberId::Method(table) => Some(Closure::Static(image.function(table))),
            _ => None,
        });
    let tables = Vec::from_iter(tables.map(|table| machine.new_closure(table)));
    Some(machine.new_list(Type::Dynamic, tables))
}
