//! Testing a transformation on random programs, and shrinking the one that breaks it.
//!
//! ```
//! use lockstep::fuzz::Campaign;
//! use lockstep::transforms::Pipeline;
//!
//! let pass = Pipeline::parse("loops/shared-variables")?;
//! let summary = Campaign::new(1, 1000).run(&pass, |_| true);
//! let (_, failure) = summary.failure.expect("the bug is found");
//! println!("{}", failure.shrink(&pass, |_| true));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arbitrary;
mod bundle;
mod campaign;
mod failure;
mod generator;
mod random;
mod shrinker;
mod subject;

pub use arbitrary::Generated;
pub(crate) use campaign::campaign_verdict;
pub use campaign::{Campaign, Summary};
pub use failure::Failure;
pub use generator::Profile;
pub use subject::{Breakdown, Subject};
