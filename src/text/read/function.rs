//! Functions, their parameters, and the declarations of variables.

use super::cursor::push_tightly;
use super::types::Owner;
use super::{Reader, Result};
use crate::kernel::{
    BodyKind, Function, Modifier, Modifiers, Stmt, StmtKind, Type, Variable, VariableDeclaration,
};
use crate::text::token::EMITTED_TYPE;

impl<'s> Reader<'s> {
    /// A function expression or a local function, after its name. It starts at the token `start`.
    pub(super) fn local_function(&mut self, start: usize) -> Result<Box<Function>> {
        self.scoped(|reader| {
            let mut function = Box::new(reader.signature(Owner::None)?);
            function.closure_id = reader.closure_id(start);
            reader.body_marker(&mut function)?;
            function.body = Some(Box::new(reader.body(function.body_kind)?));
            Ok(function)
        })
    }

    /// The type parameters, parameters and return type, which it brings into scope.
    pub(super) fn signature(&mut self, owner: Owner<'s>) -> Result<Function> {
        let type_parameters = self.type_parameters(owner)?;
        let mut function = Function { type_parameters, ..Function::default() };
        self.expect("(")?;
        self.each_until(")", |reader| {
            if reader.eat("[") {
                function.positional.extend(reader.list_until("]", Self::declaration)?);
            } else if reader.eat("{") {
                function.named.extend(reader.list_until("}", Self::declaration)?);
            } else if function.required_count < function.parameters().count() {
                return Err(reader.expected("`)` after the optional parameters"));
            } else {
                push_tightly(&mut function.positional, reader.declaration()?);
                function.required_count += 1;
            }
            Ok(())
        })?;
        self.settle_parameter_claims(&mut function);
        if self.eat("->") {
            function.return_type = self.ty()?;
        }
        Ok(function)
    }

    /// `async`, `async*` or `sync*`, and the type that the body emits.
    pub(super) fn body_marker(&mut self, function: &mut Function) -> Result<()> {
        if self.eat_all(&["sync", "*"]) {
            function.body_kind = BodyKind::SyncStar;
        } else if self.eat_all(&["async", "*"]) {
            function.body_kind = BodyKind::AsyncStar;
        } else if self.eat("async") {
            function.body_kind = BodyKind::Async;
        } else if self.is("yielding") {
            return Err(self.expected("a body").with_remedy(
                "this dump is from after the old VM's async transformation, which has no rules here",
            ));
        }
        if self.is(EMITTED_TYPE) {
            function.declared_emitted_type = Some(self.between(EMITTED_TYPE, "*/", Self::ty)?);
        }
        Ok(())
    }

    /// A statement, or `=> value`.
    pub(super) fn body(&mut self, kind: BodyKind) -> Result<Stmt> {
        let outer = std::mem::replace(&mut self.body_kind, kind);
        let in_initializers = std::mem::take(&mut self.in_initializers);
        let body = if self.eat("=>") {
            let position = self.position();
            let value = self.nested(Self::expression)?;
            Stmt { kind: StmtKind::Return(Some(value)), position }
        } else {
            self.statement()?
        };
        (self.body_kind, self.in_initializers) = (outer, in_initializers);
        Ok(body)
    }

    /// A variable with its initializer. It is in scope from then on.
    pub(super) fn declaration(&mut self) -> Result<VariableDeclaration> {
        let mut declaration = self.unbound_declaration()?;
        if self.eat("=") {
            declaration.initializer = Some(Box::new(self.expression()?));
        }
        self.bind(&declaration);
        Ok(declaration)
    }

    pub(super) fn unbound_declaration(&mut self) -> Result<VariableDeclaration> {
        let annotations = self.annotations()?;
        let (claims, position) = (self.declaration_claims(), self.position());
        let mut modifiers = Modifiers::NONE;
        while self.tokens.is_variable_modifier(self.at) {
            let modifier = Modifier::from_spelling(self.advance());
            modifiers = modifier.into_iter().fold(modifiers, Modifiers::with);
        }
        let is_untyped = self.eat("var") || self.tokens.is_declared_name(self.at);
        let ty = if is_untyped { Type::Dynamic } else { self.ty()? };
        let name = self.name("a variable's name")?;
        let variable = Variable::fresh(self.symbol(name));
        Ok(VariableDeclaration {
            variable,
            modifiers,
            annotations,
            ty,
            initializer: None,
            position,
            claims,
        })
    }

    pub(super) fn bind(&mut self, declaration: &VariableDeclaration) {
        let VariableDeclaration { variable, ty, modifiers, initializer, .. } = declaration;
        let name = variable.name().as_str();
        if modifiers.has(Modifier::Hoisted)
            && initializer.is_none()
            && let Some(&(outer, _)) = self.variables.get(name)
        {
            self.shadows.note(*variable, outer);
        }
        self.variables.bind(name, (*variable, Some(ty.clone())));
    }
}
