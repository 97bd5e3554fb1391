//! Loops, jumps, exceptions, asserts, and the rules that suspend a body.

claims! {
    while_tests_first_and_do_tests_last: r#"
        method main() {
          while (say(false)) ;
          do print("body"); while (say(false));
        }"#
        => "false | body | false";

    each_iteration_of_a_for_loop_has_its_own_variables: r#"
        method main() {
          final List<dynamic> reads = <dynamic>[];
          for (var i = 0, var first = () => i; i < 2; i = i + 1, reads.add(() => i)) { reads.add(first); reads.add(() => i); }
          for (final x in <int>[7, 8]) reads.add(() => x);
          print(reads.map<dynamic>((read) => read()).toList());
        }"#
        => "[0, 0, 1, 0, 1, 2, 7, 8]";

    for_in_notices_a_change_of_its_list: r#"
        method main() {
          final List<int> list = <int>[1];
          try { for (final int x in list) list.add(x); } on ConcurrentModificationError catch (e) { print(list); }
        }"#
        => "[1, 1]";

    a_break_leaves_its_label_through_finalizers: r#"
        method main() {
          outer: { inner: { try { try { break outer; } finally { print(1); } } finally { print(2); } } print("never"); }
          plain: print(3);
        }"#
        => "1 | 2 | 3";

    a_switch_continues_to_any_case_its_own_included: r#"
        method main() {
          var turns = 0;
          switch (1) {
            first: case 0: { print("first"); }
            own: case 1: { print("own"); if ((turns = turns + 1) < 2) continue own; continue last; }
            last: default: { try { continue first; } finally { print("last"); } }
          }
          switch ("b") { case "a": { print("never"); } }
          switch (null) { case 1: { print("never"); } case null: { print("null"); } }
          switch (2) { case 1: { print("never"); } default: { print("default"); } }
        }"#
        => "own | own | last | first | null | default";

    the_first_clause_that_fits_catches: r#"
        method main() {
          try { print("calm"); } catch (e) { print("never"); }
          try {
            try { throw 1; } on String catch (e) { print("never"); } on num catch (e) { throw "from clause"; } catch (e) { print("never"); }
          } catch (e) { print(e); }
        }"#
        => "calm | from clause";

    rethrow_takes_the_exception_and_trace_of_its_own_clause: r#"
        method main() {
          var first;
          try {
            try { throw "outer"; } catch (e, s) {
              first = s;
              e = "changed";
              try { throw "inner"; } catch (e) {} finally { rethrow; }
            }
          } catch (e, s) { print(e); print(identical(s, first)); }
        }"#
        => "outer | true";

    a_finalizer_that_ends_abruptly_wins: r#"
        method returns() { try { throw "lost"; } finally { return "return"; } }
        method breaks() { l: try { return "lost"; } finally { break l; } return "break"; }
        method keeps() { var x = "kept"; try { return x; } finally { x = "lost"; } }
        method main() { print(returns()); print(breaks()); print(keeps()); try { return; } finally { throw "throw"; } }"#
        => "return | break | kept | uncaught: throw";

    an_error_keeps_the_trace_of_its_first_throw: r#"
        method main() {
          final Error error = new StateError("e");
          print(error.stackTrace);
          try { throw error; } catch (e, first) { try { throw error; } catch (e) { print(identical(error.stackTrace, first)); } }
        }"#
        => "null | true";

    an_assert_evaluates_its_message_only_if_it_fails: r#"
        class C { constructor(int n) : assert(n > 0); }
        method main() {
          assert(true, say("never"));
          assert { print("block"); }
          try { assert(false, say("why")); } on AssertionError catch (e) { print(e.message); }
          try { new C(0); } on AssertionError catch (e) { print(e.message); }
        }"#
        => "block | why | why | null";

    bodies_suspend_and_resume_in_every_way: r#"
        method numbers() -> Iterable<int> sync* { yield 1; yield* <int>[2, 3]; }
        method events() -> asy::Stream<int> async* { try { for (final int n in numbers()) yield n; } finally { print("cancelled"); } }
        method main() async {
          asy::Timer::run(() => print("timer"));
          done: await for (final int n in events()) if (say(n) == 2) break done;
          try { await asy::Future::error<int>("error"); } catch (e) { print(e); }
        }"#
        => "1 | 2 | cancelled | error | timer";

    an_await_with_a_check_takes_a_future_of_another_type_as_a_value: r#"
        method main() async {
          final Object operand = asy::Future::value<Object?>(null);
          final Object result = await operand /* runtimeCheckType= asy::Future<Object> */;
          print(identical(result, operand));
        }"#
        => "true";
}
