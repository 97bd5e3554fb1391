//! Walking the tree, to read it ([`Visitor`]) or to change it in place ([`Rewriter`]).
//!
//! Both traits have one method for each kind of node, which by default walks the node's children
//! in the order of evaluation. Override the ones you need, and call `node.walk(self)` or
//! `node.walk_mut(self)` from them to go on. Annotations and the insides of constants are not
//! walked.

use super::{
    Arguments, Class, Expr, ExprKind, Function, Initializer, Library, Member, MemberKind, Program,
    Stmt, StmtKind, Type, TypeParameter, VariableDeclaration,
};

macro_rules! traversal {
    ($(#[$doc:meta])* $trait:ident, $walk:ident, $values:ident $(, $mut:tt)?) => {
        $(#[$doc])*
        pub trait $trait: Sized {
            fn library(&mut self, library: &$($mut)? Library) { library.$walk(self) }
            fn class(&mut self, class: &$($mut)? Class) { class.$walk(self) }
            fn member(&mut self, member: &$($mut)? Member) { member.$walk(self) }
            fn initializer(&mut self, initializer: &$($mut)? Initializer) { initializer.$walk(self) }
            /// A member's function, a function expression or a local function.
            fn function(&mut self, function: &$($mut)? Function) { function.$walk(self) }
            fn declaration(&mut self, declaration: &$($mut)? VariableDeclaration) {
                declaration.$walk(self)
            }
            fn stmt(&mut self, stmt: &$($mut)? Stmt) { stmt.$walk(self) }
            fn expr(&mut self, expr: &$($mut)? Expr) { expr.$walk(self) }
            /// A whole type. Its parts and a class's supertypes are not walked.
            fn ty(&mut self, _ty: &$($mut)? Type) {}
        }

        impl Program {
            pub fn $walk(&$($mut)? self, v: &mut impl $trait) {
                for library in &$($mut)? self.libraries { v.library(library) }
            }
        }

        impl Library {
            pub fn $walk(&$($mut)? self, v: &mut impl $trait) {
                for class in &$($mut)? self.classes { v.class(class) }
                for member in &$($mut)? self.members { v.member(member) }
            }
        }

        impl Class {
            pub fn $walk(&$($mut)? self, v: &mut impl $trait) {
                for parameter in &$($mut)? self.type_parameters { parameter.$walk(v) }
                for member in &$($mut)? self.members { v.member(member) }
            }
        }

        impl TypeParameter {
            fn $walk(&$($mut)? self, v: &mut impl $trait) {
                v.ty(&$($mut)? self.bound);
                v.ty(&$($mut)? self.default);
            }
        }

        impl Member {
            pub fn $walk(&$($mut)? self, v: &mut impl $trait) {
                match &$($mut)? self.kind {
                    MemberKind::Field { ty, initializer } => {
                        v.ty(ty);
                        if let Some(initializer) = initializer { v.expr(initializer) }
                    }
                    MemberKind::Procedure { function, .. } => v.function(function),
                    // The function comes first because it declares the parameters.
                    MemberKind::Constructor { function, initializers } => {
                        v.function(function);
                        for initializer in initializers { v.initializer(initializer) }
                    }
                }
            }
        }

        impl Initializer {
            pub fn $walk(&$($mut)? self, v: &mut impl $trait) {
                match self {
                    Initializer::Field(_, value) => v.expr(value),
                    Initializer::Local(declaration) => v.declaration(declaration),
                    Initializer::Super(_, arguments) | Initializer::Redirect(_, arguments) => {
                        arguments.$walk(v)
                    }
                    Initializer::Assert(assert) => v.stmt(assert),
                    Initializer::Invalid(_) => {}
                }
            }
        }

        impl Function {
            pub fn $walk(&$($mut)? self, v: &mut impl $trait) {
                for parameter in &$($mut)? self.type_parameters { parameter.$walk(v) }
                for parameter in &$($mut)? self.positional { v.declaration(parameter) }
                for parameter in &$($mut)? self.named { v.declaration(parameter) }
                v.ty(&$($mut)? self.return_type);
                if let Some(ty) = &$($mut)? self.declared_emitted_type { v.ty(ty) }
                if let Some(body) = &$($mut)? self.body { v.stmt(body) }
            }
        }

        impl VariableDeclaration {
            pub fn $walk(&$($mut)? self, v: &mut impl $trait) {
                v.ty(&$($mut)? self.ty);
                if let Some(initializer) = &$($mut)? self.initializer { v.expr(initializer) }
            }
        }

        impl Arguments {
            pub fn $walk(&$($mut)? self, v: &mut impl $trait) {
                for ty in &$($mut)? self.types { v.ty(ty) }
                for value in self.$values() { v.expr(value) }
            }
        }

        impl Stmt {
            pub fn $walk(&$($mut)? self, v: &mut impl $trait) {
                use StmtKind::*;
                match &$($mut)? self.kind {
                    Empty | Break(_) | Continue(_) | Return(None) => {}
                    Expression(value) | Return(Some(value)) | Yield { value, .. } => v.expr(value),
                    Block(statements) | AssertBlock(statements) => {
                        for statement in statements { v.stmt(statement) }
                    }
                    Variable(declaration) => v.declaration(declaration),
                    Function { function, .. } => v.function(function),
                    If { condition, then, otherwise } => {
                        v.expr(condition);
                        v.stmt(then);
                        if let Some(otherwise) = otherwise { v.stmt(otherwise) }
                    }
                    While { condition, body } => { v.expr(condition); v.stmt(body) }
                    Do { body, condition } => { v.stmt(body); v.expr(condition) }
                    For { variables, condition, updates, body } => {
                        for variable in variables { v.declaration(variable) }
                        if let Some(condition) = condition { v.expr(condition) }
                        v.stmt(body);
                        for update in updates { v.expr(update) }
                    }
                    ForIn { variable, iterable, body, .. } => {
                        v.expr(iterable);
                        v.declaration(variable);
                        v.stmt(body);
                    }
                    Labeled { body, .. } => v.stmt(body),
                    Switch { value, cases } => {
                        v.expr(value);
                        for case in cases {
                            for value in &$($mut)? case.values { v.expr(value) }
                            v.stmt(&$($mut)? case.body);
                        }
                    }
                    TryCatch { body, catches } => {
                        v.stmt(body);
                        for catch in catches {
                            v.ty(&$($mut)? catch.guard);
                            if let Some(it) = &$($mut)? catch.exception { v.declaration(it) }
                            if let Some(it) = &$($mut)? catch.stack_trace { v.declaration(it) }
                            v.stmt(&$($mut)? catch.body);
                        }
                    }
                    TryFinally { body, finalizer } => { v.stmt(body); v.stmt(finalizer) }
                    Assert { condition, message } => {
                        v.expr(condition);
                        if let Some(message) = message { v.expr(message) }
                    }
                }
            }
        }

        impl Expr {
            pub fn $walk(&$($mut)? self, v: &mut impl $trait) {
                use ExprKind::*;
                match &$($mut)? self.kind {
                    Constant(_) | This | StaticGet(_) | SuperGet(_) | Rethrow | LoadLibrary(_)
                    | CheckLibraryIsLoaded(_) | VectorCreate(_) | VariableGet { .. } => {}
                    VariableSet { value: operand, .. } | StaticSet { value: operand, .. }
                    | Get { receiver: operand, .. } | SuperSet { value: operand, .. }
                    | IsNull(operand) | Not(operand) | NullCheck(operand) | Throw(operand)
                    | Await { operand, .. } | VectorGet { vector: operand, .. }
                    | VectorCopy(operand) | Claimed { operand, .. } => v.expr(operand),
                    StaticInvoke { arguments, .. } | SuperInvoke { arguments, .. }
                    | New { arguments, .. } => arguments.$walk(v),
                    Set { receiver: left, value: right, .. } | Equals { left, right, .. }
                    | Logical { left, right, .. } | VectorSet { vector: left, value: right, .. } => {
                        v.expr(left);
                        v.expr(right);
                    }
                    Invoke { receiver, arguments, .. } | Call { callee: receiver, arguments, .. } => {
                        v.expr(receiver);
                        arguments.$walk(v);
                    }
                    Conditional { condition, then, otherwise, .. } => {
                        v.expr(condition);
                        v.expr(then);
                        v.expr(otherwise);
                    }
                    Is { operand, ty } | As { operand, ty, .. } => { v.expr(operand); v.ty(ty) }
                    Concatenation(parts) => for part in parts { v.expr(part) },
                    TypeLiteral(ty) => v.ty(ty),
                    ListLiteral { element_type, elements } | SetLiteral { element_type, elements } => {
                        v.ty(element_type);
                        for element in elements { v.expr(element) }
                    }
                    MapLiteral { key_type, value_type, entries } => {
                        v.ty(key_type);
                        v.ty(value_type);
                        for (key, value) in entries { v.expr(key); v.expr(value) }
                    }
                    RecordLiteral { positional, named } => {
                        for value in positional { v.expr(value) }
                        for (_, value) in named { v.expr(value) }
                    }
                    Function(function) => v.function(function),
                    Instantiation { function, type_arguments } => {
                        v.expr(function);
                        for ty in type_arguments { v.ty(ty) }
                    }
                    Let { declaration, body } => { v.declaration(declaration); v.expr(body) }
                    Block { statements, value } => {
                        for statement in statements { v.stmt(statement) }
                        v.expr(value);
                    }
                    ClosureCreate { context, ty, type_arguments, .. } => {
                        v.expr(context);
                        v.ty(ty);
                        for ty in type_arguments { v.ty(ty) }
                    }
                    Invalid { operand, .. } => if let Some(operand) = operand { v.expr(operand) },
                }
                // The type that a node may carry beside its operands.
                if let VariableGet { promoted: Some(ty), .. }
                | Call { static_type: Some(ty), .. }
                | Conditional { static_type: Some(ty), .. }
                | Await { runtime_check: Some(ty), .. } = &$($mut)? self.kind {
                    v.ty(ty);
                } else if let Get { selector, .. } | Set { selector, .. } | Invoke { selector, .. }
                | Equals { selector, .. } | SuperGet(selector) | SuperSet { selector, .. }
                | SuperInvoke { selector, .. } = &$($mut)? self.kind
                    && let Some(ty) = &$($mut)? selector.static_type
                {
                    v.ty(ty);
                }
            }
        }
    };
}

traversal! {
    /// Reads a tree. Start with `program.walk(&mut visitor)`.
    Visitor, walk, values
}

traversal! {
    /// Changes a tree in place. Start with `program.walk_mut(&mut rewriter)`.
    Rewriter, walk_mut, values_mut, mut
}

macro_rules! rewrites {
    ($($node:ident)*) => {$(
        impl $node {
            /// Replaces each statement by what `rewrite` makes of it, innermost first.
            pub fn rewrite_stmts(&mut self, rewrite: impl FnMut(Stmt) -> Stmt) {
                self.walk_mut(&mut Statements(rewrite));
            }

            /// Replaces each expression by what `rewrite` makes of it, innermost first.
            pub fn rewrite_exprs(&mut self, rewrite: impl FnMut(Expr) -> Expr) {
                self.walk_mut(&mut Expressions(rewrite));
            }
        }
    )*};
}

rewrites!(Program Member);

struct Statements<F>(F);

impl<F: FnMut(Stmt) -> Stmt> Rewriter for Statements<F> {
    fn stmt(&mut self, stmt: &mut Stmt) {
        stmt.walk_mut(self);
        let position = stmt.position;
        *stmt = (self.0)(stmt.take()).or_at(position);
    }
}

struct Expressions<F>(F);

impl<F: FnMut(Expr) -> Expr> Rewriter for Expressions<F> {
    fn expr(&mut self, expr: &mut Expr) {
        expr.walk_mut(self);
        let position = expr.position;
        *expr = (self.0)(expr.take()).or_at(position);
    }
}
