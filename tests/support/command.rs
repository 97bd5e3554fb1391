//! Running the binary, on files of a test's own.
#![allow(dead_code, reason = "each test target uses a part")]

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;

pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

pub fn lockstep(arguments: &[&str]) -> Run {
    with_input(arguments, b"")
}

pub fn run(source: &str, flags: &[&str]) -> Run {
    with_input(&[&["run", "-"], flags].concat(), source.as_bytes())
}

pub fn with_input(arguments: &[&str], input: &[u8]) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lockstep"));
    command.env_remove("DART_SDK").args(arguments).current_dir(env!("CARGO_MANIFEST_DIR"));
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
    pub fn gives(self, code: i32, text: &str) -> Run {
        let all = format!("{}{}", self.out, self.err);
        assert!(self.code == code && all.contains(text), "exit {}:\n{all}", self.code);
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

pub struct Folder(pub tempfile::TempDir);

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }

    pub fn file(&self, name: &str, contents: impl AsRef<[u8]>) -> String {
        let path = self.path(name);
        std::fs::create_dir_all(Path::new(&path).parent().unwrap()).unwrap();
        std::fs::write(&path, contents).unwrap();
        path
    }
}
