//! `lockstep run`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use clap::Args;

use super::error::{Error, Exit, Result};
use super::flags::MachineFlags;
use super::input::Input;
use super::output::{note, unless_closed};
use crate::check::ClaimCounts;
use crate::machine::{Cause, End, Event, EventKind, Machine, Recorder, Settings, State};
use crate::report::{Place, Source, claim_counts, printable};

/// Run a program's main, as the Dart VM would
#[derive(Args)]
#[command(after_help = "\
Exit codes: 0 or the program's own, 255 on an uncaught exception, 2 on bad input,
3 if the run is inconclusive or stuck, 1 if it refutes a claim.

Example:
  lockstep run dump.txt --trace")]
pub(super) struct Run {
    /// Kernel text, a .dill or a .dart file; - is standard input
    file: PathBuf,
    /// Show each transition, with its rule and position, on standard error
    #[arg(long)]
    trace: bool,
    /// Test the claims that the run passes, such as interface targets and inferred types
    #[arg(long)]
    claims: bool,
    /// The steps that the program may take [default: no bound]
    #[arg(long, value_name = "N")]
    fuel: Option<u64>,
    #[command(flatten)]
    machine: MachineFlags,
}

impl Run {
    pub fn execute(self) -> Result<Exit> {
        let Input { source, program, platform, .. } = Input::read_well_formed(&self.file)?;
        // Compiled Dart names its `main` if it has one. That of an imported library does not count.
        let main = if source.is_dart() { program.declared_main } else { program.main() };
        let main =
            main.ok_or_else(|| Error::new(format!("{}: there is no main to run", source.name)))?;
        let settings = Settings { tests_claims: self.claims, ..self.machine.settings(platform) };
        let machine = Machine::new(&program, settings);
        let (mut state, mut recorder) = (machine.start(main), Recorder::default());
        let written = if self.trace {
            self.trace(&machine, &mut state, &mut recorder, &source)
        } else {
            // Each line is written at once, since the program may go on silently for ever.
            machine
                .recorded_events(&mut state, self.fuel, &mut recorder)
                .try_for_each(|event| show(&event))
        };
        if written.is_err() {
            return unless_closed(written).map(|()| Exit::Success);
        }
        recorder.bounds.iter().for_each(|bound| note(&format!("bound: {bound}")));
        if self.claims {
            let counts = ClaimCounts::new(&program, machine.claim_count(), &recorder.claims);
            claim_counts(&counts).for_each(|line| note(&format!("claims: {line}")));
        }
        let place = source.place(state.position());
        let out_of_fuel = End::Inconclusive(Cause::Fuel(self.fuel.unwrap_or(0)));
        Ok(match state.end().unwrap_or(&out_of_fuel) {
            End::Finished => Exit::Success,
            End::Exited(code) => Exit::Chosen(*code),
            End::Uncaught(text) => {
                note(&format!("Unhandled exception:\n{text}\n  at {place}"));
                Exit::Uncaught
            }
            End::Refuted(refutation) => {
                let excerpt = source.excerpt(state.position());
                note(&format!(
                    "The run {}\n  at {place}{excerpt}",
                    printable(&refutation.to_string())
                ));
                Exit::Different
            }
            end => {
                let platform =
                    source.is_dart().then(|| format!("\n  platform: {}", source.platform));
                note(&format!("{end}\n  at {place}{}", platform.unwrap_or_default()));
                Exit::Inconclusive
            }
        })
    }

    fn trace<'m>(
        &self,
        machine: &'m Machine,
        state: &mut State<'m>,
        recorder: &mut Recorder,
        source: &Source,
    ) -> io::Result<()> {
        let mut trace = BufWriter::new(io::stderr().lock());
        for step in 1..=self.fuel.unwrap_or(u64::MAX) {
            if state.end().is_some() {
                break;
            }
            for transition in machine.recorded_step(state, recorder) {
                let Place { file, position, .. } = source.locate(transition.position);
                writeln!(trace, "{step:>7} {:<24} {file}:{position}", transition.rule)?;
            }
            while let Some(event) = state.take_event() {
                trace.flush()?;
                show(&event)?;
            }
        }
        trace.flush()
    }
}

fn show(event: &Event) -> io::Result<()> {
    match event.kind {
        EventKind::Output => {
            io::stdout().write_all(&event.bytes()).and_then(|()| io::stdout().flush())
        }
        EventKind::ErrorOutput => io::stderr().write_all(&event.bytes()),
        _ => writeln!(io::stdout(), "{}", event.text),
    }
}
