//! Files that version 0.1 wrote still work. `released/README.md` says how they were made.
#![cfg(unix)]

use serde_json::{Value, json};

use super::shell::Shell;
use super::{contents, in_project};

fn among_the_files() -> Shell {
    let shell = Shell::new();
    let folder = in_project("tests/cli/released");
    shell.run(&format!("cp -R {}/. .", shlex::try_quote(folder.to_str().unwrap()).unwrap()), 0);
    shell
}

#[test]
fn its_text_in_either_form_runs_as_it_did() {
    let (shell, printed) = (among_the_files(), contents("tests/cli/released/generated.txt"));
    for file in ["generated.kernel", "generated.short.kernel", "lowered.short.kernel"] {
        let run = shell.run(&format!("lockstep verify {file} >&2 && lockstep run {file}"), 0);
        assert_eq!(String::from_utf8_lossy(&run.stdout), printed, "{file}");
    }
}

#[test]
fn its_shards_merge_with_each_other_and_with_today_s() {
    let shell = among_the_files();
    shell.run("lockstep check pairs --shard 2/2 --json > today.json", 0);
    for second in ["check.2.json", "today.json"] {
        let counts = &shell.json(&format!("lockstep merge check.1.json {second}"), 1)["counts"];
        assert_eq!([&counts["different"], &counts["equivalent"]], [1, 1], "{second}");
    }
    let campaign = shell.json("lockstep merge fuzz.1.json fuzz.2.json", 1);
    assert_eq!(campaign["programs"], 49);
    assert_eq!(campaign["counterexample"], "./1-37.shrunk.kernel");
}

#[test]
fn its_replay_lines_give_the_same_witnesses() {
    let shell = among_the_files();
    let replayed =
        |line: &str| shell.json(&format!("{line} --json"), 1)["entries"][0]["witness"].take();
    let shard: Value = serde_json::from_str(&shell.read(&json!("check.1.json"))).unwrap();
    let then = &shard["files"][0]["entries"][1]["witness"];
    let now = replayed(then["replay"].as_str().unwrap());
    for (key, value) in then.as_object().unwrap() {
        assert_eq!(&now[key], value, "{key}");
    }

    let report = shell.read(&json!("1-37.witness.txt"));
    let line = report.lines().find_map(|line| line.trim().strip_prefix("replay")).unwrap();
    let now = replayed(line);
    assert_eq!([&now["before"]["event"], &now["after"]["event"]], ["prints \"0\"", "ends"]);
    shell.run("lockstep check 1-37.shrunk.kernel 1-37.transformed.kernel --entry main", 1);
    shell.run("lockstep verify 1-37.original.kernel", 0);
}
