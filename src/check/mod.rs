//! Deciding whether two programs behave the same.
//!
//! ```
//! use lockstep::check::{Options, Verdict, check};
//! use lockstep::text::read;
//!
//! let before = read("method sign(int x) -> int return x < 0 ? -1 : 1;")?;
//! let after = read("method sign(int x) -> int return x <= 0 ? -1 : 1;")?;
//! let report = check(&before, &after, &Options::default())?;
//! assert_eq!(report.verdict(), Verdict::Different);
//! assert_eq!(report.witness().unwrap().inputs, ["x = 0"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod changes;
mod claims;
mod comparison;
mod declarations;
mod driver;
mod effort;
mod entries;
mod exploration;
mod exports;
mod harness;
mod inquiry;
mod loaded;
mod mode;
mod pair;
mod pieces;
mod pipeline;
mod private_names;
mod reach;
mod report;
mod rounds;
mod series;
mod solver;
mod summary;
mod target;
mod type_errors;
mod visibility;
mod watcher;
mod whole_program;
mod witness;

use std::fmt;
use std::sync::Arc;

pub use claims::ClaimCounts;
pub(crate) use exploration::{Exploration, explore};
pub use pipeline::check_pipeline;
pub(crate) use pipeline::check_stages;
pub use report::{Coverage, EntryReport, Finding, Reason, Report, Scope, Side, Verdict};
pub(crate) use watcher::Watcher;
pub use whole_program::WholeProgram;
pub(crate) use witness::describe_event;
pub use witness::{Mismatch, Moment, Witness};

use crate::kernel::{Problem, Program, verify};
use crate::machine::{Platform, Settings};
use comparison::Comparison;
use type_errors::new_type_errors;

/// What to check, and how hard to try.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The one entry to check, by its [name](EntryReport::name). `None` checks all.
    pub entry: Option<String>,
    /// The entries are only `main` and the declared entry points. That is so anyway if one of the
    /// programs is a release build.
    pub whole_program: bool,
    /// The steps that a program may take on one path. An entry's paths together get twice that.
    pub fuel: u64,
    /// The paths of one entry. It gets a tenth of them once its changed code has all run.
    pub max_paths: usize,
    /// The nodes of one entry's state graph.
    pub max_states: usize,
    /// Searches this many times as long.
    pub effort: u32,
    /// Makes changed code that never ran, or a public member that is lost, inconclusive.
    pub strict: bool,
    /// Makes an [ill-typed](crate::kernel::verify_types) result of a well-typed program different.
    pub check_types: bool,
    /// The words of a command that speaks SMT-LIB on its standard input and output. It is started
    /// only if an integer input calls for it.
    pub solver: Option<Vec<String>>,
    /// Follows only the path with these choices, as a [`Witness`] gives them.
    pub choices: Option<Vec<usize>>,
    pub machine: Settings,
    /// The transformed program's platform, if it is another than that of [`Options::machine`].
    pub platform_after: Option<Platform>,
    /// How many pairs share the effort of searching with this one, itself included.
    pub(crate) pairs: usize,
    pub(crate) watcher: Option<Arc<dyn Watcher>>,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            entry: None,
            whole_program: false,
            fuel: 25_000_000,
            max_paths: 2000,
            max_states: 100_000,
            effort: 1,
            strict: false,
            check_types: false,
            solver: Some(vec!["z3".into()]),
            choices: None,
            machine: Settings::default(),
            platform_after: None,
            pairs: 1,
            watcher: None,
        }
    }
}

impl Options {
    /// The default options, for one entry.
    pub fn for_entry(name: &str) -> Options {
        Options { entry: Some(name.to_owned()), ..Options::default() }
    }

    fn is_interrupted(&self) -> bool {
        self.machine.is_interrupted()
    }

    fn platforms(&self) -> [&Platform; 2] {
        [&self.machine.platform, self.platform_after.as_ref().unwrap_or(&self.machine.platform)]
    }
}

/// [`Options::entry`] names no entry that both programs have.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownEntry {
    pub name: String,
    /// The names of the entries that they do have.
    pub known: Vec<String>,
}

/// Runs both programs side by side from each entry, and compares what they do.
///
/// Entries are checked in parallel, on the current `rayon` pool.
pub fn check(before: &Program, after: &Program, options: &Options) -> Result<Report, UnknownEntry> {
    match whole_program::Setup::of(before, after, options) {
        Some(setup) => setup.check(),
        None => claims::blaming_only_new(before, options, |options| {
            compare(before, after, options, |_| false)
        }),
    }
}

fn compare(
    before: &Program,
    after: &Program,
    options: &Options,
    is_expected: impl Fn(&Problem) -> bool,
) -> Result<Report, UnknownEntry> {
    let platforms = options.platforms().map(Platform::declarations);
    let mut problems = verify(after, platforms[1]);
    problems.retain(|problem| !is_expected(problem));
    let is_excused = || before.has_compile_errors || !verify(before, platforms[0]).is_empty();
    if !problems.is_empty() && !is_excused() {
        return Ok(Report { problems, ..Report::default() });
    }
    let (problems, unchecked) = match options.check_types {
        true if is_excused() => (Vec::new(), Some("the original is ill-formed".into())),
        true => new_type_errors([before, after], platforms),
        false => (Vec::new(), None),
    };
    if !problems.is_empty() {
        return Ok(Report { problems, ..Report::default() });
    }
    let mut report = Comparison::new(before, after, options)?.report();
    report.bounds.extend(unchecked.map(|why| format!("types were not checked: {why}")));
    Ok(report)
}

pub(crate) fn has_entry(program: &Program, platform: &Platform, name: &str) -> bool {
    let pair = pair::Pair::new([program; 2], [platform; 2]);
    let (entries, entry_points) =
        (entries::Entries::of(&pair), whole_program::entry_points::shared(&pair));
    entries
        .shared
        .iter()
        .chain(&entries.hidden)
        .chain(&entry_points)
        .any(|entry| entry.is_called(name))
}

impl fmt::Display for UnknownEntry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "there is no entry called `{}`; ", self.name)?;
        match self.known.is_empty() {
            true => f.write_str("there are no entries at all"),
            false => write!(f, "the entries are {}", report::first_few(&self.known)),
        }
    }
}

impl std::error::Error for UnknownEntry {}
