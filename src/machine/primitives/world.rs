//! Output, exceptions, coroutines and the event loop.

use super::Table;
use crate::kernel::Symbol;
use crate::machine::cell::{Cell, Suspension};
use crate::machine::event_loop::{EventLoop, TASK_BYTES};
use crate::machine::outcome::{Cause, End, EventKind};
use crate::machine::output::Stream;
use crate::machine::rules::{Arguments, Flow, Resumption, Stepper};
use crate::machine::value::Value;

pub(super) const MACHINE: Table = primitives! {
    "dart:_machine" {
        "printLine" => (m, [line]) print_line(m, line),
        "writeOutput" => (m, [bytes]) write_list(m, Stream::Output, bytes),
        "writeErrorOutput" => (m, [bytes]) write_list(m, Stream::Error, bytes),
        "exit" => (m, [Value::Int(code)]) stop(m, End::with_code(code as u8)),
        "exitCode" => (m, []) Some(Value::Int(m.state.roots.output.exit_code)),
        "setExitCode" => (m, [Value::Int(code)]) {
            m.state.roots.output.exit_code = code;
            Some(Value::Null)
        },

        "clockMicroseconds" => (m, []) Some(Value::Int(m.state.roots.event_loop.read_clock())),
        "advanceClock" => (m, [Value::Int(time)]) {
            m.state.roots.event_loop.let_pass(time);
            Some(Value::Null)
        },
        "enqueueMicrotask" => (m, [task]) enqueue(m, |it| it.enqueue_microtask(task)),
        "enqueueUrgentMicrotask" => (m, [task]) enqueue(m, |it| it.enqueue_urgent_microtask(task)),
        "enqueueTimer" => (m, [Value::Int(delay), task]) enqueue(m, |it| it.enqueue_timer(delay, task)),
        "enqueueIdle" => (m, [task]) enqueue(m, |it| it.enqueue_idle(task)),

        "applyFunction" => (m, [callee, positional, names, named]) apply(m, callee, [positional, names, named]),
        "throwWithStackTrace" => (m, [error, trace]) Some(m.throw_with(error, trace)),
        "currentStackTrace" => (m, []) Some(m.new_stack_trace()),
        "rememberStackTrace" => (m, [error, trace]) m.remember_trace(error, trace).ok().map(|()| Value::Null),
        "moveToOrigin" => (m, [trace]) {
            m.move_to_origin(trace);
            Some(Value::Null)
        },
        "exitWithUncaught" => (m, [text]) stop(m, End::Uncaught(text_of(m, text)?)),
        "noteBound" => (m, [what]) {
            m.note_bound(&text_of(m, what)?);
            Some(Value::Null)
        },
        "unsupported" => (m, [what]) stop(m, End::Inconclusive(Cause::Unsupported(text_of(m, what)?))),

        "Coroutine::resume" => (m, [body, value]) Some(m.resume(body, Resumption::Value(value))),
        "Coroutine::resumeWithError" => (m, [body, exception, trace])
            Some(m.resume(body, Resumption::Error { exception, trace })),
        "Coroutine::resumeWithReturn" => (m, [body]) Some(m.resume(body, Resumption::Return)),
        "Coroutine::copy" => (m, [body]) Some(m.allocate(m.state.store.cell(body)?.clone())),
        "Coroutine::isRunning" => (m, [body]) has_status(m, body, Suspension::Running),
        "Coroutine::hasReturned" => (m, [body]) has_status(m, body, Suspension::Returned),
        "Coroutine::awaitsFuture" => (m, [body]) has_status(m, body, Suspension::AwaitsFuture),
        "Coroutine::awaitsValue" => (m, [body]) has_status(m, body, Suspension::AwaitsValue),
        "Coroutine::yieldsOne" => (m, [body]) has_status(m, body, Suspension::Yielded),
    }
};

pub(super) fn stop(machine: &Stepper, end: End) -> Option<Flow> {
    Some(Err(machine.stop(end)))
}

pub(super) fn text_of(machine: &Stepper, string: Value) -> Option<String> {
    machine.state.store.string(string).map(ToString::to_string)
}

pub(super) fn emit(machine: &mut Stepper, kind: EventKind, text: Value) -> Option<Value> {
    machine.emit(kind, machine.state.store.string(text)?.clone());
    Some(Value::Null)
}

fn print_line(machine: &mut Stepper, line: Value) -> Option<Value> {
    if !machine.state.roots.output.is_within_line() {
        return emit(machine, EventKind::Print, line);
    }
    write(machine, Stream::Output, (text_of(machine, line)? + "\n").into_bytes())
}

fn write_list(machine: &mut Stepper, stream: Stream, bytes: Value) -> Option<Value> {
    let bytes = machine.state.store.array(bytes)?.iter().map(|byte| Some(byte.as_int()? as u8));
    write(machine, stream, bytes.collect::<Option<_>>()?)
}

fn write(machine: &mut Stepper, stream: Stream, bytes: Vec<u8>) -> Option<Value> {
    for byte in bytes {
        if let Some((kind, line)) = machine.state.roots.output.write(stream, byte) {
            machine.emit(kind, line);
        }
    }
    Some(Value::Null)
}

fn apply(machine: &mut Stepper, callee: Value, lists: [Value; 3]) -> Option<Flow> {
    let [positional, names, named] = lists.map(|list| machine.state.store.array(list));
    let name = |&name| text_of(machine, name).map(|text| Symbol::new(&text));
    let names = names?.iter().map(name).collect::<Option<Vec<_>>>()?;
    let named = named.filter(|values| values.len() == names.len())?;
    let values = Vec::from_iter(positional?.iter().chain(named.iter()).copied());
    let arguments = machine.arguments([callee].into_iter().chain(values));
    Some(machine.call_value(&Arguments {
        names: &names,
        is_checked: true,
        is_of_value: true,
        ..arguments
    }))
}

fn enqueue(machine: &mut Stepper, add: impl FnOnce(&mut EventLoop)) -> Option<Value> {
    add(&mut machine.state.roots.event_loop);
    machine.state.store.account_for(TASK_BYTES);
    Some(Value::Null)
}

fn has_status(machine: &Stepper, body: Value, status: Suspension) -> Option<Value> {
    match machine.state.store.cell(body)? {
        Cell::Coroutine(coroutine) => Some(Value::bool(coroutine.status == status)),
        _ => None,
    }
}
