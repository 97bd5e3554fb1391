//! Controllers, subscriptions, and the members of `Stream`.

use crate::{check, check_main};

/// A controller `c` that reports its callbacks.
fn reporting(is_sync: bool) -> String {
    format!(
        r#"final asy::StreamController<int> c = asy::StreamController<int>(sync: {is_sync},
             onListen: () => print("listen"), onPause: () => print("pause"),
             onResume: () => print("resume"), onCancel: () => print("cancel"));"#
    )
}

#[test]
fn a_controller_delivers_one_event_a_microtask() {
    let body = r#"c.add(1); ticks(4); watch(c.stream); c.addError("e"); show(c.close());"#;
    check_main(&(reporting(false) + body), "listen t1 1 t2 error:e t3 cancel done t4 null");
}

#[test]
fn a_sync_controller_delivers_at_once_unless_its_listener_is_busy() {
    let body = r#"c.stream.listen((int x) { if (x == 1) c.add(2); print(x); }); c.add(1); print("added");"#;
    check_main(&(reporting(true) + body), "listen 1 added 2");
}

#[test]
fn the_producer_resumes_only_when_the_backlog_is_gone() {
    let body = r#"final s = watch(c.stream);
        s.pause(); s.pause(); c.add(1); c.add(2);
        s.resume(); await sleep(1); print(s.isPaused);
        s.resume(); print(c.isPaused);"#;
    check_main(&(reporting(true) + body), "listen pause true true 1 2 resume");
}

#[test]
fn a_pause_and_resume_within_a_callback_go_unnoticed() {
    let body = "final s = c.stream.listen(null); s.onData((x) { s.pause(); s.resume(); print(x); }); c.add(1);";
    check_main(&(reporting(false) + body), "listen 1");
}

#[test]
fn done_and_a_cancelling_error_wait_for_on_cancel() {
    let controller = r#"final asy::StreamController<int> c =
        asy::StreamController<int>(onCancel: () => sleep(1).then<void>((x) => print("cleaned")));"#;
    check_main(&format!("{controller} watch(c.stream); c.close();"), "cleaned done");
    check_main(
        &format!(
            r#"{controller} c.stream.listen(print, onError: print, cancelOnError: true); c.addError("e"); c.add(1);"#
        ),
        "cleaned e",
    );
}

#[test]
fn misuse_of_a_controller_is_a_state_error() {
    check_main(
        r#"final asy::StreamController<int> c = asy::StreamController<int>();
           c.stream.listen(null);
           try { c.stream.listen(null); } catch (e) { print(e.message); }
           final added = c.addStream(upTo(1));
           try { c.add(1); } catch (e) { print(e.message); }
           await added;
           c.close();
           try { c.sink.add(1); } catch (e) { print(e.message); }"#,
        "Stream has already been listened to. Cannot add event while adding a stream \
         Cannot add event after closing",
    );
}

#[test]
fn add_stream_passes_pauses_and_cancels_to_its_source() {
    let body = r#"final asy::StreamController<int> out = asy::StreamController<int>(onCancel: () => print("out"));
        show(out.addStream(c.stream));
        final s = watch(out.stream);
        c.add(1);
        await sleep(1);
        await s.cancel();
        print("cancelled");"#;
    check_main(&(reporting(true) + body), "listen pause resume 1 cancel out cancelled null");
}

#[test]
fn a_stream_error_without_a_handler_is_uncaught() {
    check_main(r#"asy::Stream::error<int>("lost").listen(print);"#, "uncaught: lost");
    check_main(r#"upTo(2).listen((x) => throw "in ${x}");"#, "uncaught: in 1");
}

#[test]
fn a_broadcast_reaches_those_who_listen_at_the_time() {
    let program = |is_sync| {
        format!(
            r#"final asy::StreamController<int> c = asy::StreamController::broadcast<int>(sync: {is_sync},
                 onListen: () => print("first"), onCancel: () => print("last"));
               c.add(0);
               c.stream.listen((x) => print("a${{x}}"));
               c.add(1);
               c.stream.listen((x) => print("b${{x}}"));
               c.add(2);
               await c.close();
               watch(c.stream);"#
        )
    };
    check_main(&program(true), "first a1 a2 b2 last done");
    check_main(&program(false), "first a1 b2 a2 last done");
}

#[test]
fn as_broadcast_stream_shares_one_subscription() {
    check_main(
        "final asy::Stream<int> s = upTo(2).asBroadcastStream(); print(s.isBroadcast); watch(s); watch(s.skip(1));",
        "true 1 2 2 done done",
    );
}

#[test]
fn each_constructor_emits_in_its_own_turns() {
    let turns =
        |stream: &str, expected| check_main(&format!("ticks(3); watch({stream});"), expected);
    turns("asy::Stream::empty<int>()", "t1 done t2 t3");
    turns("asy::Stream::value<int>(1)", "t1 1 t2 done t3");
    turns("asy::Future::value<int>(1).asStream()", "t1 1 done t2 t3");
    turns("upTo(2)", "t1 1 t2 2 t3 done");
    turns("upTo(2).map<int>((x) => -x).where((x) => true)", "t1 -1 t2 -2 t3 done");
    turns("upTo(9).take(1)", "t1 1 done t2 t3");
    turns("asy::Stream::multi<int>((c) { c.addSync(1); c.close(); })", "t1 1 t2 done t3");
}

#[test]
fn a_periodic_stream_stops_its_clock_while_paused() {
    check_main(
        r#"final s = watch(asy::Stream::periodic<int>(ms(10), (int i) => i).take(2));
           asy::Timer(ms(114), () => print("before"));
           asy::Timer(ms(126), () => print("after"));
           await sleep(15);
           s.pause(sleep(100));"#,
        "0 before 1 done after",
    );
}

#[test]
fn derived_streams_have_the_documented_events() {
    let events = |stream: &str, expected| check_main(&format!("watch({stream});"), expected);
    events("upTo(2).expand<int>((x) => <int>[x, x]).distinct()", "1 2 done");
    events("upTo(5).skipWhile((x) => x != 2).takeWhile((x) => x < 4)", "2 3 done");
    events("upTo(5).take(0)", "done");
    events(r#"upTo(3).map<int>((x) => x == 2 ? throw "e" : x)"#, "1 error:e 3 done");
    events(
        "upTo(2).map<int>((x) => throw x).handleError(print, test: (e) => e == 1)",
        "1 error:2 done",
    );
    events(
        "upTo(2).asyncMap<int>((x) => asy::Future::delayed<int>(ms(9 - x), () => x))",
        "1 2 done",
    );
    events("upTo(2).asyncExpand<int>(upTo).cast<num>()", "1 1 2 done");
    events("sleep(3).asStream().timeout(ms(2), onTimeout: (sink) => sink.add(0))", "0 null done");
    events(
        "upTo(2).transform<int>(asy::StreamTransformer::fromHandlers<int, int>(
           handleData: (x, sink) { sink.add(x); sink.addError(x); }, handleDone: (sink) { sink.add(0); sink.close(); }))",
        "1 error:1 2 error:2 0 done",
    );
    events(
        "upTo(2).transform<int>(asy::StreamTransformer<int, int>((s, c) => s.skip(1).listen(null)))",
        "2 done",
    );
}

#[test]
fn queries_have_the_documented_answers() {
    for (query, answer) in [
        ("toList()", "[1, 2, 3]"),
        ("toSet()", "{1, 2, 3}"),
        (r#"join("-")"#, "1-2-3"),
        ("length", "3"),
        ("isEmpty", "false"),
        ("first", "1"),
        ("last", "3"),
        ("single", "error:Bad state: Too many elements"),
        ("skip(3).first", "error:Bad state: No element"),
        ("elementAt(1)", "2"),
        ("contains(3)", "true"),
        ("any((x) => x > 3)", "false"),
        ("every((x) => x < 3)", "false"),
        ("firstWhere((x) => x > 3, orElse: () -> int => 0)", "0"),
        ("lastWhere((x) => x < 3)", "2"),
        ("singleWhere((x) => x == 2)", "2"),
        ("fold<int>(10, (a, b) => a + b)", "16"),
        ("reduce((int a, int b) -> int => a * b)", "6"),
        ("forEach((x) => x == 2 ? throw x : print(x))", "1 error:2"),
        ("drain<int>(7)", "7"),
    ] {
        check_main(&format!("show(upTo(3).{query});"), answer);
    }
}

#[test]
fn a_subclass_of_stream_needs_only_listen() {
    check(
        r#"class Three extends asy::Stream<int> {
             constructor() : super();
             method listen((int) ->? void onData, {Function? onError = null, () ->? void onDone = null, bool? cancelOnError = null})
               return upTo(3).listen(onData, onError: onError, onDone: onDone, cancelOnError: cancelOnError);
           }
           method main() { show(new Three().where((x) => x != 2).toList()); }"#,
        "[1, 3]",
    );
}

#[test]
fn a_stream_iterator_pauses_only_if_its_consumer_dawdles() {
    let body = r#"c.add(1); c.add(2);
        final asy::StreamIterator<int> it = asy::StreamIterator<int>(c.stream);
        await it.moveNext(); print(it.current);
        await it.moveNext(); print(it.current);
        await sleep(1);
        show(it.moveNext());
        await it.cancel();"#;
    check_main(&(reporting(false) + body), "listen 1 2 pause resume cancel false");
}
