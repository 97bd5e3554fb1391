//! Statements.

use super::{Expr, ExprKind, Function, Label, Position, Type, Variable, VariableDeclaration};

#[derive(Clone, Debug, PartialEq)]
pub struct Stmt {
    pub kind: StmtKind,
    pub position: Position,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum StmtKind {
    Empty,
    Expression(Expr),
    Block(Vec<Stmt>),
    /// In scope from the next statement to the end of the enclosing block.
    Variable(VariableDeclaration),
    /// In scope in its own body, and to the end of the enclosing block.
    Function {
        variable: Variable,
        function: Box<Function>,
    },
    If {
        condition: Expr,
        then: Box<Stmt>,
        otherwise: Option<Box<Stmt>>,
    },
    While {
        condition: Expr,
        body: Box<Stmt>,
    },
    Do {
        body: Box<Stmt>,
        condition: Expr,
    },
    /// Each iteration has its own copy of the variables, made before the updates run.
    For {
        variables: Vec<VariableDeclaration>,
        condition: Option<Expr>,
        updates: Vec<Expr>,
        body: Box<Stmt>,
    },
    ForIn {
        variable: VariableDeclaration,
        iterable: Expr,
        body: Box<Stmt>,
        is_await: bool,
    },
    Labeled {
        label: Label,
        body: Box<Stmt>,
    },
    /// Leaves the labeled statement. Dart's `continue` in a loop is a break out of its body.
    Break(Label),
    /// A case whose body ends normally ends the switch. The VM allows that only of the last.
    Switch {
        value: Expr,
        cases: Vec<SwitchCase>,
    },
    /// Jumps to a case of an enclosing switch.
    Continue(Label),
    Return(Option<Expr>),
    Yield {
        value: Expr,
        is_star: bool,
    },
    TryCatch {
        body: Box<Stmt>,
        catches: Vec<Catch>,
    },
    TryFinally {
        body: Box<Stmt>,
        finalizer: Box<Stmt>,
    },
    Assert {
        condition: Expr,
        message: Option<Box<Expr>>,
    },
    /// A block that runs only when asserts are enabled.
    AssertBlock(Vec<Stmt>),
}

impl Stmt {
    /// Whether it is evident that the statement ends by a jump or an exception.
    pub fn never_completes(&self) -> bool {
        match &self.kind {
            StmtKind::Return(_) | StmtKind::Break(_) | StmtKind::Continue(_) => true,
            StmtKind::Expression(expr) => {
                matches!(expr.kind, ExprKind::Throw(_) | ExprKind::Rethrow)
            }
            StmtKind::Block(statements) => statements.last().is_some_and(Stmt::never_completes),
            StmtKind::If { then, otherwise: Some(otherwise), .. } => {
                then.never_completes() && otherwise.never_completes()
            }
            _ => false,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct SwitchCase {
    pub label: Label,
    /// Constants. The first that is `==` to the switch's value selects the case.
    pub values: Vec<Expr>,
    pub is_default: bool,
    pub body: Stmt,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Catch {
    pub guard: Type,
    pub exception: Option<VariableDeclaration>,
    pub stack_trace: Option<VariableDeclaration>,
    pub body: Stmt,
}
