//! Loaded code: the syntax tree with its names resolved to slots and table entries.
//!
//! Loading keeps every construct, since the machine never desugars. A construct that evaluates
//! its operands first is stored as those operands and the continuation that receives their values,
//! under the name that the papers give it. Such a continuation has a plain tag, which is quicker to
//! branch on than one that the compiler packs.

use std::sync::Arc;

use super::claims::{Claims, FunctionClaims};
use super::constant_pool::ConstantId;
use super::image::{ClassId, FieldId, FunctionId};
use super::outcome::Cause;
use super::primitives::{Operator, Primitive};
use super::symbolic::Model;
use super::text::Text;
use super::value::Value;
use crate::kernel::{
    BodyKind, Cast, ClassRef, Label, MemberRef, Name, Position, Symbol, Type, TypeVariable, Types,
};

/// Where a node came from. Platform code has the default site.
#[derive(Clone, Copy, Default)]
pub(super) struct Site {
    pub position: Position,
    /// The node's index in the recorder.
    pub probe: u32,
}

pub(super) struct Expression {
    pub term: Term,
    pub site: Site,
}

pub(super) enum Term {
    Immediate(Immediate),
    Variable(Slot),
    LateVariable(Box<LateVariable>),
    StaticField(FieldId),
    StaticGetter(FunctionId),
    Function(Box<ClosureCode>),
    TypeLiteral(Box<TypeCode>),
    Block(Box<[Statement]>, Box<Expression>),
    Rethrow {
        exception: Slot,
        trace: Slot,
    },
    LoadLibrary(Symbol),
    CheckLibraryIsLoaded(Symbol),
    VectorCreate(usize),
    Operand(Box<Operand<ExpressionK>>),
    Operands(Box<Operands>),
    CompileTimeError(Box<str>),
    /// Dart gives this a meaning, but we do not know it.
    Inconclusive(Box<Cause>),
    /// No rule applies to this.
    IllFormed(Box<str>),
}

/// A constant, which takes no step of the program to make.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Immediate {
    Value(Value),
    String(Text),
    Constant(ConstantId),
}

/// One operand, and what to do with its value.
pub(super) struct Operand<K> {
    pub expression: Expression,
    pub continuation: K,
    pub position: Position,
}

/// The expression continuations, κE, that the program text fixes.
#[derive(strum::IntoStaticStr)]
#[repr(u8)]
pub(super) enum ExpressionK {
    VarSet(Slot),
    LateVarSet(LateVariable),
    Let {
        slot: u32,
        body: Expression,
    },
    StaticSet(FieldId),
    StaticSetter(FunctionId),
    PropertyGet(SelectorCode),
    Not,
    And(Expression),
    Or(Expression),
    Conditional {
        then: Expression,
        otherwise: Expression,
    },
    IsNull,
    NullCheck,
    IsExpression(TypeCode),
    AsExpression(TypeCode, Cast),
    Instantiation(TypeList),
    Throw,
    Await(Option<Box<TypeCode>>),
    VectorGet(usize),
    VectorCopy,
    ClosureCreation {
        function: FunctionId,
        ty: Box<TypeCode>,
        type_arguments: TypeList,
    },

    // These pass their value on, and are there only if claims are tested.
    Claims(Arc<Claims>),
    FieldClaims(FieldId),
    /// Marks a call from one of our natives that the analysis of a release build did not see.
    Unforeseen,
}

/// Those that belong to statements, and so go on with a statement continuation.
#[derive(strum::IntoStaticStr)]
#[repr(u8)]
pub(super) enum StatementK {
    Expression,
    VarDeclaration(u32),
    Initializer { offset: usize },
    IfCondition { then: Statement, otherwise: Option<Statement> },
    Switch(Box<Switch>),
    ForIn(Box<ForIn>),
    Return,
    Yield { is_star: bool },
    AssertCondition { message: Option<Expression> },
}

/// Operands that are evaluated from left to right, and what to do with their values.
pub(super) struct Operands {
    pub expressions: Box<[Expression]>,
    /// Their values wait in the slots from this one on.
    pub first_slot: u32,
    pub continuation: ApplicationK,
    /// What the construct means if its two operands are numbers.
    pub operator: Option<Operator>,
    pub position: Position,
}

/// The application continuations, κA. A receiver or callee is the first operand.
#[derive(strum::IntoStaticStr)]
#[repr(u8)]
pub(super) enum ApplicationK {
    StaticInvocation(FunctionId, Shape),
    InstanceMethod(SelectorCode, Shape),
    FunctionInvocation(Shape),
    PropertySet(SelectorCode),
    Equals(SelectorCode),
    Constructor(ClassId, FunctionId, Shape),
    Super(FunctionId, Shape),
    Redirecting(FunctionId, Shape),
    StringConcatenation,
    List(TypeList),
    Set(TypeList),
    Map(TypeList),
    /// The names of the last operands, in the order of evaluation.
    Record(Box<[Symbol]>),
    VectorSet(usize),
}

/// What a call passes besides its values.
#[derive(Default)]
pub(super) struct Shape {
    pub types: TypeList,
    /// The names of the last operands.
    pub names: Box<[Symbol]>,
}

pub(super) struct SelectorCode {
    pub name: Name,
    pub lookup: Lookup,
    /// The platform member that is meant, if we lack it.
    pub lacking: Option<Box<MemberRef>>,
    pub claims: Option<Box<Claims>>,
}

impl SelectorCode {
    /// A selector that a rule uses on the program's behalf.
    pub fn new(name: impl Into<Name>) -> Self {
        SelectorCode { name: name.into(), lookup: Lookup::Instance, lacking: None, claims: None }
    }
}

/// The class in which the search for a member starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lookup {
    /// The receiver's.
    Instance,
    /// The receiver's, and the arguments are checked.
    Dynamic,
    /// The one above the class that holds the running code.
    Super,
    Direct(ClassId),
}

pub(super) struct Statement {
    pub action: Action,
    pub site: Site,
    /// How many slots are in scope. A declaration's own slot is the next one.
    pub scope: u32,
}

pub(super) enum Action {
    Empty,
    Operand(Box<Operand<StatementK>>),
    Block(Box<[Statement]>),
    /// The initializer, if there is one, is kept as a closure in the slot after the variable's.
    LateDeclaration(Option<Box<ClosureCode>>),
    FunctionDeclaration(Box<ClosureCode>),
    While(Box<While>),
    Do(Box<While>),
    For(Box<For>),
    Labeled(Label, Box<Statement>),
    Break(Label),
    Continue(Label),
    TryCatch(Box<Statement>, Box<[Catch]>),
    TryFinally {
        body: Box<Statement>,
        finalizer: Box<Statement>,
    },
    /// Runs only when asserts are enabled.
    Assertion(Box<Statement>),
}

pub(super) struct While {
    pub condition: Expression,
    pub body: Statement,
}

pub(super) struct For {
    pub variables: std::ops::Range<u32>,
    pub condition: Expression,
    pub updates: Box<[Expression]>,
    pub body: Statement,
}

pub(super) struct ForIn {
    pub slot: u32,
    /// The element type of an `await for`.
    pub stream_of: Option<TypeCode>,
    pub body: Statement,
    pub position: Position,
}

pub(super) struct Switch {
    /// Each case value, in order, with the index of its case.
    pub tests: Box<[(Expression, usize)]>,
    pub default: Option<usize>,
    pub cases: Box<[(Label, Statement)]>,
}

/// The exception and its trace go to `slot` and the next one for `rethrow`, and again to the two
/// after that for the clause's own variables.
pub(super) struct Catch {
    pub guard: TypeCode,
    pub slot: u32,
    pub body: Statement,
}

/// Where the environment keeps a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Slot {
    Local(u32),
    Captured(u32),
}

pub(super) struct LateVariable {
    pub name: Symbol,
    pub slot: Slot,
    pub initializer: Option<Slot>,
    pub is_final: bool,
}

pub(super) struct ClosureCode {
    pub function: FunctionCode,
    pub captures: Box<[Capture]>,
}

#[derive(Clone, Copy)]
pub(super) struct Capture {
    /// In the environment where the closure is made.
    pub slot: Slot,
    /// The variable may change, so the closure needs its location and not its value.
    pub is_shared: bool,
}

/// The slots of a call are: the receiver or the closure itself, if there is one; the positional,
/// named and type parameters; and then the local variables.
pub(super) struct FunctionCode {
    /// The member that is or holds the function.
    pub member: MemberRef,
    pub has_receiver: bool,
    /// Where `super` lookups start in a constructor. In a method that depends on how it was found.
    pub above: ClassId,
    pub type_parameters: Box<[TypeParameterCode]>,
    pub positional: Box<[Parameter]>,
    pub required_count: usize,
    pub named: Box<[Parameter]>,
    /// How many values a call passes that leaves nothing to order or to fill in, if any call can.
    pub plain_arity: Option<u32>,
    /// Whether even a well-typed call must check some argument.
    pub has_covariant_parameter: bool,
    /// The run-time type of the function as a value.
    pub signature: TypeCode,
    /// Tried before the body, which runs only if the primitive declines.
    pub primitive: Option<Primitive>,
    /// What the primitive does in a symbolic run.
    pub model: Model,
    pub body: Option<Statement>,
    /// For `async`, `sync*` and `async*` functions: which, and the type that they emit.
    pub coroutine: Option<Box<(BodyKind, TypeCode)>>,
    pub is_platform: bool,
    pub closure_id: Option<u32>,
    pub claims: Option<Box<FunctionClaims>>,
}

pub(super) struct Parameter {
    pub name: Symbol,
    pub ty: TypeCode,
    pub default: Expression,
    pub is_required: bool,
    pub is_covariant: bool,
    pub is_check_skippable: bool,
}

pub(super) struct TypeParameterCode {
    pub name: Symbol,
    pub bound: TypeCode,
    pub default: TypeCode,
    pub is_covariant: bool,
}

/// A type, and where to find the argument of each of its free variables.
pub(super) struct TypeCode {
    pub ty: Type,
    pub variables: Box<[(TypeVariable, TypeSource)]>,
}

/// Type arguments.
pub(super) enum TypeList {
    /// They have no free variable, so all runs share one list.
    Closed(Types),
    Open(Box<[TypeCode]>),
}

impl Default for TypeList {
    fn default() -> Self {
        TypeList::Closed(Types::default())
    }
}

#[derive(Clone, Copy)]
pub(super) enum TypeSource {
    Slot(Slot),
    /// A type argument with which the receiver, which is in `this`, implements `class`.
    Receiver {
        this: Slot,
        class: ClassRef,
        index: usize,
    },
}

impl TypeSource {
    #[inline(always)]
    pub fn slot(&self) -> Slot {
        match *self {
            TypeSource::Slot(slot) | TypeSource::Receiver { this: slot, .. } => slot,
        }
    }
}

/// States refer to code, and two states are the same only if they refer to the very same nodes.
macro_rules! compared_by_address {
    ($($node:ty),*) => {$(
        impl PartialEq for $node {
            fn eq(&self, other: &Self) -> bool {
                std::ptr::eq(self, other)
            }
        }

        impl Eq for $node {}

        impl std::hash::Hash for $node {
            fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
                std::ptr::hash(self, hasher);
            }
        }
    )*};
}

compared_by_address!(
    Expression,
    Operand<ExpressionK>,
    Operand<StatementK>,
    Operands,
    Statement,
    While,
    For,
    ForIn,
    Switch,
    Catch,
    LateVariable,
    FunctionCode,
    Claims
);
