//! What we do not know is inconclusive, with its cause.

use lockstep::check::{Options, Reason, Side, check};
use lockstep::machine::Cause;

use super::{report_with, support, versions};

#[track_caller]
fn reason(source: &str) -> Reason {
    let [before, after] = versions(source);
    let mut options = Options::default();
    options.fuel = 1_000_000;
    options.machine.max_call_depth = 1000;
    let report = report_with(&before, &after, &options);
    report.reason().unwrap_or_else(|| panic!("{report}")).clone()
}

#[test]
fn a_loop_that_only_runs_out_of_fuel_is_inconclusive() {
    let source = "method main() { int i = 0; while (true) i = i + «1¦2»; }";
    assert_eq!(reason(source), Reason::Limit(Side::Before, Cause::Fuel(1_000_000)));
}

#[test]
fn an_end_against_a_long_run_is_inconclusive() {
    let source = "method f(int x) { int i = 0; while («false¦x == 9») i = i + 1; }";
    assert!(matches!(reason(source), Reason::Limit(Side::After, Cause::Fuel(_))));
}

#[test]
fn a_difference_late_in_a_loop_is_not_called_equivalent() {
    let source =
        "method f(int n) { for (int i = 0; i < n; i = i + 1) if (i == 80000000) print(«1¦2»); }";
    assert!(matches!(reason(source), Reason::Limit(_, Cause::Fuel(_))));
}

#[test]
fn unbounded_recursion_is_inconclusive() {
    let source = "method main() { main(); print(«1¦2»); }";
    assert_eq!(reason(source), Reason::Limit(Side::Before, Cause::CallDepth(1000)));
}

#[test]
fn a_member_that_we_lack_is_named() {
    let source = "method main() { try { «¦core::noSuchFunction();» } catch (e) {} }";
    let cause = Cause::Unsupported("dart:core::noSuchFunction".into());
    assert_eq!(reason(source), Reason::Limit(Side::After, cause));
}

#[test]
fn a_stuck_original_is_inconclusive() {
    let source = "method main() { Vector v = MakeVector(1); print(v[«1¦2»]); }";
    assert!(matches!(reason(source), Reason::OriginalIsStuck(_)));
}

#[test]
fn an_entry_that_cannot_be_called_is_inconclusive() {
    assert_eq!(reason("method f(Never x) { print(«1¦2»); }"), Reason::NoInputs);
}

#[test]
fn programs_without_a_common_entry_are_inconclusive() {
    assert_eq!(reason("method _f() { print(«1¦2»); }"), Reason::NoEntries);
}

#[test]
fn losing_main_is_inconclusive() {
    assert_eq!(reason("method f() {} «method main() { print(1); }¦»"), Reason::LostMain);
}

#[test]
fn an_unknown_entry_is_an_error_that_lists_the_known_ones() {
    let program = support::read("class C { constructor(); } method f() {}");
    let error = check(&program, &program, &Options::for_entry("g")).unwrap_err();
    assert_eq!(error.to_string(), "there is no entry called `g`; the entries are C.new, f");
    assert!(check(&program, &program, &Options::for_entry("self::C::•")).is_ok());
}
