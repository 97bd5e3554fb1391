//! The manual stays true. `docs/testing.md` says how to write a command so that it is run.
#![cfg(unix)]

use std::path::PathBuf;

use rayon::prelude::*;

use super::shell::Shell;
use super::support::files_below;
use super::{contents, in_project, lockstep};

struct Page {
    path: PathBuf,
    text: String,
}

/// A command line, and in a `console` block what it prints.
type Command<'p> = (&'p str, Option<&'p str>);

#[derive(PartialEq)]
enum Needs {
    Nothing,
    Sdk,
    Coq,
    /// A long recipe, which a test of `fuzzing.rs` shortens.
    Parallel,
}

fn pages() -> Vec<Page> {
    let below = ["docs", "proofs-notes"].map(|it| files_below(&in_project(it), ".md")).concat();
    let page = |path: PathBuf| Page { text: std::fs::read_to_string(&path).unwrap(), path };
    below.into_iter().chain([in_project("README.md")]).map(page).collect()
}

impl Page {
    /// The fenced blocks, each with the words after its opening fence.
    fn blocks(&self) -> impl Iterator<Item = (&str, &str)> {
        self.text.split("\n```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
    }

    fn prose(&self) -> impl Iterator<Item = &str> {
        self.text.split("\n```").step_by(2)
    }
}

fn commands<'p>((language, block): (&str, &'p str)) -> Vec<Command<'p>> {
    match language {
        "sh" => block.lines().map(|line| (line, None)).collect(),
        "console" => {
            let transcripts = block.strip_prefix("$ ").expect(block).split("\n$ ");
            let split =
                |transcript: &'p str| transcript.split_once('\n').unwrap_or((transcript, ""));
            transcripts.map(split).map(|(line, printed)| (line, Some(printed))).collect()
        }
        _ => {
            assert!(!block.lines().any(|it| it.starts_with("lockstep ")), "not run:\n{block}");
            Vec::new()
        }
    }
}

fn needs(block: &[Command]) -> Needs {
    let has = |words: &[&str]| block.iter().any(|it| words.iter().any(|word| it.0.contains(word)));
    if has(&["parallel "]) {
        Needs::Parallel
    } else if has(&["coqc ", "make "]) {
        Needs::Coq
    } else if has(&[".dart", "DART_SDK", "--vm"]) {
        Needs::Sdk
    } else {
        Needs::Nothing
    }
}

/// A folder with the project's samples, and stand-ins for the reader's own files and tools.
fn workplace() -> Shell {
    let shell = Shell::new();
    // With only a `main`, a check has one path and is soon done.
    let dump = "method main() { for (final int x in <int>[1, 2]) print(x); }";
    for name in ["dump.txt", "dumps/one.expect", "dumps/two.expect"] {
        shell.0.file(name, dump);
    }
    for name in ["dumps/one.transformed.expect", "dumps/two.transformed.expect"] {
        shell.0.file(name, "method main() { print(1); print(2); }");
    }
    shell.0.file("app.dart", contents("examples/named_argument/greet.dart"));
    shell.0.file("bin/my-pass", "#!/bin/sh\nlockstep transform \"$1\" --pass for-in > \"$2\"");
    shell.0.file("bin/gen_kernel", "#!/bin/sh\neval \"$LOCKSTEP_GEN_KERNEL\" '\"$@\"'");
    shell.0.file("my_pass.dart", contents("examples/dart_pass/my_pass.dart"));
    let with_kernel =
        r#"case $1 in --packages=*) shift; eval "exec $LOCKSTEP_DART_SCRIPT" '"$@"'; esac"#;
    shell
        .0
        .file("bin/dart", format!("#!/bin/sh\n{with_kernel}\nexec \"$DART_SDK/bin/dart\" \"$@\""));
    shell.run("chmod +x bin/*", 0);
    for folder in ["examples", "proofs-notes", "tests"] {
        std::os::unix::fs::symlink(in_project(folder), shell.0.path(folder)).unwrap();
    }
    shell
}

/// Runs the blocks that need just `tools`, those of a page in order and in one folder.
fn run_blocks(tools: Needs, setup: &str) {
    let run_page = |page: &Page| {
        let blocks = page.blocks().map(commands).filter(|block| needs(block) == tools);
        let (shell, mut count) = (std::cell::LazyCell::new(workplace), 0);
        for (line, printed) in blocks.flatten() {
            let line = line.replace("cargo run --release --", "lockstep");
            if line.contains("cargo ") {
                continue;
            }
            let script = format!("{setup}; PATH=$PWD/bin:$PATH; {line}");
            if let Some(printed) = printed {
                let output = shell.run(&format!("{script}\ntrue"), 0);
                let output = [output.stdout, output.stderr].concat();
                println!("{}: {line}", page.path.display());
                snapbox::assert_data_eq!(String::from_utf8_lossy(&output).trim_end(), printed);
            } else {
                let code = line.rsplit_once("exits with ").map_or(0, |it| it.1.parse().unwrap());
                shell.run(&script, code);
            }
            count += 1;
        }
        count
    };
    assert!(pages().par_iter().map(run_page).sum::<usize>() > 0);
}

#[test]
fn the_commands_work() {
    run_blocks(Needs::Nothing, "unset DART_SDK");
}

#[test]
#[ignore = "needs LOCKSTEP_SDK, LOCKSTEP_GEN_KERNEL and LOCKSTEP_DART_SCRIPT"]
fn the_commands_work_with_an_sdk() {
    run_blocks(Needs::Sdk, "export DART_SDK=${LOCKSTEP_SDK:?}; PATH=$DART_SDK/bin:$PATH");
}

#[test]
#[ignore = "needs Coq"]
fn the_commands_work_with_coq() {
    run_blocks(Needs::Coq, "unset DART_SDK");
}

/// These are the tests themselves, or long measurements.
#[test]
fn the_commands_for_cargo_name_targets_that_exist() {
    let folders = [("--test ", "tests"), ("--bench ", "benches"), ("--example ", "examples")];
    for (Page { path, text }, (flag, folder)) in
        pages().iter().flat_map(|it| folders.map(|kind| (it, kind)))
    {
        for rest in text.split(flag).skip(1) {
            let target = in_project(folder).join(rest.split([' ', '`', '\n']).next().unwrap());
            let exists = target.with_extension("rs").exists() || target.join("main.rs").exists();
            assert!(exists, "{}: {}", path.display(), target.display());
        }
    }
}

#[test]
fn a_block_that_names_a_file_is_part_of_it() {
    for page in pages() {
        for (words, block) in page.blocks() {
            if let Some((_, file)) = words.split_once(' ') {
                assert!(contents(file).contains(block), "{}: {file}", page.path.display());
            }
        }
    }
}

#[test]
fn links_lead_to_files_and_headings() {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|it: char| !it.is_alphanumeric() && !"-_".contains(it), "")
    };
    for page in pages() {
        let links = page.prose().flat_map(|prose| prose.split("](").skip(1));
        for link in links.filter_map(|rest| rest.split(')').next()).filter(|it| !it.contains(':')) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let file =
                if file.is_empty() { page.path.clone() } else { page.path.with_file_name(file) };
            let has_heading = || {
                let text = std::fs::read_to_string(&file).unwrap();
                text.lines().any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            let is_sound = file.exists() && (heading.is_empty() || has_heading());
            assert!(is_sound, "{}: {link}", page.path.display());
        }
    }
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
