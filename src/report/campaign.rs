//! The result of `fuzz`, which is also what `merge` reads.

use std::fmt::Write;

use serde::{Deserialize, Serialize};

use super::{Colours, printable};
use crate::check::Verdict;
use crate::fuzz::campaign_verdict;

/// Keys may be added, but none is ever removed or changed in meaning.
#[derive(Serialize, Deserialize)]
pub(crate) struct CampaignResult {
    pub seed: u64,
    /// The value of `--pass` or `--command`.
    pub transformation: String,
    /// `I` and `N` of `--shard`.
    pub shard: [u64; 2],
    pub programs: u64,
    pub changed: u64,
    pub inconclusive: u64,
    /// Why the first inconclusive program is so.
    pub cause: Option<String>,
    pub seconds: f64,
    pub interrupted: bool,
    pub rules: Rules,
    pub failure: Option<Evidence>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Rules {
    pub total: usize,
    pub missed: Vec<String>,
}

/// A failure, and the files that hold it.
#[derive(Serialize, Deserialize)]
pub(crate) struct Evidence {
    /// The program's number in its campaign.
    pub program: u64,
    /// `difference`, or how the transformation broke down.
    pub kind: String,
    pub original: String,
    pub shrunk: String,
    pub transformed: Option<String>,
    pub witness: String,
    pub replay: String,
}

impl CampaignResult {
    pub fn verdict(&self) -> Verdict {
        campaign_verdict(self.failure.is_some(), self.programs, self.inconclusive)
    }

    fn programs_per_second(&self) -> u64 {
        (self.programs as f64 / self.seconds.max(1e-6)) as u64
    }

    pub fn json(&self) -> serde_json::Value {
        let mut json = serde_json::json!(self);
        json["schema"] = super::json::SCHEMA.into();
        json["verdict"] = self.verdict().to_string().into();
        json["programs_per_second"] = self.programs_per_second().into();
        json["counterexample"] = self.failure.as_ref().map(|it| it.shrunk.clone()).into();
        json
    }

    pub fn terminal(&self, colours: Colours) -> String {
        let Self { programs, changed, inconclusive, seconds, rules, seed, .. } = self;
        let found = match &self.failure {
            Some(failure) => format!("program {} of seed {seed} fails", failure.program),
            None => format!("no program of seed {seed} fails"),
        };
        let mut text = format!(
            "{}: {found}{}\n  programs      {programs} in {seconds:.1} s, {} a second\n  \
             changed       {changed}\n  inconclusive  {inconclusive}\n  \
             rules used    {} of {}\n",
            colours.verdict(self.verdict()),
            if self.interrupted { " (interrupted)" } else { "" },
            self.programs_per_second(),
            rules.total - rules.missed.len(),
            rules.total,
        );
        let files = self.failure.iter().flat_map(|it| {
            let transformed = it.transformed.as_ref().map(|file| ("transformed", file));
            let programs = [("original", &it.original), ("shrunk", &it.shrunk)].into_iter();
            programs.chain(transformed).chain([("witness", &it.witness)])
        });
        for (name, value) in self.cause.iter().map(|cause| ("first cause", cause)).chain(files) {
            let _ = writeln!(text, "  {name:<14}{}", printable(value));
        }
        text
    }

    /// The result of a whole campaign, from those of all its shards.
    pub fn merge(mut shards: Vec<CampaignResult>) -> Result<CampaignResult, String> {
        shards.sort_by_key(|it| it.shard);
        let mut shards = shards.into_iter();
        let mut all = CampaignResult { shard: [1, 1], ..shards.next().ok_or("there is no shard")? };
        for shard in shards {
            if (shard.seed, &shard.transformation) != (all.seed, &all.transformation) {
                return Err("the shards have different seeds or transformations".into());
            }
            all.programs = all.programs.saturating_add(shard.programs);
            all.changed = all.changed.saturating_add(shard.changed);
            all.inconclusive = all.inconclusive.saturating_add(shard.inconclusive);
            all.cause = all.cause.or(shard.cause);
            all.seconds = all.seconds.max(shard.seconds);
            all.interrupted |= shard.interrupted;
            all.rules.missed.retain(|rule| shard.rules.missed.contains(rule));
            all.failure = all.failure.into_iter().chain(shard.failure).min_by_key(|it| it.program);
        }
        Ok(all)
    }
}
