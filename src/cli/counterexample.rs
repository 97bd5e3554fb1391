//! What `fuzz` and `reduce` share: shrinking a failure in view of the user, and explaining it.

use std::path::Path;
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use super::check::{After, check_pair, replay_command};
use super::input::Input;
use super::interrupt::is_interrupted;
use super::output::command_line;
use super::transformer::Transformer;
use super::{Error, Result};
use crate::check::{Options, Report, Verdict, check};
use crate::fuzz::{Breakdown, Failure, Profile, Subject};
use crate::kernel::Program;
use crate::report::{self, Checked, Colours, printable};
use crate::text::{self, Form};

/// The kind of a breakdown that is no fault of the command: Ctrl-C killed it.
pub(super) const INTERRUPTED: &str = "interrupted";

impl Subject for Transformer {
    fn check(
        &self,
        program: &Program,
        options: &Options,
    ) -> std::result::Result<Report, Breakdown> {
        match self {
            Transformer::Passes(_, pipeline) => pipeline.check(program, options),
            Transformer::Command(command) => {
                let after = command.transform(program, "{out}".into()).map_err(|failure| {
                    Breakdown::new(
                        if is_interrupted() { INTERRUPTED } else { failure.kind },
                        failure,
                    )
                })?;
                // Printing normalises, which is not the command's doing.
                let given = text::read(&text::print(program, Form::Full));
                let platform_after = after.links_platform().then(|| after.platform.clone());
                let options = Options { platform_after, ..options.clone() };
                Ok(check(given.as_ref().unwrap_or(program), &after.program, &options)?)
            }
            Transformer::Nothing(_) => Ok(check(program, program, options)?),
        }
    }

    fn profile(&self) -> Profile {
        match self {
            Transformer::Passes(_, pipeline) => pipeline.profile(),
            Transformer::Command(_) | Transformer::Nothing(_) => Profile::default(),
        }
    }
}

/// A command that cannot be started is a mistake of usage, not a finding.
pub(super) fn require_started(failure: &Failure) -> Result<()> {
    match &failure.outcome {
        Err(breakdown) if breakdown.kind == "not-started" => Err(Error::new(breakdown)),
        _ => Ok(()),
    }
}

/// It draws on standard error, and only if that is a terminal.
pub(super) fn spinner() -> ProgressBar {
    let spinner = ProgressBar::new_spinner();
    spinner.enable_steady_tick(Duration::from_millis(100));
    spinner
}

/// Shrinks until nothing more can go, `patience` is used up, or the user interrupts.
pub(super) fn shrink(failure: Failure, transformer: &Transformer, patience: Duration) -> Failure {
    let (start, progress, mut tries) = (Instant::now(), spinner(), 0);
    let shrunk = failure.shrink(transformer, |smallest| {
        tries += 1;
        let members = smallest.program.members().count();
        progress.set_message(format!("shrinking: {tries} tries, {members} members left"));
        start.elapsed() < patience && !is_interrupted()
    });
    progress.finish_and_clear();
    shrunk
}

/// A failure as the user sees it.
pub(super) struct Counterexample {
    /// In the short form, unless it only fails in the full one.
    pub text: String,
    /// The command line that checks it again.
    pub replay: String,
    /// With positions in the text; or else what went wrong, in words.
    explanation: std::result::Result<Checked, String>,
}

impl Counterexample {
    /// `path` is where the text is going to be.
    pub fn new(failure: &Failure, transformer: &Transformer, path: &Path) -> Self {
        let (options, name) = (&failure.options, path.display().to_string());
        let mut replay = replay_command(path, After::Made(transformer), options);
        if let Some(entry) = &options.entry {
            replay += &format!(" {}", command_line(["--entry", entry]));
        }

        let reproduced = |form| {
            let text = text::print(&failure.program, form);
            let mut input = Input::parse(name.clone(), text.clone()).ok()?;
            input.run_on(options.machine.platform.clone());
            let (checked, _) = check_pair(input, path, After::Made(transformer), options).ok()?;
            let claim =
                |report: &Report| report.witness().and_then(|it| Some(it.claim.as_ref()?.kind));
            let is_alike = claim(&checked.report) == failure.outcome.as_ref().ok().and_then(claim);
            (checked.report.verdict() == Verdict::Different && is_alike)
                .then_some((text, Ok(checked)))
        };
        let in_words = |what: String| (text::print(&failure.program, Form::Full), Err(what));
        let (text, explanation) = match &failure.outcome {
            Ok(report) => (reproduced(Form::Short).or_else(|| reproduced(Form::Full)))
                .unwrap_or_else(|| {
                    in_words(format!("{report}\nThis did not happen a second time."))
                }),
            Err(breakdown) => in_words(breakdown.to_string()),
        };
        Counterexample { text, replay, explanation }
    }

    pub fn transformed(&self) -> Option<&str> {
        self.explanation.as_ref().ok().map(|checked| &*checked.sources[1].text)
    }

    /// The difference or the breakdown, and the command that replays it.
    pub fn witness(&self, colours: Colours) -> String {
        let replay = format!("replay: {}\n", printable(&self.replay));
        match &self.explanation {
            Ok(checked) if checked.report.witness().is_some() => {
                report::terminal::check(checked, colours)
            }
            Ok(checked) => report::terminal::check(checked, colours) + &replay,
            Err(words) => {
                words.lines().map(|line| format!("{}\n", printable(line))).chain([replay]).collect()
            }
        }
    }
}
