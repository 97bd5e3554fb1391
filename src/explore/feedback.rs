//! What a turn has shown that no earlier one has, by which a search is steered.

use rustc_hash::FxHashSet;

use super::walk::{Walk, Walker};
use crate::kernel::Node;
use crate::machine::Machine;

/// More would take longer to look at than a turn does.
const MAX_GOALS: usize = 500;

pub(crate) struct Feedback {
    /// The probes of the changed members, each with its side and how often it had run by the last turn.
    goals: Vec<(usize, usize, u32)>,
    /// The side and probe of each piece of changed code.
    changes: Vec<(usize, usize)>,
    /// Each goal, with the orders of magnitude of how often single turns have run it.
    counts: FxHashSet<(usize, u32)>,
    shapes: FxHashSet<u64>,
    reached: usize,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Novelty {
    /// It ran some of a member that has changed.
    pub ran_changes: bool,
    /// Code ran for the first time, or changed code a new number of times.
    pub is_new_in_code: bool,
    pub is_new_in_shape: bool,
    /// The programs hold different data, which a later call may show.
    pub has_unequal_data: bool,
}

impl Feedback {
    pub fn new(machines: &[Machine], changed: &[Vec<Node>], around: &[Vec<Node>]) -> Feedback {
        let probes = |nodes: &[Vec<Node>]| {
            Vec::from_iter(machines.iter().zip(nodes).enumerate().flat_map(
                |(side, (machine, nodes))| {
                    nodes
                        .iter()
                        .filter_map(move |&node| Some((side, machine.probe_of(node)?)))
                        .take(MAX_GOALS)
                },
            ))
        };
        let goals = probes(around).into_iter().map(|(side, probe)| (side, probe, 0)).collect();
        let (counts, shapes) = Default::default();
        Feedback { goals, changes: probes(changed), counts, shapes, reached: 0 }
    }

    pub(super) fn has_run_all_changes(&self, walker: &Walker) -> bool {
        self.changes.iter().all(|&(side, probe)| walker.recorders[side].hits(probe) > 0)
    }

    /// About the code that has run since the last time.
    pub(super) fn novelty_of_code(&mut self, walker: &Walker) -> Novelty {
        let is_new_in_code =
            std::mem::replace(&mut self.reached, walker.reached_count()) < self.reached;
        let mut novelty = Novelty { is_new_in_code, ..Novelty::default() };
        for (index, (side, probe, known)) in self.goals.iter_mut().enumerate() {
            let hits = walker.recorders[*side].hits(*probe);
            if let Some(magnitude) = (hits - std::mem::replace(known, hits)).checked_ilog2() {
                novelty.ran_changes = true;
                novelty.is_new_in_code |= self.counts.insert((index, magnitude));
            }
        }
        novelty
    }

    /// Adds to `novelty` what the canonical states of `walk` show.
    pub(super) fn add_novelty_of_state(
        &mut self,
        novelty: &mut Novelty,
        walker: &Walker,
        walk: &Walk,
    ) {
        let sides = walker.machines.iter().zip(&walk.sides);
        let sketches = Vec::from_iter(sides.map(|(machine, side)| machine.sketch(&side.state)));
        novelty.has_unequal_data = sketches.iter().any(|it| it.digest != sketches[0].digest);
        for shape in sketches.into_iter().flat_map(|it| it.shapes) {
            novelty.is_new_in_shape |=
                self.shapes.insert(shape ^ u64::from(novelty.has_unequal_data));
        }
    }
}
