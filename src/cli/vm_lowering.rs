//! What the SDK does to a program before its VM can run it, and no pass of ours does.

use crate::kernel::{
    Arguments, Expr, ExprKind, Function, LibraryRef, Modifier, Program, Rewriter, Stmt, StmtKind,
    Variable,
};
use crate::transforms::free_variables;

pub(super) fn lower(program: &mut Program) {
    program.walk_mut(&mut Lowering);
}

struct Lowering;

impl Rewriter for Lowering {
    fn stmt(&mut self, stmt: &mut Stmt) {
        stmt.walk_mut(self);
        if let StmtKind::Block(statements) | StmtKind::AssertBlock(statements) = &mut stmt.kind {
            set_late_initializers_apart(statements);
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        expr.walk_mut(self);
        match &mut expr.kind {
            ExprKind::Block { statements, .. } => set_late_initializers_apart(statements),
            // The VM has no set literals.
            ExprKind::SetLiteral { element_type, elements } => {
                let (element_type, elements) = (element_type.clone(), std::mem::take(elements));
                let types = vec![element_type.clone()];
                let list = ExprKind::ListLiteral { element_type, elements };
                let factory = LibraryRef::collection().class("LinkedHashSet").member("of");
                *expr = Expr::static_invoke(factory, Arguments::generic(types, [list.into()]));
            }
            _ => {}
        }
    }
}

/// The VM compiles a late local's initializer at each read, where its variables would overwrite
/// others. So it goes into a function, unless it names the variable that is not declared by then.
fn set_late_initializers_apart(statements: &mut Vec<Stmt>) {
    for mut statement in std::mem::take(statements) {
        if let StmtKind::Variable(local) = &mut statement.kind
            && local.modifiers.has(Modifier::Late)
            && let Some(value) = local
                .initializer
                .as_mut()
                .filter(|it| !free_variables(it).contains(&local.variable))
        {
            let variable = Variable::fresh("#initializer");
            let body = Stmt::returning(std::mem::replace(value, Expr::from(variable).call([])));
            let function = Function::new(Vec::new(), local.ty.clone(), body).into();
            statements.push(StmtKind::Function { variable, function }.into());
        }
        statements.push(statement);
    }
}
