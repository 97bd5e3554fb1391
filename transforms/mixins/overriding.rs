//! An application's own members, which lie over those of its mixin.
//!
//! ```text
//! class A = S with M {                    class A extends S implements M {
//!   method f() return super.f() + 1;        method _#hidden() …M's f…
//! }                                         method f() return this.{=A::_#hidden}() + 1;
//!                                         }
//! ```
//!
//! In one class a name has one member. So a copy that is overridden gets a private name, if it is
//! still needed: a field always is, for its initializer.

use rustc_hash::FxHashMap;

use super::accesses::{direct_access, directly, forwarder, redirect};
use super::direct::DirectAccesses;
use crate::kernel::{
    ClassRef, Expr, ExprKind, LibraryRef, Member, MemberKind, MemberRef, Modifier, Name, Rewriter,
    Usage,
};
use crate::transforms::names::Names;

/// The members of `class`: the `copies` of those of `mixin`, and then its `own`. A direct access to
/// the mixin in either means this very copy. New names are private to `library`. Fails if a late
/// field would need one, since its errors show its name.
pub(super) fn merge(
    (mixin, copies): (ClassRef, Vec<Member>),
    (class, mut own): (ClassRef, Vec<Member>),
    (library, names): (LibraryRef, &mut Names),
) -> Option<Vec<Member>> {
    // In a constructor, `super` is the superclass itself.
    for member in own.iter_mut().filter(|it| it.is_instance_member()) {
        member.walk_mut(&mut SuperAccesses { mixin, copies: &copies });
    }
    let mut accesses = DirectAccesses::default();
    copies.iter().chain(&own).for_each(|it| it.walk(&mut accesses));

    let (mut members, mut moved) = (Vec::new(), Moved::default());
    for mut copy in copies {
        let (name, original) = (copy.name, mixin.member_named(copy.name));
        let (hidden, visible): (Vec<_>, Vec<_>) =
            copy.usages().partition(|&usage| provides(&own, name, usage));
        if !hidden.is_empty() {
            let is_used = hidden.iter().any(|&usage| accesses.0.contains(&(original, usage)));
            if !is_used && copy.function().is_some() {
                continue;
            }
            if copy.modifiers.has(Modifier::Late) {
                return None;
            }
            copy.name = library.name(&names.fresh("_#hidden"));
        }
        let target = class.member_named(copy.name);
        moved.0.extend(copy.usages().map(|usage| ((original, usage), target)));
        if let (MemberKind::Field { ty, .. }, false) = (&copy.kind, hidden.is_empty()) {
            members.extend(visible.into_iter().map(|it| forwarder(name, it, ty.clone(), target)));
        }
        members.push(copy);
    }
    members.append(&mut own);
    members.iter_mut().for_each(|it| it.walk_mut(&mut moved));
    Some(members)
}

fn provides(members: &[Member], name: Name, usage: Usage) -> bool {
    members.iter().any(|it| it.name == name && it.supports(usage))
}

/// Makes each use of `super` that finds a member of the mixin a direct access to it.
struct SuperAccesses<'a> {
    mixin: ClassRef,
    copies: &'a [Member],
}

impl Rewriter for SuperAccesses<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        expr.walk_mut(self);
        let (has, this) = (|name, usage| provides(self.copies, name, usage), Expr::this());
        let copy = |name| directly(self.mixin.member_named(name));
        let direct = match &mut expr.kind {
            ExprKind::SuperGet(selector) if has(selector.name, Usage::Get) => {
                this.get(copy(selector.name))
            }
            ExprKind::SuperSet { selector, value } if has(selector.name, Usage::Set) => {
                this.set(copy(selector.name), value.take())
            }
            ExprKind::SuperInvoke { selector, arguments } if has(selector.name, Usage::Get) => {
                this.invoke(copy(selector.name), std::mem::take(arguments))
            }
            _ => return,
        };
        *expr = direct.or_at(expr.position);
    }
}

/// The copy of each member of the mixin, to which it sends the direct accesses.
#[derive(Default)]
struct Moved(FxHashMap<(MemberRef, Usage), MemberRef>);

impl Rewriter for Moved {
    fn expr(&mut self, expr: &mut Expr) {
        expr.walk_mut(self);
        if let Some(&copy) = direct_access(expr).and_then(|it| self.0.get(&it)) {
            redirect(expr, directly(copy));
        }
    }
}
