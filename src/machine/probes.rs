//! What reports need to know about the statements and expressions of a program. Each has a probe,
//! which is a number. Platform code has the probe 0.

use std::cmp::Reverse;
use std::sync::OnceLock;

use super::code::Slot;
use crate::kernel::{MemberRef, Node, Symbol};

#[derive(Default)]
pub(super) struct Probes {
    /// These two start at the probe 1.
    nodes: Vec<Option<Node>>,
    scopes: Vec<Variables>,
    /// Each with those that were in scope before it.
    declarations: Vec<(Symbol, u32, Variables)>,
    /// Each with its last probe.
    members: Vec<(u32, MemberRef)>,
    /// The probes, in the order of their nodes.
    by_node: OnceLock<Vec<u32>>,
}

/// A function's variables that are in scope somewhere: one more than the index of the newest.
#[derive(Clone, Copy, Default)]
pub(super) struct Variables(u32);

impl Probes {
    pub fn add(&mut self, node: Option<Node>, variables: Variables) -> u32 {
        self.nodes.push(node);
        self.scopes.push(variables);
        self.nodes.len() as u32
    }

    /// `earlier`, and a variable in this local slot.
    pub fn declare(&mut self, earlier: Variables, name: Symbol, slot: u32) -> Variables {
        self.declarations.push((name, slot, earlier));
        Variables(self.declarations.len() as u32)
    }

    /// The probes since the last time are those of `member`.
    pub fn end_member(&mut self, member: MemberRef) {
        self.members.push((self.nodes.len() as u32, member));
    }

    pub fn member(&self, probe: u32) -> Option<MemberRef> {
        Some(self.members.get(self.members.partition_point(|it| it.0 < probe))?.1)
    }

    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    pub fn shrink_to_fit(&mut self) {
        self.nodes.shrink_to_fit();
        self.scopes.shrink_to_fit();
        self.declarations.shrink_to_fit();
    }

    pub fn node(&self, probe: u32) -> Option<Node> {
        self.nodes[probe as usize - 1]
    }

    /// The last probe of `node`.
    pub fn find(&self, node: Node) -> Option<u32> {
        let sorted = self.by_node.get_or_init(|| {
            let mut probes = Vec::from_iter(1..=self.nodes.len() as u32);
            probes.sort_unstable_by_key(|&probe| (self.node(probe), Reverse(probe)));
            probes.dedup_by_key(|probe| self.node(*probe));
            probes
        });
        Some(sorted[sorted.binary_search_by_key(&Some(node), |&it| self.node(it)).ok()?])
    }

    /// Newest first.
    pub fn variables(&self, probe: u32) -> impl Iterator<Item = (Symbol, Slot)> {
        let newest = |Variables(number)| self.declarations.get((number as usize).checked_sub(1)?);
        let first = newest(self.scopes[probe as usize - 1]);
        let all = std::iter::successors(first, move |(_, _, earlier)| newest(*earlier));
        all.map(|&(name, slot, _)| (name, Slot::Local(slot)))
    }
}
