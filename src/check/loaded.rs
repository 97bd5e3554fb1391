//! The programs of a check as machines, each with the driver.

use std::panic::AssertUnwindSafe;
use std::sync::OnceLock;

use super::driver::{Driver, static_method, with_opaque_body};
use super::pair::Pair;
use super::{Options, harness};
use crate::kernel::{Function, Library, Name};
use crate::machine::{Machine, Routine, Settings, Tables};

pub(super) struct Loaded<'c, 'p> {
    pub machines: Vec<Machine>,
    pub driver: Driver<'c, 'p>,
    pair: &'c Pair<'p>,
    /// For each program, the driver's tables that a run has asked for.
    tables: Vec<Vec<OnceLock<Box<Routine>>>>,
}

/// The driver's tables for one of the programs. A panic leaves none half loaded.
pub(super) struct TablesOf<'l, 'c, 'p>(AssertUnwindSafe<&'l Loaded<'c, 'p>>, usize);

impl<'c, 'p> Loaded<'c, 'p> {
    /// Loads the first `sides` programs. Only a library's `external` members are opaque.
    pub fn new(
        pair: &'c Pair<'p>,
        mut driver: Driver<'c, 'p>,
        options: &Options,
        sides: usize,
    ) -> Self {
        let opaque = |reference, member: &_| {
            with_opaque_body(pair, reference, member).filter(|_| !options.whole_program)
        };
        let load = |side: usize| {
            let libraries = pair.programs[side].libraries.iter().chain([&driver.library]);
            let platform = pair.platforms[side].clone();
            let settings =
                Settings { platform, tests_claims: side == 1, ..options.machine.clone() };
            Machine::with_harness(harness::library(), &Vec::from_iter(libraries), &opaque, settings)
        };
        let machines = (0..sides).map(load).collect();
        // Only its loaded code is needed from here on.
        driver.library = Library::new(driver.library.reference);
        let unloaded = |_| (0..driver.table_count()).map(|_| OnceLock::new()).collect();
        Loaded { machines, tables: (0..sides).map(unloaded).collect(), driver, pair }
    }

    /// A function of the driver, as the program at `side` has it.
    pub fn routine(&self, side: usize, function: Function) -> Routine {
        let reference = self.driver.library.reference.member("entry");
        let method = static_method(reference.name, function);
        self.machines[side].load_routine(&self.pair.hierarchies[side], reference, &method)
    }

    pub fn tables(&self, side: usize) -> TablesOf<'_, 'c, 'p> {
        TablesOf(AssertUnwindSafe(self), side)
    }
}

impl Tables for TablesOf<'_, '_, '_> {
    fn number(&self, kind: &str, name: Name) -> Option<usize> {
        self.0.driver.table_number(kind, name)
    }

    fn routine(&self, number: usize) -> Option<&Routine> {
        let &TablesOf(AssertUnwindSafe(loaded), side) = self;
        let load = || loaded.routine(side, loaded.driver.table(number)).into();
        Some(loaded.tables[side].get(number)?.get_or_init(load))
    }
}
