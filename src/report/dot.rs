//! A state graph for Graphviz.

use petgraph::visit::EdgeRef;

use super::graph::{edge_label, node_label, node_style};
use super::source::{clipped, printable};
use crate::explore::RecordedGraph;

pub(crate) fn dot(recorded: &RecordedGraph) -> String {
    let graph = &recorded.graph;
    let mut text =
        String::from("digraph states {\n  node [shape=box, style=\"rounded,filled\"];\n");
    for node in graph.node_indices() {
        let colour = match node_style(&graph[node]) {
            "end" => "palegreen",
            "unknown" => "khaki",
            "bad" => "salmon",
            _ => "white",
        };
        let label = quoted(&[clipped(&node_label(&graph[node]), 200)]);
        text += &format!("  {} [label={label}, fillcolor={colour}];\n", node.index());
    }
    for edge in graph.edge_references() {
        let (from, to) = (edge.source().index(), edge.target().index());
        text += &format!("  {from} -> {to} [label={}];\n", quoted(&edge_label(edge.weight())));
    }
    text + "}\n"
}

/// Graphviz reads character entities in a label too.
fn quoted(lines: &[String]) -> String {
    let escaped = |line: &String| {
        printable(line).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
    };
    format!("\"{}\"", lines.iter().map(escaped).collect::<Vec<_>>().join("\\n"))
}
