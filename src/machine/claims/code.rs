//! Loaded claims. An annotation that says several things is several of these.

use std::sync::Arc;

use super::ClaimKind;
use crate::kernel::{Callee, Claim, ClassRef, MemberRef, Position, Symbol, Unboxed};
use crate::machine::code::Immediate;

/// Those about one value or call, in the order in which they are tested.
#[derive(Default)]
pub(in crate::machine) struct Claims(pub Box<[ClaimCode]>);

pub(in crate::machine) struct FunctionClaims {
    pub entry: Claims,
    /// One for each parameter.
    pub parameters: Box<[Claims]>,
    pub result: Claims,
}

pub(in crate::machine) struct ClaimCode {
    pub kind: ClaimKind,
    pub test: Test,
    /// Whether null passes the test, whatever that is.
    pub allows_null: bool,
    pub statement: Statement,
    pub member: MemberRef,
    pub position: Position,
    pub is_platform: bool,
    /// Among the claims of its image, unless it is not counted.
    pub number: Option<u32>,
}

/// Of a value, which for a claim about a call is the receiver.
pub(in crate::machine) enum Test {
    Fails,
    HasClass(ClassRef),
    /// The embedded platform has other classes than the VM, so only this much of one is tested.
    IsPlatformObject,
    Implements(ClassRef),
    IsInt(bool),
    IsNotNull,
    Is(Immediate),
    IsClosure(Callee),
    Fits(Unboxed),
    HasFieldAt(Symbol, u32),
    Runs(MemberRef),
    /// About the arguments of the call, or about the parameter.
    PassesChecks,
    IsInRange,
}

/// How the program says it.
#[derive(Clone)]
pub(in crate::machine) enum Statement {
    Annotation(Arc<Claim>),
    /// An interface target, and the flag after it if the claim is that.
    Target(MemberRef, &'static str),
    Message(Arc<str>),
    RecordField(Symbol),
    /// By leaving out the jump at the end of a case.
    NoBreak,
}

impl Statement {
    pub fn text(&self) -> String {
        match self {
            Statement::Annotation(claim) => crate::text::claim_text(claim),
            Statement::Target(target, flag) => format!("{{{target}}}{flag}"),
            Statement::Message(message) => format!("throw \"{message}\""),
            Statement::RecordField(name) => format!(".{name}"),
            Statement::NoBreak => "case without a break".into(),
        }
    }
}
