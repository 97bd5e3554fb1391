//! Tests on real dumps, in the folder that `LOCKSTEP_CORPUS` names.

mod check;
mod libraries;
mod manifest;
mod passes;
mod run;
#[path = "../support/mod.rs"]
mod support;
mod text;
mod types;
