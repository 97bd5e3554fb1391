//! Past a limit, the answer is clear.

use std::io::Read;
use std::process::{Command, Stdio};

use super::{Folder, run};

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
fn the_variables_of_waiting_calls_count_as_heap() {
    let variables: String = (0..500).map(|index| format!("int v{index} = 0; ")).collect();
    for function in
        ["method f() { VARIABLES f(); }", "method f() async { VARIABLES await null; await f(); }"]
    {
        let source = function.replace("VARIABLES", &variables) + "method main() { f(); }";
        run(&source, &["--max-heap", "4", "--fuel", "1000000"])
            .gives(3, "the heap grew past 4 MiB");
    }
}

#[test]
fn the_limit_on_a_file_s_size_can_be_raised() {
    let source = format!("method main() {{ print(1); }}{}", " ".repeat(1 << 20));
    run(&source, &["--max-file-size", "1"]).gives(2, "raise --max-file-size");
    run(&source, &["--max-file-size", "2"]).gives(0, "1");
}

#[test]
fn a_text_that_would_take_far_more_memory_than_a_dump_is_refused() {
    run(&";".repeat(11_000_000), &[]).gives(2, "at most 10000000 tokens");
    for (link, length) in [
        ("extends PREVIOUS<T>", 3000),
        ("extends PREVIOUS<Map<T, T>>", 60),
        ("= Object with PREVIOUS<T>", 500),
    ] {
        let class = |index| {
            format!(
                "class C{}<T> {} {{}}\n",
                index + 1,
                link.replace("PREVIOUS", &format!("C{index}"))
            )
        };
        let chain: String = (0..length).map(class).collect();
        run(&format!("class C0<T> {{}}\n{chain}"), &[]).gives(2, "inherit millions");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn running_out_of_the_system_s_memory_is_inconclusive() {
    let shell = super::shell::Shell::new();
    shell.0.file("doubling", r#"method main() { String s = "a"; while (true) s = s + s; }"#);
    let output = shell.run("ulimit -v 500000; lockstep run doubling --max-heap 100000", 3);
    assert!(String::from_utf8_lossy(&output.stderr).contains("no more memory"));
}

#[test]
#[cfg(target_os = "linux")]
fn in_a_folder_a_pair_that_exhausts_memory_leaves_the_others_checked() {
    let shell = super::shell::Shell::new();
    let doubling = r#"String s = "a"; while (true) s = s + s;"#;
    for (name, before, after) in
        [("a", "print(2);", "print(1 + 1);"), ("b", "", doubling), ("c", "print(1);", "print(2);")]
    {
        shell.0.file(&format!("{name}.expect"), format!("method main() {{ {before} }}"));
        shell.0.file(&format!("{name}.transformed.expect"), format!("method main() {{ {after} }}"));
    }
    let result = shell.json("ulimit -v 500000; lockstep check --json --max-heap 100000 -- .", 1);
    let files = result["files"].as_array().unwrap();
    let verdicts = Vec::from_iter(files.iter().map(|file| file["verdict"].as_str().unwrap()));
    assert_eq!(verdicts, ["equivalent", "inconclusive", "different"]);
    assert_eq!(files[1]["cause"], "the system gave no more memory");
}

#[test]
#[cfg(unix)]
fn in_a_folder_a_pair_whose_check_is_killed_is_inconclusive() {
    let shell = super::shell::Shell::new();
    for name in ["a", "fatal", "z"] {
        shell.0.file(&format!("{name}.expect"), format!("method {name}() {{}}"));
    }
    shell.0.file("pass.sh", "if grep -q fatal $1; then kill -KILL $PPID; else cp $1 $2; fi");
    let output = shell.run("lockstep check . --jobs 2 --command 'sh pass.sh {in} {out}'", 3);
    let text = String::from_utf8_lossy(&output.stdout);
    assert!(text.contains("fatal.expect: inconclusive: the check was killed"), "{text}");
    assert!(text.contains("of 3 pairs, 2 equivalent, 1 inconclusive"), "{text}");
}

#[test]
#[cfg(unix)]
fn an_interrupted_check_reports_the_entries_that_were_done() {
    let shell = super::shell::Shell::new();
    let source = |done: &str, remainder: &str, later: &str| {
        format!(
            "method done(bool b) -> bool return {done};
             method underWay(int x) -> int return {remainder};
             method later(bool b) -> bool return {later};"
        )
    };
    shell.0.file("before", source("b", "x % 8", "b"));
    // The second entry asks for a proof, and the solver interrupts its parent.
    shell.0.file("solver.sh", "kill -INT $PPID; sleep 1");
    for (done, exit, verdict) in [("!!b", 3, "equivalent"), ("!b", 1, "different")] {
        shell.0.file("after", source(done, "x & 7", "!b"));
        let line = "exec lockstep check before after --json --jobs 1 --solver 'sh solver.sh'";
        let entries = &shell.json(line, exit)["entries"];
        assert_eq!(entries[0]["verdict"], verdict);
        for entry in [&entries[1], &entries[2]] {
            assert_eq!(entry["cause"], "the check was interrupted", "{entries}");
        }
    }
}

#[test]
#[cfg(unix)]
fn an_interrupt_ends_a_search_over_series_of_calls() {
    let shell = super::shell::Shell::new();
    for (name, square) in [("before", "n * n"), ("after", "n * (n + 0)")] {
        let body = format!("final int n = x + list.length; return {square} == 2;");
        shell.0.file(name, format!("method f(int x, List<int> list) -> bool {{ {body} }}"));
    }
    // No guess turns that comparison, so the series ask the solver, which interrupts its parent.
    shell.0.file("solver.sh", "kill -INT $PPID; sleep 1");
    let json = shell.json("exec lockstep check before after --json --solver 'sh solver.sh'", 3);
    assert_eq!(json["entries"][0]["cause"], "the check was interrupted");
}
