//! `lockstep check`, on one pair.

use std::path::{Path, PathBuf};

use clap::Args;

use super::error::{Error, Exit, Result};
use super::flags::{ReportFlags, SearchFlags};
use super::input::Input;
use super::output::{colours, require_own_files, say, say_json, write_file};
use super::pair::{After, check_pair, page, read_original};
use super::transformer::{Transformer, TransformerFlags};
use super::{folder, progress};
use crate::check::Options;
use crate::report;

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
    before: PathBuf,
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
    #[command(flatten)]
    report: ReportFlags,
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
            return folder::check(&self.before, &self.report, transformer.as_ref(), &options);
        }
        if self.report.shard.is_some() {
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
        require_own_files([&self.report.html, &self.report.junit], &inputs)?;
        let before = read_original(&self.before, self.after.as_deref())?;
        let (checked, pair) = check_pair(before, &self.before, after, &progress::watched(options))?;
        if self.report.json {
            say_json(&report::json::check(&checked))?;
        } else {
            say(&report::terminal::check(&checked, colours()))?;
        }
        if let Some(file) = &self.report.junit {
            let case = report::Case::checked(checked.sources[0].name.clone(), &checked);
            write_file(file, &report::junit(&[case]), &inputs)?;
        }
        if let Some(file) = &self.report.html {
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
