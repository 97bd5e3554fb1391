//! Campaigns and shrinking, through the library.

mod support;

use lockstep::check::{Mismatch, Options};
use lockstep::fuzz::{Campaign, Failure, Generated, Profile};
use lockstep::kernel::{Program, verify};
use lockstep::platform;
use lockstep::text::{self, Form};
use lockstep::transforms::{Construct, Pass, Pipeline};
use quickcheck::Arbitrary;

fn short(program: &Program) -> String {
    text::print(program, Form::Short)
}

fn reduced(passes: &str, source: &str) -> Failure {
    let pipeline = Pipeline::parse(passes).unwrap();
    let failure = Failure::find(support::read(source), &pipeline, Options::default());
    failure.unwrap().shrink(&pipeline, |_| true)
}

#[test]
fn a_seed_stands_for_one_program() {
    let program = |seed| short(&Profile::default().generate(seed));
    assert_eq!(program(7), program(7));
    assert_ne!(program(7), program(8));
}

#[test]
fn a_profile_favours_what_its_pass_rewrites() {
    let count = |profile: Profile| {
        let has_switch =
            |it: &Program| Construct::Switch.first_in(it, platform::program()).is_some();
        (0..200).map(|seed| profile.generate(seed)).filter(has_switch).count()
    };
    let favouring = Profile::favouring(Pipeline::parse("switch").unwrap().passes());
    assert!(count(favouring) > 2 * count(Profile::default()));
}

#[test]
fn a_shrunk_program_keeps_its_names_its_entry_and_its_kind_of_mismatch() {
    let failure = reduced(
        "logical/eager-operand",
        "class Gauge {
           field int reads = 0;
           constructor() : super();
           get isHigh() -> bool { print(\"read\"); return this.reads > 2; }
           method reset() -> void { this.reads = 0; }
         }
         method unrelated(int x) -> int return x * 2;
         method alarm(bool isArmed, String name) -> bool {
           print(name);
           final Gauge gauge = new Gauge();
           gauge.reset();
           return isArmed && gauge.isHigh;
         }",
    );
    let (text, report) = (short(&failure.program), failure.outcome.unwrap());
    let witness = report.witness().unwrap();
    assert_eq!((&*witness.entry, witness.mismatch), ("alarm", Mismatch::Output));
    assert!(
        text.contains("isHigh") && !text.contains("unrelated") && !text.contains("reset"),
        "{text}"
    );
}

#[test]
fn seeded_bugs_are_found_and_shrunk_to_a_few_lines() {
    for name in ["loops/shared-variables", "switch/continue-falls-through", "late/no-second-check"]
    {
        let bug = Pipeline::parse(name).unwrap();
        let (_, failure) = Campaign::new(1, 2000).run(&bug, |_| true).failure.expect(name);
        let shrunk = failure.shrink(&bug, |_| true);
        assert_eq!(verify(&shrunk.program, platform::program()), []);
        assert!(short(&shrunk.program).lines().count() <= 15, "{shrunk}");
    }
}

#[test]
fn a_pass_that_panics_is_a_failure() {
    struct Panics;
    impl Pass for Panics {
        fn name(&self) -> &str {
            "panics"
        }

        fn summary(&self) -> &str {
            "cannot cope with a switch"
        }

        fn run(&self, program: &mut Program, platform: &Program) {
            assert!(Construct::Switch.first_in(program, platform).is_none(), "a switch");
        }
    }
    let pipeline = Pipeline::new(&[&Panics]);
    let (_, failure) = Campaign::new(1, 200).run(&pipeline, |_| true).failure.unwrap();
    let shrunk = failure.shrink(&pipeline, |_| true);
    assert!(short(&shrunk.program).lines().count() <= 3, "{shrunk}");
    assert_eq!(shrunk.outcome.unwrap_err().message, "a panic: a switch");
}

#[test]
fn quickcheck_shrinks_to_well_formed_programs_that_end() {
    let start = Generated::arbitrary(&mut quickcheck::Gen::from_size_and_seed(100, 1));
    let smaller: Vec<_> = start.shrink().take(50).collect();
    assert_eq!(smaller.len(), 50);
    for Generated(program) in smaller {
        assert_ne!(program, start.0);
        assert_eq!(verify(&program, platform::program()), []);
        let output = support::run_program(&program, Default::default());
        assert!(!output.contains("stuck:") && !output.contains("inconclusive:"), "{output}");
    }
}
