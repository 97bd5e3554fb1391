//! `--pass` and `--command`: the two ways to name a transformation.

use std::time::Duration;

use clap::Args;

use super::command::ExternalCommand;
use super::input::Input;
use super::{Error, Result};
use crate::check::{Options, Report, check, check_stages};
use crate::kernel::Program;
use crate::transforms::Pipeline;

#[derive(Args)]
pub(super) struct TransformerFlags {
    /// Built-in passes or seeded bugs, in order; `lockstep passes` lists them
    #[arg(long, value_name = "A[,B...]", conflicts_with = "command")]
    pass: Option<String>,
    /// A program that transforms the Kernel text file {in} into {out}; it runs without a shell
    #[arg(long, value_name = "CMD")]
    command: Option<String>,
    /// How long the command may take on one program
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds)]
    timeout: Duration,
}

pub(super) enum Transformer {
    /// With the names as the user gave them.
    Passes(String, Pipeline<'static>),
    Command(ExternalCommand),
    /// None at all, so that only a whole program's own claims can fail. With the file that has its
    /// platform, if its text needs that.
    Nothing(Option<String>),
}

pub(super) fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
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
                Some(Transformer::Command(ExternalCommand::new(line, self.timeout)?))
            }
            _ => None,
        })
    }

    pub fn required(&self) -> Result<Transformer> {
        self.parse()?.ok_or_else(|| Error::new("name a transformation with --pass or --command"))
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
            Transformer::Command(ExternalCommand { line, timeout, .. }) => {
                let timeout = timeout.as_secs_f64().to_string();
                vec!["--command".into(), line.clone(), "--timeout".into(), timeout]
            }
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
                let mut after = command.transform(&before.program, name).map_err(Error::new)?;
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
                let mut last = before.transformed(name.clone(), &Program::default());
                let report = check_stages(&before.program, pipeline, options, |program| {
                    last = before.transformed(name.clone(), &program);
                    last.as_ref().map_or(program, |reread| reread.program.clone())
                });
                Ok((last?, report.map_err(Error::new)?))
            }
        }
    }
}
