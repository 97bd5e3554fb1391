//! What is kept of each pair in a folder, once its programs have been dropped.

use serde_json::{Value, json};

use super::{Checked, Colours, json, terminal};
use crate::check::Verdict;

pub(crate) struct Case {
    pub name: String,
    pub status: Status,
    /// One line, and the whole report.
    pub headline: String,
    pub details: String,
    /// Whether it is `equivalent` though none of its changed code ran.
    pub is_vacuous: bool,
    pub json: Value,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    Checked(Verdict),
    Error,
    Skipped,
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
            name,
            json,
        }
    }

    pub fn failed(name: String, error: String) -> Case {
        Case::unchecked(name, Status::Error, error)
    }

    pub fn skipped(name: String, why: String) -> Case {
        Case::unchecked(name, Status::Skipped, why)
    }

    fn unchecked(name: String, status: Status, cause: String) -> Case {
        let json = json!({ "name": name, "verdict": status.word(), "cause": cause });
        let headline = format!("{}: {}", status.word(), cause.lines().next().unwrap_or_default());
        Case { name, status, headline, details: cause, is_vacuous: false, json }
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
