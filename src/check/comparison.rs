//! Checking all the entries of a pair.

use rustc_hash::FxHashSet;

use super::changes::Changes;
use super::declarations::Declarations;
use super::driver::{Driver, Embedder, distinct, with_opaque_body};
use super::entries::{Entries, Entry};
use super::mode::Mode;
use super::pair::Pair;
use super::private_names::PrivateNames;
use super::reach::{Code, Reach, Reached};
use super::report::{
    Coverage, EntryReport, Finding, Reason, Report, Scope, Side, Verdict, first_few,
};
use super::rounds::inquire_into_all;
use super::solver::Solver;
use super::target::{Loaded, Nearness, Target};
use super::visibility::each_class;
use super::whole_program::entry_points;
use super::witness::Witness;
use super::{ClaimCounts, Options, UnknownEntry, WholeProgram, harness};
use crate::kernel::{Constant, Library, LibraryRef, Node, Program};
use crate::machine::{Machine, Settings, Tested};

const MAX_LITERALS: usize = 300;

pub(super) struct Comparison<'p> {
    pub private_names: PrivateNames,
    pair: Pair<'p>,
    options: &'p Options,
    changes: Changes,
    reach: Reach,
    declarations: Declarations,
    entries: Entries<'p>,
}

impl<'p> Comparison<'p> {
    pub fn new(
        before: &'p Program,
        after: &'p Program,
        options: &'p Options,
    ) -> Result<Self, UnknownEntry> {
        let pair = Pair::new([before, after], options.platforms());
        let changes = Changes::between(&pair);
        let reach = Reach::new(&pair, &changes);
        let private_names = PrivateNames::of(&pair, &reach);
        // Tree shaking changes the declarations of a whole program on purpose.
        let (mut entries, mut declarations) = match options.whole_program {
            true => (Entries::only(entry_points::shared(&pair)), Declarations::default()),
            false => (Entries::of(&pair), Declarations::compare(&pair, &changes, &private_names)),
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
        Ok(Comparison { private_names, pair, options, changes, reach, declarations, entries })
    }

    /// The first `sides` programs, each loaded with the driver, and the entries.
    pub fn load(&self, sides: usize) -> Loaded<'p> {
        let is_whole = self.options.whole_program;
        let driver = Driver::new(&self.pair, &self.reach);
        let (targets, driver) =
            if is_whole { self.embedded_in(driver) } else { self.driven_by(driver) };
        let load = |side: usize| {
            let libraries =
                Vec::from_iter(self.pair.programs[side].libraries.iter().chain([&driver]));
            let platform = self.pair.platforms[side].clone();
            let settings =
                Settings { platform, tests_claims: side == 1, ..self.options.machine.clone() };
            let opaque = |reference, member: &_| {
                with_opaque_body(&self.pair, reference, member).filter(|_| !is_whole)
            };
            Machine::with_harness(harness::library(), &libraries, &opaque, settings)
        };
        let solver = Solver::new(self.options.solver.clone());
        Loaded { machines: (0..sides).map(load).collect(), targets, solver }
    }

    fn driven_by(&self, mut driver: Driver<'_, 'p>) -> (Vec<Target<'p>>, Library) {
        let entries = FxHashSet::from_iter(self.entries.shared.iter().map(|it| it.member));
        let with_hidden_changes = self.changes.members.keys().filter(|it| !entries.contains(it));
        let with_hidden_changes = with_hidden_changes.map(|member| member.library).collect();
        let targets =
            self.entries.shared.iter().map(|it| self.target(it, &mut driver, &with_hidden_changes));
        (targets.collect(), driver.finish())
    }

    /// Each entry point counts as changed, since all of its claims are to be tested.
    fn embedded_in(&self, driver: Driver<'_, 'p>) -> (Vec<Target<'p>>, Library) {
        let all = entry_points::shared(&self.pair);
        let mut embedder = Embedder::new(driver, &all);
        let pieces =
            Vec::from_iter(self.changes.members.values().flat_map(|it| &it[1].all).copied());
        let targets = self.entries.shared.iter().map(|entry| Target {
            entry: entry.clone(),
            start: embedder.add_entry(entry),
            nearness: Nearness::Changed,
            changed: [Vec::new(), pieces.clone()],
            around: Default::default(),
            literals: Vec::new(),
        });
        (targets.collect(), embedder.finish())
    }

    fn target(
        &self,
        entry: &Entry<'p>,
        driver: &mut Driver<'_, 'p>,
        with_hidden_changes: &FxHashSet<LibraryRef>,
    ) -> Target<'p> {
        let Reached { code: reached, named, is_complete } = self.reach.reached_from(entry);
        let mentions = || reached[..named].iter().filter_map(|&code| self.reach.mentions(code));
        let changed = [0, 1]
            .map(|side| Vec::from_iter(mentions().flat_map(|it| it.changed[side].iter().copied())));
        let around = [0, 1]
            .map(|side| Vec::from_iter(mentions().flat_map(|it| it.around[side].iter().copied())));
        let nearness = match self.reach.leads_to_changes(entry) {
            true if self.changes.members.contains_key(&entry.member) => Nearness::Changed,
            true if with_hidden_changes.contains(&entry.member.library) => Nearness::Neighbour,
            true => Nearness::Caller,
            false if self.reach.is_all_affected => Nearness::Distant,
            // When all entries are checked, the one that leaves the state answers for it.
            false if self.options.entry.is_some() && self.may_meet_state(entry, &reached) => {
                Nearness::Distant
            }
            false => Nearness::Unaffected,
        };
        let has_client = nearness > Nearness::Unaffected || self.options.choices.is_some();
        let literals = if has_client && !entry.is_main {
            self.literals(entry, &reached[..named])
        } else {
            Vec::new()
        };
        let start = driver.add_entry(entry, &reached, is_complete, has_client);
        Target { entry: entry.clone(), start, nearness, changed, around, literals }
    }

    /// Whether what the entry does, or gives, may depend on objects that changed code has touched.
    fn may_meet_state(&self, entry: &Entry, reached: &[Code]) -> bool {
        let mut has_objects = entry.declaration.is_instance_member();
        each_class(&entry.declaration.value_type(), &mut |class| {
            has_objects |= self.pair.original().is_own(class.library)
        });
        let is_state = |code: &Code| matches!(*code, Code::Static(field) if self.pair.is_static_variable(field));
        !entry.is_main && (has_objects || reached.iter().any(is_state))
    }

    /// Those of the code in `reached`, and then of the other members of the entry's class.
    fn literals(&self, entry: &Entry, reached: &[Code]) -> Vec<Constant> {
        let class = entry.member.class_ref().and_then(|class| self.pair.original().class(class));
        let siblings = class.into_iter().flat_map(|class| {
            class
                .members
                .iter()
                .map(|member| Code::of(class.reference.member_named(member.name), member))
        });
        let mentions =
            reached.iter().copied().chain(siblings).filter_map(|code| self.reach.mentions(code));
        distinct(mentions.flat_map(|it| it.literals.iter().cloned()), MAX_LITERALS)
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
        } else if !self.entries.shared.is_empty() {
            let loaded = self.load(2);
            self.add_entries(&loaded, &mut report, &mut reached);
            relevant = self.options.entry.as_ref().map(|_| loaded.targets[0].changed.clone());
        }
        self.add_declarations(&mut report);
        let options = self.options;
        let [main, kept] = self.pair.programs.map(Program::main);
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
            changed
                .iter()
                .zip(&reached)
                .flat_map(|(all, run)| all.iter().filter(|it| !run.contains(it)))
                .count()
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

    fn add_entries(
        &self,
        loaded: &Loaded,
        report: &mut Report,
        reached: &mut [FxHashSet<Node>; 2],
    ) {
        let outcomes = inquire_into_all(loaded, &self.private_names, self.options);
        let (mut foreign, mut tested) = (None, Tested::default());
        for (index, outcome) in outcomes.into_iter().enumerate() {
            reached
                .iter_mut()
                .zip(outcome.reached)
                .for_each(|(all, by_entry)| all.extend(by_entry));
            foreign = foreign.or(outcome.foreign.map(|witness| (index, witness)));
            report.rules.extend(outcome.rules);
            report.entries.push(outcome.report);
            tested.add(&outcome.claims);
        }
        report.claims =
            ClaimCounts::new(self.pair.programs[1], loaded.machines[1].claim_count(), &tested);
        // A difference that no entry has claimed stays with the one whose search found it.
        if let Some((index, witness)) = foreign.filter(|_| self.options.entry.is_none())
            && report.verdict() != Verdict::Different
        {
            report.entries[index].finding = Finding::Different(witness.into());
        }
    }

    fn add_declarations(&self, report: &mut Report) {
        let Declarations { retyped, lost, gained, moved } = &self.declarations;
        for witness in retyped {
            let finding = Finding::Different(witness.clone().into());
            match report.entries.iter_mut().find(|entry| entry.name == witness.entry) {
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
