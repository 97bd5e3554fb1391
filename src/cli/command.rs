//! A transformation that is another program.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use super::input::{Input, read_bytes};
use super::interrupt::Group;
use super::{Error, Result};
use crate::kernel::Program;
use crate::text::{self, Form};

const MAX_ERROR_TEXT_BYTES: u64 = 4000;

pub(super) struct ExternalCommand {
    /// As the user gave it.
    pub line: String,
    words: Vec<String>,
    pub timeout: Duration,
}

/// The command gave no program.
pub(super) struct CommandFailure {
    /// `not-started`, `crash`, `hang`, `no-output` or `unreadable-output`.
    pub kind: &'static str,
    message: String,
}

impl ExternalCommand {
    pub fn new(line: &str, timeout: Duration) -> Result<Self> {
        let words =
            shlex::split(line).ok_or_else(|| Error::new("--command has an unclosed quote"))?;
        for placeholder in ["{in}", "{out}"] {
            if !words.iter().any(|word| word.contains(placeholder)) {
                let example = "--command 'my-pass {in} {out}'";
                return Err(Error::new(format!("--command has no {placeholder}; try {example}")));
            }
        }
        Ok(ExternalCommand { line: line.to_owned(), words, timeout })
    }

    /// What the command makes of `program`, called `name`.
    pub fn transform(
        &self,
        program: &Program,
        name: String,
    ) -> std::result::Result<Input, CommandFailure> {
        let not_started = |error: io::Error| CommandFailure {
            kind: "not-started",
            message: format!("cannot run `{}`: {error}", self.words[0]),
        };
        let folder = tempfile::tempdir().map_err(not_started)?;
        let [input, output, log] =
            ["in.txt", "out.txt", "log.txt"].map(|file| folder.path().join(file));
        std::fs::write(&input, text::print(program, Form::Full)).map_err(not_started)?;
        let status = self.run(&input, &output, &log).map_err(not_started)?;
        let failure =
            |kind, what: String| CommandFailure { kind, message: what + &error_text(&log) };
        match status {
            None => Err(failure(
                "hang",
                format!("the command hangs: it had not ended after {:?}", self.timeout),
            )),
            Some(status) if !status.success() => {
                Err(failure("crash", format!("the command crashed ({status})")))
            }
            Some(_) if !output.metadata().is_ok_and(|file| file.is_file() && file.len() > 0) => {
                Err(failure("no-output", "the command wrote no output to {out}".into()))
            }
            Some(_) => read_bytes(&output)
                .and_then(|bytes| Input::decode(name, bytes, program))
                .map_err(|error| {
                    failure(
                        "unreadable-output",
                        format!("the command's output is unreadable: {error}"),
                    )
                }),
        }
    }

    /// `None` if time ran out. What it writes goes to a file, since a pipe could fill up, or be
    /// held open by a process that it left behind.
    fn run(&self, input: &Path, output: &Path, log: &Path) -> io::Result<Option<ExitStatus>> {
        let filled = |word: &String| {
            word.replace("{in}", &input.to_string_lossy())
                .replace("{out}", &output.to_string_lossy())
        };
        let log = File::create(log)?;
        let mut command = Command::new(filled(&self.words[0]));
        command.args(self.words[1..].iter().map(filled));
        let mut group =
            Group::spawn(command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log))?;
        let start = Instant::now();
        loop {
            let status = group.0.try_wait()?;
            if status.is_some() || start.elapsed() > self.timeout {
                return Ok(status);
            }
            let pause = start.elapsed() / 8;
            std::thread::sleep(pause.clamp(Duration::from_micros(200), Duration::from_millis(20)));
        }
    }
}

fn error_text(log: &Path) -> String {
    let mut bytes = Vec::new();
    // Without its text, the failure is reported all the same.
    let _ =
        File::open(log).and_then(|file| file.take(MAX_ERROR_TEXT_BYTES).read_to_end(&mut bytes));
    let text = String::from_utf8_lossy(&bytes);
    text.trim_end().lines().map(|line| format!("\n  | {line}")).collect()
}

impl fmt::Display for CommandFailure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}
