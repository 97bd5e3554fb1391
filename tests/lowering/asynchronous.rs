use super::{always_prints, always_prints_with};
use lockstep::machine::Settings;

#[test]
fn steps_interleave_as_the_bodies_did() {
    always_prints(
        r#"method ticks(int n) async { for (int i = 0; i < n; i = i + 1) { print("t${i}"); await null; } }
        method inner() -> asy::Future<int> async { print("in"); return await 1; }
        method outer() -> asy::Future<int> async return inner();
        method main() async {
          ticks(3);
          print(await outer());
          print(outer() is asy::Future<int>);
        }"#,
        "t0 in t1 1 in true t2",
    );
}

#[test]
fn operands_before_an_await_are_evaluated_before_it() {
    always_prints(
        r#"method main() async {
          int x = 1;
          function bump() async { await null; return x = x * 10; }
          print(<int>[x, await bump(), x, await (await bump()), x].join(","));
          print(x > 0 || (await bump()) > 0 ? x : (await bump()));
        }"#,
        "1,10,10,100,100 100",
    );
}

#[test]
fn jumps_and_errors_pass_through_finalizers_that_suspend() {
    always_prints(
        r#"method fail(x) async { await null; throw x; }
        method f() async {
          out: for (int i = 0; ; i = i + 1) {
            try {
              if (i == 1) break out;
              await fail(i);
            } on String catch (e) { print("wrong"); } on int catch (e) {
              print(await e);
            } finally { print(await "f${i}"); }
          }
          try { return await 7; } finally { try { await fail(8); } catch (e) { print(e); } }
        }
        method main() async return print(await f());"#,
        "0 f0 f1 8 7",
    );
}

#[test]
fn rethrow_takes_the_error_and_trace_of_its_own_clause() {
    always_prints(
        r#"method main() async {
          StackTrace? first;
          try {
            try { throw await "first"; } catch (Object e, StackTrace s) {
              first = s;
              try { throw await "second"; } catch (e) { print(e); }
              try { rethrow; } on int catch (e) { rethrow; }
            }
          } catch (Object e, StackTrace s) { print(e); print(identical(s, first)); }
        }"#,
        "second first true",
    );
}

#[test]
fn a_switch_and_a_do_loop_suspend() {
    always_prints(
        r#"method main() async {
          int n = 0;
          do done: switch (await n) {
            case 0: { print(await "zero"); continue two; }
            case 1: { if (await true) break done; print("wrong"); }
            two: case 2: { print("two"); }
          } while (await (n = n + 1) < 4);
        }"#,
        "zero two two",
    );
}

#[test]
fn each_iteration_keeps_its_own_variables() {
    always_prints(
        r#"method main() async {
          final List<() -> dynamic> fs = <() -> dynamic>[];
          for (int i = await 0; i < 2; i = i + (await 1)) {
            int? unset;
            function down(int n) return n == 0 ? "${i}${unset}" : down(n - 1);
            fs.add(() => down(2));
            await null;
            if (i == 0) unset = 5;
          }
          for (final () -> dynamic f in fs) print(f());
        }"#,
        "05 1null",
    );
}

#[test]
fn an_assert_that_is_off_does_not_suspend() {
    always_prints(
        r#"method f() async { assert(await false, await "why"); print("first"); }
        method main() { f(); print("second"); }"#,
        "first second",
    );
}

#[test]
fn an_error_before_the_first_await_goes_to_the_future() {
    always_prints(
        r#"method f() async { throw "early"; }
        method main() { final future = f(); print("returned"); future.catchError((e) => print(e)); }"#,
        "returned early",
    );
}

#[test]
fn a_future_of_another_type_is_awaited_as_a_value() {
    always_prints(
        r#"method f<T>(T x) async return print((await x /* runtimeCheckType= asy::Future<T> */) is int);
        method main() async {
          await f<Object>(asy::Future::value<int>(1));
          await f<Object>(asy::Future::value<int?>(1));
        }"#,
        "true false",
    );
}

#[test]
fn an_assert_that_is_on_evaluates_its_message_only_if_it_fails() {
    let mut settings = Settings::default();
    settings.enable_asserts = true;
    always_prints_with(
        &settings,
        r#"method say(x) { print(x); return x; }
        method main() async {
          assert(say(await true), say(await "unseen"));
          try { assert(say(await false), await "why"); } on AssertionError catch (e) { print(e.message); }
        }"#,
        "true false why",
    );
}
