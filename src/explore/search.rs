//! The order in which paths are tried.
//!
//! Every path is run to its end, taking the first alternative of each new choice. The other
//! alternatives wait, cheapest first: all paths with one unusual choice come before those with two,
//! unless they follow a path that reached new code. So the first difference has a short witness.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, VecDeque};
use std::rc::Rc;

use petgraph::graph::NodeIndex;

use super::graph::{Edge, Graph, NodeKind};
use super::path::{Comparison, Difference, Doubt, History, Path};
use super::side::{Side, Signal, stride_for};
use crate::kernel::MemberRef;
use crate::machine::{Cause, End, Event, EventKind, Machine, Recorder};

pub(crate) struct Limits<'o> {
    /// Steps for each program on one path. All of a search takes a small multiple of this.
    pub fuel: u64,
    pub max_states: usize,
    /// Follows only the path with these choices.
    pub choices: Option<&'o [usize]>,
    pub stops_at_difference: bool,
}

#[derive(Default)]
pub(crate) struct Findings {
    pub difference: Option<Difference>,
    /// The first one.
    pub doubt: Option<Doubt>,
    pub paths: usize,
    pub states: usize,
    /// How many paths called the entry and agreed to their end.
    pub agreeing_paths: usize,
    /// What was left out. If this is empty, every path was followed.
    pub bounds: BTreeSet<String>,
    /// The ways in which the entry returned or threw.
    pub results: BTreeSet<String>,
}

/// The steps that a path gets before the quicker ones have their turn.
const SLICE: u64 = 200_000;
/// Later choices of a path are not varied.
const MAX_VARIED_CHOICES: usize = 100;
/// Making this much of a state canonical takes about as long as a step.
const BYTES_PER_STEP: u64 = 64;
/// For the graph and the unfinished paths together.
const MAX_BYTES: usize = 256 << 20;
/// What an unusual choice costs, beside its index, and less after a path that reached new code.
const DEVIATION_COST: u32 = 100;
const PROMISING_DEVIATION_COST: u32 = 30;

pub(crate) struct Search<'m> {
    pub(super) machines: &'m [Machine],
    pub(super) graph: Graph<'m>,
    recorders: Vec<Recorder>,
    limits: Limits<'m>,
    findings: Findings,
    choice_points: Vec<ChoicePoint>,
    /// The cost, choice point and alternative of the paths that have not been started.
    frontier: BinaryHeap<Reverse<(u32, usize, usize)>>,
    /// The paths that used up their slice.
    slow: VecDeque<Path<'m>>,
    slow_bytes: usize,
    /// The steps of the busier program, on all paths together.
    spent: u64,
    first_path_steps: u64,
}

struct ChoicePoint {
    node: NodeIndex,
    alternatives: usize,
    history: History,
    steps: Vec<u64>,
}

impl<'m> Search<'m> {
    /// Starts the search by following its first path.
    pub fn new(machines: &'m [Machine], entry: MemberRef, limits: Limits<'m>) -> Self {
        let mut graph = Graph::default();
        let states: Rc<[_]> = machines.iter().map(|machine| machine.start(entry)).collect();
        let sides = states.iter().map(|state| Side::new(state.clone(), 0)).collect();
        let (from, _) = graph.add(NodeKind::Start, states);
        let mut search = Search {
            machines,
            graph,
            recorders: vec![Recorder::default(); machines.len()],
            limits,
            findings: Findings::default(),
            choice_points: Vec::new(),
            frontier: BinaryHeap::new(),
            slow: VecDeque::new(),
            slow_bytes: 0,
            spent: 0,
            first_path_steps: 0,
        };
        let (history, edge) = Default::default();
        search.start(Path { sides, history, from, edge, steps_at_node: 0 });
        search.first_path_steps = search.spent;
        search
    }

    pub fn recorders(&self) -> &[Recorder] {
        &self.recorders
    }

    /// Follows more paths, until there have been `paths`, or they have taken `steps` together. The
    /// first path's steps are free, since it must be followed however long it is.
    pub fn extend(&mut self, paths: usize, steps: u64) {
        while !self.is_settled() && self.has_room() && self.findings.paths < paths {
            if self.spent - self.first_path_steps >= steps {
                return;
            } else if let Some(Reverse((cost, point, alternative))) = self.frontier.pop() {
                let path = self.branch(cost, point, alternative);
                self.start(path);
            } else if !self.finish_slow_path() {
                return;
            }
        }
    }

    /// Runs the slow paths on, since one that is left unfinished may hide a difference.
    pub fn finish(&mut self) -> Findings {
        while !self.is_settled() && self.finish_slow_path() {}
        if !self.frontier.is_empty() {
            self.findings.bounds.insert("only the most ordinary paths were followed".into());
        }
        self.findings.bounds.extend(self.recorders.iter().flat_map(|it| it.bounds.clone()));
        self.findings.states = self.graph.graph.node_count();
        std::mem::take(&mut self.findings)
    }

    fn finish_slow_path(&mut self) -> bool {
        let Some(path) = self.slow.pop_front() else { return false };
        self.slow_bytes -= path.bytes();
        let fuel = self.limits.fuel;
        let left = fuel.saturating_mul(2).saturating_sub(self.spent);
        let until = fuel.min(path.steps().saturating_add(left));
        if let Some(unfinished) = self.follow(path, until) {
            let side = unfinished.sides.iter().position(|side| side.signal.is_none());
            self.doubt(unfinished, Doubt::Limit(side.unwrap_or(0), Cause::Fuel(until)));
        }
        true
    }

    fn is_settled(&self) -> bool {
        self.limits.stops_at_difference && self.findings.difference.is_some()
    }

    fn has_room(&self) -> bool {
        self.graph.graph.node_count() < self.limits.max_states
            && self.graph.bytes + self.slow_bytes < MAX_BYTES
    }

    fn branch(&mut self, cost: u32, index: usize, alternative: usize) -> Path<'m> {
        let point = &self.choice_points[index];
        if alternative + 1 < point.alternatives {
            self.frontier.push(Reverse((cost + 1, index, alternative + 1)));
        }
        let states = self.graph.graph[point.node].states.iter().cloned();
        let mut path = Path {
            sides: states
                .zip(&point.steps)
                .map(|(state, &steps)| Side::new(state, steps))
                .collect(),
            history: History { cost, ..point.history.clone() },
            from: point.node,
            edge: Edge { choice: Some(alternative), ..Edge::default() },
            steps_at_node: point.steps[0],
        };
        choose(&mut path, alternative);
        path
    }

    fn start(&mut self, path: Path<'m>) {
        self.findings.paths += 1;
        let until = self.limits.fuel.min(path.steps() + SLICE);
        let Some(unfinished) = self.follow(path, until) else { return };
        let are_all_busy = unfinished.sides.iter().all(|side| side.steps >= SLICE / 8);
        if unfinished.history.has_extreme_input && are_all_busy {
            self.cut_off(unfinished);
        } else {
            self.slow_bytes += unfinished.bytes();
            self.slow.push_back(unfinished);
        }
    }

    /// Returns the path if it has not ended by step `until`.
    fn follow(&mut self, mut path: Path<'m>, until: u64) -> Option<Path<'m>> {
        let reached =
            |search: &Self| search.recorders.iter().map(Recorder::reached_count).sum::<usize>();
        let (reached_before, first_new_point) = (reached(self), self.choice_points.len());
        let unfinished = loop {
            let mut longest = 0;
            for (index, side) in path.sides.iter_mut().enumerate() {
                let steps = side.steps;
                side.advance(&self.machines[index], &mut self.recorders[index], until);
                longest = longest.max(side.steps - steps);
            }
            self.spent += longest;
            match path.compare() {
                None => break Some(path),
                Some(comparison) => match self.go_on(path, comparison) {
                    Some(going) => path = going,
                    None => break None,
                },
            }
        };
        let is_promising = first_new_point > 0 && reached(self) > reached_before;
        let deviation = if is_promising { PROMISING_DEVIATION_COST } else { DEVIATION_COST };
        for (index, point) in self.choice_points.iter().enumerate().skip(first_new_point) {
            self.frontier.push(Reverse((point.history.cost + deviation, index, 1)));
        }
        unfinished
    }

    /// Acts on what the sides have shown. Returns the path unless it has ended or merged.
    fn go_on(&mut self, path: Path<'m>, comparison: Comparison) -> Option<Path<'m>> {
        let end = match comparison {
            Comparison::Agree(Signal::Event(event)) => return self.pass_event(path, &event),
            Comparison::Agree(Signal::Choice(count)) => return self.pass_choice(path, count),
            Comparison::Agree(Signal::Diverges) => NodeKind::Diverges,
            Comparison::Agree(Signal::End(End::Uncaught(text))) => NodeKind::Uncaught(text),
            Comparison::Agree(Signal::End(End::Exited(code))) => NodeKind::Exited(code),
            Comparison::Agree(Signal::End(_)) => NodeKind::Finished,
            Comparison::Differ => {
                self.differ(path);
                return None;
            }
            Comparison::Unsure(doubt) => {
                self.doubt(path, doubt);
                return None;
            }
        };
        self.findings.agreeing_paths += usize::from(path.history.has_called);
        self.end(path, end);
        None
    }

    fn pass_event(&mut self, mut path: Path<'m>, event: &Event) -> Option<Path<'m>> {
        match event.kind {
            EventKind::Bound => self.findings.bounds.insert(event.text.to_string()),
            EventKind::Result => self.findings.results.insert(event.text.to_string()),
            _ => false,
        };
        path.history.note(event);
        path.edge.note(event);
        path.sides.iter_mut().for_each(|side| side.signal = None);
        // Checkpoints thin out, so that a long run needs few; a short cycle still repeats on them.
        let spacing = (8 * stride_for(&self.graph.graph[path.from].states[0]))
            << (path.history.checkpoints / 64).min(32);
        if path.sides[0].steps - path.steps_at_node < spacing || !self.has_room() {
            return Some(path);
        }
        path.history.checkpoints += 1;
        self.pass_node(path, NodeKind::Checkpoint)
    }

    fn pass_choice(&mut self, mut path: Path<'m>, alternatives: usize) -> Option<Path<'m>> {
        let made = path.history.choices.len();
        let scripted = self.limits.choices.map(|choices| choices.get(made).copied().unwrap_or(0));
        let alternative = scripted.unwrap_or(0);
        if alternative >= alternatives {
            self.doubt(path, Doubt::NoSuchChoice);
            return None;
        }
        if made < MAX_VARIED_CHOICES {
            path = self.pass_node(path, NodeKind::Choice(alternatives))?;
            path.edge.choice = Some(alternative);
        }
        if scripted.is_some() {
            self.findings.bounds.insert("only the given choices were followed".into());
        } else if made < MAX_VARIED_CHOICES {
            let steps = path.sides.iter().map(|side| side.steps).collect();
            let history = path.history.clone();
            self.choice_points.push(ChoicePoint { node: path.from, alternatives, history, steps });
        } else {
            self.findings
                .bounds
                .insert(format!("a path's first {MAX_VARIED_CHOICES} choices were varied"));
        }
        choose(&mut path, alternative);
        Some(path)
    }

    /// Ends the current edge at the sides' states. Returns the path unless they are known.
    fn pass_node(&mut self, mut path: Path<'m>, kind: NodeKind) -> Option<Path<'m>> {
        // Paths that are still choosing their inputs cannot meet, so their states are left as they are.
        let may_merge = path.history.has_called;
        for side in path.sides.iter_mut().filter(|_| may_merge) {
            side.state = side.state.canonical();
            self.spent += side.state.bytes() as u64 / BYTES_PER_STEP;
        }
        let states = path.sides.iter().map(|side| side.state.clone()).collect();
        let (node, is_new) = if may_merge {
            self.graph.add(kind, states)
        } else {
            (self.graph.add_distinct(kind, states), true)
        };
        self.graph.graph.add_edge(path.from, node, std::mem::take(&mut path.edge));
        (path.from, path.steps_at_node) = (node, path.sides[0].steps);
        self.findings.agreeing_paths += usize::from(!is_new && path.history.has_called);
        is_new.then_some(path)
    }

    fn end(&mut self, path: Path<'m>, kind: NodeKind) {
        let is_cycle = kind == NodeKind::Diverges;
        let (node, is_new) = self.graph.add(kind, Rc::new([]));
        self.graph.graph.add_edge(path.from, node, path.edge);
        if is_cycle && is_new {
            self.graph.graph.add_edge(node, node, Edge::default());
        }
    }

    fn differ(&mut self, mut path: Path<'m>) {
        for (index, side) in path.sides.iter_mut().enumerate() {
            // What the program does next says more than what the harness does.
            let (mut ahead, until) = (side.clone(), side.steps + SLICE);
            while let Some(signal) = ahead.signal.take_if(|signal| signal.is_bookkeeping()) {
                if matches!(signal, Signal::Choice(_)) {
                    ahead.state.choose(0);
                }
                ahead.advance(&self.machines[index], &mut self.recorders[index], until);
            }
            if !matches!(ahead.signal, None | Some(Signal::End(End::Inconclusive(_)))) {
                *side = ahead;
            }
        }
        self.findings.difference.get_or_insert_with(|| path.difference());
        self.end(path, NodeKind::Different);
    }

    fn doubt(&mut self, path: Path<'m>, doubt: Doubt) {
        let is_too_big = |side: &Side| {
            matches!(
                side.signal,
                Some(Signal::End(End::Inconclusive(Cause::Heap(_) | Cause::CallDepth(_))))
            )
        };
        if path.history.has_extreme_input && path.sides.iter().all(is_too_big) {
            return self.cut_off(path);
        }
        let kind = match &doubt {
            Doubt::Limit(_, cause) => NodeKind::Inconclusive(cause.to_string()),
            Doubt::Stuck(reason) => NodeKind::Stuck(reason.clone()),
            Doubt::NoSuchChoice => NodeKind::Inconclusive("there is no such choice".into()),
            Doubt::UnlikeInputs => NodeKind::Inconclusive("the inputs are not alike".into()),
        };
        self.findings.doubt.get_or_insert(doubt);
        self.end(path, kind);
    }

    /// No fuel would do for a loop up to the largest integer, so that path is left out, openly.
    fn cut_off(&mut self, path: Path<'m>) {
        let bound = "paths on which an extreme number keeps both programs busy were cut off";
        self.findings.bounds.insert(bound.into());
        self.end(path, NodeKind::CutOff);
    }
}

fn choose(path: &mut Path, alternative: usize) {
    path.history.choices.push_front_mut(alternative);
    for side in &mut path.sides {
        side.signal = None;
        side.state.choose(alternative);
    }
}
