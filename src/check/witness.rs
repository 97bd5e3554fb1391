//! The evidence for a difference.

use std::fmt;

use super::entries::Entry;
use super::mode::Mode;
use crate::explore::{Difference, Signal};
use crate::kernel::Position;
use crate::machine::{End, Event, EventKind, Refutation};

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    pub entry: String,
    pub mismatch: Mismatch,
    /// What to give as [`Options::choices`](super::Options::choices) to follow this path again.
    pub choices: Vec<usize>,
    /// What those choices mean, in order: `x = 42`, `f throws`. For a series of calls, the calls.
    pub inputs: Vec<String>,
    /// The same as a client would write it: lines of Dart, with comments for what callbacks do.
    pub calls: Vec<String>,
    /// The last few things that both programs did alike.
    pub agreed: Vec<String>,
    pub before: Moment,
    pub after: Moment,
    /// For a mismatch of a [claim](Mismatch::Claim).
    pub claim: Option<Refutation>,
}

/// The first thing that one program does and the other does not.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Moment {
    /// In words: `prints "1"`, `returns 2`, `never ends`.
    pub event: String,
    pub position: Position,
}

/// The kind of a difference. Where several apply, it is a claim, or else the one that is listed first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Mismatch {
    /// The transformed program reaches a state that has no rule.
    Stuck,
    /// One program provably never goes on.
    Termination,
    /// One throws where the other does not, or throws something else.
    Exception,
    /// One prints what the other does not.
    Output,
    /// A result, a part of the state or a call to an opaque value differs.
    Value,
    /// A public member, typedef or class is declared with another type.
    Type,
    /// The transformed program makes a claim that its run refutes.
    Claim,
}

impl Witness {
    /// Orders witnesses from the simplest. One that shows a run says more than one that shows a type.
    pub(crate) fn complexity(&self) -> (bool, usize) {
        (self.mismatch == Mismatch::Type, self.choices.iter().filter(|&&choice| choice > 0).count())
    }

    /// What shrinking keeps of a false claim: all but where it is. With less, any edit that makes
    /// some claim false would do.
    pub(crate) fn false_claim(&self) -> Option<Refutation> {
        self.claim.clone().map(|claim| Refutation { member: String::new(), ..claim })
    }

    pub(super) fn new(entry: &Entry, mode: Mode, difference: Difference) -> Witness {
        let moment = |side: usize| {
            let (signal, position) = &difference.signals[side];
            let position = if position.is_known() { *position } else { entry.positions[side] };
            Moment { event: describe(signal), position }
        };
        let kinds = difference.signals.iter().map(|(signal, _)| mismatch(signal));
        // A call is worth a line only where it separates an earlier call's inputs from a later one's.
        let calls = difference.inputs.iter().filter(|event| event.kind == EventKind::Call).count();
        let inputs =
            difference.inputs.iter().filter(|event| calls > 1 || event.kind != EventKind::Call);
        let source = Vec::from_iter(difference.source.iter().map(|line| line.text.to_string()));
        let claim = difference.signals.iter().find_map(|(signal, _)| match signal {
            Signal::End(End::Refuted(refutation)) => Some((**refutation).clone()),
            _ => None,
        });
        Witness {
            entry: entry.name.clone(),
            mismatch: if claim.is_some() {
                Mismatch::Claim
            } else {
                kinds.min().unwrap_or(Mismatch::Value)
            },
            claim,
            inputs: if mode == Mode::Client {
                source.clone()
            } else {
                inputs.map(describe_event).collect()
            },
            agreed: difference.agreed.iter().map(describe_event).collect(),
            before: moment(0),
            after: moment(1),
            choices: mode.choices(&difference.answers),
            calls: source,
        }
    }
}

fn mismatch(signal: &Signal) -> Mismatch {
    match signal {
        Signal::End(End::Stuck(_)) => Mismatch::Stuck,
        Signal::Diverges => Mismatch::Termination,
        Signal::End(End::Uncaught(_)) => Mismatch::Exception,
        Signal::Event(event)
            if matches!(
                event.kind,
                EventKind::Print | EventKind::Output | EventKind::ErrorOutput
            ) =>
        {
            Mismatch::Output
        }
        Signal::Event(event)
            if event.kind == EventKind::Result && event.text.to_string().starts_with("throws") =>
        {
            Mismatch::Exception
        }
        _ => Mismatch::Value,
    }
}

fn describe(signal: &Signal) -> String {
    match signal {
        Signal::Event(event) => describe_event(event),
        Signal::Choice(_) => "goes on without an event".into(),
        Signal::Diverges => "never ends".into(),
        Signal::End(End::Finished) => "ends".into(),
        Signal::End(End::Uncaught(text)) => format!("throws {text}"),
        Signal::End(End::Stuck(reason)) => format!("is stuck: {reason}"),
        Signal::End(end) => end.to_string(),
    }
}

/// An event in words, as the rest of a sentence about the program.
pub(crate) fn describe_event(event: &Event) -> String {
    match event.kind {
        EventKind::Print => format!("prints {}", quoted(event.text.units())),
        EventKind::Output => format!("writes {} to stdout", quoted_bytes(event)),
        EventKind::ErrorOutput => format!("writes {} to stderr", quoted_bytes(event)),
        EventKind::Call => format!("{} is called", event.text),
        EventKind::Extreme => format!("{} is extreme", event.text),
        _ => escaped(event.text.units(), String::from),
    }
}

fn quoted_bytes(event: &Event) -> String {
    match String::from_utf8(event.bytes()) {
        Ok(text) => format!("{text:?}"),
        Err(_) => format!("\"{}\"", event.bytes().escape_ascii()),
    }
}

/// Shows what could not be told apart otherwise: control characters and unpaired surrogates.
fn quoted(units: &[u16]) -> String {
    let show = |it: char| if it == '\'' { it.into() } else { it.escape_debug().to_string() };
    format!("\"{}\"", escaped(units, show))
}

fn escaped(units: &[u16], show: fn(char) -> String) -> String {
    let characters = char::decode_utf16(units.iter().copied());
    characters
        .map(|it| it.map_or_else(|error| format!("\\u{{{:x}}}", error.unpaired_surrogate()), show))
        .collect()
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Mismatch::Stuck => "stuck",
            Mismatch::Termination => "termination",
            Mismatch::Exception => "exception",
            Mismatch::Output => "output",
            Mismatch::Value => "value",
            Mismatch::Type => "type",
            Mismatch::Claim => "claim",
        })
    }
}

impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "entry: {}", self.entry)?;
        self.inputs.iter().try_for_each(|input| writeln!(f, "input: {input}"))?;
        write!(f, "before: {}\nafter: {}", self.before, self.after)
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.event)?;
        if self.position.is_known() { write!(f, " at {}", self.position) } else { Ok(()) }
    }
}
