//! What a check found.

use std::fmt;

use super::claims::ClaimCounts;
use super::whole_program::WholeProgram;
use super::witness::Witness;
use crate::kernel::{Position, Problem};
use crate::machine::{Cause, RuleSet};

/// Ordered so that the greatest of several verdicts is the verdict on all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Verdict {
    /// Every path that was explored agrees. The [`Scope`] says how much that is.
    Equivalent,
    /// We do not know.
    Inconclusive,
    /// Some path disagrees.
    Different,
}

/// How much an `equivalent` covers, from the most to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Scope {
    /// All the code that can run is the same in both programs.
    Identical,
    /// Every path was explored.
    Exhaustive,
    /// Some paths were left out. [`EntryReport::bounds`] says which.
    Bounded,
}

/// One of the two programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    Before,
    After,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Finding {
    Equivalent(Scope),
    Different(Box<Witness>),
    Inconclusive(Reason),
}

/// Why a check is inconclusive.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// A run of this program met one of our limits.
    Limit(Side, Cause),
    /// The original got stuck, for this reason, and so has no behaviour to preserve.
    OriginalIsStuck(String),
    /// No receiver or no arguments could be made for the entry.
    NoInputs,
    /// The programs' types differ so that they cannot be given the same inputs.
    UnlikeInputs,
    /// The programs differ and have no entry in common.
    NoEntries,
    /// The original has a `main`, and the transformed program has none or another.
    LostMain,
    /// [`Options::choices`](super::Options::choices) names an alternative that these programs lack.
    NoSuchChoice,
    /// The libraries that only the original has, and those that only the transformed program has.
    UnmatchedLibraries(Vec<String>, Vec<String>),
    /// Under [`Options::strict`](super::Options::strict): so many pieces of changed code never ran.
    NotRun(usize),
    /// Under [`Options::strict`](super::Options::strict): what only the original's clients can use.
    Lost(Vec<String>),
    /// A path on which the programs differed did not differ when it was followed again.
    NotRepeated,
    /// The names that a library exports from another library than it did.
    Moved(Vec<String>),
    /// The programs differ, but may have been compiled with other values of these constants.
    Environment(Vec<String>),
    /// A release build lacks its own platform, in which this member has another signature.
    PlatformLeftOut(String),
    /// The user stopped the check before this entry was done.
    Interrupted,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EntryReport {
    /// `main`, `f`, `x=`, `C.m` or `C.new`; outside the first library, with its prefix: `lib::f`.
    pub name: String,
    pub finding: Finding,
    /// How many paths were followed, and how many nodes their graph has.
    pub paths: usize,
    pub states: usize,
    /// How many series of calls were tried besides.
    pub series: usize,
    /// What the search left out, in words.
    pub bounds: Vec<String>,
}

/// How much of the code that differs between the programs ran. It counts pieces: statements,
/// initializers, and the operands of `&&`, `||` and `?:` that run only sometimes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Coverage {
    /// In both programs together.
    pub changed: usize,
    /// The changed pieces that did not run.
    pub missed: Vec<(Side, Position)>,
}

impl Coverage {
    pub fn executed(&self) -> usize {
        self.changed - self.missed.len()
    }

    /// Whether there is changed code and none of it ran, so that a verdict says nothing about it.
    pub fn misses_all(&self) -> bool {
        self.changed > 0 && self.executed() == 0
    }
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    pub entries: Vec<EntryReport>,
    /// The members that one program has and the other lacks. They are no difference.
    pub one_sided: Vec<(Side, String)>,
    /// What was left out that belongs to no entry, such as a public member that is lost.
    pub bounds: Vec<String>,
    pub coverage: Coverage,
    /// What is ill-formed, or [ill-typed](super::Options::check_types), in the transformed program
    /// and not in the original. That is a difference, and nothing is run.
    pub problems: Vec<Problem>,
    /// The first pass of a pipeline whose output differs from the original.
    pub pass_at_fault: Option<String>,
    /// The rules of the machine that the original's runs used.
    pub rules: RuleSet,
    pub claims: ClaimCounts,
    /// If the programs were checked as [wholes](super::Options::whole_program).
    pub whole_program: Option<WholeProgram>,
    pub(super) is_identical: bool,
}

impl EntryReport {
    /// For what was decided without running anything.
    pub(crate) fn new(name: &str, finding: Finding) -> EntryReport {
        EntryReport {
            name: name.to_owned(),
            finding,
            paths: 0,
            states: 0,
            series: 0,
            bounds: Vec::new(),
        }
    }
}

impl Finding {
    pub(crate) fn witness(&self) -> Option<&Witness> {
        match self {
            Finding::Different(witness) => Some(witness),
            _ => None,
        }
    }

    pub fn verdict(&self) -> Verdict {
        match self {
            Finding::Equivalent(_) => Verdict::Equivalent,
            Finding::Different(_) => Verdict::Different,
            Finding::Inconclusive(_) => Verdict::Inconclusive,
        }
    }
}

impl Report {
    pub fn verdict(&self) -> Verdict {
        if !self.problems.is_empty() {
            return Verdict::Different;
        }
        let of_none = if self.is_identical { Verdict::Equivalent } else { Verdict::Inconclusive };
        self.entries.iter().map(|entry| entry.finding.verdict()).max().unwrap_or(of_none)
    }

    /// The narrowest scope of any entry, if the verdict is `equivalent`. It is `identical` only if
    /// the whole programs are.
    pub fn scope(&self) -> Option<Scope> {
        let scopes = self.entries.iter().filter_map(|entry| match entry.finding {
            Finding::Equivalent(scope) => Some(scope),
            _ => None,
        });
        let widest = match self.is_identical {
            true => Scope::Identical,
            false if self.bounds.is_empty() => Scope::Exhaustive,
            false => Scope::Bounded,
        };
        (self.verdict() == Verdict::Equivalent).then(|| scopes.fold(widest, Scope::max))
    }

    /// The shortest witness of any entry.
    pub fn witness(&self) -> Option<&Witness> {
        self.witnesses().min_by_key(|witness| witness.complexity())
    }

    pub(crate) fn witnesses(&self) -> impl Iterator<Item = &Witness> {
        self.entries.iter().filter_map(|entry| entry.finding.witness())
    }

    /// The first reason for an inconclusive verdict.
    pub fn reason(&self) -> Option<&Reason> {
        let reason = self.entries.iter().find_map(|entry| match &entry.finding {
            Finding::Inconclusive(reason) => Some(reason),
            _ => None,
        });
        (self.verdict() == Verdict::Inconclusive).then(|| reason.unwrap_or(&Reason::NoEntries))
    }
}

impl Side {
    pub(super) const BOTH: [Side; 2] = [Side::Before, Side::After];
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Verdict::Equivalent => "equivalent",
            Verdict::Inconclusive => "inconclusive",
            Verdict::Different => "different",
        })
    }
}

impl fmt::Display for Scope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Scope::Identical => "identical",
            Scope::Exhaustive => "exhaustive",
            Scope::Bounded => "bounded",
        })
    }
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Side::Before => "before",
            Side::After => "after",
        })
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Reason::Limit(side, cause) => write!(f, "{cause} ({side})"),
            Reason::OriginalIsStuck(reason) => write!(f, "the original is stuck: {reason}"),
            Reason::NoInputs => f.write_str("no receiver or arguments could be made"),
            Reason::UnlikeInputs => f.write_str("the programs cannot be given the same inputs"),
            Reason::LostMain => {
                f.write_str("the transformed program does not have the original's main")
            }
            Reason::NoSuchChoice => f.write_str("the given choices do not fit these programs"),
            Reason::UnmatchedLibraries(before, after) => {
                write!(f, "the libraries cannot be matched: only before, {}", before.join(", "))?;
                if after.is_empty() {
                    Ok(())
                } else {
                    write!(f, "; only after, {}", after.join(", "))
                }
            }
            Reason::NotRepeated => f.write_str("a difference was found that a replay did not show"),
            Reason::Moved(names) => write!(
                f,
                "what has moved to another library was not compared: {}",
                first_few(names)
            ),
            Reason::Environment(names) => write!(
                f,
                "they differ, but may have other values of {}; compile both with the same -D flags",
                first_few(names)
            ),
            Reason::PlatformLeftOut(member) => write!(
                f,
                "the release build has changed {member}, and is without its platform; check its .dill"
            ),
            Reason::NotRun(1) => f.write_str("a piece of changed code never ran"),
            Reason::NotRun(count) => write!(f, "{count} pieces of changed code never ran"),
            Reason::Lost(names) => {
                write!(f, "the transformed program has lost {}", first_few(names))
            }
            Reason::Interrupted => f.write_str("the check was interrupted"),
            Reason::NoEntries => f.write_str("the programs have no entry in common"),
        }
    }
}

pub(super) fn first_few(names: &[String]) -> String {
    const SHOWN: usize = 12;
    match names.split_at_checked(SHOWN) {
        Some((first, rest)) if !rest.is_empty() => {
            format!("{} and {} more", first.join(", "), rest.len())
        }
        _ => names.join(", "),
    }
}

/// One line, or for a difference a few, for the message of a failed test.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.verdict())?;
        self.scope().iter().try_for_each(|scope| write!(f, " ({scope})"))?;
        self.reason().iter().try_for_each(|reason| write!(f, ": {reason}"))?;
        self.pass_at_fault.iter().try_for_each(|pass| write!(f, " after the pass `{pass}`"))?;
        self.problems.iter().try_for_each(|problem| write!(f, "\n{problem}"))?;
        self.witness().iter().try_for_each(|witness| write!(f, "\n{witness}"))
    }
}
