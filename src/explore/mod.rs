//! The state graph of one program, or of two in step.
//!
//! A node is a tuple of canonical states, one for each program; an edge is the straight run from
//! one node to the next, on which all the programs show the same events. Paths that reach equal
//! states merge, and a cycle proves that a path can go on for ever.

mod feedback;
mod graph;
mod playback;
mod random_answers;
mod recording;
mod reservoir;
mod script;
mod search;
mod seeds;
mod sequences;
mod set_ups;
mod shrink;
mod side;
mod walk;

pub(crate) use feedback::{Distances, Feedback};
pub(crate) use graph::NodeKind;
pub(crate) use playback::{Answers, StepLimits};
pub(crate) use random_answers::RandomAnswers;
pub(crate) use recording::{RecordedEdge, RecordedGraph, Step};
pub(crate) use script::encode;
pub(crate) use search::{EXTREME_PATHS, Findings, Limits, ORDINARY_PATHS, Search};
pub(crate) use sequences::{Halt, MAX_TURNS, Sequences};
pub(crate) use side::Signal;
pub(crate) use walk::{Difference, Doubt, Excuse, Stop, Walk, Walker};
