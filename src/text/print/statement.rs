//! Statements.

use rustc_hash::FxHashSet;

use super::{PARENTHESES, Printer};
use crate::kernel::{Catch, Expr, Label, Stmt, StmtKind, SwitchCase, Type, Visitor};

/// The short form keeps a block of one statement on one line if that is no longer than this.
const MAX_JOINED_WIDTH: usize = 72;

impl Printer {
    pub(super) fn statement(&mut self, stmt: &Stmt) {
        use StmtKind::*;
        match &stmt.kind {
            Block(statements) => self.scoped(|printer| printer.statements(statements)),
            AssertBlock(statements) => {
                self.write("assert ");
                self.scoped(|printer| printer.statements(statements));
            }
            Function { variable, function } => {
                let name = self.locals.variables.choose(*variable, variable.name(), "#t");
                self.locals.variables.declare(*variable, name, false, Type::Void);
                self.closure_id(function);
                self.show(format_args!("function {name}"));
                self.scoped(|printer| printer.function(function, ""));
            }
            If { condition, then, otherwise } => {
                self.if_statement(condition, then, otherwise.as_deref())
            }
            While { condition, body } => {
                self.condition("while ", condition);
                self.substatement(body);
            }
            For { variables, condition, updates, body } => self.scoped(|printer| {
                printer.write("for (");
                printer.list(variables, |printer, variable| printer.declaration(variable, false));
                printer.write("; ");
                condition.iter().for_each(|condition| printer.expression(condition));
                printer.enclosed(["; ", ")"], updates, Self::expression);
                printer.substatement(body);
            }),
            ForIn { variable, iterable, body, is_await } => self.scoped(|printer| {
                printer.write(if *is_await { "await for (" } else { "for (" });
                let name = printer.declaration_head(variable, false);
                printer.enclosed([" in ", ")"], [iterable], Self::expression);
                printer.bind(variable, name, false);
                printer.substatement(body);
            }),
            Labeled { label, body } => self.scoped(|printer| {
                printer.declare_label(*label);
                printer.label(*label);
                printer.write(":");
                printer.break_or_space();
                printer.statement(body);
            }),
            Switch { value, cases } => {
                self.condition("switch ", value);
                self.scoped(|printer| printer.cases(cases));
            }
            TryCatch { body, catches } => {
                self.write("try");
                self.braced(body);
                catches.iter().for_each(|catch| self.scoped(|printer| printer.catch(catch)));
                self.write(if catches.is_empty() { " finally {}" } else { "" });
            }
            TryFinally { body, finalizer } => {
                self.write("try");
                self.braced(body);
                self.break_or_space();
                self.write("finally");
                self.braced(finalizer);
            }
            _ => {
                self.simple_statement(stmt);
                self.write(";");
            }
        }
    }

    /// A statement that ends in a semicolon, without it.
    pub(super) fn simple_statement(&mut self, stmt: &Stmt) {
        use StmtKind::*;
        match &stmt.kind {
            Expression(value) => self.expression(value),
            Variable(declaration) => self.declaration(declaration, false),
            Return(None) => self.write("return"),
            Return(Some(value)) => self.enclosed(["return ", ""], [value], Self::expression),
            Yield { value, is_star } => {
                self.write(if *is_star { "yield* " } else { "yield " });
                self.expression(value);
            }
            Break(label) => self.enclosed(["break ", ""], [*label], Self::label),
            Continue(label) => self.enclosed(["continue ", ""], [*label], Self::label),
            Assert { condition, message } => {
                let operands = [condition].into_iter().chain(message.as_deref());
                self.enclosed(["assert(", ")"], operands, Self::expression);
            }
            Do { body, condition } => {
                self.write("do");
                self.braced(body);
                self.break_or_space();
                self.condition("while ", condition);
            }
            _ => {}
        }
    }

    fn condition(&mut self, keyword: &str, condition: &Expr) {
        self.write(keyword);
        self.enclosed(PARENTHESES, [condition], Self::expression);
    }

    /// `{ statements }`, whose declarations stay in scope.
    pub(super) fn statements(&mut self, statements: &[Stmt]) {
        self.write("{");
        let start = self.out.len();
        self.indented(|printer| {
            for statement in statements {
                printer.new_line();
                printer.statement(statement);
            }
        });
        let inside = self.out[start..].trim_start();
        if self.is_short()
            && statements.len() == 1
            && inside.len() <= MAX_JOINED_WIDTH
            && !inside.contains('\n')
        {
            let joined = format!(" {inside} ");
            self.out.replace_range(start.., &joined);
        } else if !statements.is_empty() {
            self.new_line();
        }
        self.write("}");
    }

    /// A statement after a space, in braces whether or not it is a block.
    pub(super) fn braced(&mut self, stmt: &Stmt) {
        self.write(" ");
        self.scoped(|printer| match &stmt.kind {
            StmtKind::Block(statements) => printer.statements(statements),
            StmtKind::Empty => printer.statements(&[]),
            _ => printer.statements(std::slice::from_ref(stmt)),
        });
    }

    /// Only what can take no `else` or `catch` from an outer statement goes without braces.
    pub(super) fn substatement(&mut self, stmt: &Stmt) {
        use StmtKind::*;
        match &stmt.kind {
            Expression(_) | Return(_) | Break(_) | Continue(_) | Yield { .. } => {
                self.indented(|printer| {
                    printer.break_or_space();
                    printer.statement(stmt);
                })
            }
            _ => self.braced(stmt),
        }
    }

    fn if_statement(&mut self, condition: &Expr, then: &Stmt, otherwise: Option<&Stmt>) {
        self.condition("if ", condition);
        self.substatement(then);
        let Some(otherwise) = otherwise else { return };
        self.break_or_space();
        self.write("else");
        if let StmtKind::If { .. } = otherwise.kind {
            self.write(" ");
            self.statement(otherwise);
        } else {
            self.substatement(otherwise);
        }
    }

    fn cases(&mut self, cases: &[SwitchCase]) {
        let mut continued = Continued::default();
        cases.iter().for_each(|case| continued.stmt(&case.body));
        let is_short = self.is_short();
        let is_labeled = |case: &SwitchCase| {
            !is_short
                || continued.0.contains(&case.label)
                || case.values.is_empty() && !case.is_default
        };
        cases
            .iter()
            .filter(|case| is_labeled(case))
            .for_each(|case| self.declare_label(case.label));
        self.write(" {");
        self.indented(|printer| {
            for case in cases {
                printer.new_line();
                let mut is_first = true;
                let mut head = |printer: &mut Self, write: &dyn Fn(&mut Self)| {
                    if !std::mem::take(&mut is_first) {
                        printer.break_or_space();
                    }
                    write(printer);
                    printer.write(":");
                };
                if is_labeled(case) {
                    head(printer, &|it| it.label(case.label));
                }
                for value in &case.values {
                    head(printer, &|it| it.enclosed(["case ", ""], [value], Self::expression));
                }
                if case.is_default {
                    head(printer, &|it| it.write("default"));
                }
                printer.braced(&case.body);
            }
        });
        if !cases.is_empty() {
            self.new_line();
        }
        self.write("}");
    }

    fn catch(&mut self, catch: &Catch) {
        self.break_or_space();
        if !self.is_short() || catch.guard != Type::object() {
            self.enclosed(["on ", " "], [&catch.guard], Self::ty);
        }
        self.write("catch (");
        match &catch.exception {
            Some(exception) => self.declaration(exception, false),
            None => self.write("no-exception-var"),
        }
        if let Some(stack_trace) = &catch.stack_trace {
            self.write(", ");
            self.declaration(stack_trace, false);
        }
        self.write(")");
        self.braced(&catch.body);
    }
}

/// The cases that some `continue` jumps to.
#[derive(Default)]
struct Continued(FxHashSet<Label>);

impl Visitor for Continued {
    fn stmt(&mut self, stmt: &Stmt) {
        if let StmtKind::Continue(label) = stmt.kind {
            self.0.insert(label);
        }
        stmt.walk(self);
    }
}
