//! A path's answers, played back on a path that may ask somewhat otherwise.

use super::side::Signal;
use super::walk::{Comparison, Doubt, Stop, Walk, Walker};
use crate::machine::{Answer, Cause, End, Question};

pub(crate) type Answers = Vec<(Question, Answer)>;

/// Each starts with the answer to its [`Question::Turn`].
pub(super) fn turns(
    recorded: &[(Question, Answer)],
) -> impl Iterator<Item = &[(Question, Answer)]> {
    recorded.chunk_by(|_, next| next.0 != Question::Turn)
}

/// What is left of some recorded answers.
pub(crate) struct Playback<'t>(pub &'t [(Question, Answer)]);

impl Playback<'_> {
    /// The next answer to a question of this kind, unless it is far ahead or in a later turn.
    pub fn answer(&mut self, question: Question) -> Option<Answer> {
        const LOOKAHEAD: usize = 4;
        let fits = |(asked, _): &(Question, Answer)| match (asked, question) {
            (Question::Among(_), Question::Among(_)) => true,
            _ => *asked == question,
        };
        let index = match question {
            Question::Turn => self.0.iter().position(fits),
            _ => {
                self.0.iter().take(LOOKAHEAD).take_while(|it| it.0 != Question::Turn).position(fits)
            }
        }?;
        let answer = self.0[index].1.clone();
        self.0 = &self.0[index + 1..];
        Some(match (answer, question.alternatives()) {
            (Answer::Index(index), Some(count)) => Answer::Index(index.min(count - 1)),
            (answer, _) => answer,
        })
    }
}

/// The steps that a path may take between two questions.
#[derive(Clone, Copy)]
pub(crate) struct StepLimits {
    /// After so many it is cut off, if both programs are still busy.
    pub steps: u64,
    /// If only one is, it may go on for this long.
    pub fuel: u64,
}

impl StepLimits {
    /// For a path that is worth waiting for.
    pub fn patient(self) -> StepLimits {
        StepLimits { steps: self.fuel.min(4 * self.steps), ..self }
    }
}

/// A state that holds more is cut off, since all that is done with it takes long.
const MAX_BYTES: usize = 1 << 20;
const CUT_OFF: &str =
    "paths on which both programs take very long, or very much memory, were cut off";

impl<'m> Walker<'m> {
    /// Plays `recorded` to the path's end, with the simplest answers where it has none.
    pub fn play_back(
        &mut self,
        walk: &mut Walk<'m>,
        step_limits: StepLimits,
        recorded: &[(Question, Answer)],
    ) -> Stop {
        let mut playback = Playback(recorded);
        self.play(walk, step_limits, |question, _| {
            playback.answer(question).or(Some(question.simplest_answer()))
        })
    }

    /// Runs on until `answer` has none. It gives [`Stop::Busy`] for a path that is left out, and has
    /// then added the bound.
    pub fn play(
        &mut self,
        walk: &mut Walk<'m>,
        step_limits: StepLimits,
        mut answer: impl FnMut(Question, &Walk) -> Option<Answer>,
    ) -> Stop {
        let (mut turn_start, mut until) = (walk.steps(), walk.steps() + step_limits.steps);
        loop {
            let stop = self.advance(walk, until);
            let bound = match stop {
                Stop::Asks(_) if walk.bytes() > MAX_BYTES => {
                    self.spent += walk.bytes() as u64 / 16;
                    CUT_OFF.into()
                }
                Stop::Asks(question) => {
                    let Some(given) = answer(question, walk) else { return stop };
                    walk.answer(question, given);
                    if question == Question::Turn {
                        turn_start = walk.steps();
                    }
                    // A turn that keeps asking, as one of many calls does, gets a few times more.
                    until =
                        (walk.steps() + step_limits.steps).min(turn_start + 4 * step_limits.steps);
                    continue;
                }
                Stop::Busy | Stop::Unsure(Doubt::Limit(..)) => {
                    match self.settle(walk, step_limits.fuel) {
                        Ok(bound) => bound,
                        Err(stop) => return stop,
                    }
                }
                Stop::Unsure(Doubt::Stuck(reason)) => {
                    format!("paths on which the original is stuck were left out: {reason}")
                }
                Stop::Unsure(_) => {
                    "paths on which the programs cannot be given the same inputs were left out"
                        .into()
                }
                Stop::Agreed | Stop::Differs => return stop,
            };
            self.bounds.insert(bound);
            return Stop::Busy;
        }
    }

    /// The bound for a path that is beyond both programs. If it is beyond one alone, that may be
    /// a difference.
    fn settle(&mut self, walk: &mut Walk<'m>, fuel: u64) -> Result<String, Stop> {
        let causes = |walk: &Walk| {
            Vec::from_iter(walk.sides.iter().filter_map(|side| match &side.signal {
                None => Some(Cause::Fuel(fuel)),
                Some(Signal::End(End::Inconclusive(cause))) => Some(cause.clone()),
                Some(_) => None,
            }))
        };
        if causes(walk).len() < walk.sides.len() {
            match self.compare_next(walk, fuel) {
                Some(Comparison::Agree(_)) => {}
                Some(Comparison::Differ) => return Err(Stop::Differs),
                Some(Comparison::Unsure(doubt)) => return Err(Stop::Unsure(doubt)),
                None => {
                    let side = walk.sides.iter().position(|side| side.signal.is_none());
                    return Err(Stop::Unsure(Doubt::Limit(side.unwrap_or(0), Cause::Fuel(fuel))));
                }
            }
        }
        Ok(match causes(walk).into_iter().find(|cause| matches!(cause, Cause::Unsupported(_))) {
            Some(cause) => format!("some paths were left out: {cause}"),
            None => CUT_OFF.into(),
        })
    }
}
