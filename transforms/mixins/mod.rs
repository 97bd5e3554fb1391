//! Mixin applications become ordinary classes.
//!
//! ```text
//! class M<T> {                            class M<T> { …as before… }
//!   field T? last;
//!   method f(T x) return super.f(x);      class A extends S implements M<int> {
//! }                                         field int? last;
//!                                           method f(int x) return super.f(x);
//! class A = S with M<int> {}              }
//! ```
//!
//! This is how the language defines an application: a subclass of `S` with the instance members of
//! `M`. A `super` access starts its search above the class that holds the code, so each copy finds
//! the members of its own `S`.
//!
//! The front end gives an application stubs that only forward to the mixin's members, after
//! checking the parameters that are covariant in this class. A copy takes the place of its stub,
//! and takes over those checks. The mixin's own forwarding stubs and `noSuchMethod` forwarders are
//! not copied: they would hide the members of `S`.
//!
//! Kernel can also ask for a mixin's member as such, which no Dart source does: see [`direct`] and
//! [`overriding`].

mod accesses;
mod direct;
mod overriding;

use rustc_hash::FxHashMap;

use super::construct::applies_known_mixin;
use super::names::Names;
use super::{Construct, Pass};
use crate::kernel::{
    Class, Expr, Hierarchy, LibraryRef, Member, Modifier, Modifiers, Position, Program, Rewriter,
    Stmt, Substitution, Type, Usage, VariableDeclaration,
};

pub(super) struct Mixins;

impl Pass for Mixins {
    fn name(&self) -> &str {
        "mixins"
    }

    fn summary(&self) -> &str {
        "mixin applications to ordinary classes"
    }

    fn removes(&self) -> &[Construct] {
        &[Construct::MixinApplication]
    }

    fn run(&self, program: &mut Program, platform: &Program) {
        let out_of_reach = direct::add_accessors(program, platform);
        let hierarchy = Hierarchy::new(program, platform);
        let mut flattened = FxHashMap::default();
        for library in &program.libraries {
            let mut names = Names::of(library);
            for class in library.classes.iter().filter(|it| applies_known_mixin(it, &hierarchy)) {
                // An application that stays is reported by the pipeline.
                if !hierarchy.with_mixins(class).any(|it| out_of_reach.contains(&it.reference)) {
                    let members = all_members(class, &hierarchy, library.reference, &mut names);
                    flattened.extend(members.map(|it| (class.reference, it)));
                }
            }
        }
        for class in program.classes_mut() {
            if let Some(members) = flattened.remove(&class.reference) {
                class.members = members;
                class.interfaces.extend(class.mixin.take());
                class.modifiers = class.modifiers.with(Modifier::EliminatedMixin);
            }
        }
    }
}

/// The members of `application` with those of its mixin, which may be an application itself.
fn all_members<'p>(
    application: &'p Class,
    hierarchy: &Hierarchy<'p>,
    library: LibraryRef,
    names: &mut Names,
) -> Option<Vec<Member>> {
    let mut layers: Vec<_> = hierarchy.with_mixins(application).collect();
    let mut members = layers.last().map(|mixin| mixin.members.clone()).unwrap_or_default();
    while let (Some(mixin), Some(class)) = (layers.pop(), layers.last()) {
        let mut copier = Copier {
            substitution: Substitution::new(
                &mixin.type_parameters,
                class.mixin.as_ref().map_or(&[], |ty| &ty.arguments),
            ),
            is_foreign: !hierarchy.is_own(mixin.reference.library),
        };
        let mut own = class.members.clone();
        members.retain(Member::is_mixed_in);
        for copy in &mut members {
            copier.member(copy);
            replace_stubs(copy, &mut own);
        }
        members = overriding::merge(
            (mixin.reference, members),
            (class.reference, own),
            (library, names),
        )?;
    }
    Some(members)
}

/// Removes the members of `own` that only stand for `copy`.
fn replace_stubs(copy: &mut Member, own: &mut Vec<Member>) {
    own.retain(|member| {
        let shares = |usage| member.supports(usage) && copy.supports(usage);
        if member.name != copy.name || !(shares(Usage::Get) || shares(Usage::Set)) {
            return true;
        }
        let is_stub = [Modifier::Abstract, Modifier::MixinSuperStub, Modifier::ForwardingStub]
            .into_iter()
            .any(|modifier| member.modifiers.has(modifier));
        if is_stub && !member.is_abstract() {
            take_over_checks(copy, member);
        }
        !is_stub
    });
}

fn take_over_checks(copy: &mut Member, stub: &Member) {
    let Some(stub) = stub.function() else { return };
    let inherit = |own: &mut Modifiers, stub| *own = own.with_covariance_of(stub);
    let Some(function) = copy.function_mut() else {
        return stub.positional.iter().for_each(|it| inherit(&mut copy.modifiers, it.modifiers));
    };
    for (own, stub) in function.type_parameters.iter_mut().zip(&stub.type_parameters) {
        inherit(&mut own.modifiers, stub.modifiers);
    }
    for (own, stub) in function.positional.iter_mut().zip(&stub.positional) {
        inherit(&mut own.modifiers, stub.modifiers);
    }
    for own in &mut function.named {
        let stubs = stub.named.iter().filter(|it| it.variable.name() == own.variable.name());
        stubs.for_each(|stub| inherit(&mut own.modifiers, stub.modifiers));
    }
}

/// Adapts a mixin's member to an application.
struct Copier<'a> {
    substitution: Substitution<'a>,
    /// The positions of the platform's code mean nothing in the program's text.
    is_foreign: bool,
}

impl Copier<'_> {
    fn place(&self, position: &mut Position) {
        if self.is_foreign {
            *position = Position::NONE;
        }
    }
}

impl Rewriter for Copier<'_> {
    fn member(&mut self, member: &mut Member) {
        self.place(&mut member.position);
        member.signature_type.iter_mut().for_each(|it| self.ty(it));
        member.walk_mut(self);
    }

    fn declaration(&mut self, declaration: &mut VariableDeclaration) {
        self.place(&mut declaration.position);
        declaration.walk_mut(self);
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        self.place(&mut stmt.position);
        stmt.walk_mut(self);
    }

    fn expr(&mut self, expr: &mut Expr) {
        self.place(&mut expr.position);
        expr.walk_mut(self);
    }

    fn ty(&mut self, ty: &mut Type) {
        *ty = self.substitution.apply(ty);
    }
}
