//! Commands that stay alive, and transform or run one program after another.
//!
//! A worker prints `lockstep: ready`. For each program it then reads two lines, the paths of the file
//! to read and of the file to write, and prints `lockstep: done` or `lockstep: failed`. Whatever else
//! it prints, on either stream, is its log.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::interrupt::Group;
use crate::fuzz::Breakdown;

pub(super) const DART_LIBRARY: &str = include_str!("../../dart/lockstep_worker.dart");

/// The kind of a breakdown that comes before the command has seen a program.
pub(super) const UNUSABLE: &str = "not-started";

const READY: &str = "lockstep: ready";
const DONE: &str = "lockstep: done";
const FAILED: &str = "lockstep: failed";

/// A worker may have to compile itself, and package:kernel.
const LEAST_TIME_TO_START: Duration = Duration::from_secs(300);
const MAX_LOG_BYTES: usize = 16 << 20;
/// How much of a log a message shows.
pub(super) const MAX_QUOTED_BYTES: usize = 4000;

/// Starts as many workers as there are threads that ask at once, and replaces those that are lost.
pub(super) struct Workers {
    /// What messages call one.
    title: &'static str,
    timeout: Duration,
    idle: Mutex<Vec<Worker>>,
}

struct Worker {
    process: Group,
    lines: Receiver<String>,
}

/// How a wait for a worker ends.
enum Answer {
    Said(&'static str),
    Exited,
    TimedOut,
}

impl Workers {
    pub fn new(title: &'static str, timeout: Duration) -> Self {
        Workers { title, timeout, idle: Mutex::default() }
    }

    /// Has a worker do one program, and gives its log. `command` starts a worker if none is idle.
    pub fn ask(
        &self,
        request: [&str; 2],
        command: impl FnOnce() -> Command,
    ) -> Result<String, Breakdown> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let waiting = idle().pop();
        let mut worker = waiting.map_or_else(|| self.start(command()), Ok)?;
        // If it has gone, its output ends too, and says more.
        let _ = worker.tell(request);
        let (answer, log) = worker.await_any(&[DONE, FAILED], self.timeout);
        let (kind, what) = match answer {
            Answer::Said(said) => {
                idle().push(worker);
                if said == DONE {
                    return Ok(log);
                }
                ("crash", "failed".to_owned())
            }
            Answer::Exited => ("crash", format!("crashed ({})", worker.status())),
            Answer::TimedOut => {
                ("hang", format!("hangs: it had not answered after {:?}", self.timeout))
            }
        };
        Err(Breakdown::new(kind, format_args!("{} {what}{}", self.title, quoted(&log))))
    }

    fn start(&self, command: Command) -> Result<Worker, Breakdown> {
        let name = command.get_program().to_owned();
        let mut worker = Worker::spawn(command).map_err(|error| not_run(name.as_ref(), &error))?;
        let patience = self.timeout.max(LEAST_TIME_TO_START);
        let (answer, log) = worker.await_any(&[READY], patience);
        let what = match answer {
            Answer::Said(_) => return Ok(worker),
            Answer::Exited => format!("ended ({}) before it printed", worker.status()),
            Answer::TimedOut => format!("had, after {patience:?}, not printed"),
        };
        Err(Breakdown::new(
            UNUSABLE,
            format_args!("{} {what} `{READY}`{}", self.title, quoted(&log)),
        ))
    }
}

impl Worker {
    fn spawn(mut command: Command) -> io::Result<Worker> {
        let (output, writer) = io::pipe()?;
        let process =
            Group::spawn(command.stdin(Stdio::piped()).stdout(writer.try_clone()?).stderr(writer))?;
        // It is bounded, so a worker that prints without end is held up.
        let (sender, lines) = mpsc::sync_channel(1024);
        std::thread::Builder::new().spawn(move || {
            let (mut output, mut line) = (BufReader::new(output), Vec::new());
            while let Ok(1..) =
                (&mut output).take(MAX_LOG_BYTES as u64).read_until(b'\n', &mut line)
                && sender.send(String::from_utf8_lossy(&line).into_owned()).is_ok()
            {
                line.clear();
            }
        })?;
        Ok(Worker { process, lines })
    }

    fn tell(&mut self, lines: [&str; 2]) -> io::Result<()> {
        let input = self.process.0.stdin.as_mut().ok_or(io::ErrorKind::BrokenPipe)?;
        input.write_all((lines.join("\n") + "\n").as_bytes())
    }

    /// Also gives what it printed meanwhile.
    fn await_any(&mut self, answers: &[&'static str], patience: Duration) -> (Answer, String) {
        /// A process that it has left behind may hold its output open, so its end is looked for.
        const PAUSE: Duration = Duration::from_millis(200);
        let (start, mut log) = (Instant::now(), String::new());
        while let Some(left) = patience.checked_sub(start.elapsed()) {
            let line = match self.lines.recv_timeout(left.min(PAUSE)) {
                Ok(line) => line,
                Err(RecvTimeoutError::Timeout) if matches!(self.process.0.try_wait(), Ok(None)) => {
                    continue;
                }
                Err(_) => return (Answer::Exited, log),
            };
            let said =
                |&answer: &&'static str| Some((answer, line.trim_end().strip_suffix(answer)?));
            match answers.iter().find_map(said) {
                Some((answer, unfinished_line)) => {
                    return (Answer::Said(answer), log + unfinished_line);
                }
                None if log.len() < MAX_LOG_BYTES => log += &line,
                None => {}
            }
        }
        (Answer::TimedOut, log)
    }

    /// Of one whose output has ended.
    fn status(mut self) -> String {
        for _ in 0..100 {
            if let Ok(Some(status)) = self.process.0.try_wait() {
                return status.to_string();
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        "it closed its output".to_owned()
    }
}

pub(super) fn not_run(program: &Path, error: &io::Error) -> Breakdown {
    Breakdown::new(UNUSABLE, format_args!("cannot run `{}`: {error}", program.display()))
}

/// The start of a log, as lines that follow a message.
pub(super) fn quoted(log: &str) -> String {
    let start = String::from_utf8_lossy(&log.as_bytes()[..log.len().min(MAX_QUOTED_BYTES)]);
    start.trim_end().lines().map(|line| format!("\n  | {line}")).collect()
}
