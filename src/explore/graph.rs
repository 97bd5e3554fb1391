//! The graph itself, and the index by which paths that meet again are merged.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use crate::machine::{Answer, Event, EventKind, Question, State};

#[derive(Default)]
pub(super) struct Graph<'m> {
    pub graph: DiGraph<Node<'m>, Edge>,
    /// The keys are whole states, so a hash alone never makes two nodes one.
    index: FxHashMap<Node<'m>, NodeIndex>,
    /// Roughly what the states hold.
    pub bytes: usize,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Node<'m> {
    pub kind: NodeKind,
    /// Empty where a path ends, so that all paths that end alike meet.
    pub states: Rc<[State<'m>]>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NodeKind {
    Start,
    Choice(Question),
    /// A point on a long run, by which a cycle would be seen.
    Checkpoint,
    Finished,
    Exited(u8),
    Uncaught(String),
    /// Stands for a cycle without events, and has an edge to itself.
    Diverges,
    Stuck(String),
    Inconclusive(String),
    /// A path that was left unfinished because of its extreme inputs.
    CutOff,
    Different,
}

#[derive(Clone, Default)]
pub(super) struct Edge {
    /// The answer that it starts with, if it leaves a choice point.
    pub choice: Option<Answer>,
    /// The first few of its events.
    pub events: Vec<Event>,
    pub event_count: usize,
}

const KEPT_EVENTS: usize = 12;

/// What a state takes beside its store.
const STATE_BYTES: usize = 2048;

impl Edge {
    pub fn note(&mut self, event: &Event) {
        self.event_count += 1;
        if self.events.len() < KEPT_EVENTS
            && !matches!(event.kind, EventKind::Bound | EventKind::Source | EventKind::Draft)
        {
            self.events.push(event.clone());
        }
    }
}

impl<'m> Graph<'m> {
    /// Adds a node that no other path can reach. Its states share most of their store with others.
    pub fn add_distinct(&mut self, kind: NodeKind, states: Rc<[State<'m>]>) -> NodeIndex {
        self.bytes += states.len() * 8 * STATE_BYTES;
        self.graph.add_node(Node { kind, states })
    }

    /// The node's index, and whether it is new.
    pub fn add(&mut self, kind: NodeKind, states: Rc<[State<'m>]>) -> (NodeIndex, bool) {
        match self.index.entry(Node { kind, states }) {
            Entry::Occupied(known) => (*known.get(), false),
            Entry::Vacant(vacant) => {
                let node = vacant.key().clone();
                self.bytes += node.states.iter().map(|it| STATE_BYTES + it.bytes()).sum::<usize>();
                (*vacant.insert(self.graph.add_node(node)), true)
            }
        }
    }
}
