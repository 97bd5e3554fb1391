//! The entries of a check as targets of the search.

use rustc_hash::FxHashSet;

use super::Options;
use super::changes::Changes;
use super::driver::Driver;
use super::entries::Entry;
use super::loaded::Loaded;
use super::mode::Mode;
use super::pair::Pair;
use super::reach::{Code, MAX_REACHED, Reach, Reached};
use super::summary::{MAX_LITERALS, Summary, distinct};
use super::visibility::each_class;
use crate::explore::{Distances, Walk};
use crate::kernel::{Constant, Function, Node};
use crate::machine::{Machine, Recorder, Routine, Tables};

/// A search aims at no more pieces of a program than this.
const MAX_PIECES: usize = 2000;

/// An entry that waits for its turn.
pub(super) struct Candidate<'p> {
    pub entry: &'p Entry<'p>,
    pub nearness: Nearness,
    pub reaches_changed_pieces: bool,
}

/// An entry that is ready to run. It may be large, so it lasts only as long as its search.
pub(super) struct Target<'p> {
    pub entry: &'p Entry<'p>,
    /// The driver's function for it and the driver's tables, as each program has them.
    routines: Vec<(Routine, Box<dyn Tables + 'p>)>,
    pub nearness: Nearness,
    /// The changed pieces that it may reach, in each program.
    pub changed: [Vec<Node>; 2],
    /// All the pieces of the members that those are in.
    pub around: [Vec<Node>; 2],
    /// The numbers and strings of the code that it may reach, nearest first.
    pub literals: Vec<Constant>,
    pub reach: &'p Reach,
}

/// How an entry stands to the changed code, judged by names.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Nearness {
    Unaffected,
    /// It may run some only through the platform, or meet state that some has left.
    Distant,
    Caller,
    /// It is a caller of a changed member that is no entry, and in its library or the nearest.
    Neighbour,
    Changed,
}

/// What the targets of a check are made from.
#[derive(Clone, Copy)]
pub(super) struct Analysis<'c, 'p> {
    pub pair: &'c Pair<'p>,
    pub changes: &'c Changes,
    pub reach: &'c Reach,
    pub options: &'c Options,
    /// Whether or not they are to be checked. Those of a whole program are its entry points.
    pub all_entries: &'c [Entry<'p>],
}

pub(super) struct Targets<'c, 'p> {
    pub candidates: Vec<Candidate<'c>>,
    pub loaded: Loaded<'c, 'p>,
    analysis: Analysis<'c, 'p>,
    entries: &'c [Entry<'p>],
}

impl<'c, 'p> Targets<'c, 'p> {
    /// Loads the first `sides` programs, with a driver for `entries`.
    pub fn new(analysis: Analysis<'c, 'p>, entries: &'c [Entry<'p>], sides: usize) -> Self {
        let mut driver = Driver::new(analysis.pair, analysis.reach);
        let candidates = match analysis.entry_points() {
            Some(all) => {
                driver.declare_entry_points(all);
                // Each counts as changed, since all of its claims are to be tested.
                let nearness = Nearness::Changed;
                let reaches_changed_pieces = analysis.all_pieces().next().is_some();
                let candidate = |entry| Candidate { entry, nearness, reaches_changed_pieces };
                entries.iter().map(candidate).collect()
            }
            None => analysis.declare(entries, &mut driver),
        };
        let loaded = Loaded::new(analysis.pair, driver, analysis.options, sides);
        Targets { candidates, loaded, analysis, entries }
    }

    /// For the candidate at `index`.
    pub fn target(&self, index: usize) -> Target<'_> {
        let (analysis, entry) = (self.analysis, &self.entries[index]);
        let nearness = self.candidates[index].nearness;
        let (routines, changed, around, literals) = Default::default();
        let mut target =
            Target { entry, routines, nearness, changed, around, literals, reach: analysis.reach };
        if let Some(all) = analysis.entry_points() {
            target.routines = self.load(self.loaded.driver.entry_point_function(entry, all));
            target.changed[1].extend(analysis.all_pieces());
            return target;
        }
        let reached = analysis.reach.reached_from(entry);
        target.routines = self.load(self.loaded.driver.entry_function(entry, &reached));
        let own = analysis.changes.members.get(&entry.member);
        for side in 0..2 {
            let own = own.map(|versions| &versions[side]).into_iter();
            let changed = own.clone().flat_map(|it| it.changed.iter().map(|piece| piece.node));
            target.changed[side] = nearest(changed, reached.direct(), |it| &it.changed[side]);
            let around = own.flat_map(|it| it.all.iter().copied());
            target.around[side] = nearest(around, reached.direct(), |it| &it.around[side]);
        }
        if analysis.has_client(entry, nearness) {
            target.literals = analysis.literals(entry, &reached);
        }
        target
    }

    fn load(&self, function: Function) -> Vec<(Routine, Box<dyn Tables + '_>)> {
        let loaded = &self.loaded;
        let load =
            |side| (loaded.routine(side, function.clone()), Box::new(loaded.tables(side)) as _);
        (0..loaded.machines.len()).map(load).collect()
    }
}

/// The first few `pieces` of `summaries`. Members of one name have one summary, so the entry's
/// `own` are put first.
fn nearest(
    own: impl Iterator<Item = Node>,
    summaries: &[&Summary],
    pieces: impl Fn(&Summary) -> &[Node],
) -> Vec<Node> {
    distinct(own.chain(summaries.iter().flat_map(|it| pieces(it)).copied()), MAX_PIECES)
}

impl<'c, 'p> Analysis<'c, 'p> {
    fn entry_points(self) -> Option<&'c [Entry<'p>]> {
        self.options.whole_program.then_some(self.all_entries)
    }

    /// The changed pieces that `entry` may reach, each with the index of its program.
    pub fn changed_pieces(self, entry: &Entry) -> Vec<(usize, Node)> {
        if self.options.whole_program {
            return self.all_pieces().map(|node| (1, node)).collect();
        }
        let reached = self.reach.reached_from(entry);
        let sides = reached.direct().iter().flat_map(|it| it.changed.iter().enumerate());
        sides.flat_map(|(side, nodes)| nodes.iter().map(move |&node| (side, node))).collect()
    }

    /// Those of the changed members in the transformed program.
    fn all_pieces(self) -> impl Iterator<Item = Node> {
        self.changes.members.values().flat_map(|versions| &versions[1].all).copied()
    }

    fn declare(self, entries: &'c [Entry<'p>], driver: &mut Driver<'_, 'p>) -> Vec<Candidate<'c>> {
        let members = FxHashSet::from_iter(entries.iter().map(|entry| entry.member));
        let hidden = self.changes.members.keys().filter(|it| !members.contains(it));
        let with_hidden_changes = FxHashSet::from_iter(hidden.map(|member| member.library));
        let distance = |entry: &Entry| self.reach.distance(entry.member);
        let least = entries.iter().filter_map(distance).min().filter(|&calls| calls > 0);
        let candidate = |entry: &'c Entry<'p>| {
            let is_near =
                with_hidden_changes.contains(&entry.member.library) || distance(entry) == least;
            let nearness = self.nearness(entry, is_near);
            let mut candidate = Candidate { entry, nearness, reaches_changed_pieces: false };
            driver.declare_entry(entry);
            if nearness > Nearness::Unaffected || self.options.choices.is_some() {
                let reached = self.reach.reached_from(entry);
                let mut changed = reached.direct().iter().flat_map(|it| &it.changed);
                candidate.reaches_changed_pieces = changed.any(|pieces| !pieces.is_empty());
                if self.has_client(entry, nearness) {
                    driver.declare_client(entry);
                }
            }
            candidate
        };
        let candidates = entries.iter().map(candidate).collect();
        // A replay must meet the same choices, so these do not depend on which entries are checked.
        let is_affected =
            |it: &&Entry| self.reach.is_all_affected || self.reach.leads_to_changes(it.code());
        let mut affected = Vec::from_iter(self.all_entries.iter().filter(is_affected));
        affected.sort_by_key(|entry| !self.changes.members.contains_key(&entry.member));
        affected.into_iter().for_each(|entry| driver.allow_subtypes(entry));
        driver.finish();
        candidates
    }

    fn nearness(self, entry: &Entry, is_near: bool) -> Nearness {
        match self.reach.leads_to_changes(entry.code()) {
            true if self.changes.members.contains_key(&entry.member) => Nearness::Changed,
            true if is_near => Nearness::Neighbour,
            true => Nearness::Caller,
            false if self.reach.is_all_affected => Nearness::Distant,
            // When all entries are checked, the one that leaves the state answers for it.
            false if self.options.entry.is_some() && self.may_meet_state(entry) => {
                Nearness::Distant
            }
            false => Nearness::Unaffected,
        }
    }

    /// Whether what the entry does, or gives, may depend on objects that changed code has touched.
    fn may_meet_state(self, entry: &Entry) -> bool {
        let mut has_objects = entry.declaration.is_instance_member();
        each_class(&entry.declaration.value_type(), &mut |class| {
            has_objects |= self.pair.original().is_own(class.library)
        });
        let has_statics = || self.reach.reached_from(entry).static_variables(self.pair).count() > 0;
        !entry.is_main && (has_objects || has_statics())
    }

    fn has_client(self, entry: &Entry, nearness: Nearness) -> bool {
        !entry.is_main && (nearness > Nearness::Unaffected || self.options.choices.is_some())
    }

    /// Those of the code that the entry reaches, and then of the other members of its class.
    fn literals(self, entry: &Entry, reached: &Reached) -> Vec<Constant> {
        let class = entry.member.class_ref().and_then(|class| self.pair.original().class(class));
        let siblings = class.into_iter().flat_map(|class| {
            let members = class.members.iter().take(MAX_REACHED);
            members.map(|member| Code::of(class.reference.member_named(member.name), member))
        });
        let siblings = siblings.filter_map(|code| self.reach.summary(code));
        let literals = reached.direct().iter().copied().chain(siblings).flat_map(|it| &it.literals);
        distinct(literals, MAX_LITERALS).into_iter().map(|it| it.clone().into()).collect()
    }
}

impl Candidate<'_> {
    pub fn may_run_changes(&self) -> bool {
        self.nearness > Nearness::Unaffected
    }
}

impl Target<'_> {
    pub fn may_run_changes(&self) -> bool {
        self.nearness > Nearness::Unaffected
    }

    /// The start of its paths in one mode.
    pub fn walk<'m>(
        &'m self,
        machines: &'m [Machine],
        mode: Mode,
        writes_source: bool,
    ) -> Walk<'m> {
        /// The harness asks for its mode before it does anything else.
        const STEPS_TO_CONFIGURE: u64 = 100;
        Walk::new(machines.iter().zip(&self.routines).map(|(machine, (routine, tables))| {
            let mut state = machine.start_routine(routine, &**tables);
            machine.advance(&mut state, &mut { STEPS_TO_CONFIGURE }, &mut Recorder::default());
            if state.question().is_some() {
                state.answer(&mode.setting(writes_source));
            }
            state
        }))
    }
}
