//! Claims, in the notation of the SDK's metadata.

use super::Printer;
use crate::kernel::claim::tag;
use crate::kernel::{Callee, Claim, Constant, Function, Inferred, Unboxed};

impl Printer {
    pub(super) fn claims(&mut self, claims: &[Claim]) {
        for claim in claims {
            self.claim(claim);
            self.write(" ");
        }
    }

    pub(super) fn closure_id(&mut self, function: &Function) {
        function
            .closure_id
            .iter()
            .for_each(|id| self.show(format_args!("[@{}={id}] ", tag::CLOSURE_ID)));
    }

    pub(super) fn claim(&mut self, claim: &Claim) {
        self.show(format_args!("[@{}=", claim.tag()));
        match claim {
            Claim::DirectCall { target, may_be_null } => {
                self.claimed_callee(*target);
                self.write(if *may_be_null { "??" } else { "" });
            }
            Claim::Value(it) | Claim::Argument(it) | Claim::Result(it) => self.inferred(it),
            Claim::Unboxed { parameters, result } => {
                let parameters = Vec::from_iter(parameters.iter().map(unboxed));
                self.show(format_args!("({})->{}", parameters.join(","), unboxed(result)));
            }
            Claim::Unreachable => {}
        }
        self.write("]");
    }

    fn claimed_callee(&mut self, Callee { member, closure }: Callee) {
        closure.iter().for_each(|id| self.show(format_args!("closure {id} in ")));
        self.prefix(member.library);
        member.class.iter().for_each(|class| self.show(format_args!("{class}.")));
        self.show(member.name.text);
    }

    fn inferred(&mut self, inferred: &Inferred) {
        match inferred.class {
            Some(class) => {
                self.prefix(class.library);
                self.show(class.name);
            }
            None => self.write(if inferred.is_int { "int" } else { "!" }),
        }
        self.write(if inferred.is_nullable { "?" } else { "" });
        self.write(if inferred.skips_check { " (skip check)" } else { "" });
        if let Some(constant) = &inferred.constant {
            self.write(" (value: ");
            match constant {
                Constant::Composite(_) if self.libraries.can_be_read() => {
                    self.table_reference(constant)
                }
                _ => self.constant(constant),
            }
            self.write(")");
        }
        self.write(if inferred.is_receiver_not_int { " (receiver not int)" } else { "" });
        inferred
            .closure
            .into_iter()
            .for_each(|it| self.enclosed([" (", ")"], [it], Self::claimed_callee));
    }
}

fn unboxed(unboxed: &Unboxed) -> String {
    match unboxed {
        Unboxed::No => "b".into(),
        Unboxed::Int => "i".into(),
        Unboxed::Double => "d".into(),
        Unboxed::Record { positional, named } => {
            format!("r<{positional}{}>", String::from_iter(named.iter().map(|it| format!(",{it}"))))
        }
    }
}
