use super::Bug;
use crate::kernel::{Expr, ExprKind, Program, Stmt, StmtKind, Type, Variable, VariableDeclaration};
use crate::transforms::Pass;
use crate::transforms::anf::{Anf, is_atom};

pub(super) const BUGS: &[Bug] = &[
    Bug {
        of: &Anf,
        name: "anf/variable-not-copied",
        summary: "leaves a variable as an argument, though a later argument assigns it",
        run: |program, platform| before_anf(program, platform, variable_not_copied),
    },
    Bug {
        of: &Anf,
        name: "anf/cast-left-behind",
        summary: "hoists an argument but not its cast, which then fails after later arguments",
        run: |program, platform| before_anf(program, platform, cast_left_behind),
    },
    Bug {
        of: &Anf,
        name: "anf/named-arguments-sorted",
        summary: "evaluates named arguments in the order of their names",
        run: |program, platform| before_anf(program, platform, named_arguments_sorted),
    },
    Bug {
        of: &Anf,
        name: "anf/value-before-key",
        summary: "evaluates a map entry's value before its key",
        run: |program, platform| before_anf(program, platform, value_before_key),
    },
    Bug {
        of: &Anf,
        name: "anf/early-to-string",
        summary: "converts each part of an interpolation before it evaluates the next",
        run: |program, platform| before_anf(program, platform, early_to_string),
    },
    Bug {
        of: &Anf,
        name: "anf/hoisted-out-of-assert",
        summary: "evaluates an assert's condition even when asserts are off",
        run: hoisted_out_of_assert,
    },
];

/// `slip` changes an expression, and may hoist some of its parts.
fn before_anf(program: &mut Program, platform: &Program, slip: fn(&mut Expr, &mut Hoisted)) {
    program.rewrite_exprs(|mut expr| {
        let mut hoisted = Hoisted(Vec::new());
        slip(&mut expr, &mut hoisted);
        hoisted.0.into_iter().rfold(expr, |body, declaration| Expr::let_in(declaration, body))
    });
    Anf.run(program, platform);
}

struct Hoisted(Vec<VariableDeclaration>);

impl Hoisted {
    fn add(&mut self, part: &mut Expr) {
        let temporary = Variable::fresh("#t");
        self.0.push(temporary.define(Type::Dynamic, std::mem::replace(part, temporary.into())));
    }
}

/// The receiver, if any, and the arguments of a call.
fn operands_of_call(call: &mut Expr) -> Vec<&mut Expr> {
    match &mut call.kind {
        ExprKind::StaticInvoke { arguments, .. } | ExprKind::New { arguments, .. } => {
            arguments.values_mut().collect()
        }
        ExprKind::Invoke { receiver, arguments, .. }
        | ExprKind::Call { callee: receiver, arguments, .. } => {
            [&mut **receiver].into_iter().chain(arguments.values_mut()).collect()
        }
        _ => Vec::new(),
    }
}

fn variable_not_copied(expr: &mut Expr, hoisted: &mut Hoisted) {
    operands_of_call(expr).into_iter().filter(|it| !is_atom(it)).for_each(|it| hoisted.add(it));
}

fn cast_left_behind(expr: &mut Expr, hoisted: &mut Hoisted) {
    for argument in operands_of_call(expr) {
        match &mut argument.kind {
            ExprKind::As { operand, .. } => hoisted.add(operand),
            _ => hoisted.add(argument),
        }
    }
}

fn named_arguments_sorted(expr: &mut Expr, _: &mut Hoisted) {
    if let ExprKind::StaticInvoke { arguments, .. }
    | ExprKind::New { arguments, .. }
    | ExprKind::Invoke { arguments, .. }
    | ExprKind::Call { arguments, .. } = &mut expr.kind
    {
        arguments.named.sort_by_key(|&(name, _)| name);
    }
}

fn value_before_key(expr: &mut Expr, hoisted: &mut Hoisted) {
    if let ExprKind::MapLiteral { entries, .. } = &mut expr.kind {
        for (key, value) in entries {
            hoisted.add(value);
            hoisted.add(key);
        }
    }
}

fn early_to_string(expr: &mut Expr, _: &mut Hoisted) {
    if let ExprKind::Concatenation(parts) = &mut expr.kind {
        for part in parts {
            *part = ExprKind::Concatenation(vec![part.take()]).into();
        }
    }
}

fn hoisted_out_of_assert(program: &mut Program, platform: &Program) {
    program.rewrite_stmts(|mut stmt| {
        let StmtKind::Block(statements) = &mut stmt.kind else { return stmt };
        for assert in statements {
            if let StmtKind::Assert { condition, .. } = &mut assert.kind {
                let mut hoisted = Hoisted(Vec::new());
                hoisted.add(condition);
                *assert = Stmt::block(hoisted.0.into_iter().map(Stmt::from).chain([assert.take()]));
            }
        }
        stmt
    });
    Anf.run(program, platform);
}
