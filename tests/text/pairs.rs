//! Two dumps that do not declare the same things.

use lockstep::check::{Options, Report, Verdict, check};
use lockstep::text::{read, read_beside};

fn report(before: &str, after: &str) -> Report {
    let before = read(before).unwrap();
    check(&before, &read_beside(after, &before).unwrap(), &Options::default()).unwrap()
}

fn with_library(file: &str, prefix: &str, answer: u8) -> String {
    format!(
        r#"library from "file:///main.dart" as self {{ method own() -> int return 0; }}
           library from "file:///{file}.dart" as {prefix} {{ method answer() -> int return {answer}; }}"#
    )
}

#[test]
fn libraries_are_matched_by_their_uris_whatever_their_prefixes() {
    let before = with_library("helper", "hel", 1);
    assert_eq!(report(&before, &with_library("helper", "h2", 1)).verdict(), Verdict::Equivalent);
    assert_eq!(report(&before, &with_library("helper", "h2", 2)).verdict(), Verdict::Different);
}

#[test]
fn a_renamed_library_is_not_passed_and_is_named() {
    let report = report(&with_library("helper", "hel", 1), &with_library("renamed", "ren", 2));
    assert_eq!(report.verdict(), Verdict::Inconclusive, "{report}");
    let names = "only before, file:///helper.dart; only after, file:///renamed.dart";
    assert!(report.to_string().contains(names), "{report}");
}

#[test]
fn a_forwarder_that_only_one_side_has_is_called() {
    let [without, with] = [
        "",
        "no-such-method-forwarder method size() -> int return this.noSuchMethod(Invocation::method(#size, null)) as int;",
    ]
    .map(|forwarder| {
        format!(
            r#"abstract class Proxy {{
                 constructor();
                 abstract method size() -> int;
                 method noSuchMethod(Invocation call) -> dynamic return "huge";
               }}
               class Remote extends Proxy {{ constructor() : super(); {forwarder} }}"#
        )
    });
    for report in [report(&without, &with), report(&with, &without)] {
        let witness = report.witness().unwrap_or_else(|| panic!("{report}"));
        assert!(witness.entry.contains("size"), "{report}");
    }
}

#[test]
fn a_moved_program_is_matched_by_its_main_library_and_the_paths_from_there() {
    let version = |folder: &str, [main, first, second]: [&str; 3], answer: u8| {
        format!(
            r#"library from "file:///{folder}/bin/{main}.dart" as {main} {{ method main() {{}} }}
               library from "file:///{folder}/bin/p/util.dart" as {first} {{ method one() -> int return 1; }}
               library from "file:///{folder}/q/util.dart" as {second} {{ method two() -> int return {answer}; }}"#
        )
    };
    let before = version("a", ["old", "uti", "uti2"], 2);
    let verdict =
        |answer| report(&before, &version("b", ["fresh", "uti2", "uti"], answer)).verdict();
    assert_eq!([verdict(2), verdict(3)], [Verdict::Equivalent, Verdict::Different]);
}
