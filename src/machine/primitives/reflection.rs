//! Choices, events, and reflection on types and objects.

use super::Table;
use super::objects::record;
use super::signatures::type_list;
use super::world::{emit, stop};
use crate::kernel::identity::once;
use crate::kernel::{
    ClassRef, FunctionType, InterfaceType, LibraryRef, Nullability, Position, Substitution, Symbol,
    Type, TypeVariable, Types,
};
use crate::machine::cell::{Cell, Closure};
use crate::machine::choice::Question;
use crate::machine::image::ClassId;
use crate::machine::outcome::{End, EventKind};
use crate::machine::rules::{Flow, Stepper};
use crate::machine::runtime_type::{self, normalized};
use crate::machine::state::Configuration;
use crate::machine::value::Value;

pub(super) const MACHINE: Table = primitives! {
    "dart:_machine" {
        "chooseAmong" => (m, [count]) ask(m, Question::Among(count.as_index()?)),
        "chooseTurn" => (m, []) ask(m, Question::Turn),
        "isHostile" => (m, [one_in]) ask(m, Question::Hostile(one_in.as_index()?)),
        "chooseLength" => (m, []) ask(m, Question::Length),
        "chooseInt" => (m, []) ask(m, Question::Int),
        "chooseDouble" => (m, []) ask(m, Question::Double),
        "chooseString" => (m, []) ask(m, Question::String),
        "namesOfUsedStatics" => (m, []) ask(m, Question::UsedStatics),
        "hint" => (m, [value]) {
            m.hint(value);
            Some(Value::Null)
        },
        "isSameName" => (m, [left, right]) Some(Value::bool(m.state.store.string(left)? == m.state.store.string(right)?)),
        "hasNamed" => (m, [objects, name]) {
            let (store, name) = (&m.state.store, m.state.store.string(name));
            let mut names = store.array(objects)?.iter().filter_map(|&it| store.field(it, 0));
            Some(Value::bool(names.any(|it| store.string(it) == name)))
        },
        "hasPendingTasks" => (m, []) Some(Value::bool(m.state.roots.event_loop.len() > 0)),
        "endPath" => (m, []) stop(m, End::Finished),
        "forgetPosition" => (m, []) {
            m.state.position.0 = Position::NONE;
            Some(Value::Null)
        },

        "emitResult" => (m, [text]) emit(m, EventKind::Result, text),
        "emitObservation" => (m, [text]) emit(m, EventKind::Observation, text),
        "emitInput" => (m, [text]) emit(m, EventKind::Input, text),
        "emitExtreme" => (m, [text]) emit(m, EventKind::Extreme, text),
        "emitCall" => (m, [text]) emit(m, EventKind::Call, text),
        "emitSource" => (m, [text]) emit(m, EventKind::Source, text),
        "emitDraft" => (m, [text]) emit(m, EventKind::Draft, text),
        "emitBound" => (m, [text]) emit(m, EventKind::Bound, text),

        "isVoid" => (m, [ty]) test(m, ty, |it| matches!(it, Type::Void)),
        "isNull" => (m, [ty]) test(m, ty, |it| matches!(it, Type::Null)),
        "isNever" => (m, [ty]) test(m, ty, |it| matches!(it, Type::Never(_) | Type::Parameter(..))),
        "isAnyObject" => (m, [ty]) test(m, ty, |it| it.clone().nullable().is_top()),
        "isPlainType" => (m, [ty]) Some(Value::bool(is_plain(m.state.store.ty(ty)?))),
        "isPlatformType" => (m, [ty]) test(m, ty, |it| matches!(it, Type::Interface(it, _) if !m.image.class_ids.contains_key(&it.class))),
        "isFunctionType" => (m, [ty]) test(m, ty, |it| matches!(it, Type::Function(..))),
        "isRecordType" => (m, [ty]) test(m, ty, |it| matches!(it, Type::Record(..))),
        "isFutureOr" => (m, [ty]) test(m, ty, |it| matches!(it, Type::FutureOr(..))),
        "withoutNull" => (m, [ty])
            Some(m.allocate(Cell::Type(type_in(m, ty)?.with_nullability(Nullability::NonNullable)))),
        "partsOf" => (m, [ty]) part_types(m, ty),
        "partNamesOf" => (m, [ty]) part_names(m, ty),

        "isOfType" => (m, [value, ty]) Some(Value::bool(m.is_instance(value, m.state.store.ty(ty)?).unwrap_or(false))),
        "hasClassOf" => (m, [object, ty]) {
            let class = class_of(m, object)?;
            test(m, ty, |it| matches!(it, Type::Interface(it, _) if it.class == class))
        },
        "typeTextAs" => (m, [object, ty]) type_text_as(m, object, ty),
        "libraryOf" => (m, [object]) Some(m.new_string(class_of(m, object)?.library.as_str())),
        "isPlatformObject" => (m, [object]) Some(Value::bool(!m.image.class_ids.contains_key(&class_of(m, object)?))),
        "isGrowableList" => (m, [value]) has_class(m, value, m.classes().growable_list),
        "isFixedLengthList" => (m, [value]) has_class(m, value, m.classes().fixed_list),
        "isUnmodifiableList" => (m, [value]) has_class(m, value, m.classes().immutable_list),
        "isPlain" => (m, [value]) Some(Value::bool(is_plain_value(m, value))),
        "hasIdentity" => (m, [value]) {
            let is_compound = matches!(m.state.store.cell(value), Some(Cell::Record { .. } | Cell::Closure(_)));
            Some(Value::bool(!is_compound && !is_plain_value(m, value)))
        },
        "isConstantOfProgram" => (m, [value])
            Some(Value::bool(m.state.roots.constants.iter().any(|(id, &it)| id.is_of_program && it == value))),
        // For values that have an identity of their own, which strings and types have not.
        "indexOfIdentical" => (m, [list, value])
            Some(Value::Int(m.state.store.array(list)?.iter().position(|&it| it == value).map_or(-1, |index| index as i64))),
        "withInstances" => (m, [first, others, ty]) {
            let (store, ty) = (&m.state.store, m.state.store.ty(ty)?);
            let instances = store.array(others)?.iter().filter(|&&it| m.is_instance(it, ty).unwrap_or(false));
            let all = Vec::from_iter(store.array(first)?.iter().chain(instances).copied());
            Some(m.new_list(Type::Dynamic, all))
        },
        "fieldsOf" => (m, [value]) Some(m.new_list(Type::Dynamic, record(m, value)?.1.to_vec())),

        "newRecord" => (m, [ty, fields]) new_record(m, ty, fields),
        "makersFor" => (m, [makers, wanted, is_exact]) makers_for(m, makers, wanted, is_exact),
        "withDefaultTypes" => (m, [function]) with_default_types(m, function),
        "forwardingFunction" => (m, [ty, handler])
            Some(m.new_closure(Closure::Forwarding { ty: m.state.store.ty(ty)?.clone(), handler })),
    }
};

fn ask(machine: &Stepper, question: Question) -> Option<Flow> {
    Some(Err(machine.stop(Configuration::Choice(question))))
}

fn type_in(machine: &Stepper, value: Value) -> Option<Type> {
    machine.state.store.ty(value).map(normalized)
}

/// `holds` looks at no part of the type, so most need not be normalized.
fn test(machine: &Stepper, ty: Value, holds: impl FnOnce(&Type) -> bool) -> Option<Value> {
    Some(Value::bool(match machine.state.store.ty(ty)? {
        ty @ (Type::Never(_) | Type::FutureOr(..)) => holds(&normalized(ty)),
        ty => holds(ty),
    }))
}

fn is_plain(ty: &Type) -> bool {
    match ty {
        Type::Interface(InterfaceType { class, .. }, _) => {
            class.library == LibraryRef::core()
                && matches!(class.name.as_str(), "int" | "double" | "num" | "String" | "bool")
        }
        _ => matches!(ty, Type::Void | Type::Null),
    }
}

fn is_plain_value(machine: &Stepper, value: Value) -> bool {
    match machine.state.store.cell(value) {
        None | Some(Cell::String(_) | Cell::Type(_) | Cell::StackTrace(_)) => true,
        Some(Cell::Instance { class, .. }) => {
            let supertypes = &machine.image.classes[*class].supertypes;
            let is_a =
                |name| supertypes.contains_key(&ClassRef { library: LibraryRef::core(), name });
            *class == machine.classes().symbol
                || is_a(once!(Symbol, "StackTrace".into()))
                || is_a(once!(Symbol, "Type".into()))
        }
        _ => false,
    }
}

fn class_of(machine: &Stepper, object: Value) -> Option<ClassRef> {
    Some(machine.image.classes[machine.class_of(object).ok()?].reference)
}

fn has_class(machine: &Stepper, value: Value, class: ClassId) -> Option<Value> {
    Some(Value::bool(machine.class_of(value).is_ok_and(|own| own == class)))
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

fn part_types(machine: &mut Stepper, ty: Value) -> Option<Value> {
    let (positional, named) = parts(&type_in(machine, ty)?);
    let types = positional.into_iter().chain(named.into_iter().map(|(_, ty)| ty));
    Some(type_list(machine, &Vec::from_iter(types)))
}

fn part_names(machine: &mut Stepper, ty: Value) -> Option<Value> {
    let (_, named) = parts(&type_in(machine, ty)?);
    let names: Vec<_> = named.iter().map(|(name, _)| machine.new_string(name.as_str())).collect();
    // A record's `_fieldNames` gives this list, and a release build knows its class.
    Some(machine.new_array(machine.classes().fixed_list, Type::string(), names))
}

fn new_record(machine: &mut Stepper, ty: Value, fields: Value) -> Option<Value> {
    let names = parts(&type_in(machine, ty)?).1.iter().map(|(name, _)| *name).collect();
    let fields = machine.state.store.array(fields)?.iter().copied().collect();
    Some(machine.allocate(Cell::Record { names, fields }))
}

fn makers_for(
    machine: &mut Stepper,
    makers: Value,
    wanted: Value,
    is_exact: Value,
) -> Option<Value> {
    let wanted = match type_in(machine, wanted)? {
        Type::Interface(interface, _) => interface,
        Type::FutureOr(value, _) => InterfaceType::new(ClassRef::future(), [(*value).clone()]),
        _ => return None,
    };
    let mut fitting = Vec::new();
    for target in Vec::from_iter(machine.state.store.array(makers)?.iter().copied()) {
        let Ok(Type::Function(maker, _)) = machine.runtime_type(target) else { continue };
        let is_exact = is_exact == Value::True;
        if let Some(type_arguments) = type_arguments_for(machine, &maker, &wanted, is_exact) {
            let maker = Closure::Instantiation { target, parameters: &[], type_arguments };
            fitting.push(machine.new_closure(maker));
        }
    }
    Some(machine.new_list(Type::core("Function", []), fitting))
}

/// The type arguments with which `maker` returns a `wanted`, if matching finds any.
pub(super) fn type_arguments_for(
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

fn with_default_types(machine: &mut Stepper, target: Value) -> Option<Flow> {
    Some(machine.runtime_type(target).map(|ty| match ty {
        Type::Function(function, _) if !function.type_parameters.is_empty() => {
            let open = Substitution::new(&function.type_parameters, &[]);
            let defaults = function.type_parameters.iter().map(|it| open.apply(&it.bound));
            let type_arguments = defaults.collect();
            machine.new_closure(Closure::Instantiation { target, parameters: &[], type_arguments })
        }
        _ => target,
    }))
}

fn type_text_as(machine: &mut Stepper, object: Value, ty: Value) -> Option<Value> {
    let (Type::Interface(own, _), Type::Interface(shown, _)) =
        (machine.runtime_type(object).ok()?, type_in(machine, ty)?)
    else {
        return None;
    };
    let arguments = machine.arguments_as(&own, shown.class)?;
    let text = runtime_type::text(&InterfaceType { arguments, ..shown }.into());
    Some(machine.new_string(text.as_str()))
}
