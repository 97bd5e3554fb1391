//! `lockstep check`, on one pair.

use std::path::{Path, PathBuf};

use clap::Args;

use super::files::is_standard_input;
use super::flags::{SearchFlags, Shard, replay_flags};
use super::input::Input;
use super::output::{colours, command_line, require_own_files, say, say_json, write_file};
use super::transformer::{Transformer, TransformerFlags};
use super::{Error, Exit, Result, folder, progress};
use crate::check::{Options, check, explore};
use crate::kernel::Program;
use crate::report::{self, Checked};

/// Check that a transformed program behaves as the original does
#[derive(Args)]
#[command(after_help = "\
Exit codes: 0 equivalent, 1 different, 2 bad input or usage, 3 inconclusive.

Examples:
  lockstep check before.dill after.dill
  lockstep check old.dart new.dart
  lockstep check app.dart release.dill
  lockstep check dump.txt --pass for-in,mixins --entry main
  lockstep check pkg/front_end/testcases --junit results.xml")]
pub(super) struct Check {
    /// The original (- is standard input), or a folder of pairs X.expect and X.transformed.expect,
    /// or X.dill and X.transformed.dill
    #[arg(value_name = "BEFORE|DIR")]
    pub before: PathBuf,
    /// The transformed program. With --whole-program and none, the claims of the original are tested
    #[arg(conflicts_with_all = ["pass", "command"])]
    after: Option<PathBuf>,
    #[command(flatten)]
    transformer: TransformerFlags,
    #[command(flatten)]
    search: SearchFlags,
    /// Changed code that never ran, or a public member that is lost, is inconclusive
    #[arg(long)]
    strict: bool,
    /// An ill-typed result of a well-typed program is different
    #[arg(long)]
    types: bool,
    /// An SMT-LIB solver that reads its standard input, or none
    #[arg(long, value_name = "CMD", default_value = "z3")]
    solver: String,
    /// Print the result as one JSON object
    #[arg(long)]
    pub json: bool,
    /// Write a page: for a pair, with the state graph and a stepper; for a folder, an index
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// Check only part I of N of a folder
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    /// Be the process to which a check of a folder gives its pairs
    #[arg(long, hide = true)]
    pub supervised: bool,
}

/// Where the transformed program comes from.
#[derive(Clone, Copy)]
pub(super) enum After<'a> {
    File(&'a Path),
    Made(&'a Transformer),
}

impl Check {
    pub fn execute(self) -> Result<Exit> {
        let transformer = self.transformer.parse()?;
        let options = Options {
            strict: self.strict,
            check_types: self.types,
            solver: self.solver()?,
            ..self.search.options()
        };
        if self.before.is_dir() && self.after.is_none() {
            return folder::check(&self, transformer.as_ref(), &options);
        }
        if self.shard.is_some() {
            return Err(Error::new("--shard divides a folder, not one pair"));
        }
        let after = match (&self.after, &transformer) {
            (Some(file), _) => After::File(file),
            (_, Some(transformer)) => After::Made(transformer),
            _ if options.whole_program => After::Made(&Transformer::Nothing(None)),
            _ => {
                Input::read(&self.before)?;
                return Err(Error::new("name the transformed program, or a --pass or --command"));
            }
        };
        let inputs: Vec<&Path> =
            [&self.before].into_iter().chain(&self.after).map(|it| &**it).collect();
        require_own_files([&self.html, &self.junit], &inputs)?;
        let before = read_original(&self.before, self.after.as_deref())?;
        let (checked, pair) = check_pair(before, &self.before, after, &progress::watched(options))?;
        if self.json {
            say_json(&report::json::check(&checked))?;
        } else {
            say(&report::terminal::check(&checked, colours()))?;
        }
        if let Some(file) = &self.junit {
            let case = report::Case::checked(checked.sources[0].name.clone(), &checked);
            write_file(file, &report::junit(&[case]), &inputs)?;
        }
        if let Some(file) = &self.html {
            write_file(file, &page(&checked, pair), &inputs)?;
        }
        Ok(checked.report.verdict().into())
    }

    fn solver(&self) -> Result<Option<Vec<String>>> {
        match shlex::split(&self.solver) {
            Some(words) if !words.is_empty() => Ok(Some(words).filter(|words| *words != ["none"])),
            _ => Err(Error::new("--solver takes a command, such as `z3 -in`, or `none`")),
        }
    }
}

pub(super) fn read_original(before: &Path, after: Option<&Path>) -> Result<Input> {
    if is_standard_input(before) && after.is_some_and(is_standard_input) {
        return Err(Error::new("only one of the two programs can come from standard input"));
    }
    Input::read_well_formed(before)
}

pub(super) fn check_pair(
    mut before: Input,
    path: &Path,
    after: After,
    options: &Options,
) -> Result<(Checked, CheckedPair)> {
    let command = replay_command(path, after, options);
    let (after, report) = match after {
        After::File(file) => {
            let mut after = Input::read_beside(file, &before.program)?;
            before.align_platforms(&mut after);
            let report =
                check(&before.program, &after.program, &before.options(Some(&after), options));
            (after, report.map_err(Error::new)?)
        }
        After::Made(transformer) => transformer.check(&before, &before.options(None, options))?,
    };
    let options = before.options(Some(&after), options);
    let checked = Checked { report, sources: [before.source, after.source], command };
    Ok((checked, CheckedPair { programs: [before.program, after.program], options }))
}

/// What it takes to follow a path of the pair again.
pub(super) struct CheckedPair {
    programs: [Program; 2],
    options: Options,
}

/// The command line that checks the pair again, on all of its entries.
pub(super) fn replay_command(before: &Path, after: After, options: &Options) -> String {
    let mut words = vec!["lockstep".to_owned(), "check".into(), before.display().to_string()];
    match after {
        After::File(file) => words.push(file.display().to_string()),
        After::Made(transformer) => words.extend(transformer.flags()),
    }
    words.extend(replay_flags(options));
    command_line(words.iter().map(String::as_str))
}

/// Shows the witness's path, or else the entry that the search spent most on.
fn page(
    checked: &Checked,
    CheckedPair { programs: [before, after], mut options }: CheckedPair,
) -> String {
    let busiest = checked.report.entries.iter().rev().max_by_key(|it| (it.series, it.paths));
    options.entry = busiest.map(|entry| entry.name.clone());
    if let Some(witness) = checked.report.witness() {
        (options.entry, options.choices) =
            (Some(witness.entry.clone()), Some(witness.choices.clone()));
    }
    let exploration =
        options.entry.as_ref().and_then(|_| explore(&before, Some(&after), &options, true).ok());
    report::html::check(checked, exploration.as_ref())
}
