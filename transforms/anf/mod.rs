//! A-normal form: nested effects, `let` and block expressions become statements and temporaries.
//!
//! ```text
//! print(x + (let y = f() in x = y));        int #t = x;
//!                                           int y = f();
//!                                           int #t2 = x = y;
//!                                           int #t3 = #t + #t2;
//!                                           print(#t3);
//! ```
//!
//! Every operand becomes a constant, `this` or a variable. The statements come in the order in
//! which the operands were evaluated, and a variable that could change before it is used is copied
//! in its turn. What was evaluated only sometimes (a branch, an assert, a late initializer) or
//! repeatedly (a loop's header) keeps its statements under the same control.

mod expressions;
mod initializers;
mod statements;

use rustc_hash::FxHashSet;

use super::variables::{Distinct, Uses};
use super::{Construct, Pass};
use crate::kernel::{
    Expr, ExprKind, Function, Member, MemberKind, Program, Rewriter, Stmt, Type, Typing, Variable,
    Visitor,
};

pub(super) struct Anf;

impl Pass for Anf {
    fn name(&self) -> &str {
        "anf"
    }

    fn summary(&self) -> &str {
        "nested effects, let and block expressions to statements and temporaries"
    }

    fn removes(&self) -> &[Construct] {
        &[Construct::Let, Construct::BlockExpression]
    }

    fn run(&self, program: &mut Program, platform: &Program) {
        program.rewrite_members(platform, |_, member, typing| {
            Distinct::default().member(member);
            typing.enter_member(member);
            Flattener::new(is_atom, Uses::of(|uses| uses.member(member)), typing).member(member);
        });
    }
}

/// Flattens `body`, but not the functions in it, until each operand is one that `may_stay`.
pub(super) fn flatten(body: &mut Stmt, may_stay: fn(&Expr) -> bool, typing: &mut Typing) {
    Distinct::default().stmt(body);
    typing.declare_all_in(body);
    let uses = Uses::of(|uses| uses.stmt(body));
    Flattener::new(may_stay, uses, typing).nested(body);
}

pub(super) fn is_atom(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Constant(_) | ExprKind::This | ExprKind::VariableGet { .. })
}

struct Flattener<'t, 'h> {
    typing: &'t mut Typing<'h>,
    /// Whether an expression may remain an operand, as it is.
    may_stay: fn(&Expr) -> bool,
    uses: Uses,
    temporaries: FxHashSet<Variable>,
    /// The statements that run before the node in hand.
    emitted: Vec<Stmt>,
}

impl<'t, 'h> Flattener<'t, 'h> {
    fn new(may_stay: fn(&Expr) -> bool, uses: Uses, typing: &'t mut Typing<'h>) -> Self {
        Flattener { typing, may_stay, uses, temporaries: FxHashSet::default(), emitted: Vec::new() }
    }

    fn type_of(&self, expr: &Expr) -> Type {
        self.typing.type_of(expr).unwrap_or_default()
    }

    fn emit(&mut self, stmt: impl Into<Stmt>) {
        self.emitted.push(stmt.into());
    }

    /// What `flatten` emits, kept apart for the caller to place, and its result.
    fn apart<R>(&mut self, flatten: impl FnOnce(&mut Self) -> R) -> (Vec<Stmt>, R) {
        let outer = std::mem::take(&mut self.emitted);
        let result = flatten(self);
        (std::mem::replace(&mut self.emitted, outer), result)
    }
}

impl Rewriter for Flattener<'_, '_> {
    fn member(&mut self, member: &mut Member) {
        member.walk_mut(self);
        match &mut member.kind {
            MemberKind::Field { initializer: Some(value), .. } => self.in_place(value),
            MemberKind::Constructor { initializers, .. } => self.initializers(initializers),
            _ => {}
        }
    }

    fn function(&mut self, function: &mut Function) {
        function.walk_mut(self);
        if let Some(body) = &mut function.body {
            self.nested(body);
        }
    }
}
