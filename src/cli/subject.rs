//! What `fuzz` and `reduce` test: a transformation, or our machine against the VM.

use clap::Args;

use super::command::Format;
use super::error::{Error, Result};
use super::interrupt::is_interrupted;
use super::transformer::{Transformer, TransformerFlags};
use super::vm::Vm;
use super::worker::UNUSABLE;
use crate::check::{Options, Report, check};
use crate::fuzz::{Breakdown, Failure, Profile, Subject};
use crate::kernel::Program;

/// The kind of a breakdown that is no fault of the command: Ctrl-C killed it.
pub(super) const INTERRUPTED: &str = "interrupted";

#[derive(Args)]
pub(super) struct SubjectFlags {
    #[command(flatten)]
    transformer: TransformerFlags,
    /// Compare our machine with the SDK's VM, which runs the output of --pass if there is one
    #[arg(long, conflicts_with = "command")]
    vm: bool,
}

pub(super) enum UnderTest {
    Transformer(Transformer),
    Vm(Box<Vm>),
}

impl SubjectFlags {
    pub fn parse(&self) -> Result<Option<UnderTest>> {
        let transformer = self.transformer.parse()?;
        if !self.vm {
            return Ok(transformer.map(UnderTest::Transformer));
        }
        let vm = Vm::new(transformer.as_ref().map(Transformer::name), self.transformer.timeout)?;
        Ok(Some(UnderTest::Vm(vm.into())))
    }

    pub fn required(&self) -> Result<UnderTest> {
        let missing = || Error::new("name a transformation with --pass or --command, or use --vm");
        self.parse()?.ok_or_else(missing)
    }
}

impl UnderTest {
    /// As the user gave it.
    pub fn name(&self) -> String {
        match self {
            UnderTest::Transformer(transformer) => transformer.name().to_owned(),
            UnderTest::Vm(vm) => vm.name(),
        }
    }

    pub fn takes_binary(&self) -> bool {
        matches!(self, UnderTest::Transformer(Transformer::Command(it)) if it.format() == Format::Dill)
    }

    /// The `.dill` file that it is given for `program`, if any.
    pub fn binary_for(&self, program: &Program) -> Option<Vec<u8>> {
        match self {
            UnderTest::Transformer(Transformer::Command(command)) if self.takes_binary() => {
                command.encode(program).ok()
            }
            UnderTest::Transformer(_) => None,
            UnderTest::Vm(vm) => vm.encode(program).ok(),
        }
    }
}

impl Subject for UnderTest {
    fn check(&self, program: &Program, options: &Options) -> Result<Report, Breakdown> {
        let checked = match self {
            UnderTest::Transformer(Transformer::Passes(_, pipeline)) => {
                return pipeline.check(program, options);
            }
            UnderTest::Transformer(Transformer::Nothing(_)) => {
                return Ok(check(program, program, options)?);
            }
            UnderTest::Transformer(Transformer::Command(command)) => {
                command.check(program, options)
            }
            UnderTest::Vm(vm) => vm.check(program, options),
        };
        checked.map_err(|it| if is_interrupted() { Breakdown::new(INTERRUPTED, it) } else { it })
    }

    fn profile(&self) -> Profile {
        match self {
            UnderTest::Transformer(Transformer::Passes(_, pipeline)) => pipeline.profile(),
            UnderTest::Transformer(_) if self.takes_binary() => Profile::default().for_sdk(),
            UnderTest::Transformer(_) => Profile::default(),
            UnderTest::Vm(vm) => vm.profile(),
        }
    }
}

/// A command that cannot be started, or cannot be given the program, is a mistake of usage.
pub(super) fn require_started(failure: &Failure) -> Result<()> {
    match &failure.outcome {
        Err(breakdown) if breakdown.kind == UNUSABLE => Err(Error::new(breakdown)),
        _ => Ok(()),
    }
}
