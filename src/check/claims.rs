//! The claims of the transformed program: which are new, which are its fault, and how many were tested.

use std::collections::BTreeMap;

use super::{Options, Report, UnknownEntry, Witness, explore};
use crate::kernel::{ClassRef, Dispatch, Expr, ExprKind, Member, Program, Visitor};
use crate::machine::{ClaimKind, Tested};

/// An annotation that says several things counts once for each. Claims that code never runs are
/// not counted, since no run passes one and goes on.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ClaimCounts {
    /// By the transformed program, if it was run.
    pub made: usize,
    /// Those of them that some run passed.
    pub tested: BTreeMap<ClaimKind, usize>,
    /// The same for its platform, if that is of a release build.
    pub tested_in_platform: BTreeMap<ClaimKind, usize>,
    /// How much metadata with each tag was not understood, and so not tested.
    pub not_understood: BTreeMap<String, usize>,
}

impl ClaimCounts {
    pub(crate) fn new(program: &Program, made: usize, tested: &Tested) -> ClaimCounts {
        ClaimCounts {
            made,
            tested: tally(tested.of_program()),
            tested_in_platform: tally(tested.of_platform()),
            not_understood: tally(program.metadata.iter().map(|it| it.tag.to_string())),
        }
    }
}

fn tally<K: Ord>(keys: impl Iterator<Item = K>) -> BTreeMap<K, usize> {
    let mut counts = BTreeMap::new();
    keys.for_each(|key| *counts.entry(key).or_default() += 1);
    counts
}

/// A false claim that the original makes too is no fault of the transformation. So `compare` is
/// tried again with that one excused.
pub(super) fn blaming_only_new(
    before: &Program,
    options: &Options,
    compare: impl Fn(&Options) -> Result<Report, UnknownEntry>,
) -> Result<Report, UnknownEntry> {
    let mut options = options.clone();
    loop {
        let mut report = compare(&options)?;
        let inherited = report.witnesses().find_map(|it| refuted_in(before, it, &options));
        let excused = &mut options.machine.excused_claims;
        let Some(annotation) = inherited else {
            let bound = |it| format!("the original itself makes the false claim {it}");
            report.bounds.extend(excused.iter().map(bound));
            return Ok(report);
        };
        excused.push(annotation);
    }
}

/// A false claim of `original`, on the path of a witness against a claim or elsewhere in its entry.
fn refuted_in(original: &Program, witness: &Witness, options: &Options) -> Option<String> {
    witness.claim.as_ref()?;
    [Some(witness.choices.clone()), None].into_iter().find_map(|choices| {
        let entry = Some(witness.entry.clone());
        let mut options = Options { entry, choices, platform_after: None, ..options.clone() };
        // If this were cut short, the witness would stand for no good reason.
        options.machine.interrupt = None;
        let found = explore(original, Some(original), &options, false).ok()?.report;
        Some(found.finding.witness()?.claim.as_ref()?.annotation.clone())
    })
}

/// What an access claims of its receiver without an annotation.
#[derive(Clone, Copy, PartialEq)]
enum Receiver {
    Implements(ClassRef),
    HasFieldAt(u32),
}

/// Whether versions of a member that are otherwise the same claim something of a receiver only after.
pub(super) fn adds_targets(before: &[&Member], after: &[&Member]) -> bool {
    let keeps = |old: &[Option<Receiver>], new: &[Option<Receiver>]| match old.len() == new.len() {
        true => old.iter().zip(new).all(|(old, new)| new.is_none() || old == new),
        false => new.iter().all(|new| new.is_none() || old.contains(new)),
    };
    let before = Vec::from_iter(before.iter().map(|it| targets(it)));
    after.iter().map(|it| targets(it)).any(|new| !before.iter().any(|old| keeps(old, &new)))
}

/// For each access in turn, what it claims.
fn targets(member: &Member) -> Vec<Option<Receiver>> {
    struct Targets(Vec<Option<Receiver>>);
    impl Visitor for Targets {
        fn expr(&mut self, expr: &Expr) {
            use ExprKind::*;
            if let Get { selector, .. }
            | Set { selector, .. }
            | Invoke { selector, .. }
            | Equals { selector, .. } = &expr.kind
            {
                self.0.push(match selector.dispatch {
                    Dispatch::Interface(Some(it)) => it
                        .class_ref()
                        .filter(|it| *it != ClassRef::object())
                        .map(Receiver::Implements),
                    _ => selector.record_index.map(Receiver::HasFieldAt),
                });
            }
            expr.walk(self);
        }
    }
    let mut targets = Targets(Vec::new());
    targets.member(member);
    targets.0
}
