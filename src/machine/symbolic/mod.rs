//! Symbolic runs: integers and booleans that carry, beside their values, how they follow from the
//! inputs.
//!
//! A symbolic run takes the same steps as the concrete run with the same inputs. Whenever a step
//! depends on the value of a term, that is a decision on the run's [`Trail`]. So all the inputs
//! for which the decisions come out the same take the same steps, and show the same texts but for
//! their [`Hole`]s.
//!
//! The rules only move symbolic values about. Everything else
//! happens where a primitive is called: see [`Model`].

mod model;
mod operations;
mod term;
mod texts;
mod trail;

pub(super) use model::Model;
pub(crate) use term::{Term, TermId, Terms, Unary};
pub(super) use trail::TemplateId;
pub(crate) use trail::{Hole, Trail, Use};
