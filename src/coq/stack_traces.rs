//! The model's stack traces are null, so a program may only pass them on: from a `catch`, perhaps
//! through a variable, to `Error.throwWithStackTrace`. That is what the `finally` pass does.

use rustc_hash::FxHashSet;

use super::Refusal;
use super::members::{Binding, Translated, Translator};
use super::term::{Term, term};
use crate::kernel::{Expr, ExprKind, LibraryRef, MemberRef, Variable};

/// What the program has done with its variables so far.
#[derive(Default)]
pub(super) struct StackTraces {
    /// Declared for the stack trace of a `catch`.
    pub caught: FxHashSet<Variable>,
    /// Assigned one of those.
    holders: FxHashSet<Variable>,
    /// Read in a way that could tell a stack trace from null.
    read: FxHashSet<Variable>,
}

impl StackTraces {
    pub fn note_read(&mut self, variable: Variable) -> Translated<()> {
        self.read.insert(variable);
        self.check(variable)
    }

    fn check(&self, variable: Variable) -> Translated<()> {
        match self.holders.contains(&variable) && self.read.contains(&variable) {
            true => Err(outside_stack_trace(variable)),
            false => Ok(()),
        }
    }

    fn is_caught(&self, expr: &Expr) -> bool {
        matches!(&expr.kind, ExprKind::VariableGet { variable, .. } if self.caught.contains(variable))
    }
}

impl Translator<'_> {
    /// Translates the expression of a statement, if all it does is to save a caught stack trace.
    pub fn saved_stack_trace(&mut self, expr: &Expr) -> Translated<Option<Term>> {
        match &expr.kind {
            ExprKind::VariableSet { variable, value } if self.stack_traces.is_caught(value) => {
                self.stack_traces.holders.insert(*variable);
                self.stack_traces.check(*variable)?;
                let slot = self.slot(Binding::Variable(*variable))?;
                Ok(Some(term!(EOperand, term!(ENull), term!(VarSetK, slot))))
            }
            _ => Ok(None),
        }
    }

    /// The second argument of `Error.throwWithStackTrace`.
    pub fn stack_trace(&mut self, expr: &Expr) -> Translated {
        match expr.kind {
            _ if self.stack_traces.is_caught(expr) => Ok(term!(ENull)),
            ExprKind::VariableGet { variable, .. } => {
                Ok(term!(EVariable, self.slot(Binding::Variable(variable))?))
            }
            _ => self.expression(expr),
        }
    }
}

pub(super) fn is_throw_with_stack_trace(target: MemberRef) -> bool {
    target == LibraryRef::core().class("Error").member("throwWithStackTrace")
}

pub(super) fn outside_stack_trace(variable: Variable) -> Refusal {
    Refusal::outside(format_args!("the stack trace `{}`", variable.name()))
}
