//! Checks whether a transformation of Dart Kernel preserves behaviour.

pub mod kernel;
#[path = "../transforms/mod.rs"]
pub mod transforms;
