//! Walking a program for an edit, and changing what its references lead to.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::kernel::{
    Arguments, ClassRef, Composite, Constant, Dispatch, Expr, ExprKind, Function, Initializer,
    InterfaceType, Member, MemberRef, Program, Rewriter, Selector, Stmt, StmtKind, Type,
    VariableDeclaration,
};

/// A node that an edit may change.
pub(super) enum Node<'n> {
    Member(&'n mut Member),
    Initializer(&'n mut Initializer),
    Function(&'n mut Function),
    Declaration(&'n mut VariableDeclaration),
    Stmt(&'n mut Stmt),
    Expr(&'n mut Expr),
    Type(&'n mut Type),
}

/// Hands each node to its function, outermost first.
pub(super) struct Each<F>(pub F);

macro_rules! hand_over {
    ($($method:ident: $node:ident as $variant:ident,)*) => {$(
        fn $method(&mut self, node: &mut $node) {
            self.0(Node::$variant(node));
            node.walk_mut(self);
        }
    )*};
}

impl<F: FnMut(Node)> Rewriter for Each<F> {
    hand_over! {
        member: Member as Member,
        initializer: Initializer as Initializer,
        function: Function as Function,
        declaration: VariableDeclaration as Declaration,
        stmt: Stmt as Stmt,
        expr: Expr as Expr,
    }

    fn ty(&mut self, ty: &mut Type) {
        self.0(Node::Type(ty));
    }
}

pub(super) fn each(program: &mut Program, visit: impl FnMut(Node)) {
    program.walk_mut(&mut Each(visit));
}

pub(super) fn each_stmt(program: &mut Program, mut visit: impl FnMut(&mut Stmt)) {
    each(program, |node| {
        if let Node::Stmt(stmt) = node {
            visit(stmt);
        }
    });
}

pub(super) fn each_expr(program: &mut Program, mut visit: impl FnMut(&mut Expr)) {
    each(program, |node| {
        if let Node::Expr(expr) = node {
            visit(expr);
        }
    });
}

/// The statements of a block, an assert block or a block expression.
pub(super) fn each_block(program: &mut Program, mut visit: impl FnMut(&mut Vec<Stmt>)) {
    each(program, |node| match node {
        Node::Stmt(Stmt { kind: StmtKind::Block(it) | StmtKind::AssertBlock(it), .. })
        | Node::Expr(Expr { kind: ExprKind::Block { statements: it, .. }, .. }) => visit(it),
        _ => {}
    });
}

/// The lists of members: each class's, and then each library's own.
pub(super) fn member_lists(program: &mut Program) -> impl Iterator<Item = &mut Vec<Member>> {
    program.libraries.iter_mut().flat_map(|library| {
        library.classes.iter_mut().map(|class| &mut class.members).chain([&mut library.members])
    })
}

/// Keeps the members that `keep` wants.
pub(super) fn retain_members(
    program: &mut Program,
    mut keep: impl FnMut(MemberRef, &mut Member) -> bool,
) {
    for library in &mut program.libraries {
        for class in &mut library.classes {
            let owner = class.reference;
            class.members.retain_mut(|member| keep(owner.member_named(member.name), member));
        }
        let (library, members) = (library.reference, &mut library.members);
        members.retain_mut(|member| {
            keep(MemberRef { library, class: None, name: member.name }, member)
        });
    }
}

impl Node<'_> {
    pub(super) fn selector(&mut self) -> Option<&mut Selector> {
        let Node::Expr(expr) = self else { return None };
        match &mut expr.kind {
            ExprKind::Get { selector, .. }
            | ExprKind::Set { selector, .. }
            | ExprKind::Invoke { selector, .. }
            | ExprKind::Equals { selector, .. }
            | ExprKind::SuperGet(selector)
            | ExprKind::SuperSet { selector, .. }
            | ExprKind::SuperInvoke { selector, .. } => Some(selector),
            _ => None,
        }
    }

    pub(super) fn arguments(&mut self) -> Option<&mut Arguments> {
        match self {
            Node::Initializer(Initializer::Super(_, it) | Initializer::Redirect(_, it)) => Some(it),
            Node::Expr(expr) => match &mut expr.kind {
                ExprKind::StaticInvoke { arguments, .. }
                | ExprKind::Invoke { arguments, .. }
                | ExprKind::SuperInvoke { arguments, .. }
                | ExprKind::Call { arguments, .. }
                | ExprKind::New { arguments, .. } => Some(arguments),
                _ => None,
            },
            _ => None,
        }
    }

    /// The member that the node itself names, if only as an interface target.
    pub(super) fn target(&mut self) -> Option<&mut MemberRef> {
        if self.selector().is_some() {
            return match &mut self.selector()?.dispatch {
                Dispatch::Interface(target) => target.as_mut(),
                Dispatch::Direct(target) => Some(target),
                Dispatch::Dynamic => None,
            };
        }
        match self {
            Node::Initializer(
                Initializer::Field(target, _)
                | Initializer::Super(target, _)
                | Initializer::Redirect(target, _),
            ) => Some(target),
            Node::Expr(expr) => match &mut expr.kind {
                ExprKind::StaticGet(target)
                | ExprKind::StaticSet { target, .. }
                | ExprKind::StaticInvoke { target, .. }
                | ExprKind::New { constructor: target, .. }
                | ExprKind::ClosureCreate { function: target, .. } => Some(target),
                ExprKind::Constant(Constant::Composite(constant)) => {
                    match Arc::make_mut(constant) {
                        Composite::StaticTearOff(it) | Composite::ConstructorTearOff(it) => {
                            Some(it)
                        }
                        _ => None,
                    }
                }
                _ => None,
            },
            _ => None,
        }
    }
}

/// Drops the interface targets, and an extension's lines, that name a member which is gone. The
/// verifier lets them pass, but a dump never has them.
pub(super) fn forget_lost_targets(program: &mut Program) {
    let members: FxHashSet<_> = program.members().map(|(reference, _)| reference).collect();
    let own: Vec<_> = program.libraries.iter().map(|library| library.reference).collect();
    let is_lost = |it: &MemberRef| own.contains(&it.library) && !members.contains(it);
    each(program, |mut node| {
        if let Some(Selector { dispatch: Dispatch::Interface(target), .. }) = node.selector() {
            target.take_if(|it| is_lost(it));
        }
    });
    for extension in program.libraries.iter_mut().flat_map(|library| &mut library.extensions) {
        extension.members.retain(|(_, member)| !is_lost(member));
    }
}

/// Applies `change` to every type that is an instance of `class`.
pub(super) fn change_instances(
    program: &mut Program,
    class: ClassRef,
    change: impl Fn(&mut InterfaceType),
) {
    fn changed(ty: &Type, class: ClassRef, change: &impl Fn(&mut InterfaceType)) -> Type {
        let mut ty = ty.map_parts(&mut |part| changed(part, class, change));
        if let Type::Interface(interface, _) = &mut ty
            && interface.class == class
        {
            change(interface);
        }
        ty
    }
    each(program, |node| {
        if let Node::Type(ty) = node {
            *ty = changed(ty, class, &change);
        }
    });
    for own in program.classes_mut() {
        for supertype in own.superclass.iter_mut().chain(&mut own.mixin).chain(&mut own.interfaces)
        {
            if let Type::Interface(new, _) = changed(&supertype.clone().into(), class, &change) {
                *supertype = new;
            }
        }
    }
}

/// Replaces each use of the extension type `name` by its erasure.
pub(super) fn erase(program: &mut Program, name: ClassRef) {
    fn erased(ty: &Type, name: ClassRef) -> Type {
        match ty {
            Type::Extension(extension, _) if extension.declared.class == name => ty.erased(),
            _ => ty.map_parts(&mut |part| erased(part, name)),
        }
    }
    each(program, |node| {
        if let Node::Type(ty) = node {
            *ty = erased(ty, name);
        }
    });
}
