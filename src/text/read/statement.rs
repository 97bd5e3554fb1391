//! Statements.

use super::cursor::push_tightly;
use super::{Reader, Result};
use crate::kernel::{Catch, Expr, Label, Stmt, StmtKind, SwitchCase, Type, Variable};
use crate::text::token::Kind;

impl<'s> Reader<'s> {
    pub(super) fn statement(&mut self) -> Result<Stmt> {
        let position = self.position();
        Ok(Stmt { kind: self.nested(Self::statement_kind)?, position })
    }

    /// A statement that is part of another, and whose declarations end with it.
    fn substatement(&mut self) -> Result<Box<Stmt>> {
        self.scoped(Self::statement).map(Box::new)
    }

    /// `{ statements }`, whose declarations stay in scope.
    pub(super) fn statements(&mut self) -> Result<Vec<Stmt>> {
        self.expect("{")?;
        let mut statements = Vec::new();
        while !self.eat("}") {
            push_tightly(&mut statements, self.statement()?);
        }
        Ok(statements)
    }

    fn statement_kind(&mut self) -> Result<StmtKind> {
        if self.is("@") && self.is_annotated_function()? {
            return self.function_declaration();
        }
        let next = self.peek(1);
        let kind = match self.token().text {
            "{" => return self.scoped(Self::statements).map(StmtKind::Block),
            "if" => return self.if_statement(),
            "while" | "do" => return self.while_loop(),
            "for" => return self.scoped(Self::for_loop),
            "await" if next.text == "for" => return self.scoped(Self::for_loop),
            "switch" => return self.switch(),
            "try" => return self.try_statement(),
            "function" if self.is_function_declaration() => return self.function_declaration(),
            "assert" if next.text == "{" => {
                self.advance();
                return self.scoped(Self::statements).map(StmtKind::AssertBlock);
            }
            _ if next.text == ":" && self.token().is_name() => return self.labeled(),
            ";" => StmtKind::Empty,
            "assert" if self.eat("assert") => self.assertion()?,
            "break" | "continue" => self.jump()?,
            "return" if self.eat_all(&["return", ";"]) => return Ok(StmtKind::Return(None)),
            "return" if self.eat("return") => StmtKind::Return(Some(self.expression()?)),
            "yield" if self.is_keyword_here("yield") && self.eat("yield") => {
                StmtKind::Yield { is_star: self.eat("*"), value: self.expression()? }
            }
            _ if self.tokens.is_declaration(self.at) => StmtKind::Variable(self.declaration()?),
            _ => StmtKind::Expression(self.expression()?),
        };
        self.expect(";")?;
        Ok(kind)
    }

    fn is_function_declaration(&self) -> bool {
        let open = self.peek(2);
        self.is("function")
            && self.peek(1).is_name()
            && matches!(open.text, "(" | "<")
            && (open.is_attached || !matches!(self.peek(1).text, "as" | "is"))
    }

    /// Skips the annotations if a local function follows, which has no place for them.
    fn is_annotated_function(&mut self) -> Result<bool> {
        let start = self.at;
        while self.eat("@") {
            self.skip_group();
            while self.token().is_attached && matches!(self.token().text, "<" | "(") {
                self.skip_group();
            }
        }
        let is_function = self.is_function_declaration();
        if !is_function {
            self.at = start;
        }
        Ok(is_function)
    }

    fn function_declaration(&mut self) -> Result<StmtKind> {
        let start = self.at;
        self.advance();
        let name = self.advance();
        let variable = Variable::fresh(self.symbol(name));
        self.variables.bind(name, (variable, None));
        let function = self.local_function(start)?;
        if self.is(";") && !self.token().starts_line {
            self.advance();
        }
        Ok(StmtKind::Function { variable, function })
    }

    pub(super) fn assertion(&mut self) -> Result<StmtKind> {
        self.between("(", ")", |reader| {
            let condition = reader.expression()?;
            let message = if reader.eat(",") { Some(reader.operand()?) } else { None };
            Ok(StmtKind::Assert { condition, message })
        })
    }

    fn condition(&mut self) -> Result<Expr> {
        self.between("(", ")", Self::expression)
    }

    /// Whether the next keyword continues the statement at `start`. The SDK adds no braces around
    /// a nested `if` or `try`, so only the indentation shows when it continues an outer one.
    fn continues(&self, start: usize) -> bool {
        let (own, keyword) = (self.tokens.get(start), self.token());
        let is_aligned = |other: &crate::text::token::Token| {
            other.starts_line && other.position.column == keyword.position.column
        };
        let is_indented = self.outline.is_dump && !self.tokens.has_offsets && keyword.starts_line;
        !is_indented || is_aligned(own) || !self.dangling(own.text).any(is_aligned)
    }

    fn if_statement(&mut self) -> Result<StmtKind> {
        let start = self.at;
        self.advance();
        let condition = self.condition()?;
        let then = self.unfinished(start, Self::substatement)?;
        let has_else = self.is("else") && self.continues(start) && self.eat("else");
        let otherwise = if has_else { Some(self.substatement()?) } else { None };
        Ok(StmtKind::If { condition, then, otherwise })
    }

    fn while_loop(&mut self) -> Result<StmtKind> {
        if self.advance() == "while" {
            return Ok(StmtKind::While {
                condition: self.condition()?,
                body: self.substatement()?,
            });
        }
        let body = self.substatement()?;
        self.expect("while")?;
        let condition = self.condition()?;
        // The SDK writes none, so one on the next line is an empty statement.
        if !self.token().starts_line {
            self.eat(";");
        }
        Ok(StmtKind::Do { body, condition })
    }

    fn for_loop(&mut self) -> Result<StmtKind> {
        let is_await = self.eat("await");
        self.advance();
        self.expect("(")?;
        let mut variables = Vec::new();
        while !self.eat(";") {
            if !variables.is_empty() && !self.eat(",") {
                return Err(self.expected("`,` or `;`"));
            }
            if !self.tokens.is_declaration(self.at) {
                return Err(self.expected("a variable's declaration"));
            }
            let mut variable = self.unbound_declaration()?;
            if self.eat("=") {
                variable.initializer = Some(self.operand()?);
            }
            if variables.is_empty() && self.eat("in") {
                let iterable = self.expression()?;
                self.expect(")")?;
                self.bind(&variable);
                return Ok(StmtKind::ForIn {
                    variable,
                    iterable,
                    body: self.substatement()?,
                    is_await,
                });
            }
            self.bind(&variable);
            push_tightly(&mut variables, variable);
        }
        if is_await {
            return Err(self.expected_at(self.at - 1, "`in`"));
        }
        let condition = if self.is(";") { None } else { Some(self.expression()?) };
        self.expect(";")?;
        let updates = self.list_until(")", Self::expression)?;
        Ok(StmtKind::For { variables, condition, updates, body: self.substatement()? })
    }

    fn labeled(&mut self) -> Result<StmtKind> {
        let name = self.advance();
        self.advance();
        let (label, mark) = (Label::fresh(self.symbol(name)), self.labels.enter());
        self.labels.bind(name, label);
        let body = Box::new(self.statement()?);
        self.labels.leave(mark);
        Ok(StmtKind::Labeled { label, body })
    }

    fn jump(&mut self) -> Result<StmtKind> {
        let is_break = self.advance() == "break";
        let name = self.name("a label")?;
        let scope = if is_break { &self.labels } else { &self.cases };
        let label = scope.get(name).copied().unwrap_or_else(|| Label::fresh(name));
        Ok(if is_break { StmtKind::Break(label) } else { StmtKind::Continue(label) })
    }

    fn switch(&mut self) -> Result<StmtKind> {
        self.advance();
        let value = self.condition()?;
        let (open, mark) = (self.at, self.cases.enter());
        self.expect("{")?;
        // A case may continue to a later one, so all their labels are bound first.
        let mut index = self.at;
        while index < self.tokens.after(open) {
            if self.is_case_label(index) {
                let name = self.tokens.text(index);
                self.cases.bind(name, Label::fresh(name));
            }
            index = self.tokens.after_brackets(index);
        }
        let mut cases = Vec::new();
        while !self.eat("}") {
            push_tightly(&mut cases, self.scoped(Self::case)?);
        }
        self.cases.leave(mark);
        Ok(StmtKind::Switch { value, cases })
    }

    fn is_case_label(&self, index: usize) -> bool {
        let token = self.tokens.get(index);
        token.is_name()
            && token.text != "default"
            && self.tokens.text(index + 1) == ":"
            && matches!(self.tokens.text(index - 1), "{" | "}" | ";" | ")")
    }

    fn case(&mut self) -> Result<SwitchCase> {
        let mut label = None;
        if self.is_case_label(self.at) {
            label = self.cases.get(self.token().text).copied();
            self.at += 2;
        } else if !self.is("case") && !self.is("default") {
            return Err(self.expected("`case`, `default` or `}`"));
        }
        let (mut values, mut is_default) = (Vec::new(), false);
        loop {
            if self.eat("case") {
                push_tightly(&mut values, self.expression()?);
            } else if self.eat("default") {
                is_default = true;
            } else {
                break;
            }
            self.expect(":")?;
        }
        let position = self.position();
        let mut statements = Vec::new();
        while !matches!(self.token().text, "case" | "default" | "}") && !self.is_case_label(self.at)
        {
            push_tightly(&mut statements, self.statement()?);
        }
        let body = match <[Stmt; 1]>::try_from(statements) {
            Ok([body]) => body,
            Err(statements) => Stmt { kind: StmtKind::Block(statements), position },
        };
        Ok(SwitchCase {
            label: label.unwrap_or_else(|| Label::fresh("")),
            values,
            is_default,
            body,
        })
    }

    fn try_statement(&mut self) -> Result<StmtKind> {
        let (start, position) = (self.at, self.position());
        self.advance();
        let mut body = self.unfinished(start, Self::substatement)?;
        let mut catches = Vec::new();
        while self.is_catch() && (catches.is_empty() || self.continues(start)) {
            push_tightly(&mut catches, self.scoped(Self::catch)?);
        }
        if !catches.is_empty() {
            // The SDK writes `try try … catch … finally …`, where the outer `try` needs it.
            let kind = StmtKind::TryCatch { body, catches };
            if !self.is("finally") || self.dangling("try").next().is_some() {
                return Ok(kind);
            }
            self.deepen()?;
            body = Box::new(Stmt { kind, position });
        }
        if !self.eat("finally") {
            return Err(self.expected("`on`, `catch` or `finally`"));
        }
        Ok(StmtKind::TryFinally { body, finalizer: self.substatement()? })
    }

    fn is_catch(&self) -> bool {
        let follows_type = |index| matches!(self.tokens.text(index), "catch" | "{");
        self.is("catch")
            || self.is("on")
                && self.peek(1).kind != Kind::End
                && self.tokens.after_type(self.at + 1).is_some_and(follows_type)
                && self.peek(1).text != "as"
    }

    fn catch(&mut self) -> Result<Catch> {
        let guard = if self.eat("on") { self.ty()? } else { Type::object() };
        let (mut exception, mut stack_trace) = (None, None);
        if self.eat("catch") {
            self.expect("(")?;
            if !self.eat("no-exception-var") {
                exception = Some(self.declaration()?);
            }
            if self.eat(",") {
                stack_trace = Some(self.declaration()?);
            }
            self.expect(")")?;
        }
        Ok(Catch { guard, exception, stack_trace, body: self.statement()? })
    }
}
