//! The event loop, futures and completers.

use crate::{check, check_main};

#[test]
fn microtasks_run_before_timers_and_between_them() {
    check_main(
        r#"asy::Timer(ms(2), () => print("late"));
           asy::Timer::run(() { print("a"); asy::scheduleMicrotask(() => print("a2")); });
           asy::Timer(new Duration(microseconds: 999), () => print("b"));
           asy::Timer(ms(-5), () => print("c"));
           asy::scheduleMicrotask(() => print("micro"));
           print("main");"#,
        "main micro a a2 b c late",
    );
}

#[test]
fn a_periodic_timer_ticks_until_it_is_cancelled() {
    check_main(
        r#"asy::Timer::periodic(ms(10), (asy::Timer t) { print(t.tick); if (t.tick == 3) t.cancel(); });
           asy::Timer(ms(5), () => print("never")).cancel();
           final asy::Timer once = asy::Timer(ms(15), () => print("once"));
           print(once.isActive);
           await sleep(16);
           print(once.isActive);"#,
        "true 1 once false 2 3",
    );
}

#[test]
fn each_constructor_completes_in_its_own_turn() {
    check_main(
        r#"show(asy::Future::delayed<String>(ms(1), () => "delayed"));
           show(asy::Future<String>(() => "timer"));
           ticks(2);
           show(asy::Future::microtask<String>(() => "microtask"));
           show(asy::Future::value<String>("value"));
           show(asy::Future::sync<String>(() { print("now"); return "sync"; }));
           show(asy::Future::error<String>("error"));
           show(asy::Future::sync<String>(() => throw "thrown"));"#,
        "now t1 microtask value sync error:error error:thrown t2 timer delayed",
    );
}

#[test]
fn a_value_future_is_queued_when_made_and_a_complete_one_when_listened_to() {
    check_main(
        r#"final asy::Future<dynamic> value = asy::Future::value<String>("value");
           final asy::Future<dynamic> complete = completed("complete");
           ticks(1);
           show(complete);
           show(value);"#,
        "value t1 complete",
    );
}

#[test]
fn listeners_are_told_depth_first_in_one_microtask() {
    check_main(
        r#"final asy::Future<int> f = asy::Future::value<int>(0);
           ticks(1);
           final asy::Future<void> a = f.then<void>((x) => print("a"));
           f.then<void>((x) => print("b")).then<void>((x) => print("b1"));
           a.then<void>((x) => print("a1")).then<void>((x) => print("a11"));
           a.then<void>((x) => print("a2"));"#,
        "a a1 a11 a2 b b1 t1",
    );
}

#[test]
fn a_callback_that_returns_a_future_waits_only_if_that_is_pending() {
    check_main(
        r#"ticks(3);
           show(asy::Future::value<int>(0).then<dynamic>((x) => asy::Future::value<String>("pending")));
           show(asy::Future::value<int>(0).then<dynamic>((x) => completed("complete")));"#,
        "t1 complete t2 pending t3",
    );
}

#[test]
fn a_future_of_a_future_is_not_flattened() {
    check_main(
        r#"final Object? inner = await asy::Future::value<int>(0).then<asy::Future<int>>((x) => asy::Future::value<int>(1));
           print(inner is asy::Future<int>);"#,
        "true",
    );
}

#[test]
fn long_chains_of_listeners_do_not_deepen_the_stack() {
    check_main(
        r#"asy::Future<int> f = asy::Future::value<int>(0);
           for (int i = 0; i < 3000; i = i + 1) {
             final asy::Future<int> next = f.then<int>((int x) => x + 1);
             f.then<void>((x) {});
             f = next;
           }
           show(f);"#,
        "3000",
    );
}

#[test]
fn errors_pass_handlers_that_do_not_want_them() {
    check_main(
        r#"show(asy::Future::error<int>("e").then<int>((x) => 1)
             .catchError((e) => 2, test: (e) => e is int)
             .catchError((e, StackTrace s) => 3));
           show(asy::Future::value<int>(0).then<int>((x) => throw "own", onError: (e) => 4));
           show(asy::FutureExtensions|onError<int, String>(asy::Future::error<int>("e"), (String e, s) => 5));
           show(asy::Future::error<int>("e").catchError((e) => "no int").catchError((e) => e is ArgumentError ? 6 : 0));"#,
        "3 error:own 5 6",
    );
}

#[test]
fn when_complete_keeps_the_outcome_unless_its_action_fails() {
    check_main(
        r#"show(completed(1).whenComplete(() => asy::Future::value<int>(9)));
           show(completed(2).whenComplete(() => completed(9)));
           show(completed(3).whenComplete(() => throw "action"));
           show(asy::Future::error<int>("kept").whenComplete(() => 9));
           show(completed(4).whenComplete(() => asy::Future::error<int>("later")));"#,
        "2 error:action error:kept 1 error:later",
    );
}

#[test]
fn a_sync_completer_tells_its_listeners_at_once() {
    check_main(
        r#"final asy::Completer<String> later = asy::Completer<String>();
           final asy::Completer<String> now = asy::Completer::sync<String>();
           show(later.future);
           show(now.future);
           later.complete("later");
           now.complete("now");
           print(later.isCompleted);
           try { later.completeError("again"); } catch (e) { print(e); }"#,
        "now true Bad state: Future already completed later",
    );
}

#[test]
fn completing_with_a_complete_future_never_calls_listeners_at_once() {
    check_main(
        r#"final asy::Completer<dynamic> c = asy::Completer<dynamic>();
           show(c.future);
           c.complete(completed("value"));
           print("after");"#,
        "after value",
    );
}

#[test]
fn a_forwarded_future_queues_its_listeners_behind_those_of_its_origin() {
    check_main(
        r#"final asy::Completer<int> origin = asy::Completer<int>();
           final asy::Completer<int> follower = asy::Completer<int>();
           follower.future.then<void>((x) => print("follower"));
           origin.future.then<void>((x) => print("origin"));
           follower.complete(origin.future);
           origin.future.then<void>((x) => print("last"));
           origin.complete(1);"#,
        "origin follower last",
    );
}

#[test]
fn an_unhandled_error_ends_the_program_after_the_running_task() {
    check_main(
        r#"ticks(1);
           final asy::Completer<int> c = asy::Completer::sync<int>();
           c.completeError("lost");
           print("goes on");"#,
        "goes on uncaught: lost",
    );
    check_main(r#"ticks(2); asy::Future::error<int>("lost");"#, "t1 uncaught: lost");
}

#[test]
fn an_ignored_future_reports_no_error() {
    check_main(
        r#"asy::FutureExtensions|ignore<int>(asy::Future::error<int>("lost"));
           asy::unawaited(sleep(1).then<void>((x) => print("alive")));"#,
        "alive",
    );
}

#[test]
fn wait_keeps_the_order_of_its_futures_and_the_first_error() {
    const AFTER: &str = r#"method after(int delay, Object value) -> asy::Future<int>
        return asy::Future::delayed<int>(ms(delay), () { print("at${delay}"); return value is int ? value : throw value; });"#;
    let run = |call: &str, expected| {
        check(&format!("{AFTER} method main() {{ show({call}); }}"), expected)
    };
    run("asy::Future::wait<int>(<asy::Future<int>>[after(2, 7), after(1, 8)])", "at1 at2 [7, 8]");
    run("asy::Future::wait<int>(<asy::Future<int>>[])", "[]");
    let failing = r#"<asy::Future<int>>[after(1, 7), after(2, "x"), after(3, "y"), after(4, 8)]"#;
    run(
        &format!("asy::Future::wait<int>({failing}, cleanUp: print)"),
        "at1 at2 7 at3 at4 8 error:x",
    );
    run(&format!("asy::Future::wait<int>({failing}, eagerError: true)"), "at1 at2 error:x at3 at4");
    run(&format!("asy::Future::any<int>({failing})"), "at1 7 at2 at3 at4");
    run(
        &format!(
            "asy::FutureIterable|get#wait<int>({failing}).then<void>(print, onError: (e) => print(e.values))"
        ),
        "at1 at2 at3 at4 [7, null, null, 8] null",
    );
    run("asy::FutureRecord2|get#wait<int, int>((after(2, 7), after(1, 8)))", "at1 at2 (7, 8)");
}

#[test]
fn loops_over_futures_wait_only_when_they_are_given_one() {
    check_main(
        r#"ticks(3);
           int i = 0;
           show(asy::Future::doWhile(() { print("w${i}"); return (i = i + 1) < 2; }));
           show(asy::Future::forEach<int>(<int>[1, 2], (int x) async { print("e${x}"); }));"#,
        "w0 w1 e1 t1 null e2 t2 null t3",
    );
}

#[test]
fn a_timeout_fires_only_if_the_future_is_late() {
    check_main(
        r#"show(asy::Future::delayed<int>(ms(1), () => 1).timeout(ms(5)));
           show(sleep(9).timeout(ms(2)));
           show(asy::Future::delayed<int>(ms(9), () => 2).timeout(ms(3), onTimeout: () -> int => 3));"#,
        "1 error:TimeoutException after 0:00:00.002000: Future not completed 3",
    );
}

#[test]
fn a_future_of_the_programs_own_class_is_asked_through_then() {
    check(
        r#"class Eager implements asy::Future<int> {
             constructor();
             method then<R>((int) -> FutureOr<R> onValue, {Function? onError = null}) -> asy::Future<R> {
               print("then");
               return asy::Future::value<R>(onValue(7));
             }
           }
           method awaiting() async { print(await new Eager()); }
           method main() {
             awaiting();
             show(asy::Future::value<int>(0).then<int>((x) => new Eager()));
             print("main");
           }"#,
        "then 7 main then 7",
    );
}
