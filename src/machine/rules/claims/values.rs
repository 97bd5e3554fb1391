//! The tests of one value.

use crate::kernel::{Callee, MemberRef, Unboxed};
use crate::machine::cell::{Cell, Closure};
use crate::machine::claims::{ClaimCode, Test};
use crate::machine::primitives::identical;
use crate::machine::rules::Stepper;
use crate::machine::value::Value;

impl Stepper<'_, '_> {
    /// `None` if we cannot tell.
    pub(super) fn passes(&mut self, test: &Test, value: Value) -> Option<bool> {
        // Only these tell one integer from another.
        let value =
            if matches!(test, Test::HasClass(_) | Test::Is(_)) { self.pin(value) } else { value };
        let (id, built_in) = (self.class_of(value).ok()?, self.classes());
        let class = &self.image.classes[id];
        let is_int = id == built_in.small_int || id == built_in.large_int;
        Some(match test {
            Test::IsNotNull => value != Value::Null,
            Test::HasClass(claimed) => class.reference == *claimed,
            Test::IsPlatformObject => {
                !self.image.classes.is_own(id)
                    && self.state.store.cell(value).is_some_and(|it| !matches!(it, Cell::String(_)))
            }
            Test::Implements(claimed) => {
                class.supertypes.contains_key(claimed) || class.lacking_supertype.is_some()
            }
            Test::IsInt(claimed) => is_int == *claimed,
            Test::Is(constant) => {
                let constant = self.immediate(constant).ok()?;
                identical(&self.state.store, value, constant)
            }
            Test::IsClosure(claimed) => self.is_closure(value, *claimed),
            Test::Fits(Unboxed::Int) => is_int,
            Test::Fits(Unboxed::Double) => matches!(value, Value::Double(_)),
            Test::Fits(Unboxed::Record { positional, named }) => {
                matches!(self.state.store.cell(value), Some(Cell::Record { names, fields })
                    if **names == **named && fields.len() - names.len() == *positional)
            }
            Test::HasFieldAt(name, index) => {
                let Some(Cell::Record { names, fields }) = self.state.store.cell(value) else {
                    return Some(false);
                };
                let named = (*index as usize).checked_sub(fields.len() - names.len());
                named.and_then(|it| names.get(it)) == Some(name)
            }
            _ => return None,
        })
    }

    /// A text dump may leave out the numbers of closures. Then only their member is compared.
    fn is_closure(&self, mut value: Value, claimed: Callee) -> bool {
        loop {
            let (function, is_this_one) = match self.state.store.closure(value) {
                Some(&Closure::Instantiation { target, .. }) => {
                    value = target;
                    continue;
                }
                Some(Closure::Local { function, .. }) => {
                    let number = function.closure_id;
                    (
                        function,
                        claimed.closure != Some(0)
                            && (number.is_none() || number == claimed.closure),
                    )
                }
                Some(
                    Closure::Method { function, .. }
                    | Closure::Static(function)
                    | Closure::Constructor { function, .. },
                ) => (function, claimed.closure == Some(0)),
                _ => return false,
            };
            return is_this_one && self.stands_for(function.member, claimed.member);
        }
    }

    /// Whether `found` is what the compiler knew as `claimed`. Kernel text does not say whose a
    /// private name is, and a platform other than the release build's may have the member elsewhere.
    pub(super) fn stands_for(&self, found: MemberRef, claimed: MemberRef) -> bool {
        let parts = |it: MemberRef| (it.library, it.class, it.name.text);
        parts(found) == parts(claimed) || self.image.may_stand_for(found, claimed)
    }

    /// A platform that is named apart from its program may call that program's libraries otherwise.
    pub(super) fn is_about_another_program(&self, claim: &ClaimCode) -> bool {
        let library = match &claim.test {
            Test::HasClass(class) => class.library,
            Test::Runs(member) | Test::IsClosure(Callee { member, .. }) => member.library,
            _ => return false,
        };
        claim.is_platform
            && !library.as_str().starts_with("dart:")
            && self.image.member_ids.keys().all(|it| it.0.library != library)
    }

    /// Whether it is an object or a function of ours, in place of one that the compiler knew.
    pub(super) fn is_stand_in(&self, value: Value) -> bool {
        let library = match self.state.store.closure(value) {
            Some(Closure::Static(function)) => Some(function.member.library),
            _ => self.class_of(value).ok().map(|it| self.image.classes[it].reference.library),
        };
        library.is_some_and(|it| matches!(it.as_str(), "dart:_support" | "dart:_machine"))
    }
}
