use super::{Bug, rewrite_functions};
use crate::kernel::{Expr, ExprKind, Program, Rewriter, StmtKind, Type};
use crate::transforms::Pass;
use crate::transforms::cells::{CaptureCopies, FunctionsToVariables};
use crate::transforms::closures::Closures;
use crate::transforms::own_code::rewrite_own_exprs;

pub(super) const BUGS: &[Bug] = &[
    Bug {
        of: &Closures,
        name: "closures/copy-after-updates",
        summary: "gives an iteration its own cells only after the loop's updates have run",
        run: copy_after_updates,
    },
    Bug {
        of: &Closures,
        name: "closures/parameter-by-value",
        summary: "captures a copy of a parameter, even of one that is assigned",
        run: parameter_by_value,
    },
    Bug {
        of: &Closures,
        name: "closures/super-becomes-this",
        summary: "makes a super call in a closure on the captured this, which finds the override",
        run: super_becomes_this,
    },
    Bug {
        of: &Closures,
        name: "closures/lost-named-defaults",
        summary: "a lifted function's named parameters lose their default values",
        run: lost_named_defaults,
    },
    Bug {
        of: &Closures,
        name: "closures/erased-type-arguments",
        summary: "passes dynamic for the type parameters around a closure",
        run: erased_type_arguments,
    },
];

fn copy_after_updates(program: &mut Program, platform: &Program) {
    Closures.run(program, platform);
    program.rewrite_stmts(|mut stmt| {
        if let StmtKind::For { updates, .. } = &mut stmt.kind {
            updates.sort_by_key(|update| {
                matches!(&update.kind, ExprKind::VariableSet { value, .. }
                    if matches!(value.kind, ExprKind::VectorCopy(_)))
            });
        }
        stmt
    });
}

fn parameter_by_value(program: &mut Program, platform: &Program) {
    program.walk_mut(&mut FunctionsToVariables);
    rewrite_functions(program, |function| {
        let parameters: Vec<_> = function.parameters().cloned().collect();
        CaptureCopies(&parameters).function(function);
    });
    Closures.run(program, platform);
}

fn super_becomes_this(program: &mut Program, platform: &Program) {
    program.walk_mut(&mut FunctionsToVariables);
    program.rewrite_exprs(|mut expr| {
        if let ExprKind::Function(closure) = &mut expr.kind
            && let Some(body) = &mut closure.body
        {
            rewrite_own_exprs(body, |expr| match expr.kind {
                ExprKind::SuperGet(selector) => Expr::this().get(*selector),
                ExprKind::SuperSet { selector, value } => Expr::this().set(*selector, *value),
                ExprKind::SuperInvoke { selector, arguments } => {
                    Expr::this().invoke(*selector, arguments)
                }
                _ => expr,
            });
        }
        expr
    });
    Closures.run(program, platform);
}

fn lost_named_defaults(program: &mut Program, platform: &Program) {
    program.walk_mut(&mut FunctionsToVariables);
    program.rewrite_exprs(|mut expr| {
        if let ExprKind::Function(closure) = &mut expr.kind {
            closure.named.iter_mut().for_each(|parameter| parameter.initializer = None);
        }
        expr
    });
    Closures.run(program, platform);
}

fn erased_type_arguments(program: &mut Program, platform: &Program) {
    Closures.run(program, platform);
    program.rewrite_exprs(|mut expr| {
        if let ExprKind::ClosureCreate { type_arguments, .. } = &mut expr.kind {
            type_arguments.fill(Type::Dynamic);
        }
        expr
    });
}
