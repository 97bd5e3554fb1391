//! Expressions.

use super::{
    Claim, Constant, Function, MemberRef, Name, Position, Stmt, Symbol, Type, Variable,
    VariableDeclaration,
};

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub position: Position,
}

/// Operands are evaluated in the order in which they are listed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ExprKind {
    /// A literal, or an entry of the constants table.
    Constant(Constant),
    /// `x`, or `x{T}` where its type is promoted.
    VariableGet {
        variable: Variable,
        promoted: Option<Type>,
    },
    VariableSet {
        variable: Variable,
        value: Box<Expr>,
    },
    This,
    /// Reads a static field, calls a static getter or tears off a static method.
    StaticGet(MemberRef),
    StaticSet {
        target: MemberRef,
        value: Box<Expr>,
    },
    /// Calls a static method or a factory.
    StaticInvoke {
        target: MemberRef,
        arguments: Arguments,
    },
    /// Reads a field or record field, calls a getter or tears off a method.
    Get {
        receiver: Box<Expr>,
        selector: Box<Selector>,
    },
    Set {
        receiver: Box<Expr>,
        selector: Box<Selector>,
        value: Box<Expr>,
    },
    /// Calls a method or an operator other than `==`. Negation is called `unary-`.
    Invoke {
        receiver: Box<Expr>,
        selector: Box<Selector>,
        arguments: Arguments,
    },
    SuperGet(Box<Selector>),
    SuperSet {
        selector: Box<Selector>,
        value: Box<Expr>,
    },
    SuperInvoke {
        selector: Box<Selector>,
        arguments: Arguments,
    },
    /// Calls a function value whose static type is a function type, and so checks no argument.
    /// Any other call of a value is an [`Invoke`](Self::Invoke) of `call` with
    /// [`Dispatch::Dynamic`].
    Call {
        callee: Box<Expr>,
        arguments: Arguments,
        static_type: Option<Type>,
    },
    /// `left == right`, which calls `==` only if neither side is null.
    Equals {
        left: Box<Expr>,
        selector: Box<Selector>,
        right: Box<Expr>,
    },
    /// `operand == null`.
    IsNull(Box<Expr>),
    /// Calls a generative constructor. `is_const` marks one that the front end left unevaluated.
    New {
        constructor: MemberRef,
        arguments: Arguments,
        is_const: bool,
    },
    Not(Box<Expr>),
    Logical {
        left: Box<Expr>,
        operator: LogicalOperator,
        right: Box<Expr>,
    },
    Conditional {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
        static_type: Option<Type>,
    },
    /// `operand!`.
    NullCheck(Box<Expr>),
    Is {
        operand: Box<Expr>,
        ty: Type,
    },
    As {
        operand: Box<Expr>,
        ty: Type,
        cast: Cast,
    },
    /// `"a${b}"`.
    Concatenation(Vec<Expr>),
    TypeLiteral(Type),
    ListLiteral {
        element_type: Type,
        elements: Vec<Expr>,
    },
    SetLiteral {
        element_type: Type,
        elements: Vec<Expr>,
    },
    MapLiteral {
        key_type: Type,
        value_type: Type,
        entries: Vec<(Expr, Expr)>,
    },
    RecordLiteral {
        positional: Vec<Expr>,
        named: Vec<(Symbol, Expr)>,
    },
    Function(Box<Function>),
    /// `function<T>`.
    Instantiation {
        function: Box<Expr>,
        type_arguments: Vec<Type>,
    },
    Let {
        declaration: Box<VariableDeclaration>,
        body: Box<Expr>,
    },
    /// `block { statements } => value`.
    Block {
        statements: Vec<Stmt>,
        value: Box<Expr>,
    },
    Throw(Box<Expr>),
    Rethrow,
    /// With `runtime_check`, an operand that is not of that future type counts as a plain value.
    Await {
        operand: Box<Expr>,
        runtime_check: Option<Type>,
    },
    /// Loads the deferred import with this prefix.
    LoadLibrary(Symbol),
    CheckLibraryIsLoaded(Symbol),
    /// `MakeVector(length)`: a vector of nulls.
    VectorCreate(usize),
    VectorGet {
        vector: Box<Expr>,
        index: usize,
    },
    VectorSet {
        vector: Box<Expr>,
        index: usize,
        value: Box<Expr>,
    },
    VectorCopy(Box<Expr>),
    /// `MakeClosure<ty, type_arguments>(function, context)`: a function value of type `ty` that
    /// calls the static `function` with `context` before its own arguments, and `type_arguments`
    /// before its own type arguments.
    ClosureCreate {
        function: MemberRef,
        context: Box<Expr>,
        ty: Type,
        type_arguments: Vec<Type>,
    },
    /// A compile-time error. It throws without evaluating `operand`.
    Invalid {
        message: String,
        operand: Option<Box<Expr>>,
    },
    /// `operand`, and what a compiler claims about its value and, if it is a call, about that.
    Claimed {
        claims: Vec<Claim>,
        operand: Box<Expr>,
    },
}

/// Which member of a receiver is meant, and how it is found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Selector {
    pub name: Name,
    pub dispatch: Dispatch,
    /// The type of the result, or the signature of the call. It has no effect at run time.
    pub static_type: Option<Type>,
    /// The compiler claims that no argument needs its covariance check.
    pub is_invariant: bool,
    /// The compiler claims that an index is in range.
    pub is_bounds_safe: bool,
    /// For a record's named field, the compiler claims that it is at this index among all the
    /// fields. Only binary Kernel says so.
    pub(crate) record_index: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dispatch {
    /// `r.{C::m}`, or `r.m` without the interface target: by name, with well-typed arguments.
    Interface(Option<MemberRef>),
    /// `r{dynamic}.m`: by name, and the arguments' types are checked.
    Dynamic,
    /// `r.{=C::m}`: that very member.
    Direct(MemberRef),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Arguments {
    pub types: Vec<Type>,
    pub positional: Vec<Expr>,
    pub named: Vec<(Symbol, Expr)>,
}

impl Arguments {
    /// The value arguments, in the order of evaluation.
    pub fn values(&self) -> impl Iterator<Item = &Expr> {
        self.positional.iter().chain(self.named.iter().map(|(_, value)| value))
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        self.positional.iter_mut().chain(self.named.iter_mut().map(|(_, value)| value))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LogicalOperator {
    And,
    Or,
}

/// The flags of `as{…}`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Cast {
    /// The front end inserted the cast; its error does not say "in type cast".
    pub is_type_error: bool,
    pub is_covariance_check: bool,
    pub is_for_dynamic: bool,
    /// The cast is known to succeed, and does nothing.
    pub is_unchecked: bool,
}
