use super::Bug;
use crate::kernel::{Expr, Modifier, Modifiers, Program, Stmt, StmtKind, Type, Variable};
use crate::transforms::Pass;
use crate::transforms::late::cell::{Accessors, Cell};
use crate::transforms::late::{Late, lower};

pub(super) const BUGS: &[Bug] = &[
    Bug {
        of: &Late,
        name: "late/eager-initializer",
        summary: "runs a late variable's initializer at its declaration",
        run: eager_initializer,
    },
    Bug {
        of: &Late,
        name: "late/null-means-unset",
        summary: "takes a value of null for no value",
        run: |program, platform| lower(program, platform, null_means_unset),
    },
    Bug {
        of: &Late,
        name: "late/flag-before-initializer",
        summary: "sets the flag first, so an initializer that threw does not run again",
        run: |program, platform| lower(program, platform, flag_before_initializer),
    },
    Bug {
        of: &Late,
        name: "late/no-second-check",
        summary: "does not check whether a final's initializer has set it by reading it",
        run: |program, platform| lower(program, platform, no_second_check),
    },
    Bug {
        of: &Late,
        name: "late/setter-loses-covariance",
        summary: "the setter of a covariant field does not check its argument",
        run: |program, platform| lower(program, platform, setter_loses_covariance),
    },
];

fn eager_initializer(program: &mut Program, platform: &Program) {
    program.rewrite_stmts(|mut stmt| {
        if let StmtKind::Variable(declaration) = &mut stmt.kind
            && declaration.initializer.is_some()
        {
            declaration.modifiers = declaration.modifiers.without(Modifier::Late);
        }
        stmt
    });
    Late.run(program, platform);
}

fn null_means_unset(cell: Cell) -> Accessors {
    let forget = cell.is_set.write(cell.value.read().equals_null().negated());
    let mut accessors = cell.accessors();
    if let Some(body) = accessors.getter.body.as_deref_mut() {
        *body = Stmt::block([forget.into(), body.take()]);
    }
    accessors
}

fn flag_before_initializer(mut cell: Cell) -> Accessors {
    // A final's second check would see the flag, and give the slip away at once.
    if !cell.modifiers.has(Modifier::Final) {
        let set = Variable::fresh("#set").define(Type::bool(), cell.is_set.write(Expr::bool(true)));
        cell.initializer = cell.initializer.map(|initializer| Expr::let_in(set, initializer));
    }
    cell.accessors()
}

fn no_second_check(mut cell: Cell) -> Accessors {
    if cell.initializer.is_none() || !cell.modifiers.has(Modifier::Final) {
        return cell.accessors();
    }
    cell.modifiers = cell.modifiers.without(Modifier::Final);
    Accessors { setter: None, ..cell.accessors() }
}

fn setter_loses_covariance(cell: Cell) -> Accessors {
    let mut accessors = cell.accessors();
    for parameter in accessors.setter.iter_mut().flat_map(|setter| &mut setter.positional) {
        parameter.modifiers = Modifiers::NONE;
    }
    accessors
}
