//! The search over a client's series of calls.
//!
//! The nodes of its graph are the states between two turns, where series that come to the same
//! meet. It walks on at random from the nodes that promise most, and varies the turns that ran new
//! code. At some nodes the client also stops, and looks into all that it holds.

use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use super::feedback::{Feedback, Novelty};
use super::graph::{Edge, Graph, NodeKind};
use super::playback::{Answers, Playback, StepLimits};
use super::random_answers::RandomAnswers;
use super::walk::{Doubt, Stop, Walk, Walker};
use crate::machine::{Answer, Question};

pub(crate) const MAX_TURNS: usize = 32;
const TURNS_PER_WALK: usize = 8;
const MAX_SAMPLES: usize = 12;
const MAX_BYTES: usize = 64 << 20;

pub(crate) struct Sequences<'m> {
    pub walker: Walker<'m>,
    /// How many walks there have been, and how many of their turns used the entry.
    pub walks: usize,
    pub calls: usize,
    /// In the walker's steps: when new code last ran, or the programs' data parted in a new way.
    pub last_progress: u64,
    spent_inspecting: u64,
    spent_varying: u64,
    graph: Graph<'m>,
    /// The first is the start.
    prefixes: Vec<Prefix<'m>>,
    by_node: FxHashMap<NodeIndex, usize>,
    /// How many more there have been.
    pruned: usize,
    /// The prefixes that were new in kind, or where the programs' data first parted.
    promising: Vec<usize>,
    seeds: Vec<Seed>,
    /// A fair sample of the series whose last turn ran changed code, and how many there have been.
    samples: Vec<Answers>,
    sampled: usize,
    feedback: Feedback,
    random_answers: RandomAnswers,
    step_limits: StepLimits,
}

/// A node, and the first path to it.
struct Prefix<'m> {
    node: NodeIndex,
    walk: Walk<'m>,
    depth: usize,
    has_unequal_data: bool,
    visits: u32,
}

/// A turn that ran new code.
struct Seed {
    prefix: usize,
    recorded: Answers,
    ran_changes: bool,
    variations: u32,
}

/// Why a search stops before its steps are spent.
pub(crate) enum Halt<'m> {
    Differs(Box<Walk<'m>>),
    Unsure(Doubt),
}

impl<'m> Sequences<'m> {
    pub fn new(
        mut walker: Walker<'m>,
        mut walk: Walk<'m>,
        feedback: Feedback,
        random_answers: RandomAnswers,
        step_limits: StepLimits,
    ) -> Option<Self> {
        walker.recorders.iter_mut().for_each(|recorder| recorder.hints = Some(Vec::new()));
        let Stop::Asks(Question::Turn) = walker.play(&mut walk, step_limits, |_, _| None) else {
            return None;
        };
        walker.make_canonical(&mut walk);
        let mut graph = Graph::default();
        let (node, _) = graph.add(NodeKind::Choice(Question::Turn), walk.states());
        Some(Sequences {
            walker,
            walks: 0,
            calls: 0,
            last_progress: 0,
            spent_inspecting: 0,
            spent_varying: 0,
            graph,
            prefixes: vec![Prefix { node, walk, depth: 0, has_unequal_data: false, visits: 0 }],
            by_node: FxHashMap::from_iter([(node, 0)]),
            pruned: 0,
            promising: Vec::new(),
            seeds: Vec::new(),
            samples: Vec::new(),
            sampled: 0,
            feedback,
            random_answers,
            step_limits,
        })
    }

    pub fn states(&self) -> usize {
        self.prefixes.len() + self.pruned
    }

    pub fn has_run_all_changes(&self) -> bool {
        self.feedback.has_run_all_changes(&self.walker)
    }

    /// Series that ran new code, the latest of those that ran changed code first, in turn with
    /// others that ran changed code.
    pub fn notable_series(&self) -> Vec<Answers> {
        let mut seeds = Vec::from_iter(self.seeds.iter().rev());
        seeds.sort_by_key(|seed| !seed.ran_changes);
        let mut series = Vec::from_iter(seeds.into_iter().map(|seed| self.series_of(seed)));
        for (index, sample) in self.samples.iter().enumerate() {
            series.insert(series.len().min(2 * index + 1), sample.clone());
        }
        series
    }

    /// Takes in a series that was found by other means.
    pub fn follow(&mut self, series: &[(Question, Answer)]) -> Result<(), Halt<'m>> {
        self.random_answers.restyle();
        self.walk_from(0, series, 0)
    }

    /// Makes one more walk.
    pub fn explore(&mut self) -> Result<(), Halt<'m>> {
        if self.graph.bytes > MAX_BYTES {
            self.prune();
        }
        self.random_answers.restyle();
        let spent = self.walker.spent;
        if !self.seeds.is_empty() && 2 * self.spent_varying < spent {
            let outcome = self.mutate_a_seed();
            self.spent_varying += self.walker.spent - spent;
            return outcome;
        }
        let (prefix, turns) =
            (self.choose_prefix(), self.random_answers.random.usize(1..=TURNS_PER_WALK));
        self.walk_from(prefix, &[], turns)
    }

    fn mutate_a_seed(&mut self) -> Result<(), Halt<'m>> {
        let drawn = [(); 8].map(|()| self.random_answers.random.usize(..self.seeds.len()));
        let neglect = |&index: &usize| {
            (self.seeds[index].variations + 1) << if self.seeds[index].ran_changes { 0 } else { 4 }
        };
        let index = drawn.into_iter().min_by_key(neglect).unwrap_or(0);
        self.seeds[index].variations += 1;
        let seed = &self.seeds[index];
        let (prefix, mut recorded) = match self.random_answers.random.u32(..8) {
            0..5 => (seed.prefix, seed.recorded.clone()),
            5 | 6 => (0, self.series_of(seed)),
            _ => {
                let recorded = seed.recorded.clone();
                (self.choose_prefix(), recorded)
            }
        };
        for _ in 0..self.random_answers.random.usize(1..=3) {
            self.vary(&mut recorded, prefix);
        }
        let more = self.random_answers.random.usize(..7).saturating_sub(4);
        self.walk_from(prefix, &recorded, more)
    }

    /// Keeps the start, the prefixes of the seeds, and as many promising ones as half the room holds.
    fn prune(&mut self) {
        let mut old = Vec::from_iter(std::mem::take(&mut self.prefixes).into_iter().map(Some));
        (self.graph, self.by_node) = Default::default();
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
        (self.seeds, self.promising) = (seeds, (0..self.prefixes.len()).collect());
        self.pruned -= self.prefixes.len();
    }

    fn series_of(&self, seed: &Seed) -> Answers {
        [&self.prefixes[seed.prefix].walk.answers()[..], &seed.recorded].concat()
    }

    fn choose_prefix(&mut self) -> usize {
        let random = &mut self.random_answers.random;
        let drawn = match random.u32(..8) {
            0 | 1 => return 0,
            2..7 if !self.promising.is_empty() => {
                [(); 3].map(|()| self.promising[random.usize(..self.promising.len())])
            }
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

    /// Changes one answer, or takes one of the turns twice. Values are changed most often.
    fn vary(&mut self, recorded: &mut Answers, prefix: usize) {
        let random = &mut self.random_answers.random;
        let drawn = [(); 4].map(|()| random.usize(..recorded.len()));
        let is_value = |&index: &usize| {
            !matches!(recorded[index].0, Question::Hostile(_) | Question::Among(_) | Question::Turn)
        };
        let index = drawn.into_iter().find(is_value).unwrap_or(drawn[0]);
        let (question, answer) = &recorded[index];
        if *question == Question::Turn {
            let turn = turns(&recorded[index..]).next().unwrap_or_default().to_vec();
            recorded.splice(index..index, turn);
            return;
        }
        let mut history = self.prefixes[prefix].walk.history.clone();
        recorded[..index].iter().for_each(|asked| history.answers.push_front_mut(asked.clone()));
        recorded[index].1 = self.random_answers.vary(*question, answer, &history);
    }

    /// Takes the turns of `recorded`, and then `more` at random.
    fn walk_from(
        &mut self,
        mut prefix: usize,
        recorded: &[(Question, Answer)],
        more: usize,
    ) -> Result<(), Halt<'m>> {
        self.walks += 1;
        let (given, mut unseen) =
            (turns(recorded).filter(|turn| turn[0].1 == Answer::Index(1)), false);
        for turn in given.chain(std::iter::repeat_n(&[][..], more)) {
            if self.prefixes[prefix].depth == MAX_TURNS {
                break;
            }
            let known = self.prefixes.len();
            let Some((next, novelty)) = self.take_turn(prefix, turn)? else { break };
            let is_new = next == known;
            let is_due = novelty.is_new_in_code
                || novelty.has_unequal_data && !self.prefixes[prefix].has_unequal_data;
            (prefix, unseen) =
                (next, is_new && (unseen || novelty.ran_changes || novelty.is_new_in_shape));
            if is_new && is_due {
                self.inspect_state(prefix)?;
                unseen = false;
            }
        }
        if unseen { self.inspect_state(prefix) } else { Ok(()) }
    }

    /// The prefix that the turn leads to, unless the path ends.
    fn take_turn(
        &mut self,
        from: usize,
        turn: &[(Question, Answer)],
    ) -> Result<Option<(usize, Novelty)>, Halt<'m>> {
        let mut walk = self.prefixes[from].walk.clone();
        let (asked, calls) = (walk.history.answers.len(), walk.history.calls);
        let reached = self.walker.reached_count();
        let goes_on = self.play(&mut walk, Answer::Index(1), turn.get(1..).unwrap_or_default())?;
        self.calls += usize::from(walk.history.calls > calls);
        let mut novelty = self.feedback.novelty_of_code(&self.walker);
        if novelty.is_new_in_code {
            let recorded = walk.answers().split_off(asked);
            self.seeds.push(Seed {
                prefix: from,
                recorded,
                ran_changes: novelty.ran_changes,
                variations: 0,
            });
        }
        if novelty.ran_changes {
            self.sample(&walk);
        }
        if self.walker.reached_count() > reached {
            self.last_progress = self.walker.spent;
        }
        if !goes_on {
            return Ok(None);
        }
        self.walker.make_canonical(&mut walk);
        self.feedback.add_novelty_of_state(&mut novelty, &self.walker, &walk);
        let Prefix { node: from_node, depth, has_unequal_data, .. } = self.prefixes[from];
        let is_promising = novelty.is_new_in_code
            || novelty.is_new_in_shape
            || novelty.has_unequal_data && !has_unequal_data;
        let (node, _) = self.graph.add(NodeKind::Choice(Question::Turn), walk.states());
        self.graph.graph.update_edge(from_node, node, Edge::default());
        let prefix = *self.by_node.entry(node).or_insert(self.prefixes.len());
        if prefix == self.prefixes.len() {
            self.promising.extend(is_promising.then_some(prefix));
            if novelty.has_unequal_data && novelty.is_new_in_shape {
                self.last_progress = self.walker.spent;
            }
            self.prefixes.push(Prefix {
                node,
                walk,
                depth: depth + 1,
                has_unequal_data: novelty.has_unequal_data,
                visits: 0,
            });
        }
        Ok(Some((prefix, novelty)))
    }

    fn sample(&mut self, walk: &Walk) {
        self.sampled += 1;
        if self.samples.len() < MAX_SAMPLES {
            self.samples.push(walk.answers());
        } else if let Some(replaced) =
            self.samples.get_mut(self.random_answers.random.usize(..self.sampled))
        {
            *replaced = walk.answers();
        }
    }

    /// The client stops, and compares the state of all that it holds.
    fn inspect_state(&mut self, prefix: usize) -> Result<(), Halt<'m>> {
        // That can take as long as many turns, and is likely to show something only if the data differ.
        let Prefix { walk, has_unequal_data, .. } = &self.prefixes[prefix];
        if self.spent_inspecting * if *has_unequal_data { 2 } else { 6 } > self.walker.spent {
            return Ok(());
        }
        let (mut walk, spent) = (walk.clone(), self.walker.spent);
        let calls = walk.history.calls;
        self.play(&mut walk, Answer::Index(0), &[])?;
        self.spent_inspecting += self.walker.spent - spent;
        self.calls += usize::from(walk.history.calls > calls);
        self.feedback.novelty_of_code(&self.walker);
        Ok(())
    }

    /// Whether the walk has come to the client's next turn.
    fn play(
        &mut self,
        walk: &mut Walk<'m>,
        goes_on: Answer,
        recorded: &[(Question, Answer)],
    ) -> Result<bool, Halt<'m>> {
        let (random_answers, mut playback) = (&mut self.random_answers, Playback(recorded));
        walk.answer(Question::Turn, goes_on);
        let stop = self.walker.play(walk, self.step_limits, |question, walk| {
            (question != Question::Turn).then(|| {
                playback
                    .answer(question)
                    .unwrap_or_else(|| random_answers.answer(question, &walk.history))
            })
        });
        for hints in self.walker.recorders.iter_mut().filter_map(|recorder| recorder.hints.as_mut())
        {
            self.random_answers.take_hints(hints.drain(..));
        }
        match stop {
            Stop::Differs => return Err(Halt::Differs(walk.clone().into())),
            Stop::Unsure(doubt) => return Err(Halt::Unsure(doubt)),
            Stop::Busy => self.random_answers.note_excess(),
            Stop::Asks(_) | Stop::Agreed => {}
        }
        Ok(matches!(stop, Stop::Asks(_)))
    }
}

/// Each starts with the answer to its [`Question::Turn`].
pub(super) fn turns(
    recorded: &[(Question, Answer)],
) -> impl Iterator<Item = &[(Question, Answer)]> {
    recorded.chunk_by(|_, next| next.0 != Question::Turn)
}
