//! Running command lines as a Unix user types them.
#![cfg(unix)]

use std::path::Path;
use std::process::{Command, Output, Stdio};

use serde_json::Value;

use super::Folder;

/// A folder to work in, with `lockstep` on the path.
pub struct Shell(pub Folder);

impl Shell {
    pub fn new() -> Self {
        Shell(Folder::new())
    }

    fn command(&self, line: &str) -> Command {
        let folder = Path::new(env!("CARGO_BIN_EXE_lockstep")).parent().unwrap().display();
        let mut command = Command::new("sh");
        command.args(["-c", line]).current_dir(self.0.path("")).stdin(Stdio::null());
        command.env("PATH", format!("{folder}:{}", std::env::var("PATH").unwrap()));
        command
    }

    pub fn run(&self, line: &str, exit: i32) -> Output {
        let output = self.command(line).output().unwrap();
        assert_eq!(output.status.code(), Some(exit), "{line}\n{output:?}");
        output
    }

    pub fn json(&self, line: &str, exit: i32) -> Value {
        serde_json::from_slice(&self.run(line, exit).stdout).unwrap()
    }

    pub fn read(&self, path: &Value) -> String {
        std::fs::read_to_string(self.0.path(path.as_str().unwrap())).unwrap()
    }
}
