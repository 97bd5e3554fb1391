//! for-in, loops, switch, logical and finally.

use crate::preserves;

#[test]
fn for_in_evaluates_its_iterable_once_and_gives_each_turn_a_variable() {
    preserves(
        "for-in",
        "method main() {
          List<int> xs = <int>[1, 2, 3];
          final List<() -> int> reads = <() -> int>[];
          done: for (final int x in xs) next: {
            xs = <int>[];
            if (x == 2) break next;
            reads.add(() -> int => x);
          }
          print(block { for (final () -> int read in reads) print(read()); } => 0);
        }",
        "1 3 0",
    );
}

#[test]
fn await_for_cancels_only_a_stream_that_is_still_open() {
    preserves(
        "for-in",
        r#"method numbers() -> asy::Stream<int> async* {
          try { yield 1; yield 2; } finally { await null; print("closed"); }
        }
        method first() async { await for (final int x in numbers()) return x; }
        method main() async {
          await for (final int x in numbers()) print(x);
          print(await first());
        }"#,
        "1 2 closed closed 1",
    );
}

#[test]
fn continue_still_reaches_a_loops_condition_and_updates() {
    preserves(
        "loops",
        "method main() {
          int n = 0;
          do next: { n = n + 1; if (n == 1) break next; print(n); } while (n < 2);
          for (int i = 0, int j = 5; i < 3; i = i + 1, j = j - 1) next: { if (i == 1) break next; print(j); }
          done: for (;;) break done;
        }",
        "2 5 3",
    );
}

#[test]
fn closures_anywhere_in_a_for_loop_see_their_own_iteration() {
    preserves(
        "loops",
        "method main() {
          final List<() -> int> reads = <() -> int>[];
          for (int i = 0, final () -> int first = () -> int => i; i < 4; reads.add(() -> int => i), i = i + 1) {
            i = i + 1;
            print(first());
          }
          for (final () -> int read in reads) print(read());
        }",
        "1 1 3 4",
    );
}

#[test]
fn a_late_initializer_captures_a_loop_variable() {
    preserves(
        "loops",
        "method main() {
          var read;
          for (int i = 0; i < 1; i = i + 1) { late int copy = i; read = () -> int => copy; }
          print(read());
        }",
        "0",
    );
}

#[test]
fn a_switch_picks_one_case() {
    preserves(
        "switch",
        r#"method f(x) {
          switch (x) { case 1: case null: { print("a"); } case "s": { print("b"); } default: { print("c"); } }
          switch (x) { case 1: default: { print("d"); } case 2: { print("e"); } }
          switch (x) {}
        }
        method main() { f(null); f("s"); f(2); }"#,
        "a d b d c e",
    );
}

#[test]
fn continue_reaches_any_case_of_any_enclosing_switch() {
    preserves(
        "switch",
        r#"method main() {
          int n = 0;
          switch (2) {
            first: case 1: { print("first"); if ((n = n + 1) < 2) continue first; continue last; }
            case 2: { switch (0) { case 0: { continue inner; } inner: case 1: { continue first; } } }
            last: default: { print("last"); }
          }
          switch (3) { self: case 1: { continue self; } }
        }"#,
        "first first last",
    );
}

#[test]
fn a_cancelled_jump_leaves_no_trace() {
    let source = r#"method f() {
      try {
        try { return "kept"; } finally { try { try { return "cancelled"; } finally { throw 0; } } catch (e) {} }
      } finally {}
    }
    method main() {
      switch (0) {
        case 0: { try { continue a; } finally { try { try { continue b; } finally { throw 0; } } catch (e) {} } }
        a: case 1: { print(f()); }
        b: case 2: { print("cancelled"); }
      }
    }"#;
    preserves("switch", source, "kept");
    preserves("finally", source, "kept");
}

#[test]
fn logical_operators_still_short_circuit() {
    preserves(
        "logical",
        "method say(bool b) -> bool { print(b); return b; }
        field bool x = say(false) && say(true) || say(true) || say(false);
        method main() { print(x); }",
        "false true true",
    );
}

#[test]
fn every_way_out_runs_the_finalizer_once() {
    preserves(
        "finally",
        r#"method f(int n) {
          out: try {
            inner: { if (n == 0) break inner; }
            if (n == 1) break out;
            if (n == 2) return n;
            if (n == 3) throw "thrown";
            if (n == 4) return;
            (() { return "closure"; })();
          } finally { print("f${n}"); n = 9; }
          return "end";
        }
        method main() { for (int n = 0; n < 5; n = n + 1) try { print(f(n)); } catch (e) { print(e); } }"#,
        "f0 end f1 end f2 2 f3 thrown f4 null",
    );
}

#[test]
fn a_finalizer_overrides_the_way_out_and_rethrows_its_own_clause() {
    preserves(
        "finally",
        r#"method f() { try { throw "lost"; } finally { return "returned"; } }
        method g() { try { throw "outer"; } catch (e) { try { throw "inner"; } finally { rethrow; } } }
        method main() { print(f()); try { g(); } catch (e) { print(e); } }"#,
        "returned outer",
    );
}

#[test]
fn cancellation_still_runs_the_finalizers_around_a_yield() {
    preserves(
        "finally",
        r#"method numbers() -> asy::Stream<int> async* {
          try { yield 1; yield 2; } finally { try { await null; } finally { print("closed"); } }
        }
        method main() async {
          try { done: await for (final int x in numbers()) break done; } finally { print("left"); }
        }"#,
        "closed left",
    );
}
