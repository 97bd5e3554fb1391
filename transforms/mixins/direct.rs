//! Direct accesses to a mixin's members, which will be another class's in each application.
//!
//! ```text
//! r.{=M::f}(x)          r._#f(x)
//!
//!                       class M { get _#f => this.{=M::f}; … }
//! ```
//!
//! The new accessor is copied with the member and then refers to the copy. Nothing else overrides
//! it, so it is found in the nearest application of `M`, which is what the direct access meant.

use rustc_hash::{FxHashMap, FxHashSet};

use super::accesses::{direct_access, forwarder, redirect};
use crate::kernel::{
    ClassRef, Expr, Hierarchy, Member, MemberRef, Program, Type, Typing, Usage, Visitor,
};
use crate::transforms::names::Names;

/// The members that some code accesses directly, in the order of the text.
#[derive(Default)]
pub(super) struct DirectAccesses(pub Vec<(MemberRef, Usage)>);

impl Visitor for DirectAccesses {
    fn expr(&mut self, expr: &Expr) {
        self.0.extend(direct_access(expr).filter(|it| !self.0.contains(it)));
        expr.walk(self);
    }
}

/// Sends the direct accesses to the program's own mixins through accessors. Returns the mixins
/// for which that fails: no accessor can be added to the platform's, and a stub has no copy.
pub(super) fn add_accessors(program: &mut Program, platform: &Program) -> FxHashSet<ClassRef> {
    let hierarchy = Hierarchy::new(program, platform);
    let layers = program.classes().flat_map(|it| hierarchy.with_mixins(it).skip(1));
    let mixins: FxHashSet<_> = layers.map(|it| it.reference).collect();
    let mut accesses = DirectAccesses::default();
    program.walk(&mut accesses);
    accesses.0.retain(|(target, _)| target.class_ref().is_some_and(|it| mixins.contains(&it)));
    let (own, refused): (Vec<_>, Vec<_>) = accesses.0.into_iter().partition(|&(target, usage)| {
        hierarchy.is_own(target.library)
            && hierarchy.member(target, usage).is_none_or(Member::is_mixed_in)
    });

    let typing = Typing::new(&hierarchy);
    let (mut accessors, mut added) = (FxHashMap::default(), Vec::new());
    for library in &program.libraries {
        let mut names = Names::of(library);
        for &(target, usage) in own.iter().filter(|it| it.0.library == library.reference) {
            let name = library.reference.name(&names.fresh("_#direct"));
            let mixin = target.class_ref().and_then(|it| hierarchy.class(it));
            let found =
                mixin.and_then(|it| typing.lookup(&it.this_type().into(), target.name, usage));
            let accessor = forwarder(name, usage, found.map_or(Type::Dynamic, |it| it.ty), target);
            accessors.insert((target, usage), MemberRef { name, ..target });
            added.push((target.class_ref(), accessor));
        }
    }
    program.rewrite_exprs(|mut expr| {
        if let Some(&accessor) = direct_access(&expr).and_then(|it| accessors.get(&it)) {
            redirect(&mut expr, accessor.into());
        }
        expr
    });
    for class in program.classes_mut() {
        let own = added.extract_if(.., |(owner, _)| *owner == Some(class.reference));
        let own: Vec<_> = own.map(|(_, accessor)| accessor).collect();
        class.members.extend(own);
    }
    refused.into_iter().filter_map(|(target, _)| target.class_ref()).collect()
}
