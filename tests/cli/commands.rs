//! `run`, and the commands that run nothing.

use super::{Folder, RIGHT, lockstep, run};

#[test]
fn run_exits_as_dart_does() {
    assert_eq!(lockstep(&["run", "examples/hello.kernel"]).out, "Hello, Kernel!\nHello, world!\n");
    run("method main() { throw new StateError(\"x\"); }", &[]).gives(255, "Bad state: x");
    run("method main() { assert(false); }", &[]).gives(0, "");
    run("method main() { assert(false); }", &["--enable-asserts"]).gives(255, "<stdin>:1:17");
    run("method main() { core::missing(); }", &[]).gives(3, "dart:core::missing is not supported");
    run("method f() {}", &[]).gives(2, "no main");
}

#[test]
fn a_trace_shows_rules_and_positions_beside_the_output() {
    let traced = run("method main() { print(!true); }", &["--trace"]);
    assert_eq!(traced.out, "false\n");
    assert!(
        traced.err.lines().any(|line| line.split_whitespace().skip(1).eq(["Not", "<stdin>:1:23"]))
    );
}

#[test]
fn a_run_names_the_bounds_that_it_met() {
    for flags in [&[][..], &["--trace"]] {
        let ran = run("method main() { print(new DateTime(2020).year); }", flags);
        assert_eq!(ran.out, "2020\n");
        assert!(ran.err.lines().any(|it| it.starts_with("bound: ") && it.contains("time zone")));
    }
    assert_eq!(run("method main() { print(1); }", &[]).err, "");
}

#[test]
fn verify_reports_each_file() {
    let folder = Folder::new();
    let bad = folder.file("bad", "method main() { await 1; }");
    lockstep(&["verify", &bad, RIGHT[0]])
        .gives(2, "bad:1:17")
        .gives(2, "for_in.expect: well-formed");
}

#[test]
fn transformed_text_runs() {
    for flags in [&[][..], &["--short"]] {
        let transformed = lockstep(&[&["transform", RIGHT[0], "--pass", "for-in"], flags].concat())
            .gives(0, "while");
        assert_eq!(run(&transformed.out, &[]).out, "7\n");
    }
    lockstep(&["transform", RIGHT[0], "--pass", "forin"]).gives(2, "the passes are");
    lockstep(&["print", RIGHT[0], "--short"]).gives(0, "sum = sum + price;");
}

#[test]
fn passes_and_completions_are_listed() {
    lockstep(&["passes"]).gives(0, "devirtualize");
    assert!(lockstep(&["passes", "--faulty"]).out.lines().count() >= 30);
    lockstep(&["completions", "bash"]).gives(0, "--enable-asserts");
}
