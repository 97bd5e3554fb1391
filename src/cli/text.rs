//! The commands that run nothing: `verify`, `print`, `passes` and `transform`.

use std::path::PathBuf;

use clap::Args;

use super::input::Input;
use super::output::{note, say};
use super::{Error, Exit, Result};
use crate::text::{Form, print};
use crate::transforms::{Pass, Pipeline, Preserves, faulty_passes, passes};

/// Check that programs are well-formed
#[derive(Args)]
#[command(after_help = "Example:\n  lockstep verify before.txt after.txt")]
pub(super) struct Verify {
    /// Kernel text, .dill or .dart files; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl Verify {
    pub fn execute(self) -> Result<Exit> {
        let mut exit = Exit::Success;
        for file in &self.files {
            match Input::read(file).and_then(|input| input.verify().map(|()| input.source.name)) {
                Ok(name) => say(&format!("{name}: well-formed\n"))?,
                Err(error) => exit = error.report(),
            }
        }
        Ok(exit)
    }
}

#[derive(Args)]
struct FormFlag {
    /// Leave out what has no effect at run time
    #[arg(long)]
    short: bool,
}

impl FormFlag {
    fn form(&self) -> Form {
        if self.short { Form::Short } else { Form::Full }
    }
}

/// Print a program as normalised Kernel text
#[derive(Args)]
#[command(after_help = "Example:\n  lockstep print dump.txt --short")]
pub(super) struct Print {
    /// Kernel text, a .dill or a .dart file; - is standard input
    file: PathBuf,
    #[command(flatten)]
    form: FormFlag,
}

impl Print {
    pub fn execute(self) -> Result<Exit> {
        say(&print(&Input::read(&self.file)?.program, self.form.form()))?;
        Ok(Exit::Success)
    }
}

/// List the built-in passes
#[derive(Args)]
#[command(after_help = "Example:\n  lockstep passes --faulty")]
pub(super) struct Passes {
    /// List the seeded bugs instead
    #[arg(long)]
    faulty: bool,
}

impl Passes {
    pub fn execute(self) -> Result<Exit> {
        let listed: Vec<_> =
            if self.faulty { faulty_passes().collect() } else { passes().collect() };
        let width = listed.iter().map(|pass| pass.name().len()).max().unwrap_or(0);
        let line = |pass: &&dyn Pass| {
            let required: Vec<_> = pass.requires().iter().map(|it| it.name()).collect();
            let after = if required.is_empty() {
                String::new()
            } else {
                format!(" (after {})", required.join(", "))
            };
            let only =
                if pass.preserves() == Preserves::Main { " (preserves only main)" } else { "" };
            format!("{:width$}  {}{after}{only}\n", pass.name(), pass.summary())
        };
        say(&listed.iter().map(line).collect::<String>())?;
        Ok(Exit::Success)
    }
}

/// Print what passes make of a program
#[derive(Args)]
#[command(after_help = "Example:\n  lockstep transform dump.txt --pass for-in,mixins")]
pub(super) struct Transform {
    /// Kernel text, a .dill or a .dart file; - is standard input
    file: PathBuf,
    /// Built-in passes or seeded bugs, in order; `lockstep passes` lists them
    #[arg(long, value_name = "A[,B...]")]
    pass: String,
    #[command(flatten)]
    form: FormFlag,
}

impl Transform {
    pub fn execute(self) -> Result<Exit> {
        let pipeline = Pipeline::parse(&self.pass).map_err(Error::new)?;
        let input = Input::read_well_formed(&self.file)?;
        match pipeline.run(&input.program, input.platform.declarations()) {
            Ok(transformed) => say(&print(&transformed, self.form.form())).map(|()| Exit::Success),
            Err(fault) => {
                note(&format!("error: {}: {fault}", input.source.name));
                Ok(Exit::Different)
            }
        }
    }
}
