//! Randomized testing of transformations.

mod arbitrary;
mod generator;
mod random;
mod shrinker;

pub use arbitrary::Generated;
pub use generator::Profile;
