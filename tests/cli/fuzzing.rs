//! `lockstep fuzz`, `reduce` and `merge`.
#![cfg(unix)]

use serde_json::Value;

use super::shell::Shell;

const BUG: &str = "switch/continue-falls-through";

fn without_times(mut result: Value) -> Value {
    result["seconds"].take();
    result["programs_per_second"].take();
    result
}

#[test]
fn a_failure_leaves_its_files_and_a_command_that_replays_it() {
    let shell = Shell::new();
    let result = shell.json(&format!("lockstep fuzz --pass {BUG} --out found --json"), 1);
    let failure = &result["failure"];
    assert_eq!(result["verdict"], "different");
    assert!(
        shell.read(&result["counterexample"]).len() < shell.read(&failure["original"]).len() / 4
    );
    assert!(!shell.read(&failure["transformed"]).contains("switch ("));
    assert!(shell.read(&failure["witness"]).contains("lockstep check found/"));
    shell.run(failure["replay"].as_str().unwrap(), 1);
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let [one, five] = [1, 5].map(|jobs| {
        let shell = Shell::new();
        let result =
            shell.json(&format!("lockstep fuzz --pass {BUG} --seed 3 -j {jobs} --json"), 1);
        (shell.read(&result["counterexample"]), without_times(result))
    });
    assert_eq!(one, five);
}

#[test]
fn merged_shards_equal_the_whole_campaign() {
    let (shell, fuzz) = (Shell::new(), "lockstep fuzz --pass loops --count 50 --json");
    shell.run(&format!("for i in 1 2 3; do {fuzz} --shard $i/3 > $i.json; done"), 0);
    let merged = without_times(shell.json("lockstep merge 3.json 1.json 2.json", 0));
    assert_eq!(merged["programs"], 50);
    assert_eq!(merged, without_times(shell.json(fuzz, 0)));
    shell.run("lockstep merge 1.json 2.json", 2);
    shell.run("lockstep merge 1.json 2.json 2.json", 2);
}

#[test]
#[ignore = "needs GNU parallel"]
fn the_manuals_recipe_for_gnu_parallel_works() {
    let blocks = include_str!("../../docs/fuzzing.md")
        .split("```sh\n")
        .filter_map(|it| it.split("```").next());
    let recipe = blocks.into_iter().find(|block| block.starts_with("parallel")).unwrap();
    let merged = Shell::new().json(&recipe.replace("100000", "80"), 0);
    assert_eq!((&merged["verdict"], &merged["programs"]), (&"equivalent".into(), &80.into()));

    let shell = Shell::new();
    let merged = shell.json(&recipe.replace("for-in", BUG), 1);
    let whole = shell.json(&format!("lockstep fuzz --pass {BUG} --seed 7 --json"), 1);
    assert_eq!(merged["counterexample"], whole["counterexample"]);
}

#[test]
fn too_little_fuel_is_inconclusive_and_keeps_a_program() {
    let shell = Shell::new();
    let result = shell.json("lockstep fuzz --pass anf --count 5 --fuel 3 --json", 3);
    let (cause, file) = result["cause"].as_str().unwrap().split_once(", in ").unwrap();
    assert!(cause.contains("fuel") && shell.read(&file.into()).contains("main"));
}

#[test]
fn a_command_is_given_full_dumps_and_tested_as_a_pass_is() {
    let shell = Shell::new();
    let result = shell.json("lockstep fuzz --command 'cp {in} {out}' --count 5 --json", 0);
    assert_eq!((&result["programs"], &result["changed"]), (&5.into(), &0.into()));
    let wrong =
        r#"lockstep fuzz --json --command "sh -c 'sed s/core::num::+/core::num::-/ {in} > {out}'""#;
    assert!(shell.read(&shell.json(wrong, 1)["counterexample"]).contains("core::num::+"));
}

#[test]
fn a_command_that_breaks_down_is_reported_as_that() {
    for (script, kind) in [
        ("echo oops >&2; exit 4", "crash"),
        ("echo oops", "no-output"),
        ("echo oops; echo } > $1", "unreadable-output"),
        ("echo oops; sleep 60", "hang"),
    ] {
        let (shell, timeout) = (Shell::new(), if kind == "hang" { 1 } else { 30 });
        let command = format!("'sh -c \"{script}\" {{in}} {{out}}'");
        let line = format!(
            "lockstep fuzz --json --timeout {timeout} --shrink-seconds 0.1 --command {command}"
        );
        let failure = &shell.json(&line, 1)["failure"];
        assert_eq!(failure["kind"], kind);
        assert!(shell.read(&failure["witness"]).contains("| oops"), "{kind}");
    }
    Shell::new().run("lockstep fuzz --command './missing {in} {out}'", 2);
}

#[test]
fn an_interrupt_keeps_what_was_found() {
    // The command fails once, and interrupts its parent when shrinking calls it again.
    let shell = Shell::new();
    let script = "if [ -e seen ]; then kill -INT $PPID; sleep 60; fi; touch seen; exit 1";
    let line =
        format!("exec lockstep fuzz -j 1 --json --command 'sh -c \"{script}\" {{in}} {{out}}'");
    let result = shell.json(&line, 1);
    assert_eq!(result["interrupted"], true);
    assert_eq!(shell.read(&result["counterexample"]), shell.read(&result["failure"]["original"]));
}

#[test]
fn a_termination_signal_also_ends_the_command() {
    let shell = Shell::new();
    shell.0.file("main.kernel", "method main() {}");
    let script = "kill -TERM $PPID; sleep 30; echo survived >&3";
    let check = format!("lockstep check main.kernel --command 'sh -c \"{script}\" {{in}} {{out}}'");
    assert!(shell.run(&format!("exec {check} 3>&1"), 143).stdout.is_empty());
}

#[test]
fn reduce_prints_a_program_that_still_fails() {
    let shell = Shell::new();
    let source = "method main() { print(1); late int unread = 1 ~/ 0; print(2); }";
    shell.0.file("big.kernel", source);
    shell.run("lockstep reduce big.kernel --pass late/eager-initializer > small.kernel", 1);
    let small = shell.read(&"small.kernel".into());
    assert!(small.contains("unread") && !small.contains("print(2)"), "{small}");
    shell.run("lockstep check small.kernel --pass late/eager-initializer", 1);
    assert!(shell.run("lockstep reduce big.kernel --pass late", 0).stdout.is_empty());
    shell.run("lockstep reduce big.kernel --pass late --output big.kernel", 2);
}
