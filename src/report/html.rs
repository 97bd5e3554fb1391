//! One offline page with a state graph, the programs and a stepper. The program's text reaches it
//! only as JSON, and the script only ever sets it as text.

use petgraph::graph::EdgeIndex;
use petgraph::visit::EdgeRef;
use serde_json::{Value, json};

use super::Source;
use super::graph::{edge_label, node_label, node_style};
use super::source::clipped;
use crate::check::Exploration;
use crate::explore::{RecordedGraph, Step};

/// More would be slow to draw and impossible to read.
const MAX_EDGES: usize = 150;

pub(crate) fn html(summary: &str, sources: &[Source], found: Option<&Exploration>) -> String {
    let sources = sources.iter().map(|source| json!({ "name": source.name, "text": source.text }));
    let mut data = found
        .map_or(json!({ "nodes": [], "edges": [], "path": [], "hidden": 0 }), |it| {
            graph(&it.graph)
        });
    data["summary"] = summary.into();
    data["sources"] = Value::from_iter(sources);
    format!(
        include_str!("page/page.html"),
        style = include_str!("page/page.css"),
        script = include_str!("page/page.js"),
        data = data.to_string().replace('<', "\\u003c"),
    )
}

/// The main path and then the edges that were found first, which are those nearest to it.
fn graph(recorded: &RecordedGraph) -> Value {
    let graph = &recorded.graph;
    let path = &recorded.main_path;
    let others = graph.edge_references().map(|edge| edge.id()).filter(|edge| !path.contains(edge));
    let shown: Vec<EdgeIndex> =
        path.iter().copied().chain(others.take(MAX_EDGES.saturating_sub(path.len()))).collect();
    let mut nodes = Vec::new();
    let mut number = |node| {
        nodes.iter().position(|&known| known == node).unwrap_or_else(|| {
            nodes.push(node);
            nodes.len() - 1
        })
    };
    let edge = |&index: &EdgeIndex| {
        let ((from, to), edge) = (graph.edge_endpoints(index)?, &graph[index]);
        let steps = edge.steps.iter().map(|steps| Value::from_iter(steps.iter().map(step)));
        Some(json!({
            "from": number(from),
            "to": number(to),
            "label": edge_label(edge),
            "steps": Value::from_iter(steps),
            "folded": edge.is_folded,
        }))
    };
    let edges = Value::from_iter(shown.iter().filter_map(edge));
    let node = |&node| json!({ "label": clipped(&node_label(&graph[node]), 28), "style": node_style(&graph[node]) });
    json!({
        "nodes": Value::from_iter(nodes.iter().map(node)),
        "edges": edges,
        "path": Value::from_iter(0..path.len()),
        "hidden": graph.edge_count() - shown.len(),
    })
}

fn step(Step { view, rules, events_before }: &Step) -> Value {
    json!({
        "line": view.position.line,
        "column": view.position.column,
        "configuration": view.configuration,
        "rules": Value::from_iter(rules.iter().map(|rule| rule.name())),
        "environment": view.environment,
        "store": view.store,
        "continuation": view.continuation,
        "events": events_before,
    })
}
