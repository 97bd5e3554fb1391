//! An SMT solver in a process of its own.

use std::fmt;
use std::io::{BufRead, BufReader, ErrorKind, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use super::query::Query;
use super::smt::{self, Logic};

/// Threads of their own write to it and read from it, so that one that does neither blocks nothing.
pub(super) struct Process {
    child: Child,
    commands: Sender<String>,
    answers: Receiver<String>,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Reply {
    /// Inputs for which the query holds.
    Model(Vec<i64>),
    Impossible,
    Unknown,
}

/// Why a solver is of no more use.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Failure {
    Missing,
    CannotStart(String),
    Stopped,
    Silent,
    Garbage(String),
    WrongModel,
}

const MAX_ANSWER_BYTES: u64 = 4096;
/// A solver that keeps its limit answers long before this, so no verdict depends on the clock.
const MAX_SILENCE: Duration = Duration::from_secs(60);
const LEAST_WORK_PER_SECOND: u64 = 100_000;

impl Process {
    pub fn start(command: &[String]) -> Result<Process, Failure> {
        let (program, arguments) = command.split_first().ok_or(Failure::Missing)?;
        let mut command = Command::new(program);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let name = std::path::Path::new(program).file_stem().unwrap_or_default();
        if arguments.is_empty() && name.to_string_lossy().starts_with("z3") {
            command.arg("-in");
        }
        let mut child = command.spawn().map_err(|error| match error.kind() {
            ErrorKind::NotFound => Failure::Missing,
            _ => Failure::CannotStart(error.to_string()),
        })?;
        let pipes = child.stdin.take().zip(child.stdout.take().map(BufReader::new));
        let (mut input, mut output) = pipes.ok_or(Failure::Stopped)?;
        let ((commands, to_write), (read, answers)) =
            (mpsc::channel::<String>(), mpsc::sync_channel(1));
        thread::spawn(move || to_write.iter().try_for_each(|it| input.write_all(it.as_bytes())));
        thread::spawn(move || {
            std::iter::from_fn(|| read_answer(&mut output)).try_for_each(|it| read.send(it))
        });
        Ok(Process { child, commands, answers })
    }

    /// The reply within `limit` of the solver's units of work, and how many it took. A model is
    /// `inputs`, with those of the query changed.
    pub fn solve(
        &mut self,
        query: &Query,
        logic: Logic,
        inputs: &[i64],
        limit: u64,
    ) -> Result<(Reply, u64), Failure> {
        let Some(script) = smt::script(query, logic) else { return Ok((Reply::Unknown, 0)) };
        // To a solver 0 means no limit, and z3 keeps only 32 bits.
        let limit = limit.clamp(1, u32::MAX.into());
        let verdict = self.ask(
            limit,
            format!(
                "(reset)\n(set-option :print-success false)\n(set-option :produce-models true)\n\
             (set-option :reproducible-resource-limit {limit})\n{script}(check-sat)\n"
            ),
        )?;
        let reply = match &*verdict {
            "sat" => Reply::Model(self.model(query, inputs)?),
            "unsat" => Reply::Impossible,
            "unknown" => return Ok((Reply::Unknown, limit)),
            _ => return Err(Failure::Garbage(verdict)),
        };
        // A solver that does not say what it used is charged all that it was given.
        let used = self.ask(0, "(get-info :rlimit)\n".into())?;
        Ok((reply, smt::value_in(&used).and_then(|it| it.try_into().ok()).unwrap_or(limit)))
    }

    fn model(&mut self, query: &Query, inputs: &[i64]) -> Result<Vec<i64>, Failure> {
        let mut model = inputs.to_vec();
        self.commands.send("(set-option :reproducible-resource-limit 0)\n".into()).ok();
        for input in query.inputs() {
            let answer = self.ask(0, format!("(get-value (x{input}))\n"))?;
            model[input] = smt::value_in(&answer).ok_or(Failure::Garbage(answer))?;
        }
        query.holds_for(&model).then_some(model).ok_or(Failure::WrongModel)
    }

    fn ask(&mut self, work: u64, commands: String) -> Result<String, Failure> {
        self.commands.send(commands).ok();
        let wait = MAX_SILENCE + Duration::from_secs(work / LEAST_WORK_PER_SECOND);
        self.answers.recv_timeout(wait).map_err(|error| match error {
            RecvTimeoutError::Timeout => Failure::Silent,
            RecvTimeoutError::Disconnected => Failure::Stopped,
        })
    }
}

/// A word, or lines up to where the parentheses balance.
fn read_answer(output: &mut impl BufRead) -> Option<String> {
    let (mut answer, mut output) = (Vec::new(), output.take(MAX_ANSWER_BYTES));
    loop {
        let has_ended = output.read_until(b'\n', &mut answer).unwrap_or(0) == 0;
        let text = String::from_utf8_lossy(answer.trim_ascii());
        match text.is_empty() {
            true if has_ended => return None,
            false if has_ended || text.matches('(').count() <= text.matches(')').count() => {
                return Some(text.into_owned());
            }
            _ => {}
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Failure::Missing => f.write_str("was not found"),
            Failure::CannotStart(reason) => write!(f, "could not be started: {reason}"),
            Failure::Stopped => f.write_str("stopped without an answer"),
            Failure::Silent => f.write_str("did not keep its limit, and was stopped"),
            Failure::Garbage(answer) => {
                write!(f, "answered {:?}", String::from_iter(answer.chars().take(60)))
            }
            Failure::WrongModel => f.write_str("gave a wrong model"),
        }
    }
}
