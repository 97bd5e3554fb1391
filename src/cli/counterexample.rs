//! What `fuzz` and `reduce` share: shrinking a failure in view of the user, and explaining it.

use std::path::Path;
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use super::flags::replay_flags;
use super::input::Input;
use super::interrupt::is_interrupted;
use super::output::command_line;
use super::pair::{After, check_pair, replay_command};
use super::subject::UnderTest;
use crate::check::{Options, Report, Verdict};
use crate::fuzz::{Failure, Subject};
use crate::report::{self, Checked, Colours, printable};
use crate::text::{self, Form};

/// It draws on standard error, and only if that is a terminal.
pub(super) fn spinner() -> ProgressBar {
    let spinner = ProgressBar::new_spinner();
    spinner.enable_steady_tick(Duration::from_millis(100));
    spinner
}

/// Shrinks until nothing more can go, `patience` is used up, or the user interrupts.
pub(super) fn shrink(failure: Failure, subject: &UnderTest, patience: Duration) -> Failure {
    let (start, progress, mut tries) = (Instant::now(), spinner(), 0);
    let shrunk = failure.shrink(subject, |smallest| {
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
    pub fn new(failure: &Failure, subject: &UnderTest, path: &Path) -> Self {
        let (options, name) = (&failure.options, path.display().to_string());
        let reproduced = |form| {
            let text = text::print(&failure.program, form);
            let mut input = Input::parse(name.clone(), text.clone()).ok()?;
            input.run_on(options.machine.platform.clone());
            let explanation = match (&failure.outcome, subject) {
                (Ok(report), UnderTest::Transformer(transformer)) => {
                    let after = After::Made(transformer);
                    let (checked, _) = check_pair(input, path, after, options).ok()?;
                    is_alike(&checked.report, report).then_some(Ok(checked))
                }
                (Err(breakdown), _) if form == Form::Short && !is_interrupted() => {
                    let again = subject.check(&input.program, options).err();
                    again.filter(|it| it.kind == breakdown.kind).map(|it| Err(it.message))
                }
                _ => None,
            };
            Some((text, explanation?))
        };
        let in_words = || {
            let words = match &failure.outcome {
                Ok(report) => format!("{report}\nThis did not happen a second time."),
                Err(breakdown) => breakdown.to_string(),
            };
            (text::print(&failure.program, Form::Full), Err(words))
        };
        let (text, explanation) =
            [Form::Short, Form::Full].into_iter().find_map(reproduced).unwrap_or_else(in_words);
        Counterexample { text, replay: replay(subject, path, options), explanation }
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

fn is_alike(again: &Report, first: &Report) -> bool {
    let claim = |report: &Report| report.witness().and_then(|it| Some(it.claim.as_ref()?.kind));
    again.verdict() == Verdict::Different && claim(again) == claim(first)
}

fn replay(subject: &UnderTest, path: &Path, options: &Options) -> String {
    match subject {
        UnderTest::Transformer(transformer) => {
            let entry = options.entry.iter().map(|entry| command_line(["--entry", entry]));
            let check = replay_command(path, After::Made(transformer), options);
            Vec::from_iter([check].into_iter().chain(entry)).join(" ")
        }
        UnderTest::Vm(vm) => {
            let words = ["lockstep".into(), "reduce".into(), path.display().to_string()];
            let words = [&words[..], &vm.flags(), &replay_flags(options)].concat();
            command_line(words.iter().map(String::as_str))
        }
    }
}
