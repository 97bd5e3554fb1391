//! The front end's stubs around mixins. They only check types and forward, and the model has no such
//! checks, so an application is exported without the stubs that stand for its mixin's members.

use rustc_hash::FxHashSet;

use super::Refusal;
use crate::kernel::{Hierarchy, Member, Modifier, Program};

/// Refuses a mixin that has a stub of its own: the model would mix that in.
pub(super) fn erased(program: &Program) -> Result<Program, Refusal> {
    let hierarchy = Hierarchy::new(program, crate::platform::program());
    let mut mixed_in = FxHashSet::default();
    for class in program.classes() {
        let mixins = hierarchy.with_mixins(class).skip(1);
        let mixins = mixins.filter(|it| hierarchy.is_own(it.reference.library));
        for member in mixins.flat_map(|it| &it.members) {
            if member.is_mixed_in() {
                mixed_in.extend(member.usages().map(|usage| (class.reference, member.name, usage)));
            } else if member.is_instance_member() && !member.is_abstract() {
                let what = "a forwarding stub or a `noSuchMethod` forwarder in a mixin";
                return Err(Refusal::outside(what).or_at(member.position));
            }
        }
    }
    let mut erased = program.clone();
    for class in erased.classes_mut() {
        let owner = class.reference;
        class.members.retain(|it| {
            !(is_stub(it) && it.usages().any(|usage| mixed_in.contains(&(owner, it.name, usage))))
        });
    }
    Ok(erased)
}

fn is_stub(member: &Member) -> bool {
    member.modifiers.has(Modifier::MixinSuperStub) || member.modifiers.has(Modifier::ForwardingStub)
}
