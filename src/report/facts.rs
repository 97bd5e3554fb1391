//! What a report says beside its witnesses, in words that the terminal and the page share.

use std::collections::BTreeSet;

use super::graph::Summary;
use super::{Checked, Source, Status, Tally};
use crate::check::{ClaimCounts, EntryReport, Exploration, Finding, Report, Scope, Side, Verdict};
use crate::kernel::Position;
use crate::machine::ClaimKind;

/// How many items of a list are worth a terminal's lines.
pub(super) const FEW: usize = 8;

/// A list under a label. One without items is not shown.
pub(super) struct Fact {
    pub label: &'static str,
    pub items: Vec<Item>,
    /// How many of the items a short report shows.
    pub shown: usize,
}

pub(super) struct Item {
    pub text: String,
    /// The code that it is about.
    pub at: Option<(Side, Position)>,
}

impl Fact {
    fn new(label: &'static str, texts: impl IntoIterator<Item = impl ToString>) -> Fact {
        let items = texts.into_iter().map(|text| Item { text: text.to_string(), at: None });
        Fact { label, items: items.collect(), shown: FEW }
    }

    fn showing(self, shown: usize) -> Fact {
        Fact { shown, ..self }
    }
}

/// What follows the verdict in a report's first line.
pub(super) fn after_verdict(report: &Report) -> String {
    match (report.scope(), report.reason(), &report.pass_at_fault) {
        (Some(Scope::Identical), ..) => " (identical): the programs have the same code".into(),
        (Some(scope), ..) if report.coverage.misses_all() => {
            format!(" ({scope}), but no changed code ran")
        }
        (Some(Scope::Exhaustive), ..) => " (exhaustive): every path agrees".into(),
        (Some(scope), ..) => format!(" ({scope}): every path that was followed agrees"),
        (_, Some(reason), _) => format!(": {reason}"),
        (.., Some(pass)) => format!(": the first pass at fault is {pass}"),
        _ if !report.problems.is_empty() => ": the transformed program is ill-formed".into(),
        _ => report.witness().map(|it| format!(": in {}", it.entry)).unwrap_or_default(),
    }
}

pub(super) fn of_check(checked: &Checked) -> Vec<Fact> {
    let report = &checked.report;
    let unknown = report.entries.iter().filter_map(|entry| match &entry.finding {
        Finding::Inconclusive(reason) => Some(format!("{}: {reason}", entry.name)),
        _ => None,
    });
    let whole = report.whole_program.as_ref();
    let mode = whole.map(|whole| {
        let why = if whole.is_automatic { ", since this is a release build" } else { "" };
        format!("whole program{why}: the entries are main and the entry points")
    });
    let removed = whole.iter().flat_map(|whole| &whole.removed);
    let agreeing = report.entries.iter().filter(|it| it.finding.verdict() == Verdict::Equivalent);
    let bounds = BTreeSet::from_iter(agreeing.flat_map(|entry| &entry.bounds));
    // Nearly every program has interface targets, which alone are not worth a line.
    let has_claims =
        whole.is_some() || report.claims.tested.keys().any(|&it| it != ClaimKind::InterfaceTarget);
    vec![
        Fact::new("unknown", unknown),
        Fact::new("mode", mode),
        Fact::new("removed", removed.map(|it| format!("{it}, which the original runs"))),
        Fact::new("entries", entry_counts(&report.entries)),
        Fact::new("bounds", report.bounds.iter().chain(bounds)).showing(3 * FEW),
        Fact::new("claims", claim_counts(&report.claims).filter(|_| has_claims)),
        Fact::new("coverage", coverage(report)),
        not_run(checked),
        Fact::new("only", report.one_sided.iter().map(|(side, name)| format!("{side}: {name}"))),
        Fact::new("platform", platforms(&checked.sources)),
    ]
}

pub(super) fn exploration_title(found: &Exploration) -> String {
    let graph = &found.graph.graph;
    format!("{}: {} states, {} edges", found.report.name, graph.node_count(), graph.edge_count())
}

pub(super) fn of_exploration(found: &Exploration, sources: &[Source]) -> Vec<Fact> {
    let Summary { outcomes, cycles, stuck, .. } = Summary::of(found);
    vec![
        Fact::new("outcomes", outcomes).showing(4 * FEW),
        Fact::new("cycles", [cycles]),
        Fact::new("stuck", [stuck.len().to_string()].into_iter().chain(stuck)).showing(1 + FEW),
        Fact::new("bounds", &found.report.bounds),
        Fact::new("platform", platforms(sources)),
    ]
}

fn entry_counts(entries: &[EntryReport]) -> Option<String> {
    let tally: Tally = entries.iter().map(|it| Status::Checked(it.finding.verdict())).collect();
    let paths = match entries.iter().map(|entry| entry.paths).sum::<usize>() {
        1 => "1 path".into(),
        count => format!("{count} paths"),
    };
    let series = match entries.iter().map(|entry| entry.series).sum::<usize>() {
        0 => String::new(),
        count => format!(", and {count} series of calls"),
    };
    (!entries.is_empty()).then(|| format!("{tally}; {paths} followed{series}"))
}

pub(crate) fn claim_counts(counts: &ClaimCounts) -> impl Iterator<Item = String> {
    let [own, platform]: [usize; 2] =
        [&counts.tested, &counts.tested_in_platform].map(|it| it.values().sum());
    let platform =
        if platform > 0 { format!(", and {platform} of the platform") } else { String::new() };
    let unknown =
        counts.not_understood.iter().map(|(tag, count)| format!("not understood: {tag} ({count})"));
    [format!("{own} of {} tested{platform}", counts.made)].into_iter().chain(unknown)
}

fn coverage(report: &Report) -> Option<String> {
    let (executed, changed) = (report.coverage.executed(), report.coverage.changed);
    if report.coverage.misses_all() {
        let warning = "so this says nothing about it";
        Some(format!("NONE of the changed code ran (0 of {changed} pieces), {warning}"))
    } else if changed > 0 {
        Some(format!("{executed} of {changed} changed pieces ran"))
    } else {
        let differs = report.scope().is_some_and(|scope| scope != Scope::Identical);
        (differs && report.whole_program.is_none())
            .then(|| "only declarations differ, so there is no changed code to run".into())
    }
}

fn not_run(checked: &Checked) -> Fact {
    let mut missed = checked.report.coverage.missed.clone();
    missed.dedup();
    // Both sides may come from one Dart file.
    let names_side = checked.sources.iter().any(Source::is_dart);
    let item = |(side, position)| {
        let place = checked.source(side).place(position);
        let text = if names_side { format!("{place} ({side})") } else { place };
        Item { text, at: Some((side, position)) }
    };
    Fact { label: "not run", items: missed.into_iter().map(item).collect(), shown: FEW }
}

/// Text runs on the embedded platform unless the user says otherwise, which goes without saying.
fn platforms(sources: &[Source]) -> Vec<String> {
    match sources {
        [before, after] if before.platform != after.platform => {
            vec![format!("before: {}", before.platform), format!("after: {}", after.platform)]
        }
        [first, ..] if first.platform != "embedded" || sources.iter().any(Source::is_dart) => {
            vec![first.platform.clone()]
        }
        _ => Vec::new(),
    }
}
