//! What a caller could only see indirectly is found, or else named among the bounds.

use lockstep::check::{Scope, Verdict};

use super::{assert_bound, assert_equivalent, assert_events, report, witness};

#[test]
fn a_renamed_static_is_read_through_the_members_that_use_it() {
    let source = |value: &str| {
        format!(
            "field bool «_a¦_b» = false;
         method start() {{ «_a = true¦_b = {value}»; }}
         method _flag() return «_a¦_b»;
         method isReady() return _flag();"
        )
    };
    assert_events(&witness(&source("false")), "isReady() is true", "isReady() is false");
    assert_equivalent(&source("true"), Scope::Bounded);
}

#[test]
fn a_renamed_static_shows_in_a_second_call() {
    let source = "field int «_a¦_b» = 0; method add(bool x) return «_a = _a + 1¦_b = 1»;";
    assert_events(&witness(source), "returns 2", "returns 1");
}

#[test]
fn a_renamed_field_is_read_through_the_methods_that_use_it() {
    let witness = witness(
        "class C {
           field int «_a¦_b» = 0;
           constructor();
           method read() return this.«_a¦_b»;
           method set(bool x) { «this._a = 1¦this._b = 2»; }
         }",
    );
    assert_events(&witness, "this.read() is 1", "this.read() is 2");
}

#[test]
fn an_object_of_a_renamed_class_is_read_through_its_interface() {
    let source = |value: u8| {
        format!(
            "abstract class I {{ abstract get v() -> int; }}
         class «_A¦_B» implements I {{ final field int v = «1¦{value}»; constructor(); }}
         method make() -> I return new «_A¦_B»();"
        )
    };
    assert_events(&witness(&source(2)), "result.v is 1", "result.v is 2");
    assert_equivalent(&source(1), Scope::Bounded);
}

#[test]
fn what_a_platform_error_carries_is_compared() {
    let class = "class K { final field int v; constructor(int v) : v = v; }";
    for (error, part) in [
        ("ArgumentError::value(new K(«1¦2»))", "invalidValue"),
        ("FormatException(\"text\", new K(«1¦2»))", "source"),
        ("asy::AsyncError(new K(«1¦2»), null)", "error"),
    ] {
        let witness = witness(&format!("{class} method f() {{ throw new {error}; }}"));
        assert_eq!(witness.before.event, format!("the exception.{part}.v is 1"));
    }
}

#[test]
fn a_lost_or_changed_supertype_is_found() {
    for header in ["A «implements Exception¦»", "A implements I<«int¦num»>"] {
        let witness =
            witness(&format!("abstract class I<T> {{}} class {header} {{ constructor(); }}"));
        assert!(witness.before.event.contains("its type as a"), "{witness}");
    }
}

#[test]
fn a_constant_that_became_a_new_object_is_not_the_one_that_a_client_writes() {
    let witness =
        witness("class A { const constructor(); } method f() return «const A{}¦new A()»;");
    assert_events(&witness, "returns the constant A of ()", "returns a A");
}

#[test]
fn a_callback_may_assign_a_static_or_empty_its_argument() {
    let assigning = "field int n = 0; method f(() -> void g) { n = 5; g(); return «n¦5»; }";
    assert_events(&witness(assigning), "returns 1", "returns 5");
    let emptying =
        "method f((List<int>) -> void g) { final xs = <int>[1]; g(xs); return «xs.length¦1»; }";
    assert_events(&witness(emptying), "returns 0", "returns 1");
}

#[test]
fn what_the_machine_fixes_or_does_not_compare_is_a_bound() {
    for (source, bound) in [
        ("method main() { print(«new DateTime::now().year¦1970»); }", "clock"),
        ("method main() { print(«bool::fromEnvironment(\"a\")¦false»); }", "environment"),
        ("method main() { «math::Random();¦» }", "one seed"),
        ("method f() { asy::Timer(new Duration(seconds: «1¦2»), () {}); }", "durations"),
        ("method f() return «col::LinkedHashSet::identity<int>()¦<int>{}»;", "equality"),
    ] {
        assert_bound(source, bound);
    }
}

#[test]
fn a_nested_constant_is_told_from_its_copy_by_a_second_call() {
    for table in ["const <List<int>>[const <int>[1]]", "const <Type>[int]"] {
        let element = if table.contains("Type") { "Type" } else { "List<int>" };
        let source = format!(
            "method table() -> Object return «{table}¦List::unmodifiable<{element}>({table})»;"
        );
        assert_eq!(witness(&source).calls.len(), 2, "{source}");
    }
}

#[test]
fn a_timer_is_asked_whether_it_is_active() {
    let source = "method start() -> asy::Timer {
        final asy::Timer timer = asy::Timer(new Duration(days: 1), () -> void {});
        «¦timer.cancel();»
        return timer;
    }";
    assert_events(&witness(source), "returns true", "returns false");
}

#[test]
fn an_entry_is_not_identical_if_the_platform_makes_a_dynamic_call_of_changed_code() {
    let report = report(
        "class Row { constructor(); get length() -> int return «1¦2»; }
         method fail() -> void { throw new IndexError(5, new Row()); }",
    );
    let entry = report.entries.iter().find(|it| it.name == "fail").unwrap();
    assert_eq!(entry.finding.verdict(), Verdict::Different, "{report}");
}
