//! The states between two turns: which are kept, and from which a walk goes on.

use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use super::{MAX_TURNS, Sequences};
use crate::explore::feedback::Novelty;
use crate::explore::graph::{Edge, NodeKind};
use crate::explore::walk::Walk;
use crate::machine::Question;

const MAX_BYTES: usize = 64 << 20;

/// A node, and the first path to it.
pub(super) struct Prefix<'m> {
    pub node: NodeIndex,
    pub walk: Walk<'m>,
    pub depth: usize,
    pub has_unequal_data: bool,
    /// Of its objects and statics, in order.
    pub shapes: Vec<u64>,
    pub visits: u32,
}

impl<'m> Sequences<'m> {
    /// The prefix for the canonical states of `walk`, to which a turn has led `from` another.
    pub(super) fn add_prefix(
        &mut self,
        from: usize,
        walk: Walk<'m>,
        shapes: Vec<u64>,
        novelty: Novelty,
    ) -> usize {
        let Prefix { node: from_node, depth, has_unequal_data: had_unequal_data, .. } =
            self.prefixes[from];
        let (node, _) = self.graph.add(NodeKind::Choice(Question::Turn), walk.states());
        self.graph.graph.update_edge(from_node, node, Edge::default());
        let prefix = *self.by_node.entry(node).or_insert(self.prefixes.len());
        if prefix < self.prefixes.len() {
            return prefix;
        }
        let Novelty { is_new_in_code, is_new_in_shape, has_unequal_data, .. } = novelty;
        let (has_parted, depth) = (has_unequal_data && !had_unequal_data, depth + 1);
        self.promising.extend((is_new_in_code || is_new_in_shape || has_parted).then_some(prefix));
        self.leads.extend((has_parted && is_new_in_shape && depth < MAX_TURNS).then_some(prefix));
        if has_unequal_data && is_new_in_shape {
            self.last_progress = self.walker.spent;
        }
        self.prefixes.push(Prefix { node, walk, depth, has_unequal_data, shapes, visits: 0 });
        prefix
    }

    /// If the graph is full, keeps the start, the prefixes of the seeds, and as many promising ones
    /// as half the room holds.
    pub(super) fn make_room(&mut self) {
        if self.graph.bytes <= MAX_BYTES {
            return;
        }
        let mut old = Vec::from_iter(std::mem::take(&mut self.prefixes).into_iter().map(Some));
        (self.graph, self.by_node, self.taken) = Default::default();
        self.pruned += old.len();
        let (mut seeds, promising) =
            (std::mem::take(&mut self.seeds), std::mem::take(&mut self.promising));
        let mut renumbered = FxHashMap::default();
        for index in [0]
            .into_iter()
            .chain(seeds.iter().rev().map(|seed| seed.prefix))
            .chain(promising.into_iter().rev())
        {
            if let Some(prefix) = old[index].take().filter(|_| self.graph.bytes < MAX_BYTES / 2) {
                let (node, _) =
                    self.graph.add(NodeKind::Choice(Question::Turn), prefix.walk.states());
                renumbered.insert(index, self.prefixes.len());
                self.by_node.insert(node, self.prefixes.len());
                self.prefixes.push(Prefix { node, ..prefix });
            }
        }
        seeds.retain_mut(|seed| renumbered.get(&seed.prefix).map(|&it| seed.prefix = it).is_some());
        self.leads = self.leads.iter().filter_map(|it| renumbered.get(it).copied()).collect();
        (self.seeds, self.promising) = (seeds, (0..self.prefixes.len()).collect());
        self.pruned -= self.prefixes.len();
    }

    pub(super) fn choose_prefix(&mut self) -> usize {
        let random = &mut self.random_answers.random;
        let drawn = match random.u32(..8) {
            0 | 1 => return 0,
            2..7 => [(); 3].map(|()| self.promising[random.usize(..self.promising.len())]),
            _ => [(); 3].map(|()| random.usize(..self.prefixes.len())),
        };
        let cost = |&index: &usize| {
            let prefix = &self.prefixes[index];
            (prefix.visits as usize + 1)
                * (prefix.depth + 4)
                * if prefix.has_unequal_data { 1 } else { 3 }
        };
        let chosen = drawn.into_iter().min_by_key(cost).unwrap_or(0);
        self.prefixes[chosen].visits += 1;
        chosen
    }
}
