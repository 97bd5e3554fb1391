//! Output, exceptions, coroutines and the event loop.

use super::Primitive::{Control, Effect, Query};
use super::Table;
use crate::kernel::Symbol;
use crate::machine::cell::Cell;
use crate::machine::continuation::Arguments;
use crate::machine::event_loop::{EventLoop, TASK_BYTES};
use crate::machine::outcome::{End, EventKind};
use crate::machine::rules::{Next, Resumption, Stepper};
use crate::machine::value::Value;

pub(super) const TABLE: Table = &[
    ("_printLine", Effect(|m, it| emit(m, EventKind::Print, it[0]))),
    (
        "_exitWithUncaught",
        Control(|m, it| Some(Err(End::Uncaught(m.state.store.string(it[1])?.to_string()).into()))),
    ),
    (
        "_moveToOrigin",
        Effect(|m, it| {
            m.move_to_origin(it[0]);
            Some(Value::Null)
        }),
    ),
    ("_currentStackTrace", Effect(|m, _| Some(m.new_stack_trace()))),
    ("_throwWithStackTrace", Control(|m, it| Some(m.throw_with(it[0], it[1])))),
    ("_applyFunction", Control(apply_function)),
    ("_clockMicroseconds", Effect(|m, _| Some(Value::Int(m.state.roots.event_loop.read_clock())))),
    ("_enqueueMicrotask", Effect(|m, it| enqueue(m, |tasks| tasks.enqueue_microtask(it[0])))),
    (
        "_enqueueUrgentMicrotask",
        Effect(|m, it| enqueue(m, |tasks| tasks.enqueue_urgent_microtask(it[0]))),
    ),
    ("_enqueueTimer", Effect(enqueue_timer)),
    ("_Coroutine::_resume", Control(|m, it| Some(m.resume(it[0], Resumption::Value(it[1]))))),
    (
        "_Coroutine::_resumeWithError",
        Control(|m, it| {
            Some(m.resume(it[0], Resumption::Error { exception: it[1], trace: it[2] }))
        }),
    ),
    ("_Coroutine::_resumeWithReturn", Control(|m, it| Some(m.resume(it[0], Resumption::Return)))),
    ("_Coroutine::_status", Query(coroutine_status)),
    ("_Coroutine::_copy", Effect(|m, it| Some(m.allocate(m.state.store.cell(it[0])?.clone())))),
];

pub(super) fn emit(machine: &mut Stepper, kind: EventKind, text: Value) -> Option<Value> {
    machine.emit(kind, machine.state.store.string(text)?.clone());
    Some(Value::Null)
}

fn apply_function<'p>(machine: &mut Stepper<'_, 'p>, operands: &[Value]) -> Option<Next<'p>> {
    let &[function, positional, names, named] = operands else { return None };
    let store = &machine.state.store;
    let name = |&name| store.string(name).map(|text| Symbol::new(&text.to_string()));
    let names = store.array(names)?.iter().map(name).collect::<Option<Vec<_>>>()?;
    let named = store.array(named).filter(|values| values.len() == names.len())?;
    let values = [&function].into_iter().chain(store.array(positional)?).chain(named).copied();
    let values: Vec<_> = values.collect();
    Some(machine.call_value(Arguments { names: names.into(), is_checked: true, ..values.into() }))
}

pub(super) fn enqueue(machine: &mut Stepper, add: impl FnOnce(&mut EventLoop)) -> Option<Value> {
    add(&mut machine.state.roots.event_loop);
    machine.state.store.account_for(TASK_BYTES);
    Some(Value::Null)
}

fn enqueue_timer(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    let delay = operands[0].as_int()?;
    enqueue(machine, |tasks| tasks.enqueue_timer(delay, operands[1]))
}

fn coroutine_status(machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
    match machine.state.store.cell(operands[0])? {
        Cell::Coroutine(coroutine) => Some(Value::Int(coroutine.status as i64)),
        _ => None,
    }
}
