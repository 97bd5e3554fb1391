//! Checking one pair of programs, as several commands do.

use std::path::Path;

use super::error::{Error, Result};
use super::files::is_standard_input;
use super::flags::replay_flags;
use super::input::Input;
use super::output::command_line;
use super::transformer::Transformer;
use crate::check::{Options, check, explore};
use crate::kernel::Program;
use crate::report::{self, Checked};

/// Where the transformed program comes from.
#[derive(Clone, Copy)]
pub(super) enum After<'a> {
    File(&'a Path),
    Made(&'a Transformer),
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
pub(super) fn page(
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
