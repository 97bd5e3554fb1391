//! `switch` becomes labels, `if` and `while`.
//!
//! ```text
//! switch (e) {                 final T #value = e;
//!   case a: case b: first      chosen: {
//!   default: second              if (a == #value || b == #value) { first; break chosen; }
//! }                              second;
//!                              }
//! ```
//!
//! `e` is evaluated once, and the constants are tried in order, as the receivers of `==`. If a
//! `continue` targets a case, the tests only pick the case's number, and a loop runs it:
//!
//! ```text
//! int #case = -1;
//! …the tests, which set #case…
//! done: while (true) again: {
//!   L: { …the case numbered #case, with `break L` for `continue L`…; break done; }
//!   #case = the number of L; break again;
//! }
//! ```
//!
//! `#case` changes where the jump arrives, not where it starts, so a jump that a finalizer cancels
//! leaves no trace. Every `break` names its label, so the new loop captures none.

use rustc_hash::FxHashSet;

use super::{Construct, Pass};
use crate::kernel::{
    Expr, Label, LogicalOperator, Program, Stmt, StmtKind, SwitchCase, Type, Variable,
};

pub(super) struct Switch;

impl Pass for Switch {
    fn name(&self) -> &str {
        "switch"
    }

    fn summary(&self) -> &str {
        "switch and continue-to-case to labels, if and while"
    }

    fn removes(&self) -> &[Construct] {
        &[Construct::Switch]
    }

    fn run(&self, program: &mut Program, platform: &Program) {
        lower(program, platform, |value, ty, choose| {
            let variable = Variable::fresh("#value");
            Stmt::block([variable.define_final(ty, value).into(), choose(&variable.into())])
        });
    }
}

/// Makes the rest of a switch from the expression that stands for its value in each test.
pub(super) type Choose<'a> = Box<dyn FnOnce(&Expr) -> Stmt + 'a>;

/// `evaluate` is given a switch's value and its type.
pub(super) fn lower(
    program: &mut Program,
    platform: &Program,
    evaluate: fn(Expr, Type, Choose) -> Stmt,
) {
    // A switch is rewritten after its cases, so by then its targets are known.
    let mut targets = FxHashSet::default();
    program.rewrite_members(platform, |_, member, typing| {
        member.rewrite_stmts(|stmt| match stmt.kind {
            StmtKind::Continue(label) => {
                targets.insert(label);
                Stmt::break_to(label)
            }
            StmtKind::Switch { value, cases } => {
                let ty = typing.type_of(&value).unwrap_or_default();
                evaluate(value, ty, Box::new(|value| choose(value, cases, &targets)))
            }
            _ => stmt,
        });
    });
}

fn choose(value: &Expr, cases: Vec<SwitchCase>, targets: &FxHashSet<Label>) -> Stmt {
    let has_two_entries = |case: &SwitchCase| {
        targets.contains(&case.label) || (case.is_default && !case.values.is_empty())
    };
    if cases.iter().any(has_two_entries) {
        return choose_by_number(value, cases, targets);
    }
    let (mut arms, mut default) = (Vec::new(), None);
    for case in cases {
        match matches(value, case.values) {
            Some(test) => arms.push((test, case.body)),
            None if case.is_default => default = default.or(Some(case.body)),
            None => {}
        }
    }
    first_of(arms, default)
}

fn choose_by_number(value: &Expr, cases: Vec<SwitchCase>, targets: &FxHashSet<Label>) -> Stmt {
    let chosen = Variable::fresh("#case");
    let select = |number| Stmt::from(chosen.assign(Expr::int(number)));
    let (mut tests, mut default, mut bodies, mut arrivals) = (vec![], None, vec![], vec![]);
    for (number, case) in (0..).zip(cases) {
        tests.extend(matches(value, case.values).map(|test| (test, select(number))));
        default = default.or(case.is_default.then(|| select(number)));
        bodies.push((Expr::from(chosen).equals(Expr::int(number)), case.body));
        arrivals.extend(targets.contains(&case.label).then_some((case.label, number)));
    }

    let (done, again) = (Label::fresh("done"), Label::fresh("again"));
    let mut turn = Stmt::block([first_of(bodies, None), Stmt::break_to(done)]);
    for (label, number) in arrivals {
        turn = Stmt::block([Stmt::labeled(label, turn), select(number), Stmt::break_to(again)]);
    }
    Stmt::block([
        chosen.define(Type::int(), Expr::int(-1)).into(),
        first_of(tests, default),
        Stmt::labeled(done, Stmt::while_loop(Expr::bool(true), Stmt::labeled(again, turn))),
    ])
}

fn matches(value: &Expr, constants: Vec<Expr>) -> Option<Expr> {
    let tests = constants.into_iter().map(|constant| constant.equals(value.clone()));
    tests.reduce(|earlier, test| earlier.logical(LogicalOperator::Or, test))
}

/// Runs the first arm whose test holds. Unlike a chain of `else if`, it stays flat.
fn first_of(arms: Vec<(Expr, Stmt)>, otherwise: Option<Stmt>) -> Stmt {
    let chosen = Label::fresh("chosen");
    let arm = |(test, body)| Stmt::if_then(test, Stmt::block([body, Stmt::break_to(chosen)]));
    Stmt::labeled(chosen, Stmt::block(arms.into_iter().map(arm).chain(otherwise)))
}
