//! Closure conversion: captured variables move into vectors, and functions to the top level.
//!
//! ```text
//! method counter(int step) {         method counter(int step) {
//!   var n = 0;                         var n = [0];
//!   return () => n = n + step;         return MakeClosure(_#closure, [n, step]);
//! }                                  }
//!                                    method _#closure(#context) {
//!                                      var n = #context[0];
//!                                      var step = #context[1];
//!                                      return n[0] = n[0] + step;
//!                                    }
//! ```
//!
//! Here `[a, b]` stands for making and filling a vector. There are three steps, each of which
//! preserves behaviour by itself:
//!
//! 1. [`sharing`] puts each variable that is both captured and assigned in a cell, so that a copy
//!    of any captured variable is as good as the variable.
//! 2. [`super_uses`] moves each use of `super` out of closures, into a method of the class.
//! 3. [`lifting`] makes each closure a static function, and hands it copies of all that it took
//!    from its surroundings: variables, `this` and type arguments.

mod lifting;
mod sharing;
mod super_uses;

use rustc_hash::FxHashMap;

use super::late::Late;
use super::mixins::Mixins;
use super::names::Names;
use super::{Construct, Pass};
use crate::kernel::{Member, MemberRef, Program};

pub(super) struct Closures;

impl Pass for Closures {
    fn name(&self) -> &str {
        "closures"
    }

    fn summary(&self) -> &str {
        "captured variables to vectors, local functions to the top level"
    }

    fn removes(&self) -> &[Construct] {
        &[Construct::Closure]
    }

    /// A vector cannot hold a late variable. In a mixin that a class applies twice, one use of
    /// `super` has two meanings, which one method could not stand for.
    fn requires(&self) -> &[&dyn Pass] {
        &[&Mixins, &Late]
    }

    fn run(&self, program: &mut Program, platform: &Program) {
        let names = program.libraries.iter().map(|library| (library.reference, Names::of(library)));
        let mut names = FxHashMap::from_iter(names);
        for library in &mut program.libraries {
            sharing::share_through_cells(library, names.entry(library.reference).or_default());
        }
        for step in [super_uses::move_out_of_closures, lifting::lift_closures] {
            let mut added = Vec::new();
            program.rewrite_members(platform, |reference, member, typing| {
                added.extend(step(
                    reference,
                    member,
                    typing,
                    names.entry(reference.library).or_default(),
                ));
            });
            add_members(program, added);
        }
    }
}

fn add_members(program: &mut Program, mut added: Vec<(MemberRef, Member)>) {
    for library in &mut program.libraries {
        let classes =
            library.classes.iter_mut().map(|it| (Some(it.reference.name), &mut it.members));
        for (class, members) in classes.chain([(None, &mut library.members)]) {
            let own = added
                .extract_if(.., |(it, _)| (it.library, it.class) == (library.reference, class));
            members.extend(own.map(|(_, member)| member));
        }
    }
}
