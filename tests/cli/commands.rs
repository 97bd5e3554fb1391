//! `run`, and the commands that run nothing.

use std::io::Read;
use std::process::{Command, Stdio};

use super::{Folder, RIGHT, lockstep, with_input};

fn run(source: &str, flags: &[&str]) -> super::Run {
    with_input(&[&["run", "-"], flags].concat(), source.as_bytes())
}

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
fn each_limit_gives_a_clear_answer() {
    run("method main() { while (true) {} }", &["--fuel", "99"])
        .gives(3, "out of fuel after 99 steps");
    run("method main() { main(); }", &[]).gives(3, "calls nest more than 100000 deep");
    let doubling = "method main() { String s = \"a\"; while (true) s = \"${s}${s}\"; }";
    run(doubling, &["--max-heap", "8"]).gives(3, "the heap grew past 8 MiB");
    let growing = "method f<T>() { f<Map<T, T>>(); } method main() { f<int>(); }";
    run(growing, &[]).gives(3, "a run-time type has more than");
    let nested = format!("method main() {{ {}1{}; }}", "(".repeat(200_000), ")".repeat(200_000));
    run(&nested, &[]).gives(2, "<stdin>:1:");
}

#[test]
fn a_long_linked_list_needs_no_host_stack() {
    let source = "class Link { final field Link? next; constructor(Link? next) : next = next; }
        method main() { Link? list; for (int i = 0; i < 300000; i = i + 1) list = new Link(list); print(list != null); }";
    run(source, &[]).gives(0, "true");
}

#[test]
fn endless_printing_stops_quietly_when_the_pipe_closes() {
    let folder = Folder::new();
    let program = folder.file("program", "method main() { while (true) print(1); }");
    let mut command = Command::new(env!("CARGO_BIN_EXE_lockstep"));
    let mut child = command
        .args(["run", &program])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 2]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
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
