//! The `export-coq` command.

use std::path::PathBuf;

use clap::Args;

use super::error::{Error, Exit, Result};
use super::input::Input;
use super::output::say;
use crate::coq::{Refusal, export};
use crate::kernel::Problem;

/// Print a program as a Coq term, with a lemma that the Coq model does what the machine did
#[derive(Args)]
#[command(after_help = "Example:\n  lockstep export-coq program.kernel > Program.v\n  \
                        coqc -R proofs-notes Lockstep Program.v")]
pub(super) struct ExportCoq {
    /// Kernel text, a .dill or a .dart file; - is standard input
    file: PathBuf,
}

impl ExportCoq {
    pub fn execute(self) -> Result<Exit> {
        let Input { source, program, .. } = Input::read(&self.file)?;
        match export(&program) {
            Ok(text) => say(&text).map(|()| Exit::Success),
            Err(Refusal { message, position }) => {
                Err(Error::new(source.problem(&Problem::new(position, message))))
            }
        }
    }
}
