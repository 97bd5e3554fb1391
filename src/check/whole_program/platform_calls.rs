//! Signature shaking changes the platform's members along with the program. Without that platform,
//! as in a text dump, a changed call may fit another member's parameters and mean something else.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::pair::Pair;
use crate::kernel::{
    Arguments, Dispatch, Expr, ExprKind, Hierarchy, Initializer, MemberRef, Symbol, Usage, Visitor,
};

/// A member of the platform that the transformed program calls or overrides in a new shape.
pub(super) fn reshaped(pair: &Pair) -> Option<String> {
    let [before, after] = [0, 1].map(|side| {
        let mut calls = Calls { hierarchy: &pair.hierarchies[side], shapes: FxHashMap::default() };
        pair.programs[side].walk(&mut calls);
        calls.shapes
    });
    let is_new = |(callee, shapes): &(&MemberRef, &FxHashSet<Shape>)| {
        before.get(callee).is_some_and(|known| !shapes.is_subset(known))
    };
    let called = after.iter().filter(is_new).map(|(callee, _)| *callee).min();
    called.or_else(|| overridden(pair)).map(|member| member.to_string())
}

fn overridden(pair: &Pair) -> Option<MemberRef> {
    let hierarchy = &pair.hierarchies[1];
    pair.programs[1].members().find_map(|(reference, member)| {
        let (old, new) =
            (pair.original().member(reference, Usage::Get)?.function()?, member.function()?);
        let is_changed = member.is_instance_member()
            && member.supports(Usage::Get)
            && (old.positional.len(), old.named.len()) != (new.positional.len(), new.named.len());
        let class = hierarchy.class(reference.class_ref().filter(|_| is_changed)?)?;
        let inherited = hierarchy
            .supertypes(&class.this_type())
            .into_iter()
            .map(|it| it.class.member_named(member.name));
        inherited
            .filter(|it| !hierarchy.is_own(it.library))
            .find(|&it| hierarchy.member(it, Usage::Get).is_some())
    })
}

/// How many positional arguments there are, and the names of the others.
type Shape = (usize, Vec<Symbol>);

struct Calls<'h> {
    hierarchy: &'h Hierarchy<'h>,
    shapes: FxHashMap<MemberRef, FxHashSet<Shape>>,
}

impl Calls<'_> {
    fn add(&mut self, callee: MemberRef, arguments: &Arguments) {
        if !self.hierarchy.is_own(callee.library) {
            let mut names = Vec::from_iter(arguments.named.iter().map(|it| it.0));
            names.sort();
            self.shapes.entry(callee).or_default().insert((arguments.positional.len(), names));
        }
    }
}

impl Visitor for Calls<'_> {
    fn initializer(&mut self, initializer: &Initializer) {
        if let Initializer::Super(callee, arguments) = initializer {
            self.add(*callee, arguments);
        }
        initializer.walk(self);
    }

    fn expr(&mut self, expr: &Expr) {
        use ExprKind::*;
        match &expr.kind {
            StaticInvoke { target, arguments } | New { constructor: target, arguments, .. } => {
                self.add(*target, arguments)
            }
            Invoke { selector, arguments, .. } | SuperInvoke { selector, arguments } => {
                if let Dispatch::Interface(Some(target)) = selector.dispatch {
                    self.add(target, arguments);
                }
            }
            _ => {}
        }
        expr.walk(self);
    }
}
