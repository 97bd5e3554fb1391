//! One program on one path: running it until it shows something, or provably never will.

use crate::kernel::Position;
use crate::machine::{End, Event, EventKind, Machine, Question, Recorder, State};

/// The next thing that a program shows.
#[derive(Clone, Debug)]
pub(crate) enum Signal {
    Event(Event),
    Choice(Question),
    End(End),
    /// It has come back to an earlier state without an event in between.
    Diverges,
}

impl Signal {
    /// Positions are not behaviour.
    pub(super) fn agrees_with(&self, other: &Signal) -> bool {
        match (self, other) {
            (Signal::Event(left), Signal::Event(right)) => {
                left.kind == right.kind && left.text == right.text
            }
            (Signal::Choice(left), Signal::Choice(right)) => left == right,
            (Signal::End(left), Signal::End(right)) => left == right,
            (Signal::Diverges, Signal::Diverges) => true,
            _ => false,
        }
    }

    /// Whether this is the harness at work, and not something that the program did.
    pub(super) fn is_bookkeeping(&self) -> bool {
        use EventKind::{Bound, Call, Draft, Extreme, Input, Source};
        matches!(
            self,
            Signal::Choice(_)
                | Signal::Event(Event {
                    kind: Input | Extreme | Call | Bound | Source | Draft,
                    ..
                })
        )
    }
}

#[derive(Clone)]
pub(crate) struct Side<'m> {
    pub state: State<'m>,
    /// What the program has shown that has not been compared yet.
    pub signal: Option<Signal>,
    /// Since the start of the path.
    pub steps: u64,
    cycle_finder: Option<CycleFinder<'m>>,
}

/// Brent's cycle detection, over samples of a run without events. Each sample is a function of the
/// one before, so if the run has finitely many states, the samples repeat too.
#[derive(Clone)]
struct CycleFinder<'m> {
    remembered: State<'m>,
    samples: u32,
}

/// How many steps lie between two samples of a small state.
pub(super) const STRIDE: u64 = 1024;

/// Larger states are sampled less often, so that sampling stays a fraction of the work.
pub(super) fn stride_for(state: &State) -> u64 {
    STRIDE + state.bytes() as u64 / 4
}

impl<'m> Side<'m> {
    pub fn new(state: State<'m>) -> Self {
        Side { state, signal: None, steps: 0, cycle_finder: None }
    }

    /// Runs until there is a signal, or the path has taken `until` steps.
    pub fn advance(&mut self, machine: &'m Machine, recorder: &mut Recorder, until: u64) {
        while self.signal.is_none() && self.steps < until {
            let stride =
                self.cycle_finder.as_ref().map_or(4 * STRIDE, |it| stride_for(&it.remembered));
            self.run(machine, recorder, stride.min(until - self.steps));
            for _ in 0..STRIDE {
                if self.signal.is_some() || self.steps >= until {
                    break;
                }
                if self.state.is_at_loop_head() {
                    self.sample();
                    break;
                }
                self.run(machine, recorder, 1);
            }
        }
    }

    fn run(&mut self, machine: &'m Machine, recorder: &mut Recorder, steps: u64) {
        let mut fuel = steps;
        machine.advance(&mut self.state, &mut fuel, recorder);
        self.steps += steps - fuel;
        self.signal = (self.state.take_event().map(Signal::Event))
            .or_else(|| self.state.question().map(Signal::Choice))
            .or_else(|| self.state.end().cloned().map(Signal::End));
        if self.signal.is_some() {
            self.cycle_finder = None;
        }
    }

    fn sample(&mut self) {
        self.state.make_canonical();
        match &mut self.cycle_finder {
            Some(cycle_finder) if cycle_finder.remembered == self.state => {
                self.signal = Some(Signal::Diverges)
            }
            Some(cycle_finder) => {
                cycle_finder.samples += 1;
                if cycle_finder.samples.is_power_of_two() {
                    cycle_finder.remembered = self.state.clone();
                }
            }
            None => {
                self.cycle_finder = Some(CycleFinder { remembered: self.state.clone(), samples: 1 })
            }
        }
    }

    /// Where the signal comes from.
    pub fn position(&self) -> Position {
        match &self.signal {
            Some(Signal::Event(event)) => event.position,
            _ => self.state.position(),
        }
    }
}
