//! What is kept of each pair in a folder, once its programs have been dropped.

use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::html::Summary;
use super::{Checked, Colours, json, terminal};
use crate::check::Verdict;

/// How many items of one list the index of a folder holds for each pair.
const MAX_LISTED: usize = 24;

#[derive(Serialize, Deserialize)]
pub(crate) struct Case {
    pub name: String,
    pub status: Status,
    /// One line, and the whole report.
    pub headline: String,
    pub details: String,
    /// Whether it is `equivalent` though none of its changed code ran.
    pub is_vacuous: bool,
    pub json: Value,
    pub(super) summary: Summary,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Status {
    Checked(#[serde(with = "VerdictCodec")] Verdict),
    Error,
    Skipped,
}

/// Keeps `serde` out of the public type.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Verdict")]
enum VerdictCodec {
    Equivalent,
    Inconclusive,
    Different,
}

impl Case {
    pub fn checked(name: String, checked: &Checked) -> Case {
        let report = &checked.report;
        let mut json = json::pair(checked);
        json["name"] = name.as_str().into();
        Case {
            status: Status::Checked(report.verdict()),
            headline: terminal::headline(report, Colours(false)),
            details: terminal::check(checked, Colours(false)),
            is_vacuous: report.verdict() == Verdict::Equivalent && report.coverage.misses_all(),
            summary: Summary::of_check(checked, MAX_LISTED),
            name,
            json,
        }
    }

    pub fn failed(name: String, error: String) -> Case {
        Case::unchecked(name, Status::Error, error)
    }

    pub fn inconclusive(name: String, cause: String) -> Case {
        Case::unchecked(name, Status::Checked(Verdict::Inconclusive), cause)
    }

    pub fn skipped(name: String, why: String) -> Case {
        Case::unchecked(name, Status::Skipped, why)
    }

    fn unchecked(name: String, status: Status, cause: String) -> Case {
        let json = json!({ "name": name, "verdict": status.word(), "cause": cause });
        let headline = format!("{}: {}", status.word(), cause.lines().next().unwrap_or_default());
        let summary = Summary::new(Some(status.word()), cause.clone(), Vec::new());
        Case { name, status, headline, details: cause, is_vacuous: false, json, summary }
    }
}

impl Status {
    pub const ALL: [Status; 5] = [
        Status::Checked(Verdict::Equivalent),
        Status::Checked(Verdict::Different),
        Status::Checked(Verdict::Inconclusive),
        Status::Error,
        Status::Skipped,
    ];

    pub fn word(self) -> String {
        match self {
            Status::Checked(verdict) => verdict.to_string(),
            Status::Error => "error".into(),
            Status::Skipped => "skipped".into(),
        }
    }
}

/// The statuses of several pairs.
pub(crate) struct Tally(Vec<Status>);

impl FromIterator<Status> for Tally {
    fn from_iter<I: IntoIterator<Item = Status>>(statuses: I) -> Self {
        Tally(statuses.into_iter().collect())
    }
}

impl Tally {
    pub fn count(&self, status: Status) -> usize {
        self.0.iter().filter(|&&it| it == status).count()
    }

    /// A pair that could not be read is not known to be equivalent, and nor is none at all.
    pub fn verdict(&self) -> Verdict {
        let verdicts = self.0.iter().filter_map(|status| match status {
            Status::Checked(verdict) => Some(*verdict),
            Status::Error => Some(Verdict::Inconclusive),
            Status::Skipped => None,
        });
        verdicts.max().unwrap_or(Verdict::Inconclusive)
    }
}

/// `2 equivalent, 1 error`.
impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let present = Status::ALL.into_iter().filter(|&status| self.count(status) > 0);
        let counts = Vec::from_iter(present.map(|it| format!("{} {}", self.count(it), it.word())));
        f.write_str(&if counts.is_empty() { "none checked".into() } else { counts.join(", ") })
    }
}
