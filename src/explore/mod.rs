//! The state graph of one program, or of two in step.
//!
//! A node is a tuple of canonical states, one for each program; an edge is the straight run from
//! one node to the next, on which all the programs show the same events. Paths that reach equal
//! states merge, and a cycle proves that a path can go on for ever.

mod graph;
mod path;
mod recording;
mod search;
mod side;

pub(crate) use graph::NodeKind;
pub(crate) use path::{Difference, Doubt};
pub(crate) use recording::{RecordedEdge, RecordedGraph, Step};
pub(crate) use search::{Findings, Limits, Search};
pub(crate) use side::Signal;
