//! What holds for every generated program. `quickcheck` shrinks one for which a property fails.

use std::cell::RefCell;
use std::sync::atomic::{AtomicUsize, Ordering};

use lockstep::check::{Options, Verdict, check_pipeline};
use lockstep::fuzz::{Generated, Profile};
use lockstep::kernel::{Program, verify, verify_types};
use lockstep::machine::{End, Event, Machine, Rule, RuleSet, Settings, State};
use lockstep::platform;
use lockstep::text::{self, Form};
use lockstep::transforms::{self, Construct, Pass, Pipeline};
use quickcheck::{Arbitrary, Gen, QuickCheck, TestResult};

const FUEL: u64 = 2_000_000;

type Outcome = Result<(), String>;

/// It tries the same `count` inputs each time.
fn runner(count: u64) -> QuickCheck {
    let runner = QuickCheck::new().rng(Gen::from_size_and_seed(100, 1));
    runner.tests(count).min_tests_passed(count).max_tests(3 * count)
}

fn for_programs(count: u64, property: fn(Generated, Asserts) -> Outcome) {
    runner(count).quickcheck(property);
}

#[derive(Clone, Copy, Debug)]
struct Asserts(bool);

impl Arbitrary for Asserts {
    fn arbitrary(source: &mut Gen) -> Self {
        Asserts(bool::arbitrary(source))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.shrink().map(Asserts))
    }
}

impl Asserts {
    fn settings(self) -> Settings {
        let mut settings = Settings::default();
        settings.enable_asserts = self.0;
        settings
    }
}

fn same<T: PartialEq + std::fmt::Debug>(left: T, right: T) -> Outcome {
    if left == right { Ok(()) } else { Err(format!("{left:?}\nis not\n{right:?}")) }
}

type Trace = (Vec<String>, Option<End>);

fn trace(events: impl IntoIterator<Item = Event>) -> Vec<String> {
    events.into_iter().map(|event| event.text.to_string()).collect()
}

fn fused(program: &Program, asserts: Asserts) -> Trace {
    let machine = Machine::new(program, asserts.settings());
    let mut state = machine.start(program.main().unwrap());
    (trace(machine.events(&mut state, Some(FUEL))), state.end().cloned())
}

/// Takes single steps, and hands each state and the rules that led to it to `after_step`.
fn stepped(
    program: &Program,
    asserts: Asserts,
    mut after_step: impl FnMut(&mut State, Vec<Rule>),
) -> Trace {
    let machine = Machine::new(program, asserts.settings());
    let mut state = machine.start(program.main().unwrap());
    let mut events = Vec::new();
    while state.end().is_none() {
        let rules = machine.step(&mut state).iter().map(|transition| transition.rule).collect();
        events.extend(std::iter::from_fn(|| state.take_event()));
        after_step(&mut state, rules);
    }
    (trace(events), state.end().cloned())
}

#[test]
fn a_failing_property_is_shrunk() {
    fn has_no_switch(Generated(program): Generated) -> bool {
        Construct::Switch.first_in(&program, platform::program()).is_none()
    }
    let failure = runner(100).quicktest(has_no_switch as fn(_) -> _).unwrap_err();
    let shown = format!("{failure:?}");
    assert!(shown.contains("switch") && shown.matches("\\n").count() <= 8, "{shown}");
}

#[test]
fn programs_are_well_formed_and_well_typed() {
    for_programs(1000, |Generated(program), _| {
        same(verify(&program, platform::program()), Vec::new())?;
        same(verify_types(&program, platform::program()), Vec::new())
    });
}

#[test]
fn programs_end_and_seldom_by_an_exception() {
    static UNCAUGHT: AtomicUsize = AtomicUsize::new(0);
    for_programs(1000, |Generated(program), asserts| match fused(&program, asserts).1 {
        Some(End::Finished) => Ok(()),
        Some(End::Uncaught(_)) => {
            UNCAUGHT.fetch_add(1, Ordering::Relaxed);
            Ok(())
        }
        end => Err(format!("{end:?}")),
    });
    assert!(UNCAUGHT.load(Ordering::Relaxed) < 50, "{UNCAUGHT:?}");
}

#[test]
fn programs_use_nearly_all_of_the_rules() {
    let mut used = RuleSet::default();
    for seed in 0..300 {
        let program = Profile::default().generate(seed);
        stepped(&program, Asserts(seed % 2 == 1), |_, rules| used.extend(rules));
    }
    let unused: Vec<_> = Rule::ALL.iter().filter(|&&rule| !used.contains(rule)).collect();
    assert!(unused.len() * 20 <= Rule::ALL.len(), "{unused:?}");
}

#[test]
fn printed_programs_read_back_the_same() {
    for_programs(300, |Generated(program), asserts| {
        for form in [Form::Full, Form::Short] {
            let printed = text::print(&program, form);
            let read = text::read(&printed).map_err(|error| error.to_string())?;
            same(text::print(&read, form), printed)?;
            same(fused(&read, asserts), fused(&program, asserts))?;
        }
        Ok(())
    });
}

#[test]
fn the_full_form_of_a_short_program_reads_back_the_same() {
    for_programs(300, |Generated(program), asserts| {
        let reread = |program: &Program, form| text::read(&text::print(program, form)).unwrap();
        let read = reread(&reread(&program, Form::Short), Form::Full);
        same(fused(&read, asserts), fused(&program, asserts))
    });
}

#[test]
fn fused_steps_agree_with_single_steps() {
    for_programs(300, |Generated(program), asserts| {
        same(fused(&program, asserts), stepped(&program, asserts, |_, _| {}))
    });
}

#[test]
fn collection_changes_no_trace() {
    for_programs(100, |Generated(program), asserts| {
        let collected = stepped(&program, asserts, |state, _| *state = state.canonical());
        same(collected, fused(&program, asserts))
    });
}

thread_local! {
    /// The passes under test. A property is a plain function, which cannot capture them.
    static PASSES: RefCell<Vec<&'static dyn Pass>> = RefCell::default();
}

/// A program that favours what the passes rewrite.
#[derive(Clone, Debug)]
struct Favoured(Generated);

impl Arbitrary for Favoured {
    fn arbitrary(source: &mut Gen) -> Self {
        Favoured(Generated::with_profile(&PASSES.with_borrow(|it| Profile::favouring(it)), source))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.shrink().map(Favoured))
    }
}

/// A program that the passes leave alone does not count.
fn is_preserved(Favoured(Generated(program)): Favoured, asserts: Asserts) -> TestResult {
    let pipeline = PASSES.with_borrow(|passes| Pipeline::new(passes));
    let transformed = match pipeline.run(&program, platform::program()) {
        Ok(transformed) if transformed == program => return TestResult::discard(),
        Ok(transformed) => transformed,
        Err(fault) => return TestResult::error(fault.to_string()),
    };
    let read_back = text::read(&text::print(&transformed, Form::Full)).unwrap();
    let errors = [transformed, read_back].map(|it| verify_types(&it, platform::program()));
    if let Some(problem) = errors.iter().flatten().next() {
        return TestResult::error(format!("{pipeline:?}: {problem}"));
    }
    let mut options = Options::for_entry("main");
    options.machine = asserts.settings();
    let report = check_pipeline(&program, &pipeline, &options).unwrap();
    match report.verdict() {
        Verdict::Equivalent => TestResult::passed(),
        _ => TestResult::error(format!("{pipeline:?}: {report}")),
    }
}

fn assert_preserve(passes: Vec<&'static dyn Pass>) {
    PASSES.set(passes);
    runner(80).quickcheck(is_preserved as fn(_, _) -> _);
}

#[test]
fn every_correct_pass_preserves_behaviour_and_types() {
    transforms::passes().for_each(|pass| assert_preserve(vec![pass]));
}

#[test]
fn all_the_passes_together_preserve_behaviour_and_types() {
    assert_preserve(transforms::passes().collect());
}
