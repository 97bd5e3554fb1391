//! Programs end as they did on the Dart VM.

use lockstep::kernel::{Expr, ExprKind, Program, StmtKind};
use lockstep::machine::{End, Machine, Settings};

use crate::manifest::{Pair, assert_misses, pairs};

const FUEL: u64 = 20_000_000;

const NEEDS_UNSOUND_MODE: &str = "legacy code stores null in a non-nullable late variable";
const REACHES_AN_ERROR: &str = "listed as passing, though main reaches an invalid-expression";

/// The programs that end otherwise, each with the cause.
const KNOWN_MISSES: &[(&str, &str)] = &[
    ("general/covariant_generic", "listed as passing, though main fails a covariance check"),
    ("general/issue44654", "it reads source positions from a stack trace"),
    ("general/micro", "it calls an external member, which is inconclusive here"),
    ("inference/downwards_inference_on_list_literals_infer_downwards", REACHES_AN_ERROR),
    ("inference/override_equals", "listed as passing, though main negates null"),
    ("late_lowering/initializer_rewrite_from_opt_out", NEEDS_UNSOUND_MODE),
    ("late_lowering/non_nullable_from_opt_out", NEEDS_UNSOUND_MODE),
    (
        "runtime_checks_new/contravariant_generic_return_with_compound_assign_implicit_downcast",
        REACHES_AN_ERROR,
    ),
    ("set_literals/disambiguation_rule", REACHES_AN_ERROR),
];

fn run_by_the_vm() -> impl Iterator<Item = Pair> {
    pairs().into_iter().filter(|pair| pair.is_supported && pair.throws.is_some())
}

fn end(program: &Program) -> Option<End> {
    let machine = Machine::new(program, Settings::default());
    let mut state = machine.start(program.main()?);
    machine.events(&mut state, Some(FUEL)).for_each(drop);
    state.end().cloned()
}

#[test]
#[ignore = "needs LOCKSTEP_CORPUS"]
fn programs_end_as_on_the_vm_before_and_after_its_passes() {
    let (mut misses, mut tallies) = (Vec::new(), [(0, 0); 2]);
    for pair in run_by_the_vm() {
        let is_as_on_the_vm = |end: &Option<End>| match end {
            Some(End::Finished) => pair.throws == Some(false),
            Some(End::Uncaught(_)) => pair.throws == Some(true),
            _ => false,
        };
        let miss = pair.programs().iter().map(end).find(|end| !is_as_on_the_vm(end));
        let (agreeing, all) = &mut tallies[usize::from(pair.has_compile_errors)];
        *agreeing += usize::from(miss.is_none());
        *all += 1;
        misses.extend(miss.map(|end| (pair.name, format!("{end:?}"))));
    }
    let [(clean, all_clean), (erroneous, all_erroneous)] = tallies;
    println!("{clean} of {all_clean} clean; {erroneous} of {all_erroneous} with compile errors");
    assert_misses(misses, KNOWN_MISSES);
    assert!(clean * 100 >= all_clean * 98 && erroneous * 100 >= all_erroneous * 90);
}

/// The program with the first argument of one `expect(expected, actual)` in `main` made a value
/// that nothing computes.
fn falsified(program: &Program, which: usize) -> Option<Program> {
    let (mut program, main) = (program.clone(), program.main()?);
    let library = program.libraries.iter_mut().find(|it| it.reference == main.library)?;
    let function = library.members.iter_mut().find(|it| it.name == main.name)?.function_mut()?;
    let StmtKind::Block(statements) = &mut function.body.as_mut()?.kind else { return None };
    let mut expected_values = statements.iter_mut().filter_map(|statement| {
        let StmtKind::Expression(call) = &mut statement.kind else { return None };
        let ExprKind::StaticInvoke { target, arguments } = &mut call.kind else { return None };
        let compares = ["expect", "expectEquals", "equals"].contains(&target.name.text.as_str());
        let [expected, _] = &mut arguments.positional[..] else { return None };
        (compares && matches!(expected.kind, ExprKind::Constant(_))).then_some(expected)
    });
    *expected_values.nth(which)? = Expr::string("falsified");
    Some(program)
}

#[test]
#[ignore = "needs LOCKSTEP_CORPUS"]
fn a_self_checking_program_throws_when_an_expected_value_is_falsified() {
    let (mut programs, mut values, mut unnoticed) = (0, 0, Vec::new());
    for pair in run_by_the_vm() {
        let [program, _] = pair.programs();
        if end(&program) != Some(End::Finished) {
            continue;
        }
        for (which, wrong) in (0..).map_while(|which| falsified(&program, which)).enumerate() {
            programs += usize::from(which == 0);
            values += 1;
            if !matches!(end(&wrong), Some(End::Uncaught(_))) {
                unnoticed.push(format!("{} #{which}", pair.name));
            }
        }
    }
    println!("{values} values falsified in {programs} programs");
    assert_eq!(unnoticed, [""; 0]);
    assert!(programs > 0);
}
