//! Making a difference's path as short and as plain as it can be.

use super::playback::{Answers, StepLimits, turns};
use super::walk::{Stop, Walk, Walker};
use crate::machine::{Answer, Question};

/// For all the attempts together.
const MAX_STEPS: u64 = 4_000_000;
const MAX_DROPPED_ANSWERS: usize = 4;

struct Shrinker<'s, 'm> {
    walker: &'s mut Walker<'m>,
    start: &'s Walk<'m>,
    step_limits: StepLimits,
    until: u64,
    best: Answers,
}

impl<'m> Walker<'m> {
    /// The answers of a path from `start` on which the programs differ, as they do with `recorded`.
    pub fn shrink(
        &mut self,
        start: &Walk<'m>,
        step_limits: StepLimits,
        recorded: Answers,
    ) -> Answers {
        // An attempt on which one program takes very long is not worth waiting for.
        let step_limits =
            StepLimits { fuel: step_limits.fuel.min(4 * step_limits.steps), ..step_limits };
        let until = self.spent + MAX_STEPS;
        let mut shrinker = Shrinker { walker: self, start, step_limits, until, best: recorded };
        while shrinker.drop_turns() | shrinker.simplify_answers() || shrinker.drop_answers() {}
        shrinker.best
    }
}

impl Shrinker<'_, '_> {
    /// Keeps the path if it differs too, and is simpler.
    fn attempt(&mut self, recorded: &[(Question, Answer)]) -> bool {
        if self.walker.spent >= self.until {
            return false;
        }
        let mut walk = self.start.clone();
        let differs =
            matches!(self.walker.play_back(&mut walk, self.step_limits, recorded), Stop::Differs);
        let simpler =
            differs.then(|| walk.answers()).filter(|it| complexity(it) < complexity(&self.best));
        simpler.map(|simpler| self.best = simpler).is_some()
    }

    /// Runs of turns, the longest first.
    fn drop_turns(&mut self) -> bool {
        let mut has_shrunk = false;
        for width in [8, 4, 2, 1] {
            for first in (0..turns(&self.best).count()).rev() {
                let kept = turns(&self.best)
                    .enumerate()
                    .filter(|(index, _)| !(first..first + width).contains(index));
                let recorded = Vec::from_iter(kept.flat_map(|(_, turn)| turn.iter().cloned()));
                has_shrunk |= recorded.len() < self.best.len() && self.attempt(&recorded);
            }
        }
        has_shrunk
    }

    fn simplify_answers(&mut self) -> bool {
        let (mut has_shrunk, mut index) = (false, 0);
        while let Some((question, answer)) = self.best.get(index).cloned() {
            let is_simpler = simpler_answers(question, &answer).into_iter().any(|simpler| {
                // A value that occurs twice, such as a key, may have to stay the same.
                let is_value = question.alternatives().is_none();
                let mut tapes = [self.best.clone(), self.best.clone()];
                tapes[0][index].1 = simpler.clone();
                tapes[1]
                    .iter_mut()
                    .filter(|it| it.1 == answer)
                    .for_each(|it| it.1 = simpler.clone());
                self.attempt(&tapes[0])
                    || is_value && tapes[0] != tapes[1] && self.attempt(&tapes[1])
            });
            has_shrunk |= is_simpler;
            index += usize::from(!is_simpler);
        }
        has_shrunk
    }

    /// A few answers in a row, along with the element, the argument or the call that asked for them.
    fn drop_answers(&mut self) -> bool {
        let (mut has_shrunk, mut index) = (false, 0);
        while let Some(&(question, ref answer)) = self.best.get(index) {
            let count = match (question, answer) {
                (Question::Length | Question::Hostile(_), &Answer::Index(count @ 1..)) => count,
                _ => 0,
            };
            let offsets =
                1..=if question == Question::Length { count * MAX_DROPPED_ANSWERS } else { count };
            let mut spans = offsets.flat_map(|offset| {
                (1..=MAX_DROPPED_ANSWERS).map(move |width| (index + offset, width))
            });
            let is_shorter = spans.any(|(first, width)| {
                let mut recorded = self.best.clone();
                recorded[index].1 = Answer::Index(count - 1);
                first + width <= recorded.len()
                    && recorded.drain(first..first + width).all(|it| it.0 != Question::Turn)
                    && self.attempt(&recorded)
            });
            has_shrunk |= is_shorter;
            index += usize::from(!is_shorter);
        }
        has_shrunk
    }
}

/// Fewer turns come first, then fewer hostile acts, then fewer answers, then smaller ones.
fn complexity(recorded: &[(Question, Answer)]) -> (usize, usize, usize, Vec<u128>) {
    let count = |is_kind: fn(Question) -> bool| {
        recorded.iter().filter(|it| is_kind(it.0) && it.1 == Answer::Index(1)).count()
    };
    let sizes = recorded.iter().map(|(_, answer)| match answer {
        Answer::Index(index) => *index as u128,
        Answer::Int(value) => 2 * u128::from(value.unsigned_abs()) + u128::from(*value < 0),
        Answer::Double(value) => {
            (value.to_string().len() as u128) << 64 | u128::from(value.value().to_bits())
        }
        Answer::String(text) => {
            let odd = text.units().iter().filter(|&&unit| unit != u16::from(b'a')).count();
            (text.units().len() as u128) << 64 | odd as u128
        }
    });
    (
        count(|it| it == Question::Turn),
        count(|it| matches!(it, Question::Hostile(_))),
        recorded.len(),
        sizes.collect(),
    )
}

fn simpler_answers(question: Question, answer: &Answer) -> Vec<Answer> {
    let mut answers: Vec<_> = match *answer {
        Answer::Index(index) => {
            let steps =
                [0, index / 2, index.saturating_sub(1)].into_iter().filter(|&it| it < index);
            steps.map(Answer::Index).collect()
        }
        Answer::Int(value) => {
            let nearer = (1..64).map(|bits| value - value / (1 << bits.min(62)));
            let steps = [0, 1, value.wrapping_abs()]
                .into_iter()
                .chain(nearer)
                .chain([value - value.signum()]);
            steps
                .filter(|&it| {
                    it.unsigned_abs() < value.unsigned_abs() || it > value && value == -it
                })
                .map(Answer::Int)
                .collect()
        }
        Answer::Double(value) => {
            let rounded = [1.0, 10.0, 100.0].map(|scale| (value.value() * scale).round() / scale);
            [0.0, 1.0, 0.1].into_iter().chain(rounded).map(|it| Answer::Double(it.into())).collect()
        }
        Answer::String(ref text) => {
            let units = text.units();
            let with = |index: usize, middle: &[u16]| {
                [&units[..index], middle, &units[index + 1..]].concat()
            };
            let halves = [&[][..], &units[..units.len() / 2], &units[units.len() / 2..]]
                .map(<[u16]>::to_vec);
            let shorter = (0..units.len()).map(|index| with(index, &[]));
            let plainer = (0..units.len()).map(|index| with(index, &[b'a'.into()]));
            halves
                .into_iter()
                .chain(shorter)
                .chain(plainer)
                .map(|it| Answer::String(it[..].into()))
                .collect()
        }
    };
    answers.dedup();
    answers.retain(|simpler| simpler != answer && question.admits(simpler));
    answers
}
