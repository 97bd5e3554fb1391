//! The built-in passes, the seeded bugs, and pipelines.

mod fold;
mod members;
mod pipeline;
mod statements;
#[path = "../support/mod.rs"]
mod support;

use lockstep::check::{Options, Verdict, check_pipeline};
use lockstep::kernel::Program;
use lockstep::text::Form;
use lockstep::transforms::{Pipeline, faulty_passes, passes};
use lockstep::{platform, text};

fn read(source: &str) -> Program {
    text::read(source).unwrap_or_else(|error| panic!("{error}\n{source}"))
}

/// What `main` prints, with spaces between the lines.
fn output(source: &str) -> String {
    support::run(source).lines().collect::<Vec<_>>().join(" ")
}

fn transformed(names: &str, source: &str) -> String {
    let result = Pipeline::parse(names).unwrap().run(&read(source), platform::program());
    text::print(&result.unwrap_or_else(|fault| panic!("{fault}")), Form::Full)
}

fn all_passes() -> String {
    passes().map(|pass| pass.name()).collect::<Vec<_>>().join(",")
}

/// The passes change `source`, which prints `expected` before and after them. So it does if they
/// run twice, and after all the passes.
#[track_caller]
fn preserves(names: &str, source: &str, expected: &str) {
    assert_eq!(output(source), expected, "before the passes");
    assert_ne!(transformed(names, source), text::print(&read(source), Form::Full));
    for names in [names, &format!("{names},{names}"), &all_passes()] {
        let result = transformed(names, source);
        assert_eq!(output(&result), expected, "after {names}:\n{result}");
    }
}

#[test]
fn each_seeded_bug_is_different_on_its_witness_and_the_correct_pass_is_not() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/passes/witnesses");
    for bug in faulty_passes().map(|bug| bug.name()) {
        let source = std::fs::read_to_string(format!("{folder}/{bug}.kernel")).expect(bug);
        let witness = support::read(&source);
        let check = |names, options| {
            check_pipeline(&witness, &Pipeline::parse(names).unwrap(), &options).unwrap()
        };
        let (correct, _) = bug.split_once('/').unwrap();
        let mut brief = Options::default();
        brief.max_paths = 300;
        let report = check(correct, brief);
        assert_eq!(report.verdict(), Verdict::Equivalent, "{correct} on {bug}: {report}");

        let report = check(bug, Options::for_entry("main"));
        assert!(report.witness().is_some() && report.problems.is_empty(), "{bug}: {report}");
        assert_eq!(report.pass_at_fault.as_deref(), Some(bug));
    }
}
