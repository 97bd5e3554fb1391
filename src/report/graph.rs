//! Words for a state graph, its nodes and its edges.

use std::collections::BTreeSet;

use super::source::clipped;
use crate::check::{Exploration, describe_event};
use crate::explore::{NodeKind, RecordedEdge};
use crate::machine::EventKind;

const MAX_LABEL_WIDTH: usize = 48;
const RULES_IN_LABEL: usize = 3;
const EVENTS_IN_LABEL: usize = 3;

pub(super) struct Summary {
    pub edges: usize,
    pub cycles: usize,
    pub outcomes: BTreeSet<String>,
    pub stuck: Vec<String>,
}

impl Summary {
    pub fn of(found: &Exploration) -> Summary {
        let graph = &found.graph.graph;
        let mut outcomes = BTreeSet::from_iter(found.results.iter().cloned());
        let has_result = outcomes.iter().any(|result| result.starts_with("returns"));
        let mut stuck = Vec::new();
        for kind in graph.node_weights() {
            match kind {
                NodeKind::Start
                | NodeKind::Choice(_)
                | NodeKind::Checkpoint
                | NodeKind::Uncaught(_) => {}
                NodeKind::Finished if has_result => {}
                NodeKind::Stuck(reason) => stuck.push(reason.clone()),
                _ => outcomes.extend([node_label(kind)]),
            }
        }
        Summary { edges: graph.edge_count(), cycles: found.graph.cycles(), outcomes, stuck }
    }
}

pub(super) fn node_label(kind: &NodeKind) -> String {
    match kind {
        NodeKind::Start => "start".into(),
        NodeKind::Choice(question) => question.to_string(),
        NodeKind::Checkpoint => "running".into(),
        NodeKind::Finished => "ends".into(),
        NodeKind::Exited(code) => format!("exits with {code}"),
        NodeKind::Uncaught(text) => format!("throws {text}"),
        NodeKind::Diverges => "never ends".into(),
        NodeKind::Stuck(reason) => format!("stuck: {reason}"),
        NodeKind::Inconclusive(cause) => format!("inconclusive: {cause}"),
        NodeKind::CutOff => "cut off".into(),
        NodeKind::Different => "different".into(),
    }
}

/// How a picture should show the node: `inner`, `end`, `unknown` or `bad`.
pub(super) fn node_style(kind: &NodeKind) -> &'static str {
    match kind {
        NodeKind::Start | NodeKind::Choice(_) | NodeKind::Checkpoint => "inner",
        NodeKind::Finished | NodeKind::Exited(_) | NodeKind::Uncaught(_) | NodeKind::Diverges => {
            "end"
        }
        NodeKind::Inconclusive(_) | NodeKind::CutOff => "unknown",
        NodeKind::Stuck(_) | NodeKind::Different => "bad",
    }
}

/// What was chosen and shown on the edge, and the first rules of its folded run.
pub(super) fn edge_label(edge: &RecordedEdge) -> Vec<String> {
    let shown =
        edge.events.iter().filter(|it| !matches!(it.kind, EventKind::Call | EventKind::Extreme));
    let mut lines: Vec<_> = shown.take(EVENTS_IN_LABEL).map(describe_event).collect();
    if lines.is_empty() {
        lines.extend(edge.choice.as_ref().map(ToString::to_string));
    }
    let steps = edge.steps.first().map_or(&[][..], Vec::as_slice);
    let mut seen = BTreeSet::new();
    let rules = steps.iter().flat_map(|step| &step.rules).filter(|it| it.family() != "operands");
    let rules: Vec<_> = rules.filter(|&&rule| seen.insert(rule)).map(|rule| rule.name()).collect();
    if !rules.is_empty() {
        let more = if rules.len() > RULES_IN_LABEL { " …" } else { "" };
        lines.push(format!("[{}{more}]", rules[..rules.len().min(RULES_IN_LABEL)].join(" ")));
    }
    lines.iter().map(|line| clipped(line, MAX_LABEL_WIDTH)).collect()
}
