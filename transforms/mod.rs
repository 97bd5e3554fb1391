//! Transformations of Kernel: the [`Pass`] trait, the built-in passes, and seeded bugs.
//!
//! This folder uses nothing but [`crate::kernel`], so a pass in another crate can do all that
//! these do.

mod anf;
mod asynchronous;
mod casts;
mod cells;
mod closures;
mod construct;
mod devirtualize;
mod faulty;
mod finally;
mod fold;
mod for_in;
mod jumps;
mod late;
mod logical;
mod loops;
mod mixins;
mod names;
mod own_code;
mod pipeline;
mod state_machine;
mod switch;
mod sync_star;
mod variables;

pub use construct::Construct;
pub use pipeline::{Fault, Pipeline, Stage, UnknownPass};
pub(crate) use variables::free_variables;

use crate::kernel::Program;

/// A transformation of whole programs. Run it through a [`Pipeline`], which honours and checks
/// what it declares.
pub trait Pass: Sync {
    /// The name in reports, and after `--pass`.
    fn name(&self) -> &str;

    /// What it does, in one line.
    fn summary(&self) -> &str;

    /// Transforms `program`. `platform` holds the `dart:` libraries that it may refer to.
    fn run(&self, program: &mut Program, platform: &Program);

    /// The constructs that are gone after it has run.
    fn removes(&self) -> &[Construct] {
        &[]
    }

    /// The constructs that it acts on, which the fuzzer favours.
    fn rewrites(&self) -> &[Construct] {
        self.removes()
    }

    /// The passes that must run just before it, in this order.
    fn requires(&self) -> &[&dyn Pass] {
        &[]
    }

    fn preserves(&self) -> Preserves {
        Preserves::EveryEntry
    }
}

/// The entries whose behaviour a pass promises to keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preserves {
    /// Every member, whoever calls it.
    EveryEntry,
    /// Only `main`: the pass assumes that it sees the whole program.
    Main,
}

/// The built-in passes, in an order in which none brings back what an earlier one removed,
/// except that `closures` fills its vectors in block expressions.
pub fn passes() -> impl Iterator<Item = &'static dyn Pass> {
    const PASSES: &[&dyn Pass] = &[
        &mixins::Mixins,
        &late::Late,
        &for_in::ForIn,
        &asynchronous::Async,
        &sync_star::SyncStar,
        &loops::Loops,
        &switch::Switch,
        &finally::Finally,
        &fold::Fold,
        &logical::Logical,
        &devirtualize::Devirtualize,
        &anf::Anf,
        &closures::Closures,
    ];
    PASSES.iter().copied()
}

/// The seeded bugs: passes that are wrong on purpose, named `pass/mistake`.
pub fn faulty_passes() -> impl Iterator<Item = &'static dyn Pass> {
    faulty::BUGS.iter().copied().flatten().map(|bug| bug as &dyn Pass)
}

/// The built-in pass or seeded bug called `name`.
pub fn find(name: &str) -> Result<&'static dyn Pass, UnknownPass> {
    let found = passes().chain(faulty_passes()).find(|pass| pass.name() == name);
    found.ok_or_else(|| UnknownPass { name: name.to_owned() })
}
