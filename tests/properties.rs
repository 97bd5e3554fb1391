//! What holds for every generated program.

use lockstep::check::Verdict;
use lockstep::fuzz::{Campaign, Profile};
use lockstep::kernel::{Program, verify};
use lockstep::machine::{End, Event, Machine, Rule, RuleSet, Settings, State};
use lockstep::platform;
use lockstep::text::{self, Form};
use lockstep::transforms::{self, Pipeline};

const FUEL: u64 = 2_000_000;

/// Runs `property` on the first `count` programs, and says which one it fails for.
fn for_programs(count: u64, mut property: impl FnMut(&Program, Settings) -> Result<(), String>) {
    for seed in 0..count {
        let program = Profile::default().generate(seed);
        let mut settings = Settings::default();
        settings.enable_asserts = seed % 2 == 1;
        if let Err(message) = property(&program, settings) {
            panic!("seed {seed}: {message}\n{}", text::print(&program, Form::Short));
        }
    }
}

fn same<T: PartialEq + std::fmt::Debug>(left: T, right: T) -> Result<(), String> {
    if left == right { Ok(()) } else { Err(format!("{left:?}\nis not\n{right:?}")) }
}

type Trace = (Vec<String>, Option<End>);

fn trace(events: impl IntoIterator<Item = Event>) -> Vec<String> {
    events.into_iter().map(|event| event.text.to_string()).collect()
}

fn fused(program: &Program, settings: Settings) -> Trace {
    let machine = Machine::new(program, settings);
    let mut state = machine.start(program.main().unwrap());
    (trace(machine.events(&mut state, Some(FUEL))), state.end().cloned())
}

/// Takes single steps, and hands each state and the rules that led to it to `after_step`.
fn stepped(
    program: &Program,
    settings: Settings,
    mut after_step: impl FnMut(&mut State, Vec<Rule>),
) -> Trace {
    let machine = Machine::new(program, settings);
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
fn programs_are_well_formed() {
    for_programs(1000, |program, _| same(verify(program, platform::program()), Vec::new()));
}

#[test]
fn programs_end_and_seldom_by_an_exception() {
    let mut uncaught = 0;
    for_programs(1000, |program, settings| match fused(program, settings).1 {
        Some(End::Finished) => Ok(()),
        Some(End::Uncaught(_)) => {
            uncaught += 1;
            Ok(())
        }
        end => Err(format!("{end:?}")),
    });
    assert!(uncaught < 50, "{uncaught}");
}

#[test]
fn programs_use_nearly_all_of_the_rules() {
    let mut used = RuleSet::default();
    for_programs(300, |program, settings| {
        stepped(program, settings, |_, rules| used.extend(rules));
        Ok(())
    });
    let unused: Vec<_> = Rule::ALL.iter().filter(|&&rule| !used.contains(rule)).collect();
    assert!(unused.len() * 20 <= Rule::ALL.len(), "{unused:?}");
}

#[test]
fn printed_programs_read_back_the_same() {
    for_programs(300, |program, settings| {
        for form in [Form::Full, Form::Short] {
            let printed = text::print(program, form);
            let read = text::read(&printed).map_err(|error| error.to_string())?;
            same(text::print(&read, form), printed)?;
            same(fused(&read, settings.clone()), fused(program, settings.clone()))?;
        }
        Ok(())
    });
}

#[test]
fn the_full_form_of_a_short_program_reads_back_the_same() {
    for_programs(300, |program, settings| {
        let reread = |program: &Program, form| text::read(&text::print(program, form)).unwrap();
        let read = reread(&reread(program, Form::Short), Form::Full);
        same(fused(&read, settings.clone()), fused(program, settings))
    });
}

#[test]
fn fused_steps_agree_with_single_steps() {
    for_programs(300, |program, settings| {
        same(fused(program, settings.clone()), stepped(program, settings, |_, _| {}))
    });
}

#[test]
fn collection_changes_no_trace() {
    for_programs(100, |program, settings| {
        let collected = stepped(program, settings.clone(), |state, _| *state = state.canonical());
        same(collected, fused(program, settings))
    });
}

fn assert_preserves_behaviour(pipeline: &Pipeline, count: u64) {
    let summary = Campaign::new(1, count).run(pipeline, |_| true);
    if let Some((number, failure)) = summary.failure {
        panic!("{pipeline:?}, program {number}:\n{}", failure.shrink(pipeline, |_| true));
    }
    assert_eq!(
        summary.verdict(),
        Verdict::Equivalent,
        "{pipeline:?}: {:?}",
        summary.first_inconclusive
    );
    assert!(summary.changed * 3 > count, "{pipeline:?} changed only {}", summary.changed);
}

#[test]
fn every_correct_pass_preserves_behaviour() {
    transforms::passes().for_each(|pass| assert_preserves_behaviour(&Pipeline::new(&[pass]), 100));
}

#[test]
fn all_the_passes_together_preserve_behaviour() {
    assert_preserves_behaviour(&Pipeline::new(&Vec::from_iter(transforms::passes())), 100);
}
