//! Differences that only a series of calls shows, and the witnesses for them.

use lockstep::check::{Finding, Options, Scope, Verdict};

use super::{
    assert_calls, assert_equivalent, assert_events, report, report_with, versions, witness,
};

#[test]
fn a_stack_that_became_a_queue_shows_after_two_pushes() {
    let witness = witness(
        "class Stack {
           final field List<int> _items = <int>[];
           constructor();
           method push(int x) -> void { this._items.add(x); }
           method pop() -> int return this._items.isEmpty ? -1 : this._items.«removeLast()¦removeAt(0)»;
         }",
    );
    assert_eq!((witness.calls.len(), &*witness.calls[0]), (4, "var stack = Stack();"), "{witness}");
    assert_eq!(witness.calls[3], "stack.pop();");
}

#[test]
fn a_series_goes_six_calls_deep() {
    let step = |name: &str, from: u32| {
        format!("method {name}() -> void {{ this._at = this._at == {from} ? {from} + 1 : 0; }}")
    };
    let steps = String::from_iter(
        ["a", "b", "c", "d", "e", "f"].into_iter().zip(0..).map(|(it, from)| step(it, from)),
    );
    let witness = witness(&format!(
        "final class Lock {{ field int _at = 0; constructor(); {steps} method open() -> bool return «this._at == 6¦false»; }}"
    ));
    let calls = ["a", "b", "c", "d", "e", "f", "open"].map(|name| format!("lock.{name}();"));
    assert_eq!(witness.calls[1..], calls);
}

#[test]
fn statics_have_series_too() {
    let witness = witness(
        "field int _depth = 0;
         method enter() -> void { _depth = _depth + 1; }
         method leave() -> void { if (_depth > 0) _depth = «_depth - 1¦0»; }
         method isInside() -> bool return _depth > 0;",
    );
    assert_calls(&witness, &["enter();", "enter();", "leave();", "isInside();"]);
}

#[test]
fn an_object_that_only_another_can_make_is_reached() {
    let witness = witness(
        "final class Ticket { final field int _n; constructor _(int n) : _n = n; method isThird() -> bool return this._n == «3¦-7»; }
         final class Office { field int _sold = 0; constructor(); method sell() -> Ticket return new Ticket::_(this._sold = this._sold + 1); }",
    );
    assert_events(&witness, "returns true", "returns false");
    assert_eq!(witness.calls.iter().filter(|call| call.contains("office.sell()")).count(), 3);
}

#[test]
fn a_buffer_is_filled_until_it_grows() {
    let witness = witness(
        "final class Log {
           field int _count = 0; field int _capacity = 16; field int _lost = 0;
           constructor();
           method add() -> void {
             if (this._count == this._capacity) { this._capacity = 2 * this._capacity; «¦this._lost = 1;» }
             this._count = this._count + 1;
           }
           get length() -> int return this._count - this._lost;
         }",
    );
    assert!(
        witness.before.event.ends_with(" 17") && witness.after.event.ends_with(" 16"),
        "{witness}"
    );
}

const PRIVATE_COUNTER: &str = "field int _n = 0; method bump() -> void { _n = _n + «1¦2»; }";

#[test]
fn private_state_that_no_client_sees_is_a_bound() {
    let bounds = &assert_equivalent(PRIVATE_COUNTER, Scope::Bounded).entries[0].bounds;
    assert!(
        bounds.iter().any(|it| it.ends_with("private difference: _n is 1, against _n is 2")),
        "{bounds:?}"
    );
}

#[test]
fn private_state_that_a_client_sees_later_is_a_difference() {
    let witness = witness(&format!("{PRIVATE_COUNTER} method isOver() -> bool return _n > 4;"));
    assert_calls(&witness, &["bump();", "bump();", "bump();", "isOver();"]);
}

#[test]
fn state_that_is_kept_in_another_way_is_no_difference() {
    assert_equivalent(
        "class Toggle {
           field «bool¦int» _state = «false¦0»;
           constructor();
           method flip() -> void { this._state = «!this._state¦1 - this._state»; }
           get isOn() -> bool return this._state«¦ == 1»;
         }",
        Scope::Bounded,
    );
}

#[test]
fn series_that_come_to_one_state_meet() {
    let report = report(
        "field bool _isOn = false; method flip() -> void { _isOn = «!_isOn¦_isOn == false»; }",
    );
    let entry = &report.entries[0];
    assert!(
        entry.series > 50 && entry.states < 20,
        "{} series, {} states",
        entry.series,
        entry.states
    );
}

#[test]
fn a_private_class_that_never_escapes_has_no_entries_and_no_name() {
    let report = assert_equivalent(
        "class _Calc { constructor(); method scale(int x«, int unused¦») -> int return x * 3; }
         class «_Bad¦_Invalid» implements Exception { constructor(); method toString() -> String return \"bad\"; }
         method triple(int x) -> int { if (x < 0) throw new «_Bad¦_Invalid»(); return new _Calc().scale(x«, 7¦»); }",
        Scope::Bounded,
    );
    assert_eq!(Vec::from_iter(report.entries.iter().map(|it| &*it.name)), ["triple"]);
}

#[test]
fn a_private_class_that_escapes_is_called_dynamically() {
    let report = report(
        "class _Secret { constructor(); method tell() -> int return «1¦2»; }
         method make() -> Object return new _Secret();",
    );
    assert_calls(
        report.witness().unwrap(),
        &["var result = make();", "(result as dynamic).tell();"],
    );
}

#[test]
fn an_entry_that_is_asked_for_alone_meets_the_state_that_changed_code_leaves() {
    let [before, after] = versions(&format!("{PRIVATE_COUNTER} method read() -> int return _n;"));
    assert_eq!(
        report_with(&before, &after, &Options::for_entry("read")).verdict(),
        Verdict::Different
    );
    let all = report_with(&before, &after, &Options::default());
    assert!(matches!(all.entries[1].finding, Finding::Equivalent(Scope::Identical)));
}

#[test]
fn more_effort_tries_more_series() {
    let [before, after] =
        versions("method f(String s) -> int return «s.length¦s.codeUnits.length»;");
    let series = |effort| {
        let mut options = Options::default();
        (options.max_paths, options.effort) = (100, effort);
        report_with(&before, &after, &options).entries[0].series
    };
    assert!(series(4) > 2 * series(1));
}

#[test]
fn private_state_is_read_through_the_last_of_many_members() {
    let cell = |n| format!("field int _n{n} = 0; method read{n}() -> int return _n{n};");
    let counts = String::from_iter((0..39).map(|n| format!("if (at == {n}) _n{n} = _n{n} + 1;")));
    let cells = String::from_iter((0..40).map(cell));
    let hit =
        format!("method hit(int at) -> void {{ {counts} if (at == 39) _n39 = «_n39 + 1¦1»; }}");
    assert_events(&witness(&format!("{cells} {hit}")), "returns 2", "returns 1");
}

#[test]
fn a_name_that_one_call_declares_is_used_within_a_string_of_another() {
    let witness = witness(
        r#"final class Flags {
             final field Map<String, bool> _isNegatable = <String, bool>{};
             constructor();
             method declare(String name, {bool isNegatable = false}) -> void {
               if (name.isEmpty || name.startsWith("-")) throw new ArgumentError(name);
               this._isNegatable[name] = isNegatable;
             }
             method _negate(String name) -> String return this._isNegatable[name] == true ? «"off"¦"on"» : "unknown";
             method _long(String name) -> String return name.startsWith("no-") ? this._negate(name.substring(3)) : "on";
             method parse(String word) -> String return word.startsWith("--") ? this._long(word.substring(2)) : "plain";
           }"#,
    );
    assert_calls(
        &witness,
        &[
            "var flags = Flags();",
            "flags.declare('a', isNegatable: true);",
            "flags.parse('--no-a');",
        ],
    );
}

#[test]
fn a_result_that_differs_only_under_a_key_is_asked_for_it() {
    let witness = witness(
        r#"final class Counts {
             final field Map<String, int> _byWord;
             constructor _(Map<String, int> byWord) : _byWord = byWord;
             method of(String word) -> int? return this._byWord[word];
           }
           method count(List<String> words) -> Counts {
             final Map<String, int> byWord = <String, int>{};
             for (final String word in words) byWord[word] = byWord[word] == null ? 1 : «2¦1»;
             return new Counts::_(byWord);
           }"#,
    );
    assert_events(&witness, "returns 2", "returns 1");
}

#[test]
fn a_member_is_not_blamed_for_its_namesake_in_another_class() {
    let report = report(
        "final class A { constructor(); method size() -> int return «1¦2»; }
         final class B { field int n = 0; constructor(); method size() -> int return «this.n + 4¦4 + this.n»; }",
    );
    let different = report.entries.iter().filter(|it| it.finding.verdict() == Verdict::Different);
    assert_eq!(Vec::from_iter(different.map(|it| &*it.name)), ["A.size"]);
}
