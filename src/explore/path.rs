//! One path through the graph: the programs side by side, and how they got there.

use petgraph::graph::NodeIndex;

use super::graph::Edge;
use super::side::{Side, Signal};
use crate::kernel::Position;
use crate::machine::{Cause, End, Event, EventKind};

pub(super) struct Path<'m> {
    pub sides: Vec<Side<'m>>,
    pub history: History,
    /// The last node, and the edge from it that is being run.
    pub from: NodeIndex,
    pub edge: Edge,
    /// The first side's steps when it left that node.
    pub steps_at_node: u64,
}

/// The part of a path's past that its states do not hold. The lists are newest first.
#[derive(Clone, Default)]
pub(super) struct History {
    pub choices: rpds::List<usize>,
    pub inputs: rpds::List<Event>,
    /// The last few things that the programs agreed on.
    pub agreed: rpds::Queue<Event>,
    /// How far the choices are from the most ordinary ones.
    pub cost: u32,
    pub checkpoints: u32,
    pub has_called: bool,
    pub has_extreme_input: bool,
}

const REMEMBERED_EVENTS: usize = 5;
const REMEMBERED_INPUTS: usize = 200;

impl History {
    pub fn note(&mut self, event: &Event) {
        match event.kind {
            EventKind::Input | EventKind::Call if self.inputs.len() < REMEMBERED_INPUTS => {
                self.has_called |= event.kind == EventKind::Call;
                self.inputs.push_front_mut(event.clone());
            }
            EventKind::Input | EventKind::Bound => {}
            EventKind::Call => self.has_called = true,
            EventKind::Extreme => self.has_extreme_input = true,
            EventKind::Print
            | EventKind::Output
            | EventKind::ErrorOutput
            | EventKind::Result
            | EventKind::Observation => {
                self.agreed.enqueue_mut(event.clone());
                if self.agreed.len() > REMEMBERED_EVENTS {
                    self.agreed.dequeue_mut();
                }
            }
        }
    }
}

/// A path on which two programs part.
#[derive(Clone, Debug)]
pub(crate) struct Difference {
    /// Without the trailing zeros, since 0 is what a replay takes when it has no more.
    pub choices: Vec<usize>,
    pub inputs: Vec<Event>,
    pub agreed: Vec<Event>,
    /// What each program shows first that the other does not, and where.
    pub signals: Vec<(Signal, Position)>,
}

/// Why a path shows neither agreement nor a difference.
#[derive(Clone, Debug)]
pub(crate) enum Doubt {
    /// The program at this index met one of our limits.
    Limit(usize, Cause),
    /// The first program has no behaviour to preserve.
    Stuck(String),
    /// The harness asked for different choices, as when the programs' types differ.
    UnlikeInputs,
    /// A choice that was given is not among the alternatives.
    NoSuchChoice,
}

/// What the sides' signals come to.
pub(super) enum Comparison {
    Agree(Signal),
    Differ,
    Unsure(Doubt),
}

impl Path<'_> {
    /// The steps of the busier program.
    pub fn steps(&self) -> u64 {
        self.sides.iter().map(|side| side.steps).max().unwrap_or(0)
    }

    pub fn bytes(&self) -> usize {
        self.sides.iter().map(|side| side.state.bytes()).sum()
    }

    /// `None` while some side has shown nothing.
    pub fn compare(&self) -> Option<Comparison> {
        let mut signals = self.sides.iter().map(|side| side.signal.as_ref()).enumerate();
        let doubt = signals.find_map(|(index, signal)| match signal? {
            Signal::End(End::Inconclusive(cause)) => Some(Doubt::Limit(index, cause.clone())),
            Signal::End(End::Stuck(reason)) if index == 0 => Some(Doubt::Stuck(reason.clone())),
            _ => None,
        });
        if let Some(doubt) = doubt {
            return Some(Comparison::Unsure(doubt));
        }
        let (first, last) =
            (self.sides.first()?.signal.as_ref()?, self.sides.last()?.signal.as_ref()?);
        Some(if first.agrees_with(last) {
            Comparison::Agree(first.clone())
        } else if first.is_bookkeeping() && last.is_bookkeeping() {
            Comparison::Unsure(Doubt::UnlikeInputs)
        } else {
            Comparison::Differ
        })
    }

    pub fn difference(&self) -> Difference {
        fn oldest_first<'l, T: Clone + 'l>(list: impl Iterator<Item = &'l T>) -> Vec<T> {
            let mut items: Vec<_> = list.cloned().collect();
            items.reverse();
            items
        }
        let signal = |side: &Side| Some((side.signal.clone()?, side.position()));
        Difference {
            choices: oldest_first(self.history.choices.iter().skip_while(|&&choice| choice == 0)),
            inputs: oldest_first(self.history.inputs.iter()),
            agreed: self.history.agreed.iter().cloned().collect(),
            signals: self.sides.iter().filter_map(signal).collect(),
        }
    }
}
