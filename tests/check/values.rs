//! Inputs beyond the samples, none of which needs a solver.

use super::{assert_calls, assert_events, witness};

#[test]
fn doubles_are_not_associative() {
    let witness = witness(
        "method f(double a, double b, double c) -> double return «(a + b) + c¦a + (b + c)»;",
    );
    assert_ne!(witness.before.event, witness.after.event);
}

#[test]
fn strings_are_spliced_from_the_literals() {
    let witness = witness(
        "method f(String s) -> bool return s.startsWith(\"<!\") && s.endsWith(\"?>\") && «true¦false»;",
    );
    assert_calls(&witness, &["f('<!?>');"]);
}

#[test]
fn a_string_that_a_run_compared_is_tried() {
    let witness =
        witness("method f(String s) -> bool return s == \"key\".toUpperCase() && «true¦false»;");
    assert_calls(&witness, &["f('KEY');"]);
}

#[test]
fn lists_have_up_to_forty_elements() {
    let witness = witness("method f(List<int> xs) -> bool return xs.length > 32 && «true¦false»;");
    assert_eq!(witness.calls[0].matches('0').count(), 33);
}

#[test]
fn an_integer_is_steered_by_what_it_was_compared_with() {
    assert_calls(
        &witness("method f(int a) -> bool return a * 3 + 1 == 1000 && «true¦false»;"),
        &["f(333);"],
    );
}

#[test]
fn so_is_one_in_a_series() {
    let witness = witness(
        "final class Account {
           field int _balance = 0;
           constructor();
           method pay(int amount) -> void { this._balance = this._balance + 7 * amount; }
           method isLucky() -> bool return this._balance - 5 == 86410 && «true¦false»;
         }",
    );
    assert_events(&witness, "returns true", "returns false");
}

#[test]
fn a_name_that_was_registered_is_used_again_within_a_string() {
    let witness = witness(
        r#"final class Flags {
             final field Set<String> _names = <String>{};
             constructor();
             method add(String name) -> void { if (name.isNotEmpty) this._names.add(name); }
             method count(List<String> words) -> int {
               int count = 0;
               for (final String word in words) {
                 if (!word.startsWith("--")) return count;
                 final String name = word.substring(2);
                 if (this._names.contains(name)) count = count + 1;
                 else if (name.startsWith("no-") && this._names.contains(name.substring(3))) count = count - «1¦2»;
               }
               return count;
             }
           }"#,
    );
    assert_events(&witness, "returns -1", "returns -2");
}
