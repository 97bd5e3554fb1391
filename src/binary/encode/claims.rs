//! The payloads of the metadata that makes claims.

use super::Encoder;
use super::references::Group;
use crate::kernel::claim::tag;
use crate::kernel::{Claim, Function, Inferred, Unboxed, Usage};

/// Those that a member with a closure in it may be in.
const ANY_CODE: &[Group] =
    &[Group::Methods, Group::Getters, Group::Setters, Group::Constructors, Group::Factories];

impl Encoder<'_> {
    /// Attaches claims to the node that comes next. If that is an access, it has this `usage`.
    pub(super) fn claims(&mut self, claims: &[Claim], usage: Usage) {
        for claim in claims {
            self.attach(claim.tag(), |it| it.claim(claim, usage));
        }
    }

    pub(super) fn closure_id(&mut self, function: &Function) {
        if let Some(id) = function.closure_id {
            self.attach(tag::CLOSURE_ID, |it| it.number(id as usize));
        }
    }

    fn attach(&mut self, tag: &str, payload: impl FnOnce(&mut Self)) {
        // The original's own metadata comes along with its asides, if it still holds. If it does not,
        // nor do the claims in a linked platform.
        let is_of_program = self.context.hierarchy.is_own(self.library);
        if self.is_kept() && (self.context.keeps_metadata || !is_of_program) {
            return;
        }
        let (tag, payload) = (self.tables.strings.intern(tag.as_bytes()), self.apart(payload));
        self.tables.attach(tag, self.out.len(), self.tables.payloads.len());
        self.tables.payloads.extend(payload);
    }

    fn claim(&mut self, claim: &Claim, usage: Usage) {
        match claim {
            Claim::DirectCall { target, may_be_null } => {
                let groups =
                    if target.closure.is_some() { ANY_CODE } else { Group::used_as(usage) };
                self.member(target.member, groups);
                self.flags([*may_be_null, target.closure.is_some()]);
                target.closure.into_iter().for_each(|id| self.number(id as usize));
            }
            Claim::Value(inferred) | Claim::Argument(inferred) | Claim::Result(inferred) => {
                self.inferred(inferred);
            }
            Claim::Unboxed { parameters, result } => {
                let (is_on_the_stack, is_listed) = (false, true);
                self.number(parameters.len());
                self.flags([is_on_the_stack, is_listed]);
                parameters.iter().chain([result]).for_each(|it| self.unboxed(it));
            }
            Claim::Unreachable => {}
        }
    }

    fn inferred(&mut self, inferred: &Inferred) {
        let Inferred { class, constant, closure, .. } = inferred;
        match class {
            Some(class) => self.class(*class),
            None => self.path(&[]),
        }
        self.flags([
            inferred.is_nullable,
            inferred.is_int,
            inferred.skips_check,
            constant.is_some(),
            inferred.is_receiver_not_int,
            closure.is_some(),
        ]);
        constant.iter().for_each(|constant| self.constant(constant));
        if let Some(closure) = closure {
            self.member(closure.member, ANY_CODE);
            self.number(closure.closure.unwrap_or_default() as usize);
        }
    }

    fn unboxed(&mut self, unboxed: &Unboxed) {
        match unboxed {
            Unboxed::No => self.byte(0),
            Unboxed::Int => self.byte(1),
            Unboxed::Double => self.byte(2),
            Unboxed::Record { positional, named } => {
                self.byte(3);
                self.number(*positional);
                self.list(named.iter().copied(), Self::symbol);
            }
        }
    }
}
