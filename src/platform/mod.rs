//! The `dart:` libraries that programs run on: our own, as embedded Kernel text, or an SDK's.
//!
//! [`machine::Platform`](crate::machine::Platform) is either of them, ready to run.

mod boundary;
mod embedded;
mod sdk;

pub(crate) use boundary::{BuiltInClasses, ConstantMap, Hook, Natives, Provider, Representation};
pub(crate) use embedded::Embedded;
pub use embedded::program;
pub(crate) use sdk::Sdk;

use crate::kernel::Program;

/// Reads Kernel text that is part of this crate, so that any test would show a fault in it.
pub(crate) fn read_own_text(files: &[impl std::borrow::Borrow<str>]) -> Program {
    let source = files.concat();
    crate::text::read(&source)
        .unwrap_or_else(|error| panic!("{}", error.render("platform", &source)))
}
