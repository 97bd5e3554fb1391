//! `sync*`, `async*` and `await for`.

use crate::{check, check_main};

const COUNT: &str = r#"
    method count(int last) -> asy::Stream<int> async* {
      try {
        for (int i = 1; i <= last; i = i + 1) { print("yield${i}"); yield i; print("resumed${i}"); }
      } finally {
        print("finally");
      }
    }"#;

#[track_caller]
fn check_count(body: &str, expected: &str) {
    check(&format!("{COUNT} method main() async {{ {body} }}"), expected);
}

#[test]
fn each_iterator_runs_the_body_afresh_and_lazily() {
    check(
        r#"method twice(int n) -> Iterable<int> sync* { print("start"); yield n = n + 1; yield n = n + 1; print("end"); }
           method main() {
             final Iterable<int> numbers = twice(0);
             print("made");
             print(numbers.first);
             print(numbers.toList());
           }"#,
        "made start 1 start end [1, 2]",
    );
}

#[test]
fn yield_star_splices_generators_and_other_iterables() {
    check(
        r#"method down(int n) -> Iterable<int> sync* { if (n == 0) yield* <int>[8, 9]; else { yield n; yield* down(n - 1); yield -n; } }
           method main() { print(down(2).toList()); print(down(500).length); }"#,
        "[2, 1, 8, 9, -1, -2] 1002",
    );
}

#[test]
fn an_error_of_a_delegate_is_thrown_at_the_yield_star() {
    check(
        r#"class Broken extends Iterable<String> { constructor() : super(); get iterator() return throw "iterator"; }
           method failing() -> Iterable<String> sync* { yield "one"; throw "generator"; }
           method guard(Iterable<String> inner) -> Iterable<String> sync* { try { yield* inner; } catch (e) { yield "caught ${e}"; } }
           method main() {
             print(guard(failing()).toList());
             print(guard(<int>[1].map<String>((x) => throw "current")).toList());
             print(guard(new Broken()).toList());
           }"#,
        "[one, caught generator] [caught current] [caught iterator]",
    );
}

#[test]
fn a_generator_that_threw_has_ended() {
    check(
        r#"method failing() -> Iterable<int> sync* { throw "e"; }
           method main() {
             final Iterator<int> it = failing().iterator;
             try { it.moveNext(); } catch (e) { print(e); }
             print(it.moveNext());
           }"#,
        "e false",
    );
}

#[test]
fn a_yield_delivers_at_once_and_resumes_a_microtask_later() {
    check_count(
        "ticks(4); watch(count(2));",
        "t1 yield1 1 t2 resumed1 yield2 2 t3 resumed2 finally done t4",
    );
}

#[test]
fn a_paused_generator_stays_at_its_yield() {
    check_count(
        r#"final asy::StreamSubscription<int> s = count(2).listen(null);
           s.onData((x) { s.pause(sleep(1).then<void>((x) => print("resume"))); });"#,
        "yield1 resume resumed1 yield2 resume resumed2 finally",
    );
}

#[test]
fn await_for_holds_the_generator_while_its_body_waits() {
    check_count(
        r#"await for (final int x in count(2)) { await sleep(1); print(x); } print("after");"#,
        "yield1 1 resumed1 yield2 2 resumed2 finally after",
    );
}

#[test]
fn leaving_await_for_returns_from_the_yield_and_waits_for_the_finalizer() {
    check_count(
        r#"ticks(3); out: await for (final int x in count(9)) break out; print("after");"#,
        "t1 yield1 finally after t2 t3",
    );
}

#[test]
fn a_generator_that_is_cancelled_early_runs_to_its_first_yield() {
    check_count(
        r#"await watch(count(9)).cancel(); print("cancelled");"#,
        "yield1 finally cancelled",
    );
}

#[test]
fn a_cancel_does_not_interrupt_an_await() {
    check(
        r#"method slow() -> asy::Stream<int> async* { await sleep(2); print("woke"); yield 1; print("never"); }
           method main() async { final s = watch(slow()); await sleep(1); await s.cancel(); print("cancelled"); }"#,
        "woke cancelled",
    );
}

#[test]
fn an_error_of_a_finalizer_goes_to_whoever_cancelled() {
    check(
        r#"method bad() -> asy::Stream<int> async* { try { yield 1; } finally { await null; throw "finalizer"; } }
           method main() async {
             try { await for (final int x in bad()) return; } catch (e) { print("caught ${e}"); }
             watch(bad());
           }"#,
        "caught finalizer 1 error:finalizer done",
    );
}

#[test]
fn yield_star_passes_errors_on_without_throwing_them() {
    check(
        r#"method inner() -> asy::Stream<int> async* { yield 1; throw "inner"; }
           method outer() -> asy::Stream<int> async* { try { yield* inner(); yield 2; } catch (e) { print("never"); } }
           method main() { ticks(6); watch(outer()); }"#,
        "t1 t2 1 t3 error:inner t4 t5 2 t6 done",
    );
}

#[test]
fn a_cancel_ends_the_delegate_before_the_generator() {
    check(
        &format!(
            r#"{COUNT}
            method outer() -> asy::Stream<int> async* {{ try {{ yield* count(9); print("never"); }} finally {{ print("outer"); }} }}
            method main() async {{ print(await outer().first); }}"#
        ),
        "yield1 finally outer 1",
    );
}

#[test]
fn await_for_throws_the_first_error_and_cancels() {
    check_main(
        r#"final asy::StreamController<int> c = asy::StreamController<int>(onCancel: () => print("cancel"));
           c.add(1); c.addError("e"); c.add(2);
           try { await for (final int x in c.stream) print(x); } catch (e) { print(e); }"#,
        "1 cancel e",
    );
}
