//! The data that `summary.js` lays out. It refers to no program, so a folder can keep it.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::check::{Exploration, Finding, Moment, Side, Witness};
use crate::kernel::{Position, Problem};
use crate::report::facts::{self, Fact, Item};
use crate::report::source::{Place, clipped};
use crate::report::{Checked, Source};

/// How many lines a witness shows on either side of its own.
const CONTEXT: u32 = 3;
/// Generated code can have a whole program on a line, which every excerpt would repeat.
const MAX_LINE_WIDTH: usize = 2000;

#[derive(Default, Serialize, Deserialize)]
pub(in crate::report) struct Summary {
    /// A verdict, `error` or `skipped`. One program alone may have none.
    status: Option<String>,
    title: String,
    files: Vec<String>,
    witnesses: Vec<Value>,
    facts: Vec<Value>,
}

impl Summary {
    pub fn new(status: Option<String>, title: String, files: Vec<String>) -> Summary {
        Summary { status, title, files, ..Summary::default() }
    }

    /// Each list is cut off after `limit` items.
    pub fn of_check(checked: &Checked, limit: usize) -> Summary {
        let Checked { report, sources, .. } = checked;
        let problem = |Problem { position, message, .. }: &Problem| Item {
            text: format!("{}: {message}", sources[1].place(*position)),
            at: Some((Side::After, *position)),
        };
        let problems = report.problems.iter().map(problem).collect();
        let problems = Fact { label: "problems", items: problems, shown: facts::FEW };
        let witnesses = checked.witnesses().into_iter().take(limit);
        Summary {
            status: Some(report.verdict().to_string()),
            title: facts::after_verdict(report).trim_start_matches([':', ' ']).into(),
            files: names(sources),
            witnesses: witnesses.map(|it| witness(it, sources, Some(checked.replay(it)))).collect(),
            facts: lists([problems].into_iter().chain(facts::of_check(checked)), sources, limit),
        }
    }

    pub fn of_exploration(found: &Exploration, sources: &[Source], limit: usize) -> Summary {
        let (finding, title) = (&found.report.finding, facts::exploration_title(found));
        let status = Some(finding.verdict().to_string());
        let (status, title) = match finding {
            Finding::Equivalent(_) if sources.len() == 1 => (None, title),
            Finding::Equivalent(scope) => (status, format!("({scope}) {title}")),
            Finding::Inconclusive(reason) => (status, format!("{title}; {reason}")),
            Finding::Different(_) => (status, title),
        };
        Summary {
            status,
            title,
            files: names(sources),
            witnesses: Vec::from_iter(finding.witness().map(|it| witness(it, sources, None))),
            facts: lists(facts::of_exploration(found, sources), sources, limit),
        }
    }
}

fn names(sources: &[Source]) -> Vec<String> {
    sources.iter().map(|source| source.name.clone()).collect()
}

fn witness(witness: &Witness, sources: &[Source], replay: Option<String>) -> Value {
    let moment = |(Moment { event, position }, source): (&Moment, &Source)| {
        let excerpt = excerpt(source, *position, CONTEXT);
        json!({ "event": event, "place": source.place(*position), "excerpt": excerpt })
    };
    let moments = [&witness.before, &witness.after].into_iter().zip(sources).map(moment);
    json!({
        "entry": witness.entry,
        "mismatch": witness.mismatch.to_string(),
        "inputs": if witness.inputs == witness.calls { &[][..] } else { &witness.inputs },
        "calls": witness.calls,
        "agreed": witness.agreed,
        "moments": Value::from_iter(moments),
        "replay": replay,
    })
}

fn lists(facts: impl IntoIterator<Item = Fact>, sources: &[Source], limit: usize) -> Vec<Value> {
    let item = |Item { text, at }: &Item| {
        let excerpt = at.map(|(side, position)| excerpt(&sources[side as usize], position, 0));
        json!({ "text": text, "excerpt": excerpt })
    };
    let list = |Fact { label, items, shown }| {
        let kept = Value::from_iter(items.iter().take(limit).map(item));
        json!({ "label": label, "items": kept, "shown": shown, "total": items.len() })
    };
    facts.into_iter().filter(|fact| !fact.items.is_empty()).map(list).collect()
}

/// The lines around `position`, or null if its file has none there.
fn excerpt(source: &Source, position: Position, context: u32) -> Value {
    let Place { text, position: Position { line, column }, .. } = source.locate(position);
    let first = line.saturating_sub(context).max(1);
    let lines = (1..=line.saturating_add(context)).zip(text.lines()).skip(first as usize - 1);
    let lines = Vec::from_iter(lines.map(|(_, text)| clipped(text, MAX_LINE_WIDTH)));
    if !position.is_known() || lines.is_empty() {
        return Value::Null;
    }
    json!({ "lines": lines, "first": first, "line": line, "column": column })
}
