//! Random answers, which are the same in every run.
//!
//! Each walk has a style: a few alternatives and values that it keeps coming back to. That makes
//! `push; push; push`, a key that is used again, and a path of nothing but dots and slashes likely.

use std::ops::Range;

use fastrand::Rng;

use crate::kernel::{Constant, DartString};
use crate::machine::{Answer, Question};

const MAX_HINTS: usize = 48;
const MAX_PIECE: usize = 40;
const PLAIN_PIECES: &[&str] = &[
    "a", "b", "A", "1", "0", " ", "-", ".", "/", ",", "_", "\n", ":", "=", "\t", "\r", "0x", "é",
    "\u{a0}", "😀",
];
/// Two strings that must be the same, such as a name and its use, most likely are if both are these.
const WORDS: &[&str] = &["a", "a", "a", "b"];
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

/// What a path has been asked and answered, newest first.
type Asked = rpds::List<(Question, Answer)>;

pub(crate) struct RandomAnswers {
    pub(super) random: Rng,
    /// From the program, those of the nearest code first.
    ints: Vec<i64>,
    doubles: Vec<f64>,
    strings: Vec<DartString>,
    characters: Vec<DartString>,
    /// The strings of the program that a run has looked for in a string, or compared one with.
    affixes: Vec<DartString>,
    /// What runs have lately returned or compared.
    hints: Vec<Answer>,
    style: Style,
    /// How many there have been.
    styles: usize,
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
            affixes: Vec::new(),
            hints: Vec::new(),
            style: Style::default(),
            styles: 0,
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
        // Short inputs come first, since the first to run some code is the one that is varied.
        const LENGTHS: &[usize] = &[1, 2, 2, 3, 3, 4, 6, 6, 10, 18, Question::MAX_LENGTH];
        self.styles += 1;
        let lengths = &LENGTHS[..LENGTHS.len().min(4 + self.styles / 32)];
        let letters = self.random.usize(1..=6);
        self.style = Style {
            favourites: if self.one_in(2) { self.random.u64(..) } else { 0 },
            range: self.one_of(&[2, 3, 4, 4, 6, 10, 10, 40, 300]),
            is_wild: self.one_in(5 + self.excesses),
            is_ascending: self.one_in(10),
            is_hostile: !self.one_in(3),
            max_length: self.one_of(lengths),
            alphabet: (0..letters).map(|_| self.piece()).collect(),
        };
    }

    pub(super) fn take_hints(&mut self, hints: &[Answer]) {
        let is_long =
            |hint: &Answer| matches!(hint, Answer::String(text) if text.units().len() > MAX_PIECE);
        for hint in hints.iter().filter(|it| !is_long(it)) {
            self.hints.retain(|known| known != hint);
            self.hints.insert(0, hint.clone());
        }
        self.hints.truncate(MAX_HINTS);
    }

    /// Notes the program's strings among the `hints` of a turn, but not those that only an input
    /// has brought there.
    pub(super) fn learn_affixes(&mut self, hints: &[Answer], history: &Asked) {
        for text in strings(hints.iter()) {
            let is_in = |input: &DartString| {
                input.units().windows(text.units().len()).any(|it| it == text.units())
            };
            if !self.affixes.contains(text)
                && self.strings.contains(text)
                && !strings(earlier(Question::String, history)).any(is_in)
            {
                self.affixes.push(text.clone());
            }
        }
    }

    pub(super) fn note_excess(&mut self) {
        self.excesses += 4 * u32::from(self.style.is_wild);
    }

    pub(super) fn answer(&mut self, question: Question, history: &Asked) -> Answer {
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
    pub(super) fn vary(&mut self, question: Question, answer: &Answer, history: &Asked) -> Answer {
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
            (_, Answer::String(text)) if !self.one_in(4) => {
                Answer::String(self.spliced(text, history))
            }
            _ => self.answer(question, history),
        }
    }

    pub(super) fn one_in(&mut self, times: u32) -> bool {
        self.random.u32(..times.max(1)) == 0
    }

    pub(super) fn one_of<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.random.usize(..items.len())]
    }

    pub(super) fn early_one<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        early_one(&mut self.random, items)
    }

    pub(super) fn is_affix(&self, text: &DartString) -> bool {
        self.affixes.contains(text)
    }

    fn alternative(&mut self, count: usize) -> usize {
        let favourites = self.style.favourites;
        let is_favoured =
            |index: usize| favourites.rotate_left((7 * count + index) as u32) & 1 == 1;
        let tries = [(); 4].map(|()| self.random.usize(..count));
        tries.into_iter().find(|&it| is_favoured(it)).unwrap_or(tries[0])
    }

    /// Now and then, a value that this path has used, or that a run has shown.
    fn known(&mut self, question: Question, history: &Asked) -> Option<Answer> {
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

    fn string(&mut self, history: &Asked) -> DartString {
        let pieces = match self.random.u32(..16) {
            0..3 => vec![self.word(history)],
            3..6 => vec![self.affix(), self.word(history)],
            6 => vec![self.affix(), self.affix(), self.word(history)],
            7 => vec![self.affix(), self.word(history), self.affix(), self.word(history)],
            8 => vec![self.affix()],
            9 | 10 => vec![self.letter(history)],
            _ => {
                let count = self.random.usize(0..=self.style.max_length.min(12));
                (0..count).map(|_| self.letter(history)).collect()
            }
        };
        pieces.iter().flat_map(|piece| piece.units().iter().copied()).collect()
    }

    /// A name: one that this path has used, or a common one.
    fn word(&mut self, history: &Asked) -> DartString {
        let is_word = |text: &&DartString| {
            !text.units().is_empty()
                && !self.affixes.iter().any(|it| text.units().starts_with(it.units()))
        };
        let used = Vec::from_iter(strings(earlier(Question::String, history)).filter(is_word));
        let used = self.random.choice(used).filter(|_| self.one_in(2));
        used.cloned().unwrap_or_else(|| self.one_of(WORDS).into())
    }

    /// A name that most code accepts.
    pub(super) fn plain_name(&mut self) -> DartString {
        self.one_of(&["a", "b", "c"]).into()
    }

    pub(super) fn affix(&mut self) -> DartString {
        let known = early_one(&mut self.random, &self.affixes).filter(|_| !self.one_in(4));
        known.unwrap_or_else(|| self.piece())
    }

    fn letter(&mut self, history: &Asked) -> DartString {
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

    /// `text`, with a part replaced by a piece or by nothing.
    fn spliced(&mut self, text: &DartString, history: &Asked) -> DartString {
        let units = text.units();
        let Range { start, end } =
            self.one_in(4).then(|| self.hinted_part(units)).flatten().unwrap_or_else(|| {
                let anywhere = self.random.usize(0..=units.len());
                let start = self.one_of(&[0, units.len(), anywhere, anywhere]);
                start..units.len().min(start + self.one_of(&[0, 0, 0, 1, 1, 2, MAX_PIECE]))
            });
        let piece = match self.random.u32(..8) {
            0 | 1 if end > start => DartString::default(),
            2 => self.word(history),
            3 => self.affix(),
            4 => self.hinted_string().unwrap_or_default(),
            5 | 6 => self.piece(),
            _ => self.letter(history),
        };
        [&units[..start], piece.units(), &units[end..]].concat()[..].into()
    }

    fn hinted_string(&mut self) -> Option<DartString> {
        early_one(&mut self.random, &Vec::from_iter(strings(self.hints.iter()))).cloned()
    }

    /// A part of `text` that a run has taken out of it and looked into, such as a key.
    fn hinted_part(&mut self, text: &[u16]) -> Option<Range<usize>> {
        (0..4).find_map(|_| {
            let hint = self.hinted_string()?;
            let part = Some(hint.units()).filter(|it| (1..text.len()).contains(&it.len()))?;
            let start = text.windows(part.len()).rposition(|it| it == part)?;
            Some(start..start + part.len())
        })
    }
}

/// The answers to such questions on this path, the latest first.
fn earlier(question: Question, history: &Asked) -> impl Iterator<Item = &Answer> {
    const REMEMBERED: usize = 200;
    history.iter().take(REMEMBERED).filter(move |it| it.0 == question).map(|it| &it.1)
}

pub(super) fn strings<'a>(
    answers: impl Iterator<Item = &'a Answer>,
) -> impl Iterator<Item = &'a DartString> {
    answers.filter_map(|answer| match answer {
        Answer::String(text) => Some(text),
        _ => None,
    })
}

/// Any of `items`, but more often an early one.
fn early_one<T: Clone>(random: &mut Rng, items: &[T]) -> Option<T> {
    let limit = random.usize(0..items.len().max(1));
    items.get(random.usize(0..=limit)).cloned()
}
