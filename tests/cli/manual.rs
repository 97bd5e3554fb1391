//! The manual stays true.

use super::{contents, in_project, lockstep};

/// In a `console` block, each `$ lockstep …` is followed by exactly what it prints.
#[test]
fn the_sessions_in_the_manual_are_what_the_commands_print() {
    let pages = in_project("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|page| page.extension().is_some_and(|it| it == "md"));
    let mut checked = 0;
    for page in pages.chain([in_project("README.md")]) {
        let text = contents(page.to_str().unwrap());
        let blocks = text.split("```console\n").skip(1).filter_map(|rest| rest.split("```").next());
        for session in blocks.flat_map(|block| block.split("$ lockstep ").skip(1)) {
            let (command, expected) = session.split_once('\n').unwrap();
            if command.contains("examples") {
                let words = shlex::split(command).unwrap();
                let run = lockstep(&words.iter().map(String::as_str).collect::<Vec<_>>());
                assert_eq!(run.out, expected, "{}: {command}", page.display());
                checked += 1;
            }
        }
    }
    assert!(checked >= 3);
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
