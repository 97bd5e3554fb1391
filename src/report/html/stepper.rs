//! The data that `stepper.js` draws: a state graph, the steps along it, and the files that they
//! are in.

use std::collections::BTreeMap;

use petgraph::graph::EdgeIndex;
use serde_json::{Value, json};

use crate::check::Exploration;
use crate::explore::Step;
use crate::kernel::Position;
use crate::report::Source;
use crate::report::graph::{edge_label, node_label, node_style};
use crate::report::source::{Place, clipped};

/// More would be slow to draw and impossible to read.
const MAX_EDGES: usize = 150;
const MAX_LABEL_WIDTH: usize = 200;

/// One program, and those of its files that the steps have passed through.
struct Side<'s> {
    source: &'s Source,
    files: BTreeMap<String, &'s str>,
}

/// The main path and then the edges that were found first, which are those nearest to it.
pub(super) fn data(found: &Exploration, sources: &[Source]) -> Value {
    let (graph, path) = (&found.graph.graph, &found.graph.main_path);
    let others = graph.edge_indices().filter(|edge| !path.contains(edge));
    let shown: Vec<EdgeIndex> =
        path.iter().copied().chain(others.take(MAX_EDGES.saturating_sub(path.len()))).collect();
    let mut sides =
        Vec::from_iter(sources.iter().map(|source| Side { source, files: BTreeMap::new() }));
    let mut nodes = Vec::new();
    let mut number = |node| {
        nodes.iter().position(|&known| known == node).unwrap_or_else(|| {
            nodes.push(node);
            nodes.len() - 1
        })
    };
    let edge = |&index: &EdgeIndex| {
        let ((from, to), edge) = (graph.edge_endpoints(index)?, &graph[index]);
        let steps = edge.steps.iter().zip(&mut sides);
        let steps =
            steps.map(|(steps, side)| Value::from_iter(steps.iter().map(|it| side.step(it))));
        Some(json!({
            "from": number(from),
            "to": number(to),
            "label": edge_label(edge),
            "steps": Value::from_iter(steps),
            "folded": edge.is_folded,
            "silent": edge.events.is_empty() && edge.steps.iter().all(Vec::is_empty),
        }))
    };
    let edges = Value::from_iter(shown.iter().filter_map(edge));
    let node = |&node| {
        let label = clipped(&node_label(&graph[node]), MAX_LABEL_WIDTH);
        json!({ "label": label, "style": node_style(&graph[node]) })
    };
    let side = |side: &Side| json!({ "name": side.source.name, "files": side.files });
    json!({
        "entry": found.report.name,
        "sides": Value::from_iter(sides.iter().map(side)),
        "nodes": Value::from_iter(nodes.iter().map(node)),
        "edges": edges,
        "path": Value::from_iter(0..path.len()),
        "hidden": graph.edge_count() - shown.len(),
    })
}

impl Side<'_> {
    fn step(&mut self, Step { view, rules, events_before }: &Step) -> Value {
        let Place { file, text, position } = self.source.locate(view.position);
        self.files.insert(file.clone(), text);
        let frame = |(name, position): &(String, Position)| {
            let waits = self.source.locate(*position);
            match position.is_known() {
                false => name.clone(),
                true if waits.file == file => format!("{name} at {}", waits.position),
                true => format!("{name} at {}:{}", waits.file, waits.position),
            }
        };
        json!({
            "file": file,
            "line": position.line,
            "column": position.column,
            "configuration": view.configuration,
            "rules": Value::from_iter(rules.iter().map(|rule| rule.name())),
            "environment": view.environment,
            "store": view.store,
            "continuation": Value::from_iter(view.continuation.iter().map(frame)),
            "events": events_before,
        })
    }
}
