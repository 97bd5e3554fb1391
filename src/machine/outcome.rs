//! What a run shows: its events, and how it ends.

use std::fmt;

use super::claims::Refutation;
use crate::kernel::{DartString, Position};

/// Something visible that a program did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event {
    pub kind: EventKind,
    pub text: DartString,
    /// The innermost place in the program that was running.
    pub position: Position,
}

impl Event {
    /// The bytes of an [`Output`](EventKind::Output) or an [`ErrorOutput`](EventKind::ErrorOutput).
    pub(crate) fn bytes(&self) -> Vec<u8> {
        self.text.units().iter().map(|&unit| unit as u8).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EventKind {
    /// A line that the program printed.
    Print,
    /// In a check: how the entry returned or threw.
    #[doc(hidden)]
    Result,
    /// In a check: a part of a value, or a call to an opaque one.
    #[doc(hidden)]
    Observation,
    /// In a check: what was chosen for an input.
    #[doc(hidden)]
    Input,
    /// In a check: the input is at the edge of its type, so a loop over it need not end in time.
    #[doc(hidden)]
    Extreme,
    /// In a check: the inputs are ready, and the entry is called.
    #[doc(hidden)]
    Call,
    /// In a check: some possibilities are left out.
    #[doc(hidden)]
    Bound,
    /// Bytes for standard output, one in each code unit, that are no whole line of UTF-8.
    Output,
    /// Bytes for standard error, one in each code unit, up to the end of a line.
    ErrorOutput,
    /// In a check: a line of the client's code.
    #[doc(hidden)]
    Source,
    /// In a check: the beginning of such a line, which the next one replaces.
    #[doc(hidden)]
    Draft,
}

/// Every way in which a run ends.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum End {
    /// The entry returned and the event loop is empty.
    Finished,
    /// The program called `exit`, or finished, with this exit code. It is never 0.
    Exited(u8),
    /// Nothing caught an exception with this text. That is behaviour.
    Uncaught(String),
    /// We cannot tell what the program does next.
    Inconclusive(Cause),
    /// No rule applies, for this reason. A well-formed, well-typed program never gets stuck.
    Stuck(String),
    /// The run [tests claims](super::Settings::tests_claims), and has met a false one.
    Refuted(Box<Refutation>),
}

impl End {
    pub(super) fn with_code(code: u8) -> End {
        if code == 0 { End::Finished } else { End::Exited(code) }
    }
}

/// Why we cannot tell what a program does.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// It had not ended after this many steps.
    Fuel(u64),
    /// Its calls nest deeper than this.
    CallDepth(u32),
    /// Its heap grew past this many bytes.
    Heap(usize),
    /// It built a type with more parts than this.
    TypeSize(usize),
    /// It needs this class, member or construct, which we lack.
    Unsupported(String),
}

impl Cause {
    pub(crate) fn unsupported(what: impl fmt::Display) -> Cause {
        Cause::Unsupported(what.to_string())
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Cause::Fuel(steps) => write!(f, "out of fuel after {steps} steps"),
            Cause::CallDepth(depth) => write!(f, "calls nest more than {depth} deep"),
            Cause::Heap(bytes) => write!(f, "the heap grew past {} MiB", bytes >> 20),
            Cause::TypeSize(parts) => write!(f, "a run-time type has more than {parts} parts"),
            Cause::Unsupported(what) => write!(f, "{what} is not supported"),
        }
    }
}

impl fmt::Display for End {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            End::Finished => f.write_str("finished"),
            End::Exited(code) => write!(f, "exits with {code}"),
            End::Uncaught(text) => write!(f, "uncaught: {text}"),
            End::Inconclusive(cause) => write!(f, "inconclusive: {cause}"),
            End::Stuck(reason) => write!(f, "stuck: {reason}"),
            End::Refuted(refutation) => refutation.fmt(f),
        }
    }
}
