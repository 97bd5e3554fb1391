//! The search over a client's series of calls.
//!
//! The nodes of its graph are the states between two turns, where series that come to the same
//! meet. It walks on at random from the nodes that promise most, and varies the turns that ran new
//! code. At some nodes the client also stops, and looks into all that it holds.

use std::cmp::Reverse;
use std::hash::{Hash, Hasher};

use petgraph::graph::NodeIndex;
use rustc_hash::{FxHashMap, FxHasher};

use super::feedback::{Closeness, Feedback, Novelty};
use super::graph::{Edge, Graph, NodeKind};
use super::playback::{Answers, Playback, StepLimits, turns};
use super::random_answers::RandomAnswers;
use super::seeds::{Seed, most_neglected};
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
    /// Where each turn that has been taken leads, by its [`digest`].
    taken: FxHashMap<u64, usize>,
    /// How many more prefixes there have been.
    pruned: usize,
    /// The start, and the prefixes that were new in kind, or where the programs' data first parted.
    promising: Vec<usize>,
    seeds: Vec<Seed>,
    /// A fair sample of the series whose last turn ran changed code, and how many there have been.
    samples: Vec<Answers>,
    sampled: usize,
    /// Those of the last turn.
    hints: Vec<Answer>,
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
            taken: FxHashMap::default(),
            pruned: 0,
            promising: vec![0],
            seeds: Vec::new(),
            samples: Vec::new(),
            sampled: 0,
            hints: Vec::new(),
            feedback,
            random_answers,
            step_limits,
        })
    }

    pub fn states(&self) -> usize {
        self.prefixes.len() + self.pruned
    }

    pub fn has_run_all_changes(&self) -> bool {
        self.feedback.has_run_all_changes()
    }

    /// Series that ran new code, the latest of the closest first, in turn with others that ran
    /// changed code.
    pub fn notable_series(&self) -> Vec<Answers> {
        let mut seeds = Vec::from_iter(self.seeds.iter().rev());
        seeds.sort_by_key(|seed| Reverse(seed.closeness));
        let mut series = Vec::from_iter(
            seeds.into_iter().map(|seed| seed.series(&self.prefixes[seed.prefix].walk)),
        );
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
        if 3 * self.spent_varying < 2 * spent
            && let Some(seed) = most_neglected(&self.seeds)
        {
            let outcome = self.vary(seed);
            let steps = self.walker.spent - spent;
            self.seeds[seed].spent += steps;
            self.spent_varying += steps;
            return outcome;
        }
        let (prefix, turns) =
            (self.choose_prefix(), self.random_answers.random.usize(1..=TURNS_PER_WALK));
        self.walk_from(prefix, &[], turns)
    }

    /// Walks the series of a seed with a few changes, or takes its turn after that of another seed.
    fn vary(&mut self, index: usize) -> Result<(), Halt<'m>> {
        let (seed, answers) = (&self.seeds[index], &mut self.random_answers);
        let other = &self.seeds[answers.random.usize(..self.seeds.len())];
        let before = match answers.random.u32(..8) {
            0 => other.series(&self.prefixes[other.prefix].walk),
            1 => self.prefixes[self.promising[answers.random.usize(..self.promising.len())]]
                .walk
                .answers(),
            _ => self.prefixes[seed.prefix].walk.answers(),
        };
        let series = seed.varied_after(before, answers);
        let more = answers.random.usize(..16).saturating_sub(13);
        self.walk_from(0, &series, more)
    }

    /// Keeps the start, the prefixes of the seeds, and as many promising ones as half the room holds.
    fn prune(&mut self) {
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
        (self.seeds, self.promising) = (seeds, (0..self.prefixes.len()).collect());
        self.pruned -= self.prefixes.len();
    }

    fn choose_prefix(&mut self) -> usize {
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
        let mut turns = given.chain(std::iter::repeat_n(&[][..], more)).peekable();
        while let Some(turn) = turns.next() {
            if self.prefixes[prefix].depth == MAX_TURNS {
                break;
            }
            if let Some(&next) = self.taken.get(&digest(prefix, turn.iter().rev())) {
                self.walker.spent += turn.len() as u64;
                prefix = next;
                continue;
            }
            let known = self.prefixes.len();
            let is_trial = !turn.is_empty() && turns.peek().is_none();
            let Some((next, novelty)) = self.take_turn(prefix, turn, is_trial)? else { break };
            let is_new = next == known;
            let is_due = novelty.is_new_in_code
                || novelty.has_unequal_data && !self.prefixes[prefix].has_unequal_data;
            (prefix, unseen) = (
                next,
                is_new
                    && (unseen
                        || novelty.closeness.ran_changed_member()
                        || novelty.is_new_in_shape),
            );
            if is_new && is_due {
                self.inspect_state(prefix)?;
                unseen = false;
            }
        }
        if unseen { self.inspect_state(prefix) } else { Ok(()) }
    }

    /// The prefix that the turn leads to, unless the path ends. That of a trial is not worth
    /// keeping if it has run nothing new and nothing changed.
    fn take_turn(
        &mut self,
        from: usize,
        turn: &[(Question, Answer)],
        is_trial: bool,
    ) -> Result<Option<(usize, Novelty)>, Halt<'m>> {
        let mut walk = self.prefixes[from].walk.clone();
        let (asked, calls) = (walk.history.answers.len(), walk.history.calls);
        let reached = self.walker.reached_count();
        let goes_on = self.play(&mut walk, Answer::Index(1), turn.get(1..).unwrap_or_default())?;
        let mut novelty = self.feedback.novelty_of_code(&self.walker);
        if walk.history.calls > calls {
            self.calls += 1;
            novelty.closeness = novelty.closeness.max(Closeness::CalledEntry);
        }
        if novelty.is_new_in_code {
            let (turn, hints) = (walk.answers().split_off(asked), self.hints.clone());
            let closeness = novelty.closeness;
            self.seeds.push(Seed { prefix: from, turn, closeness, hints, spent: 0 });
        }
        if novelty.closeness.ran_changed_member() {
            self.sample(&walk);
        }
        if self.walker.reached_count() > reached {
            self.last_progress = self.walker.spent;
        }
        let is_dull = !novelty.is_new_in_code
            && novelty.closeness < Closeness::RanChange
            && !self.prefixes[from].has_unequal_data;
        if !goes_on || is_trial && is_dull {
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
        let answers = &walk.history.answers;
        self.taken.insert(digest(from, answers.iter().take(answers.len() - asked)), prefix);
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
                    .unwrap_or_else(|| random_answers.answer(question, &walk.history.answers))
            })
        });
        let hints = self.walker.recorders.iter_mut().filter_map(|it| it.hints.as_mut());
        self.hints = hints.flat_map(std::mem::take).collect();
        self.random_answers.take_hints(&self.hints);
        match stop {
            Stop::Differs => return Err(Halt::Differs(walk.clone().into())),
            Stop::Unsure(doubt) => return Err(Halt::Unsure(doubt)),
            Stop::Busy => self.random_answers.note_excess(),
            Stop::Asks(_) | Stop::Agreed => {}
        }
        Ok(matches!(stop, Stop::Asks(_)))
    }
}

/// Stands for a turn from `prefix`. Its answers come newest first. A clash only loses a walk.
fn digest<'a>(prefix: usize, turn: impl Iterator<Item = &'a (Question, Answer)>) -> u64 {
    let mut hasher = FxHasher::with_seed(prefix);
    turn.for_each(|asked| asked.hash(&mut hasher));
    hasher.finish()
}
