//! `lockstep reduce`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;

use super::counterexample::{Counterexample, require_started, shrink};
use super::flags::SearchFlags;
use super::input::Input;
use super::output::{note, refuse_inputs, say, write_file};
use super::transformer::{Transformer, TransformerFlags, seconds};
use super::{Error, Exit, Result, interrupt};
use crate::check::{Verdict, has_entry};
use crate::fuzz::Failure;
use crate::report::Colours;

/// Shrink a program that a transformation fails on, or with --whole-program one with a false claim
#[derive(Args)]
#[command(after_help = "\
The shrunk program goes to standard output and its witness to standard error. Ctrl-C keeps the
smallest so far. It exits as `check` does: 1 for a program that fails.

Example:
  lockstep reduce dump.txt --command 'my-pass {in} {out}' --output small.kernel")]
pub(super) struct Reduce {
    /// Kernel text, a .dill or a .dart file; - is standard input
    file: PathBuf,
    #[command(flatten)]
    transformer: TransformerFlags,
    #[command(flatten)]
    search: SearchFlags,
    /// Stop shrinking after this long
    #[arg(long, value_name = "N", value_parser = seconds)]
    seconds: Option<Duration>,
    /// Write the shrunk program here instead
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Reduce {
    pub fn execute(self) -> Result<Exit> {
        let options = self.search.options();
        let named = match options.whole_program {
            true => self.transformer.parse()?,
            false => Some(self.transformer.required()?),
        };
        self.output.iter().try_for_each(|file| refuse_inputs(file, &[&self.file]))?;
        let input = Input::read_well_formed(&self.file)?;
        let options = input.options(None, &options);
        let platform_file = input.links_platform().then(|| self.file.display().to_string());
        let transformer = named.unwrap_or(Transformer::Nothing(platform_file));
        let Input { program, source, platform, .. } = input;
        if let Some(entry) =
            options.entry.as_ref().filter(|entry| !has_entry(&program, &platform, entry))
        {
            return Err(Error::new(format!("{}: there is no entry `{entry}`", source.name)));
        }
        let failure = match Failure::find(program, &transformer, options) {
            Ok(failure) => failure,
            Err(report) => {
                note(&format!("there is nothing to reduce: {report}"));
                return Ok(report.verdict().into());
            }
        };
        require_started(&failure)?;
        interrupt::defer();
        let failure = shrink(failure, &transformer, self.seconds.unwrap_or(Duration::MAX));
        let path = self.output.as_deref().unwrap_or(Path::new("-"));
        let found = Counterexample::new(&failure, &transformer, path);
        match &self.output {
            Some(file) => write_file(file, &found.text, &[&self.file])?,
            None => say(&found.text)?,
        }
        note(&found.witness(Colours(false)));
        Ok(Verdict::Different.into())
    }
}
