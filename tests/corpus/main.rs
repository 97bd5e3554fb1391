//! Tests on real dumps, in the folder that `LOCKSTEP_CORPUS` names.

mod libraries;
#[path = "../support/mod.rs"]
mod support;
