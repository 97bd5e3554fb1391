//! Loading: resolves a program's names, once, so that no step has to.

mod classes;
mod constants;
mod expressions;
mod functions;
mod scope;
mod statements;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::code::{Immediate, Site};
use super::image::{Image, MemberId, Probe, Table};
use super::runtime::Runtime;
use crate::kernel::{
    Class, Composite, Hierarchy, Library, Member, MemberKind, MemberRef, Position, ProcedureKind,
    Program,
};
use crate::platform;
use scope::Scope;

pub(super) fn load(program: &Program) -> Image {
    static PLATFORM: LazyLock<Image> =
        LazyLock::new(|| Loader::load(platform::program(), &Program::default(), None));
    let is_provided = |library: &Library| {
        platform::program().libraries.iter().any(|own| own.reference == library.reference)
    };
    // A whole-component dump holds the SDK's own libraries, whose natives we cannot run.
    if program.libraries.iter().any(is_provided) {
        let mut trimmed = program.clone();
        trimmed.libraries.retain(|library| !is_provided(library));
        return load(&trimmed);
    }
    Loader::load(program, platform::program(), Some(&PLATFORM))
}

struct Loader<'k> {
    image: Image,
    hierarchy: Hierarchy<'k>,
    scope: Scope<'k>,
    /// The constants of the tree that have been loaded, which it may share many times over.
    composites: FxHashMap<*const Composite, Immediate>,
}

impl<'k> Loader<'k> {
    fn load(program: &'k Program, below: &'k Program, platform: Option<&'static Image>) -> Image {
        let image = Image {
            platform,
            classes: Table::after(platform.map(|image| &image.classes)),
            functions: Table::after(platform.map(|image| &image.functions)),
            fields: Table::after(platform.map(|image| &image.fields)),
            constants: Table::after(platform.map(|image| &image.constants)),
            class_ids: FxHashMap::default(),
            member_ids: FxHashMap::default(),
            constant_ids: FxHashMap::default(),
            probes: vec![Probe::default()],
            runtime: platform.map_or_else(Runtime::unlinked, |image| image.runtime),
        };
        let hierarchy = Hierarchy::new(program, below);
        let mut loader =
            Loader { image, hierarchy, scope: Scope::default(), composites: FxHashMap::default() };
        loader.number_members(program);
        program.classes().for_each(|class| loader.lay_out(class));
        if platform.is_none() {
            let mut runtime = loader.image.runtime;
            runtime.link(&loader.image);
            loader.image.runtime = runtime;
        }
        for (reference, member) in program.members() {
            loader.load_member(reference, member);
        }
        loader.image
    }

    /// Gives each member the identity that it will have once all are loaded in order.
    fn number_members(&mut self, program: &Program) {
        let (mut fields, mut functions) = (0, 0);
        for (reference, member) in program.members() {
            let function = self.image.functions.future_id(functions);
            let id = match member.kind {
                MemberKind::Field { .. } => MemberId::Field(self.image.fields.future_id(fields)),
                MemberKind::Constructor { .. } => MemberId::Constructor(function),
                MemberKind::Procedure {
                    kind: ProcedureKind::Getter | ProcedureKind::Setter,
                    ..
                } => MemberId::Accessor(function),
                MemberKind::Procedure { .. } => MemberId::Method(function),
            };
            *(if member.function().is_some() { &mut functions } else { &mut fields }) += 1;
            for usage in member.usages() {
                self.image.member_ids.entry((reference, usage)).or_insert(id);
            }
        }
    }

    fn load_member(&mut self, reference: MemberRef, member: &'k Member) {
        let class = reference.class_ref().and_then(|class| self.hierarchy.class(class));
        self.scope = Scope::of_member(reference, member, class, self.is_loading_platform());
        match &member.kind {
            MemberKind::Field { ty, initializer } => {
                let field = self.field(member, ty, initializer.as_ref());
                self.image.fields.push(field);
            }
            MemberKind::Procedure { function, .. } => {
                let function = self.procedure(member, function);
                self.image.functions.push(function);
            }
            MemberKind::Constructor { function, initializers } => {
                let function = self.constructor(member, function, initializers);
                self.image.functions.push(function);
            }
        }
    }

    fn is_loading_platform(&self) -> bool {
        self.image.platform.is_none()
    }

    /// Whether `class` is of the program, and not of the platform.
    fn is_in_program(&self, class: &Class) -> bool {
        !self.is_loading_platform() && self.hierarchy.is_own(class.reference.library)
    }

    fn site(&mut self, position: Position) -> Site {
        let position = self.position(position);
        if !position.is_known() {
            return Site::default();
        }
        self.image.probes.push(Probe { position, variables: self.scope.variables() });
        Site { position, probe: self.image.probes.len() as u32 - 1 }
    }

    /// Positions in the platform would mean nothing to a user.
    fn position(&self, position: Position) -> Position {
        if self.scope.is_platform { Position::NONE } else { position }
    }
}
