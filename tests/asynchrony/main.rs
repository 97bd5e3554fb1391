//! The order of asynchronous events. Written in Dart, with longer timers, these programs print the
//! same on the VM of Dart 3.7. `tests/vm` compares many more with an SDK's VM.

mod functions;
mod futures;
mod generators;
mod streams;
#[path = "../support/mod.rs"]
mod support;

/// `ticks(n)` prints `t1` in the next microtask, `t2` in one that this schedules, and so on. That
/// shows how many microtasks anything else takes.
const HELPERS: &str = r#"
    method ticks(int last, [int next = 1]) -> void {
      if (next <= last) asy::scheduleMicrotask(() -> void { print("t${next}"); ticks(last, next + 1); });
    }
    method show(asy::Future<dynamic> future) -> void {
      future.then<void>(print, onError: (Object error) -> void => print("error:${error}"));
    }
    method watch(asy::Stream<dynamic> stream) -> asy::StreamSubscription<dynamic>
      return stream.listen(print,
        onError: (Object error) -> void => print("error:${error}"), onDone: () -> void => print("done"));
    method ms(int count) -> Duration return new Duration(milliseconds: count);
    method sleep(int count) -> asy::Future<void> return asy::Future::delayed<void>(ms(count));
    method completed(Object? value) -> asy::Future<dynamic> return asy::Future::sync<dynamic>(() => value);
    method upTo(int last) -> asy::Stream<int>
      return asy::Stream::fromIterable<int>(List::generate<int>(last, (int i) -> int => i + 1));
"#;

/// `expected` has a space wherever the output has a line break.
#[track_caller]
fn check(source: &str, expected: &str) {
    let output = support::run(&format!("{source}{HELPERS}"));
    assert_eq!(output.lines().collect::<Vec<_>>().join(" "), expected);
}

/// Checks the body of an `async` `main`.
#[track_caller]
fn check_main(body: &str, expected: &str) {
    check(&format!("method main() async {{ {body} }}"), expected);
}
