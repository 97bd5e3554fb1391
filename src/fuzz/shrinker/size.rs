//! How much there is to read in a program. Every change must lower it, so shrinking ends.

use crate::kernel::{
    BodyKind, Class, Constant, Dispatch, Expr, ExprKind, Function, Initializer, Library, Member,
    Program, Stmt, StmtKind, Type, VariableDeclaration, Visitor,
};

pub(super) fn of(program: &Program) -> usize {
    let mut size = Size(0);
    program.walk(&mut size);
    size.0
}

/// What takes a line of its own weighs as much as several expressions.
const LINE: usize = 24;
const NODE: usize = 6;

struct Size(usize);

impl Visitor for Size {
    fn library(&mut self, library: &Library) {
        let lines = library.directives.len() + library.typedefs.len() + library.extensions.len();
        self.0 += LINE * (1 + lines + library.annotations.len());
        library.walk(self);
    }

    fn class(&mut self, class: &Class) {
        self.0 += LINE * (2 + class.annotations.len()) + NODE * class.supertypes().count();
        self.0 += class.modifiers.iter().count();
        self.0 += usize::from(
            class.superclass.as_ref().is_some_and(|it| Type::from(it.clone()) != Type::object()),
        );
        class.walk(self);
    }

    fn member(&mut self, member: &Member) {
        self.0 += LINE * (2 + member.annotations.len() + member.claims.len())
            + member.modifiers.iter().count();
        member.walk(self);
    }

    fn initializer(&mut self, initializer: &Initializer) {
        self.0 += NODE;
        initializer.walk(self);
    }

    fn function(&mut self, function: &Function) {
        self.0 += NODE * (1 + usize::from(function.body_kind != BodyKind::Sync));
        function.walk(self);
    }

    fn declaration(&mut self, declaration: &VariableDeclaration) {
        self.0 += NODE * (1 + declaration.annotations.len() + declaration.claims.len())
            + declaration.modifiers.iter().count();
        declaration.walk(self);
    }

    fn stmt(&mut self, stmt: &Stmt) {
        self.0 += match &stmt.kind {
            StmtKind::Empty => LINE / 2,
            StmtKind::Block(statements) if statements.is_empty() => NODE,
            StmtKind::Switch { cases, .. } => LINE * (1 + cases.len()),
            _ => LINE,
        };
        stmt.walk(self);
    }

    fn expr(&mut self, expr: &Expr) {
        self.0 += match &expr.kind {
            ExprKind::Constant(Constant::Int(0) | Constant::Null) => 1,
            ExprKind::Constant(Constant::Int(1) | Constant::Bool(_)) => 2,
            ExprKind::Constant(Constant::String(text)) if text.units().is_empty() => 2,
            ExprKind::Constant(Constant::Composite(_)) => NODE,
            ExprKind::Constant(_) => 3,
            ExprKind::VariableGet { .. } => 4,
            ExprKind::Claimed { claims, .. } => NODE * claims.len().max(1),
            ExprKind::New { constructor, .. } => NODE + usize::from(constructor.name != "".into()),
            ExprKind::Get { selector, .. }
            | ExprKind::Set { selector, .. }
            | ExprKind::Invoke { selector, .. } => {
                NODE + usize::from(matches!(selector.dispatch, Dispatch::Direct(_)))
            }
            _ => NODE,
        };
        expr.walk(self);
    }

    fn ty(&mut self, ty: &Type) {
        self.0 +=
            if matches!(ty, Type::Dynamic | Type::Void) || *ty == Type::int() { 1 } else { 2 };
        ty.for_each_part(|part| self.ty(part));
    }
}
