//! The search over a client's series of calls.
//!
//! The nodes of its graph are the states between two turns, where series that come to the same
//! meet. It walks on at random from the nodes that promise most, and varies the turns that ran new
//! code. At some nodes the client also stops, and looks into all that it holds.

mod prefixes;
mod walks;

use std::cmp::Reverse;

use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use super::feedback::Feedback;
use super::graph::{Graph, NodeKind};
use super::playback::{Answers, StepLimits};
use super::random_answers::RandomAnswers;
use super::reservoir::Reservoir;
use super::seeds::{Seed, most_neglected};
use super::set_ups::SetUps;
use super::walk::{Doubt, Stop, Walk, Walker};
use crate::machine::{Answer, Question};
use prefixes::Prefix;

pub(crate) const MAX_TURNS: usize = 32;
const TURNS_PER_WALK: usize = 8;
const MAX_SAMPLES: usize = 12;
/// How many seeds and set-ups a later search takes over.
const INHERITED: (usize, usize) = (40, 24);

pub(crate) struct Sequences<'m> {
    pub walker: Walker<'m>,
    /// How many walks there have been, and how many of their turns used the entry.
    pub walks: usize,
    pub calls: usize,
    /// In the walker's steps: when new code last ran, or the programs' data parted in a new way.
    pub last_progress: u64,
    spent_inspecting: u64,
    spent_varying: u64,
    spent_probing: u64,
    /// On turns beyond the usual limit.
    spent_waiting: u64,
    graph: Graph<'m>,
    /// The first is the start.
    prefixes: Vec<Prefix<'m>>,
    by_node: FxHashMap<NodeIndex, usize>,
    /// Where each turn that has been taken leads, by a digest of it.
    taken: FxHashMap<u64, usize>,
    /// How many more prefixes there have been.
    pruned: usize,
    /// The start, and the prefixes that were new in kind, or where the programs' data first parted.
    promising: Vec<usize>,
    /// Those of them where the data parted in a new way.
    leads: Vec<usize>,
    seeds: Vec<Seed>,
    /// The one that the current walk varies.
    varied: Option<usize>,
    set_ups: SetUps,
    /// Series whose last turn ran changed code.
    samples: Reservoir<Answers>,
    /// Those of the last turn.
    hints: Vec<Answer>,
    feedback: Feedback<'m>,
    random_answers: RandomAnswers,
    step_limits: StepLimits,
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
        feedback: Feedback<'m>,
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
            spent_probing: 0,
            spent_waiting: 0,
            graph,
            prefixes: vec![Prefix {
                node,
                walk,
                depth: 0,
                has_unequal_data: false,
                shapes: Vec::new(),
                visits: 0,
            }],
            by_node: FxHashMap::from_iter([(node, 0)]),
            taken: FxHashMap::default(),
            pruned: 0,
            promising: vec![0],
            leads: Vec::new(),
            seeds: Vec::new(),
            varied: None,
            set_ups: SetUps::default(),
            samples: Reservoir::new(MAX_SAMPLES),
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

    pub fn has_run_changes(&self) -> bool {
        self.feedback.has_run_changes()
    }

    /// How much code has run that leads to changed code, times how quick the walks are.
    pub fn promise(&self) -> u64 {
        const STEPS: u64 = 1 << 20;
        self.feedback.headway * (STEPS * self.walks as u64 / self.walker.spent.max(STEPS / 16))
    }

    /// The series from which a later search can go on.
    pub fn legacy(&self) -> Vec<Answers> {
        let (seeds, set_ups) = INHERITED;
        let set_ups = self.set_ups.iter().take(set_ups).map(|it| it.series.clone());
        let mut seeds = Vec::from_iter(self.closest_seeds().take(seeds));
        // Else the closest would be the first to run the code of all, and the only seeds.
        seeds.reverse();
        seeds.into_iter().chain(set_ups).collect()
    }

    fn closest_seeds(&self) -> impl Iterator<Item = Answers> {
        let mut seeds = Vec::from_iter(self.seeds.iter().rev());
        seeds.sort_by_key(|seed| Reverse(seed.closeness));
        seeds.into_iter().map(|seed| seed.series(&self.prefixes[seed.prefix].walk))
    }

    /// Series that ran new code, the latest of the closest first, in turn with others that ran
    /// changed code.
    pub fn notable_series(&self) -> Vec<Answers> {
        let mut series = Vec::from_iter(self.closest_seeds());
        for (index, sample) in self.samples.items.iter().enumerate() {
            series.insert(series.len().min(2 * index + 1), sample.clone());
        }
        series
    }

    /// Takes in a series that was found by other means.
    pub fn follow(&mut self, series: &[(Question, Answer)]) -> Result<(), Halt<'m>> {
        self.random_answers.restyle();
        self.walk_from(0, series, 0)
    }

    /// Makes one more walk. Leads get a fifth of the steps, and seeds two thirds of the rest.
    pub fn explore(&mut self) -> Result<(), Halt<'m>> {
        self.make_room();
        self.random_answers.restyle();
        let spent = self.walker.spent;
        if 5 * self.spent_probing < spent && !self.leads.is_empty() {
            let outcome = self.probe();
            self.spent_probing += self.walker.spent - spent;
            return outcome;
        }
        if 3 * self.spent_varying < 2 * (spent - self.spent_probing)
            && let Some(seed) = most_neglected(&self.seeds)
        {
            self.varied = Some(seed);
            let outcome = self.vary(seed);
            self.varied = None;
            let steps = self.walker.spent - spent;
            self.seeds[seed].spent += steps;
            self.spent_varying += steps;
            return outcome;
        }
        let (prefix, turns) =
            (self.choose_prefix(), self.random_answers.random.usize(1..=TURNS_PER_WALK));
        self.walk_from(prefix, &[], turns)
    }

    /// Goes on from a state in which the data differ. Half the time it uses the newest object,
    /// which the last alternative of a turn's first choice stands for.
    fn probe(&mut self) -> Result<(), Halt<'m>> {
        const LAST: (Question, Answer) = (Question::Among(usize::MAX), Answer::Index(usize::MAX));
        let drawn = [(); 2].map(|()| self.random_answers.one_of(&self.leads));
        let lead = drawn.into_iter().min_by_key(|&it| self.prefixes[it].visits).unwrap_or(0);
        self.prefixes[lead].visits += 1;
        if self.random_answers.one_in(2) {
            return self.walk_from(lead, &[], 2);
        }
        self.walk_from(lead, &[(Question::Turn, Answer::Index(1)), LAST], 0)
    }

    /// Walks the series of a seed with a few changes, or takes its turn after others.
    fn vary(&mut self, index: usize) -> Result<(), Halt<'m>> {
        let (seed, answers) = (&self.seeds[index], &mut self.random_answers);
        let prefix = &self.prefixes[seed.prefix].walk;
        let set_up = self.set_ups.choose(&mut answers.random);
        let series = match (answers.random.u32(..16), set_up) {
            (0, _) => {
                let other = &self.seeds[answers.random.usize(..self.seeds.len())];
                seed.varied_after(other.series(&self.prefixes[other.prefix].walk), answers)
            }
            (1, _) => {
                let other = answers.one_of(&self.promising);
                seed.varied_after(self.prefixes[other].walk.answers(), answers)
            }
            (2..7, Some(set_up)) => seed.after_set_up(prefix, set_up, answers),
            (7..10, _) if !seed.probes.is_empty() => {
                seed.lightened_after(prefix.answers(), answers)
            }
            _ => seed.varied_after(prefix.answers(), answers),
        };
        let more = answers.random.usize(..16).saturating_sub(13);
        self.walk_from(0, &series, more)
    }
}
