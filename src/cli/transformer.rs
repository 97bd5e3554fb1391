//! `--pass` and `--command`: the two ways to name a transformation.

use std::time::Duration;

use clap::Args;

use super::command::{ExternalCommand, Format};
use super::error::{Error, Result};
use super::input::Input;
use crate::check::{Options, Report, check, check_stages};
use crate::transforms::Pipeline;

#[derive(Args)]
pub(super) struct TransformerFlags {
    /// Built-in passes or seeded bugs, in order; `lockstep passes` lists them
    #[arg(long, value_name = "A[,B...]", conflicts_with = "command")]
    pass: Option<String>,
    /// A program that transforms the file {in} into {out}; it runs without a shell
    #[arg(long, value_name = "CMD")]
    command: Option<String>,
    /// The command stays alive, and is told the two files of each program; see `lockstep worker`
    #[arg(long, requires = "command")]
    worker: bool,
    /// What the command reads [default: text, or for a worker dill]
    #[arg(long, requires = "command")]
    format: Option<Format>,
    /// How long the command may take on one program
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds)]
    pub timeout: Duration,
}

pub(super) enum Transformer {
    /// With the names as the user gave them.
    Passes(String, Pipeline<'static>),
    Command(Box<ExternalCommand>),
    /// None at all, so that only a whole program's own claims can fail. With the file that has its
    /// platform, if its text needs that.
    Nothing(Option<String>),
}

pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|number| Duration::try_from_secs_f64(number).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a positive number of seconds")
}

impl TransformerFlags {
    pub fn parse(&self) -> Result<Option<Transformer>> {
        Ok(match (&self.pass, &self.command) {
            (Some(names), _) => Some(Transformer::Passes(
                names.clone(),
                Pipeline::parse(names).map_err(Error::new)?,
            )),
            (_, Some(line)) => {
                let format =
                    self.format.unwrap_or(if self.worker { Format::Dill } else { Format::Text });
                let command = ExternalCommand::new(line, format, self.worker, self.timeout)?;
                Some(Transformer::Command(command.into()))
            }
            _ => None,
        })
    }
}

impl Transformer {
    /// As the user gave it.
    pub fn name(&self) -> &str {
        match self {
            Transformer::Passes(names, _) => names,
            Transformer::Command(command) => &command.line,
            Transformer::Nothing(_) => "",
        }
    }

    /// The flags that give it again.
    pub fn flags(&self) -> Vec<String> {
        match self {
            Transformer::Passes(names, _) => vec!["--pass".into(), names.clone()],
            Transformer::Command(command) => command.flags(),
            Transformer::Nothing(file) => {
                file.iter().flat_map(|file| ["--platform".into(), file.clone()]).collect()
            }
        }
    }

    /// Checks `before` against what becomes of it. That is printed and read back, so that its
    /// positions are those of the text that `transform` gives.
    pub fn check(&self, before: &Input, options: &Options) -> Result<(Input, Report)> {
        let name = format!("{} (transformed)", before.source.name);
        match self {
            Transformer::Command(command) => {
                let mut after = command.transform_input(before, name)?;
                if !after.links_platform() {
                    after.run_on(before.platform.clone());
                }
                let options = before.options(Some(&after), options);
                let report =
                    check(&before.program, &after.program, &options).map_err(Error::new)?;
                Ok((after, report))
            }
            Transformer::Nothing(_) => {
                let report =
                    check(&before.program, &before.program, options).map_err(Error::new)?;
                Ok((before.clone(), report))
            }
            Transformer::Passes(_, pipeline) => {
                let reread = |program| before.transformed(name.clone(), &program);
                let (report, after) = check_stages(&before.program, pipeline, options, reread)?;
                Ok((after, report))
            }
        }
    }
}
