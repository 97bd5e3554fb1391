//! What a compiler claims about a node, and a back end trusts without a check.

use super::{
    ClassRef, Constant, Expr, ExprKind, Function, Member, MemberRef, Program, Rewriter, Symbol,
    VariableDeclaration,
};

/// One annotation of the VM's whole-program passes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Claim {
    /// On a call or a property access: what it runs.
    DirectCall { target: Callee, may_be_null: bool },
    /// On an expression, a field or a variable: all of its values.
    Value(Inferred),
    /// On a parameter: all that is passed to it.
    Argument(Inferred),
    /// On a procedure: all that it returns.
    Result(Inferred),
    /// On a member: how its first parameters and its result are represented.
    Unboxed { parameters: Vec<Unboxed>, result: Unboxed },
    /// On a member or a call: it never runs.
    Unreachable,
}

/// A member, or a closure in one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Callee {
    pub member: MemberRef,
    /// 0 for the member's tear-off, or else a [`Function::closure_id`].
    pub closure: Option<u32>,
}

/// What type-flow analysis has found. The default says only that the value is not null.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Inferred {
    pub is_nullable: bool,
    /// Exactly this one, and no subclass.
    pub class: Option<ClassRef>,
    pub is_int: bool,
    pub constant: Option<Constant>,
    pub closure: Option<Callee>,
    /// The covariance checks of the call, or of the parameter, cannot fail.
    pub skips_check: bool,
    pub is_receiver_not_int: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unboxed {
    No,
    Int,
    Double,
    Record { positional: usize, named: Vec<Symbol> },
}

/// The tags of the metadata that claims are read from.
pub(crate) mod tag {
    pub const DIRECT_CALL: &str = "vm.direct-call.metadata";
    pub const VALUE: &str = "vm.inferred-type.metadata";
    pub const ARGUMENT: &str = "vm.inferred-arg-type.metadata";
    pub const RESULT: &str = "vm.inferred-return-type.metadata";
    pub const UNBOXED: &str = "vm.unboxing-info.metadata";
    pub const UNREACHABLE: &str = "vm.unreachable.metadata";
    pub const CLOSURE_ID: &str = "vm.closure-id";

    pub fn is_understood(tag: &str) -> bool {
        [DIRECT_CALL, VALUE, ARGUMENT, RESULT, UNBOXED, UNREACHABLE, CLOSURE_ID].contains(&tag)
    }

    /// Whether only the whole-program passes write it.
    pub fn is_of_release_builds(tag: &str) -> bool {
        is_understood(tag) || tag == "vm.procedure-attributes.metadata"
    }
}

impl Claim {
    pub(crate) fn tag(&self) -> &'static str {
        match self {
            Claim::DirectCall { .. } => tag::DIRECT_CALL,
            Claim::Value(_) => tag::VALUE,
            Claim::Argument(_) => tag::ARGUMENT,
            Claim::Result(_) => tag::RESULT,
            Claim::Unboxed { .. } => tag::UNBOXED,
            Claim::Unreachable => tag::UNREACHABLE,
        }
    }
}

impl Function {
    /// Up to Dart 3.1 arguments have no tag of their own, and a parameter's type is theirs.
    pub(crate) fn claim_only_arguments(&mut self) {
        for claim in self.parameters_mut().flat_map(|parameter| &mut parameter.claims) {
            if let Claim::Value(inferred) = claim {
                *claim = Claim::Argument(std::mem::take(inferred));
            }
        }
    }
}

impl Expr {
    /// The expression, with `claims` about it.
    #[must_use]
    pub fn claimed(self, claims: Vec<Claim>) -> Expr {
        if claims.is_empty() {
            return self;
        }
        Expr { position: self.position, kind: ExprKind::Claimed { claims, operand: self.into() } }
    }
}

impl Program {
    /// Removes every [`Claim`], as a pass must that does not keep them true.
    pub fn drop_claims(&mut self) {
        struct Dropping;
        impl Rewriter for Dropping {
            fn member(&mut self, member: &mut Member) {
                member.claims.clear();
                member.walk_mut(self);
            }

            fn function(&mut self, function: &mut Function) {
                function.closure_id = None;
                function.walk_mut(self);
            }

            fn declaration(&mut self, declaration: &mut VariableDeclaration) {
                declaration.claims.clear();
                declaration.walk_mut(self);
            }

            fn expr(&mut self, expr: &mut Expr) {
                expr.walk_mut(self);
                if let ExprKind::Claimed { operand, .. } = &mut expr.kind {
                    *expr = operand.take();
                }
            }
        }
        self.walk_mut(&mut Dropping);
    }
}
