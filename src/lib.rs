//! Checks whether a transformation of Dart Kernel preserves behaviour.

pub mod check;
#[doc(hidden)]
pub mod cli;
pub mod coq;
mod explore;
pub mod fuzz;
pub mod kernel;
pub mod machine;
pub mod platform;
mod report;
pub mod text;
#[path = "../transforms/mod.rs"]
pub mod transforms;
