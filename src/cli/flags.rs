//! The flags that several commands share.

use std::path::PathBuf;
use std::str::FromStr;

use clap::Args;

use crate::check::Options;
use crate::machine::{Platform, Settings};

#[derive(Args)]
pub(super) struct MachineFlags {
    /// Run asserts
    #[arg(long)]
    enable_asserts: bool,
    /// How deep calls may nest
    #[arg(long, value_name = "N", default_value_t = Settings::default().max_call_depth)]
    max_call_depth: u32,
    /// How much live data a run may hold
    #[arg(long, value_name = "MIB", default_value_t = Settings::default().max_heap_bytes >> 20)]
    max_heap: usize,
}

#[derive(Args)]
pub(super) struct SearchFlags {
    /// Only this entry: main, f, x=, C.m, C.new, or lib::f outside the first library
    #[arg(long, value_name = "NAME")]
    entry: Option<String>,
    /// The entries are main and the declared entry points [default: for a release build]
    #[arg(long)]
    whole_program: bool,
    /// Follow only the path with these choices, as a witness gives them
    #[arg(long, value_name = "N[,N...]", value_delimiter = ',', requires = "entry")]
    choices: Option<Vec<usize>>,
    /// The steps that a program may take on one path
    #[arg(long, value_name = "N", default_value_t = Options::default().fuel)]
    fuel: u64,
    /// The paths to follow from one entry
    #[arg(long, value_name = "N", default_value_t = Options::default().max_paths)]
    max_paths: usize,
    /// The nodes of one entry's state graph
    #[arg(long, value_name = "N", default_value_t = Options::default().max_states)]
    max_states: usize,
    /// Search N times as long
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    effort: u32,
    #[command(flatten)]
    machine: MachineFlags,
}

/// What `check` reports, and how.
#[derive(Args)]
pub(super) struct ReportFlags {
    /// Print the result as one JSON object
    #[arg(long)]
    pub json: bool,
    /// Write a page: for a pair, with the state graph and a stepper; for a folder, an index
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// Check only part I of N of a folder
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    /// Be the process to which a check of a folder gives its pairs
    #[arg(long, hide = true)]
    pub supervised: bool,
}

impl MachineFlags {
    pub fn settings(&self, platform: Platform) -> Settings {
        Settings {
            enable_asserts: self.enable_asserts,
            max_call_depth: self.max_call_depth,
            max_heap_bytes: self.max_heap.saturating_mul(1 << 20),
            platform,
            ..Settings::default()
        }
    }
}

impl SearchFlags {
    pub fn options(&self) -> Options {
        Options {
            entry: self.entry.clone(),
            whole_program: self.whole_program,
            fuel: self.fuel,
            max_paths: self.max_paths,
            max_states: self.max_states,
            effort: self.effort,
            choices: self.choices.clone(),
            machine: self.machine.settings(Platform::embedded()),
            ..Options::default()
        }
    }
}

/// The flags that a replay of one path must repeat.
pub(super) fn replay_flags(options: &Options) -> Vec<String> {
    let (default, machine) = (Options::default(), &options.machine);
    let limits = [
        ("--fuel", options.fuel, default.fuel),
        ("--max-call-depth", machine.max_call_depth.into(), default.machine.max_call_depth.into()),
        (
            "--max-heap",
            machine.max_heap_bytes as u64 >> 20,
            default.machine.max_heap_bytes as u64 >> 20,
        ),
    ];
    let raised = limits.into_iter().filter(|(_, given, default)| given > default);
    let raised = raised.flat_map(|(flag, given, _)| [flag.to_owned(), given.to_string()]);
    let asserts = machine.enable_asserts.then(|| "--enable-asserts".into());
    let whole = options.whole_program.then(|| "--whole-program".into());
    raised.chain(whole).chain(asserts).chain(super::platforms::replay_flags()).collect()
}

/// Part `I` of `N` disjoint parts of some numbered work, counted from 1.
#[derive(Clone, Copy)]
pub(super) struct Shard {
    pub index: u64,
    pub count: u64,
}

impl Shard {
    pub fn has(self, number: u64) -> bool {
        number % self.count == self.index - 1
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parsed = text.split_once('/').and_then(|(index, count)| {
            Some(Shard { index: index.parse().ok()?, count: count.parse().ok()? })
        });
        parsed
            .filter(|it| (1..=it.count).contains(&it.index))
            .ok_or("expected I/N, with I from 1 to N")
    }
}
