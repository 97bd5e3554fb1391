//! Fields, constructors, procedures and functions.

use super::Encoder;
use super::references::Group;
use super::statements::Role;
use crate::binary::format::{Change, Flagged};
use crate::binary::tag::{self, order};
use crate::kernel::{
    BodyKind, Expr, Function, Initializer, Member, MemberKind, MemberRef, Modifier, Modifiers,
    Position, ProcedureKind, StmtKind, Type, Usage, VariableDeclaration, Visitor,
};

impl Encoder<'_> {
    pub(super) fn member_node(&mut self, reference: MemberRef, member: &Member) {
        (self.member, self.local_functions) = (Some(reference), 0);
        if !self.is_kept() {
            self.typing.enter_member(member);
        }
        self.claims(&member.claims, Usage::Get);
        match &member.kind {
            MemberKind::Field { ty, initializer } => {
                self.field(reference, member, ty, initializer.as_ref());
            }
            MemberKind::Constructor { function, initializers } => {
                self.constructor(reference, member, function, initializers);
            }
            MemberKind::Procedure { kind, function } => {
                self.procedure(reference, member, *kind, function);
            }
        }
        self.member = None;
    }

    fn field(&mut self, reference: MemberRef, field: &Member, ty: &Type, value: Option<&Expr>) {
        self.tag(tag::FIELD);
        self.aside(|it| {
            it.member_in(reference, Group::Fields);
            it.member_in(reference, Group::Getters);
            it.optional_member(field.supports(Usage::Set).then_some(reference), &[Group::Setters]);
        });
        self.place(field.position, false);
        self.aside(|it| it.number(it.target.format.flags(Flagged::Field, field.modifiers)));
        self.name(field.name);
        self.with_captures(|it| {
            it.annotations(&field.annotations);
            it.ty(ty);
            it.aside_given(Change::ThisVariables, Self::nothing);
            let is_const = field.modifiers.has(Modifier::Const);
            it.optional(value, if is_const { Self::constant_expr } else { Self::expr });
        });
    }

    fn constructor(
        &mut self,
        reference: MemberRef,
        constructor: &Member,
        function: &Function,
        initializers: &[Initializer],
    ) {
        self.tag(tag::CONSTRUCTOR);
        self.member_in(reference, Group::Constructors);
        self.place(constructor.position, true);
        self.aside(|it| {
            it.byte(it.member_flags(Flagged::Constructor, constructor.modifiers, constructor) as u8)
        });
        self.name(constructor.name);
        self.annotations(&constructor.annotations);
        self.open_function(function, constructor.position);
        self.list(initializers, Self::initializer);
    }

    fn procedure(
        &mut self,
        reference: MemberRef,
        procedure: &Member,
        kind: ProcedureKind,
        function: &Function,
    ) {
        let usage = procedure.usages().next().unwrap_or(Usage::Get);
        let stub = order::STUBS.iter().flatten().copied().find(|&it| procedure.modifiers.has(it));
        self.tag(tag::PROCEDURE);
        self.member_in(reference, Group::of(procedure));
        self.place(procedure.position, true);
        self.one_of(order::PROCEDURE_KINDS, kind);
        self.aside(|it| it.stub_and_flags(stub, procedure));
        self.name(procedure.name);
        self.annotations(&procedure.annotations);
        let inherited =
            || stub.filter(|_| !self.is_kept()).and_then(|_| self.inherited(reference, usage));
        self.optional_member(procedure.stub_target.or_else(inherited), Group::used_as(usage));
        self.optional(procedure.signature_type.as_ref(), Self::ty);
        self.open_function(function, procedure.position);
    }

    fn stub_and_flags(&mut self, stub: Option<Modifier>, procedure: &Member) {
        let mut modifiers = procedure.modifiers;
        let is_forwarding = stub == Some(Modifier::ForwardingStub);
        if is_forwarding && !modifiers.has(Modifier::ForwardingSemiStub) {
            modifiers = modifiers.with(Modifier::Synthetic);
        }
        let kind = order::STUBS.iter().position(|&it| it == stub).unwrap_or_default();
        self.byte(kind as u8 + u8::from(is_forwarding && !procedure.is_abstract()));
        self.number(self.member_flags(Flagged::Procedure, modifiers, procedure));
    }

    fn member_flags(&self, owner: Flagged, modifiers: Modifiers, member: &Member) -> usize {
        let (format, mut uses_super) = (self.target.format, UsesSuper(false));
        member.walk(&mut uses_super);
        format.flags(owner, modifiers)
            | if uses_super.0 { format.super_calls_flag(owner) } else { 0 }
    }

    /// The member that a stub stands for: the nearest with code, or else any that is no stub.
    fn inherited(&self, stub: MemberRef, usage: Usage) -> Option<MemberRef> {
        let hierarchy = &self.context.hierarchy;
        let supertypes = hierarchy.supertypes(&hierarchy.class(stub.class_ref()?)?.this_type());
        let declared = supertypes.iter().skip(1).filter_map(|supertype| {
            let reference = supertype.class.member_named(stub.name);
            Some((reference, hierarchy.member(reference, usage)?))
        });
        let own = declared.filter(|(_, it)| !it.modifiers.has(Modifier::MemberSignature));
        own.min_by_key(|(_, it)| it.is_abstract()).map(|(reference, _)| reference)
    }

    /// A declaration's file and offsets.
    pub(super) fn place(&mut self, position: Position, has_start: bool) {
        self.aside(|it| {
            it.file(position);
            (0..2 + usize::from(has_start)).for_each(|_| it.required_offset(position));
        });
    }

    fn initializer(&mut self, initializer: &Initializer) {
        use tag::initializer::*;
        let tag = self.tag(match initializer {
            Initializer::Invalid(_) => INVALID,
            Initializer::Field(..) => FIELD,
            Initializer::Super(..) => SUPER,
            Initializer::Redirect(..) => REDIRECT,
            Initializer::Local(_) => LOCAL,
            Initializer::Assert(_) => ASSERT,
        });
        // It has no offset, and is not synthetic.
        let preamble = self.target.format.initializer_preamble(tag);
        self.aside(|it| (0..preamble).for_each(|_| it.number(0)));
        match initializer {
            Initializer::Invalid(message) if self.has(Change::InitializerOffsets) => {
                self.text(message);
                self.aside(|it| it.byte(0));
            }
            Initializer::Invalid(_) => {}
            Initializer::Field(field, value) => {
                self.member(*field, &[Group::Fields]);
                self.expr(value);
            }
            Initializer::Super(target, arguments) | Initializer::Redirect(target, arguments) => {
                self.member(*target, &[Group::Constructors]);
                self.arguments(arguments);
            }
            Initializer::Local(declaration) => self.variable(declaration, Role::Temporary),
            Initializer::Assert(assert) => self.stmt(assert),
        }
    }

    pub(super) fn local_function(&mut self, function: &Function, position: Position) {
        self.local_functions += 1;
        self.aside_given(Change::LocalFunctionIds, |it| it.number(it.local_functions));
        // No jump leaves a function, so each counts its targets from 0.
        let outer = (std::mem::take(&mut self.labels), std::mem::take(&mut self.cases));
        self.scoped(|it| it.open_function(function, position));
        (self.labels, self.cases) = outer;
    }

    /// Leaves the function's parameters in scope.
    fn open_function(&mut self, function: &Function, position: Position) {
        let Function { positional, required_count, named, body_kind, .. } = function;
        self.tag(tag::FUNCTION);
        self.aside(|it| (0..2).for_each(|_| it.offset(position)));
        self.one_of(order::BODY_KINDS, *body_kind);
        self.aside(|it| it.one_of(order::BODY_KINDS, *body_kind));
        self.scope_size();
        self.type_parameters(&function.type_parameters);
        self.aside_given(Change::ThisVariables, Self::nothing);
        self.number(positional.len() + named.len());
        self.number(*required_count);
        self.list(positional.iter().enumerate(), |it, (index, parameter)| {
            it.parameter(parameter, Role::Positional, index < *required_count);
        });
        self.list(named, |it, parameter| {
            it.parameter(parameter, Role::Named, parameter.modifiers.has(Modifier::Required));
        });
        self.ty(&function.return_type);
        let needs_emitted = !self.is_kept() && *body_kind != BodyKind::Sync;
        let implied = needs_emitted.then(|| function.emitted_type());
        self.optional(function.declared_emitted_type.as_ref().or(implied.as_ref()), Self::ty);
        self.aside(|it| it.optional(function.redirects_to.as_ref(), Self::redirect_target));

        // The tree has no body where an external member has an empty one.
        if self.tag(function.body.is_some().into()) != 0 {
            self.scoped(|it| it.stmt(function.body.as_deref().unwrap_or(&StmtKind::Empty.into())));
        }
        self.contexts();
        self.contexts();
    }

    /// The SDK wants a default value even where it is null.
    fn parameter(&mut self, parameter: &VariableDeclaration, role: Role, is_required: bool) {
        match self.is_kept() || is_required || parameter.initializer.is_some() {
            true => self.variable(parameter, role),
            false => self.variable(&parameter.clone().initialized(Expr::null()), role),
        }
    }

    fn redirect_target(&mut self, (target, types): &(MemberRef, Vec<Type>)) {
        self.member(*target, Group::used_as(Usage::Construct));
        self.optional(Some(&types[..]), Self::types);
        self.nothing();
    }
}

struct UsesSuper(bool);

impl Visitor for UsesSuper {
    fn initializer(&mut self, initializer: &Initializer) {
        self.0 |= matches!(initializer, Initializer::Super(..));
        initializer.walk(self);
    }

    fn expr(&mut self, expr: &Expr) {
        self.0 |= matches!(expr.access(), Some((None, ..)));
        expr.walk(self);
    }
}
