//! Representation is not behaviour, and each `equivalent` says how much it covers.

use lockstep::check::{Scope, Side};

use super::assert_equivalent;

#[test]
fn the_same_code_is_identical_without_a_run() {
    let report =
        assert_equivalent("method main() { while (true) «¦ »print(1); }", Scope::Identical);
    assert_eq!(report.entries[0].paths, 0);
}

#[test]
fn a_main_without_choices_is_exhaustive() {
    assert_equivalent("method main() { print(«1 + 1¦2»); }", Scope::Exhaustive);
}

#[test]
fn boolean_parameters_are_exhaustive() {
    let source = "method f(bool a, bool? b) return «a && b == null¦a ? b == null : false»;";
    assert_eq!(assert_equivalent(source, Scope::Exhaustive).entries[0].paths, 6);
}

#[test]
fn integer_parameters_are_bounded_without_a_solver() {
    let report = assert_equivalent("method f(int x) return «x * 2¦x + x»;", Scope::Bounded);
    assert!(report.entries[0].bounds.contains(&"no solver was used".into()));
}

#[test]
fn the_same_silent_divergence_is_equivalent() {
    assert_equivalent(
        "method main() { print(1); «while (true) {}¦for (;;) {}» }",
        Scope::Exhaustive,
    );
}

#[test]
fn the_same_endless_output_is_equivalent() {
    let source = "method main() { «while (true) print(1);¦for (;;) { print(1); print(1); }» }";
    assert_equivalent(source, Scope::Exhaustive);
}

#[test]
fn temporaries_do_not_change_identity_hashes() {
    let source = "method main() { «¦new Object(); <int>[1];» print(new Object().hashCode); }";
    assert_equivalent(source, Scope::Exhaustive);
}

#[test]
fn a_generator_is_equivalent_to_an_iterable_that_does_the_same() {
    assert_equivalent(
        "method f() -> Iterable<int> «sync* { yield 1; yield 2; }¦return <int>[0, 1].map<int>((int x) -> int => x + 1);»",
        Scope::Bounded,
    );
}

#[test]
fn a_task_that_does_nothing_is_no_difference() {
    let source = "method f(List<int> xs) { «asy::scheduleMicrotask(() {});¦» return xs.length; }";
    assert_equivalent(source, Scope::Bounded);
}

#[test]
fn members_on_one_side_are_reported_and_no_difference() {
    let report = assert_equivalent(
        "class C { field int «_a¦_b» = 1; constructor(); get x() return this.«_a¦_b»; }
         «method gone() {}¦»",
        Scope::Bounded,
    );
    let one_sided: Vec<_> = report.one_sided.iter().map(|(side, name)| (*side, &**name)).collect();
    let [before, after] = [Side::Before, Side::After];
    let expected =
        [(before, "C._a"), (before, "C._a="), (before, "gone"), (after, "C._b"), (after, "C._b=")];
    assert_eq!(one_sided, expected);
}

#[test]
fn cyclic_and_endless_objects_are_compared_in_finite_time() {
    assert_equivalent(
        "class Node {
           field Node? next = null;
           constructor() { this.next = this; }
           get fresh() -> Node return new Node();
           method size() return «1 + 1¦2»;
         }",
        Scope::Bounded,
    );
}

#[test]
fn a_loop_up_to_an_extreme_input_is_cut_off_openly() {
    let report = assert_equivalent(
        "method sum(int n) { int s = 0;
           «for (int i = 0; i < n; i = i + 1) s = s + i;¦int i = 0; while (i < n) { s = s + i; i = i + 1; }»
           return s; }",
        Scope::Bounded,
    );
    assert!(report.entries[0].bounds.iter().any(|bound| bound.contains("cut off")));
}

#[test]
fn a_receiver_that_no_heap_holds_is_left_out_openly() {
    let report = assert_equivalent(
        "method low(Buffer buffer) -> int return «buffer._bytes.length & 2147483647¦2147483647 & buffer._bytes.length»;
         final class Buffer {
           final field List<int> _bytes;
           constructor(int length) : _bytes = List::filled<int>(length, 0);
         }",
        Scope::Bounded,
    );
    let mut bounds = report.entries.iter().flat_map(|entry| &entry.bounds);
    assert!(bounds.any(|bound| bound.starts_with("inputs that are too large")), "{report}");
}
