//! Loads claims, as the tests that they come to.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::Loader;
use crate::kernel::{
    Claim, ClassRef, Constant, Dispatch, Expr, ExprKind, Function, Inferred, LibraryRef, Member,
    MemberKind, MemberRef, Position, Selector, Unboxed, Usage, Variable,
};
use crate::machine::claims::{ClaimCode, ClaimKind, Claims, FunctionClaims, Statement, Test};
use crate::machine::code::{
    ApplicationK, Expression, ExpressionK, Immediate, Lookup, Operand, SelectorCode, Site, Term,
};
use crate::machine::image::MemberId;
use crate::machine::value::Value;
use crate::platform::Natives;

/// One thing that a program claims: its kind, its test, and whether null passes.
type Part = (ClaimKind, Test, bool);

impl Loader<'_> {
    /// `loaded` is the code of the expression that `claims` are about.
    pub(super) fn claimed(&mut self, claims: &[Claim], mut loaded: Expression) -> Expression {
        let at = loaded.site.position;
        let mut about_call = self.tests(claims, at, |_, claim| call_parts(claim)).0.into_vec();
        if let Some(selector) = selector_in(&mut loaded.term) {
            about_call.extend(selector.claims.take().into_iter().flat_map(|it| it.0));
            selector.claims = present(Claims(about_call.into())).map(Box::new);
        } else if let Term::Operands(call) = &mut loaded.term
            && let (ApplicationK::FunctionInvocation(_), [callee, ..]) =
                (&call.continuation, &mut call.expressions[..])
        {
            test_in_place(present(Claims(about_call.into())), callee);
        }
        let about_value = self.tests(claims, at, Self::value_parts);
        testing(present(about_value).map(Arc::new), loaded)
    }

    /// Adds the tests that `expr` needs although no annotation stands on it.
    pub(super) fn with_implied_claims(
        &mut self,
        expr: &Expr,
        mut loaded: Expression,
    ) -> Expression {
        if !self.loads_claims {
            return loaded;
        }
        match &expr.kind {
            ExprKind::VariableGet { variable, .. } if !self.variable_claims.is_empty() => {
                return testing(self.variable_claims.get(variable).cloned(), loaded);
            }
            ExprKind::Throw(thrown) => {
                let removed = removal_message(thrown).map(|message| {
                    let part = (ClaimKind::RemovedCode, Test::Fails, false);
                    Claims([self.code(part, Statement::Message(message), expr.position)].into())
                });
                if let Term::Operand(throw) = &mut loaded.term {
                    test_in_place(removed, &mut throw.expression);
                }
            }
            ExprKind::Get { selector, .. }
            | ExprKind::Set { selector, .. }
            | ExprKind::Invoke { selector, .. }
            | ExprKind::Equals { selector, .. } => {
                if let Some(code) = selector_in(&mut loaded.term) {
                    code.claims =
                        present(self.selector_claims(selector, expr.position)).map(Box::new);
                }
            }
            _ => {}
        }
        match self.is_unforeseen(expr) {
            true => wrapped(loaded, ExpressionK::Unforeseen),
            false => loaded,
        }
    }

    /// What stands at the end of a switch case that is not the last, if anything must. The front
    /// end leaves no way to get there, and the VM has no code for it. The embedded platform leaves
    /// the switch, so there it is only a claim.
    pub(super) fn end_of_case(&self, at: Position) -> Option<Expression> {
        let unplaced = |term| Expression { term, site: Site::default() };
        if self.is_loading_platform() {
            return None;
        } else if self.image.runtime.natives == Natives::Vm {
            let reason = "a switch case gets to its end, and is not the last";
            return Some(unplaced(Term::IllFormed(reason.into())));
        }
        self.loads_claims.then(|| {
            let claim = self.code((ClaimKind::CaseEnd, Test::Fails, false), Statement::NoBreak, at);
            let nothing = unplaced(Term::Immediate(Immediate::Value(Value::Null)));
            testing(Some(Arc::new(Claims([claim].into()))), nothing)
        })
    }

    /// The claims about a variable hold for each value that is read from it.
    pub(super) fn declare_claims(&mut self, variable: Variable, claims: &[Claim], at: Position) {
        let about_values = |loader: &mut Self, claim: &Claim| match claim {
            Claim::Value(_) => loader.value_parts(claim),
            _ => Vec::new(),
        };
        if let Some(claims) = present(self.tests(claims, at, about_values)) {
            self.variable_claims.insert(variable, claims.into());
        }
    }

    pub(super) fn field_claims(&mut self, field: &Member) -> Option<Claims> {
        present(self.tests(&field.claims, field.position, |loader, claim| match claim {
            // Its setter stores what its getter gives, so each value must fit both.
            Claim::Unboxed { parameters, result } => {
                let stored = parameters.first().filter(|&it| it != result);
                [Some(result), stored].into_iter().flat_map(unboxing_parts).collect()
            }
            _ => loader.value_parts(claim),
        }))
    }

    /// Tests the first value of a field.
    pub(super) fn initializing(&self, field: MemberRef, value: Expression) -> Expression {
        let has_claims =
            || self.hierarchy.member(field, Usage::Get).is_some_and(|it| !it.claims.is_empty());
        match self.image.member_id(field, Usage::Get) {
            Some(MemberId::Field(id)) if self.loads_claims && has_claims() => {
                wrapped(value, ExpressionK::FieldClaims(id))
            }
            _ => value,
        }
    }

    pub(super) fn function_claims(
        &mut self,
        member: &Member,
        function: &Function,
    ) -> Option<Box<FunctionClaims>> {
        let is_silent =
            member.claims.is_empty() && function.parameters().all(|it| it.claims.is_empty());
        if is_silent || member.is_abstract() || !self.loads_claims {
            return None;
        }
        let parameters = function.parameters().enumerate().map(|(index, parameter)| {
            let own =
                self.tests(&parameter.claims, parameter.position, |loader, claim| match claim {
                    Claim::Argument(inferred) => {
                        let skipped = (ClaimKind::SkipCheck, Test::PassesChecks, false);
                        let skipped = inferred.skips_check.then_some(skipped).into_iter();
                        skipped.chain(loader.inferred_parts(inferred)).collect()
                    }
                    _ => Vec::new(),
                });
            let unboxed = self.tests(&member.claims, parameter.position, |_, claim| match claim {
                Claim::Unboxed { parameters, .. } => unboxing_parts(parameters.get(index)),
                _ => Vec::new(),
            });
            Claims(own.0.into_iter().chain(unboxed.0).collect())
        });
        let parameters = parameters.collect();
        let has_result =
            matches!(member.kind, MemberKind::Procedure { .. }) && !member.supports(Usage::Set);
        let result = self.tests(&member.claims, member.position, |loader, claim| match claim {
            Claim::Result(inferred) if has_result => loader.inferred_parts(inferred),
            Claim::Unboxed { result, .. } if has_result => unboxing_parts(Some(result)),
            _ => Vec::new(),
        });
        let entry = self.tests(&member.claims, member.position, |loader, claim| match claim {
            Claim::Unreachable => loader.value_parts(claim),
            _ => Vec::new(),
        });
        Some(FunctionClaims { entry, parameters, result }.into())
    }

    fn value_parts(&mut self, claim: &Claim) -> Vec<Part> {
        match claim {
            Claim::Value(inferred) => self.inferred_parts(inferred),
            Claim::Unreachable => vec![(ClaimKind::Unreachable, Test::Fails, false)],
            _ => Vec::new(),
        }
    }

    fn inferred_parts(&mut self, inferred: &Inferred) -> Vec<Part> {
        let class = inferred.class.map(|class| self.class_test(class));
        let tests = [
            (ClaimKind::NonNull, (!inferred.is_nullable).then_some(Test::IsNotNull)),
            (ClaimKind::Class, class.or(inferred.is_int.then_some(Test::IsInt(true)))),
            (ClaimKind::Constant, inferred.constant.as_ref().map(|it| Test::Is(self.constant(it)))),
            (ClaimKind::Closure, inferred.closure.map(Test::IsClosure)),
        ];
        tests
            .into_iter()
            .filter_map(|(kind, test)| Some((kind, test?, inferred.is_nullable)))
            .collect()
    }

    fn class_test(&self, class: ClassRef) -> Test {
        if self.image.runtime.natives == Natives::Vm || self.hierarchy.is_own(class.library) {
            return Test::HasClass(class);
        }
        let core = LibraryRef::core();
        match class.name.as_str() {
            "_Smi" | "_Mint" => Test::IsInt(true),
            "_Double" => Test::HasClass(core.class("double")),
            "_OneByteString" | "_TwoByteString" => Test::HasClass(core.class("String")),
            "Null" | "bool" | "_Closure" | "_Record" => Test::HasClass(class),
            _ => Test::IsPlatformObject,
        }
    }

    /// The interface target and its flags. Our natives are no classes that the platform's expect.
    fn selector_claims(&self, selector: &Selector, at: Position) -> Claims {
        if let Some(index) = selector.record_index {
            let name = selector.name.text;
            let part = (ClaimKind::RecordShape, Test::HasFieldAt(name, index), true);
            return Claims([self.code(part, Statement::RecordField(name), at)].into());
        }
        let Dispatch::Interface(Some(target)) = selector.dispatch else { return Claims::default() };
        let is_testable = |class: &ClassRef| {
            let is_as_in_the_sdk = self.image.runtime.natives == Natives::Vm
                || class.library == LibraryRef::core() && !class.name.as_str().starts_with('_');
            *class != ClassRef::object()
                && self.hierarchy.class(*class).is_some()
                && (is_as_in_the_sdk || self.hierarchy.is_own(class.library))
        };
        let class = target.class_ref().filter(|_| !self.is_loading_platform()).filter(is_testable);
        let tests = [
            (ClaimKind::InterfaceTarget, "", class.map(Test::Implements)),
            (
                ClaimKind::Invariant,
                "{Invariant}",
                selector.is_invariant.then_some(Test::PassesChecks),
            ),
            (
                ClaimKind::BoundsSafe,
                "{BoundsSafe}",
                selector.is_bounds_safe.then_some(Test::IsInRange),
            ),
        ];
        let code = |(kind, flag, test): (_, _, Option<_>)| {
            Some(self.code((kind, test?, true), Statement::Target(target, flag), at))
        };
        Claims(tests.into_iter().filter_map(code).collect())
    }

    /// The VM fills in some static fields itself, whatever the compiler has inferred, and so do we.
    pub(super) fn reads_our_field(&self, expr: &Expr) -> bool {
        let ExprKind::StaticGet(field) = expr.kind else { return false };
        self.is_loading_platform()
            && self.hierarchy.member(field, Usage::Get).is_some_and(|it| it.position.is_known())
    }

    /// Whether it is a call from one of our natives into code that the compiler has analysed
    /// without it. Of a platform's code, only ours has positions.
    fn is_unforeseen(&self, expr: &Expr) -> bool {
        if !self.is_loading_platform() || !expr.position.is_known() {
            return false;
        }
        let coroutine = self.image.runtime.representation.classes.coroutine;
        match &expr.kind {
            ExprKind::StaticInvoke { target, .. } | ExprKind::New { constructor: target, .. } => {
                let mut declared = [Usage::Get, Usage::Construct]
                    .into_iter()
                    .filter_map(|it| self.hierarchy.member(*target, it));
                declared.any(|it| !it.position.is_known() && it.entry_point_options().is_none())
            }
            ExprKind::Get { selector, .. } | ExprKind::Invoke { selector, .. } => {
                selector.name.text.as_str().starts_with(char::is_alphabetic)
                    && self
                        .hierarchy
                        .member(coroutine.member_named(selector.name), Usage::Get)
                        .is_none()
            }
            _ => false,
        }
    }

    fn tests(
        &mut self,
        claims: &[Claim],
        at: Position,
        mut parts_of: impl FnMut(&mut Self, &Claim) -> Vec<Part>,
    ) -> Claims {
        let mut tests = Vec::new();
        for claim in if self.loads_claims { claims } else { &[] } {
            let mut shared = None;
            for part in parts_of(self, claim) {
                let claim = shared.get_or_insert_with(|| Arc::new(claim.clone())).clone();
                tests.push(self.code(part, Statement::Annotation(claim), at));
            }
        }
        Claims(tests.into())
    }

    fn code(
        &self,
        (kind, test, allows_null): Part,
        statement: Statement,
        at: Position,
    ) -> ClaimCode {
        let next_number = || self.image.claim_count.fetch_add(1, Ordering::Relaxed);
        ClaimCode {
            kind,
            // No run can pass such a claim.
            number: (!matches!(test, Test::Fails)).then(next_number),
            test,
            allows_null,
            statement,
            member: self.scope.member,
            position: self.position(at),
            is_platform: self.is_loading_platform(),
        }
    }
}

fn call_parts(claim: &Claim) -> Vec<Part> {
    match claim {
        &Claim::DirectCall { target, may_be_null } => {
            let test = if target.closure.is_some() {
                Test::IsClosure(target)
            } else {
                Test::Runs(target.member)
            };
            vec![(ClaimKind::DirectCall, test, may_be_null)]
        }
        Claim::Value(inferred) => {
            let parts = [
                inferred.is_receiver_not_int.then_some((
                    ClaimKind::ReceiverNotInt,
                    Test::IsInt(false),
                    true,
                )),
                inferred.skips_check.then_some((ClaimKind::SkipCheck, Test::PassesChecks, true)),
            ];
            parts.into_iter().flatten().collect()
        }
        _ => Vec::new(),
    }
}

fn unboxing_parts(unboxed: Option<&Unboxed>) -> Vec<Part> {
    let unboxed = unboxed.filter(|it| **it != Unboxed::No).cloned();
    Vec::from_iter(unboxed.map(|it| (ClaimKind::Unboxing, Test::Fits(it), false)))
}

/// What the SDK's tree shaker throws in place of code.
fn removal_message(thrown: &Expr) -> Option<Arc<str>> {
    let ExprKind::Constant(Constant::String(text)) = &thrown.kind else { return None };
    let text = text.to_string();
    (text.starts_with("Attempt to execute ") && text.contains(" removed by Dart AOT compiler"))
        .then(|| text.into())
}

/// That of an access which looks in its receiver.
fn selector_in(term: &mut Term) -> Option<&mut SelectorCode> {
    use {ApplicationK as A, ExpressionK as K};
    let selector = match term {
        Term::Operand(operand) => match &mut operand.continuation {
            K::PropertyGet(selector) => selector,
            _ => return None,
        },
        Term::Operands(operands) => match &mut operands.continuation {
            A::InstanceMethod(selector, _) | A::PropertySet(selector) | A::Equals(selector) => {
                selector
            }
            _ => return None,
        },
        _ => return None,
    };
    Some(selector).filter(|it| it.lookup != Lookup::Super)
}

fn present(claims: Claims) -> Option<Claims> {
    Some(claims).filter(|it| !it.0.is_empty())
}

fn testing(claims: Option<Arc<Claims>>, expression: Expression) -> Expression {
    match claims {
        Some(claims) => wrapped(expression, ExpressionK::Claims(claims)),
        None => expression,
    }
}

fn test_in_place(claims: Option<Claims>, expression: &mut Expression) {
    let term = Term::Immediate(Immediate::Value(Value::Null));
    let nothing = Expression { term, site: Site::default() };
    *expression = testing(claims.map(Arc::new), std::mem::replace(expression, nothing));
}

/// Both have the site, since coverage need not count an operand.
fn wrapped(expression: Expression, continuation: ExpressionK) -> Expression {
    let site = expression.site;
    let operand = Operand { expression, continuation, position: Position::NONE };
    Expression { term: Term::Operand(operand.into()), site }
}
