//! A transformation that is another program.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use clap::ValueEnum;

use super::error::{Error, Result};
use super::files::read_bytes;
use super::input::Input;
use super::interrupt::Group;
use super::platforms::{self, Destination};
use super::worker::{MAX_QUOTED_BYTES, UNUSABLE, Workers, not_run, quoted};
use crate::binary;
use crate::check::{Options, Report, check};
use crate::fuzz::Breakdown;
use crate::kernel::Program;
use crate::text::{self, Form};

/// Tells a command where the platform is that `{in}` leaves out.
const PLATFORM_VARIABLE: &str = "LOCKSTEP_PLATFORM";

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Format {
    /// Kernel text, in the SDK's full dump format
    Text,
    /// Binary Kernel for the SDK, without its platform
    Dill,
}

pub(super) struct ExternalCommand {
    /// As the user gave it.
    pub line: String,
    words: Vec<String>,
    timeout: Duration,
    /// If it reads binary Kernel.
    destination: Option<Destination>,
    /// If it stays alive.
    workers: Option<Workers>,
}

impl ExternalCommand {
    pub fn new(line: &str, format: Format, is_worker: bool, timeout: Duration) -> Result<Self> {
        let words =
            shlex::split(line).ok_or_else(|| Error::new("--command has an unclosed quote"))?;
        for placeholder in ["{in}", "{out}"] {
            let fault = match (is_worker, words.iter().any(|word| word.contains(placeholder))) {
                (false, false) => {
                    format!("has no {placeholder}; try --command 'my-pass {{in}} {{out}}'")
                }
                (true, true) => {
                    format!("has {placeholder}, but a worker is told its files as it goes")
                }
                _ if words.is_empty() => "is empty".to_owned(),
                _ => continue,
            };
            return Err(Error::new(format!("--command {fault}")));
        }
        let destination = (format == Format::Dill).then(|| {
            platforms::prepare_to_write_binary();
            platforms::destination()
        });
        let destination = destination.transpose()?;
        let workers = is_worker.then(|| Workers::new("the worker", timeout));
        Ok(ExternalCommand { line: line.to_owned(), words, timeout, destination, workers })
    }

    pub fn format(&self) -> Format {
        if self.destination.is_some() { Format::Dill } else { Format::Text }
    }

    /// The flags that give it again.
    pub fn flags(&self) -> Vec<String> {
        let more: &[&str] = match (&self.workers, self.format()) {
            (None, Format::Text) => &[],
            (None, Format::Dill) => &["--format", "dill"],
            (Some(_), Format::Text) => &["--worker", "--format", "text"],
            (Some(_), Format::Dill) => &["--worker"],
        };
        let timeout = self.timeout.as_secs_f64().to_string();
        let flags = [&["--command", &self.line], more, &["--timeout", &timeout]].concat();
        flags.into_iter().map(String::from).collect()
    }

    /// The file that it is given for `program`.
    pub fn encode(&self, program: &Program) -> Result<Vec<u8>, Breakdown> {
        match &self.destination {
            Some(sdk) => sdk.write(program).map_err(|error| Breakdown::new(UNUSABLE, error)),
            None => Ok(text::print(program, Form::Full).into_bytes()),
        }
    }

    /// Checks what it makes of `program`.
    pub fn check(&self, program: &Program, options: &Options) -> Result<Report, Breakdown> {
        let (bytes, names) = (self.encode(program)?, self.names_in(program));
        let after = self.transform(&bytes, &names, "{out}".into())?;
        // Writing normalises, which is not the command's doing.
        let given = match self.format() {
            Format::Text => text::read(&String::from_utf8_lossy(&bytes)).ok(),
            Format::Dill => binary::read_beside(&bytes, &names).ok(),
        };
        let platform_after = after.links_platform().then(|| after.platform.clone());
        let options = Options { platform_after, ..options.clone() };
        Ok(check(given.as_ref().unwrap_or(program), &after.program, &options)?)
    }

    /// What it makes of a user's file, called `name`.
    pub fn transform_input(&self, before: &Input, name: String) -> Result<Input> {
        let original = if self.format() == Format::Dill { before.original()? } else { None };
        let bytes = match original {
            Some(original) => original.unlinked().map_err(|error| before.unwritable(error))?,
            None => self.encode(&before.program).map_err(Error::new)?,
        };
        let after = self.transform(&bytes, &self.names_in(&before.program), name.clone());
        let after = after.map_err(Error::new)?;
        // A file that was made of text has no Dart source to point into, so it is shown as text.
        let is_blank = after.source.text.is_empty() && !after.source.is_dart();
        let printed = (is_blank && !after.links_platform())
            .then(|| before.transformed(name, &after.program).ok());
        Ok(printed.flatten().unwrap_or(after))
    }

    /// What the command's output is read beside.
    fn names_in<'p>(&self, program: &'p Program) -> Cow<'p, Program> {
        match self.format() {
            Format::Text => Cow::Borrowed(program),
            Format::Dill => Cow::Owned(binary::libraries_as_written(program)),
        }
    }

    fn transform(
        &self,
        bytes: &[u8],
        original: &Program,
        name: String,
    ) -> Result<Input, Breakdown> {
        let not_started = |error| not_run(self.words[0].as_ref(), &error);
        let folder = tempfile::tempdir().map_err(not_started)?;
        let extension = if self.format() == Format::Dill { "dill" } else { "txt" };
        let [input, output] =
            ["in", "out"].map(|stem| folder.path().join(stem).with_extension(extension));
        std::fs::write(&input, bytes).map_err(not_started)?;
        let paths = [&input, &output].map(|path| path.to_string_lossy());
        let paths = paths.each_ref().map(|path| &**path);
        let log = match &self.workers {
            Some(workers) => workers.ask(paths, || self.command(paths))?,
            None => self.run(self.command(paths), &folder.path().join("log.txt"))?,
        };
        let failure = |kind, what: String| Breakdown::new(kind, what + &quoted(&log));
        if !output.metadata().is_ok_and(|file| file.is_file() && file.len() > 0) {
            return Err(failure("no-output", "the command wrote no output to {out}".into()));
        }
        read_bytes(&output).and_then(|bytes| Input::decode(name, bytes, original)).map_err(
            |error| {
                failure("unreadable-output", format!("the command's output is unreadable: {error}"))
            },
        )
    }

    fn command(&self, [input, output]: [&str; 2]) -> Command {
        let filled = |word: &String| word.replace("{in}", input).replace("{out}", output);
        let mut command = Command::new(filled(&self.words[0]));
        command.args(self.words[1..].iter().map(filled));
        command.envs(self.destination.iter().map(|sdk| (PLATFORM_VARIABLE, sdk.platform_file)));
        command
    }

    /// Runs it once, and gives its log.
    fn run(&self, command: Command, log: &Path) -> Result<String, Breakdown> {
        let status =
            self.wait_for(command, log).map_err(|error| not_run(self.words[0].as_ref(), &error))?;
        let mut bytes = Vec::new();
        // Without its log, a failure is reported all the same.
        let _ =
            File::open(log).and_then(|it| it.take(MAX_QUOTED_BYTES as u64).read_to_end(&mut bytes));
        let log = String::from_utf8_lossy(&bytes).into_owned();
        let (kind, what) = match status {
            Some(status) if status.success() => return Ok(log),
            Some(status) => ("crash", format!("crashed ({status})")),
            None => ("hang", format!("hangs: it had not ended after {:?}", self.timeout)),
        };
        Err(Breakdown::new(kind, format_args!("the command {what}{}", quoted(&log))))
    }

    /// `None` if time ran out. What it writes goes to a file, since a pipe could fill up, or be
    /// held open by a process that it left behind.
    fn wait_for(&self, mut command: Command, log: &Path) -> io::Result<Option<ExitStatus>> {
        let log = File::create(log)?;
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
