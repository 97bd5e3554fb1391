//! Where the embedded platform knowingly departs from the VM, a run that gets there says so.

use lockstep::check::{Options, Verdict, check};

use crate::support;

const DECLARATIONS: &str = r#"
    method upTo(int n) -> List<int> return List::generate<int>(n, (int i) -> int => i);
    method byValue(int a, int b) -> int return a - b;
    // A stream that sends each event at once, even in the middle of another.
    class Hasty extends asy::Stream<int> {
      field (int) ->? void send;
      constructor() : super();
      method listen((int) ->? void onData, {Function? onError, () ->? void onDone, bool? cancelOnError}) {
        this.send = onData;
        return new asy::_EmptyStream<int>().listen(null);
      }
    }"#;

/// The bounds of a check in which both programs run `body`.
fn bounds(body: &str) -> Vec<String> {
    let [before, after] = ["", "0;"].map(|change| {
        let main =
            format!("method main() {{ {change} try {{ {body} }} catch (e) {{ print(e); }} }}");
        support::read(&format!("{DECLARATIONS}{main}"))
    });
    let mut options = Options::for_entry("main");
    options.machine.enable_asserts = true;
    let report = check(&before, &after, &options).unwrap();
    assert_eq!(report.verdict(), Verdict::Equivalent, "{body}: {report}");
    report.entries[0].bounds.clone()
}

#[test]
fn each_departure_is_a_bound() {
    for (body, bound) in [
        ("print(col::HashSet::of<int>(upTo(2)));", "insertion order"),
        ("print(col::HashSet::of<int>(upTo(2)).last);", "insertion order"),
        ("print(col::HashMap::of<int, int>(upTo(2).asMap()).values.first);", "insertion order"),
        ("col::HashMap::of<int, int>(upTo(2).asMap()).forEach(byValue);", "insertion order"),
        ("upTo(34).sort(byValue);", "another algorithm"),
        ("<num>[1.0].followedBy(upTo(34)).toList().sort();", "another algorithm"),
        ("new col::SplayTreeSet<int>(byValue).add(1);", "splay tree"),
        ("new col::SplayTreeMap<Object, int>()[Duration::zero] = 1;", "splay tree"),
        ("print(new DateTime(2020).hour);", "time zone"),
        ("print(new DateTime::utc(2020).toLocal());", "time zone"),
        ("print(WeakReference<Object>(upTo(1)).target);", "weak reference"),
        ("assert(false);", "failed assertion"),
        ("exp::Expect::equals(1, 2);", "shorter message"),
        (
            "final Hasty s = new Hasty(); s.asBroadcastStream().listen((int n) { if (n == 1) s.send(2); }, onError: print);
             s.send(1);",
            "shared stream",
        ),
    ] {
        let bounds = bounds(body);
        assert!(bounds.iter().any(|it| it.contains(bound)), "{body}: {bounds:?}");
    }
}

#[test]
fn what_agrees_with_the_vm_has_no_bound() {
    for body in [
        "print(col::HashSet::of<int>(upTo(2)).contains(1));",
        "print(col::HashSet::of<int>(upTo(1)));",
        "print(upTo(2).toSet());",
        "upTo(33).sort(byValue);",
        "upTo(99).sort();",
        "print(col::SplayTreeSet::of<int>(upTo(9)));",
        "print(new DateTime::utc(2020).toUtc());",
        "exp::Expect::equals(1, 1);",
    ] {
        assert_eq!(bounds(body), [""; 0], "{body}");
    }
}

#[test]
fn the_default_set_and_map_are_the_same_under_their_newer_names() {
    let [before, after] = ["col", "_co"].map(|library| {
        support::read(&format!(
            "method set() return new {library}::_Set<int>();
             method map() return new {library}::_Map<int, int>();
             method main() {{ print(<Object>[self::set().runtimeType == <int>{{}}.runtimeType, map().runtimeType]); }}"
        ))
    });
    assert_eq!(support::run_program(&after, Default::default()), "[true, _Map<int, int>]");
    let report = check(&before, &after, &Options::default()).unwrap();
    assert_eq!(report.verdict(), Verdict::Equivalent, "{report}");
}
