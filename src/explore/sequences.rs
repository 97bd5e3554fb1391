//! The search over a client's series of calls.
//!
//! The nodes of its graph are the states between two turns, where series that come to the same
//! meet. It walks on at random from the nodes that promise most, and varies the turns that ran new
//! code. At some nodes the client also stops, and looks into all that it holds.

use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use super::dice::Dice;
use super::graph::{Edge, Graph, NodeKind};
use super::guide::{Guide, News};
use super::tape::{Patience, Playback, Tape};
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
    pub last_news: u64,
    spent_looking: u64,
    spent_varying: u64,
    graph: Graph<'m>,
    /// The first is the start.
    stations: Vec<Station<'m>>,
    by_node: FxHashMap<NodeIndex, usize>,
    /// How many more there have been.
    pruned: usize,
    /// The stations that were new in kind, or where the programs' data first parted.
    promising: Vec<usize>,
    finds: Vec<Find>,
    /// A fair sample of the series whose last turn ran changed code, and how many there have been.
    samples: Vec<Tape>,
    sampled: usize,
    guide: Guide,
    dice: Dice,
    patience: Patience,
}

/// A node, and the first path to it.
struct Station<'m> {
    node: NodeIndex,
    walk: Walk<'m>,
    depth: usize,
    has_parted: bool,
    visits: u32,
}

/// A turn that ran new code.
struct Find {
    station: usize,
    tape: Tape,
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
        guide: Guide,
        dice: Dice,
        patience: Patience,
    ) -> Option<Self> {
        walker.recorders.iter_mut().for_each(|recorder| recorder.hints = Some(Vec::new()));
        let Stop::Asks(Question::Turn) = walker.play(&mut walk, patience, |_, _| None) else {
            return None;
        };
        walker.make_canonical(&mut walk);
        let mut graph = Graph::default();
        let (node, _) = graph.add(NodeKind::Choice(Question::Turn), walk.states());
        Some(Sequences {
            walker,
            walks: 0,
            calls: 0,
            last_news: 0,
            spent_looking: 0,
            spent_varying: 0,
            graph,
            stations: vec![Station { node, walk, depth: 0, has_parted: false, visits: 0 }],
            by_node: FxHashMap::from_iter([(node, 0)]),
            pruned: 0,
            promising: Vec::new(),
            finds: Vec::new(),
            samples: Vec::new(),
            sampled: 0,
            guide,
            dice,
            patience,
        })
    }

    pub fn states(&self) -> usize {
        self.stations.len() + self.pruned
    }

    pub fn has_run_all_changes(&self) -> bool {
        self.guide.has_run_all_changes(&self.walker)
    }

    /// Series that ran new code, the latest of those that ran changed code first, in turn with
    /// others that ran changed code.
    pub fn notable_series(&self) -> Vec<Tape> {
        let mut finds = Vec::from_iter(self.finds.iter().rev());
        finds.sort_by_key(|find| !find.ran_changes);
        let mut series = Vec::from_iter(finds.into_iter().map(|find| self.series_of(find)));
        for (index, sample) in self.samples.iter().enumerate() {
            series.insert(series.len().min(2 * index + 1), sample.clone());
        }
        series
    }

    /// Takes in a series that was found by other means.
    pub fn follow(&mut self, series: &[(Question, Answer)]) -> Result<(), Halt<'m>> {
        self.dice.restyle();
        self.walk_from(0, series, 0)
    }

    /// Makes one more walk.
    pub fn explore(&mut self) -> Result<(), Halt<'m>> {
        if self.graph.bytes > MAX_BYTES {
            self.prune();
        }
        self.dice.restyle();
        let spent = self.walker.spent;
        if !self.finds.is_empty() && 2 * self.spent_varying < spent {
            let outcome = self.vary_a_find();
            self.spent_varying += self.walker.spent - spent;
            return outcome;
        }
        let (station, turns) = (self.choose_station(), self.dice.random.usize(1..=TURNS_PER_WALK));
        self.walk_from(station, &[], turns)
    }

    fn vary_a_find(&mut self) -> Result<(), Halt<'m>> {
        let drawn = [(); 8].map(|()| self.dice.random.usize(..self.finds.len()));
        let neglect = |&index: &usize| {
            (self.finds[index].variations + 1) << if self.finds[index].ran_changes { 0 } else { 4 }
        };
        let index = drawn.into_iter().min_by_key(neglect).unwrap_or(0);
        self.finds[index].variations += 1;
        let find = &self.finds[index];
        let (station, mut tape) = match self.dice.random.u32(..8) {
            0..5 => (find.station, find.tape.clone()),
            5 | 6 => (0, self.series_of(find)),
            _ => {
                let tape = find.tape.clone();
                (self.choose_station(), tape)
            }
        };
        for _ in 0..self.dice.random.usize(1..=3) {
            self.vary(&mut tape, station);
        }
        let more = self.dice.random.usize(..7).saturating_sub(4);
        self.walk_from(station, &tape, more)
    }

    /// Keeps the start, the stations of the finds, and as many promising ones as half the room holds.
    fn prune(&mut self) {
        let mut old = Vec::from_iter(std::mem::take(&mut self.stations).into_iter().map(Some));
        (self.graph, self.by_node) = Default::default();
        self.pruned += old.len();
        let (mut finds, promising) =
            (std::mem::take(&mut self.finds), std::mem::take(&mut self.promising));
        let mut renumbered = FxHashMap::default();
        for index in [0]
            .into_iter()
            .chain(finds.iter().rev().map(|find| find.station))
            .chain(promising.into_iter().rev())
        {
            if let Some(station) = old[index].take().filter(|_| self.graph.bytes < MAX_BYTES / 2) {
                let (node, _) =
                    self.graph.add(NodeKind::Choice(Question::Turn), station.walk.states());
                renumbered.insert(index, self.stations.len());
                self.by_node.insert(node, self.stations.len());
                self.stations.push(Station { node, ..station });
            }
        }
        finds.retain_mut(|find| {
            renumbered.get(&find.station).map(|&it| find.station = it).is_some()
        });
        (self.finds, self.promising) = (finds, (0..self.stations.len()).collect());
        self.pruned -= self.stations.len();
    }

    fn series_of(&self, find: &Find) -> Tape {
        [&self.stations[find.station].walk.answers()[..], &find.tape].concat()
    }

    fn choose_station(&mut self) -> usize {
        let random = &mut self.dice.random;
        let drawn = match random.u32(..8) {
            0 | 1 => return 0,
            2..7 if !self.promising.is_empty() => {
                [(); 3].map(|()| self.promising[random.usize(..self.promising.len())])
            }
            _ => [(); 3].map(|()| random.usize(..self.stations.len())),
        };
        let cost = |&index: &usize| {
            let station = &self.stations[index];
            (station.visits as usize + 1)
                * (station.depth + 4)
                * if station.has_parted { 1 } else { 3 }
        };
        let chosen = drawn.into_iter().min_by_key(cost).unwrap_or(0);
        self.stations[chosen].visits += 1;
        chosen
    }

    /// Changes one answer, or takes one of the turns twice. Values are changed most often.
    fn vary(&mut self, tape: &mut Tape, station: usize) {
        let random = &mut self.dice.random;
        let drawn = [(); 4].map(|()| random.usize(..tape.len()));
        let is_value = |&index: &usize| {
            !matches!(tape[index].0, Question::Hostile(_) | Question::Among(_) | Question::Turn)
        };
        let index = drawn.into_iter().find(is_value).unwrap_or(drawn[0]);
        let (question, answer) = &tape[index];
        if *question == Question::Turn {
            let turn = turns(&tape[index..]).next().unwrap_or_default().to_vec();
            tape.splice(index..index, turn);
            return;
        }
        let mut history = self.stations[station].walk.history.clone();
        tape[..index].iter().for_each(|asked| history.answers.push_front_mut(asked.clone()));
        tape[index].1 = self.dice.vary(*question, answer, &history);
    }

    /// Takes the turns of `tape`, and then `more` at random.
    fn walk_from(
        &mut self,
        mut station: usize,
        tape: &[(Question, Answer)],
        more: usize,
    ) -> Result<(), Halt<'m>> {
        self.walks += 1;
        let (given, mut unseen) = (turns(tape).filter(|turn| turn[0].1 == Answer::Index(1)), false);
        for turn in given.chain(std::iter::repeat_n(&[][..], more)) {
            if self.stations[station].depth == MAX_TURNS {
                break;
            }
            let known = self.stations.len();
            let Some((next, news)) = self.take_turn(station, turn)? else { break };
            let is_new = next == known;
            let is_due =
                news.is_new_in_code || news.has_parted && !self.stations[station].has_parted;
            (station, unseen) =
                (next, is_new && (unseen || news.ran_changes || news.is_new_in_shape));
            if is_new && is_due {
                self.look_around(station)?;
                unseen = false;
            }
        }
        if unseen { self.look_around(station) } else { Ok(()) }
    }

    /// The station that the turn leads to, unless the path ends.
    fn take_turn(
        &mut self,
        from: usize,
        turn: &[(Question, Answer)],
    ) -> Result<Option<(usize, News)>, Halt<'m>> {
        let mut walk = self.stations[from].walk.clone();
        let (asked, calls) = (walk.history.answers.len(), walk.history.calls);
        let reached = self.walker.reached_count();
        let goes_on = self.play(&mut walk, Answer::Index(1), turn.get(1..).unwrap_or_default())?;
        self.calls += usize::from(walk.history.calls > calls);
        let mut news = self.guide.news_of_code(&self.walker);
        if news.is_new_in_code {
            let tape = walk.answers().split_off(asked);
            self.finds.push(Find {
                station: from,
                tape,
                ran_changes: news.ran_changes,
                variations: 0,
            });
        }
        if news.ran_changes {
            self.sample(&walk);
        }
        if self.walker.reached_count() > reached {
            self.last_news = self.walker.spent;
        }
        if !goes_on {
            return Ok(None);
        }
        self.walker.make_canonical(&mut walk);
        self.guide.add_news_of_state(&mut news, &self.walker, &walk);
        let Station { node: from_node, depth, has_parted, .. } = self.stations[from];
        let is_promising =
            news.is_new_in_code || news.is_new_in_shape || news.has_parted && !has_parted;
        let (node, _) = self.graph.add(NodeKind::Choice(Question::Turn), walk.states());
        self.graph.graph.update_edge(from_node, node, Edge::default());
        let station = *self.by_node.entry(node).or_insert(self.stations.len());
        if station == self.stations.len() {
            self.promising.extend(is_promising.then_some(station));
            if news.has_parted && news.is_new_in_shape {
                self.last_news = self.walker.spent;
            }
            self.stations.push(Station {
                node,
                walk,
                depth: depth + 1,
                has_parted: news.has_parted,
                visits: 0,
            });
        }
        Ok(Some((station, news)))
    }

    fn sample(&mut self, walk: &Walk) {
        self.sampled += 1;
        if self.samples.len() < MAX_SAMPLES {
            self.samples.push(walk.answers());
        } else if let Some(replaced) = self.samples.get_mut(self.dice.random.usize(..self.sampled))
        {
            *replaced = walk.answers();
        }
    }

    /// The client stops, and compares the state of all that it holds.
    fn look_around(&mut self, station: usize) -> Result<(), Halt<'m>> {
        // That can take as long as many turns, and is likely to show something only if the data differ.
        let Station { walk, has_parted, .. } = &self.stations[station];
        if self.spent_looking * if *has_parted { 2 } else { 6 } > self.walker.spent {
            return Ok(());
        }
        let (mut walk, spent) = (walk.clone(), self.walker.spent);
        let calls = walk.history.calls;
        self.play(&mut walk, Answer::Index(0), &[])?;
        self.spent_looking += self.walker.spent - spent;
        self.calls += usize::from(walk.history.calls > calls);
        self.guide.news_of_code(&self.walker);
        Ok(())
    }

    /// Whether the walk has come to the client's next turn.
    fn play(
        &mut self,
        walk: &mut Walk<'m>,
        goes_on: Answer,
        tape: &[(Question, Answer)],
    ) -> Result<bool, Halt<'m>> {
        let (dice, mut playback) = (&mut self.dice, Playback(tape));
        walk.answer(Question::Turn, goes_on);
        let stop = self.walker.play(walk, self.patience, |question, walk| {
            (question != Question::Turn).then(|| {
                playback.answer(question).unwrap_or_else(|| dice.answer(question, &walk.history))
            })
        });
        for hints in self.walker.recorders.iter_mut().filter_map(|recorder| recorder.hints.as_mut())
        {
            self.dice.take_hints(hints.drain(..));
        }
        match stop {
            Stop::Differs => return Err(Halt::Differs(walk.clone().into())),
            Stop::Unsure(doubt) => return Err(Halt::Unsure(doubt)),
            Stop::Busy => self.dice.note_excess(),
            Stop::Asks(_) | Stop::Agreed => {}
        }
        Ok(matches!(stop, Stop::Asks(_)))
    }
}

/// Each starts with the answer to its [`Question::Turn`].
pub(super) fn turns(tape: &[(Question, Answer)]) -> impl Iterator<Item = &[(Question, Answer)]> {
    tape.chunk_by(|_, next| next.0 != Question::Turn)
}
