//! The order in which paths are tried.
//!
//! Every path is run to its end, taking the first alternative of each new choice. The other
//! alternatives wait, cheapest first: all paths with one unusual choice come before those with two,
//! unless they follow a path that reached new code. So the first difference has a short witness.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, VecDeque};

use petgraph::graph::NodeIndex;

use super::graph::{Edge, Graph, NodeKind};
use super::script::Script;
use super::side::{Side, Signal, stride_for};
use super::walk::{Comparison, Difference, Doubt, Walk, Walker};
use crate::machine::{Answer, Cause, End, Event, EventKind, Question};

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

pub(crate) const ORDINARY_PATHS: &str = "only the most ordinary paths were followed";
pub(crate) const EXTREME_PATHS: &str =
    "paths on which an extreme number keeps both programs busy were cut off";
const HUGE_INPUTS: &str = "inputs that are too large for either program to make were left out";

/// The steps that a path gets before the quicker ones have their turn.
const SLICE: u64 = 100_000;
/// Later choices of a path are not varied.
const MAX_VARIED_CHOICES: usize = 100;
/// For the graph and the unfinished paths together.
const MAX_BYTES: usize = 256 << 20;
/// What an unusual choice costs, beside its index, and less after a path that reached new code.
const DEVIATION_COST: u32 = 100;
const PROMISING_DEVIATION_COST: u32 = 30;

pub(crate) struct Search<'m> {
    pub walker: Walker<'m>,
    pub(super) graph: Graph<'m>,
    limits: Limits<'m>,
    findings: Findings,
    /// Paths that wait at a choice point, each with the number of its alternatives.
    choice_points: Vec<(Path<'m>, usize)>,
    /// The cost, choice point and alternative of the paths that have not been started.
    frontier: BinaryHeap<Reverse<(u32, usize, usize)>>,
    /// The paths that used up their slice.
    slow: VecDeque<Path<'m>>,
    slow_bytes: usize,
    first_path_steps: u64,
}

/// A walk, and its place in the graph.
#[derive(Clone)]
struct Path<'m> {
    walk: Walk<'m>,
    /// The last node, and the edge from it that is being run.
    from: NodeIndex,
    edge: Edge,
    /// The first side's steps when it left that node.
    steps_at_node: u64,
    /// How far the choices are from the most ordinary ones.
    cost: u32,
    checkpoints: u32,
    script: Option<Script<'m>>,
}

impl<'m> Search<'m> {
    /// Starts the search by following its first path.
    pub fn new(walker: Walker<'m>, walk: Walk<'m>, limits: Limits<'m>) -> Self {
        let mut graph = Graph::default();
        let (from, _) = graph.add(NodeKind::Start, walk.states());
        let (edge, script) = (Edge::default(), limits.choices.map(Script));
        let mut search = Search {
            walker,
            graph,
            limits,
            findings: Findings::default(),
            choice_points: Vec::new(),
            frontier: BinaryHeap::new(),
            slow: VecDeque::new(),
            slow_bytes: 0,
            first_path_steps: 0,
        };
        search.start(Path { walk, from, edge, steps_at_node: 0, cost: 0, checkpoints: 0, script });
        search.first_path_steps = search.walker.spent;
        search
    }

    /// Follows more paths, until there have been `paths`, or they have taken `steps` together. The
    /// first path's steps are free, since it must be followed however long it is.
    pub fn extend(&mut self, paths: usize, steps: u64) {
        while !self.is_settled() && self.has_room() && self.findings.paths < paths {
            if self.walker.spent - self.first_path_steps >= steps {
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
            self.findings.bounds.insert(ORDINARY_PATHS.into());
        }
        self.findings.bounds.extend(self.walker.all_bounds());
        self.findings.states = self.graph.graph.node_count();
        std::mem::take(&mut self.findings)
    }

    fn finish_slow_path(&mut self) -> bool {
        let Some(path) = self.slow.pop_front() else { return false };
        self.slow_bytes -= path.walk.bytes();
        let fuel = self.limits.fuel;
        // Once a path has met a limit, the others can only turn that verdict into a difference.
        let left = match self.findings.doubt {
            Some(Doubt::Limit(..)) => fuel / 25,
            _ => u64::MAX,
        };
        let left = left.min(fuel.saturating_mul(2).saturating_sub(self.walker.spent));
        let until = fuel.min(path.walk.steps().saturating_add(left));
        if let Some(unfinished) = self.follow(path, until) {
            let side = unfinished.walk.sides.iter().position(|side| side.signal.is_none());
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
        let (waiting, alternatives) = &self.choice_points[index];
        if alternative + 1 < *alternatives {
            self.frontier.push(Reverse((cost + 1, index, alternative + 1)));
        }
        let mut path = Path { cost, ..waiting.clone() };
        path.edge.choice = Some(Answer::Index(alternative));
        path.walk.answer(Question::Among(*alternatives), Answer::Index(alternative));
        path
    }

    fn start(&mut self, path: Path<'m>) {
        self.findings.paths += 1;
        let until = self.limits.fuel.min(path.walk.steps() + SLICE);
        let Some(unfinished) = self.follow(path, until) else { return };
        let are_all_busy = unfinished.walk.sides.iter().all(|side| side.steps >= SLICE / 8);
        if unfinished.walk.history.has_extreme_input && are_all_busy {
            self.cut_off(unfinished, EXTREME_PATHS);
        } else {
            self.slow_bytes += unfinished.walk.bytes();
            self.slow.push_back(unfinished);
        }
    }

    /// Returns the path if it has not ended by step `until`.
    fn follow(&mut self, mut path: Path<'m>, until: u64) -> Option<Path<'m>> {
        let (reached, first_new_point) = (self.walker.reached_count(), self.choice_points.len());
        let unfinished = loop {
            match self.walker.compare_next(&mut path.walk, until) {
                None => break Some(path),
                Some(comparison) => match self.go_on(path, comparison) {
                    Some(going) => path = going,
                    None => break None,
                },
            }
        };
        let is_promising = first_new_point > 0 && self.walker.reached_count() > reached;
        let deviation = if is_promising { PROMISING_DEVIATION_COST } else { DEVIATION_COST };
        for (index, (waiting, _)) in self.choice_points.iter().enumerate().skip(first_new_point) {
            self.frontier.push(Reverse((waiting.cost + deviation, index, 1)));
        }
        unfinished
    }

    /// Acts on what the sides have shown. Returns the path unless it has ended or merged.
    fn go_on(&mut self, path: Path<'m>, comparison: Comparison) -> Option<Path<'m>> {
        let end = match comparison {
            Comparison::Agree(Signal::Event(event)) => return self.pass_event(path, &event),
            Comparison::Agree(Signal::Choice(question)) => return self.pass_choice(path, question),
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
        self.findings.agreeing_paths += usize::from(path.walk.history.has_called());
        self.end(path, end);
        None
    }

    fn pass_event(&mut self, mut path: Path<'m>, event: &Event) -> Option<Path<'m>> {
        if event.kind == EventKind::Result {
            self.findings.results.insert(event.text.to_string());
        }
        path.edge.note(event);
        // Checkpoints thin out, so that a long run needs few; a short cycle still repeats on them.
        let spacing = (8 * stride_for(&self.graph.graph[path.from].states[0]))
            << (path.checkpoints / 64).min(32);
        if path.walk.sides[0].steps - path.steps_at_node < spacing || !self.has_room() {
            return Some(path);
        }
        path.checkpoints += 1;
        self.pass_node(path, NodeKind::Checkpoint)
    }

    fn pass_choice(&mut self, mut path: Path<'m>, question: Question) -> Option<Path<'m>> {
        let scripted = path.script.as_mut().map(|script| script.answer(question));
        let Some(answer) = scripted.unwrap_or_else(|| Some(question.simplest_answer())) else {
            self.doubt(path, Doubt::NoSuchChoice);
            return None;
        };
        let is_varied = path.walk.history.answers.len() < MAX_VARIED_CHOICES;
        if is_varied {
            path = self.pass_node(path, NodeKind::Choice(question))?;
            path.edge.choice = Some(answer.clone());
        }
        let bounds = &mut self.findings.bounds;
        match question {
            _ if path.script.is_some() => {
                bounds.insert("only the given choices were followed".into());
            }
            Question::Among(count) if is_varied => self.choice_points.push((path.clone(), count)),
            _ => {
                bounds.insert(format!("a path's first {MAX_VARIED_CHOICES} choices were varied"));
            }
        }
        path.walk.answer(question, answer);
        Some(path)
    }

    /// Ends the current edge at the sides' states. Returns the path unless they are known.
    fn pass_node(&mut self, mut path: Path<'m>, kind: NodeKind) -> Option<Path<'m>> {
        // Paths that are still choosing their inputs cannot meet, so their states are left as they are.
        // Nor has a path come round a cycle while it is given other answers each time.
        let is_scripted = path.script.is_some_and(|script| !script.0.is_empty());
        let (node, is_new) = if path.walk.history.has_called() && !is_scripted {
            self.walker.make_canonical(&mut path.walk);
            self.graph.add(kind, path.walk.states())
        } else {
            (self.graph.add_distinct(kind, path.walk.states()), true)
        };
        self.graph.graph.add_edge(path.from, node, std::mem::take(&mut path.edge));
        (path.from, path.steps_at_node) = (node, path.walk.sides[0].steps);
        self.findings.agreeing_paths += usize::from(!is_new && path.walk.history.has_called());
        is_new.then_some(path)
    }

    fn end(&mut self, path: Path<'m>, kind: NodeKind) {
        let is_cycle = kind == NodeKind::Diverges;
        let (node, is_new) = self.graph.add(kind, [].into());
        self.graph.graph.add_edge(path.from, node, path.edge);
        if is_cycle && is_new {
            self.graph.graph.add_edge(node, node, Edge::default());
        }
    }

    fn differ(&mut self, path: Path<'m>) {
        let difference = self.walker.difference(path.walk.clone());
        self.findings.difference.get_or_insert(difference);
        self.end(path, NodeKind::Different);
    }

    fn doubt(&mut self, path: Path<'m>, doubt: Doubt) {
        let is_too_big = |side: &Side| {
            matches!(
                side.signal,
                Some(Signal::End(End::Inconclusive(Cause::Heap(_) | Cause::CallDepth(_))))
            )
        };
        if path.walk.sides.iter().all(is_too_big) {
            if path.walk.history.has_extreme_input {
                return self.cut_off(path, EXTREME_PATHS);
            } else if !path.walk.history.has_called() {
                return self.cut_off(path, HUGE_INPUTS);
            }
        }
        let kind = match &doubt {
            Doubt::Limit(_, cause) => NodeKind::Inconclusive(cause.to_string()),
            Doubt::Stuck(reason) => NodeKind::Stuck(reason.clone()),
            Doubt::NoSuchChoice | Doubt::NotRepeated => {
                NodeKind::Inconclusive("there is no such choice".into())
            }
            Doubt::UnlikeInputs => NodeKind::Inconclusive("the inputs are not alike".into()),
        };
        self.findings.doubt.get_or_insert(doubt);
        self.end(path, kind);
    }

    /// No fuel would do for a loop up to the largest integer, so that path is left out, openly.
    fn cut_off(&mut self, path: Path<'m>, bound: &str) {
        self.findings.bounds.insert(bound.into());
        self.end(path, NodeKind::CutOff);
    }
}
