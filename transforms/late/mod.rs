//! `late` variables and fields become a value, a flag, and accessors that check the flag.
//!
//! ```text
//! late final T x = e;      T? #x; bool #x#isSet = false;
//!                          function #x#get() -> T {
//!                            if (!#x#isSet) {
//!                              final T #value = e;
//!                              if (#x#isSet) throw new LateError.localADI("x");
//!                              #x = #value; #x#isSet = true;
//!                            }
//!                            return #x;
//!                          }
//! print(x);                print(#x#get());
//! ```
//!
//! The initializer runs at the first read, and again at the next if it threw. The flag is separate
//! from the value because null may be a value. A field's accessors take the field's own name and
//! covariance, so its uses and overrides need no change.
//!
//! A field's value and flag get names that no other member has, so that no subclass overrides
//! them. Mixins are flattened first, because one that is applied twice has each field twice.

pub(super) mod cell;
mod fields;
mod locals;

use super::mixins::Mixins;
use super::{Construct, Pass};
use crate::kernel::Program;
use cell::{Accessors, Cell};

pub(super) struct Late;

impl Pass for Late {
    fn name(&self) -> &str {
        "late"
    }

    fn summary(&self) -> &str {
        "late variables and fields to flags and checks"
    }

    fn removes(&self) -> &[Construct] {
        &[Construct::Late]
    }

    fn requires(&self) -> &[&dyn Pass] {
        &[&Mixins]
    }

    fn run(&self, program: &mut Program, platform: &Program) {
        lower(program, platform, Cell::accessors);
    }
}

pub(super) fn lower(program: &mut Program, platform: &Program, accessors: fn(Cell) -> Accessors) {
    locals::lower(program, platform, accessors);
    fields::lower(program, accessors);
}
