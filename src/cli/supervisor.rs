//! Checking a folder's pairs in a process of their own, so that one which exhausts memory takes no
//! other with it.
//!
//! The child is this program, with the same arguments and `--supervised`. It reads the list of its
//! pairs as a line of JSON, and writes a line when it begins one and when it has done one.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Write};
use std::process::{Command, ExitStatus, Stdio};

use indicatif::ProgressBar;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::error::{Error, Exit, Result};
use super::output::say;
use super::{interrupt, progress};
use crate::report::Case;

#[derive(Serialize, Deserialize)]
pub(super) struct Job {
    pub name: String,
    pub original: OsString,
    pub transformed: OsString,
    /// How many the folder has, in all shards.
    pub pairs: usize,
}

/// About the job with this number.
#[derive(Serialize, Deserialize)]
enum Message {
    Begun(usize),
    Done(usize, Box<Case>),
}

/// What a child does.
pub(super) fn serve(check: impl Fn(&Job) -> Case + Sync) -> Result<Exit> {
    let mut line = String::new();
    io::stdin().read_line(&mut line).map_err(Error::new)?;
    let jobs: Vec<(usize, Job)> = serde_json::from_str(&line).map_err(Error::new)?;
    // The input ends when the supervisor does.
    std::thread::spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        interrupt::hang_up();
    });
    let send = |message| say(&(serde_json::to_string(&message).map_err(Error::new)? + "\n"));
    jobs.par_iter().with_max_len(1).try_for_each(|(number, job)| {
        send(Message::Begun(*number))?;
        send(Message::Done(*number, check(job).into()))
    })?;
    Ok(Exit::Success)
}

/// One case for each job. If a child dies, each pair that it was busy with is tried alone, and a
/// new child goes on with the rest.
pub(super) fn supervise(jobs: &[Job]) -> Result<Vec<Case>> {
    let cases = jobs.iter().map(|_| None).collect();
    let mut supervisor = Supervisor { jobs, cases, progress: progress::bar(jobs.len()) };
    while let pending @ [_, ..] = &supervisor.pending()[..] {
        let (status, suspects) = supervisor.run(pending)?;
        if suspects.is_empty() && supervisor.pending() == pending {
            return Err(Error::new(format!("the process for the pairs checked none ({status})")));
        }
        for suspect in suspects {
            let status = if pending == [suspect] { status } else { supervisor.run(&[suspect])?.0 };
            if supervisor.cases[suspect].is_none() {
                supervisor.record(suspect, post_mortem(&jobs[suspect], status));
            }
        }
    }
    supervisor.progress.finish_and_clear();
    Ok(supervisor.cases.into_iter().flatten().collect())
}

struct Supervisor<'j> {
    jobs: &'j [Job],
    cases: Vec<Option<Case>>,
    progress: ProgressBar,
}

impl Supervisor<'_> {
    fn pending(&self) -> Vec<usize> {
        (0..self.jobs.len()).filter(|&number| self.cases[number].is_none()).collect()
    }

    fn record(&mut self, number: usize, case: Case) {
        self.cases[number] = Some(case);
        self.progress.inc(1);
    }

    /// Gives these jobs to a new child. Returns how it ended, and the jobs that it left half done.
    fn run(&mut self, numbers: &[usize]) -> Result<(ExitStatus, BTreeSet<usize>)> {
        let failed = |error| Error::new(format!("cannot run a process for the pairs: {error}"));
        let mut child = child_command().and_then(|mut it| it.spawn()).map_err(failed)?;
        let (mut input, output) =
            child.stdin.take().zip(child.stdout.take()).expect("both are pipes");
        let jobs = Vec::from_iter(numbers.iter().map(|&number| (number, &self.jobs[number])));
        // This fails only if the child has died, which its status tells.
        let _ = writeln!(input, "{}", serde_json::to_string(&jobs).map_err(Error::new)?);

        let mut begun = BTreeSet::new();
        for line in BufReader::new(output).lines().map_while(io::Result::ok) {
            match serde_json::from_str(&line) {
                Ok(Message::Begun(number)) => _ = begun.insert(number),
                Ok(Message::Done(number, case)) if begun.remove(&number) => {
                    self.record(number, *case)
                }
                _ => {}
            }
        }
        Ok((child.wait().map_err(failed)?, begun))
    }
}

fn child_command() -> io::Result<Command> {
    let mut arguments = Vec::from_iter(std::env::args_os().skip(1));
    let end_of_flags = arguments.iter().position(|it| it == "--").unwrap_or(arguments.len());
    arguments.insert(end_of_flags, "--supervised".into());
    let mut command = Command::new(std::env::current_exe()?);
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped());
    Ok(command)
}

/// The case of a job that has ended its child. The allocator exits as `inconclusive` when the
/// system refuses memory, and a system that has promised too much kills the process.
fn post_mortem(job: &Job, status: ExitStatus) -> Case {
    let name = job.name.clone();
    if status.code() == Some(Exit::Inconclusive.code().into()) {
        Case::inconclusive(name, "the system gave no more memory".into())
    } else if was_killed(status) {
        Case::inconclusive(name, "the check was killed, most likely for lack of memory".into())
    } else {
        Case::failed(name, format!("the check crashed ({status})"))
    }
}

#[cfg(unix)]
fn was_killed(status: ExitStatus) -> bool {
    use std::os::unix::process::ExitStatusExt;
    status.signal() == Some(signal_hook::consts::SIGKILL)
}

#[cfg(not(unix))]
fn was_killed(_: ExitStatus) -> bool {
    false
}
