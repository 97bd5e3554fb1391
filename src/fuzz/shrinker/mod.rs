//! Makes a program smaller while it goes on failing.
//!
//! An edit offers changes to a program, one after another, and knows nothing of whether they are
//! sound. A change is kept if the result is smaller, is no more ill-formed or ill-typed than
//! before, and still fails. So any program will do, and what is left of it keeps its names.

mod classes;
mod declarations;
mod expressions;
mod inlining;
mod parameters;
mod references;
mod size;
mod statements;
mod typing;

use crate::kernel::{Program, verify};
use crate::platform;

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
    classes::drop_supertype,
    classes::merge,
    declarations::simplify,
    declarations::simplify_types,
];

/// Picks one of the changes that an edit offers, by counting them.
struct Choice {
    /// How many offers to pass over, or `None` once one is taken.
    skip: Option<usize>,
}

impl Choice {
    /// Offers a change. The edit must make it if the answer is yes, which it is at most once.
    fn takes(&mut self) -> bool {
        let takes = self.skip == Some(0);
        self.skip = self.skip.and_then(|skip| skip.checked_sub(1));
        takes
    }

    /// Offers each of `items`.
    fn among<T>(&mut self, items: impl IntoIterator<Item = T>) -> Option<T> {
        if self.is_made() { None } else { items.into_iter().find(|_| self.takes()) }
    }

    /// Offers to remove each element of `items`.
    fn remove_one<T>(&mut self, items: &mut Vec<T>) {
        if let Some(index) = self.among(0..items.len()) {
            items.remove(index);
        }
    }

    fn is_made(&self) -> bool {
        self.skip.is_none()
    }
}

/// The runs into which halving `0..length` again and again cuts it, longest first.
fn runs(length: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
    let widths =
        std::iter::successors(Some(length), |&width| (width > 1).then(|| width.div_ceil(2)));
    widths.filter(|&width| width > 0).flat_map(move |width| {
        (0..length).step_by(width).map(move |start| start..length.min(start + width))
    })
}

/// A program, with what a smaller version of it must not exceed.
struct Current {
    program: Program,
    size: usize,
    problems: usize,
    type_errors: usize,
}

enum Attempt {
    Smaller(Current),
    Unfit,
    NoMoreOffers,
}

impl Current {
    fn new(program: Program) -> Self {
        Current {
            size: size::of(&program),
            problems: verify(&program, platform::program()).len(),
            type_errors: typing::errors(&program),
            program,
        }
    }

    fn attempt(&self, edit: Edit, offer: usize) -> Attempt {
        let (mut program, mut choice) = (self.program.clone(), Choice { skip: Some(offer) });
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
        match typing::errors(&program) {
            errors if errors > self.type_errors => Attempt::Unfit,
            type_errors => Attempt::Smaller(Current { program, size, problems, type_errors }),
        }
    }
}

/// Offers `fails` ever smaller versions of `program`, going on from each that it says still fails,
/// until there is none or it gives `None`.
pub(super) fn shrink(program: Program, mut fails: impl FnMut(&Program) -> Option<bool>) {
    let mut current = Current::new(program);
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
    let (current, mut edits, mut offer) = (Current::new(program), EDITS, 0);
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
