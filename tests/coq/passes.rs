//! The proved passes against the shipped ones, and against their seeded bugs.

use lockstep::coq::export;
use lockstep::kernel::Program;
use lockstep::transforms::{Construct, Pipeline};

use crate::checking::{check_all, coqc, generated, module, sample};
use crate::{contents, support};

const PROGRAMS_PER_PASS: usize = 40;

/// A pass with a theorem.
struct Proved {
    in_rust: &'static str,
    /// Its theorem is called `<in_coq>_correct`.
    in_coq: &'static str,
    /// The module that has the theorem.
    module: &'static str,
}

const FOR_IN: Proved = Proved { in_rust: "for-in", in_coq: "for_in", module: "ForInCorrect" };
const LOOPS: Proved = Proved { in_rust: "loops", in_coq: "loops", module: "LoopsCorrect" };
const MIXINS: Proved = Proved { in_rust: "mixins", in_coq: "mixins", module: "MixinsCorrect" };
const FINALLY: Proved = Proved { in_rust: "finally", in_coq: "finally", module: "FinallyCorrect" };
const SWITCH: Proved = Proved { in_rust: "switch", in_coq: "switch", module: "SwitchCorrect" };
const LOGICAL: Proved = Proved { in_rust: "logical", in_coq: "logical", module: "LogicalCorrect" };

fn transformed(pass: &str, program: &Program) -> Program {
    Pipeline::parse(pass).unwrap().run(program, lockstep::platform::program()).unwrap()
}

impl Proved {
    /// Defines `Before` and `After`, and applies the theorem to the first. That fails unless the
    /// program meets the side conditions.
    fn applied(&self, before: &Program, after: &Program) -> String {
        let Proved { in_coq, module: proofs, .. } = self;
        let [before, after] = [before, after].map(|program| export(program).unwrap());
        format!(
            "From Lockstep Require Import Names {proofs}.\n{}{}\
             Goal equivalent Before.exported ({in_coq} Before.exported).\n\
             Proof. apply {in_coq}_correct; vm_compute; reflexivity. Qed.\n",
            module("Before", &before),
            module("After", &after),
        )
    }

    /// The claim that the theorem holds of `program`, and that the Rust pass gives the same result.
    fn same_result(&self, program: &Program) -> String {
        format!(
            "{}Goal same_but_for_names ({} Before.exported) After.exported.\n\
             Proof. vm_compute. reflexivity. Qed.\n",
            self.applied(program, &transformed(self.in_rust, program)),
            self.in_coq,
        )
    }

    /// Checks that claim for the programs in `sources`, and for generated ones with the `construct`.
    fn is_shipped(&self, construct: Construct, sources: &[&str]) {
        for source in sources {
            coqc(&self.same_result(&sample(source))).expect(source);
        }
        let has = |it: &Program| construct.first_in(it, lockstep::platform::program()).is_some();
        let programs = generated(PROGRAMS_PER_PASS, has);
        let claims = programs.iter().map(|(seed, it)| (*seed, self.same_result(it)));
        check_all(&claims.collect::<Vec<_>>());
    }

    /// The claim that the theorem holds of the witness of `bug`, but not with `pass` in the place
    /// of the proved one.
    fn refutation(&self, bug: &str, pass: &str) -> String {
        let witness = support::read(&contents(&format!("tests/passes/witnesses/{bug}.kernel")));
        format!(
            "{}Goal ~ equivalent Before.exported After.exported.\nProof.\n\
             apply (different_results_refute Before.agrees_with_machine After.agrees_with_machine).\n\
             discriminate.\nQed.\n",
            self.applied(&witness, &transformed(pass, &witness)),
        )
    }
}

#[test]
#[ignore = "needs Coq"]
fn the_proved_for_in_pass_is_the_shipped_one() {
    FOR_IN.is_shipped(Construct::ForIn, &["lists"]);
}

#[test]
#[ignore = "needs Coq"]
fn the_proved_loops_pass_is_the_shipped_one() {
    LOOPS.is_shipped(Construct::For, &["control"]);
}

#[test]
#[ignore = "needs Coq"]
fn the_proved_mixins_pass_is_the_shipped_one() {
    MIXINS.is_shipped(Construct::MixinApplication, &["anonymous_mixins", "compiled_mixins"]);
}

#[test]
#[ignore = "needs Coq"]
fn the_proved_finally_pass_is_the_shipped_one() {
    FINALLY.is_shipped(Construct::TryFinally, &["control"]);
}

#[test]
#[ignore = "needs Coq"]
fn the_proved_switch_pass_is_the_shipped_one() {
    SWITCH.is_shipped(Construct::Switch, &["control"]);
}

#[test]
#[ignore = "needs Coq"]
fn the_proved_logical_pass_is_the_shipped_one() {
    LOGICAL.is_shipped(Construct::Logical, &["control"]);
}

#[test]
#[ignore = "needs Coq"]
fn coq_refutes_a_seeded_bug_of_each_proved_pass() {
    let refutations = [
        (FOR_IN, "shared-variable"),
        (LOOPS, "shared-variables"),
        (LOOPS, "continue-leaves-do"),
        (MIXINS, "super-skips-applications"),
        (FINALLY, "break-skips-finalizer"),
        (SWITCH, "continue-falls-through"),
        (LOGICAL, "negation-keeps-operator"),
    ];
    for (pass, mistake) in refutations {
        let bug = format!("{}/{mistake}", pass.in_rust);
        coqc(&pass.refutation(&bug, &bug)).expect(&bug);
    }
}

#[test]
#[ignore = "needs Coq"]
fn coq_does_not_refute_a_correct_pass() {
    let complaint = coqc(&FOR_IN.refutation("for-in/shared-variable", "for-in")).unwrap_err();
    assert!(complaint.contains("discriminable"), "{complaint}");
}

#[test]
#[ignore = "needs Coq"]
fn a_theorem_does_not_apply_where_its_side_condition_fails() {
    let named_mixins = sample("mixins");
    let function_case = support::read("method main() { if (false) switch (1) { case main: {} } }");
    for (pass, program) in [(MIXINS, named_mixins), (SWITCH, function_case)] {
        let complaint = coqc(&pass.applied(&program, &program)).unwrap_err();
        assert!(complaint.contains(r#"Unable to unify "true" with "false""#), "{complaint}");
    }
}

#[test]
#[ignore = "needs Coq"]
fn the_comparison_of_passes_sees_another_label_or_variable() {
    let source =
        "method main() { var a = 1; var b = 1; do next: { () => a; break next; } while (false); }";
    let claim = LOOPS.same_result(&support::read(source));
    coqc(&claim).unwrap();
    for (right, wrong) in [("SBreak 1", "SBreak 0"), ("EVariable 0", "EVariable 1")] {
        let (start, end) = claim.rsplit_once(right).unwrap();
        let complaint = coqc(&format!("{start}{wrong}{end}")).unwrap_err();
        assert!(complaint.contains("Unable to unify"), "{wrong}: {complaint}");
    }
}
