//! The parts of the language that a pass can claim to remove or rewrite.

use std::fmt;

use crate::kernel::{
    BodyKind, Class, Expr, ExprKind, Function, Hierarchy, Member, Modifier, Position, Program,
    Stmt, StmtKind, VariableDeclaration, Visitor,
};

macro_rules! constructs {
    ($($construct:ident = $description:literal,)*) => {
        /// A part of the language.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Construct {
            $(#[doc = concat!("Stands for ", $description, ".")] $construct,)*
        }

        impl fmt::Display for Construct {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self {
                    $(Construct::$construct => $description,)*
                })
            }
        }
    };
}

constructs! {
    ForIn = "a for-in loop",
    AwaitFor = "an `await for` loop",
    For = "a `for` loop",
    Do = "a `do` loop",
    Switch = "a `switch`",
    TryCatch = "a `try` with `catch`",
    TryFinally = "a `try` with `finally` that is not around a `yield` of an `async*` function",
    Logical = "an `&&` or `||`",
    Conditional = "an `if` or `?:`",
    Constant = "a literal or constant",
    InstanceAccess = "a use of an instance member",
    Let = "a `let`",
    BlockExpression = "a block expression",
    Closure = "a function expression or local function",
    Late = "a `late` variable or field",
    MixinApplication = "an application of a mixin whose declaration is known",
    Async = "an `async` function",
    AsyncStar = "an `async*` function",
    SyncStar = "a `sync*` function",
}

impl Construct {
    /// Where it first occurs in `program`. Code that a pass built has the position of the nearest
    /// node around it that has one.
    pub fn first_in(self, program: &Program, platform: &Program) -> Option<Position> {
        if self == Construct::MixinApplication {
            let hierarchy = Hierarchy::new(program, platform);
            let applies = |class: &&Class| applies_known_mixin(class, &hierarchy);
            return program.classes().find(applies).map(|class| class.position);
        }
        let (around, kind) = Default::default();
        let mut search = Search { wanted: self, around, kind, found: None };
        program.walk(&mut search);
        search.found
    }

    fn of_stmt(stmt: &Stmt, kind: BodyKind) -> Option<Construct> {
        Some(match &stmt.kind {
            StmtKind::ForIn { is_await: false, .. } => Construct::ForIn,
            StmtKind::ForIn { is_await: true, .. } => Construct::AwaitFor,
            StmtKind::For { .. } => Construct::For,
            StmtKind::Do { .. } => Construct::Do,
            StmtKind::Switch { .. } => Construct::Switch,
            StmtKind::TryCatch { .. } => Construct::TryCatch,
            StmtKind::TryFinally { body, .. } if !can_be_cancelled(body, kind) => {
                Construct::TryFinally
            }
            StmtKind::If { .. } => Construct::Conditional,
            StmtKind::Function { .. } => Construct::Closure,
            _ => return None,
        })
    }

    fn of_expr(expr: &Expr) -> Option<Construct> {
        Some(match expr.kind {
            ExprKind::Logical { .. } => Construct::Logical,
            ExprKind::Conditional { .. } => Construct::Conditional,
            ExprKind::Constant(_) => Construct::Constant,
            ExprKind::Get { .. } | ExprKind::Set { .. } | ExprKind::Invoke { .. } => {
                Construct::InstanceAccess
            }
            ExprKind::Let { .. } => Construct::Let,
            ExprKind::Block { .. } => Construct::BlockExpression,
            ExprKind::Function(_) => Construct::Closure,
            _ => return None,
        })
    }

    fn of_function(function: &Function) -> Option<Construct> {
        match function.body_kind {
            BodyKind::Sync => None,
            BodyKind::SyncStar => Some(Construct::SyncStar),
            BodyKind::Async => Some(Construct::Async),
            BodyKind::AsyncStar => Some(Construct::AsyncStar),
        }
    }
}

/// Whether `class` is a mixin application, and all the code that it mixes in is at hand.
pub(super) fn applies_known_mixin<'p>(class: &'p Class, hierarchy: &Hierarchy<'p>) -> bool {
    hierarchy.with_mixins(class).skip(1).any(|mixin| mixin.mixin.is_none())
}

/// Whether a listener that cancels can end `stmt`, which stands in a body of that `kind`.
pub(super) fn can_be_cancelled(stmt: &Stmt, kind: BodyKind) -> bool {
    struct Yields(bool);
    impl Visitor for Yields {
        fn function(&mut self, _: &Function) {}

        fn stmt(&mut self, stmt: &Stmt) {
            self.0 |= matches!(stmt.kind, StmtKind::Yield { .. });
            stmt.walk(self);
        }
    }
    let mut yields = Yields(false);
    if kind == BodyKind::AsyncStar {
        yields.stmt(stmt);
    }
    yields.0
}

struct Search {
    wanted: Construct,
    around: Position,
    kind: BodyKind,
    found: Option<Position>,
}

impl Search {
    fn node(&mut self, is: Option<Construct>, position: Position, walk: impl FnOnce(&mut Self)) {
        if self.found.is_some() {
            return;
        }
        let outer = self.around;
        if position.is_known() {
            self.around = position;
        }
        if is == Some(self.wanted) {
            self.found = Some(self.around);
        }
        walk(self);
        self.around = outer;
    }
}

impl Visitor for Search {
    fn member(&mut self, member: &Member) {
        let late = member.modifiers.has(Modifier::Late).then_some(Construct::Late);
        self.node(late, member.position, |search| member.walk(search));
    }

    fn function(&mut self, function: &Function) {
        let outer = std::mem::replace(&mut self.kind, function.body_kind);
        self.node(Construct::of_function(function), Position::NONE, |search| function.walk(search));
        self.kind = outer;
    }

    fn declaration(&mut self, declaration: &VariableDeclaration) {
        let late = declaration.modifiers.has(Modifier::Late).then_some(Construct::Late);
        self.node(late, declaration.position, |search| declaration.walk(search));
    }

    fn stmt(&mut self, stmt: &Stmt) {
        self.node(Construct::of_stmt(stmt, self.kind), stmt.position, |search| stmt.walk(search));
    }

    fn expr(&mut self, expr: &Expr) {
        self.node(Construct::of_expr(expr), expr.position, |search| expr.walk(search));
    }
}
