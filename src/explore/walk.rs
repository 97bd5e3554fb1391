//! Following one path: the programs side by side, and how they got there.

use std::collections::BTreeSet;

use super::side::{Side, Signal};
use crate::kernel::Position;
use crate::machine::{Answer, Cause, End, Event, EventKind, Machine, Question, Recorder, State};

/// Follows paths, and keeps what they have shown together.
pub(crate) struct Walker<'m> {
    pub machines: &'m [Machine],
    pub recorders: Vec<Recorder>,
    /// What the paths have left out or taken for granted.
    pub bounds: BTreeSet<String>,
    /// The steps of the busier program, on all paths together.
    pub spent: u64,
    excuse: Excuse<'m>,
}

/// If two unequal signals differ in nothing that is behaviour, the bound that says what it is.
pub(crate) type Excuse<'e> = &'e dyn Fn(&Signal, &Signal) -> Option<&'static str>;

/// The programs at one point of a path. Cloning it takes constant time.
#[derive(Clone)]
pub(crate) struct Walk<'m> {
    pub sides: Vec<Side<'m>>,
    pub history: History,
}

/// The part of a path's past that its states do not hold. The lists are newest first.
#[derive(Clone, Default)]
pub(crate) struct History {
    pub answers: rpds::List<(Question, Answer)>,
    inputs: rpds::List<Event>,
    source: rpds::List<Event>,
    /// The last few things that the programs agreed on.
    agreed: rpds::Queue<Event>,
    /// How often the entry has been called.
    pub calls: usize,
    pub has_extreme_input: bool,
}

/// Where [`Walker::advance`] stops.
pub(crate) enum Stop {
    Asks(Question),
    /// The programs have ended alike, or both never will.
    Agreed,
    Differs,
    Unsure(Doubt),
    /// Some program has used up its steps.
    Busy,
}

const REMEMBERED_EVENTS: usize = 5;
const REMEMBERED_INPUTS: usize = 200;

impl History {
    pub fn has_called(&self) -> bool {
        self.calls > 0
    }

    fn note(&mut self, event: &Event) {
        match event.kind {
            EventKind::Input | EventKind::Call if self.inputs.len() < REMEMBERED_INPUTS => {
                self.calls += usize::from(event.kind == EventKind::Call);
                self.inputs.push_front_mut(event.clone());
            }
            EventKind::Source | EventKind::Draft => {
                if self.source.first().is_some_and(|last| last.kind == EventKind::Draft) {
                    self.source.drop_first_mut();
                }
                if self.source.len() < REMEMBERED_INPUTS {
                    self.source.push_front_mut(event.clone());
                }
            }
            EventKind::Input | EventKind::Bound => {}
            EventKind::Call => self.calls += 1,
            EventKind::Extreme => self.has_extreme_input = true,
            EventKind::Print
            | EventKind::Output
            | EventKind::ErrorOutput
            | EventKind::Result
            | EventKind::Observation => {
                self.agreed.enqueue_mut(event.clone());
                if self.agreed.len() > REMEMBERED_EVENTS {
                    self.agreed.dequeue_mut();
                }
            }
        }
    }
}

/// A path on which two programs part.
#[derive(Clone, Debug)]
pub(crate) struct Difference {
    pub answers: Vec<(Question, Answer)>,
    pub has_called: bool,
    pub inputs: Vec<Event>,
    /// The client's code, if the harness was to write it.
    pub source: Vec<Event>,
    pub agreed: Vec<Event>,
    /// What each program shows first that the other does not, and where.
    pub signals: Vec<(Signal, Position)>,
}

/// Why a path shows neither agreement nor a difference.
#[derive(Clone, Debug)]
pub(crate) enum Doubt {
    /// The program at this index met one of our limits.
    Limit(usize, Cause),
    /// The first program has no behaviour to preserve.
    Stuck(String),
    /// The harness asked for different choices, as when the programs' types differ.
    UnlikeInputs,
    /// A choice that was given is not among the alternatives.
    NoSuchChoice,
    /// It showed a difference, and its replay did not.
    NotRepeated,
}

/// What the sides' signals come to.
pub(super) enum Comparison {
    Agree(Signal),
    Differ,
    Unsure(Doubt),
}

impl<'m> Walker<'m> {
    pub fn new(machines: &'m [Machine], excuse: Excuse<'m>) -> Self {
        let recorders = vec![Recorder::with_coverage(); machines.len()];
        Walker { machines, recorders, bounds: BTreeSet::new(), spent: 0, excuse }
    }

    /// Runs on past the events on which the programs agree, up to step `until` of the path.
    pub fn advance(&mut self, walk: &mut Walk<'m>, until: u64) -> Stop {
        loop {
            return match self.compare_next(walk, until) {
                Some(Comparison::Agree(Signal::Event(_))) => continue,
                Some(Comparison::Agree(Signal::Choice(question))) => Stop::Asks(question),
                Some(Comparison::Agree(_)) => Stop::Agreed,
                Some(Comparison::Differ) => Stop::Differs,
                Some(Comparison::Unsure(doubt)) => Stop::Unsure(doubt),
                None => Stop::Busy,
            };
        }
    }

    /// Runs each program to its next signal, and passes it if it is an event on which they agree.
    /// `None` if some program has shown nothing by step `until`.
    pub(super) fn compare_next(&mut self, walk: &mut Walk<'m>, until: u64) -> Option<Comparison> {
        let mut longest = 0;
        for (index, side) in walk.sides.iter_mut().enumerate() {
            let steps = side.steps;
            side.advance(&self.machines[index], &mut self.recorders[index], until);
            longest = longest.max(side.steps - steps);
        }
        self.spent += longest;
        let comparison = self.compare(walk)?;
        if let Comparison::Agree(Signal::Choice(Question::UsedStatics)) = comparison {
            self.tell_used_statics(walk);
            return self.compare_next(walk, until);
        }
        if let Comparison::Agree(Signal::Event(event)) = &comparison {
            if event.kind == EventKind::Bound {
                self.bounds.insert(event.text.to_string());
            }
            walk.history.note(event);
            walk.sides.iter_mut().for_each(|side| side.signal = None);
        }
        Some(comparison)
    }

    fn tell_used_statics(&self, walk: &mut Walk<'m>) {
        let sides = self.machines.iter().zip(&walk.sides);
        let used = BTreeSet::from_iter(sides.flat_map(|(it, side)| it.used_statics(&side.state)));
        let lines = String::from_iter(used.iter().map(|field| format!("{field}\n")));
        let answer = Answer::String(lines.as_str().into());
        for side in &mut walk.sides {
            side.signal = None;
            side.state.answer(&answer);
        }
    }

    fn compare(&mut self, walk: &Walk) -> Option<Comparison> {
        let mut signals = walk.sides.iter().map(|side| side.signal.as_ref()).enumerate();
        let doubt = signals.find_map(|(index, signal)| match signal? {
            Signal::End(End::Inconclusive(cause)) => Some(Doubt::Limit(index, cause.clone())),
            Signal::End(End::Stuck(reason)) if index == 0 => Some(Doubt::Stuck(reason.clone())),
            _ => None,
        });
        if let Some(doubt) = doubt {
            return Some(Comparison::Unsure(doubt));
        }
        let (first, last) =
            (walk.sides.first()?.signal.as_ref()?, walk.sides.last()?.signal.as_ref()?);
        Some(if first.agrees_with(last) {
            Comparison::Agree(first.clone())
        } else if let Some(bound) = (self.excuse)(first, last) {
            self.bounds.insert(bound.into());
            Comparison::Agree(first.clone())
        } else if first.is_bookkeeping() && last.is_bookkeeping() {
            Comparison::Unsure(Doubt::UnlikeInputs)
        } else {
            Comparison::Differ
        })
    }

    /// Makes the states canonical, so that they can be compared with those of other paths.
    pub(super) fn make_canonical(&mut self, walk: &mut Walk<'m>) {
        /// Making this much of a state canonical takes about as long as a step.
        const BYTES_PER_STEP: u64 = 128;
        for side in &mut walk.sides {
            side.state.make_canonical();
            self.spent += side.state.bytes() as u64 / BYTES_PER_STEP;
        }
    }

    /// How many statements and expressions the paths have reached.
    pub fn reached_count(&self) -> usize {
        self.recorders.iter().map(|recorder| recorder.reached().len()).sum()
    }

    /// With those that one program alone has met.
    pub fn all_bounds(&self) -> BTreeSet<String> {
        let noted = self.recorders.iter().flat_map(|recorder| &recorder.bounds);
        self.bounds.iter().chain(noted).cloned().collect()
    }

    /// The difference at which `walk` has stopped.
    pub fn difference(&mut self, mut walk: Walk<'m>) -> Difference {
        const LOOKAHEAD: u64 = 200_000;
        for (index, side) in walk.sides.iter_mut().enumerate() {
            // What the program does next says more than what the harness does.
            let (mut ahead, until) = (side.clone(), side.steps + LOOKAHEAD);
            while let Some(signal) = ahead.signal.take_if(|signal| signal.is_bookkeeping()) {
                if let Signal::Choice(question) = signal {
                    ahead.state.answer(&question.simplest_answer());
                }
                ahead.advance(&self.machines[index], &mut self.recorders[index], until);
            }
            if !matches!(ahead.signal, None | Some(Signal::End(End::Inconclusive(_)))) {
                *side = ahead;
            }
        }
        let signal = |side: &Side| Some((side.signal.clone()?, side.position()));
        Difference {
            answers: walk.answers(),
            has_called: walk.history.has_called(),
            inputs: oldest_first(&walk.history.inputs),
            source: oldest_first(&walk.history.source),
            agreed: walk.history.agreed.iter().cloned().collect(),
            signals: walk.sides.iter().filter_map(signal).collect(),
        }
    }
}

impl<'m> Walk<'m> {
    pub fn new(states: impl IntoIterator<Item = State<'m>>) -> Self {
        Walk { sides: states.into_iter().map(Side::new).collect(), history: History::default() }
    }

    /// Goes on from the choice point that asks `question`.
    pub fn answer(&mut self, question: Question, answer: Answer) {
        for side in &mut self.sides {
            side.signal = None;
            side.state.answer(&answer);
        }
        self.history.answers.push_front_mut((question, answer));
    }

    /// All that it has been asked, oldest first.
    pub fn answers(&self) -> Vec<(Question, Answer)> {
        oldest_first(&self.history.answers)
    }

    /// The steps of the busier program.
    pub fn steps(&self) -> u64 {
        self.sides.iter().map(|side| side.steps).max().unwrap_or(0)
    }

    pub(super) fn bytes(&self) -> usize {
        self.sides.iter().map(|side| side.state.bytes()).sum()
    }

    pub(super) fn states(&self) -> std::rc::Rc<[State<'m>]> {
        self.sides.iter().map(|side| side.state.clone()).collect()
    }
}

fn oldest_first<T: Clone>(list: &rpds::List<T>) -> Vec<T> {
    let mut items: Vec<_> = list.iter().cloned().collect();
    items.reverse();
    items
}
