//! The size of the state graph, where the effort goes, and what it covers.

use lockstep::check::{Finding, Scope, Side};

use super::{assert_equivalent, assert_events, report, witness};

#[track_caller]
fn assert_graph(source: &str, paths: usize, states: usize) {
    let report = assert_equivalent(source, Scope::Exhaustive);
    assert_eq!((report.entries[0].paths, report.entries[0].states), (paths, states));
}

#[test]
fn a_straight_run_has_a_start_and_an_end() {
    assert_graph("method main() { print(«1 + 1¦2»); }", 1, 2);
}

/// Each call is two choices: whether it throws, and then what it returns.
const COIN: &str = "external method coin() -> bool;";

#[test]
fn paths_that_keep_their_choices_form_a_tree() {
    // The start, two choices for the first coin and four for the second, and the two ends.
    let main =
        "method main() { final bool a = coin(); final bool b = coin(); print(«a && b¦a & b»); }";
    assert_graph(&format!("{COIN} {main}"), 7, 9);
}

#[test]
fn paths_that_forget_their_choices_merge() {
    // The start, two choices for each coin, and the two ends. The garbage differs by the path.
    let main = "method main() {
        if (coin()) <int>[1];
        if (coin()) new Object();
        if (coin()) «¦0»;
    }";
    assert_graph(&format!("{COIN} {main}"), 7, 9);
}

#[test]
fn a_loop_on_choices_closes_into_a_cycle() {
    // The first call also initializes the harness, so it is the second that repeats.
    assert_graph(
        &format!("{COIN} method main() {{ «while (coin()) {{}}¦for (; coin();) {{}}» }}"),
        4,
        6,
    );
}

#[test]
fn an_entry_that_cannot_reach_the_change_is_identical_even_if_it_never_ends() {
    let report = assert_equivalent(
        "method spin() { int i = 0; while (true) i = i + 1; }
         method f() return «1 + 1¦2»;",
        Scope::Exhaustive,
    );
    assert!(matches!(report.entries[0].finding, Finding::Equivalent(Scope::Identical)));
}

#[test]
fn a_difference_is_found_in_an_entry_that_reaches_very_many_members() {
    let members: String = (0..600).map(|n| format!("field int x{n} = 0;")).collect();
    let reads: String = (0..600).map(|n| format!("x{n};")).collect();
    let witness = witness(&format!("{members} method f() {{ {reads} x599 = «1¦2»; }}"));
    assert_events(&witness, "x599 is 1", "x599 is 2");
}

#[test]
fn coverage_counts_the_changed_pieces_that_ran() {
    let coverage = report(
        "method main() {
           print(0);
           print(«1 + 1¦2»);
           if (false)
             print(«1¦2»);
         }",
    )
    .coverage;
    let missed: Vec<_> = coverage.missed.iter().map(|(side, at)| (*side, at.line)).collect();
    assert_eq!((coverage.changed, missed), (4, vec![(Side::Before, 5), (Side::After, 5)]));
}

#[test]
fn an_assert_that_is_off_has_not_run() {
    let coverage = report("method main() { assert(«1 > 2¦1 < 2»); }").coverage;
    assert_eq!((coverage.changed, coverage.executed()), (2, 0));
}

#[test]
fn a_change_that_nothing_reaches_has_no_coverage() {
    let source = "method _unused() { print(«1¦2»); } method main() {}";
    let coverage = assert_equivalent(source, Scope::Exhaustive).coverage;
    assert_eq!((coverage.changed, coverage.executed()), (2, 0));
}
