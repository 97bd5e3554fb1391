//! Fields, procedures and constructors.

use super::cursor::push_tightly;
use super::types::Owner;
use super::{Reader, Result};
use crate::kernel::{
    Class, ClassRef, Expr, Function, Initializer, Member, MemberKind, MemberRef, Modifier,
    Modifiers, Position, ProcedureKind, StmtKind, Type,
};
use crate::text::spelling::{UNNAMED, library_of_member_names};
use crate::text::token::Kind;

impl<'s> Reader<'s> {
    pub(super) fn annotations(&mut self) -> Result<Vec<Expr>> {
        let (start, mut annotations) = (self.at, Vec::new());
        while self.eat("@") {
            push_tightly(&mut annotations, self.annotation()?);
        }
        self.declaration_start = start;
        Ok(annotations)
    }

    /// The modifiers of a class or member, which a keyword follows.
    pub(super) fn modifiers(&mut self) -> Modifiers {
        let mut modifiers = Modifiers::NONE;
        while let Some(modifier) = Modifier::from_spelling(self.token().text) {
            modifiers = modifiers.with(modifier);
            self.advance();
        }
        modifiers
    }

    pub(super) fn class_body(&mut self, class: &mut Class) -> Result<()> {
        self.expect("{")?;
        self.class = Some(class.reference);
        self.superclass = class.superclass.as_ref().map(|superclass| superclass.class);
        while !self.eat("}") {
            let annotations = self.annotations()?;
            let (position, modifiers) = (self.position(), self.modifiers());
            let has_origin = || self.tokens.after_origins.binary_search(&(self.at + 1)).is_ok();
            let is_copy =
                !self.is("constructor") && (!modifiers.has(Modifier::Static) || has_origin());
            self.name_library = if is_copy { library_of_member_names(class) } else { self.library };
            if let Some(member) = self.member(annotations, modifiers, position)? {
                push_tightly(&mut class.members, member);
            }
        }
        (self.class, self.superclass, self.name_library) = (None, None, self.library);
        Ok(())
    }

    /// A member after its modifiers. The old `redirecting_factory` only repeats a factory.
    pub(super) fn member(
        &mut self,
        annotations: Vec<Expr>,
        mut modifiers: Modifiers,
        position: Position,
    ) -> Result<Option<Member>> {
        self.unbound_variables.clear();
        let claims = self.declaration_claims();
        self.eat_all(&["[", "setter", "]"]);
        let start = self.at;
        let (name, kind) = match self.advance() {
            "field" => self.field()?,
            "method" => self.procedure(ProcedureKind::Method, modifiers)?,
            "get" => self.procedure(ProcedureKind::Getter, modifiers)?,
            "set" => self.procedure(ProcedureKind::Setter, modifiers)?,
            "operator" => self.procedure(ProcedureKind::Operator, modifiers)?,
            "factory" => {
                modifiers = modifiers.with(Modifier::Static);
                self.procedure(ProcedureKind::Factory, modifiers)?
            }
            "constructor" if self.class.is_some() => self.constructor(modifiers)?,
            "redirecting_factory" => return self.skip_redirecting_factory().map(|()| None),
            _ if self.class.is_some() => return Err(self.expected_at(start, "a member or `}`")),
            _ => return Err(self.expected_at(start, "a class, method, field or other declaration")),
        };
        let stands_for = if self.eat("->") { Some(self.member_reference()?) } else { None };
        let is_qualified = name.contains("::");
        let member = Member {
            modifiers,
            annotations,
            position,
            claims,
            ..Member::new(self.member_name(name)?, kind)
        };
        if let (Some(class), true, false) = (self.class, member.name.is_private(), is_qualified) {
            self.privacy.note(class, &member, stands_for);
        }
        Ok(Some(member))
    }

    fn skip_redirecting_factory(&mut self) -> Result<()> {
        while !self.is("=") && !self.is("}") && self.token().kind != Kind::End {
            self.skip_group();
        }
        self.expect("=")?;
        self.member_reference()?;
        if self.is("<") {
            self.skip_group();
        }
        self.expect(";")
    }

    fn field(&mut self) -> Result<(&'s str, MemberKind)> {
        let ty = if self.tokens.is_declared_name(self.at) { Type::Dynamic } else { self.ty()? };
        let name = self.name("the field's name")?;
        let initializer = if self.eat("=") { Some(self.expression()?) } else { None };
        self.expect(";")?;
        Ok((name, MemberKind::Field { ty, initializer }))
    }

    fn constructor_name(&mut self) -> &'s str {
        if self.token().is_name() { self.advance() } else { UNNAMED }
    }

    fn procedure(
        &mut self,
        kind: ProcedureKind,
        modifiers: Modifiers,
    ) -> Result<(&'s str, MemberKind)> {
        let mut name = match kind {
            ProcedureKind::Factory => self.constructor_name(),
            _ => self.selector_text()?,
        };
        let function = self.scoped(|reader| {
            let owner = if reader.class.is_some() { Owner::InClass } else { Owner::TopLevel };
            let mut function = reader.signature(owner(name.rsplit("::").next().unwrap_or(name)))?;
            reader.member_body(&mut function, modifiers, false)?;
            Ok(function)
        })?;
        if name == "-" && function.positional.is_empty() && !self.outline.is_dump {
            name = "unary-";
        }
        Ok((name, MemberKind::Procedure { kind, function }))
    }

    fn constructor(&mut self, modifiers: Modifiers) -> Result<(&'s str, MemberKind)> {
        let name = self.constructor_name();
        self.scoped(|reader| {
            let mut function = reader.signature(Owner::InClass(name))?;
            let mut initializers = Vec::new();
            reader.in_initializers = true;
            while reader.eat(if initializers.is_empty() { ":" } else { "," }) {
                push_tightly(&mut initializers, reader.initializer()?);
            }
            reader.in_initializers = false;
            reader.member_body(&mut function, modifiers, true)?;
            Ok((name, MemberKind::Constructor { function, initializers }))
        })
    }

    /// A `;` is an empty body on a line of its own or after a constructor, and otherwise none.
    fn member_body(
        &mut self,
        function: &mut Function,
        modifiers: Modifiers,
        is_constructor: bool,
    ) -> Result<()> {
        self.body_marker(function)?;
        let position = self.position();
        let has_code = !modifiers.has(Modifier::External) && !modifiers.has(Modifier::Abstract);
        if self.is(";") && !(has_code && (is_constructor || self.token().starts_line)) {
            self.advance();
            return Ok(());
        }
        let is_arrow = self.is("=>");
        let body = self.body(function.body_kind)?;
        if is_arrow && matches!(body.kind, StmtKind::Return(_)) {
            self.expect(";")?;
        }
        function.body = Some(Box::new(body.or_at(position)));
        Ok(())
    }

    fn initializer(&mut self) -> Result<Initializer> {
        let word = self.token().text;
        let (keyword, name) = word.split_once("::").unwrap_or((word, UNNAMED));
        Ok(match keyword {
            "super" => Initializer::Super(self.invoked(self.superclass, name)?, self.arguments()?),
            "this" => Initializer::Redirect(self.invoked(self.class, name)?, self.arguments()?),
            "assert" => {
                let position = self.position();
                self.advance();
                Initializer::Assert(crate::kernel::Stmt { kind: self.assertion()?, position })
            }
            "invalid-initializer" => {
                self.advance();
                Initializer::Invalid(self.error_message()?)
            }
            _ if self.tokens.is_declaration(self.at) => match self.declaration()? {
                local if local.initializer.is_some() => Initializer::Local(local),
                _ => return Err(self.expected("`=`")),
            },
            _ => {
                let field = match self.class {
                    Some(class) if keyword == word => {
                        let name = self.name("an initializer")?;
                        class.member_named(self.member_name(name)?)
                    }
                    _ => self.member_reference()?,
                };
                self.expect("=")?;
                Initializer::Field(field, self.expression()?)
            }
        })
    }

    /// The constructor after `super` or `this`: written in full, or else `name` of `class`.
    fn invoked(&mut self, class: Option<ClassRef>, name: &'s str) -> Result<MemberRef> {
        self.advance();
        match class {
            Some(class) if !self.token().is_name() => Ok(self.member_of(class, name)),
            _ => self.constructor_reference(),
        }
    }
}
