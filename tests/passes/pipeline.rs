//! Pipelines: prerequisites, and holding a pass to what it declares.

use lockstep::kernel::{ExprKind, Program, Variable};
use lockstep::platform;
use lockstep::transforms::{Construct, Pass, Pipeline, Preserves, find};

use crate::{preserves, read};

struct Own {
    removes: &'static [Construct],
    run: fn(&mut Program),
}

const IDLE: Own = Own { removes: &[Construct::Do], run: |_| {} };
const DANGLING: Own = Own {
    removes: &[],
    run: |program| {
        program.rewrite_exprs(|expr| match expr.kind {
            ExprKind::Constant(_) => Variable::fresh("stray").into(),
            _ => expr,
        });
    },
};

impl Pass for Own {
    fn name(&self) -> &str {
        "own"
    }

    fn summary(&self) -> &str {
        "breaks a promise"
    }

    fn removes(&self) -> &[Construct] {
        self.removes
    }

    fn run(&self, program: &mut Program, _: &Program) {
        (self.run)(program);
    }
}

const LOOP: &str = "method main() {\n  do {} while (false);\n}";

fn names(list: &str) -> Vec<&'static str> {
    Pipeline::parse(list).unwrap().passes().iter().map(|&pass| pass.name()).collect()
}

#[test]
fn a_prerequisite_runs_unless_it_has_only_just_run() {
    assert_eq!(names("late"), ["mixins", "late"]);
    assert_eq!(names("mixins, late"), ["mixins", "late"]);
    assert_eq!(names("mixins,fold,late"), ["mixins", "fold", "mixins", "late"]);
}

#[test]
fn one_whole_program_pass_narrows_what_a_pipeline_preserves() {
    assert_eq!(Pipeline::parse("fold").unwrap().preserves(), Preserves::EveryEntry);
    assert_eq!(Pipeline::parse("devirtualize,fold").unwrap().preserves(), Preserves::Main);
}

#[test]
fn an_unknown_name_is_answered_with_the_known_ones() {
    let error = |list| Pipeline::parse(list).unwrap_err().to_string();
    assert!(error("fold,forin").starts_with("no pass is called `forin`; the passes are mixins, "));
    assert!(error("switch/x").contains("that pass are switch/reevaluate-value, "));
}

#[test]
fn a_construct_that_is_left_is_blamed_on_its_pass() {
    let fault = Pipeline::new(&[&IDLE]).run(&read(LOOP), platform::program()).unwrap_err();
    let expected = "after the pass `own`: 2:3: a `do` loop is left, which it should remove";
    assert_eq!(fault.to_string(), expected);
}

#[test]
fn stages_end_at_the_first_ill_formed_result() {
    let pipeline = Pipeline::new(&[find("loops").unwrap(), &DANGLING, find("fold").unwrap()]);
    let stages = pipeline.stages(&read(LOOP), platform::program());
    let outcomes: Vec<_> = stages.iter().map(|it| (it.pass.name(), it.fault.is_some())).collect();
    assert_eq!(outcomes, [("loops", false), ("own", true)]);
}

#[test]
fn a_program_that_was_ill_formed_is_not_the_fault_of_a_pass() {
    let program = read("class A = A with A {} method main() { print(this); print(1); }");
    let passes: Vec<_> = lockstep::transforms::passes().chain([&DANGLING as &dyn Pass]).collect();
    assert!(Pipeline::new(&passes).run(&program, platform::program()).is_ok());
}

#[test]
fn a_later_pass_may_bring_back_what_an_earlier_one_removed() {
    let source = "method main() { switch (2) { case 1: case 2: { print(true && true); } } }";
    preserves("logical,switch", source, "true");
}
