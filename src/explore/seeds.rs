//! The turns that a search keeps to make new series from, and the ways in which it varies them.

use std::cmp::Reverse;

use super::feedback::Closeness;
use super::playback::{Answers, turns};
use super::random_answers::{RandomAnswers, strings};
use super::set_ups::SetUp;
use super::walk::Walk;
use crate::kernel::DartString;
use crate::machine::{Answer, Question};

/// A turn that ran new code.
pub(super) struct Seed {
    /// Where it starts.
    pub prefix: usize,
    pub turn: Answers,
    pub closeness: Closeness,
    /// The values that it compared or looked into.
    pub hints: Vec<Answer>,
    /// Some of the probes that it was the first to reach. A lighter turn that reaches them too
    /// takes its place.
    pub probes: Vec<usize>,
    pub weight: u64,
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
            Closeness::Approached(Reverse(calls)) => 4 << calls.min(3),
            Closeness::CalledEntry => 48,
            Closeness::Elsewhere => 192,
        };
        rarity * (seed.spent + 1)
    })
}

/// The lighter a turn, the quicker it is to vary, and the likelier a change is to matter.
pub(super) fn weight(turn: &[(Question, Answer)], steps: u64) -> u64 {
    const STEPS_PER_PART: u64 = 100;
    let characters: usize = strings(turn.iter().map(|it| &it.1)).map(|it| it.units().len()).sum();
    steps + STEPS_PER_PART * (turn.len() + characters) as u64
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
            self.vary_once(&mut series, last_turn, answers);
        }
        series
    }

    /// This turn after that of `set_up`, mostly naming what that one has named.
    pub fn after_set_up(
        &self,
        prefix: &Walk,
        set_up: &SetUp,
        answers: &mut RandomAnswers,
    ) -> Answers {
        let (earlier, mut own) = match answers.random.u32(..5) {
            0 | 1 => (set_up.series[..set_up.last_turn].to_vec(), self.turn.clone()),
            2 | 3 => (prefix.answers(), self.turn.clone()),
            _ => (set_up.series[..set_up.last_turn].to_vec(), self.series(prefix)),
        };
        let mut series = [&earlier, set_up.turn()].concat();
        answers.take_hints(&self.hints);
        let names = Vec::from_iter(
            (earlier.len()..series.len()).filter(|&it| series[it].0 == Question::String),
        );
        if let Some(index) = answers.early_one(&names).filter(|_| !answers.one_in(5)) {
            let name = match &series[index].1 {
                Answer::String(name) if answers.one_in(3) => name.clone(),
                _ => answers.plain_name(),
            };
            self.replace_key(&mut own, answers, |_| name.units().to_vec());
            series[index].1 = Answer::String(name);
        }
        let last_turn = series.len() + own.len() - self.turn.len();
        series.extend(own);
        if answers.one_in(4) {
            self.vary_once(&mut series, last_turn, answers);
        }
        series
    }

    /// The series with one thing less: some earlier turns, or of this one an element, an unusual
    /// act, or a part of a string.
    pub fn lightened_after(&self, mut series: Answers, answers: &mut RandomAnswers) -> Answers {
        if turns(&series).count() > 2 && answers.one_in(2) {
            let kept =
                turns(&series).enumerate().filter(|&(index, _)| index == 0 || answers.one_in(3));
            return kept.flat_map(|(_, turn)| turn).chain(&self.turn).cloned().collect();
        }
        let is_heavy = |&index: &usize| match &self.turn[index] {
            (Question::Length | Question::Hostile(_), Answer::Index(index)) => *index > 0,
            (_, Answer::String(text)) => text.units().len() > 2,
            _ => false,
        };
        let heavy = Vec::from_iter((0..self.turn.len()).filter(is_heavy));
        let Some(index) = answers.random.choice(heavy) else {
            return self.varied_after(series, answers);
        };
        let mut turn = self.turn.clone();
        match &mut turn[index] {
            (Question::Length, Answer::Index(length)) => {
                let dropped = answers.random.usize(1..=*length);
                *length -= dropped;
                // Playback takes elements from the front, and skips those that are left over.
                let from_front = answers.random.usize(..=dropped);
                turn.drain(index + 1..turn.len().min(index + 1 + from_front));
            }
            (_, Answer::String(text)) => {
                let length = text.units().len();
                let start = answers.random.usize(..length);
                let end = answers.random.usize(start + 1..=length);
                *text = [&text.units()[..start], &text.units()[end..]].concat()[..].into();
            }
            (_, answer) => *answer = Answer::Index(0),
        }
        series.extend(turn);
        series
    }

    fn vary_once(&self, series: &mut Answers, last_turn: usize, answers: &mut RandomAnswers) {
        if answers.one_in(3) && self.vary_key(series, answers) {
            return;
        }
        let index = self.place_to_vary(series, last_turn, answers);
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

    /// Replaces a key by another string that is about, or gives it what the turn has looked for.
    fn vary_key(&self, series: &mut Answers, answers: &mut RandomAnswers) -> bool {
        let sought = strings(self.hints.iter().rev()).filter(|it| answers.is_affix(it));
        let sought = Vec::from_iter(sought.cloned());
        let affix = answers.early_one(&sought).unwrap_or_else(|| answers.affix());
        let known = Vec::from_iter(strings(series.iter().map(|it| &it.1).chain(&self.hints)));
        let (known, name) = (answers.random.choice(known).cloned(), answers.plain_name());
        let (how, other) = (answers.random.u32(..8), answers.affix());
        self.replace_key(series, answers, |key| match how {
            0 | 1 => [affix.units(), key].concat(),
            2 => [key, affix.units()].concat(),
            3 => [key, affix.units(), name.units()].concat(),
            4 => affix.units().to_vec(),
            5 => other.units().to_vec(),
            _ => known.unwrap_or(name).units().to_vec(),
        })
    }

    /// A key is what the turn took out of a string and looked into, such as the `x` of `--x`. The
    /// last ones are the likeliest to be replaced. False if there is none.
    fn replace_key(
        &self,
        series: &mut Answers,
        answers: &mut RandomAnswers,
        replacement: impl FnOnce(&[u16]) -> Vec<u16>,
    ) -> bool {
        let keys = strings(self.hints.iter().rev())
            .filter(|it| !it.units().is_empty() && !answers.is_affix(it));
        let places = Vec::from_iter(keys.map(DartString::units).filter_map(|key| {
            series.iter().enumerate().rev().find_map(|(index, (_, answer))| {
                let Answer::String(text) = answer else { return None };
                let start = text.units().windows(key.len()).rposition(|it| it == key)?;
                Some((index, text.clone(), start..start + key.len()))
            })
        }));
        let Some((index, text, key)) = answers.early_one(&places) else { return false };
        let mut units = text.units().to_vec();
        units.splice(key.clone(), replacement(&text.units()[key]));
        series[index].1 = Answer::String(units[..].into());
        true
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
