//! Loading: resolves a program's names, once, so that no step has to.
//!
//! A program is loaded whole. Of a platform only the classes are, and each member when it is first
//! needed, since a run uses few of them.

mod claims;
mod classes;
mod constants;
mod erasure;
mod expressions;
mod functions;
mod scope;
mod statements;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::claims::Claims;
use super::code::{FunctionCode, Immediate, Site};
use super::image::{FieldCode, Image, Lazy, MemberId};
use super::probes::Probes;
use super::runtime::Runtime;
use crate::kernel::{
    Class, Composite, Hierarchy, Library, Member, MemberKind, MemberRef, Node, Position,
    ProcedureKind, TypeTable, Usage, Variable,
};
use crate::platform::{Natives, Provider};
use classes::Layouts;
use scope::Scope;

/// The code to load in place of a member's own, if any.
pub(crate) type Replacements<'r> = &'r dyn Fn(MemberRef, &Member) -> Option<Member>;

pub(super) struct PlatformLibraries {
    provider: Arc<dyn Provider>,
    harness: Option<&'static Library>,
}

self_cell::self_cell! {
    /// What a platform's members are loaded from.
    pub(super) struct PlatformSource {
        owner: PlatformLibraries,
        #[covariant]
        dependent: Hierarchy,
    }
}

impl PlatformLibraries {
    fn all(&self) -> Vec<&Library> {
        self.provider.declarations().libraries.iter().chain(self.harness).collect()
    }
}

pub(super) fn load_platform(
    provider: Arc<dyn Provider>,
    harness: Option<&'static Library>,
) -> Image {
    let mut image = Image::new(None, Runtime::unlinked(&*provider));
    let libraries = PlatformLibraries { provider, harness };
    let source = PlatformSource::new(libraries, |it| Hierarchy::of(&it.all(), &[]));
    declare(&mut image, &source.borrow_owner().all(), source.borrow_dependent());
    image.runtime = image.runtime.linked(&image);
    image.into_platform(source)
}

pub(super) fn load(
    libraries: &[&Library],
    replacements: Replacements,
    platform: &Arc<Image>,
    with_claims: bool,
) -> Image {
    let provided = platform.source.as_ref().map_or_else(Vec::new, |it| it.borrow_owner().all());
    // A whole-component dump holds the SDK's own libraries, whose natives we cannot run.
    let is_own = |library: &&Library| provided.iter().all(|it| it.reference != library.reference);
    let libraries = Vec::from_iter(libraries.iter().copied().filter(is_own));
    let hierarchy = Hierarchy::of(&libraries, &provided);
    let mut image = Image::new(Some(platform.clone()), platform.runtime);
    let ids = declare(&mut image, &libraries, &hierarchy);
    let mut loader = Loader::new(&image, &hierarchy, with_claims);
    for ((reference, member), id) in libraries.iter().flat_map(|it| it.all_members()).zip(ids) {
        let replacement = replacements(reference, member);
        let member = replacement.as_ref().unwrap_or(member);
        match id {
            MemberId::Field(id) => {
                _ = image.fields[id].get_or_load(|_| loader.field(reference, member))
            }
            MemberId::Accessor(id) | MemberId::Method(id) | MemberId::Constructor(id) => {
                image.functions[id].get_or_load(|_| loader.callable(reference, member));
            }
        }
        loader.probes.end_member(reference);
    }
    image.probes = loader.probes;
    image.probes.shrink_to_fit();
    image
}

/// Numbers the members and lays out the classes. Gives the members' identities, in order.
fn declare(image: &mut Image, libraries: &[&Library], hierarchy: &Hierarchy) -> Vec<MemberId> {
    use ProcedureKind::{Getter, Setter};
    let members = libraries.iter().flat_map(|library| library.all_members());
    let ids = members.map(|(reference, member)| {
        let key = (reference, member.usages().next().unwrap_or(Usage::Get));
        let mut function = || image.functions.push(Lazy::new(key));
        let id = match member.kind {
            MemberKind::Field { .. } => MemberId::Field(image.fields.push(Lazy::new(key))),
            MemberKind::Constructor { .. } => MemberId::Constructor(function()),
            MemberKind::Procedure { kind: Getter | Setter, .. } => MemberId::Accessor(function()),
            MemberKind::Procedure { .. } => MemberId::Method(function()),
        };
        member
            .usages()
            .for_each(|usage| _ = image.member_ids.entry((reference, usage)).or_insert(id));
        id
    });
    let ids = ids.collect();
    let mut layouts = Layouts { image, hierarchy };
    libraries.iter().flat_map(|library| &library.classes).for_each(|class| layouts.lay_out(class));
    ids
}

impl Image {
    /// Loads a method that is in no table, and so can have no probes.
    pub(super) fn load_apart(
        &self,
        hierarchy: &Hierarchy,
        reference: MemberRef,
        method: &Member,
    ) -> FunctionCode {
        let mut loader = Loader::new(self, hierarchy, false);
        let code = loader.callable(reference, method);
        debug_assert!(loader.probes.is_empty(), "it has no positions");
        code
    }

    #[cold]
    pub(super) fn load_platform_function(&self, key: (MemberRef, Usage)) -> FunctionCode {
        self.load_platform_member(key, |loader, member| loader.callable(key.0, member))
    }

    #[cold]
    pub(super) fn load_platform_field(&self, key: (MemberRef, Usage)) -> FieldCode {
        self.load_platform_member(key, |loader, member| loader.field(key.0, member))
    }

    /// Whether the platform may have `found` where the compiler's had `claimed`: our libraries and
    /// natives are laid out in their own way, and a release build merges equal mixin applications.
    #[cold]
    pub(super) fn may_stand_for(&self, found: MemberRef, claimed: MemberRef) -> bool {
        let platform = self.platform.as_deref().unwrap_or(self);
        let Some(hierarchy) = platform.source.as_ref().map(PlatformSource::borrow_dependent) else {
            return false;
        };
        let is_of_application =
            |it: MemberRef| it.class.is_some_and(|class| class.as_str().contains('&'));
        let is_ours = [Usage::Get, Usage::Set]
            .into_iter()
            .filter_map(|it| hierarchy.member(found, it))
            .any(|it| it.position.is_known());
        hierarchy.is_own(found.library)
            && claimed.library.as_str().starts_with("dart:")
            && found.name.text == claimed.name.text
            && (self.runtime.natives == Natives::Embedded
                || is_ours
                || !self.runtime.is_shaken && is_of_application(claimed))
    }

    fn load_platform_member<T>(
        &self,
        (reference, usage): (MemberRef, Usage),
        load: impl FnOnce(&mut Loader, &Member) -> T,
    ) -> T {
        let image = self.platform.as_deref().unwrap_or(self);
        let source = image.source.as_ref().expect("only a platform's members are left to load");
        let hierarchy = source.borrow_dependent();
        let declared = hierarchy.member(reference, usage).expect("the member was numbered");
        let defined = source.borrow_owner().provider.definition(reference, declared);
        // All machines share this code, whether or not they test claims.
        load(
            &mut Loader::new(image, hierarchy, image.runtime.is_shaken),
            defined.as_ref().unwrap_or(declared),
        )
    }
}

struct Loader<'k> {
    image: &'k Image,
    hierarchy: &'k Hierarchy<'k>,
    scope: Scope<'k>,
    /// The constants of the tree that have been loaded, which it may share many times over. Each is
    /// kept, so that no other gets its address.
    composites: FxHashMap<*const Composite, (Immediate, Arc<Composite>)>,
    types: TypeTable,
    probes: Probes,
    loads_claims: bool,
    variable_claims: FxHashMap<Variable, Arc<Claims>>,
}

impl<'k> Loader<'k> {
    fn new(image: &'k Image, hierarchy: &'k Hierarchy<'k>, loads_claims: bool) -> Self {
        let (scope, composites, variable_claims) = Default::default();
        Loader {
            image,
            hierarchy,
            scope,
            composites,
            types: TypeTable::default(),
            probes: Probes::default(),
            loads_claims,
            variable_claims,
        }
    }

    fn enter_member(&mut self, reference: MemberRef, member: &Member) {
        let class = reference.class_ref().and_then(|class| self.hierarchy.class(class));
        self.scope = Scope::of_member(reference, member, class, self.is_loading_platform());
    }

    fn is_loading_platform(&self) -> bool {
        self.image.platform.is_none()
    }

    /// Whether `class` is of the program, and not of the platform.
    fn is_in_program(&self, class: &Class) -> bool {
        !self.is_loading_platform() && self.hierarchy.is_own(class.reference.library)
    }

    fn site(&mut self, position: Position, node: Option<Node>) -> Site {
        let position = self.position(position);
        if !position.is_known() {
            return Site::default();
        }
        let variables = self.scope.variables(&mut self.probes);
        Site { position, probe: self.probes.add(node, variables) }
    }

    /// Positions in the platform would mean nothing to a user.
    fn position(&self, position: Position) -> Position {
        if self.scope.is_platform { Position::NONE } else { position }
    }
}
