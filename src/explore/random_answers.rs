//! Random answers, which are the same in every run.
//!
//! Each walk has a style: a few alternatives and values that it keeps coming back to. That makes
//! `push; push; push`, a key that is used again, and a path of nothing but dots and slashes likely.

use fastrand::Rng;

use super::walk::History;
use crate::kernel::{Constant, DartString};
use crate::machine::{Answer, Question};

const MAX_HINTS: usize = 48;
const MAX_PIECE: usize = 40;
const PLAIN_PIECES: &[&str] = &[
    "a", "b", "A", "1", "0", " ", "-", ".", "/", ",", "_", "\n", ":", "=", "\t", "\r", "0x", "é",
    "\u{a0}", "😀",
];
const EDGE_BITS: &[u32] = &[7, 8, 15, 16, 31, 32, 53, 62, 63];
const ODD_DOUBLES: &[f64] = &[
    0.0,
    -0.0,
    f64::NAN,
    f64::INFINITY,
    f64::NEG_INFINITY,
    f64::MAX,
    f64::MIN_POSITIVE,
    5e-324,
    9007199254740992.0,
];

pub(crate) struct RandomAnswers {
    pub(super) random: Rng,
    /// From the program, those of the nearest code first.
    ints: Vec<i64>,
    doubles: Vec<f64>,
    strings: Vec<DartString>,
    characters: Vec<DartString>,
    /// What runs have lately returned or compared.
    hints: Vec<Answer>,
    style: Style,
    /// How often a large number has made a path too long to follow.
    excesses: u32,
}

#[derive(Default)]
struct Style {
    /// Says which alternatives are favoured, if not 0.
    favourites: u64,
    /// Ordinary integers are below this.
    range: i64,
    is_wild: bool,
    is_ascending: bool,
    is_hostile: bool,
    max_length: usize,
    alphabet: Vec<DartString>,
}

impl RandomAnswers {
    pub fn new(literals: &[Constant], seed: u64) -> RandomAnswers {
        let mut random_answers = RandomAnswers {
            random: Rng::with_seed(seed),
            ints: Vec::new(),
            doubles: Vec::new(),
            strings: Vec::new(),
            characters: Vec::new(),
            hints: Vec::new(),
            style: Style::default(),
            excesses: 0,
        };
        for literal in literals {
            match literal {
                Constant::Int(value) => random_answers.ints.push(*value),
                Constant::Double(value) => random_answers.doubles.push(value.value()),
                Constant::String(text) if (1..=MAX_PIECE).contains(&text.units().len()) => {
                    random_answers.strings.push(text.clone())
                }
                _ => {}
            }
        }
        // Code that scans a string names its characters by their codes.
        let codes = random_answers
            .ints
            .iter()
            .filter_map(|&it| u16::try_from(it).ok())
            .filter(|it| matches!(it, 9..=13 | 32..));
        let short = random_answers.strings.iter().filter(|it| it.units().len() <= 4).cloned();
        random_answers.characters = codes.map(|code| [code][..].into()).chain(short).collect();
        random_answers
    }

    pub(super) fn restyle(&mut self) {
        let letters = self.random.usize(1..=6);
        self.style = Style {
            favourites: if self.one_in(2) { self.random.u64(..) } else { 0 },
            range: self.one_of(&[2, 3, 4, 4, 6, 10, 10, 40, 300]),
            is_wild: self.one_in(5 + self.excesses),
            is_ascending: self.one_in(10),
            is_hostile: !self.one_in(3),
            max_length: self.one_of(&[2, 3, 3, 4, 6, 6, 10, 18, Question::MAX_LENGTH]),
            alphabet: (0..letters).map(|_| self.piece()).collect(),
        };
    }

    pub(super) fn take_hints(&mut self, hints: impl Iterator<Item = Answer>) {
        let is_short =
            |hint: &Answer| !matches!(hint, Answer::String(text) if text.units().len() > MAX_PIECE);
        for hint in hints.filter(is_short) {
            self.hints.retain(|known| *known != hint);
            self.hints.insert(0, hint);
        }
        self.hints.truncate(MAX_HINTS);
    }

    pub(super) fn note_excess(&mut self) {
        self.excesses += 4 * u32::from(self.style.is_wild);
    }

    pub(super) fn answer(&mut self, question: Question, history: &History) -> Answer {
        match question {
            Question::Among(count) => Answer::Index(self.alternative(count)),
            Question::Turn => Answer::Index(1),
            Question::Hostile(one_in) => {
                let is_allowed = one_in <= 3 || self.style.is_hostile;
                Answer::Index(usize::from(is_allowed && self.one_in(one_in as u32)))
            }
            Question::Length => Answer::Index(self.random.usize(0..=self.style.max_length)),
            Question::Int if self.style.is_ascending => match earlier(question, history).next() {
                Some(Answer::Int(last)) => Answer::Int(last.wrapping_add(self.random.i64(0..3))),
                _ => Answer::Int(0),
            },
            _ => self.known(question, history).unwrap_or_else(|| match question {
                Question::Int => Answer::Int(self.int()),
                Question::Double => Answer::Double(self.double().into()),
                _ => Answer::String(self.string(history)),
            }),
        }
    }

    /// An answer that is near `answer`.
    pub(super) fn vary(
        &mut self,
        question: Question,
        answer: &Answer,
        history: &History,
    ) -> Answer {
        match (question, answer) {
            (Question::Hostile(_), Answer::Index(index)) => Answer::Index(1 - index),
            (Question::Length, Answer::Index(length)) if self.one_in(2) => Answer::Index(
                self.one_of(&[length + 1, length.saturating_sub(1), 2 * length])
                    .min(Question::MAX_LENGTH),
            ),
            (_, Answer::Int(value)) if self.one_in(2) => {
                let bit = 1 << self.random.u32(..8);
                Answer::Int(self.one_of(&[
                    value.wrapping_add(1),
                    value.wrapping_sub(1),
                    value.wrapping_neg(),
                    value ^ bit,
                ]))
            }
            (_, Answer::String(text)) if !self.one_in(6) => {
                Answer::String(self.spliced(text, history))
            }
            _ => self.answer(question, history),
        }
    }

    pub(super) fn one_in(&mut self, times: u32) -> bool {
        self.random.u32(..times.max(1)) == 0
    }

    fn one_of<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.random.usize(..items.len())]
    }

    fn alternative(&mut self, count: usize) -> usize {
        let favourites = self.style.favourites;
        let is_favoured =
            |index: usize| favourites.rotate_left((7 * count + index) as u32) & 1 == 1;
        let tries = [(); 4].map(|()| self.random.usize(..count));
        tries.into_iter().find(|&it| is_favoured(it)).unwrap_or(tries[0])
    }

    /// Now and then, a value that this path has used, or that a run has shown.
    fn known(&mut self, question: Question, history: &History) -> Option<Answer> {
        let known: Vec<_> = match self.random.u32(..16) {
            0..3 => earlier(question, history).take(8).collect(),
            3..5 => self.hints.iter().filter(|hint| question.admits(hint)).collect(),
            _ => return None,
        };
        early_one(&mut self.random, &known).cloned()
    }

    fn int(&mut self) -> i64 {
        let near = self.one_of(&[0, 0, 0, 1, -1]);
        match self.random.u32(..16) {
            0..5 if self.style.is_wild => (1i64 << self.one_of(EDGE_BITS))
                .wrapping_mul(self.one_of(&[1, 1, -1]))
                .wrapping_add(near),
            5..9 if self.style.is_wild => self.random.i64(..) >> self.random.u32(..60),
            9..12 if !self.ints.is_empty() => {
                early_one(&mut self.random, &self.ints).unwrap_or(0).wrapping_add(near)
            }
            12 => -self.random.i64(1..=self.style.range),
            _ => self.random.i64(0..self.style.range),
        }
    }

    fn double(&mut self) -> f64 {
        match self.random.u32(..10) {
            0 => self.one_of(ODD_DOUBLES),
            1..=4 if !self.doubles.is_empty() && self.one_in(2) => {
                let literal = early_one(&mut self.random, &self.doubles).unwrap_or(0.0);
                self.one_of(&[literal, literal, -literal, literal.next_up(), literal.next_down()])
            }
            1..=4 => self.int() as f64,
            5 => self.int() as f64 + 0.5,
            6..9 => self.random.i64(-20..100) as f64 / 10.0,
            _ => (self.random.f64() - 0.5) * 10f64.powi(self.random.i32(-20..25)),
        }
    }

    fn string(&mut self, history: &History) -> DartString {
        let count =
            if self.one_in(4) { 1 } else { self.random.usize(0..=self.style.max_length.min(12)) };
        let pieces = Vec::from_iter((0..count).map(|_| self.letter(history)));
        pieces.iter().flat_map(|piece| piece.units().iter().copied()).collect()
    }

    fn letter(&mut self, history: &History) -> DartString {
        match self.known(Question::String, history) {
            Some(Answer::String(known)) if known.units().len() <= MAX_PIECE && self.one_in(2) => {
                known
            }
            _ if self.one_in(6) => self.piece(),
            _ => self.style.alphabet[self.random.usize(..self.style.alphabet.len())].clone(),
        }
    }

    fn piece(&mut self) -> DartString {
        let from_program = match self.random.u32(..8) {
            0..4 => early_one(&mut self.random, &self.characters),
            4 => early_one(&mut self.random, &self.strings),
            _ => None,
        };
        from_program
            .or_else(|| early_one(&mut self.random, PLAIN_PIECES).map(Into::into))
            .unwrap_or_default()
    }

    /// `text`, with up to two characters replaced by a piece or by nothing.
    fn spliced(&mut self, text: &DartString, history: &History) -> DartString {
        let units = text.units();
        let anywhere = self.random.usize(0..=units.len());
        let start = self.one_of(&[0, units.len(), anywhere, anywhere]);
        let end = units.len().min(start + self.one_of(&[0, 0, 1, 1, 2]));
        let piece = if end > start && self.one_in(3) {
            DartString::default()
        } else {
            self.letter(history)
        };
        [&units[..start], piece.units(), &units[end..]].concat()[..].into()
    }
}

/// The answers to such questions on this path, the latest first.
fn earlier(question: Question, history: &History) -> impl Iterator<Item = &Answer> {
    const REMEMBERED: usize = 200;
    history.answers.iter().take(REMEMBERED).filter(move |it| it.0 == question).map(|it| &it.1)
}

/// Any of `items`, but more often an early one.
fn early_one<T: Clone>(random: &mut Rng, items: &[T]) -> Option<T> {
    let limit = random.usize(0..items.len().max(1));
    items.get(random.usize(0..=limit)).cloned()
}
