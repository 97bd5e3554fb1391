//! `lockstep run`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use clap::Args;

use super::flags::MachineFlags;
use super::input::Input;
use super::output::{note, unless_closed};
use super::{Error, Exit, Result};
use crate::machine::{Cause, End, Machine, State};

/// Run a program's main, as the Dart VM would
#[derive(Args)]
#[command(after_help = "\
Exit codes: 0, 255 on an uncaught exception, 2 on bad input, 3 if the run is inconclusive or stuck.

Example:
  lockstep run dump.txt --trace")]
pub(super) struct Run {
    /// A Kernel text file; - is standard input
    file: PathBuf,
    /// Show each transition, with its rule and position, on standard error
    #[arg(long)]
    trace: bool,
    /// The steps that the program may take [default: no bound]
    #[arg(long, value_name = "N")]
    fuel: Option<u64>,
    #[command(flatten)]
    machine: MachineFlags,
}

impl Run {
    pub fn execute(self) -> Result<Exit> {
        let Input { source, program } = Input::read_well_formed(&self.file)?;
        let main = program
            .main()
            .ok_or_else(|| Error::new(format!("{}: there is no main to run", source.name)))?;
        let machine = Machine::new(&program, self.machine.settings());
        let mut state = machine.start(main);
        let written = if self.trace {
            self.trace(&machine, &mut state, &source.name)
        } else {
            self.print(&machine, &mut state)
        };
        if written.is_err() {
            return unless_closed(written).map(|()| Exit::Success);
        }
        let place = source.place(state.position());
        let out_of_fuel = End::Inconclusive(Cause::Fuel(self.fuel.unwrap_or(0)));
        Ok(match state.end().unwrap_or(&out_of_fuel) {
            End::Finished => Exit::Success,
            End::Uncaught(text) => {
                note(&format!("Unhandled exception:\n{text}\n  at {place}"));
                Exit::Uncaught
            }
            end => {
                note(&format!("{end}\n  at {place}"));
                Exit::Inconclusive
            }
        })
    }

    /// Each line is written at once, since the program may go on silently for ever.
    fn print<'m>(&self, machine: &'m Machine, state: &mut State<'m>) -> io::Result<()> {
        let mut out = io::stdout().lock();
        machine.events(state, self.fuel).try_for_each(|event| writeln!(out, "{}", event.text))
    }

    fn trace<'m>(&self, machine: &'m Machine, state: &mut State<'m>, file: &str) -> io::Result<()> {
        let mut trace = BufWriter::new(io::stderr().lock());
        for step in 1..=self.fuel.unwrap_or(u64::MAX) {
            if state.end().is_some() {
                break;
            }
            for transition in machine.step(state) {
                writeln!(
                    trace,
                    "{step:>7} {:<24} {file}:{}",
                    transition.rule, transition.position
                )?;
            }
            while let Some(event) = state.take_event() {
                trace.flush()?;
                writeln!(io::stdout(), "{}", event.text)?;
            }
        }
        trace.flush()
    }
}
