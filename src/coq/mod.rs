//! Export to the Coq model in `proofs-notes/`.
//!
//! ```
//! let program = lockstep::text::read("method main() { print(6 * 7); }")?;
//! let coq = lockstep::coq::export(&program)?;
//! assert!(coq.contains(r#"yields exported ["42"] Finished"#));
//!
//! let program = lockstep::text::read("method main() { print(0.5); }")?;
//! let refusal = lockstep::coq::export(&program).unwrap_err();
//! assert_eq!(refusal.to_string(), "a double is outside the Coq model");
//! assert_eq!(refusal.position.to_string(), "1:23");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod expressions;
mod members;
mod run;
mod stack_traces;
mod statements;
mod stubs;
mod tables;
mod term;

use std::fmt;

use crate::kernel::{Position, Program, verify};

/// Why a program cannot be exported.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusal {
    pub message: String,
    /// Unknown only if the program as a whole is at fault, or was not read from text.
    pub position: Position,
}

/// The text of a Coq file that defines `program` as the term `exported`, with the lemma
/// `agrees_with_machine`: in the model, it prints what it printed on the machine, and ends alike.
///
/// # Errors
///
/// If the program is ill-formed or has a construct that the model lacks, if its run leaves the
/// model, or if the run is too long to repeat in Coq.
pub fn export(program: &Program) -> Result<String, Refusal> {
    if let Some(problem) = verify(program, crate::platform::program()).into_iter().next() {
        return Err(Refusal::new(problem.message, problem.position));
    }
    let main = program.main().ok_or_else(|| Refusal::new("there is no `main`", Position::NONE))?;
    let definitions = members::definitions(&stubs::erased(program)?, main)?;
    let run::Run { claim, steps } = run::observe(program, main)?;
    Ok(format!(
        "(* Check this file with: coqc -R proofs-notes Lockstep FILE.v *)\n\
         From Lockstep Require Import Behaviour.\n\
         Local Open Scope string_scope.\n\n\
         {definitions}\
         Definition enough_steps := {steps}%N.\n\n\
         Lemma agrees_with_machine :\n  {claim}.\n\
         Proof. by_running enough_steps. Qed.\n"
    ))
}

impl Refusal {
    fn new(message: impl Into<String>, position: Position) -> Self {
        Refusal { message: message.into(), position }
    }

    /// The model lacks `what`. Whoever knows where it stands adds that with [`Refusal::or_at`].
    fn outside(what: impl fmt::Display) -> Self {
        Refusal::new(format!("{what} is outside the Coq model"), Position::NONE)
    }

    fn or_at(self, position: Position) -> Self {
        if self.position.is_known() { self } else { Refusal { position, ..self } }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Refusal {}
