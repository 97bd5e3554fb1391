//! `check` and `explore` on one pair.

use serde_json::json;

use super::{Folder, RIGHT, WRONG, contents, lockstep};

#[test]
fn each_verdict_has_its_exit_code() {
    lockstep(&["check", RIGHT[0], RIGHT[1]]).gives(0, "equivalent (bounded)");
    lockstep(&["check", WRONG[0], WRONG[1]]).gives(1, "work throws");
    lockstep(&["check", WRONG[0], WRONG[1], "--entry", "main"]).gives(0, "(exhaustive)");
    lockstep(&["check", RIGHT[0], RIGHT[1], "--fuel", "10"]).gives(3, "out of fuel after 10 steps");
    lockstep(&["check", RIGHT[0], RIGHT[1], "--entry", "totl"])
        .gives(2, "the entries are main, total");
    lockstep(&["check", RIGHT[0]]).gives(2, "--pass or --command");
}

#[test]
fn a_witness_has_both_positions_and_replays() {
    let result = lockstep(&["check", WRONG[0], WRONG[1], "--json"]).json();
    assert_eq!(
        (&result["schema"], &result["verdict"], &result["scope"]),
        (&json!(1), &json!("different"), &json!(null))
    );
    let witness = &result["entries"][1]["witness"];
    assert_eq!(
        witness["before"],
        json!({ "event": "prints \"unlock\"", "file": WRONG[0], "line": 11, "column": 5 })
    );
    assert_eq!(
        (&witness["after"]["file"], &witness["after"]["line"]),
        (&json!(WRONG[1]), &json!(8))
    );
    let words = shlex::split(witness["replay"].as_str().unwrap()).unwrap();
    let words: Vec<_> = words[1..].iter().map(String::as_str).chain(["--json"]).collect();
    assert_eq!(&lockstep(&words).json()["entries"][0]["witness"], witness);
}

#[test]
fn an_equivalent_that_never_reached_the_change_says_so() {
    let folder = Folder::new();
    let [before, after] = [1, 2].map(|n| {
        folder.file(&n.to_string(), format!("method _f() {{ print({n}); }} method main() {{}}"))
    });
    lockstep(&["check", &before, &after]).gives(0, "NONE of the changed code ran");
}

#[test]
fn an_ill_formed_original_is_bad_input_and_an_ill_formed_result_a_difference() {
    let folder = Folder::new();
    let (good, bad) =
        (folder.file("good", "method main() {}"), folder.file("bad", "method main() { break a; }"));
    lockstep(&["check", &bad, &good]).gives(2, "bad:1:17");
    lockstep(&["check", &good, &bad]).gives(1, "ill-formed");
}

#[test]
fn libraries_are_matched_by_uri_when_their_prefixes_have_shifted() {
    let library = |file: &str, prefix: &str, result: u8| {
        format!(
            "library from \"file:///{file}.dart\" as {prefix} {{\n  static method {file}() → core::int return {result};\n}}\n"
        )
    };
    let folder = Folder::new();
    let before = folder.file("before", library("one", "lib", 1) + &library("two", "lib2", 2));
    let check = |after: String| lockstep(&["check", &before, &folder.file("after", after)]);
    check(library("one", "lib2", 1) + &library("two", "lib", 2)).gives(0, "identical");
    check(library("one", "lib", 1) + &library("added", "lib2", 0) + &library("two", "lib3", 9))
        .gives(1, "different: in lib2::two");
}

#[test]
fn a_pipeline_names_the_first_pass_at_fault() {
    lockstep(&["check", RIGHT[0], "--pass", "for-in,loops"]).gives(0, "equivalent");
    let bug = "loops/shared-variables";
    let witness = format!("tests/passes/witnesses/{bug}.kernel");
    let run = lockstep(&["check", &witness, "--pass", &format!("logical,{bug},fold"), "--json"]);
    assert_eq!((run.code, &run.json()["pass_at_fault"]), (1, &json!(bug)));
}

#[cfg(unix)]
#[test]
fn a_command_is_checked_and_its_failures_are_named() {
    let check = |command| lockstep(&["check", RIGHT[0], "--command", command, "--timeout", "1"]);
    check("cp {in} {out}").gives(0, "identical");
    check("sh -c 'sed s/3,/5,/ $0 > $1' {in} {out}").gives(1, "prints \"9\"");
    check("sh -c 'echo oops >&2; exit 7' {in} {out}").gives(2, "crashed").gives(2, "| oops");
    check("sh -c 'sleep 30' {in} {out}").gives(2, "hangs");
    check("true {in} {out}").gives(2, "no output");
    check("sh -c 'echo { > $1' {in} {out}").gives(2, "unreadable");
    check("cp {in}").gives(2, "no {out}");
}

#[test]
fn no_output_is_written_over_an_input() {
    let folder = Folder::new();
    let before = folder.file("before", contents(RIGHT[0]));
    lockstep(&["check", &before, RIGHT[1], "--html", &folder.path("./before")])
        .gives(2, "is an input");
    lockstep(&["explore", &before, "--dot", &before]).gives(2, "is an input");
    assert_eq!(contents(&before), contents(RIGHT[0]));
}

#[test]
fn two_outputs_cannot_share_a_file() {
    let folder = Folder::new();
    let file = folder.path("report");
    lockstep(&["check", RIGHT[0], RIGHT[1], "--html", &file, "--junit", &file]).gives(2, "share");
}

#[test]
fn a_replay_whose_choices_no_longer_fit_is_inconclusive() {
    lockstep(&["check", WRONG[0], WRONG[1], "--entry", "withLock", "--choices", "99"])
        .gives(3, "choices do not fit");
}

#[test]
fn explore_counts_states_cycles_outcomes_and_stuck_states() {
    let folder = Folder::new();
    let source = "external method coin() -> bool;
        method main() { if (coin()) while (true) {} if (coin()) MakeVector(0)[1]; }";
    let run = lockstep(&["explore", &folder.file("program", source), "--json"]);
    let result = run.json();
    assert_eq!(
        (run.code, &result["states"], &result["edges"], &result["cycles"]),
        (3, &json!(9), &json!(10), &json!(1))
    );
    assert_eq!(result["stuck"], json!(["the vector index 1 is out of bounds"]));
    assert_eq!(
        result["outcomes"],
        json!(["ends", "never ends", "throws _OpaqueException: the exception of coin"])
    );
    lockstep(&["explore", WRONG[0], WRONG[1], "--entry", "withLock"]).gives(1, "work throws");
}

#[test]
fn strictness_and_the_solver_are_flags() {
    let folder = Folder::new();
    let before = folder.file("before", "method gone() {} method f(int x) return x % 8;");
    let after = folder.file("after", "method f(int x) return x & 7;");
    let check = |flags: &[&str]| lockstep(&[&["check", &before, &after], flags].concat());
    check(&["--solver", "none"])
        .gives(0, "no solver was used")
        .gives(0, "only the original has gone");
    check(&["--solver", "no-such-solver -in"]).gives(0, "`no-such-solver` was not found");
    check(&["--solver", "'"]).gives(2, "--solver takes a command");
    check(&["--strict"]).gives(3, "the transformed program has lost gone");
    check(&["--effort", "0"]).gives(2, "--effort");
}

#[test]
fn a_client_that_several_entries_come_to_is_shown_once() {
    let folder = Folder::new();
    let [before, after] = [0, 1].map(|n| {
        let source = format!(
            "static field int _n = 0; method add() -> void {{ _n = _n + 1 + {n}; }} \
             get n() -> int return _n + {n} - {n};"
        );
        folder.file(&n.to_string(), source)
    });
    let out = lockstep(&["check", &before, &after]).gives(1, "also").out;
    assert_eq!(out.matches("  replay ").count(), 1, "{out}");
}

#[test]
fn with_types_an_ill_typed_result_of_a_well_typed_program_is_different() {
    let folder = super::Folder::new();
    let source = |value: &str| format!("method main() {{ int unread = {value}; }}");
    let [good, bad, worse] = [("good", "1"), ("bad", "true"), ("worse", "1.5")]
        .map(|(name, value)| folder.file(name, source(value)));
    lockstep(&["check", &good, &bad]).gives(0, "equivalent");
    lockstep(&["check", &good, &bad, "--types"]).gives(1, "bad:1:");
    lockstep(&["check", &bad, &worse, "--types"]).gives(0, "the original is not well-typed");

    let [old, new] = [("old", "int"), ("new", "String")].map(|(name, ty)| {
        folder.file(
            name,
            format!(
                "method _a() {{ bool b = 1; }} method _b() {{ {ty} x = 1; }} method main() {{}}"
            ),
        )
    });
    lockstep(&["check", &old, &new, "--types"]).gives(1, "`x` takes `String`");
}
