//! A path's answers as the plain numbers that `--choices` takes.
//!
//! An alternative is its index. A string is its length and its code units. An integer, in zigzag
//! form, and a double, with its bits reversed, are groups of 30 bits, lowest first; each group is
//! doubled, and odd if another follows. So 0 always stands for the simplest answer.

use crate::machine::{Answer, Question};

const GROUP_BITS: u32 = 30;

/// Without the trailing zeros, since 0 is what a [`Script`] gives when it has no more.
pub(crate) fn encode<'a>(answers: impl IntoIterator<Item = &'a Answer>) -> Vec<usize> {
    let mut numbers = Vec::new();
    for answer in answers {
        match answer {
            Answer::Index(index) => numbers.push(*index),
            Answer::Int(value) => push_word(&mut numbers, ((value << 1) ^ (value >> 63)) as u64),
            Answer::Double(value) => {
                push_word(&mut numbers, value.value().to_bits().reverse_bits())
            }
            Answer::String(text) => {
                numbers.push(text.units().len());
                numbers.extend(text.units().iter().map(|&unit| usize::from(unit)));
            }
        }
    }
    numbers.truncate(numbers.iter().rposition(|&number| number > 0).map_or(0, |last| last + 1));
    numbers
}

fn push_word(numbers: &mut Vec<usize>, word: u64) {
    let (group, rest) = (word & ((1 << GROUP_BITS) - 1), word >> GROUP_BITS);
    numbers.push((group as usize) << 1 | usize::from(rest > 0));
    if rest > 0 {
        push_word(numbers, rest);
    }
}

/// The numbers that are left to read.
#[derive(Clone, Copy)]
pub(super) struct Script<'s>(pub &'s [usize]);

impl Script<'_> {
    /// `None` if the next numbers are no answer to `question`.
    pub fn answer(&mut self, question: Question) -> Option<Answer> {
        const MAX_STRING_LENGTH: usize = 1 << 16;
        let answer = match question {
            Question::Int => {
                let word = self.word()?;
                Answer::Int((word >> 1) as i64 ^ -((word & 1) as i64))
            }
            Question::Double => Answer::Double(f64::from_bits(self.word()?.reverse_bits()).into()),
            Question::String => {
                let length = Some(self.number()).filter(|&length| length <= MAX_STRING_LENGTH)?;
                let units = (0..length).map(|_| u16::try_from(self.number()).ok());
                Answer::String(units.collect::<Option<_>>()?)
            }
            _ => Answer::Index(self.number()),
        };
        question.admits(&answer).then_some(answer)
    }

    fn number(&mut self) -> usize {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    fn word(&mut self) -> Option<u64> {
        let mut word = 0;
        for shift in (0..u64::BITS).step_by(GROUP_BITS as usize) {
            let number = self.number();
            word |= (number as u64 >> 1) << shift;
            if number & 1 == 0 {
                return Some(word);
            }
        }
        None
    }
}

#[test]
fn answers_come_back_as_they_were() {
    let ints = [0, 1, -1, 1 << 29, i64::MAX, i64::MIN].map(|it| (Question::Int, Answer::Int(it)));
    let doubles =
        [0.0, -0.0, 0.1, f64::NAN].map(|it| (Question::Double, Answer::Double(it.into())));
    let strings = ["é\0", ""].map(|it| (Question::String, Answer::String(it.into())));
    let asked = [&ints[..], &[(Question::Among(4), Answer::Index(3))], &doubles, &strings].concat();
    let numbers = encode(asked.iter().map(|(_, answer)| answer));
    let mut script = Script(&numbers);
    for (question, answer) in asked {
        assert_eq!(script.answer(question), Some(answer));
    }
    assert_eq!(Script(&[4]).answer(Question::Among(4)), None);
    assert_eq!(Script(&[1, 1, 1]).answer(Question::Int), None);
}
