//! One offline page: a summary and a stepper, or an index of a folder's pairs. The program's text
//! reaches it only as JSON, and the scripts only ever set it as text.

mod stepper;
mod summary;

use serde_json::{Value, json};

pub(super) use summary::Summary;

use super::{Case, Checked, Source, Tally, json};
use crate::check::Exploration;

/// How many items of one list the page of a pair holds.
const MAX_LISTED: usize = 500;

/// `found` is the graph to step through, if any entry can be run.
pub(crate) fn check(checked: &Checked, found: Option<&Exploration>) -> String {
    page(json!({
        "summary": Summary::of_check(checked, MAX_LISTED),
        "entries": json::pair(checked)["entries"].take(),
        "stepper": found.map(|found| stepper::data(found, &checked.sources)),
    }))
}

pub(crate) fn exploration(found: &Exploration, sources: &[Source]) -> String {
    page(json!({
        "summary": Summary::of_exploration(found, sources, MAX_LISTED),
        "stepper": stepper::data(found, sources),
    }))
}

pub(crate) fn folder(name: String, cases: &[Case]) -> String {
    let tally: Tally = cases.iter().map(|case| case.status).collect();
    let title = format!("{} pairs: {tally}", cases.len());
    let pairs = cases.iter().map(|case| json!({ "name": case.name, "summary": case.summary }));
    page(json!({
        "summary": Summary::new(Some(tally.verdict().to_string()), title, vec![name]),
        "pairs": Value::from_iter(pairs),
    }))
}

fn page(data: Value) -> String {
    let scripts =
        [include_str!("dom.js"), include_str!("summary.js"), include_str!("stepper.js")].concat();
    format!(
        include_str!("page.html"),
        style = include_str!("page.css"),
        scripts = scripts,
        data = data.to_string().replace('<', "\\u003c"),
    )
}
