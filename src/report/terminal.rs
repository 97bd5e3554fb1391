//! Reports for a terminal.

use std::collections::BTreeSet;

use super::graph::Summary;
use super::source::{clipped, printable};
use super::{Case, Checked, Source, Status, Tally};
use crate::check::{
    ClaimCounts, EntryReport, Exploration, Finding, Report, Scope, Verdict, Witness,
};
use crate::machine::ClaimKind;

const MAX_LISTED: usize = 8;
const MAX_WITNESSES: usize = 3;
const MAX_EVENT_WIDTH: usize = 400;

/// Whether to use colour.
#[derive(Clone, Copy)]
pub(crate) struct Colours(pub bool);

impl Colours {
    pub fn verdict(self, verdict: Verdict) -> String {
        let code = match verdict {
            Verdict::Equivalent => 32,
            Verdict::Different => 31,
            Verdict::Inconclusive => 33,
        };
        if self.0 { format!("\x1b[1;{code}m{verdict}\x1b[0m") } else { verdict.to_string() }
    }
}

/// Lines with a label in a margin.
#[derive(Default)]
struct Page(String);

impl Page {
    fn line(&mut self, label: &str, text: &str) {
        self.0 += &format!("  {label:<9}{}\n", printable(text));
    }

    fn list(&mut self, label: &str, items: impl IntoIterator<Item = impl AsRef<str>>) {
        self.list_of(MAX_LISTED, label, items);
    }

    fn list_of(
        &mut self,
        limit: usize,
        label: &str,
        items: impl IntoIterator<Item = impl AsRef<str>>,
    ) {
        let mut items = items.into_iter();
        for (index, item) in items.by_ref().take(limit).enumerate() {
            self.line(
                if index == 0 { label } else { "" },
                &clipped(item.as_ref(), MAX_EVENT_WIDTH),
            );
        }
        match items.count() {
            0 => {}
            more => self.line("", &format!("… and {more} more")),
        }
    }

    fn witness(&mut self, witness: &Witness, sources: &[Source]) {
        self.0.push('\n');
        self.line("entry", &format!("{} ({} mismatch)", witness.entry, witness.mismatch));
        if witness.inputs != witness.calls {
            self.list_of(4 * MAX_LISTED, "inputs", &witness.inputs);
        }
        self.list_of(8 * MAX_LISTED, "client", &witness.calls);
        self.list("both", &witness.agreed);
        for ((label, moment), source) in
            [("before", &witness.before), ("after", &witness.after)].iter().zip(sources)
        {
            self.list(label, [&moment.event]);
            self.line("", &format!("at {}", source.place(moment.position)));
            source
                .line(moment.position)
                .iter()
                .for_each(|line| self.line("", &format!("| {line}")));
        }
    }

    /// Text runs on the embedded platform unless the user says otherwise, which goes without saying.
    fn platforms(&mut self, sources: &[Source]) {
        match sources {
            [before, after] if before.platform != after.platform => {
                self.list(
                    "platform",
                    [format!("before: {}", before.platform), format!("after: {}", after.platform)],
                );
            }
            [first, ..] if first.platform != "embedded" || sources.iter().any(Source::is_dart) => {
                self.line("platform", &first.platform);
            }
            _ => {}
        }
    }

    fn whole_program(&mut self, report: &Report) {
        let Some(whole) = &report.whole_program else { return };
        let why = if whole.is_automatic { ", since this is a release build" } else { "" };
        self.line(
            "mode",
            &format!("whole program{why}: the entries are main and the entry points"),
        );
        self.list(
            "removed",
            whole.removed.iter().map(|it| format!("{it}, which the original runs")),
        );
    }

    /// Nearly every program has interface targets, which alone are not worth a line.
    fn claims(&mut self, report: &Report) {
        let has_others = report.claims.tested.keys().any(|&it| it != ClaimKind::InterfaceTarget);
        if has_others || report.whole_program.is_some() {
            self.list("claims", claim_counts(&report.claims));
        }
    }

    fn coverage(&mut self, checked: &Checked) {
        let coverage = &checked.report.coverage;
        let (executed, changed) = (coverage.executed(), coverage.changed);
        if coverage.misses_all() {
            self.line("coverage", &format!("NONE of the changed code ran (0 of {changed} pieces), so this says nothing about it"));
        } else if changed > 0 {
            self.line("coverage", &format!("{executed} of {changed} changed pieces ran"));
        } else if checked.report.whole_program.is_none()
            && checked.report.scope().is_some_and(|scope| scope != Scope::Identical)
        {
            self.line("coverage", "only declarations differ, so there is no changed code to run");
        }
        let mut missed = coverage.missed.clone();
        missed.dedup();
        let sides = checked.sources.iter().any(Source::is_dart);
        let place = |&(side, at)| match checked.source(side).place(at) {
            // Both sides may come from one Dart file.
            place if sides => format!("{place} ({side})"),
            place => place,
        };
        self.list("not run", missed.iter().map(place));
    }
}

pub(super) fn headline(report: &Report, colours: Colours) -> String {
    let detail = match (report.scope(), report.reason(), &report.pass_at_fault) {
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
    };
    format!("{}{}", colours.verdict(report.verdict()), printable(&detail))
}

pub(crate) fn check(checked: &Checked, colours: Colours) -> String {
    let report = &checked.report;
    let mut page = Page(headline(report, colours) + "\n");
    for problem in report.problems.iter().take(MAX_LISTED) {
        page.0 += &(checked.sources[1].problem(problem) + "\n");
    }
    let mut witnesses: Vec<_> = report.witnesses().collect();
    witnesses.sort_by_key(|witness| witness.complexity());
    for witness in witnesses.iter().take(MAX_WITNESSES) {
        page.witness(witness, &checked.sources);
        page.line("replay", &checked.replay(witness));
    }
    if !witnesses.is_empty() {
        page.0.push('\n');
    }
    page.list(
        "also",
        witnesses.iter().skip(MAX_WITNESSES).map(|it| format!("{} is different", it.entry)),
    );
    page.list(
        "unknown",
        report.entries.iter().filter_map(|entry| match &entry.finding {
            Finding::Inconclusive(reason) => Some(format!("{}: {reason}", entry.name)),
            _ => None,
        }),
    );
    page.whole_program(report);
    if !report.entries.is_empty() {
        page.line("entries", &entry_counts(&report.entries));
    }
    let agreeing = report.entries.iter().filter(|it| it.finding.verdict() == Verdict::Equivalent);
    let bounds = BTreeSet::from_iter(agreeing.flat_map(|entry| &entry.bounds));
    page.list_of(3 * MAX_LISTED, "bounds", report.bounds.iter().chain(bounds));
    page.claims(report);
    page.coverage(checked);
    page.list("only", report.one_sided.iter().map(|(side, name)| format!("{side}: {name}")));
    page.platforms(&checked.sources);
    page.0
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

fn entry_counts(entries: &[EntryReport]) -> String {
    let tally: Tally =
        entries.iter().map(|entry| Status::Checked(entry.finding.verdict())).collect();
    let paths: usize = entries.iter().map(|entry| entry.paths).sum();
    let series = match entries.iter().map(|entry| entry.series).sum::<usize>() {
        0 => String::new(),
        count => format!(", and {count} series of calls"),
    };
    format!(
        "{}; {paths} path{} followed{series}",
        counts(&tally),
        if paths == 1 { "" } else { "s" }
    )
}

fn counts(tally: &Tally) -> String {
    let present = Status::ALL.into_iter().filter(|&status| tally.count(status) > 0);
    let counts: Vec<_> = present.map(|it| format!("{} {}", tally.count(it), it.word())).collect();
    if counts.is_empty() { "none checked".into() } else { counts.join(", ") }
}

pub(crate) fn folder(cases: &[Case], colours: Colours) -> String {
    let mut text = String::new();
    for case in cases {
        let name = printable(&case.name);
        match case.status {
            Status::Checked(Verdict::Different) => text += &format!("{name}: {}\n", case.details),
            Status::Checked(Verdict::Inconclusive) | Status::Error => {
                text += &format!("{name}: {}\n", printable(&case.headline));
            }
            _ => {}
        }
    }
    let tally: Tally = cases.iter().map(|case| case.status).collect();
    text += &format!(
        "{}: of {} pairs, {}\n",
        colours.verdict(tally.verdict()),
        cases.len(),
        counts(&tally)
    );
    match cases.iter().filter(|case| case.is_vacuous).count() {
        0 => text,
        vacuous => {
            text + &format!("In {vacuous} of the equivalent pairs, none of the changed code ran.\n")
        }
    }
}

pub(crate) fn exploration(found: &Exploration, sources: &[Source], colours: Colours) -> String {
    let (summary, entry) = (Summary::of(found), &found.report);
    let mut page = Page(format!(
        "{}: {} states, {} edges\n",
        printable(&entry.name),
        summary.states,
        summary.edges
    ));
    page.list_of(4 * MAX_LISTED, "outcomes", &summary.outcomes);
    page.line("cycles", &summary.cycles.to_string());
    page.line("stuck", &summary.stuck.len().to_string());
    page.list("", &summary.stuck);
    page.list("bounds", &entry.bounds);
    page.platforms(sources);
    let verdict = colours.verdict(entry.finding.verdict());
    match &entry.finding {
        Finding::Equivalent(_) if sources.len() == 1 => {}
        Finding::Equivalent(scope) => page.0 += &format!("{verdict} ({scope})\n"),
        Finding::Inconclusive(reason) => {
            page.0 += &format!("{verdict}: {}\n", printable(&reason.to_string()))
        }
        Finding::Different(witness) => {
            page.0 += &format!("{verdict}\n");
            page.witness(witness, sources);
        }
    }
    page.0
}
