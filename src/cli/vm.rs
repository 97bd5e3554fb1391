//! `--vm`: a program runs on our machine and on the SDK's VM, and the two must print the same.

use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use tempfile::TempDir;

use super::error::{Error, Result};
use super::platforms::{self, Destination};
use super::worker::{UNUSABLE, Workers, quoted};
use crate::check::{EntryReport, Finding, Options, Reason, Report, Scope, Side};
use crate::fuzz::{Breakdown, Profile};
use crate::kernel::Program;
use crate::machine::{Cause, End, Machine, Recorder};
use crate::transforms::Pipeline;

/// A worker that runs each program in an isolate of its own.
const RUNNER: &str = include_str!("../../dart/vm_runner.dart");
/// The runner prints this, and the error, when a program ends by an exception.
const UNCAUGHT: &str = "lockstep: uncaught\n";
/// The VM leaves these constructs to the SDK's own passes.
const LOWERINGS: &str = "mixins,for-in";

pub(super) struct Vm {
    /// As the user gave them.
    passes: Option<String>,
    pipeline: Pipeline<'static>,
    timeout: Duration,
    destination: Destination,
    dart: PathBuf,
    workers: Workers,
    /// Holds the compiled runner, and the programs while they run.
    folder: TempDir,
}

/// What both runs are compared by.
#[derive(PartialEq)]
struct Behaviour {
    printed: String,
    is_uncaught: bool,
}

impl Vm {
    pub fn new(passes: Option<&str>, timeout: Duration) -> Result<Vm> {
        platforms::prepare_to_write_binary();
        let sdk = platforms::sdk()?.ok_or_else(|| {
            Error::new(
                "--vm needs a Dart SDK; name one with --sdk or DART_SDK, or put dart on the PATH",
            )
        })?;
        let unwritable = |error| Error::new(format!("cannot write a temporary file: {error}"));
        let folder = tempfile::tempdir().map_err(unwritable)?;
        let source = folder.path().join("runner.dart");
        std::fs::write(&source, RUNNER).map_err(unwritable)?;
        std::fs::write(source.with_extension("dill"), sdk.compile(&source)?).map_err(unwritable)?;
        let names = Vec::from_iter(passes.into_iter().chain([LOWERINGS])).join(",");
        Ok(Vm {
            passes: passes.map(str::to_owned),
            pipeline: Pipeline::parse(&names).map_err(Error::new)?,
            timeout,
            destination: platforms::destination()?,
            dart: sdk.dart(),
            workers: Workers::new("the VM", timeout),
            folder,
        })
    }

    pub fn name(&self) -> String {
        self.passes.as_ref().map_or("the VM".into(), |passes| format!("{passes}, on the VM"))
    }

    /// The flags that give it again.
    pub fn flags(&self) -> Vec<String> {
        let passes = self.passes.iter().flat_map(|passes| ["--pass".into(), passes.clone()]);
        let timeout = ["--timeout".into(), self.timeout.as_secs_f64().to_string()];
        ["--vm".into()].into_iter().chain(passes).chain(timeout).collect()
    }

    pub fn profile(&self) -> Profile {
        let own = self.passes.as_deref().and_then(|names| Pipeline::parse(names).ok());
        own.map_or_else(Profile::default, |own| Profile::favouring(own.passes())).for_sdk()
    }

    /// The file that the VM runs for `program`.
    pub fn encode(&self, program: &Program) -> Result<Vec<u8>, Breakdown> {
        let lowered = self.pipeline.run(program, self.destination.declarations());
        let mut lowered = lowered.map_err(|fault| Breakdown::new("crash", fault))?;
        super::vm_lowering::lower(&mut lowered);
        self.destination.write(&lowered).map_err(|error| Breakdown::new(UNUSABLE, error))
    }

    pub fn check(&self, program: &Program, options: &Options) -> Result<Report, Breakdown> {
        let (mut report, mut recorder) = (Report::default(), Recorder::default());
        let finding = match on_machine(program, options, &mut recorder) {
            Ok(ours) => self
                .confirm(&ours, program, options)
                .map(|()| Finding::Equivalent(Scope::Exhaustive))?,
            Err(reason) => Finding::Inconclusive(reason),
        };
        report.entries.push(EntryReport::new("main", finding));
        report.rules = recorder.rules;
        Ok(report)
    }

    fn confirm(
        &self,
        ours: &Behaviour,
        program: &Program,
        options: &Options,
    ) -> Result<(), Breakdown> {
        let unwritable =
            |error| Breakdown::new(UNUSABLE, format_args!("cannot write a file: {error}"));
        let file = tempfile::Builder::new()
            .suffix(".dill")
            .tempfile_in(&self.folder)
            .map_err(unwritable)?;
        std::fs::write(&file, self.encode(program)?).map_err(unwritable)?;
        let path = file.path().to_string_lossy();
        let asserts = options.machine.enable_asserts.to_string();
        // The VM's timers are real, and on a busy machine one may be late, so it gets a second try.
        let mut message = String::new();
        for _ in 0..2 {
            let log = self.workers.ask([&path, &asserts], || self.command())?;
            let (printed, error) =
                log.split_once(UNCAUGHT).map_or((&*log, None), |it| (it.0, Some(it.1)));
            let theirs = Behaviour {
                printed: without_places_of_asserts(printed),
                is_uncaught: error.is_some(),
            };
            if theirs == *ours {
                return Ok(());
            }
            message = ours.against(&theirs) + &quoted(error.unwrap_or_default());
        }
        Err(Breakdown::new("disagreement", message))
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.dart);
        command.arg(self.folder.path().join("runner.dill"));
        command
    }
}

fn on_machine(
    program: &Program,
    options: &Options,
    recorder: &mut Recorder,
) -> Result<Behaviour, Reason> {
    let main = program.main().ok_or(Reason::NoEntries)?;
    let machine = Machine::new(program, options.machine.clone());
    let mut state = machine.start(main);
    let events = machine.recorded_events(&mut state, Some(options.fuel), recorder);
    let printed = String::from_iter(events.map(|event| format!("{}\n", event.text)));
    let printed = without_places_of_asserts(&printed);
    match state.end() {
        Some(End::Inconclusive(cause)) => Err(Reason::Limit(Side::Before, cause.clone())),
        Some(End::Stuck(why)) => Err(Reason::OriginalIsStuck(why.clone())),
        Some(end) => Ok(Behaviour { printed, is_uncaught: matches!(end, End::Uncaught(_)) }),
        None => Err(Reason::Limit(Side::Before, Cause::Fuel(options.fuel))),
    }
}

/// An assert's error says `'FILE': Failed assertion: line N: 'CONDITION': `, which is no behaviour.
fn without_places_of_asserts(printed: &str) -> String {
    let mut pieces = printed.split("': Failed assertion: line ");
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |mut text, piece| {
        text.truncate(text.rfind('\'').unwrap_or(text.len()));
        text + "Failed assertion: " + piece.split_once("': ").map_or(piece, |(_, rest)| rest)
    })
}

impl Behaviour {
    /// Where ours and the VM's first differ, in words.
    fn against(&self, theirs: &Behaviour) -> String {
        let pairs = self.printed.lines().zip(theirs.printed.lines());
        let agreed = pairs.take_while(|(ours, theirs)| ours == theirs).count();
        let [ours, theirs] = [self, theirs].map(|run| match run.printed.lines().nth(agreed) {
            Some(line) => format!("prints {line:?}"),
            None if run.is_uncaught => "ends by an uncaught exception".to_owned(),
            None => "ends".to_owned(),
        });
        format!(
            "the runs differ at line {} of their output\n  our machine {ours}\n  the VM {theirs}",
            agreed + 1
        )
    }
}
