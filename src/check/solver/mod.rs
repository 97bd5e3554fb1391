//! Choosing integer inputs by what symbolic runs have decided and shown.
//!
//! Each run gives a path condition. Negating one of its facts asks for inputs that take another
//! path, or that make the two programs show different numbers. A guess may answer that, or else an
//! SMT solver. If no fact is left that can be negated, every path has been followed.

mod oracle;
mod paths;
mod process;
mod query;
mod run;
mod smt;
mod steering;

pub(super) use oracle::{Oracle, Solver};
pub(super) use paths::{Aim, Paths};
