//! Checks whether a transformation of Dart Kernel preserves behaviour.

pub mod kernel;
