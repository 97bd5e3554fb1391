//! What a turn has shown that no earlier one has, by which a search is steered.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::walk::{Walk, Walker};
use crate::kernel::{MemberRef, Node};
use crate::machine::Machine;

/// More would take longer to look at than a turn does.
const MAX_GOALS: usize = 500;

/// Through how many calls a member may come to changed code, if it can.
pub(crate) trait Distances {
    fn distance(&self, member: MemberRef) -> Option<u32>;
}

pub(crate) struct Feedback<'d> {
    /// How much code has run that leads to changed code. The nearer counts for more.
    pub(super) headway: u64,
    distances: &'d dyn Distances,
    /// The pieces of the changed members.
    goals: Vec<Goal>,
    /// The pairs of goals that are the same piece in the two programs.
    twins: Vec<[usize; 2]>,
    /// Each goal, with the orders of magnitude of how often single turns have run it, and whether
    /// the programs parted in them.
    counts: FxHashSet<(usize, u32, bool)>,
    shapes: FxHashSet<u64>,
    /// How many probes of each program have been reached.
    reached: [usize; 2],
}

struct Goal {
    side: usize,
    probe: usize,
    is_changed: bool,
    /// How often it has run in all, and in the last turn.
    hits: u32,
    last_hits: u32,
}

/// How near a turn came to showing a difference.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Closeness {
    #[default]
    Elsewhere,
    CalledEntry,
    /// New code ran in a member that is this many calls from a changed one.
    Approached(Reverse<u32>),
    RanChangedMember,
    RanChange,
    /// The programs took different ways through code that both have.
    Parted,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Novelty {
    pub closeness: Closeness,
    /// Code ran for the first time, or changed code a new number of times.
    pub is_new_in_code: bool,
    pub is_new_in_shape: bool,
    /// The programs hold different data, which a later call may show.
    pub has_unequal_data: bool,
    /// An object or a static that was there before has another shape.
    pub has_altered: bool,
}

impl Closeness {
    pub fn ran_changed_member(self) -> bool {
        self >= Closeness::RanChangedMember
    }
}

impl<'d> Feedback<'d> {
    /// `around` has all the pieces of the members that the `changed` ones are in.
    pub fn new(
        machines: &[Machine],
        changed: &[Vec<Node>],
        around: &[Vec<Node>],
        distances: &'d dyn Distances,
    ) -> Self {
        let mut goals = Vec::new();
        for (side, machine) in machines.iter().enumerate() {
            let is_changed = FxHashSet::from_iter(&changed[side]);
            let kept = around[side].iter().filter(|it| !is_changed.contains(it));
            for (nodes, is_changed) in
                [(changed[side].clone(), true), (kept.copied().collect(), false)]
            {
                let probes = nodes.into_iter().filter_map(|node| machine.probe_of(node));
                let goal = |probe| Goal { side, probe, is_changed, hits: 0, last_hits: 0 };
                goals.extend(probes.take(MAX_GOALS).map(goal));
            }
        }
        let [before, after] = [0, 1].map(|side| {
            Vec::from_iter(
                (0..goals.len()).filter(|&it| goals[it].side == side && !goals[it].is_changed),
            )
        });
        let are_aligned = before.len() == after.len();
        let twins = before.into_iter().zip(after).filter(|_| are_aligned).map(Into::into).collect();
        let (counts, shapes) = Default::default();
        Feedback { headway: 0, distances, goals, twins, counts, shapes, reached: [0; 2] }
    }

    pub(super) fn has_run_all_changes(&self) -> bool {
        self.goals.iter().all(|goal| goal.hits > 0 || !goal.is_changed)
    }

    pub(super) fn has_run_changes(&self) -> bool {
        self.goals.iter().any(|goal| goal.hits > 0 && goal.is_changed)
    }

    /// About the code that has run since the last time.
    pub(super) fn novelty_of_code(&mut self, walker: &Walker) -> Novelty {
        for goal in &mut self.goals {
            let hits = walker.recorders[goal.side].hits(goal.probe);
            goal.last_hits = hits - std::mem::replace(&mut goal.hits, hits);
        }
        let last_hits = |goal: usize| self.goals[goal].last_hits;
        let has_parted =
            self.twins.iter().any(|&[left, right]| last_hits(left) != last_hits(right));
        let reached = [0, 1].map(|side| walker.recorders[side].reached().len());
        let known = std::mem::replace(&mut self.reached, reached);
        let mut novelty = Novelty { is_new_in_code: known != reached, ..Novelty::default() };
        for probe in walker.recorders[0].reached_since(known[0]) {
            if let Some(calls) =
                walker.machines[0].member_of(probe).and_then(|it| self.distances.distance(it))
            {
                self.headway += 64 >> calls.min(6);
                novelty.closeness = novelty.closeness.max(Closeness::Approached(Reverse(calls)));
            }
        }
        for (index, goal) in self.goals.iter().enumerate() {
            let Some(magnitude) = goal.last_hits.checked_ilog2() else { continue };
            novelty.is_new_in_code |= self.counts.insert((index, magnitude, has_parted));
            novelty.closeness = novelty.closeness.max(match (has_parted, goal.is_changed) {
                (true, _) => Closeness::Parted,
                (_, true) => Closeness::RanChange,
                _ => Closeness::RanChangedMember,
            });
        }
        novelty
    }

    /// Adds to `novelty` what the canonical states of `walk` show, and returns the shapes of its
    /// objects, in order. `earlier` has those from before the turn.
    pub(super) fn add_novelty_of_state(
        &mut self,
        novelty: &mut Novelty,
        walker: &Walker,
        walk: &Walk,
        earlier: &[u64],
    ) -> Vec<u64> {
        let sides = walker.machines.iter().zip(&walk.sides);
        let sketches = Vec::from_iter(sides.map(|(machine, side)| machine.sketch(&side.state)));
        novelty.has_unequal_data = sketches.iter().any(|it| it.digest != sketches[0].digest);
        let mut shapes = sketches[0].shapes.clone();
        shapes.sort_unstable();
        let mut rest = shapes.iter();
        novelty.has_altered = !earlier.iter().all(|old| rest.any(|new| new == old));
        for shape in sketches.into_iter().flat_map(|it| it.shapes) {
            novelty.is_new_in_shape |=
                self.shapes.insert(shape ^ u64::from(novelty.has_unequal_data));
        }
        shapes
    }
}
