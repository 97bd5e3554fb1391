//! The manual stays true.

use super::{contents, in_project, lockstep};

/// The code blocks of the README and the docs that are marked with `language`.
fn blocks(language: &str) -> Vec<String> {
    let pages = in_project("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|page| page.extension().is_some_and(|it| it == "md"));
    let text: String = pages
        .chain([in_project("README.md")])
        .map(|page| contents(page.to_str().unwrap()))
        .collect();
    let opening = format!("```{language}\n");
    text.split(&opening).skip(1).map(|rest| rest.split("```").next().unwrap().to_owned()).collect()
}

/// In a `console` block, each `$ lockstep …` is followed by exactly what it prints.
#[test]
fn the_sessions_in_the_manual_are_what_the_commands_print() {
    let blocks = blocks("console");
    let sessions: Vec<_> =
        blocks.iter().flat_map(|block| block.split("$ lockstep ").skip(1)).collect();
    for session in &sessions {
        let (command, expected) = session.split_once('\n').unwrap();
        let words = shlex::split(command).unwrap();
        let run = lockstep(&words.iter().map(String::as_str).collect::<Vec<_>>());
        assert_eq!(run.out, expected, "{command}");
    }
    assert!(sessions.len() >= 3);
}

/// They run in a folder with the files that they name. A line succeeds unless it says otherwise.
#[test]
#[cfg(unix)]
fn the_command_lines_in_the_manual_work() {
    let shell = super::shell::Shell::new();
    let [before, after] = super::RIGHT.map(contents);
    for name in ["dumps/one", "dumps/two"] {
        shell.0.file(&format!("{name}.expect"), &before);
        shell.0.file(&format!("{name}.transformed.expect"), &after);
    }
    shell.0.file("dump.txt", before);
    shell.0.file("my-pass", "#!/bin/sh\nlockstep transform \"$1\" --pass for-in > \"$2\"");
    shell.run("chmod +x my-pass", 0);
    std::os::unix::fs::symlink(in_project("tests"), shell.0.path("tests")).unwrap();
    let mut blocks = blocks("sh");
    blocks.retain(|block| block.starts_with("lockstep "));
    for line in blocks.iter().flat_map(|block| block.lines()) {
        shell.run(&format!("PATH=$PATH:$PWD; {line}"), line.ends_with("exits with 1").into());
    }
    assert!(blocks.len() >= 4);
}

#[test]
fn each_command_s_help_has_an_example() {
    let help = lockstep(&["--help"]).out;
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<_> = listed
        .filter_map(|line| line.split_whitespace().next())
        .filter(|it| *it != "help")
        .collect();
    assert!(commands.len() >= 10);
    for command in commands {
        lockstep(&[command, "--help"]).gives(0, &format!("  lockstep {command} "));
    }
}
