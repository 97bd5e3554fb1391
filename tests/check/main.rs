//! What `check` concludes, and why.

mod differences;
mod effort;
mod equivalences;
mod growth;
mod hostile;
mod indirect;
mod limits;
mod released;
mod scopes;
mod sequences;
mod solver;
#[path = "../support/mod.rs"]
mod support;
mod values;

use lockstep::check::{Options, Report, Scope, Verdict, Witness, check};

fn report_with(before: &str, after: &str, options: &Options) -> Report {
    check(&support::read(before), &support::read(after), options).unwrap()
}

/// `source` is both programs, with `«before¦after»` where they differ.
fn versions(source: &str) -> [String; 2] {
    [0, 1].map(|side| {
        let pieces = source.split(['«', '»']).enumerate();
        let chosen = |(index, piece): (usize, &str)| match index % 2 {
            0 => piece.to_owned(),
            _ => piece.split('¦').nth(side).unwrap().to_owned(),
        };
        pieces.map(chosen).collect()
    })
}

/// Without a solver, so that it is the same on every machine.
fn report(source: &str) -> Report {
    let ([before, after], mut options) = (versions(source), Options::default());
    options.solver = None;
    report_with(&before, &after, &options)
}

/// The witness of a difference, after showing that its choices replay it.
#[track_caller]
fn witness(source: &str) -> Witness {
    let report = report(source);
    let witness = report.witness().unwrap_or_else(|| panic!("{report}")).clone();
    let mut options = Options::for_entry(&witness.entry);
    options.choices = Some(witness.choices.clone());
    let [before, after] = versions(source);
    let replayed = report_with(&before, &after, &options);
    assert_eq!(replayed.witness(), Some(&witness));
    assert_eq!(replayed.entries[0].paths, 1);
    witness
}

#[track_caller]
fn assert_events(witness: &Witness, before: &str, after: &str) {
    assert_eq!((&*witness.before.event, &*witness.after.event), (before, after), "{witness}");
}

#[track_caller]
fn assert_calls(witness: &Witness, calls: &[&str]) {
    assert_eq!(witness.calls, calls);
}

#[track_caller]
fn assert_equivalent(source: &str, scope: Scope) -> Report {
    let report = report(source);
    assert_eq!((report.verdict(), report.scope()), (Verdict::Equivalent, Some(scope)), "{report}");
    report
}

/// The first entry is equivalent within bounds, one of which holds the words `bound`.
#[track_caller]
fn assert_bound(source: &str, bound: &str) {
    let bounds = &assert_equivalent(source, Scope::Bounded).entries[0].bounds;
    assert!(bounds.iter().any(|it| it.contains(bound)), "{source}: {bounds:?}");
}
