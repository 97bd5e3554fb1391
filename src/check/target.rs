//! An entry that is ready to run, and the two programs that run it.

use super::entries::Entry;
use super::mode::Mode;
use super::solver::Solver;
use crate::explore::Walk;
use crate::kernel::{Constant, MemberRef, Node};
use crate::machine::{Machine, Recorder};

pub(super) struct Target<'p> {
    pub entry: Entry<'p>,
    /// The driver's method for it.
    pub start: MemberRef,
    pub nearness: Nearness,
    /// The changed pieces that it may reach, in each program.
    pub changed: [Vec<Node>; 2],
    /// All the pieces of the members that those are in.
    pub around: [Vec<Node>; 2],
    /// The numbers and strings of the code that it may reach, nearest first.
    pub literals: Vec<Constant>,
}

/// How an entry stands to the changed code, judged by names.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Nearness {
    Unaffected,
    /// It may run some only through the platform, or meet state that some has left.
    Distant,
    Caller,
    /// It is a caller, and in the library of a changed member that is no entry.
    Neighbour,
    Changed,
}

/// The programs of a check, each with the driver.
pub(super) struct Loaded<'p> {
    pub machines: Vec<Machine>,
    pub targets: Vec<Target<'p>>,
    pub solver: Solver,
}

impl Target<'_> {
    pub fn may_run_changes(&self) -> bool {
        self.nearness > Nearness::Unaffected
    }

    /// The start of its paths in one mode.
    pub fn walk<'m>(&self, machines: &'m [Machine], mode: Mode, writes_source: bool) -> Walk<'m> {
        /// The harness asks for its mode before it does anything else.
        const STEPS_TO_CONFIGURE: u64 = 100;
        Walk::new(machines.iter().map(|machine| {
            let mut state = machine.start(self.start);
            machine.advance(&mut state, &mut { STEPS_TO_CONFIGURE }, &mut Recorder::default());
            if state.question().is_some() {
                state.answer(&mode.setting(writes_source));
            }
            state
        }))
    }
}
