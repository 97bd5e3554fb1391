//! Runs a program on the machine, and makes sure that the run stays within the model.
//!
//! The model has every rule for the constructs that can be translated, but little of the platform.
//! So a run stays within it as long as it uses no member of the platform but those listed here.
//! That covers the errors that the rules throw too, since they are the platform's objects.

use super::Refusal;
use super::tables::is_empty_base;
use super::term::{Term, term};
use crate::kernel::{MemberRef, Position, Program};
use crate::machine::{End, Machine, Rule, Settings, Transition};

/// What Coq checks in seconds, and without exhausting its stack.
const MAX_STEPS: usize = 1_000_000;
const MAX_LINES: usize = 5_000;
const MAX_LINE_BYTES: usize = 5_000;
const MAX_OUTPUT_BYTES: usize = 50_000;

/// The primitives that the model has: those of `dart:core`, and others with their libraries.
const PRIMITIVES: &str = "num::+ num::- num::* num::~/ num::% num::unary- num::< num::<= num::> \
    num::>= num::== num::toString String::+ String::== Object::== _Array::length _Array::[] \
    _Array::_resize _GrowableList::[]= _GrowableList::add dart:_machine::printLine \
    dart:_machine::moveToOrigin dart:_machine::exitWithUncaught dart:_machine::throwWithStackTrace";

/// The members that the model has both as a primitive and, where that declines, as a body.
const WHOLE: &str = "num::== _ArrayIterator::moveNext _ArrayIterator::current";

/// The members whose bodies the model has in effect.
const BODIES: &str = "print _Closure::call Null::toString bool::toString String::toString \
    _Array::iterator _ArrayIterator::• _GrowableList::removeLast Error::• Error::safeToString \
    Error::throwWithStackTrace ConcurrentModificationError::• \
    ConcurrentModificationError::toString _titled dart:_support::uncaught \
    dart:_machine::reportUncaught dart:_machine::uncaughtHandler";

pub(super) struct Run {
    /// The statement that the model does what the machine did.
    pub claim: Term,
    /// The model needs no more steps than these.
    pub steps: usize,
}

pub(super) fn observe(program: &Program, main: MemberRef) -> Result<Run, Refusal> {
    let machine = Machine::new(program, Settings::default());
    let mut state = machine.start(main);
    let (mut lines, mut output) = (Vec::new(), Output::default());
    for steps in 1..=MAX_STEPS {
        machine.step(&mut state).iter().try_for_each(stays_within)?;
        let position = state.position();
        while let Some(event) = state.take_event() {
            lines.push(output.admit(&event.text.to_string(), position)?);
        }
        let outcome = match state.end() {
            None => continue,
            Some(End::Finished) => term!(Finished),
            Some(End::Uncaught(text)) => term!(Uncaught, output.admit(text, position)?),
            Some(end) => {
                return Err(Refusal::new(
                    format!("the run has no result to export: {end}"),
                    position,
                ));
            }
        };
        // The model takes a step more to start, and then no more than the machine.
        return Ok(Run { claim: term!(yields, term!(exported), lines, outcome), steps: steps + 1 });
    }
    let message = format!("the run takes more than {MAX_STEPS} steps, too many for Coq");
    Err(Refusal::new(message, state.position()))
}

/// How much text the lemma holds so far.
#[derive(Default)]
struct Output {
    lines: usize,
    bytes: usize,
}

impl Output {
    fn admit(&mut self, line: &str, position: Position) -> Result<Term, Refusal> {
        self.lines += 1;
        self.bytes += line.len();
        for (amount, limit, unit) in [
            (self.lines, MAX_LINES, "lines"),
            (self.bytes, MAX_OUTPUT_BYTES, "bytes"),
            (line.len(), MAX_LINE_BYTES, "bytes at once"),
        ] {
            if amount > limit {
                let message = format!("the run prints more than {limit} {unit}, too much for Coq");
                return Err(Refusal::new(message, position));
            }
        }
        Ok(line.into())
    }
}

fn stays_within(transition: &Transition) -> Result<(), Refusal> {
    let what = match (transition.rule, transition.platform_member) {
        (Rule::RuntimeError, _) => "fails a check, and so throws an error that".to_owned(),
        (Rule::NoSuchMethod, _) => "calls `noSuchMethod`, which".to_owned(),
        (Rule::Primitive | Rule::Enter, Some(member)) if is_among(member, WHOLE) => return Ok(()),
        (Rule::Primitive, Some(member)) if is_among(member, PRIMITIVES) => return Ok(()),
        (Rule::Enter, Some(member)) if is_among(member, BODIES) || is_empty_constructor(member) => {
            return Ok(());
        }
        (Rule::Enter, Some(member)) if is_among(member, PRIMITIVES) => {
            format!("gives `{member}` operands for which it")
        }
        (Rule::TearOff, Some(member)) => format!("makes a tear-off of `{member}` that"),
        (_, Some(member)) => format!("uses `{member}`, which"),
        (_, None) => return Ok(()),
    };
    Err(Refusal::outside(format_args!("the run {what}")).or_at(transition.position))
}

fn is_among(member: MemberRef, names: &str) -> bool {
    let qualified = member.to_string();
    let name = qualified.strip_prefix("dart:core::").unwrap_or(&qualified);
    names.split(' ').any(|it| it == name)
}

fn is_empty_constructor(member: MemberRef) -> bool {
    member.class_ref().is_some_and(|class| is_empty_base(class) && member == class.member(""))
}
