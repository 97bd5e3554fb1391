//! Expressions with infix and prefix operators.

use super::{Reader, Result};
use crate::kernel::{
    BodyKind, Cast, Constant, Dispatch, Expr, ExprKind, LogicalOperator, Name, Selector,
};
use crate::text::spelling::Precedence;
use crate::text::token::Kind;

impl<'s> Reader<'s> {
    pub(super) fn expression(&mut self) -> Result<Expr> {
        self.binary(Precedence::Any)
    }

    pub(super) fn operand(&mut self) -> Result<Box<Expr>> {
        self.expression().map(Box::new)
    }

    /// An expression whose operators bind at least as tightly as `loosest`.
    pub(super) fn binary(&mut self, loosest: Precedence) -> Result<Expr> {
        self.nested(|reader| {
            reader.latest_operand = (reader.at, loosest);
            let (start, starts_with_await) = (reader.at, reader.is("await"));
            let mut left = reader.unary()?;
            loop {
                let position = left.position;
                let kind = match reader.infix_operator() {
                    Some((operator, length, own, right)) if own >= loosest => {
                        reader.at += length;
                        reader.infix(left, operator, right)?
                    }
                    None if loosest == Precedence::Any && reader.eat("?") => {
                        reader.conditional(left)?
                    }
                    _ => return reader.with_claims(start, left),
                };
                left = Expr { kind, position };
                reader.deepen()?;
                if starts_with_await && reader.outline.is_dump {
                    reader.widen_await(&mut left)?;
                }
            }
        })
    }

    /// The next operator, its number of tokens, its precedence and that of its right operand.
    pub(super) fn infix_operator(&self) -> Option<(&'s str, usize, Precedence, Precedence)> {
        let (operator, length) = match self.token().text {
            "<" | ">" => self.operator()?,
            text => (text, 1),
        };
        let (own, right) = Precedence::of_operator(operator)?;
        Some((operator, length, own, right))
    }

    fn infix(&mut self, left: Expr, operator: &'s str, right: Precedence) -> Result<ExprKind> {
        Ok(match operator {
            "&&" => left.logical(LogicalOperator::And, self.binary(right)?).kind,
            "||" => left.logical(LogicalOperator::Or, self.binary(right)?).kind,
            "==" => self.equality(left, right)?,
            "!=" => {
                let position = left.position;
                let equality = Expr { kind: self.equality(left, right)?, position };
                self.deepen()?;
                equality.negated().kind
            }
            "is" => {
                self.cast_flags()?;
                let is_negated = self.eat_attached("!");
                let test = Expr { position: left.position, ..left.test(self.ty()?) };
                if is_negated { test.negated().kind } else { test.kind }
            }
            "as" => ExprKind::As { operand: left.into(), cast: self.cast_flags()?, ty: self.ty()? },
            _ => left.invoke(self.public_name(operator), [self.binary(right)?]).kind,
        })
    }

    pub(super) fn public_name(&mut self, text: &'s str) -> Name {
        Name { text: self.symbol(text), library: None }
    }

    fn equality(&mut self, left: Expr, right: Precedence) -> Result<ExprKind> {
        let mut selector = Selector::from(self.public_name("=="));
        if self.token().is_attached("{") {
            let target = self.between("{", "}", Self::member_reference)?;
            selector.dispatch = Dispatch::Interface(Some(target));
            selector.static_type = self.static_type()?;
        }
        let may_be_null = self.is("null") && selector.dispatch == Dispatch::Interface(None);
        let right = self.binary(right)?;
        Ok(if may_be_null && right.kind == ExprKind::Constant(Constant::Null) {
            left.equals_null().kind
        } else {
            ExprKind::Equals { left: left.into(), selector: selector.into(), right: right.into() }
        })
    }

    fn cast_flags(&mut self) -> Result<Cast> {
        let mut cast = Cast::default();
        if self.eat_attached("{") {
            self.each_until("}", |reader| {
                match reader.token().text {
                    "TypeError" => cast.is_type_error = true,
                    "CovarianceCheck" => cast.is_covariance_check = true,
                    "ForDynamic" => cast.is_for_dynamic = true,
                    "Unchecked" => cast.is_unchecked = true,
                    "ForLegacy" | "ForNonNullableByDefault" => {}
                    _ => return Err(reader.expected("a cast's flag, such as `TypeError`")),
                }
                reader.advance();
                Ok(())
            })?;
        }
        Ok(cast)
    }

    fn conditional(&mut self, condition: Expr) -> Result<ExprKind> {
        let has_type = self.token().is_attached("{");
        let static_type = if has_type { Some(self.between("{", "}", Self::ty)?) } else { None };
        let then = self.operand()?;
        self.expect(":")?;
        let otherwise = self.operand()?;
        Ok(ExprKind::Conditional { condition: condition.into(), then, otherwise, static_type })
    }

    /// Whether `await` or `yield` is a keyword here, and not a variable of a synchronous function.
    pub(super) fn is_keyword_here(&self, word: &'s str) -> bool {
        self.body_kind != BodyKind::Sync || self.variables.get(word).is_none()
    }

    fn unary(&mut self) -> Result<Expr> {
        let position = self.position();
        let operator = match self.token().text {
            "-" if !self.is_negative_literal() => "unary-",
            "await" if self.is_keyword_here("await") => "await",
            operator @ ("!" | "~") => operator,
            _ => return self.postfix(),
        };
        self.advance();
        let operand = self.binary(Precedence::Prefix)?;
        let kind = match operator {
            "!" => operand.negated().kind,
            "await" => {
                ExprKind::Await { operand: operand.into(), runtime_check: self.runtime_check()? }
            }
            _ => operand.invoke(self.public_name(operator), []).kind,
        };
        Ok(Expr { kind, position })
    }

    /// In `-1.abs()` the minus applies last, as in Dart, but the SDK's `-1.{…}` is on a literal.
    fn is_negative_literal(&self) -> bool {
        let number = self.peek(1);
        (number.kind == Kind::Number || number.text == "Infinity")
            && number.is_attached
            && (self.peek(2).text != "." || self.peek(3).text == "{")
    }
}
