//! `async` functions.

use crate::{check, check_main};

#[test]
fn a_body_starts_at_once_and_every_await_takes_a_microtask() {
    check_main(
        r#"ticks(4);
           print("start");
           print(await "plain");
           print(await completed("complete"));
           print(await asy::Future::value<String>("pending"));"#,
        "start t1 plain t2 complete t3 pending t4",
    );
}

#[test]
fn a_return_after_a_suspension_resumes_the_callers_at_once() {
    check(
        r#"method nest(int depth) async { return depth == 0 ? await 0 : (await nest(depth - 1)) + 1; }
           method main() { ticks(2); show(nest(3)); }"#,
        "t1 3 t2",
    );
}

#[test]
fn a_return_before_any_suspension_gives_a_complete_future() {
    check(
        r#"method now() async { return "value"; }
           method main() { final asy::Future<dynamic> f = now(); ticks(1); show(f); }"#,
        "t1 value",
    );
}

#[test]
fn a_throw_before_any_suspension_waits_a_microtask_for_a_listener() {
    check(
        r#"method early() async { throw "early"; }
           method later() async { await null; throw "later"; }
           method main() { final asy::Future<dynamic> f = early(); ticks(2); show(later()); show(f); }"#,
        "error:early t1 error:later t2",
    );
}

#[test]
fn returning_a_future_costs_a_microtask_only_if_it_is_complete() {
    check(
        r#"method give(asy::Future<dynamic> f) async { await null; return f; }
           method main() {
             final asy::Completer<dynamic> c = asy::Completer::sync<dynamic>();
             ticks(3);
             show(give(completed("complete")));
             show(give(c.future));
             asy::scheduleMicrotask(() { c.complete("pending"); print("same task"); });
           }"#,
        "t1 pending same task t2 complete t3",
    );
}

#[test]
fn an_awaited_error_is_thrown_at_the_await() {
    check_main(
        r#"try { await asy::Future::error<int>("e"); } catch (e) { print(await e); } finally { print(await "finally"); }
           await asy::Future::error<int>("escapes");"#,
        "e finally uncaught: escapes",
    );
}

#[test]
fn the_future_has_the_declared_value_type() {
    check(
        r#"method number() -> asy::Future<num> async { return 1; }
           method main() { print(number() is asy::Future<num>); print(number() is asy::Future<int>); }"#,
        "true false",
    );
}

#[test]
fn the_helper_for_lowered_code_gives_the_order_of_the_function() {
    const MAIN: &str = r#"method main() {
        ticks(5);
        show(f(0)); show(f(1)); show(f(2)); show(f(3));
    }"#;
    const ORDER: &str = "t1 error:early t2 error:awaited 1 t3 2 t4 t5";
    let native = r#"method f(int mode) async {
        if (mode == 0) throw "early";
        await null;
        await (mode == 1 ? asy::Future::error<int>("awaited") : completed(0));
        return mode == 2 ? 1 : completed(2);
    }"#;
    let lowered = r#"method f(int mode) {
        final asy::_AsyncResult<dynamic> r = new asy::_AsyncResult<dynamic>();
        if (mode == 0) r.completeError("early", StackTrace::empty);
        else r.awaitValue(null, (x) =>
          r.awaitFuture(mode == 1 ? asy::Future::error<int>("awaited") : completed(0),
            (y) => r.complete(mode == 2 ? 1 : completed(2)), r.completeError));
        return r.future;
    }"#;
    check(&format!("{native}{MAIN}"), ORDER);
    check(&format!("{lowered}{MAIN}"), ORDER);
}
