//! The syntax tree of Dart Kernel, its types, and the tools that a pass needs.

mod build;
pub(crate) mod claim;
mod constant;
mod declaration;
mod expression;
mod hierarchy;
pub(crate) mod identity;
pub(crate) mod matching;
mod modifier;
mod node;
mod notation;
mod outline;
pub(crate) mod scope;
mod sources;
mod statement;
mod substitution;
pub(crate) mod subtyping;
mod type_table;
mod types;
mod typing;
mod verify;
mod visit;

pub use claim::{Callee, Claim, Inferred, Unboxed};
pub use constant::{Composite, Constant, DartString, Double};
pub use declaration::{
    BodyKind, Class, Extension, Function, Initializer, Library, Member, MemberKind, Metadata,
    ProcedureKind, Program, Typedef, Usage, VariableDeclaration,
};
pub use expression::{Arguments, Cast, Dispatch, Expr, ExprKind, LogicalOperator, Selector};
pub use hierarchy::Hierarchy;
pub use identity::{
    ClassRef, Label, LibraryRef, MemberRef, Name, Position, Symbol, TypeVariable, Variable,
};
pub use modifier::{Modifier, Modifiers};
pub(crate) use node::Node;
pub use sources::{SourceFile, Sources};
pub use statement::{Catch, Stmt, StmtKind, SwitchCase};
pub use substitution::Substitution;
pub(crate) use type_table::TypeTable;
pub use types::{
    ExtensionType, FunctionType, InterfaceType, NamedType, Nullability, RecordType, Type,
    TypeParameter, Types,
};
pub(crate) use typing::Unresolved;
pub use typing::{Resolution, Typing};
pub(crate) use verify::{Idioms, type_errors};
pub use verify::{Problem, verify, verify_types};
pub use visit::{Rewriter, Visitor};

/// How deep the readers let a tree nest, since whatever walks one recurses.
pub(crate) const MAX_DEPTH: u32 = 2000;
