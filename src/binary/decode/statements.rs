//! Statements, and the declarations of variables.

use super::Decoder;
use crate::binary::error::Result;
use crate::binary::format::{Change, Flagged};
use crate::binary::tag::stmt::*;
use crate::kernel::identity::once;
use crate::kernel::{
    Catch, Expr, Label, Position, Stmt, StmtKind, SwitchCase, Symbol, Variable, VariableDeclaration,
};

impl Decoder<'_> {
    pub(super) fn stmt(&mut self) -> Result<Stmt> {
        self.nested(|it| Ok(Stmt { kind: it.statement_by_tag()?, position: it.position }))
    }

    fn body(&mut self) -> Result<Box<Stmt>> {
        self.stmt().map(Box::new)
    }

    fn statement_by_tag(&mut self) -> Result<StmtKind> {
        let (node, tag) = (self.cursor.at, self.tag()?);
        match tag {
            EXPRESSION | EMPTY | ASSERT | VARIABLE | ASSERT_BLOCK | DECLARATION => {}
            LABELED | TRY_CATCH | TRY_FINALLY => {
                _ = self.given(Change::StatementOffsets, Self::offset)?
            }
            BLOCK | BREAK..=RETURN | YIELD | FUNCTION | AWAIT_FOR_IN => _ = self.offset()?,
            _ => return self.unknown(tag, "statement"),
        }
        Ok(match tag {
            EXPRESSION => {
                let expr = self.expr()?;
                self.position = expr.position;
                StmtKind::Expression(expr)
            }
            BLOCK => {
                let _end = self.aside(Self::number)?;
                StmtKind::Block(self.with_captures(|it| it.list(Self::stmt))?)
            }
            EMPTY => StmtKind::Empty,
            ASSERT => {
                let (condition, _start, _end) =
                    (self.expr()?, self.offset()?, self.aside(Self::number)?);
                StmtKind::Assert { condition, message: self.optional(Self::expr)?.map(Box::new) }
            }
            LABELED => self.labeled()?,
            BREAK => {
                let index = self.number()?;
                StmtKind::Break(self.in_scope(&self.labels, index, "label")?)
            }
            WHILE..=FOR_IN | AWAIT_FOR_IN => self.looping(tag)?,
            SWITCH => self.switch()?,
            CONTINUE => {
                let index = self.number()?;
                StmtKind::Continue(match &mut self.skimmed_continue {
                    Some(found) => {
                        *found = true;
                        fresh_label()
                    }
                    None => self.in_scope(&self.cases, index, "case")?,
                })
            }
            IF => {
                let (condition, then, otherwise) = (self.expr()?, self.body()?, self.body()?);
                let otherwise = Some(otherwise).filter(|it| !matches!(it.kind, StmtKind::Empty));
                StmtKind::If { condition, then, otherwise }
            }
            RETURN => StmtKind::Return(self.optional(Self::expr)?),
            TRY_CATCH => {
                let (body, _flags) = (self.body()?, self.aside(Self::byte)?);
                StmtKind::TryCatch { body, catches: self.list(|it| it.nested(Self::catch))? }
            }
            TRY_FINALLY => StmtKind::TryFinally { body: self.body()?, finalizer: self.body()? },
            YIELD => StmtKind::Yield { is_star: self.byte()? & 1 != 0, value: self.expr()? },
            FUNCTION => {
                let variable = self.aside(Self::variable)?.variable;
                StmtKind::Function { variable, function: self.local_function(node)? }
            }
            ASSERT_BLOCK => StmtKind::AssertBlock(self.scoped(|it| it.list(Self::stmt))?),
            _ => {
                self.given(Change::DeclarationNodes, Self::offset)?;
                let declaration = self.declaration()?;
                self.position = declaration.position;
                StmtKind::Variable(declaration)
            }
        })
    }

    fn labeled(&mut self) -> Result<StmtKind> {
        let label = fresh_label();
        self.labels.push(label);
        let body = self.body()?;
        self.labels.pop();
        Ok(StmtKind::Labeled { label, body })
    }

    fn looping(&mut self, tag: u8) -> Result<StmtKind> {
        match tag {
            WHILE => self.with_captures(|it| {
                Ok(StmtKind::While { condition: it.expr()?, body: it.body()? })
            }),
            DO => Ok(StmtKind::Do { body: self.body()?, condition: self.expr()? }),
            FOR => self.with_captures(|it| {
                Ok(StmtKind::For {
                    variables: it.list(Self::declaration)?,
                    condition: it.optional(Self::expr)?,
                    updates: it.exprs()?,
                    body: it.body()?,
                })
            }),
            _ => {
                let _body_offset = self.aside(Self::number)?;
                self.with_captures(|it| {
                    let (variable, iterable) = (it.variable()?, it.expr()?);
                    Ok(StmtKind::ForIn {
                        variable,
                        iterable,
                        body: it.body()?,
                        is_await: tag == AWAIT_FOR_IN,
                    })
                })
            }
        }
    }

    fn switch(&mut self) -> Result<StmtKind> {
        let (_is_exhaustive, first) = (self.aside(Self::byte)?, self.cases.len());
        let value = self.switch_value()?;
        let count = self.cases.len() - first;
        let case = |it: &mut Self, label| {
            it.given(Change::StatementOffsets, Self::offset)?;
            let values = it.list(|it| it.offset().and_then(|_| it.expr()))?;
            Ok(SwitchCase { label, values, is_default: it.byte()? != 0, body: it.stmt()? })
        };
        let cases = (first..first + count).map(|index| self.nested(|it| case(it, it.cases[index])));
        let cases = cases.collect::<Result<_>>()?;
        self.cases.truncate(first);
        Ok(StmtKind::Switch { value, cases })
    }

    /// Also brings the cases into scope. They are in scope in the value too, but are counted after it,
    /// so a value with a `continue` in it is read twice.
    fn switch_value(&mut self) -> Result<Expr> {
        let read = |it: &mut Self| {
            let value = it.expr()?;
            it.given(Change::SwitchType, |it| it.aside(|it| it.optional(Self::ty)))?;
            Ok((value, it.cursor.count()?))
        };
        let start = (self.cursor.at, self.open_asides.len(), self.undecoded.len());
        let outer = self.skimmed_continue.replace(false);
        let (value, count) = read(self)?;
        let has_continue = self.skimmed_continue == Some(true);
        self.skimmed_continue = outer.map(|found| found || has_continue);
        self.cases.extend((0..count).map(|_| fresh_label()));
        if outer.is_some() || !has_continue {
            return Ok(value);
        }
        self.cursor.at = start.0;
        self.open_asides.truncate(start.1);
        self.undecoded.truncate(start.2);
        Ok(read(self)?.0)
    }

    fn catch(&mut self) -> Result<Catch> {
        self.offset()?;
        self.with_captures(|it| {
            Ok(Catch {
                guard: it.ty()?,
                exception: it.optional(Self::variable)?,
                stack_trace: it.optional(Self::variable)?,
                body: it.stmt()?,
            })
        })
    }

    /// The declaration in a statement or a `for` loop.
    fn declaration(&mut self) -> Result<VariableDeclaration> {
        if self.has(Change::DeclarationNodes) {
            self.expect_tag(DECLARATION, "declaration")?;
            self.aside(Self::number)?;
            self.captured_contexts()?;
        }
        self.variable()
    }

    /// Declares a variable, which is in scope after its initializer.
    pub(super) fn variable(&mut self) -> Result<VariableDeclaration> {
        let declaration = self.nested(|it| {
            let claims = it.claims_at(it.cursor.at);
            it.given(Change::VariableTags, Self::tag)?;
            let (position, _equals_sign): (Position, _) = (it.offset()?, it.aside(Self::number)?);
            let (annotations, flags) = (it.annotations()?, it.aside(Self::number)?);
            Ok(VariableDeclaration {
                variable: Variable::fresh(it.aside(|it| it.local_name("#t"))?),
                modifiers: it.component.format.modifiers(Flagged::Variable, flags),
                annotations,
                ty: it.ty()?,
                initializer: it.optional(Self::expr)?.map(Box::new),
                position,
                claims,
            })
        })?;
        self.variables.push(declaration.variable);
        Ok(declaration)
    }

    /// A name, or `unnamed` for an empty one.
    pub(super) fn local_name(&mut self, unnamed: &str) -> Result<Symbol> {
        self.symbol().map(|name| if name.as_str().is_empty() { unnamed.into() } else { name })
    }

    /// Reads a node that opens a scope. The newest formats put around it how closures capture its
    /// variables, which the machine works out for itself.
    pub(super) fn with_captures<T>(
        &mut self,
        node: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.scope_size()?;
        let decoded = self.scoped(node)?;
        self.contexts()?;
        Ok(decoded)
    }

    pub(super) fn scope_size(&mut self) -> Result<()> {
        self.given(Change::Scopes, |it| it.aside(Self::number)).map(drop)
    }

    pub(super) fn contexts(&mut self) -> Result<()> {
        let reference = |it: &mut Self| it.number().and_then(|_| it.number());
        let context = |it: &mut Self| it.byte().and_then(|_| it.list(reference)).map(drop);
        self.given(Change::Scopes, |it| it.aside(|it| it.optional(|it| it.list(context)))).map(drop)
    }

    pub(super) fn captured_contexts(&mut self) -> Result<()> {
        self.given(Change::Scopes, |it| it.aside(|it| it.optional(|it| it.list(Self::number))))
            .map(drop)
    }
}

fn fresh_label() -> Label {
    Label::fresh(once!(Symbol, "#L".into()))
}
