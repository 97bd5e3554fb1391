//! The model against the machine, and the Coq passes against the Rust ones.

use std::collections::BTreeSet;
use std::process::{Command, Output};
use std::sync::Once;

use lockstep::coq::export;
use lockstep::fuzz::Profile;
use lockstep::kernel::Program;
use lockstep::machine::{Machine, Settings};
use lockstep::transforms::{Construct, Pipeline};
use rayon::prelude::*;

use crate::{constructors, contents, names_after, path, support};

const PROGRAMS: usize = 300;
const PROGRAMS_PER_PASS: usize = 60;
/// How many programs one run of `coqc` checks.
const BATCH: usize = 20;

/// What the command printed if it succeeded, and else its complaint.
fn result(command: &mut Command) -> Result<String, String> {
    let Output { status, stdout, stderr } = command.output().expect("Coq and make are installed");
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    if status.success() { Ok(text(&stdout)) } else { Err(text(&stderr) + &text(&stdout)) }
}

fn make(arguments: &[&str]) -> Result<String, String> {
    result(Command::new("make").arg("-C").arg(path("proofs-notes")).args(arguments))
}

/// Writes `source` to a file, and hands that to `check` once the development is built.
fn with_file<T>(source: &str, check: impl FnOnce(&str) -> T) -> T {
    static BUILD: Once = Once::new();
    BUILD.call_once(|| drop(make(&["build"]).unwrap()));
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("Exported.v");
    std::fs::write(&file, source).unwrap();
    check(file.to_str().unwrap())
}

fn coqc(source: &str) -> Result<String, String> {
    with_file(source, |file| {
        let mut coqc = Command::new("coqc");
        result(
            coqc.args(["-q", "-noglob", "-w", "-require-in-module", "-R"])
                .arg(path("proofs-notes"))
                .args(["Lockstep", file]),
        )
    })
}

/// Checks the text for each seed, in batches, and gives all that Coq printed, in order.
fn check_all(texts: &[(u64, String)]) -> String {
    let check = |batch: &[(u64, String)]| {
        let modules = batch.iter().map(|(seed, text)| module(&format!("Seed{seed}"), text));
        coqc(&modules.collect::<String>()).unwrap_or_else(|complaint| {
            let culprit = batch.iter().find(|(_, text)| coqc(text).is_err());
            panic!("seed {:?}: {complaint}", culprit.map(|(seed, _)| seed))
        })
    };
    texts.par_chunks(BATCH).map(check).collect()
}

fn module(name: &str, text: &str) -> String {
    format!("Module {name}.\n{text}End {name}.\n")
}

/// The first `count` generated programs that are `wanted` and can be exported, with their seeds.
fn generated(count: usize, wanted: impl Fn(&Program) -> bool) -> Vec<(u64, Program)> {
    let programs = (0..100 * count as u64).map(|seed| (seed, Profile::core().generate(seed)));
    let programs = programs.filter(|(_, program)| wanted(program) && export(program).is_ok());
    let programs: Vec<_> = programs.take(count).collect();
    assert_eq!(programs.len(), count);
    programs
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
    let programs = generated(PROGRAMS, |_| true);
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
    let seeds = programs.last().unwrap().0 + 1;
    println!("{PROGRAMS} programs agree; {} others were refused", seeds - PROGRAMS as u64);
}

#[test]
#[ignore = "needs Coq"]
fn the_model_agrees_with_the_machine_on_edge_cases() {
    coqc(&export(&support::read(&contents("tests/coq/edge_cases.kernel"))).unwrap()).unwrap();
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

/// The claim that the Coq function `in_coq` makes of `program` what the pass `in_rust` does.
fn same_result(in_coq: &str, in_rust: &str, program: &Program) -> String {
    let pipeline = Pipeline::parse(in_rust).unwrap();
    let result = pipeline.run(program, lockstep::platform::program()).unwrap();
    let [before, after] = [program, &result].map(|program| export(program).unwrap());
    format!(
        "From Lockstep Require Import Passes Labels.\n{}{}\
         Goal same_but_for_labels ({in_coq} Before.exported) After.exported.\n\
         Proof. vm_compute. reflexivity. Qed.\n",
        module("Before", &before),
        module("After", &after),
    )
}

fn assert_same_results(in_coq: &str, in_rust: &str, wanted: impl Fn(&Program) -> bool) {
    let programs = generated(PROGRAMS_PER_PASS, wanted);
    let claims = programs.iter().map(|(seed, it)| (*seed, same_result(in_coq, in_rust, it)));
    check_all(&claims.collect::<Vec<_>>());
}

fn has(program: &Program, construct: Construct) -> bool {
    construct.first_in(program, lockstep::platform::program()).is_some()
}

#[test]
#[ignore = "needs Coq"]
fn the_proved_logical_pass_is_the_shipped_one() {
    assert_same_results("logical", "logical", |it| has(it, Construct::Logical));
}

#[test]
#[ignore = "needs Coq"]
fn the_proved_do_while_pass_is_the_shipped_one() {
    // The Rust pass rewrites `for` loops as well.
    assert_same_results("do_while", "loops", |it| {
        has(it, Construct::Do) && !has(it, Construct::For)
    });
}

#[test]
#[ignore = "needs Coq"]
fn the_comparison_of_passes_sees_a_jump_to_another_label() {
    let program = support::read("method main() { do next: { break next; } while (false); }");
    let claim = same_result("do_while", "loops", &program);
    coqc(&claim).unwrap();
    let (start, end) = claim.rsplit_once("SBreak 1").unwrap();
    let complaint = coqc(&format!("{start}SBreak 0{end}")).unwrap_err();
    assert!(complaint.contains("Unable to unify"), "{complaint}");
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
