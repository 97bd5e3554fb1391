//! The binary, as a user runs it.

mod checking;
mod commands;
mod folders;
mod fuzzing;
mod inputs;
mod limits;
mod manual;
mod pages;
mod shell;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

const WRONG: [&str; 2] =
    ["examples/wrong_finally.expect", "examples/wrong_finally.transformed.expect"];
const RIGHT: [&str; 2] = ["examples/for_in.expect", "examples/for_in.transformed.expect"];

struct Run {
    code: i32,
    out: String,
    err: String,
}

fn lockstep(arguments: &[&str]) -> Run {
    with_input(arguments, b"")
}

fn run(source: &str, flags: &[&str]) -> Run {
    with_input(&[&["run", "-"], flags].concat(), source.as_bytes())
}

fn with_input(arguments: &[&str], input: &[u8]) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lockstep"));
    command.args(arguments).current_dir(env!("CARGO_MANIFEST_DIR"));
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    // A command that fails early does not read its input.
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    let code = output.status.code().expect("no signal ends it");
    Run { code, out: text(output.stdout), err: text(output.stderr) }
}

impl Run {
    /// Asserts the exit code, and that one of the streams has `text`.
    #[track_caller]
    fn gives(self, code: i32, text: &str) -> Run {
        let all = format!("{}{}", self.out, self.err);
        assert!(self.code == code && all.contains(text), "exit {}:\n{all}", self.code);
        self
    }

    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }

    fn file(&self, name: &str, contents: impl AsRef<[u8]>) -> String {
        let path = self.path(name);
        std::fs::create_dir_all(Path::new(&path).parent().unwrap()).unwrap();
        std::fs::write(&path, contents).unwrap();
        path
    }
}

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn contents(path: &str) -> String {
    std::fs::read_to_string(in_project(path)).unwrap()
}
