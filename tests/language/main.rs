//! What each construct of Kernel does, pinned by small programs. Together they use every rule.

#[path = "../support/mod.rs"]
mod support;

use lockstep::kernel::Program;
use lockstep::machine::{End, Machine, Rule, RuleSet, Settings};

/// Makes a test of each `name: program => output`, and lists the programs for the rule coverage.
/// In an output, ` | ` stands for a line break.
macro_rules! claims {
    ($($name:ident: $source:literal => $expected:literal;)*) => {
        pub const PROGRAMS: &[&str] = &[$($source),*];
        $(#[test]
        fn $name() {
            crate::check($source, $expected);
        })*
    };
}

mod calls;
mod classes;
mod control;
mod expressions;
mod types;
mod variables;

/// `attempt(f)` prints what `f` returns or throws; `say(x)` prints `x` and returns it.
const HELPERS: &str = r#"
    method attempt(() -> dynamic f) -> void {
      try { print(f()); } on NoSuchMethodError catch (e) { print("no such method"); } catch (e) { print(e); }
    }
    method say(dynamic x) { print(x); return x; }
"#;

fn program(source: &str) -> Program {
    support::read(&format!("{source}{HELPERS}"))
}

fn with_asserts() -> Settings {
    let mut settings = Settings::default();
    settings.enable_asserts = true;
    settings
}

/// The output must be the same with fused steps and with single ones.
#[track_caller]
fn check(source: &str, expected: &str) {
    let program = program(source);
    assert_eq!(support::run_program(&program, with_asserts()).replace('\n', " | "), expected);
    assert_eq!(single_step(&program, &mut RuleSet::default()).join(" | "), expected);
}

fn single_step(program: &Program, used: &mut RuleSet) -> Vec<String> {
    let machine = Machine::new(program, with_asserts());
    let mut state = machine.start(program.main().expect("the program has a main"));
    while state.end().is_none() {
        used.extend(machine.step(&mut state).iter().map(|transition| transition.rule));
    }
    let events = std::iter::from_fn(|| state.take_event());
    let mut lines: Vec<_> = events.map(|event| event.text.to_string()).collect();
    lines.extend(state.end().filter(|&end| *end != End::Finished).map(End::to_string));
    lines
}

#[test]
fn every_rule_is_used_by_a_program_whose_output_is_pinned() {
    let topics = [
        calls::PROGRAMS,
        classes::PROGRAMS,
        control::PROGRAMS,
        expressions::PROGRAMS,
        types::PROGRAMS,
        variables::PROGRAMS,
    ];
    let mut used = RuleSet::default();
    for source in topics.concat() {
        single_step(&program(source), &mut used);
    }
    let unused: Vec<_> = Rule::ALL.iter().filter(|&&rule| !used.contains(rule)).collect();
    assert!(unused.is_empty(), "no program uses {unused:?}");
}

#[test]
fn asserts_are_off_by_default() {
    let source =
        r#"method main() { assert(say(false)); assert { print("block"); } print("end"); }"#;
    assert_eq!(support::run_program(&program(source), Settings::default()), "end");
}

#[test]
fn needless_parentheses_in_a_dump_make_a_record() {
    let dump = r#"library;
import self as self;
import "dart:core" as core;

static method main() → void {
  dynamic r = (1.{core::num::+}(2){(core::num) → core::int});
  core::print((r));
  core::print((r as core::Object).{core::Object::toString}(){() → core::String});
}
"#;
    assert_eq!(support::run(dump), "((3))\n(3)");
}
