//! Reports for a terminal.

use super::facts::{self, FEW, Fact};
use super::source::{clipped, printable};
use super::{Case, Checked, Source, Status, Tally};
use crate::check::{Exploration, Finding, Report, Verdict, Witness};

const MAX_WITNESSES: usize = 3;
const MAX_ITEM_WIDTH: usize = 400;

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
struct Lines(String);

impl Lines {
    fn line(&mut self, label: &str, text: &str) {
        self.0 += &format!("  {label:<9}{}\n", printable(text));
    }

    fn list(&mut self, label: &str, shown: usize, items: impl IntoIterator<Item: AsRef<str>>) {
        let mut items = items.into_iter();
        for (index, item) in items.by_ref().take(shown).enumerate() {
            self.line(if index == 0 { label } else { "" }, &clipped(item.as_ref(), MAX_ITEM_WIDTH));
        }
        if let more @ 1.. = items.count() {
            self.line("", &format!("… and {more} more"));
        }
    }

    fn facts(&mut self, facts: Vec<Fact>) {
        for Fact { label, items, shown } in facts {
            self.list(label, shown, items.iter().map(|item| &item.text));
        }
    }

    fn witness(&mut self, witness: &Witness, sources: &[Source]) {
        self.0.push('\n');
        self.line("entry", &format!("{} ({} mismatch)", witness.entry, witness.mismatch));
        if witness.inputs != witness.calls {
            self.list("inputs", 4 * FEW, &witness.inputs);
        }
        self.list("client", 8 * FEW, &witness.calls);
        self.list("both", FEW, &witness.agreed);
        let moments = [("before", &witness.before), ("after", &witness.after)];
        for ((label, moment), source) in moments.into_iter().zip(sources) {
            self.list(label, 1, [&moment.event]);
            self.line("", &format!("at {}", source.place(moment.position)));
            source.excerpt(moment.position).lines().skip(1).for_each(|row| self.line("", row));
        }
    }
}

pub(super) fn headline(report: &Report, colours: Colours) -> String {
    colours.verdict(report.verdict()) + &printable(&facts::after_verdict(report))
}

pub(crate) fn check(checked: &Checked, colours: Colours) -> String {
    let mut lines = Lines(headline(&checked.report, colours) + "\n");
    for problem in checked.report.problems.iter().take(FEW) {
        lines.0 += &(checked.sources[1].problem(problem) + "\n");
    }
    let (mut shown, mut others) = (Vec::<&Witness>::new(), Vec::new());
    for witness in checked.witnesses() {
        // The searches from several entries may all come to one client.
        let is_new = shown.iter().all(|it| {
            (&it.calls, &it.before, &it.after) != (&witness.calls, &witness.before, &witness.after)
        });
        let list = if is_new && shown.len() < MAX_WITNESSES { &mut shown } else { &mut others };
        list.push(witness);
    }
    for witness in &shown {
        lines.witness(witness, &checked.sources);
        lines.line("replay", &checked.replay(witness));
    }
    if !shown.is_empty() {
        lines.0.push('\n');
    }
    lines.list("also", FEW, others.iter().map(|it| format!("{} is different", it.entry)));
    lines.facts(facts::of_check(checked));
    lines.0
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
    text += &format!("{}: of {} pairs, {tally}\n", colours.verdict(tally.verdict()), cases.len());
    if let vacuous @ 1.. = cases.iter().filter(|case| case.is_vacuous).count() {
        text += &format!("In {vacuous} of the equivalent pairs, none of the changed code ran.\n");
    }
    text
}

pub(crate) fn exploration(found: &Exploration, sources: &[Source], colours: Colours) -> String {
    let mut lines = Lines(printable(&facts::exploration_title(found)) + "\n");
    lines.facts(facts::of_exploration(found, sources));
    let verdict = colours.verdict(found.report.finding.verdict());
    match &found.report.finding {
        Finding::Equivalent(_) if sources.len() == 1 => {}
        Finding::Equivalent(scope) => lines.0 += &format!("{verdict} ({scope})\n"),
        Finding::Inconclusive(reason) => {
            lines.0 += &format!("{verdict}: {}\n", printable(&reason.to_string()))
        }
        Finding::Different(witness) => {
            lines.0 += &format!("{verdict}\n");
            lines.witness(witness, sources);
        }
    }
    lines.0
}
