//! Checks whether a transformation of Dart Kernel preserves behaviour.

pub mod check;
mod explore;
pub mod kernel;
pub mod machine;
pub mod platform;
pub mod text;
#[path = "../transforms/mod.rs"]
pub mod transforms;
