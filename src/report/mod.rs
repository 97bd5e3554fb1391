//! Results, as people and programs read them. A program's text is never trusted: each format
//! escapes it.

mod campaign;
mod case;
mod dot;
mod facts;
mod graph;
pub(crate) mod html;
pub(crate) mod json;
mod junit;
mod source;
pub(crate) mod terminal;

pub(crate) use campaign::{CampaignResult, Evidence, Rules};
pub(crate) use case::{Case, Status, Tally};
pub(crate) use dot::dot;
pub(crate) use facts::claim_counts;
pub(crate) use junit::junit;
pub(crate) use source::{Place, Source, printable};
pub(crate) use terminal::Colours;

use crate::check::{Report, Side, Witness};

/// A report on one pair, with what it refers to.
pub(crate) struct Checked {
    pub report: Report,
    /// Before and after.
    pub sources: [Source; 2],
    /// The command line that checks the pair, without an entry.
    pub command: String,
}

impl Checked {
    fn source(&self, side: Side) -> &Source {
        &self.sources[side as usize]
    }

    /// From the simplest.
    fn witnesses(&self) -> Vec<&Witness> {
        let mut witnesses = Vec::from_iter(self.report.witnesses());
        witnesses.sort_by_key(|witness| witness.complexity());
        witnesses
    }

    /// The command line that follows the witness's path again.
    fn replay(&self, witness: &Witness) -> String {
        let choices: Vec<_> = witness.choices.iter().map(usize::to_string).collect();
        let choices = if choices.is_empty() { "0".into() } else { choices.join(",") };
        let entry = shlex::try_quote(&witness.entry).unwrap_or_default();
        format!("{} --entry {entry} --choices {choices}", self.command)
    }
}
