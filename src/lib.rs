//! Checks whether a transformation of Dart Kernel preserves behaviour.
//!
//! Here a loop was lowered wrongly: all of its iterations share one variable, which only a closure
//! can see. [`check::check`] finds that, and clears the built-in lowering.
//!
//! ```
//! use lockstep::check::{Options, Verdict, check, check_pipeline};
//! use lockstep::text::read;
//! use lockstep::transforms::Pipeline;
//!
//! let original = read(
//!     "method main() {
//!        () -> int last = () -> int => -1;
//!        for (int i = 0; i < 2; i = i + 1) last = () -> int => i;
//!        print(last());
//!      }",
//! )?;
//! let lowered = read(
//!     "method main() {
//!        () -> int last = () -> int => -1;
//!        int i = 0;
//!        while (i < 2) { last = () -> int => i; i = i + 1; }
//!        print(last());
//!      }",
//! )?;
//!
//! let report = check(&original, &lowered, &Options::default())?;
//! let witness = report.witness().expect("they differ");
//! assert_eq!(witness.before.event, r#"prints "1""#);
//! assert_eq!(witness.after.event, r#"prints "2""#);
//!
//! let report = check_pipeline(&original, &Pipeline::parse("loops")?, &Options::default())?;
//! assert_eq!(report.verdict(), Verdict::Equivalent);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | See |
//! |---|---|
//! | Read and print Kernel text | [`text`] |
//! | Read `.dill` files | [`binary`] |
//! | Walk, build and verify trees | [`kernel`], with the libraries of [`platform`] |
//! | Run a program, or step it | [`machine`] |
//! | Compare two programs | [`check`] |
//! | Use a built-in pass, or write one | [`transforms`] |
//! | Test a pass on random programs | [`fuzz`] |
//! | Export to the Coq model | [`coq`] |

pub mod binary;
pub mod check;
#[doc(hidden)]
pub mod cli;
pub mod coq;
mod explore;
pub mod fuzz;
pub mod kernel;
pub mod machine;
pub mod platform;
mod report;
pub mod text;
#[path = "../transforms/mod.rs"]
pub mod transforms;
