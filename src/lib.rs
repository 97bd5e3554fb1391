//! Checks whether a transformation of Dart Kernel preserves behaviour.

pub mod kernel;
pub mod machine;
pub mod platform;
#[path = "../transforms/mod.rs"]
pub mod transforms;
