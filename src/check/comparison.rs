//! Checking all the entries of a pair.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::changes::Changes;
use super::declarations::Declarations;
use super::effort::dilution;
use super::entries::{Entries, Entry};
use super::mode::Mode;
use super::pair::Pair;
use super::private_names::PrivateNames;
use super::reach::Reach;
use super::report::{
    Coverage, EntryReport, Finding, Reason, Report, Scope, Side, Verdict, first_few,
};
use super::rounds::inquire_into_all;
use super::target::{Analysis, Targets};
use super::whole_program::entry_points;
use super::witness::Witness;
use super::{ClaimCounts, Options, UnknownEntry, WholeProgram};
use crate::kernel::{Library, Node, Program};
use crate::machine::Tested;

pub(super) struct Comparison<'p> {
    pub private_names: PrivateNames<'p>,
    pair: Pair<'p>,
    options: &'p Options,
    changes: Changes,
    /// Identical programs have no need of it.
    reach: OnceCell<Reach>,
    declarations: Declarations,
    entries: Entries<'p>,
    /// If only some of them are to be checked.
    all_entries: Option<Vec<Entry<'p>>>,
}

impl<'p> Comparison<'p> {
    pub fn new(
        before: &'p Program,
        after: &'p Program,
        options: &'p Options,
    ) -> Result<Self, UnknownEntry> {
        let pair = Pair::new([before, after], options.platforms());
        let (changes, private_names) = (Changes::between(&pair), PrivateNames::of(pair.programs));
        let mut entries = match options.whole_program {
            true => Entries::only(entry_points::shared(&pair)),
            false => Entries::of(&pair),
        };
        let all_entries = options.entry.as_ref().map(|_| entries.shared.clone());
        let is_main_alone = (options.entry.as_ref().zip(entries.shared.first()))
            .is_some_and(|(name, first)| first.is_main && first.is_called(name));
        // Tree shaking changes the declarations of a whole program on purpose.
        let mut declarations = match options.whole_program || is_main_alone {
            true => Declarations::default(),
            false => Declarations::compare(&pair, &changes, &private_names),
        };
        if let Some(name) = &options.entry {
            let (named, others): (Vec<_>, Vec<_>) =
                entries.shared.into_iter().partition(|entry| entry.is_called(name));
            entries.shared = named;
            entries.shared.extend(entries.hidden.drain(..).filter(|entry| entry.is_called(name)));
            let is_wanted = |witness: &Witness| match entries.shared.first() {
                Some(entry) => !entry.is_main && entry.name == witness.entry,
                None => *name == witness.entry,
            };
            let retyped = declarations.retyped.into_iter().filter(is_wanted).collect();
            declarations = Declarations { retyped, ..Declarations::default() };
            if entries.shared.is_empty() && declarations.is_empty() {
                let known = others.into_iter().map(|entry| entry.name).collect();
                return Err(UnknownEntry { name: name.clone(), known });
            }
        }
        match options.choices.as_deref().map(|choices| Mode::of(choices).0) {
            Some(Mode::Declarations) if !declarations.is_empty() => entries.shared.clear(),
            Some(_) => declarations = Declarations::default(),
            None => {}
        }
        let reach = OnceCell::new();
        Ok(Comparison {
            private_names,
            pair,
            options,
            changes,
            reach,
            declarations,
            entries,
            all_entries,
        })
    }

    /// The entries, and the first `sides` programs to run them.
    pub fn targets(&self, sides: usize) -> Targets<'_, 'p> {
        Targets::new(self.analysis(), &self.entries.shared, sides)
    }

    fn analysis(&self) -> Analysis<'_, 'p> {
        let Comparison { pair, changes, options, .. } = self;
        let reach = self.reach.get_or_init(|| Reach::new(pair, changes));
        let all_entries = self.all_entries.as_ref().unwrap_or(&self.entries.shared);
        Analysis { pair, changes, reach, options, all_entries }
    }

    pub fn report(self) -> Report {
        let one_sided = Side::BOTH.into_iter().zip(&self.entries.one_sided);
        let one_sided =
            one_sided.flat_map(|(side, names)| names.iter().map(move |it| (side, it.clone())));
        let mut report = Report { one_sided: one_sided.collect(), ..Report::default() };
        let mut reached = [FxHashSet::default(), FxHashSet::default()];
        let mut relevant = None;
        let is_whole = self.options.whole_program;
        report.claims = ClaimCounts::new(self.pair.programs[1], 0, &Tested::default());
        if self.changes.is_empty() && !is_whole {
            report.is_identical = self.declarations.is_empty();
            report.entries = self.entries.shared.iter().map(identical).collect();
        } else if let Some(first) = self.entries.shared.first() {
            reached = self.add_entries(&mut report);
            relevant = self.options.entry.as_ref().map(|_| self.analysis().changed_pieces(first));
        }
        self.add_declarations(&mut report);
        let options = self.options;
        let [main, kept] = self.pair.mains;
        if main.is_some() && kept != main && options.entry.is_none() {
            report
                .entries
                .insert(0, EntryReport::new("main", Finding::Inconclusive(Reason::LostMain)));
        }
        if let Some(reason) =
            self.unmatched_libraries().filter(|_| options.entry.is_none() && !is_whole)
        {
            report
                .entries
                .insert(0, EntryReport::new("(libraries)", Finding::Inconclusive(reason)));
        }
        report.coverage = self.coverage(&reached);
        let not_run = relevant.map_or(report.coverage.missed.len(), |changed| {
            changed.iter().filter(|(side, node)| !reached[*side].contains(node)).count()
        });
        if options.strict && not_run > 0 && report.verdict() != Verdict::Different {
            report.entries.push(EntryReport::new(
                "(coverage)",
                Finding::Inconclusive(Reason::NotRun(not_run)),
            ));
        }
        let [reached, _] = reached;
        report.whole_program =
            is_whole.then(|| WholeProgram { reached, ..WholeProgram::default() });
        report
    }

    /// Returns the statements and expressions that ran, in each program.
    fn add_entries(&self, report: &mut Report) -> [FxHashSet<Node>; 2] {
        let targets = self.targets(2);
        let (results, ran) = inquire_into_all(&targets, &self.private_names, self.options);
        let mut foreign = None;
        for (index, result) in results.into_iter().enumerate() {
            foreign = foreign.or(result.foreign.map(|witness| (index, witness)));
            report.entries.push(result.report);
        }
        let claims = targets.loaded.machines[1].claim_count();
        report.claims = ClaimCounts::new(self.pair.programs[1], claims, &ran.claims);
        report.rules = ran.rules;
        if let times @ 2.. = dilution(self.options)
            && report.entries.iter().any(|entry| entry.series > 0)
        {
            report.bounds.push(format!(
                "{} pairs share the search; alone, this one gets {times} times the series of calls",
                self.options.pairs
            ));
        }
        // A difference that no entry has claimed stays with the one whose search found it.
        if let Some((index, witness)) = foreign.filter(|_| self.options.entry.is_none())
            && report.verdict() != Verdict::Different
        {
            report.entries[index].finding = Finding::Different(witness);
        }
        ran.nodes
    }

    fn add_declarations(&self, report: &mut Report) {
        let Declarations { retyped, lost, gained, moved } = &self.declarations;
        let mut places = FxHashMap::default();
        if !retyped.is_empty() {
            places.extend(
                report.entries.iter().enumerate().rev().map(|(at, it)| (it.name.clone(), at)),
            );
        }
        for witness in retyped {
            let finding = Finding::Different(witness.clone().into());
            let place = *places.entry(witness.entry.clone()).or_insert(report.entries.len());
            match report.entries.get_mut(place) {
                Some(entry) if entry.finding.verdict() != Verdict::Different => {
                    entry.finding = finding
                }
                Some(_) => {}
                None => report.entries.push(EntryReport::new(&witness.entry, finding)),
            }
        }
        for (names, side) in [(lost, "the original"), (gained, "the transformed program")] {
            report.bounds.extend(
                (!names.is_empty()).then(|| format!("only {side} has {}", first_few(names))),
            );
        }
        if !moved.is_empty() {
            report.entries.push(EntryReport::new(
                "(exports)",
                Finding::Inconclusive(Reason::Moved(moved.clone())),
            ));
        }
        if self.options.strict && !lost.is_empty() {
            report.entries.push(EntryReport::new(
                "(interface)",
                Finding::Inconclusive(Reason::Lost(lost.clone())),
            ));
        }
    }

    /// The entries of a library that the transformed program lacks were not checked, though it may
    /// only have been renamed. A library that was added hides nothing.
    fn unmatched_libraries(&self) -> Option<Reason> {
        let [before, after] = [0, 1].map(|side| {
            let is_unmatched = |it: &&Library| {
                !self.pair.hierarchies[1 - side].is_own(it.reference)
                    && it.all_members().next().is_some()
            };
            let name =
                |it: &Library| it.uri.map_or(it.reference.to_string(), |uri| uri.to_string());
            Vec::from_iter(self.pair.programs[side].libraries.iter().filter(is_unmatched).map(name))
        });
        (!before.is_empty()).then_some(Reason::UnmatchedLibraries(before, after))
    }

    fn coverage(&self, reached: &[FxHashSet<Node>; 2]) -> Coverage {
        let mut coverage = Coverage::default();
        // Of a whole original, much is dead code that the compiler has rightly removed.
        for (index, side) in
            Side::BOTH.into_iter().enumerate().skip(self.options.whole_program.into())
        {
            let mut changed: Vec<_> =
                self.changes.members.values().flat_map(|it| &it[index].changed).collect();
            coverage.changed += changed.len();
            changed.retain(|piece| !reached[index].contains(&piece.node));
            changed.sort_by_key(|piece| piece.position);
            coverage.missed.extend(changed.into_iter().map(|piece| (side, piece.position)));
        }
        coverage
    }
}

fn identical(entry: &Entry) -> EntryReport {
    EntryReport::new(&entry.name, Finding::Equivalent(Scope::Identical))
}
