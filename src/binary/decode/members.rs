//! Fields, constructors, procedures and functions.

use super::{Decoder, Extent};
use crate::binary::error::Result;
use crate::binary::format::{Change, Flagged};
use crate::binary::tag::{self, order};
use crate::kernel::{
    Class, Function, Initializer, Member, MemberKind, MemberRef, Modifier, Modifiers, Position,
    StmtKind, Type,
};

impl Decoder<'_> {
    pub(super) fn field(&mut self) -> Result<Member> {
        self.nested(|it| {
            let claims = it.claims_at(it.cursor.at);
            it.expect_tag(tag::FIELD, "field")?;
            let _references = it.aside(|it| Ok([it.number()?, it.number()?, it.number()?]))?;
            let (position, flags, name) = (it.place(false)?, it.aside(Self::number)?, it.name()?);
            it.with_captures(|it| {
                let (annotations, ty) = (it.annotations()?, it.ty()?);
                it.this_variable()?;
                let field = Member::field(name, ty, it.optional(Self::expr)?);
                let modifiers = it.component.format.modifiers(Flagged::Field, flags);
                Ok(Member { modifiers, annotations, position, claims, ..field })
            })
        })
    }

    pub(super) fn constructor(&mut self) -> Result<Member> {
        self.nested(|it| {
            let claims = it.claims_at(it.cursor.at);
            it.expect_tag(tag::CONSTRUCTOR, "constructor")?;
            let (_reference, position, flags) =
                (it.number()?, it.place(true)?, it.aside(Self::byte)?);
            let modifiers = it.component.format.modifiers(Flagged::Constructor, flags.into());
            let (name, annotations) = (it.name()?, it.annotations()?);
            // The parameters are in scope in the initializers too.
            let constructor = it.scoped(|it| {
                let function = it.open_function(Extent::Whole)?;
                Ok(Member::constructor(name, function, it.list(Self::initializer)?))
            })?;
            Ok(without_external_body(Member {
                modifiers,
                annotations,
                position,
                claims,
                ..constructor
            }))
        })
    }

    pub fn deferred_procedure(mut self, class: Option<&Class>) -> Result<Member> {
        let parameters = class.into_iter().flat_map(|class| &class.type_parameters);
        self.type_variables.extend(parameters.map(|parameter| parameter.variable));
        let (_, procedure) = self.procedure(Extent::Whole)?;
        self.cursor.expect_at(self.bytes.end, "a procedure")?;
        Ok(procedure)
    }

    /// An outline stops before the body.
    pub(super) fn procedure(&mut self, extent: Extent) -> Result<(MemberRef, Member)> {
        self.nested(|it| {
            let claims = it.claims_at(it.cursor.at);
            it.expect_tag(tag::PROCEDURE, "procedure")?;
            let (reference, position) = (it.member()?, it.place(true)?);
            let kind = it.one_of(order::PROCEDURE_KINDS, "kind of procedure")?;
            let (stub, flags) =
                it.aside(|it| Ok((it.one_of(order::STUBS, "kind of stub")?, it.number()?)))?;
            let modifiers = it.component.format.modifiers(Flagged::Procedure, flags);
            let (name, annotations) = (it.name()?, it.annotations()?);
            let (stub_target, signature_type) = (it.optional_member()?, it.optional(Self::ty)?);
            let function = it.scoped(|it| it.open_function(extent))?;
            let modifiers = match stub {
                Some(Modifier::ForwardingStub) if !modifiers.has(Modifier::Synthetic) => {
                    modifiers.with(Modifier::ForwardingStub).with(Modifier::ForwardingSemiStub)
                }
                _ => stub.into_iter().fold(modifiers, Modifiers::with),
            };
            let kind = MemberKind::Procedure { kind, function };
            let procedure = Member {
                name,
                modifiers,
                annotations,
                kind,
                position,
                stub_target,
                signature_type,
                claims,
            };
            Ok((reference, without_external_body(procedure)))
        })
    }

    /// The oldest formats repeat each redirecting factory in a node without code.
    pub(super) fn redirecting_factory(&mut self) -> Result<()> {
        self.expect_tag(108, "redirecting factory")?;
        self.nested(|it| {
            let _header = (it.number()?, it.place(false)?, it.byte()?, it.name()?);
            it.annotations()?;
            it.scoped(|it| {
                let _target = (it.number()?, it.types()?);
                let _counts = (it.type_parameters()?, it.number()?, it.number()?);
                it.list(Self::variable)?;
                it.list(Self::variable).map(drop)
            })
        })
    }

    /// Reads a declaration's file and offsets, and gives the position of its name.
    pub(super) fn place(&mut self, has_start: bool) -> Result<Position> {
        self.aside(|it| {
            it.file()?;
            if has_start {
                it.number()?;
            }
            let (position, _end) = (it.offset()?, it.number()?);
            Ok(position)
        })
    }

    fn initializer(&mut self) -> Result<Initializer> {
        use tag::initializer::*;
        let tag = self.tag()?;
        let is_new = self.has(Change::InitializerOffsets);
        let preamble = self.component.format.initializer_preamble(tag);
        self.aside(|it| (0..preamble).try_for_each(|_| it.number().map(drop)))?;
        Ok(match tag {
            INVALID if !is_new => Initializer::Invalid(String::new()),
            INVALID => {
                let (message, _flags) = (self.string()?, self.aside(Self::byte)?);
                Initializer::Invalid(message.to_string())
            }
            FIELD => Initializer::Field(self.member()?, self.expr()?),
            SUPER => Initializer::Super(self.member()?, self.arguments()?),
            REDIRECT => Initializer::Redirect(self.member()?, self.arguments()?),
            LOCAL => Initializer::Local(self.variable()?),
            ASSERT => match self.stmt()? {
                assert if matches!(assert.kind, StmtKind::Assert { .. }) => {
                    Initializer::Assert(assert)
                }
                _ => return self.cursor.corrupt("an initializer asserts nothing"),
            },
            _ => return self.unknown(tag, "initializer"),
        })
    }

    /// `node` is where its expression or declaration starts.
    pub(super) fn local_function(&mut self, node: usize) -> Result<Box<Function>> {
        self.given(Change::LocalFunctionIds, |it| it.aside(Self::number))?;
        // No jump leaves a function, so each counts its targets from 0.
        let outer = (std::mem::take(&mut self.labels), std::mem::take(&mut self.cases));
        let function = self.scoped(|it| it.open_function(Extent::Whole));
        (self.labels, self.cases) = outer;
        Ok(Box::new(Function { closure_id: self.closure_id_at(node), ..function? }))
    }

    /// Leaves the function's parameters in scope.
    fn open_function(&mut self, extent: Extent) -> Result<Function> {
        self.expect_tag(tag::FUNCTION, "function")?;
        let _offsets = self.aside(|it| Ok((it.number()?, it.number()?)))?;
        let body_kind = self.one_of(order::BODY_KINDS, "kind of body")?;
        let _kind_in_source = self.aside(Self::byte)?;
        self.scope_size()?;
        let type_parameters = self.type_parameters()?;
        self.this_variable()?;
        let (_count, required_count) = (self.number()?, self.number()?);
        let mut function = Function {
            type_parameters,
            positional: self.list(Self::variable)?,
            required_count,
            named: self.list(Self::variable)?,
            return_type: self.ty()?,
            body_kind,
            declared_emitted_type: self.optional(Self::ty)?,
            ..Function::default()
        };
        self.check_required(required_count, function.positional.len())?;
        if !self.component.has_argument_claims {
            function.claim_only_arguments();
        }
        if extent == Extent::Whole {
            let target = |it: &mut Self| it.aside(|it| it.optional(Self::redirect_target));
            function.redirects_to = self.given(Change::RedirectTarget, target)?.flatten().flatten();
            if self.aside(|it| it.one_of(&[false, true], "option"))? {
                function.body = Some(self.scoped(Self::stmt)?.into());
            }
            self.contexts()?;
            self.captured_contexts()?;
        }
        Ok(function)
    }

    fn redirect_target(&mut self) -> Result<Option<(MemberRef, Vec<Type>)>> {
        let (target, types) = (self.optional_member()?, self.optional(Self::types)?);
        let _error = self.optional(Self::number)?;
        Ok(target.zip(types))
    }

    /// Only an experimental mode of the front end declares one.
    fn this_variable(&mut self) -> Result<()> {
        self.given(Change::ThisVariables, |it| it.aside(|it| it.optional(Self::variable))).map(drop)
    }
}

/// The front end gives an external constructor an empty body, which is not its code.
fn without_external_body(mut member: Member) -> Member {
    let is_external = member.modifiers.has(Modifier::External);
    if let Some(function) = member.function_mut().filter(|_| is_external) {
        function.body.take_if(|body| matches!(body.kind, StmtKind::Empty));
    }
    member
}
