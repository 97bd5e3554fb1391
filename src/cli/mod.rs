//! The `lockstep` command.

mod check;
mod command;
mod coq;
mod counterexample;
mod error;
mod explore;
mod files;
mod flags;
mod folder;
mod fuzz;
mod input;
mod interrupt;
mod merge;
mod output;
mod pair;
mod platforms;
mod progress;
mod reduce;
mod run;
mod sdk;
mod subject;
mod supervisor;
mod text;
mod transformer;
mod vm;
mod vm_lowering;
mod worker;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use error::{Error, Exit, Result};

/// The deepest tree that the reader accepts must fit, in a build without optimisation too.
const STACK_BYTES: usize = 96 << 20;

/// Checks whether a transformation of Dart Kernel preserves behaviour
#[derive(Parser)]
#[command(name = "lockstep", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// How many threads to use [default: all cores]
    #[arg(long, short, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    jobs: Option<u16>,
    /// How large an input file may be
    #[arg(long, global = true, value_name = "MIB", default_value_t = files::DEFAULT_MAX_FILE_MIB)]
    max_file_size: u16,
    #[command(flatten)]
    platform: platforms::PlatformFlags,
}

const AFTER_HELP: &str = "\
Exit codes: 0 equivalent, 1 different, 2 bad input or usage, 3 inconclusive.

Example:
  lockstep check before.txt after.txt";

#[derive(Subcommand)]
enum Command {
    Check(check::Check),
    Explore(explore::Explore),
    Fuzz(fuzz::Fuzz),
    Reduce(reduce::Reduce),
    Run(run::Run),
    Verify(text::Verify),
    Print(text::Print),
    Passes(text::Passes),
    Transform(text::Transform),
    ExportCoq(coq::ExportCoq),
    Merge(merge::Merge),
    /// Print the Dart library that turns a pass into a worker, for --worker
    #[command(after_help = "Example:\n  lockstep worker > lockstep_worker.dart")]
    Worker,
    /// Print a shell's completion script
    #[command(
        after_help = "Example:\n  lockstep completions bash > ~/.local/share/bash-completion/completions/lockstep"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
}

pub fn main() -> ExitCode {
    let Cli { command, jobs, max_file_size, platform } = Cli::parse();
    files::MAX_FILE_MIB.get_or_init(|| max_file_size);
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(jobs.map_or_else(default_jobs, usize::from));
    let result = match pool.stack_size(STACK_BYTES).build() {
        Ok(pool) => pool.install(|| platform.apply().and_then(|()| command.execute())),
        Err(error) => Err(Error::new(format!("cannot start threads: {error}; try fewer --jobs"))),
    };
    result.unwrap_or_else(|error| output::report(&error)).into()
}

/// All cores, unless their stacks would take more than a quarter of a capped address space.
fn default_jobs() -> usize {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    #[cfg(target_os = "linux")]
    if let Some(cap) = rustix::process::getrlimit(rustix::process::Resource::As).current {
        return cores.min((cap / 4 / STACK_BYTES as u64).max(1) as usize);
    }
    cores
}

impl Command {
    fn execute(self) -> Result<Exit> {
        match self {
            Command::Check(command) => command.execute(),
            Command::Explore(command) => command.execute(),
            Command::Fuzz(command) => command.execute(),
            Command::Reduce(command) => command.execute(),
            Command::Run(command) => command.execute(),
            Command::Verify(command) => command.execute(),
            Command::Print(command) => command.execute(),
            Command::Passes(command) => command.execute(),
            Command::Transform(command) => command.execute(),
            Command::ExportCoq(command) => command.execute(),
            Command::Merge(command) => command.execute(),
            Command::Worker => output::say(worker::DART_LIBRARY).map(|()| Exit::Success),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "lockstep", &mut script);
                output::say(&String::from_utf8_lossy(&script))?;
                Ok(Exit::Success)
            }
        }
    }
}
