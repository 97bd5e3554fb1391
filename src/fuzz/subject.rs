//! The transformation under test.

use std::fmt;
use std::panic::{self, AssertUnwindSafe};

use super::Profile;
use crate::check::{Options, Report, UnknownEntry, check_pipeline};
use crate::kernel::Program;
use crate::transforms::Pipeline;

/// A transformation that a campaign can test: a [`Pipeline`], or a program of another kind.
pub trait Subject: Sync {
    /// Transforms `program`, and checks the result against it.
    fn check(&self, program: &Program, options: &Options) -> Result<Report, Breakdown>;

    /// The programs that are likeliest to show a fault in it.
    fn profile(&self) -> Profile {
        Profile::default()
    }
}

/// A transformation gave nothing that could be checked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Breakdown {
    /// One word, such as `crash`. Shrinking keeps it.
    pub kind: &'static str,
    pub message: String,
}

impl Breakdown {
    pub fn new(kind: &'static str, message: impl fmt::Display) -> Self {
        Breakdown { kind, message: message.to_string() }
    }
}

impl From<UnknownEntry> for Breakdown {
    fn from(unknown: UnknownEntry) -> Self {
        Breakdown::new(
            "lost-entry",
            format_args!("the transformed program has no `{}`", unknown.name),
        )
    }
}

impl Subject for Pipeline<'_> {
    fn check(&self, program: &Program, options: &Options) -> Result<Report, Breakdown> {
        let checked =
            panic::catch_unwind(AssertUnwindSafe(|| check_pipeline(program, self, options)));
        let checked = checked.map_err(|payload| {
            let text = payload.downcast_ref::<String>().map(String::as_str);
            let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or_default();
            Breakdown::new("crash", format_args!("a panic: {text}"))
        });
        Ok(checked??)
    }

    fn profile(&self) -> Profile {
        Profile::favouring(self.passes())
    }
}

impl fmt::Display for Breakdown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Breakdown {}
