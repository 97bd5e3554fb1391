//! What a client may do that a pass may wrongly take to be impossible.

use lockstep::check::{Mismatch, Scope, Witness};

use super::{assert_calls, assert_equivalent, assert_events, witness};

#[track_caller]
fn assert_mentions(witness: &Witness, text: &str) {
    assert!(witness.calls.iter().any(|call| call.contains(text)), "{:#?}", witness.calls);
}

#[test]
fn a_callback_calls_back_in() {
    let witness = witness(
        "final class Bell {
           field int _rings = 0;
           constructor();
           method ring(() -> void listener) -> int { this._rings = 1; listener(); return «this._rings¦1»; }
           method reset() -> void { this._rings = 0; }
         }",
    );
    assert_eq!(witness.calls.last().unwrap(), "  bell.reset();");
}

#[test]
fn a_callback_changes_another_argument() {
    let witness = witness(
        "method f(Set<int> s, () -> void g) -> int { final int n = s.length; g(); return «s.length¦n»; }",
    );
    assert_mentions(&witness, "  s.");
}

const GREETER: &str = "class Greeter { constructor(); method name() -> String return \"world\";
    method greet() -> String return «this.name()¦\"world\"»; }";

#[test]
fn a_subclass_overrides_what_was_inlined() {
    assert_calls(
        &witness(GREETER),
        &["var greeter = MyGreeter();", "// MyGreeter overrides name", "greeter.greet();"],
    );
}

#[test]
fn a_closed_class_has_no_such_subclass() {
    for modifier in ["final", "interface"] {
        assert_equivalent(&format!("{modifier} {GREETER}"), Scope::Bounded);
    }
}

#[test]
fn a_class_is_implemented_unless_its_modifiers_forbid_that() {
    let source =
        "class Cell { field int _value = 0; constructor(); get value() -> int return this._value; }
        method read(Cell cell) -> int return cell.«value¦_value»;";
    assert_mentions(&witness(&format!("interface {source}")), "FakeCell()");
    assert_equivalent(&format!("final {source}"), Scope::Bounded);
}

#[test]
fn a_list_has_a_narrower_type_than_is_asked_for() {
    let witness = witness(
        "method reset(List<num> xs) -> void { if (xs.isEmpty) return; «xs[0] = 0.5;¦» xs[0] = 0; }",
    );
    assert_eq!(witness.mismatch, Mismatch::Exception);
}

#[test]
fn a_list_cannot_grow() {
    let witness = witness("method f(List<int> xs) -> void { «xs.add(1); xs.removeLast();¦» }");
    assert_mentions(&witness, "List<int>.");
}

#[test]
fn a_dynamic_call_breaks_a_bound() {
    let witness = witness(
        "final class Box<T> { constructor(); method take<«covariant-by-class ¦»S extends T>() -> int return 1; }
         method use(Box<Object> box) -> int return box.take<String>();",
    );
    assert_eq!(witness.mismatch, Mismatch::Exception);
}

#[test]
fn an_input_changes_before_a_lazy_result_is_drained() {
    let witness = witness(
        "method f(List<int> xs) -> Iterable<int> return xs«¦.toList()».where((int x) -> bool => true);",
    );
    assert_eq!(witness.calls[1], "var iterable = f(xs);");
    assert!(witness.calls[2].starts_with("xs"), "{witness}");
}

#[test]
fn a_microtask_races_a_future() {
    let witness =
        witness("method f() -> asy::Future<int> async { await null; «await null;¦» return 1; }");
    assert_mentions(&witness, "await null");
}

#[test]
fn a_timer_races_a_timer() {
    let witness = witness(
        "method f() { asy::Timer(new Duration(milliseconds: «20¦30»), () { print(1); }); }",
    );
    assert_mentions(&witness, "Duration(milliseconds: ");
}

#[test]
fn a_tear_off_has_a_type() {
    let witness =
        witness("final class C { constructor(); method m(«¦covariant »int x) -> void {} }");
    assert_mentions(&witness, "c.m.runtimeType");
}

#[test]
fn a_result_is_compared_with_the_public_constants() {
    let witness = witness(
        "class Token { final field int id; const constructor(int id) : id = id; static const field Token a = const Token{id: 1}; }
         method pick() -> Token return «Token::a¦new Token(1)»;",
    );
    assert_events(&witness, "returns Token.a", "returns a Token");
}

#[test]
fn two_results_are_compared() {
    let witness = witness(
        "method _one() -> int return 1; method f() -> () -> int return «_one¦() -> int => 1»;",
    );
    assert_events(&witness, "returns true", "returns false");
}

#[test]
fn a_completer_is_completed() {
    let witness = witness("method f() return asy::«Completer::sync¦Completer»<int>();");
    assert_mentions(&witness, "result.complete");
}

#[test]
fn a_mixin_s_member_is_overridden() {
    let witness = witness(
        "abstract class M /*isMixinDeclaration*/ { method step() -> int return 1; method next() -> int return «this.step()¦1»; }",
    );
    assert_mentions(&witness, "overrides step");
}

#[test]
fn an_object_of_a_renamed_class_is_used_through_the_platform_s_interface() {
    let witness = witness(
        "class «_A¦_B» implements Comparable<int> { constructor(); method compareTo(int other) -> int return «1¦-1»; }
         method f() -> Comparable<int> return new «_A¦_B»();",
    );
    assert_mentions(&witness, ".compareTo(");
}

/// The entry alone would not let a client implement `Part`, which only another entry takes.
#[test]
fn a_series_replays_although_other_entries_were_checked_with_it() {
    let witness = witness(
        "class Part { constructor(); method size() -> int return «2¦1 + 1»; }
         final class Counter {
           field int _count = 0;
           constructor(Part part, int unused);
           method next() -> int return (this._count = this._count + 1) == 4 ? «0¦1» : 2;
         }",
    );
    assert_events(&witness, "returns 0", "returns 1");
}
