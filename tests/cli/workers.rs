//! `--worker`, with workers that are shell scripts and take text.
#![cfg(unix)]

use serde_json::Value;

use super::shell::Shell;

const FLAGS: &str = "--command 'sh worker.sh' --worker --format text";

/// A worker that does `each` for a program, and adds a line to `starts` when it starts.
fn with_worker(each: &str) -> Shell {
    let shell = Shell::new();
    let serve = format!("while read in && read out; do {each}; echo 'lockstep: done'; done");
    shell.0.file("worker.sh", format!("echo >> starts; echo 'lockstep: ready'; {serve}"));
    shell
}

fn starts(shell: &Shell) -> usize {
    shell.read(&Value::from("starts")).lines().count()
}

#[test]
fn one_worker_does_all_the_programs_of_a_thread() {
    let shell = with_worker("printf chatter; cp $in $out");
    let result = shell.json(&format!("lockstep fuzz {FLAGS} --count 5 -j 1 --json"), 0);
    assert_eq!((&result["programs"], starts(&shell)), (&5.into(), 1));
}

#[test]
fn a_worker_that_is_lost_is_reported_and_replaced() {
    for (fault, kind, is_replaced) in [
        ("exit 4", "crashed (exit status: 4)", true),
        ("sleep 60", "hangs", true),
        ("echo 'lockstep: failed'; continue", "failed", false),
    ] {
        let shell =
            with_worker(&format!("if grep -q 666 $in; then echo oops; {fault}; fi; cp $in $out"));
        shell.0.file("big.kernel", "method main() { print(1); print(666); }");
        let timeout = if kind == "hangs" { 0.5 } else { 30.0 };
        let reduced =
            shell.run(&format!("lockstep reduce big.kernel {FLAGS} --timeout {timeout}"), 1);
        let [small, witness] =
            [reduced.stdout, reduced.stderr].map(|it| String::from_utf8(it).unwrap());
        assert!(small.contains("666") && !small.contains("print(1)"), "{small}");
        assert!(witness.contains(&format!("the worker {kind}")), "{witness}");
        assert!(
            witness.contains("| oops") && witness.contains("--worker --format text"),
            "{witness}"
        );
        assert_eq!(starts(&shell) > 1, is_replaced, "{kind}");
    }
}

#[test]
fn a_worker_that_does_not_start_is_a_mistake_of_usage() {
    let shell = Shell::new();
    shell.0.file("worker.sh", "echo no such package; exit 3");
    let said = |line: &str| String::from_utf8(shell.run(line, 2).stderr).unwrap();
    let message = said(&format!("lockstep fuzz {FLAGS}"));
    assert!(
        message.contains("before it printed `lockstep: ready`\n  | no such package"),
        "{message}"
    );
    assert!(said("lockstep fuzz --worker --command 'cp {in} {out}'").contains("is told its files"));
    assert!(said("lockstep fuzz --pass fold --bundle 2").contains("--format dill"));
}
