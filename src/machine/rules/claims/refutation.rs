//! Ending a run at a false claim.

use crate::kernel::{MemberRef, Type};
use crate::machine::cell::{Cell, Closure};
use crate::machine::claims::{ClaimCode, Refutation};
use crate::machine::code::{ExpressionK, Operand};
use crate::machine::continuation::Frame;
use crate::machine::outcome::{Cause, End};
use crate::machine::rules::control::Stop;
use crate::machine::rules::{Flow, Stepper};
use crate::machine::runtime_type;
use crate::machine::value::Value;

/// What shows a claim to be false.
pub(super) enum Evidence {
    Reached,
    Value(Value),
    Receiver(Value),
    /// A receiver, and the member that it has.
    Runs(Value, Option<MemberRef>),
    /// With the type that it does not have.
    Argument(Value, Type),
    TypeArgument(Type, Type),
    /// With the length.
    Index(i64, usize),
}

impl Stepper<'_, '_> {
    /// The run goes on only if the claim is excused.
    #[cold]
    pub(super) fn refute(&mut self, claim: &ClaimCode, evidence: Evidence) -> Flow<()> {
        let annotation = claim.statement.text();
        if self.settings.excused_claims.contains(&annotation) {
            return Ok(());
        }
        self.move_to(claim.position);
        let (value, member) = (self.words_for(evidence), claim.member.to_string());
        let refutation = Refutation { kind: claim.kind, annotation, value, member };
        Err(self.stop(match claim.is_platform {
            true => Stop::PlatformRefuted(refutation.into()),
            false => End::Refuted(refutation.into()).into(),
        }))
    }

    /// A claim of the platform's is not to blame for a call that its analysis did not see.
    pub(in crate::machine::rules) fn end_for_platform(&self, refutation: Box<Refutation>) -> End {
        if self.state.roots.continuation.frames().any(is_unforeseen_call) {
            let call = format_args!("a call from one of our natives that {refutation},");
            return End::Inconclusive(Cause::unsupported(call));
        }
        End::Refuted(refutation)
    }

    fn words_for(&mut self, evidence: Evidence) -> String {
        use runtime_type::text;
        match evidence {
            Evidence::Reached => "a run that gets there".into(),
            Evidence::Value(value) => self.described(value),
            Evidence::Receiver(receiver) => format!("{} as the receiver", self.described(receiver)),
            Evidence::Runs(receiver, member) => {
                let member = member.map_or("no such member".into(), |it| it.to_string());
                format!("{} as the receiver, which has {member}", self.described(receiver))
            }
            Evidence::Argument(value, ty) => {
                format!("{} as an argument of type {}", self.described(value), text(&ty))
            }
            Evidence::TypeArgument(argument, bound) => {
                format!("{} as a type argument with the bound {}", text(&argument), text(&bound))
            }
            Evidence::Index(index, length) => format!("the index {index} at the length {length}"),
        }
    }

    fn described(&mut self, value: Value) -> String {
        const SHOWN_UNITS: usize = 80;
        let value = self.pin(value);
        match (value, self.state.store.cell(value)) {
            (Value::Null, _) => "null".into(),
            (Value::True | Value::False, _) => (value == Value::True).to_string(),
            (Value::Int(number), _) => number.to_string(),
            (Value::Double(number), _) => number.to_string(),
            (_, Some(Cell::String(text))) => {
                let units = text.string.units();
                format!("{:?}", String::from_utf16_lossy(&units[..units.len().min(SHOWN_UNITS)]))
            }
            (_, Some(Cell::Closure(closure))) => match &**closure {
                Closure::Local { function, .. } => {
                    let number = function
                        .closure_id
                        .map_or("a closure".into(), |it| format!("closure {it}"));
                    format!("{number} in {}", function.member)
                }
                Closure::Method { function, .. } | Closure::Static(function) => {
                    format!("a tear-off of {}", function.member)
                }
                _ => "a closure".into(),
            },
            _ => match self.runtime_type(value) {
                Ok(ty) => format!("an instance of {}", runtime_type::text(&ty)),
                Err(_) => "an object".into(),
            },
        }
    }
}

fn is_unforeseen_call(frame: &Frame) -> bool {
    matches!(frame, Frame::OperandEK(Operand { continuation: ExpressionK::Unforeseen, .. }))
}
