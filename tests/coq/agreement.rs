//! The model against the machine.

use std::collections::BTreeSet;

use lockstep::coq::export;
use lockstep::kernel::Program;
use lockstep::machine::{Machine, Settings};

use crate::checking::{check_all, coqc, generated, make, sample, with_file};
use crate::{constructors, names_after, support};

const PROGRAMS: usize = 300;
/// How many of them change a list under a loop. That is rare, and has no rule of its own.
const WITH_MODIFICATION: usize = 10;

fn has_modification(program: &Program) -> bool {
    support::run_program(program, Settings::default()).contains("Concurrent modification")
}

fn rules_of_the_machine(program: &Program) -> BTreeSet<&'static str> {
    let machine = Machine::new(program, Settings::default());
    let mut state = machine.start(program.main().unwrap());
    // The call of `main` is made before the first step.
    let mut rules = BTreeSet::from(["StaticInvocation", "Enter"]);
    while state.end().is_none() {
        rules.extend(machine.step(&mut state).iter().map(|transition| transition.rule.name()));
    }
    rules
}

#[test]
#[ignore = "needs Coq"]
fn the_model_agrees_with_the_machine_on_programs_that_use_all_its_rules() {
    const LIST_RULES: &str =
        "Compute rules_used exported (N.to_nat enough_steps) (start exported) [].\n";
    let mut programs = generated(PROGRAMS - WITH_MODIFICATION, |it| !has_modification(it));
    programs.extend(generated(WITH_MODIFICATION, has_modification));
    let texts = programs.iter().map(|(seed, it)| (*seed, export(it).unwrap() + LIST_RULES));
    let printed = check_all(&texts.collect::<Vec<_>>());

    let answers: Vec<_> = printed.split_terminator(": list Rule.t\n").collect();
    assert_eq!(answers.len(), PROGRAMS);
    let mut unused = constructors("Rule.v", "t");
    for ((seed, program), answer) in programs.iter().zip(answers) {
        let (used, in_machine) =
            (names_after(answer, "Rule.").collect(), rules_of_the_machine(program));
        assert!(in_machine.is_superset(&used), "seed {seed}: {:?}", &used - &in_machine);
        unused.retain(|rule| !used.contains(rule.as_str()));
    }
    assert_eq!(unused, [""; 0], "no program uses these rules");
}

#[test]
#[ignore = "needs Coq"]
fn the_model_agrees_with_the_machine_on_edge_cases() {
    for name in ["edge_cases", "lists", "mixins"] {
        coqc(&export(&sample(name)).expect(name)).expect(name);
    }
}

#[test]
#[ignore = "needs Coq"]
fn coq_reads_the_longest_lines_that_are_exported() {
    let [plain, breaks] = ["a", "\\n"].map(|it| it.repeat(5_000));
    let source = format!(r#"method main() {{ print("{plain}"); print("{breaks}"); }}"#);
    coqc(&export(&support::read(&source)).unwrap()).unwrap();
}

#[test]
#[ignore = "needs Coq"]
fn coq_rejects_an_export_with_a_wrong_trace_or_outcome() {
    let exported =
        export(&support::read("method main() { print(1); print(2); throw 3; }")).unwrap();
    let claim = r#"["1"; "2"] (Uncaught "3")"#;
    assert!(exported.contains(claim));
    coqc(&exported).unwrap();
    for wrong in [
        r#"["2"; "1"] (Uncaught "3")"#,
        r#"["1"] (Uncaught "3")"#,
        r#"["1"; "2"] (Uncaught "4")"#,
        r#"["1"; "2"] Finished"#,
    ] {
        let complaint = coqc(&exported.replace(claim, wrong)).unwrap_err();
        assert!(complaint.contains("Unable to unify"), "{wrong}: {complaint}");
    }
}

#[test]
#[ignore = "needs Coq"]
fn the_check_of_assumptions_passes_only_theorems_that_have_none() {
    let check = |theorem: &str| {
        let source = format!("{theorem}\nPrint Assumptions claim.\n");
        with_file(&source, |file| make(&["assumptions", &format!("THEOREMS={file}")]))
    };
    check("Theorem claim : True. Proof. exact I. Qed.").unwrap();
    for unproved in
        ["Theorem claim : False. Admitted.", "Axiom all : False. Definition claim := all."]
    {
        assert!(check(unproved).unwrap_err().contains("Axioms:"), "{unproved}");
    }
}
