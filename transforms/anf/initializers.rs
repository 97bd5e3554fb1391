//! Flattening where Kernel has no room for statements: in the initializers of fields, late
//! variables and constructors. The statements go into a function that is called at once.

use super::{Flattener, is_atom};
use crate::kernel::{Expr, Function, Initializer, Stmt, StmtKind, Variable};

impl Flattener<'_, '_> {
    /// Flattens `expr` without emitting anything.
    pub(super) fn in_place(&mut self, expr: &mut Expr) {
        let (mut statements, step) = self.apart(|it| it.last_step(expr.take()));
        *expr = if statements.is_empty() {
            step
        } else {
            let ty = self.type_of(&step);
            statements.push(Stmt::returning(step));
            Expr::from(Function::new(Vec::new(), ty, Stmt::block(statements))).call([])
        };
    }

    pub(super) fn initializers(&mut self, initializers: &mut Vec<Initializer>) {
        for mut initializer in std::mem::take(initializers) {
            match &mut initializer {
                Initializer::Field(_, value) => self.in_place(value),
                Initializer::Local(local) => {
                    local.initializer.iter_mut().for_each(|value| self.in_place(value));
                }
                Initializer::Assert(Stmt {
                    kind: StmtKind::Assert { condition, message }, ..
                }) => {
                    self.in_place(condition);
                    message.iter_mut().for_each(|message| self.in_place(message));
                }
                Initializer::Super(_, arguments) | Initializer::Redirect(_, arguments)
                    if !arguments.values().all(is_atom) =>
                {
                    for argument in arguments.values_mut() {
                        if !self.is_fixed(argument) {
                            self.in_place(argument);
                            let temporary = Variable::fresh("#t");
                            let value = std::mem::replace(argument, temporary.into());
                            let local = temporary.define(self.type_of(&value), value);
                            initializers.push(Initializer::Local(local));
                        }
                    }
                }
                _ => {}
            }
            initializers.push(initializer);
        }
    }
}
