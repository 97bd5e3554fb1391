//! Counts what could make a shrunk program fail by no fault of the pass.
//!
//! A pass may rely on static types, and on what the front end's flow analysis has ruled out. Nor
//! need it keep the text of a value such as a closure. A real program has some of what is counted
//! here, so a change is refused only if it adds more of some kind.

use rustc_hash::FxHashSet;
use strum::EnumCount;

use crate::kernel::{
    BodyKind, Class, Expr, ExprKind, Function, Hierarchy, Idioms, Initializer, LibraryRef, Member,
    MemberKind, Modifier, Program, Stmt, StmtKind, Type, Typing, Variable, VariableDeclaration,
    Visitor, type_errors,
};
use crate::platform;

#[derive(Clone, Copy, EnumCount)]
enum Kind {
    TypeError,
    /// A variable, a field, a default or a result has no value of its type.
    NoValue,
    /// A read is promoted, or is of a variable without a value, with no test or assignment before it.
    UnfoundedRead,
    TrustedCast,
    /// One that is trusted, and cannot be true.
    FalseCast,
    VariableCase,
    OpaqueText,
    /// What [`Profile::for_sdk`](crate::fuzz::Profile::for_sdk) leaves out, and an edit could bring in.
    UnfitForSdk,
}

/// How many there are of each kind.
#[derive(Default)]
pub(super) struct Hazards([usize; Kind::COUNT]);

impl Hazards {
    pub(super) fn of(program: &Program, is_for_sdk: bool) -> Hazards {
        let hierarchy = Hierarchy::new(program, platform::program());
        let (unset, examined, is_in_expression, found) = Default::default();
        let mut search = Search {
            typing: Typing::new(&hierarchy),
            is_for_sdk,
            unset,
            examined,
            is_in_expression,
            found,
        };
        program.walk(&mut search);
        search.found.0[Kind::TypeError as usize] =
            type_errors(program, &hierarchy, Idioms::Rejected).len();
        search.found
    }

    pub(super) fn exceed(&self, other: &Hazards) -> bool {
        self.0.iter().zip(other.0).any(|(&own, other)| own > other)
    }

    pub(super) fn has_more_type_errors(&self, other: &Hazards) -> bool {
        self.0[Kind::TypeError as usize] > other.0[Kind::TypeError as usize]
    }
}

struct Search<'h> {
    typing: Typing<'h>,
    is_for_sdk: bool,
    /// The variables that start without a value of their type.
    unset: FxHashSet<Variable>,
    /// Those that earlier code assigns or tests, as it must if it promotes them.
    examined: FxHashSet<Variable>,
    is_in_expression: bool,
    found: Hazards,
}

impl Visitor for Search<'_> {
    fn class(&mut self, class: &Class) {
        self.typing.enter_class(class);
        class.walk(self);
        self.field_initializers(class);
    }

    fn member(&mut self, member: &Member) {
        self.typing.enter_member(member);
        member.walk(self);
        if let (MemberKind::Field { ty, initializer: None }, true) =
            (&member.kind, member.is_static())
        {
            self.require(
                Kind::NoValue,
                member.modifiers.has(Modifier::Late) || self.admits_null(ty),
            );
        }
    }

    fn function(&mut self, function: &Function) {
        let outer = std::mem::replace(&mut self.is_in_expression, false);
        function.walk(self);
        self.is_in_expression = outer;
        let optional = function.parameters().skip(function.required_count);
        for parameter in optional.filter(|it| !it.modifiers.has(Modifier::Required)) {
            self.require(
                Kind::NoValue,
                parameter.initializer.is_some() || self.admits_null(&parameter.ty),
            );
        }
        if function.body.as_deref().is_some_and(may_end) {
            self.require(
                Kind::NoValue,
                match function.body_kind {
                    BodyKind::Sync => self.admits_null(&function.return_type),
                    BodyKind::Async => self.admits_null(&function.emitted_type()),
                    BodyKind::SyncStar | BodyKind::AsyncStar => true,
                },
            );
        }
    }

    fn stmt(&mut self, stmt: &Stmt) {
        match &stmt.kind {
            StmtKind::Variable(variable) => self.has_value(variable),
            StmtKind::For { variables, .. } => variables.iter().for_each(|it| self.has_value(it)),
            StmtKind::Switch { cases, .. } => {
                let values = cases.iter().flat_map(|case| &case.values);
                values.for_each(|it| {
                    self.require(Kind::VariableCase, matches!(it.kind, ExprKind::Constant(_)))
                });
            }
            _ => {}
        }
        self.require(Kind::UnfitForSdk, !self.is_for_sdk || self.fits_sdk(stmt));
        stmt.walk(self);
    }

    fn expr(&mut self, expr: &Expr) {
        let outer = std::mem::replace(&mut self.is_in_expression, true);
        expr.walk(self);
        self.is_in_expression = outer;
        match &expr.kind {
            ExprKind::VariableGet { variable, promoted } => {
                let is_plain = promoted.is_none() && !self.unset.contains(variable);
                self.require(Kind::UnfoundedRead, is_plain || self.examined.contains(variable));
            }
            ExprKind::VariableSet { variable, .. } => _ = self.examined.insert(*variable),
            ExprKind::Is { operand, .. } | ExprKind::IsNull(operand) => {
                if let ExprKind::VariableGet { variable, .. } = operand.kind {
                    self.examined.insert(variable);
                }
            }
            ExprKind::As { operand, ty, cast } if cast.is_unchecked => {
                let Some(own) = self.typing.type_of(operand) else { return };
                let is_upward = self.typing.is_subtype(&own, ty);
                self.require(Kind::TrustedCast, is_upward);
                self.require(Kind::FalseCast, is_upward || self.typing.is_subtype(ty, &own));
            }
            ExprKind::StaticInvoke { target, arguments }
                if *target == LibraryRef::core().member("print") =>
            {
                arguments.values().for_each(|value| self.shows(value));
            }
            ExprKind::Throw(value) => self.shows(value),
            ExprKind::Concatenation(parts) => parts.iter().for_each(|part| self.shows(part)),
            _ => {}
        }
    }
}

impl Search<'_> {
    fn require(&mut self, kind: Kind, holds: bool) {
        self.found.0[kind as usize] += usize::from(!holds);
    }

    fn fits_sdk(&self, stmt: &Stmt) -> bool {
        let declares =
            |it: &Stmt| matches!(it.kind, StmtKind::Variable(_) | StmtKind::Function { .. });
        match &stmt.kind {
            StmtKind::Switch { cases, .. } => {
                !cases.iter().rev().skip(1).any(|it| may_end(&it.body))
            }
            StmtKind::TryCatch { .. } | StmtKind::TryFinally { .. } => !self.is_in_expression,
            StmtKind::AssertBlock(statements) => !statements.iter().any(declares),
            StmtKind::Assert { message, .. } => {
                message.as_ref().is_some_and(|it| matches!(it.kind, ExprKind::Throw(_)))
            }
            _ => true,
        }
    }

    fn admits_null(&self, ty: &Type) -> bool {
        self.typing.is_subtype(&Type::Null, ty)
    }

    fn has_value(&mut self, it: &VariableDeclaration) {
        if it.initializer.is_none()
            && !it.modifiers.has(Modifier::Late)
            && !self.admits_null(&it.ty)
        {
            self.unset.insert(it.variable);
            self.require(Kind::NoValue, false);
        }
    }

    fn shows(&mut self, value: &Expr) {
        let is_opaque = |ty: Type| match &ty {
            Type::Interface(it, _) => {
                it.class.library == LibraryRef::asynchronous() || ty == Type::stack_trace()
            }
            _ => matches!(ty, Type::Function(..) | Type::Void),
        };
        self.require(Kind::OpaqueText, !self.typing.type_of(value).is_some_and(is_opaque));
    }

    fn field_initializers(&mut self, class: &Class) {
        for field in
            class.members.iter().filter(|it| !it.is_static() && !it.modifiers.has(Modifier::Late))
        {
            let MemberKind::Field { ty, initializer: None } = &field.kind else { continue };
            let sets = |it: &Initializer| match it {
                Initializer::Field(target, _) => target.name == field.name,
                _ => matches!(it, Initializer::Redirect(..)),
            };
            let mut lists = class
                .members
                .iter()
                .filter_map(|member| match &member.kind {
                    MemberKind::Constructor { initializers, .. } => Some(initializers),
                    _ => None,
                })
                .peekable();
            let is_set = lists.peek().is_some() && lists.all(|list| list.iter().any(sets));
            self.require(Kind::NoValue, is_set || self.admits_null(ty));
        }
    }
}

/// Whether running `stmt` may get to its end. In doubt, it may.
fn may_end(stmt: &Stmt) -> bool {
    match &stmt.kind {
        StmtKind::Return(_) | StmtKind::Break(_) | StmtKind::Continue(_) => false,
        StmtKind::Expression(it) => !matches!(it.kind, ExprKind::Throw(_) | ExprKind::Rethrow),
        StmtKind::Block(statements) => statements.iter().all(may_end),
        StmtKind::If { then, otherwise: Some(otherwise), .. } => {
            may_end(then) || may_end(otherwise)
        }
        StmtKind::TryCatch { body, catches } => {
            may_end(body) || catches.iter().any(|it| may_end(&it.body))
        }
        StmtKind::TryFinally { body, finalizer } => may_end(body) && may_end(finalizer),
        _ => true,
    }
}

#[cfg(test)]
mod tests {
    fn count(source: &str) -> usize {
        super::Hazards::of(&crate::text::read(source).unwrap(), true).0.iter().sum()
    }

    #[test]
    fn each_kind_of_hazard_is_counted() {
        for source in [
            "method main() { int x = \"a\"; }",
            "method f({int x = null}) {}",
            "method f([int x]) {}",
            "method f() -> int {}",
            "method f(int? x) return x{int};",
            "method f(num x) return x as{Unchecked} int;",
            "method main() { int x; }",
            "method main() { print(() {}); }",
            "field int x;",
            "method main() { switch (1) { case 1: {} case 2: {} } }",
            "class A { field int f; constructor() : super(); }",
        ] {
            assert_eq!(count(source), 1, "{source}");
        }
        let guarded = "method f(int? x) -> int return x == null ? 0 : x{int};";
        assert_eq!(count(guarded), 0);
    }
}
