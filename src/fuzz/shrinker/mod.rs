//! Makes a program smaller while it goes on failing.
//!
//! An edit offers changes to a program, one after another, and knows nothing of whether they are
//! sound. A change is kept if the result is smaller, is no more ill-formed and has no more
//! [`hazards`] than before, and still fails. So any program will do, and what is left of it keeps its names.

mod choice;
mod classes;
mod declarations;
mod expressions;
mod hazards;
mod inlining;
mod libraries;
mod parameters;
mod pieces;
mod recorded;
mod references;
mod size;
mod statements;

use super::generator::Profile;
use crate::kernel::{Program, verify};
use crate::platform;
use choice::Choice;
use hazards::Hazards;

/// Makes the change that `choice` takes, if it offers that many.
type Edit = fn(&mut Program, &mut Choice);

/// Those that remove most come first.
const EDITS: &[Edit] = &[
    declarations::drop_unused,
    declarations::drop_members,
    statements::drop_runs,
    inlining::become_main,
    statements::hoist,
    expressions::to_constant,
    expressions::hoist,
    statements::drop_parts,
    expressions::drop_parts,
    inlining::inline_variable,
    inlining::inline_call,
    parameters::drop_parameter,
    parameters::drop_type_parameters,
    libraries::merge,
    classes::drop_supertype,
    classes::merge,
    declarations::simplify,
    declarations::simplify_types,
];

/// A program, with what a smaller version of it must not exceed.
struct Current {
    program: Program,
    size: usize,
    problems: usize,
    hazards: Hazards,
    is_for_sdk: bool,
}

enum Attempt {
    Smaller(Current),
    Unfit,
    NoMoreOffers,
}

impl Current {
    fn new(program: Program, is_for_sdk: bool) -> Self {
        Current {
            size: size::of(&program),
            problems: verify(&program, platform::program()).len(),
            hazards: Hazards::of(&program, is_for_sdk),
            is_for_sdk,
            program,
        }
    }

    fn attempt(&self, edit: Edit, offer: usize) -> Attempt {
        let (mut program, mut choice) = (self.program.clone(), Choice::of(offer));
        edit(&mut program, &mut choice);
        if !choice.is_made() {
            return Attempt::NoMoreOffers;
        }
        let size = size::of(&program);
        if size >= self.size {
            return Attempt::Unfit;
        }
        let problems = verify(&program, platform::program()).len();
        if problems > self.problems {
            return Attempt::Unfit;
        }
        references::forget_lost_targets(&mut program);
        let (mut size, mut hazards) = (size, Hazards::of(&program, self.is_for_sdk));
        if hazards.has_more_type_errors(&self.hazards) {
            recorded::refresh(&mut program);
            (size, hazards) = (size::of(&program), Hazards::of(&program, self.is_for_sdk));
        }
        if size >= self.size || hazards.exceed(&self.hazards) {
            return Attempt::Unfit;
        }
        Attempt::Smaller(Current { program, size, problems, hazards, ..*self })
    }
}

/// Offers `fails` ever smaller versions of `program`, going on from each that it says still fails,
/// until there is none or it gives `None`. They suit an SDK if `profile` is for one.
pub(super) fn shrink(
    program: Program,
    profile: &Profile,
    mut fails: impl FnMut(&Program) -> Option<bool>,
) {
    let mut current = Current::new(program, profile.is_for_sdk());
    loop {
        let size = current.size;
        for &edit in EDITS {
            let mut offer = 0;
            loop {
                match current.attempt(edit, offer) {
                    Attempt::NoMoreOffers => break,
                    Attempt::Unfit => offer += 1,
                    // After a change, the next offer has the number that this one had.
                    Attempt::Smaller(smaller) => match fails(&smaller.program) {
                        Some(true) => current = smaller,
                        Some(false) => offer += 1,
                        None => return,
                    },
                }
            }
        }
        if current.size == size {
            return;
        }
    }
}

/// The programs that are one change smaller than `program`.
pub(super) fn candidates(program: Program) -> impl Iterator<Item = Program> {
    let (current, mut edits, mut offer) = (Current::new(program, false), EDITS, 0);
    std::iter::from_fn(move || {
        loop {
            offer += 1;
            match current.attempt(*edits.first()?, offer - 1) {
                Attempt::Smaller(smaller) => return Some(smaller.program),
                Attempt::Unfit => {}
                Attempt::NoMoreOffers => (edits, offer) = (&edits[1..], 0),
            }
        }
    })
}
