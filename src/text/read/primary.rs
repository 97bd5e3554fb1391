//! Expressions that start with a keyword, a name or a bracket.

use super::outline::Declared;
use super::reference::Path;
use super::{Reader, Result};
use crate::kernel::{Arguments, Composite, Constant, Expr, ExprKind, MemberRef, Type, Variable};
use crate::text::spelling::{CLAIMED, UNNAMED, is_core_function, is_numbered, is_synthetic};
use crate::text::token::Kind;

impl<'s> Reader<'s> {
    pub(super) fn primary(&mut self) -> Result<ExprKind> {
        let token = self.token();
        match (token.kind, token.text) {
            (Kind::Name, _) => self.word(),
            (Kind::Number, _) | (_, "-") => self.number().map(ExprKind::Constant),
            (Kind::String | Kind::StringStart, _) => self.string(),
            (_, "(") => self.parenthesized(),
            (_, "<") if self.tokens.text(self.tokens.after(self.at)) == "(" => {
                self.function_or_type(self.tokens.after(self.at))
            }
            (_, "<" | "[") => self.collection(),
            _ => Err(self.expected("an expression")),
        }
    }

    fn word(&mut self) -> Result<ExprKind> {
        let (word, next) = (self.token().text, self.peek(1));
        Ok(match word {
            "null" if self.eat(word) => ExprKind::Constant(Constant::Null),
            "true" | "false" if self.eat(word) => {
                ExprKind::Constant(Constant::Bool(word == "true"))
            }
            "this" | "this-variable" if self.eat(word) => ExprKind::This,
            "rethrow" if self.eat(word) => ExprKind::Rethrow,
            "super" if self.eat(word) => self.super_access()?,
            "new" if self.eat(word) => self.creation(false)?,
            "const" if self.eat(word) => self.constant_expression()?,
            "throw" if self.eat(word) => {
                if self.token().is_attached("{") {
                    self.skip_group();
                }
                ExprKind::Throw(self.operand()?)
            }
            "let" if self.tokens.is_declaration(self.at + 1) => {
                self.scoped(Self::let_expression)?
            }
            "block"
                if next.text == "{" && self.tokens.text(self.tokens.after(self.at + 1)) == "=>" =>
            {
                self.scoped(Self::block_expression)?
            }
            "invalid-expression" if self.eat(word) => self.invalid_expression()?,
            "case" | "catch" | "class" | "default" | "else" | "finally" | "for" | "if" | "in"
            | "return" | "var" | "while"
                if self.variables.get(word).is_none() =>
            {
                return Err(self.expected("an expression"));
            }
            _ => match self.variables.get(word) {
                Some(&(variable, _)) => self.variable(variable)?,
                None => self.nonlocal()?,
            },
        })
    }

    fn variable(&mut self, variable: Variable) -> Result<ExprKind> {
        self.advance();
        if self.eat("=") {
            return Ok(ExprKind::VariableSet { variable, value: self.operand()? });
        }
        Ok(ExprKind::VariableGet { variable, promoted: self.static_type()? })
    }

    fn unbound_variable(&mut self) -> Result<ExprKind> {
        let name = self.token().text;
        let variable = *self.unbound_variables.entry(name).or_insert_with(|| Variable::fresh(name));
        self.variable(variable)
    }

    /// A word that is no variable in scope.
    fn nonlocal(&mut self) -> Result<ExprKind> {
        let word = self.token().text;
        if is_numbered(word, "#C") {
            return self.table_entry();
        }
        if let Some(kind) = self.built_in()? {
            return Ok(kind);
        }
        let is_declared = self.outline.declared(self.library, "", word).is_some()
            || self.type_variables.get(word).is_some();
        if word.starts_with('#') && !is_declared && !is_synthetic(word) {
            return self.inline_symbol();
        }
        let start = self.at;
        let path = self.path("an expression")?;
        let is_type = self.type_variable(&path).is_some()
            || path.segments.len() > 1 && self.token().is_attached("%");
        if is_type || self.names_type(&path) && !self.is("=") {
            return self.after_type_name(path, is_type);
        }
        if path.is_bare && self.is_unbound_variable(word, is_declared) {
            self.at = start;
            return self.unbound_variable();
        }
        let declared = if path.is_bare && !is_declared && is_core_function(word) {
            Some(Declared::Method)
        } else {
            self.declared(&path)
        };
        let target = self.member_at(&path)?;
        self.static_access(target, declared)
    }

    /// Whether the bare name that was just read can only be a variable, though none is in scope.
    fn is_unbound_variable(&self, word: &str, is_declared: bool) -> bool {
        let is_called = self.tokens.is_arguments(self.at);
        if self.outline.is_dump {
            let open = if self.is("<") { self.tokens.after(self.at) } else { self.at };
            return !is_called || self.tokens.get(self.tokens.after(open)).is_attached("{");
        }
        let may_be_in_core = is_called || word.starts_with('_') || is_core_function(word);
        !is_declared && (is_synthetic(word) || !may_be_in_core)
    }

    fn after_type_name(&mut self, mut path: Path<'s>, is_variable: bool) -> Result<ExprKind> {
        if !is_variable && self.tokens.is_arguments(self.at) {
            // A name that is not declared here may also be a function's, whatever its looks.
            if !self.outline.is_dump || path.is_bare {
                path.segments.push(UNNAMED);
            }
            let target = self.member_at(&path)?;
            return self.static_access(target, None);
        }
        let ty = self.named_type(&path)?;
        Ok(self.type_literal(ty))
    }

    /// A type with no variables is a constant, as the front end would make it.
    fn type_literal(&self, ty: Type) -> ExprKind {
        if !self.outline.is_dump && ty.free_variables().is_empty() {
            ExprKind::Constant(Composite::Type(ty).into())
        } else {
            ExprKind::TypeLiteral(ty)
        }
    }

    fn static_access(&mut self, target: MemberRef, declared: Option<Declared>) -> Result<ExprKind> {
        let position = self.tokens.get(self.at - 1).position;
        if self.eat("=") {
            return Ok(ExprKind::StaticSet { target, value: self.operand()? });
        }
        if self.tokens.is_arguments(self.at) {
            let arguments = self.arguments()?;
            if declared == Some(Declared::Property) || self.is_at_signature() {
                let callee = Expr { kind: ExprKind::StaticGet(target), position };
                return self.finish_call(callee, arguments);
            }
            return Ok(ExprKind::StaticInvoke { target, arguments });
        }
        Ok(match declared {
            Some(Declared::Method) if !self.outline.is_dump => {
                ExprKind::Constant(Composite::StaticTearOff(target).into())
            }
            Some(Declared::Constructor | Declared::Factory) => {
                ExprKind::Constant(Composite::ConstructorTearOff(target).into())
            }
            _ => ExprKind::StaticGet(target),
        })
    }

    /// The forms that start with a word which is not reserved.
    fn built_in(&mut self) -> Result<Option<ExprKind>> {
        let word = self.token().text;
        let is_called = self.peek(1).is_attached && matches!(self.peek(1).text, "(" | "<");
        Ok(Some(match word {
            "NaN" | "Infinity" => ExprKind::Constant(self.number()?),
            "dynamic" | "void" | "invalid-type" | "Null" | "Never" => {
                let ty = self.type_operand()?;
                self.type_literal(ty)
            }
            "LoadLibrary" | "CheckLibraryIsLoaded" if is_called && self.eat(word) => {
                let prefix = self.between("(", ")", |reader| reader.name("a prefix"))?.into();
                let is_load = word == "LoadLibrary";
                if is_load {
                    ExprKind::LoadLibrary(prefix)
                } else {
                    ExprKind::CheckLibraryIsLoaded(prefix)
                }
            }
            "TypeLiteral" if is_called && self.eat(word) => {
                ExprKind::TypeLiteral(self.between("(", ")", Self::ty)?)
            }
            CLAIMED if is_called && self.has_metadata_at(self.at + 2) && self.eat(word) => {
                self.between("(", ")", Self::expression)?.kind
            }
            "MakeVector" if is_called && self.eat(word) => {
                ExprKind::VectorCreate(self.between("(", ")", Self::length)?)
            }
            "CopyVector" if is_called && self.eat(word) => {
                ExprKind::VectorCopy(self.between("(", ")", Self::operand)?)
            }
            "MakeClosure" if is_called && self.eat(word) => self.closure_creation()?,
            _ => return Ok(self.keyword_constant()?.map(ExprKind::Constant)),
        }))
    }

    fn closure_creation(&mut self) -> Result<ExprKind> {
        let mut type_arguments = self.type_arguments()?;
        if type_arguments.is_empty() {
            return Err(self.expected("the closure's type in `<…>`"));
        }
        let ty = type_arguments.remove(0);
        self.between("(", ")", |reader| {
            let function = reader.member_reference()?;
            reader.expect(",")?;
            Ok(ExprKind::ClosureCreate { function, context: reader.operand()?, ty, type_arguments })
        })
    }

    pub(super) fn creation(&mut self, is_const: bool) -> Result<ExprKind> {
        let constructor = self.constructor_reference()?;
        Ok(ExprKind::New { constructor, arguments: self.arguments()?, is_const })
    }

    /// An annotation is followed by a declaration, so it takes no operator or detached bracket.
    pub(super) fn annotation(&mut self) -> Result<Expr> {
        let (position, word) = (self.position(), self.token().text);
        let is_call = self.peek(1).is_attached && self.tokens.is_arguments(self.at + 1);
        let kind = self.nested(|reader| match word {
            _ if is_numbered(word, "#C") || !reader.token().is_name() => reader.primary(),
            "const" | "new" | "let" | "invalid-expression" | "throw" => reader.primary(),
            _ if is_call => reader.creation(true),
            _ => match reader.variables.get(word) {
                Some(&(variable, _)) => reader.variable(variable),
                None => reader.member_reference().map(ExprKind::StaticGet),
            },
        })?;
        Ok(Expr { kind, position })
    }

    fn super_access(&mut self) -> Result<ExprKind> {
        let position = self.tokens.get(self.at - 1).position;
        if self.token().is_attached("{") {
            let start = self.at;
            if self.between("{", "}", Self::expression)?.kind != ExprKind::This {
                return Err(self.expected_at(start + 1, "`this` as the receiver of `super`"));
            }
        }
        self.expect(".")?;
        let selector = Box::new(self.selector()?);
        if self.eat("=") {
            return Ok(ExprKind::SuperSet { selector, value: self.operand()? });
        }
        if !self.tokens.is_arguments(self.at) {
            return Ok(ExprKind::SuperGet(selector));
        }
        let arguments = self.arguments()?;
        if self.is_at_signature() {
            return self
                .finish_call(Expr { kind: ExprKind::SuperGet(selector), position }, arguments);
        }
        Ok(ExprKind::SuperInvoke { selector, arguments })
    }

    fn let_expression(&mut self) -> Result<ExprKind> {
        let start = self.at;
        self.advance();
        let declaration = Box::new(self.unfinished(start, Self::declaration)?);
        self.expect("in")?;
        Ok(ExprKind::Let { declaration, body: self.operand()? })
    }

    fn block_expression(&mut self) -> Result<ExprKind> {
        self.advance();
        let statements = self.statements()?;
        self.expect("=>")?;
        Ok(ExprKind::Block { statements, value: self.operand()? })
    }

    fn invalid_expression(&mut self) -> Result<ExprKind> {
        let message = self.error_message()?;
        let has_operand = self.is("in") && self.is_spare_in() && self.eat("in");
        Ok(ExprKind::Invalid { message, operand: has_operand.then(|| self.operand()).transpose()? })
    }

    /// Whether enough `in`s follow this one for the `let`s around it.
    fn is_spare_in(&self) -> bool {
        let mut wanted = self.dangling("let").count();
        let (mut index, mut inner_lets) = (self.at + 1, 0);
        while wanted > 0 {
            match self.tokens.text(index) {
                ";" | "," | ")" | "]" | "}" | "" => return false,
                "let" => inner_lets += 1,
                "in" if self.tokens.text(index - 2) == "invalid-expression" => {}
                "in" if inner_lets > 0 => inner_lets -= 1,
                "in" => wanted -= 1,
                _ if matches!(
                    self.tokens.get(index).kind,
                    Kind::StringMiddle | Kind::StringEnd
                ) =>
                {
                    return false;
                }
                _ => {}
            }
            index = self.tokens.after(index);
        }
        true
    }

    /// A function or a function type, whose parameters start at `open`.
    fn function_or_type(&mut self, open: usize) -> Result<ExprKind> {
        if self.tokens.is_function(open, self.in_initializers) {
            return self.local_function(self.at).map(ExprKind::Function);
        }
        let ty = self.ty()?;
        Ok(self.type_literal(ty))
    }

    fn parenthesized(&mut self) -> Result<ExprKind> {
        let is_typed = self.tokens.text(self.tokens.after(self.at)) == "->";
        if is_typed
            || self.tokens.is_function(self.at, self.in_initializers)
            || self.tokens.is_record_type(self.at)
        {
            return self.function_or_type(self.at);
        }
        let needed = self.needed_at(self.at);
        let Arguments { mut positional, named, .. } = self.record_fields()?;
        let has_comma = self.tokens.text(self.at - 2) == ",";
        Ok(match (&positional[..], named.len(), has_comma) {
            ([only], 0, false) if self.groups(needed, only) => positional.remove(0).kind,
            _ => ExprKind::RecordLiteral { positional, named },
        })
    }

    /// `(a, b, {name: c})`, where the braces are optional.
    pub(super) fn record_fields(&mut self) -> Result<Arguments> {
        let mut fields = Arguments::default();
        self.expect("(")?;
        self.each_until(")", |reader| match reader.eat("{") {
            true => reader.each_until("}", |reader| reader.argument(&mut fields)),
            false => reader.argument(&mut fields),
        })?;
        Ok(fields)
    }
}
