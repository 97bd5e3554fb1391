//! A finished graph as plain data, with the steps along its edges, for people to look at.

use std::collections::VecDeque;

use petgraph::algo::{astar, kosaraju_scc};
use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};
use petgraph::visit::EdgeRef;

use super::graph::{Edge, NodeKind};
use super::search::Search;
use crate::machine::{Answer, Event, Machine, Rule, State, View};

pub(crate) struct RecordedGraph {
    /// The first node is the start.
    pub graph: DiGraph<NodeKind, RecordedEdge>,
    /// A shortest way from the start to a difference, or else to an end.
    pub main_path: Vec<EdgeIndex>,
}

#[derive(Default)]
pub(crate) struct RecordedEdge {
    pub choice: Option<Answer>,
    /// The first few of its events.
    pub events: Vec<Event>,
    /// For each program, its steps along the edge. Empty if they were not recorded.
    pub steps: Vec<Vec<Step>>,
    /// Whether some steps are left out, between the first half of those given and the second.
    pub is_folded: bool,
}

/// A state in the program's own code, and what happens from there to the next such state.
pub(crate) struct Step {
    pub view: View,
    /// The first few of the rules that are used.
    pub rules: Vec<Rule>,
    /// How many of the edge's events have happened before this state.
    pub events_before: usize,
}

const MAX_STEPS_SHOWN_PER_EDGE: usize = 400;
const MAX_STEPS_SHOWN: usize = 6000;
const MAX_RULES_PER_STEP: usize = 8;
/// Replaying takes single steps, which are slow.
const MAX_STEPS_REPLAYED: u64 = 3_000_000;

impl RecordedGraph {
    /// How many sets of states there are in which a path can go round for ever.
    pub fn cycles(&self) -> usize {
        let is_cycle = |nodes: &Vec<NodeIndex>| {
            nodes.len() > 1 || self.graph.contains_edge(nodes[0], nodes[0])
        };
        kosaraju_scc(&self.graph).into_iter().filter(is_cycle).count()
    }
}

impl Search<'_> {
    /// With `with_steps`, edges are replayed as far as a budget goes, the main path first.
    pub fn record(&self, with_steps: bool) -> RecordedGraph {
        let found = &self.graph.graph;
        let plain = |_, edge: &Edge| RecordedEdge {
            choice: edge.choice.clone(),
            events: edge.events.clone(),
            ..RecordedEdge::default()
        };
        let mut graph = found.map(|_, node| node.kind.clone(), plain);
        let main_path = main_path(&graph);
        let (mut shown, mut fuel) = (0, MAX_STEPS_REPLAYED);
        for index in main_path.iter().copied().chain(found.edge_indices()) {
            let Some((from, to)) = found.edge_endpoints(index) else { continue };
            if !with_steps || shown > MAX_STEPS_SHOWN || !graph[index].steps.is_empty() {
                continue;
            }
            for (machine, state) in self.walker.machines.iter().zip(&*found[from].states) {
                let replay = Replay { machine, edge: &found[index], to: &found[to].kind };
                let (steps, is_folded) = replay.run(state.clone(), &mut fuel);
                shown += steps.len();
                graph[index].steps.push(steps);
                graph[index].is_folded |= is_folded;
            }
        }
        RecordedGraph { graph, main_path }
    }
}

fn main_path(graph: &DiGraph<NodeKind, RecordedEdge>) -> Vec<EdgeIndex> {
    let has_difference = graph.node_weights().any(|kind| *kind == NodeKind::Different);
    let is_goal = |node: NodeIndex| match graph[node] {
        NodeKind::Different => true,
        NodeKind::Start | NodeKind::Choice(_) | NodeKind::Checkpoint => false,
        _ => !has_difference,
    };
    let cost = |edge: &RecordedEdge| match edge.choice {
        Some(Answer::Index(index)) => index,
        _ => 0,
    };
    let found = astar(graph, NodeIndex::new(0), is_goal, |edge| cost(edge.weight()), |_| 0);
    let nodes = found.map(|(_, nodes)| nodes).unwrap_or_default();
    let cheapest = |pair: &[NodeIndex]| {
        let edges = graph.edges_connecting(pair[0], pair[1]);
        edges.min_by_key(|edge| cost(edge.weight())).map(|edge| edge.id())
    };
    nodes.windows(2).filter_map(cheapest).collect()
}

struct Replay<'r, 'm> {
    machine: &'m Machine,
    edge: &'r Edge,
    to: &'r NodeKind,
}

impl<'m> Replay<'_, 'm> {
    /// The steps, and whether any are left out. Of a long run, the start and the end are kept.
    fn run(&self, mut state: State<'m>, fuel: &mut u64) -> (Vec<Step>, bool) {
        const HALF: usize = MAX_STEPS_SHOWN_PER_EDGE / 2;
        if let Some(answer) = &self.edge.choice {
            state.answer(answer);
        }
        let (mut first, mut last) = (Vec::new(), VecDeque::new());
        let (mut events, mut is_folded) = (0, false);
        // A run that never ends must leave something for the other edges.
        let stop = *fuel - *fuel / 3;
        while !self.has_arrived(&state, events) {
            if *fuel <= stop {
                is_folded = true;
                break;
            }
            *fuel -= 1;
            if state.is_in_program() {
                let seen = (state.clone(), Vec::new(), events);
                if first.len() < HALF {
                    first.push(seen)
                } else {
                    last.push_back(seen)
                }
                is_folded |= last.len() > HALF && last.pop_front().is_some();
            }
            let transitions = self.machine.step(&mut state);
            if let Some((_, rules, _)) = last.back_mut().or(first.last_mut()) {
                let room = MAX_RULES_PER_STEP - rules.len();
                rules.extend(transitions.iter().map(|transition| transition.rule).take(room));
            }
            events += std::iter::from_fn(|| state.take_event()).count();
        }
        let steps = first.into_iter().chain(last).filter_map(|(state, rules, events_before)| {
            Some(Step { view: self.machine.view(&state)?, rules, events_before })
        });
        (steps.collect(), is_folded)
    }

    fn has_arrived(&self, state: &State, events: usize) -> bool {
        let is_done = match self.to {
            NodeKind::Checkpoint => events >= self.edge.event_count,
            _ => events > self.edge.event_count,
        };
        is_done || state.end().is_some() || state.question().is_some()
    }
}
