//! What the model cannot say is refused, with its position.

use crate::support;

/// `source` is refused with a message that contains `reason`, at the place that `»` marks.
#[track_caller]
fn refused(source: &str, reason: &str) {
    let (before, after) = source.split_once('»').expect("the place is marked");
    let refusal = lockstep::coq::export(&support::read(&format!("{before}{after}"))).unwrap_err();
    assert!(refusal.message.contains(reason), "{source}: {refusal}");
    assert_eq!(refusal.position.to_string(), format!("1:{}", before.len() + 1), "{source}");
}

#[test]
fn a_construct_outside_the_model_is_refused_even_if_it_never_runs() {
    refused("method main() { if (false) print(»0.5); }", "a double is outside the Coq model");
    refused("method main() { print(»<int>{1}); }", "a set literal");
    refused("method main() { print(»const <int>[1]); }", "a constant object or collection");
    refused(r#"method main() { print(»"\u{d800}"); }"#, "an unpaired surrogate");
    refused("method main() { »late int x = 1; }", "a `late` variable");
    refused("method main() { »assert(true); }", "`assert`");
    refused("method main() { »identical(1, 1); }", "`dart:core::identical`");
    refused("method main() { try {} catch (e, s) { print(»s); } }", "the stack trace `s`");
    refused("method main() { var t; try {} catch (e, s) { t = s; } print(»t); }", "trace `t`");
    refused("method main() { var t; print(t); try {} catch (e, s) { »t = s; } }", "trace `t`");
    refused("method main() { »try {} on List<int> catch (e) {} }", "type arguments");
    refused("method main() {} »method f() async {}", "an `async`");
    refused("method main() {} method f([»int x = 1]) {}", "an optional or named parameter");
    refused("method main() {} »late field int x;", "a `late` field");
    refused("method main() {} »external method f();", "an `external` member");
    refused("»method main(List<String> words) {}", "a `main` with parameters");
    refused("method main() {} »class E extends Error {}", "a subclass of `dart:core::Error`");
    refused("method main() {} »class A = Object with col::ListBase<int> {}", "an application of");
    refused("method main() { try {} catch (e) { »e{dynamic}.modifiedObject; } }", "the platform's");
    refused(
        "method main() {} class M { »forwarding-stub method f() {} } class A = Object with M {}",
        "a forwarding stub",
    );
    refused("method main() {} class A { »method call() {} }", "a member named `call`");
}

#[test]
fn a_run_that_leaves_the_model_is_refused() {
    let class = "class A { constructor(); }";
    refused("method main() { try { »1 % 0; } catch (e) {} }", "gives `dart:core::num::%` operands");
    refused("method main() { »1 / 2; }", "uses `dart:core::num::/`");
    refused(r#"method main() { »"a".length; }"#, "uses `dart:core::String::length`");
    refused("method main() { var f = »1.toString; }", "a tear-off of `dart:core::num::toString`");
    refused("method main() { try { »throw null; } catch (e) {} }", "fails a check");
    refused("method main() { var x = 1; »x{dynamic}.absent(); }", "calls `noSuchMethod`");
    refused(
        "method main() { try { »<int>[1][1]; } catch (e) {} }",
        "`dart:core::_Array::[]` operands",
    );
    refused("method main() { »<int>[].iterator.current; }", "fails a check");
    refused("method main() { »print(<int>[1]); }", "toString");
    refused("method main() { »main == main; }", "uses `dart:core::_Closure::==`");
    refused(&format!("{class} method main() {{ »print(new A()); }}"), "Object::toString");
    refused(&format!("{class} method main() {{ »throw new A(); }}"), "Object::toString");
}

#[test]
fn a_run_without_a_result_that_coq_can_check_is_refused() {
    refused("method main() { var x = 1; »if (x) {} }", "stuck");
    refused("method main() { while (true) »print(1); }", "too much for Coq");
    refused(r#"method main() { var s = "a"; while (true) »print(s = s + s); }"#, "bytes at once");
    let endless = support::read("method main() { while (true) {} }");
    assert!(lockstep::coq::export(&endless).unwrap_err().message.contains("too many for Coq"));
}
