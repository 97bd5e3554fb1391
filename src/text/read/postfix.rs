//! What follows an operand: member access, calls, indexing and assignment.

use super::cursor::push_tightly;
use super::{Reader, Result};
use crate::kernel::{Arguments, Constant, Dispatch, Expr, ExprKind, Selector, Type};
use crate::text::spelling::DeclaredTypes;

impl<'s> Reader<'s> {
    pub(super) fn postfix(&mut self) -> Result<Expr> {
        let position = self.position();
        let mut operand = Expr { kind: self.primary()?, position };
        loop {
            let token = self.token();
            let kind = match token.text {
                "." | "{" if self.eat_dynamic_marker() => self.dynamic_access(operand)?,
                "." if self.eat(".") => {
                    let selector = self.selector()?;
                    self.access(operand, selector)?
                }
                "{" if self.eat_all(&["{", "Vector", "}"]) => self.index(operand, true)?,
                "{" if self.eat_access_kind() => self.call(operand)?,
                "[" if !token.starts_line => {
                    let is_vector = self.is_vector(&operand);
                    self.index(operand, is_vector)?
                }
                "(" | "<" if self.tokens.is_arguments(self.at) => self.call(operand)?,
                "<" if self.tokens.is_type_arguments(self.at) => ExprKind::Instantiation {
                    function: operand.into(),
                    type_arguments: self.type_arguments()?,
                },
                "!" if self.eat_attached("!") => ExprKind::NullCheck(operand.into()),
                _ => return Ok(operand),
            };
            operand = Expr { kind, position };
            self.deepen()?;
        }
    }

    /// The number of tokens in the `{dynamic}` or the like that makes the next access dynamic.
    /// Before an interface target, the same tokens are a static type.
    fn dynamic_marker(&self) -> Option<usize> {
        let dot = usize::from(self.is("."));
        if !self.peek(dot).is_attached("{") {
            return None;
        }
        let length = match (self.peek(dot + 1).text, self.peek(dot + 2).text) {
            ("dynamic" | "Never", "}") => 3,
            ("<", "invalid" | "unresolved") => 5,
            _ => return None,
        };
        let is_marker = dot == 1
            || self.tokens.is_arguments(self.at + length)
            || self.peek(length).text == "." && self.peek(length + 1).text != "{";
        is_marker.then_some(dot + length)
    }

    fn eat_dynamic_marker(&mut self) -> bool {
        self.dynamic_marker().inspect(|length| self.at += length).is_some()
    }

    /// Skips `{<nullable>}.` and the like, which say why the front end chose a member.
    fn eat_access_kind(&mut self) -> bool {
        let kind = self.peek(2).text;
        matches!(kind, "nullable" | "inapplicable" | "object")
            && self.eat_all(&["{", "<", kind, ">", "}", "."])
    }

    /// The type in braces after a variable, a member's name or arguments.
    pub(super) fn static_type(&mut self) -> Result<Option<Type>> {
        let is_access_kind = self.peek(1).text == "<" && self.peek(4).text == "}";
        if !self.token().is_attached("{")
            || is_access_kind
            || self.dynamic_marker().is_some()
            || self.are(&["{", "}"])
            || self.are(&["{", "Vector", "}", "["])
        {
            return Ok(None);
        }
        self.between("{", "}", Self::ty).map(Some)
    }

    fn dynamic_access(&mut self, receiver: Expr) -> Result<ExprKind> {
        self.eat(".");
        let is_call = self.tokens.is_arguments(self.at) && self.tokens.text(self.at - 1) != ".";
        let text = if is_call { "call" } else { self.selector_text()? };
        let selector = Selector::new(self.member_name(text)?, Dispatch::Dynamic);
        self.access(receiver, selector)
    }

    /// What follows the dot: `name`, `{Class::name}` or `{=Class::name}`.
    pub(super) fn selector(&mut self) -> Result<Selector> {
        if !self.eat("{") {
            let text = self.selector_text()?;
            return Ok(self.member_name(text)?.into());
        }
        let is_direct = self.eat("=");
        let target = self.member_reference()?;
        if target.name.text.as_str().is_empty() {
            return Err(self.expected_at(self.at - 1, "an instance member"));
        }
        self.expect("}")?;
        self.eat_access_kind();
        let mut selector = if is_direct {
            Selector::new(target.name, Dispatch::Direct(target))
        } else {
            target.into()
        };
        if matches!(self.peek(1).text, "Invariant" | "BoundsSafe") && self.is("{") {
            let flags = self.at..self.tokens.after(self.at);
            let has = |flag| flags.clone().any(|index| self.tokens.text(index) == flag);
            (selector.is_invariant, selector.is_bounds_safe) =
                (has("Invariant"), has("BoundsSafe"));
            self.skip_group();
        }
        Ok(selector)
    }

    fn access(&mut self, receiver: Expr, mut selector: Selector) -> Result<ExprKind> {
        if self.eat("=") {
            return Ok(receiver.set(selector, self.expression()?).kind);
        }
        if !self.tokens.is_arguments(self.at) {
            selector.static_type = self.static_type()?;
            return Ok(receiver.get(selector).kind);
        }
        let mut arguments = self.arguments()?;
        selector.static_type = self.static_type()?;
        if selector.name.text.as_str() == "=="
            && arguments.values().count() == 1
            && let Some(right) = arguments.positional.pop()
        {
            let (left, selector, right) = (receiver.into(), selector.into(), right.into());
            return Ok(ExprKind::Equals { left, selector, right });
        }
        Ok(receiver.invoke(selector, arguments).kind)
    }

    fn call(&mut self, callee: Expr) -> Result<ExprKind> {
        let arguments = self.arguments()?;
        self.finish_call(callee, arguments)
    }

    /// The SDK gives a call's signature unless the callee is a mere `Function`.
    pub(super) fn finish_call(&mut self, callee: Expr, arguments: Arguments) -> Result<ExprKind> {
        let static_type = self.static_type()?;
        if static_type.is_none() && (self.outline.is_dump || self.is_called_dynamically(&callee)) {
            let selector = Selector::new(self.public_name("call"), Dispatch::Dynamic);
            return Ok(callee.invoke(selector, arguments).kind);
        }
        Ok(ExprKind::Call { callee: callee.into(), arguments, static_type })
    }

    /// Whether a signature follows, which only the call of a value has.
    pub(super) fn is_at_signature(&self) -> bool {
        self.token().is_attached("{")
            && (self.peek(1).text == "(" || self.peek(1).text == "<" && self.peek(4).text != "}")
    }

    fn index(&mut self, operand: Expr, is_vector: bool) -> Result<ExprKind> {
        let index = self.between("[", "]", Self::expression)?;
        let value = if self.eat("=") { Some(self.expression()?) } else { None };
        let slot = match index.kind {
            ExprKind::Constant(Constant::Int(slot)) if is_vector => usize::try_from(slot).ok(),
            _ => None,
        };
        Ok(match (slot, value) {
            (Some(index), None) => ExprKind::VectorGet { vector: operand.into(), index },
            (Some(index), Some(value)) => {
                ExprKind::VectorSet { vector: operand.into(), index, value: value.into() }
            }
            (None, None) => operand.invoke(self.public_name("[]"), [index]).kind,
            (None, Some(value)) => operand.invoke(self.public_name("[]="), [index, value]).kind,
        })
    }

    pub(super) fn arguments(&mut self) -> Result<Arguments> {
        let mut arguments = Arguments { types: self.type_arguments()?, ..Arguments::default() };
        self.expect("(")?;
        self.each_until(")", |reader| reader.argument(&mut arguments))?;
        Ok(arguments)
    }

    pub(super) fn argument(&mut self, arguments: &mut Arguments) -> Result<()> {
        if self.token().is_name() && self.peek(1).text == ":" {
            let name = self.advance();
            self.advance();
            push_tightly(&mut arguments.named, (self.symbol(name), self.expression()?));
        } else if arguments.named.is_empty() {
            push_tightly(&mut arguments.positional, self.expression()?);
        } else {
            return Err(self.expected("a named argument, since one came before"));
        }
        Ok(())
    }
}
