//! What the checker's harness needs: choices, events, and reflection on types.

use super::Primitive::{Control, Effect, Query};
use super::control::{emit, enqueue};
use super::{Table, giving};
use crate::kernel::{
    ClassRef, FunctionType, InterfaceType, Nullability, Position, Substitution, Symbol, Type,
    TypeVariable, Types,
};
use crate::machine::cell::{Cell, Closure};
use crate::machine::outcome::{End, EventKind};
use crate::machine::rules::{Next, Stepper};
use crate::machine::runtime_type::{self, normalized};
use crate::machine::state::Configuration;
use crate::machine::value::Value;

pub(super) const TABLE: Table = &[
    ("_chooseAmong", Control(|_, it| Some(Ok(Configuration::Choice(it[0].as_index()?))))),
    ("_emitEvent", Effect(emit_event)),
    ("_noteBound", Effect(note_bound)),
    ("_enqueueIdle", Effect(|m, it| enqueue(m, |tasks| tasks.enqueue_idle(it[0])))),
    ("_forgetPosition", Effect(forget_position)),
    ("_endPath", Control(|_, _| Some(Err(End::Finished.into())))),
    ("_kindOf", Query(|m, it| Some(m.new_string(kind(&type_in(m, it[0])?))))),
    ("_acceptsNull", Query(|m, it| is_of_type(m, &[Value::Null, it[0]]))),
    ("_isOfType", Query(is_of_type)),
    ("_withoutNull", Query(without_null)),
    ("_partsOf", Effect(part_types)),
    ("_partNamesOf", Effect(part_names)),
    ("_newRecord", Effect(new_record)),
    ("_makersFor", Effect(makers_for)),
    ("_forwardingFunction", Effect(forwarding_function)),
    ("_withDefaultTypes", Control(with_default_types)),
    ("_typeTextAs", Query(type_text_as)),
    ("_indexOfIdentical", Query(index_of_identical)),
    ("_isPlatformObject", Query(is_platform_object)),
    ("_isOfUnsharedClass", Query(is_of_unshared_class)),
];

fn emit_event(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    let kind = match machine.state.store.string(operands[0])?.to_string().as_str() {
        "result" => EventKind::Result,
        "observation" => EventKind::Observation,
        "input" => EventKind::Input,
        "call" => EventKind::Call,
        "bound" => EventKind::Bound,
        "extreme" => EventKind::Extreme,
        _ => return None,
    };
    emit(machine, kind, operands[1])
}

fn note_bound(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    machine.recorder.bounds.insert(machine.state.store.string(operands[0])?.to_string());
    Some(Value::Null)
}

/// So that returning to the harness leaves the position where the entry ended.
fn forget_position(machine: &mut Stepper, _: &[Value]) -> Option<Value> {
    machine.state.position.0 = Position::NONE;
    Some(Value::Null)
}

fn type_in(machine: &Stepper, value: Value) -> Option<Type> {
    machine.state.store.ty(value).map(normalized)
}

fn kind(ty: &Type) -> &'static str {
    match ty {
        Type::Void => "void",
        _ if ty.is_top() => "top",
        Type::Interface(interface, _) if interface.class == ClassRef::object() => "object",
        Type::Interface(..) => "interface",
        Type::Function(..) => "function",
        Type::Record(..) => "record",
        Type::FutureOr(..) => "futureOr",
        Type::Null => "null",
        _ => "never",
    }
}

fn is_of_type(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    let is_instance = machine.is_instance(operands[0], machine.state.store.ty(operands[1])?);
    Some(Value::bool(is_instance.unwrap_or(false)))
}

fn without_null(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    let ty = type_in(machine, operands[0])?.with_nullability(Nullability::NonNullable);
    Some(machine.allocate(Cell::Type(ty)))
}

/// The positional and the named parts.
fn parts(ty: &Type) -> (Vec<Type>, Vec<(Symbol, Type)>) {
    match ty {
        Type::Function(function, _) => {
            let named = function.named.iter().map(|named| (named.name, named.ty.clone()));
            (function.positional.clone(), named.collect())
        }
        Type::Record(record, _) => (record.positional.clone(), record.named.clone()),
        Type::FutureOr(value, _) => (vec![(**value).clone()], Vec::new()),
        _ => Default::default(),
    }
}

fn part_types(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    let (positional, named) = parts(&type_in(machine, operands[0])?);
    let types = positional.into_iter().chain(named.into_iter().map(|(_, ty)| ty));
    let types = types.map(|ty| machine.allocate(Cell::Type(ty))).collect();
    Some(new_list(machine, Type::core("Type", []), types))
}

fn part_names(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    let (_, named) = parts(&type_in(machine, operands[0])?);
    let names = named.iter().map(|(name, _)| machine.new_string(name.as_str())).collect();
    Some(new_list(machine, Type::string(), names))
}

fn new_list(machine: &mut Stepper, element: Type, elements: Vec<Value>) -> Value {
    machine.new_array(machine.image.runtime.growable_list, element, elements)
}

fn new_record(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    let names = parts(&type_in(machine, operands[0])?).1.iter().map(|(name, _)| *name).collect();
    let fields = machine.state.store.array(operands[1])?.iter().copied().collect();
    Some(machine.allocate(Cell::Record { names, fields }))
}

fn makers_for(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    let &[makers, wanted, is_exact] = operands else { return None };
    let wanted = match type_in(machine, wanted)? {
        Type::Interface(interface, _) => interface,
        Type::FutureOr(value, _) => InterfaceType::new(ClassRef::future(), [(*value).clone()]),
        _ => return None,
    };
    let mut fitting = Vec::new();
    for &target in &machine.state.store.array(makers)?.clone() {
        let Ok(Type::Function(maker, _)) = machine.runtime_type(target) else { continue };
        let is_exact = is_exact == Value::True;
        if let Some(type_arguments) = type_arguments_for(machine, &maker, &wanted, is_exact) {
            let maker = Closure::Instantiation { target, parameters: &[], type_arguments };
            fitting.push(machine.new_closure(maker));
        }
    }
    Some(new_list(machine, Type::core("Function", []), fitting))
}

/// The type arguments with which `maker` returns a `wanted`, if matching finds any.
fn type_arguments_for(
    machine: &Stepper,
    maker: &FunctionType,
    wanted: &InterfaceType,
    is_exact: bool,
) -> Option<Types> {
    let Type::Interface(made, _) = &maker.return_type else { return None };
    if is_exact && made.class != wanted.class {
        return None;
    }
    let pattern = machine.arguments_as(made, wanted.class)?;
    let open = Substitution::new(&maker.type_parameters, &[]);
    let arguments = maker.type_parameters.iter().map(|parameter| {
        let mut pairs = pattern.iter().zip(wanted.arguments.iter());
        let matched = pairs.find_map(|(pattern, ty)| matching(pattern, ty, parameter.variable));
        let default = || open.apply(&parameter.default);
        matched.filter(|ty| !ty.is_top() || parameter.bound.is_top()).unwrap_or_else(default)
    });
    let arguments: Types = arguments.collect();
    let returned = maker.instantiate(&arguments).return_type;
    machine.is_subtype(&returned, &wanted.clone().into()).ok()?.then_some(arguments)
}

/// The part of `ty` that stands where `pattern` has `variable`.
fn matching(pattern: &Type, ty: &Type, variable: TypeVariable) -> Option<Type> {
    if matches!(pattern, Type::Parameter(it, _) if *it == variable) {
        return Some(ty.clone());
    }
    let (mut patterns, mut types) = (Vec::new(), Vec::new());
    pattern.for_each_part(|part| patterns.push(part));
    ty.for_each_part(|part| types.push(part));
    patterns.into_iter().zip(types).find_map(|(pattern, ty)| matching(pattern, ty, variable))
}

fn forwarding_function(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    let ty = machine.state.store.ty(operands[0])?.clone();
    Some(machine.new_closure(Closure::Forwarding { ty, handler: operands[1] }))
}

fn with_default_types<'p>(machine: &mut Stepper<'_, 'p>, operands: &[Value]) -> Option<Next<'p>> {
    let target = operands[0];
    giving(machine.runtime_type(target).map(|ty| match ty {
        Type::Function(function, _) if !function.type_parameters.is_empty() => {
            let open = Substitution::new(&function.type_parameters, &[]);
            let defaults = function.type_parameters.iter().map(|it| open.apply(&it.bound));
            let type_arguments = defaults.collect();
            machine.new_closure(Closure::Instantiation { target, parameters: &[], type_arguments })
        }
        _ => target,
    }))
}

fn type_text_as(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    let (Type::Interface(own, _), Type::Interface(shown, _)) =
        (machine.runtime_type(operands[0]).ok()?, type_in(machine, operands[1])?)
    else {
        return None;
    };
    let arguments = machine.arguments_as(&own, shown.class)?;
    let text = runtime_type::text(&InterfaceType { arguments, ..shown }.into());
    Some(machine.new_string(text.as_str()))
}

/// For values that have an identity of their own, which strings and types have not.
fn index_of_identical(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    let index = machine.state.store.array(operands[0])?.index_of(&operands[1]);
    Some(Value::Int(index.map_or(-1, |index| index as i64)))
}

fn is_platform_object(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    let class = machine.image.classes[machine.class_of(operands[0]).ok()?].reference;
    Some(Value::bool(!machine.image.class_ids.contains_key(&class)))
}

/// The driver's own classes are in both programs, though no description is of them.
fn is_of_unshared_class(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    let class = machine.image.classes[machine.class_of(operands[0]).ok()?].reference;
    let Type::Interface(described, _) = type_in(machine, operands[1])? else { return None };
    Some(Value::bool(class != described.class && !class.library.as_str().starts_with("lockstep:")))
}
