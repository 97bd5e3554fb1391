//! The type checker accepts real output, and rejects the errors that are planted in it.

use std::collections::HashMap;

use lockstep::kernel::{
    Dispatch, Expr, ExprKind, Function, Member, MemberKind, Nullability, Program, Rewriter, Stmt,
    StmtKind, Type, Variable, VariableDeclaration, verify_types,
};
use lockstep::platform;
use rayon::prelude::*;

use crate::manifest::{Pair, assert_misses, pairs};

const NO_CAST: &str = "a spread of a dynamic value has no cast";
const LATE_SETTER: &str = "a lowered late variable's setter returns dynamic";

/// What Dart 3.1 really gets wrong.
const ILL_TYPED: &[(&str, &str)] = &[
    ("extensions/extension_setter2", "`?.` passes a nullable temporary to an extension"),
    ("late_lowering/issue51449", "an int? is passed to a setter of int"),
    ("late_lowering/late_final_local_without_initializer", LATE_SETTER),
    ("late_lowering/late_final_nullable_local_without_initializer", LATE_SETTER),
    ("patterns/collections_entry_to_element_conversion_in_inference", NO_CAST),
    ("patterns/element_to_entry_conversion", NO_CAST),
    ("rasta/issue_000053", "null is passed to super.=="),
    ("nnbd/flutter_issue64155", "the copy of a mixin loses the bound of a promoted type variable"),
];

fn first_error(program: &Program) -> Option<String> {
    verify_types(program, platform::program()).first().map(ToString::to_string)
}

fn clean_pairs() -> Vec<Pair> {
    pairs().into_iter().filter(Pair::is_clean).collect()
}

#[test]
#[ignore = "needs LOCKSTEP_CORPUS"]
fn clean_dumps_are_well_typed() {
    let pairs = clean_pairs();
    let error =
        |pair: &Pair| Some((pair.name.clone(), pair.programs().iter().find_map(first_error)?));
    assert_misses(pairs.par_iter().filter_map(error).collect::<Vec<_>>(), ILL_TYPED);
}

/// A slip that a pass could make. Whether it is an error is told from the types that are written at
/// its site, not by the code under test.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Slip {
    ForeignInitializer,
    ForeignArgument,
    ForeignResult,
    ForeignCondition,
    ForeignElement,
    NullArgument,
    DroppedCast,
    DroppedPromotion,
    DroppedArgument,
    UntypedReceiver,
    MissingMember,
    FalseResultType,
}

const SLIPS: [Slip; 12] = {
    use Slip::*;
    [
        ForeignInitializer,
        ForeignArgument,
        ForeignResult,
        ForeignCondition,
        ForeignElement,
        NullArgument,
        DroppedCast,
        DroppedPromotion,
        DroppedArgument,
        UntypedReceiver,
        MissingMember,
        FalseResultType,
    ]
};

/// Counts the sites of a slip, and makes it at one of them.
struct Planter {
    slip: Slip,
    sites: usize,
    chosen: Option<usize>,
    variables: HashMap<Variable, Type>,
    returned: Type,
}

/// No program wants one of these where it wants a class other than `Object`.
fn foreign() -> Expr {
    ExprKind::RecordLiteral { positional: vec![Expr::null(); 9], named: Vec::new() }.into()
}

fn is_specific(ty: &Type) -> bool {
    matches!(ty, Type::Interface(it, _) if !["Object", "Record"].contains(&it.class.name.as_str()))
}

fn excludes_null(ty: &Type) -> bool {
    is_specific(ty) && ty.nullability() == Nullability::NonNullable
}

impl Planter {
    fn plant(slip: Slip, program: &mut Program, chosen: Option<usize>) -> usize {
        let (variables, returned) = Default::default();
        let mut planter = Planter { slip, sites: 0, chosen, variables, returned };
        program.walk_mut(&mut planter);
        planter.sites
    }

    fn takes(&mut self, slip: Slip, is_site: bool) -> bool {
        let is_site = is_site && slip == self.slip;
        self.sites += usize::from(is_site);
        is_site && self.chosen == Some(self.sites - 1)
    }

    fn replace(&mut self, slip: Slip, value: &mut Expr, wanted: &Type) {
        if self.takes(slip, is_specific(wanted)) {
            *value = foreign();
        }
    }

    /// `receiver` is that of a member which `Object` lacks.
    fn receiver(&mut self, receiver: &mut Expr) {
        if let ExprKind::VariableGet { variable, promoted } = &mut receiver.kind {
            let is_nullable = self
                .variables
                .get(variable)
                .is_some_and(|it| it.nullability() == Nullability::Nullable);
            if self.takes(Slip::DroppedPromotion, promoted.is_some() && is_nullable) {
                *promoted = None;
            }
        }
        if self.takes(Slip::UntypedReceiver, true) {
            let temporary = Variable::fresh("#t");
            *receiver =
                Expr::let_in(temporary.define(Type::Dynamic, receiver.take()), temporary.into());
        }
    }
}

impl Rewriter for Planter {
    fn member(&mut self, member: &mut Member) {
        member.walk_mut(self);
        if let MemberKind::Field { ty, initializer: Some(value) } = &mut member.kind {
            self.replace(Slip::ForeignInitializer, value, ty);
        }
    }

    fn function(&mut self, function: &mut Function) {
        let outer = std::mem::replace(&mut self.returned, function.return_type.clone());
        function.walk_mut(self);
        self.returned = outer;
    }

    fn declaration(&mut self, declaration: &mut VariableDeclaration) {
        declaration.walk_mut(self);
        self.variables.insert(declaration.variable, declaration.ty.clone());
        if let Some(value) = &mut declaration.initializer {
            self.replace(Slip::ForeignInitializer, value, &declaration.ty);
        }
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        stmt.walk_mut(self);
        match &mut stmt.kind {
            StmtKind::Return(Some(value)) => {
                self.replace(Slip::ForeignResult, value, &self.returned.clone())
            }
            StmtKind::If { condition, .. } | StmtKind::While { condition, .. } => {
                self.replace(Slip::ForeignCondition, condition, &Type::bool());
            }
            _ => {}
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        expr.walk_mut(self);
        if let ExprKind::Get { receiver, selector } | ExprKind::Invoke { receiver, selector, .. } =
            &mut expr.kind
            && let Dispatch::Interface(Some(target)) = &mut selector.dispatch
            && target.class.is_some_and(|it| it.as_str() != "Object")
        {
            self.receiver(receiver);
            if self.takes(Slip::MissingMember, !target.library.as_str().starts_with("dart:")) {
                (target.name, selector.name) = ("absent".into(), "absent".into());
            }
        }
        match &mut expr.kind {
            ExprKind::As { operand, ty, cast }
                if self.takes(Slip::DroppedCast, cast.is_for_dynamic && is_specific(ty)) =>
            {
                *expr = operand.take();
            }
            ExprKind::ListLiteral { element_type, elements } => {
                elements
                    .iter_mut()
                    .for_each(|it| self.replace(Slip::ForeignElement, it, element_type));
            }
            ExprKind::Get { selector, .. }
                if self.takes(
                    Slip::FalseResultType,
                    selector.static_type.as_ref().is_some_and(is_specific),
                ) =>
            {
                selector.static_type = Some(Type::core("Expando", [Type::int()]));
            }
            ExprKind::Invoke { selector, arguments, .. } => {
                let Some(Type::Function(signature, _)) = &selector.static_type else { return };
                for (value, ty) in arguments.positional.iter_mut().zip(&signature.positional) {
                    self.replace(Slip::ForeignArgument, value, ty);
                    if self.takes(Slip::NullArgument, excludes_null(ty)) {
                        *value = Expr::null();
                    }
                }
                if self.takes(Slip::DroppedArgument, signature.required_count > 0) {
                    arguments.positional.truncate(signature.required_count - 1);
                }
            }
            _ => {}
        }
    }
}

#[test]
#[ignore = "needs LOCKSTEP_CORPUS"]
fn planted_errors_are_rejected() {
    const OF_EACH: usize = 25;
    let programs = clean_pairs().into_par_iter().map(|pair| {
        let [before, _] = pair.programs();
        (pair.name, before)
    });
    let mut programs: Vec<_> = programs.filter(|it| first_error(&it.1).is_none()).collect();
    let (mut random, mut misses) = (fastrand::Rng::with_seed(1), Vec::new());
    for slip in SLIPS {
        random.shuffle(&mut programs);
        let planted = programs.iter().filter_map(|(name, program)| {
            let mut program = program.clone();
            let site = random.choice(0..Planter::plant(slip, &mut program, None))?;
            Planter::plant(slip, &mut program, Some(site));
            Some((name, program))
        });
        let planted: Vec<_> = planted.take(OF_EACH).collect();
        assert_eq!(planted.len(), OF_EACH, "{slip:?}");
        let missed = planted.iter().filter(|it| first_error(&it.1).is_none());
        misses.extend(missed.map(|(name, _)| format!("{slip:?} in {name}")));
    }
    let total = OF_EACH * SLIPS.len();
    println!("{} of {total} planted errors are rejected; not {misses:#?}", total - misses.len());
    assert!(misses.len() * 20 <= total);
}
