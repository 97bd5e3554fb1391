//! The commands that run nothing: `verify`, `print`, `passes` and `transform`.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use clap::Args;

use super::error::{Error, Exit, Result};
use super::input::{Input, Verifier};
use super::output::{note, refuse_inputs, report, say, write_file};
use super::platforms;
use crate::binary::Original;
use crate::kernel::{Program, verify, verify_types};
use crate::text::{Form, print};
use crate::transforms::{Pass, Pipeline, Preserves, faulty_passes, passes};

/// Check that programs are well-formed
#[derive(Args)]
#[command(after_help = "Example:\n  lockstep verify before.txt after.txt")]
pub(super) struct Verify {
    /// Kernel text, .dill or .dart files; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Also check static types
    #[arg(long)]
    types: bool,
}

impl Verify {
    pub fn execute(self) -> Result<Exit> {
        let (verifier, found): (Verifier, _) = match self.types {
            true => (verify_types, "well-formed and well-typed"),
            false => (verify, "well-formed"),
        };
        let mut exit = Exit::Success;
        for file in &self.files {
            match Input::read(file).and_then(|it| it.verify(verifier).map(|()| it.source.name)) {
                Ok(name) => say(&format!("{name}: {found}\n"))?,
                Err(error) => exit = report(&error),
            }
        }
        Ok(exit)
    }
}

#[derive(Args)]
struct FormFlags {
    /// Leave out what has no effect at run time
    #[arg(long)]
    short: bool,
    /// Write binary Kernel there instead, in the format of the input or else of the SDK
    #[arg(long, value_name = "FILE", conflicts_with = "short")]
    dill: Option<PathBuf>,
}

impl FormFlags {
    /// Reads `file`, and gives the program that `make` makes of it, if any, in this form.
    fn convert(
        &self,
        file: &Path,
        read: fn(&Path) -> Result<Input>,
        make: impl for<'p> FnOnce(&'p Program, &Input) -> Option<Cow<'p, Program>>,
    ) -> Result<Exit> {
        if let Some(dill) = &self.dill {
            refuse_inputs(dill, &[file])?;
            platforms::prepare_to_write_binary();
        }
        let input = read(file)?;
        let original = input.original()?;
        let program = original.as_ref().map_or(&input.program, Original::program);
        let Some(made) = make(program, &input) else { return Ok(Exit::Different) };
        match (&self.dill, &original) {
            (Some(dill), Some(original)) => {
                let rewritten = original.rewrite(&made, input.platform.declarations());
                write_file(dill, &rewritten.map_err(|error| input.unwritable(error))?, &[])?;
            }
            (Some(dill), None) => write_file(dill, &input.encode(&made)?, &[])?,
            (None, _) => say(&print(&made, if self.short { Form::Short } else { Form::Full }))?,
        }
        Ok(Exit::Success)
    }
}

/// Print a program as normalised Kernel text
#[derive(Args)]
#[command(
    after_help = "Examples:\n  lockstep print dump.txt --short\n  lockstep print dump.txt --dill program.dill"
)]
pub(super) struct Print {
    /// Kernel text, a .dill or a .dart file; - is standard input
    file: PathBuf,
    #[command(flatten)]
    form: FormFlags,
}

impl Print {
    pub fn execute(self) -> Result<Exit> {
        self.form.convert(&self.file, Input::read, |program, _| Some(Cow::Borrowed(program)))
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
    form: FormFlags,
}

impl Transform {
    pub fn execute(self) -> Result<Exit> {
        let pipeline = Pipeline::parse(&self.pass).map_err(Error::new)?;
        self.form.convert(&self.file, Input::read_well_formed, |program, input| {
            let transformed = pipeline.run(program, input.platform.declarations());
            let explain = |fault| note(&format!("error: {}: {fault}", input.source.name));
            transformed.map(Cow::Owned).map_err(explain).ok()
        })
    }
}
