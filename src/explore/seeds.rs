//! The turns that ran new code, and which of them to vary next.

use super::feedback::Closeness;
use super::playback::{Answers, turns};
use super::random_answers::RandomAnswers;
use super::walk::Walk;
use crate::machine::{Answer, Question};

/// A turn that ran new code.
pub(super) struct Seed {
    /// Where it starts.
    pub prefix: usize,
    pub turn: Answers,
    pub closeness: Closeness,
    /// The values that it compared or looked into.
    pub hints: Vec<Answer>,
    /// The steps that its variations have taken.
    pub spent: u64,
}

/// The index of the seed that has had least of its share of the steps, so that quick ones are varied
/// most often.
pub(super) fn most_neglected(seeds: &[Seed]) -> Option<usize> {
    (0..seeds.len()).rev().min_by_key(|&index| {
        let seed = &seeds[index];
        let rarity = match seed.closeness {
            Closeness::Parted => 1,
            Closeness::RanChange => 2,
            Closeness::RanChangedMember => 4,
            Closeness::CalledEntry => 16,
            Closeness::Elsewhere => 64,
        };
        rarity * (seed.spent + 1)
    })
}

impl Seed {
    /// All the answers up to the turn's end. `prefix` is the walk that it starts from.
    pub fn series(&self, prefix: &Walk) -> Answers {
        [&prefix.answers()[..], &self.turn].concat()
    }

    /// The turns of `series` and then this one, with a few changes.
    pub fn varied_after(&self, mut series: Answers, answers: &mut RandomAnswers) -> Answers {
        let last_turn = series.len();
        series.extend_from_slice(&self.turn);
        answers.take_hints(&self.hints);
        for _ in 0..answers.one_of(&[1, 1, 1, 2, 3]) {
            let index = self.place_to_vary(&series, last_turn, answers);
            let (earlier, rest) = series.split_at(index);
            match &rest[0] {
                // One without answers is taken at random.
                (Question::Turn, _) => {
                    let turn = turns(rest).next().filter(|_| answers.one_in(2));
                    series.splice(index..index, turn.unwrap_or(&rest[..1]).to_vec());
                }
                (question, answer) => {
                    let answers_so_far = earlier.iter().rev().cloned().collect();
                    series[index].1 = answers.vary(*question, answer, &answers_so_far);
                }
            }
        }
        series
    }

    /// Most often a string that the turn looked into, whichever turn made that, or else a value.
    fn place_to_vary(
        &self,
        series: &Answers,
        last_turn: usize,
        answers: &mut RandomAnswers,
    ) -> usize {
        let is_input = |&index: &usize| {
            series[index].0 == Question::String && self.hints.contains(&series[index].1)
        };
        let inputs = Vec::from_iter((0..series.len()).filter(is_input));
        if !inputs.is_empty() && answers.one_in(2) {
            return answers.one_of(&inputs);
        } else if answers.one_in(10) {
            return last_turn;
        }
        let first = answers.one_of(&[0, last_turn, last_turn]);
        let drawn = [(); 3].map(|()| answers.random.usize(first..series.len()));
        let is_value = |&index: &usize| {
            !matches!(series[index].0, Question::Hostile(_) | Question::Among(_) | Question::Turn)
        };
        drawn.into_iter().find(is_value).unwrap_or(drawn[0])
    }
}
