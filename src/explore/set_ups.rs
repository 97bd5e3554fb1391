//! The turns that changed an object or a static, as adding an option to a parser does. Seeds are
//! tried on what they leave.

use fastrand::Rng;

use super::playback::Answers;
use super::seeds::weight;
use super::walk::Walk;
use crate::machine::{Answer, Question};

const MAX_SET_UPS: usize = 64;

pub(super) struct SetUp {
    pub series: Answers,
    /// Where the turn starts, which is the last.
    pub last_turn: usize,
    weight: u64,
}

/// The lightest first.
#[derive(Default)]
pub(super) struct SetUps(Vec<SetUp>);

impl SetUp {
    pub fn turn(&self) -> &[(Question, Answer)] {
        &self.series[self.last_turn..]
    }

    /// What the turn does, whatever its values. Its first choice only says how the rest are made.
    fn outline(&self) -> impl Iterator<Item = &(Question, Answer)> {
        self.turn().iter().skip(2).filter(|it| match it {
            (Question::Hostile(_), answer) => *answer != Answer::Index(0),
            (question, _) => matches!(question, Question::Among(_)),
        })
    }
}

impl SetUps {
    /// Keeps the turn that ends `walk` if it is a lighter form of a known one, or else new.
    pub fn offer(&mut self, walk: &Walk, last_turn: usize, is_new: bool) {
        let series = walk.answers();
        let offered =
            SetUp { weight: weight(&series[last_turn..], walk.steps()), series, last_turn };
        match self.0.iter_mut().find(|known| known.outline().eq(offered.outline())) {
            Some(known) if offered.weight < known.weight => *known = offered,
            None if is_new => self.0.push(offered),
            _ => return,
        }
        self.0.sort_by_key(|it| it.weight);
        self.0.truncate(MAX_SET_UPS);
    }

    pub fn iter(&self) -> impl Iterator<Item = &SetUp> {
        self.0.iter()
    }

    /// Any, but more often a light one.
    pub fn choose(&self, random: &mut Rng) -> Option<&SetUp> {
        let [first, second] = [(); 2].map(|()| random.usize(..self.0.len().max(1)));
        self.0.get(first.min(second))
    }
}
