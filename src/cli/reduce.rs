//! `lockstep reduce`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;

use super::counterexample::{Counterexample, shrink};
use super::error::{Error, Exit, Result};
use super::flags::SearchFlags;
use super::input::Input;
use super::output::{note, require_own_files, say, write_file};
use super::subject::{SubjectFlags, UnderTest, require_started};
use super::transformer::{Transformer, seconds};
use super::{interrupt, platforms};
use crate::check::{Verdict, has_entry};
use crate::fuzz::Failure;
use crate::kernel::Program;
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
    subject: SubjectFlags,
    #[command(flatten)]
    search: SearchFlags,
    /// Stop shrinking after this long
    #[arg(long, value_name = "N", value_parser = seconds)]
    seconds: Option<Duration>,
    /// Write the shrunk program here instead
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Also write it as binary Kernel, in the format of the input or else of the SDK
    #[arg(long, value_name = "FILE")]
    dill: Option<PathBuf>,
}

impl Reduce {
    pub fn execute(self) -> Result<Exit> {
        let options = self.search.options();
        let named = match options.whole_program {
            true => self.subject.parse()?,
            false => Some(self.subject.required()?),
        };
        require_own_files([&self.output, &self.dill], &[&self.file])?;
        if self.dill.is_some() {
            platforms::prepare_to_write_binary();
        }
        let mut input = Input::read_well_formed(&self.file)?;
        if self.dill.is_some() {
            // Shrinking may take long, so what would keep any program from being written shows first.
            input.encode(&Program::default())?;
        }
        let options = input.options(None, &options);
        let platform_file = input.links_platform().then(|| self.file.display().to_string());
        let subject = named.unwrap_or(UnderTest::Transformer(Transformer::Nothing(platform_file)));
        let program = std::mem::take(&mut input.program);
        if let Some(entry) =
            options.entry.as_ref().filter(|entry| !has_entry(&program, &input.platform, entry))
        {
            return Err(Error::new(format!("{}: there is no entry `{entry}`", input.source.name)));
        }
        let failure = match Failure::find(program, &subject, options) {
            Ok(failure) => failure,
            Err(report) => {
                note(&format!("there is nothing to reduce: {report}"));
                return Ok(report.verdict().into());
            }
        };
        require_started(&failure)?;
        interrupt::defer();
        let failure = shrink(failure, &subject, self.seconds.unwrap_or(Duration::MAX));
        let path = self.output.as_deref().unwrap_or(Path::new("-"));
        let found = Counterexample::new(&failure, &subject, path);
        match &self.output {
            Some(file) => write_file(file, &found.text, &[&self.file])?,
            None => say(&found.text)?,
        }
        note(&found.witness(Colours(false)));
        if let Some(file) = &self.dill {
            write_file(file, &input.encode(&failure.program)?, &[&self.file])?;
        }
        Ok(Verdict::Different.into())
    }
}
