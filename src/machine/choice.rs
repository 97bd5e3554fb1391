//! Choice points: what a check's harness may ask of the search, and the answers.

use std::fmt;

use crate::kernel::{DartString, Double};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Question {
    /// One of this many alternatives.
    Among(usize),
    /// Whether a client makes another call, 1, or stops, 0.
    Turn,
    /// Whether a client does something hostile, 1, as it should about once in this many times.
    Hostile(usize),
    /// The number of elements in a collection.
    Length,
    Int,
    Double,
    String,
    /// The static fields that either program has used, a line for each. This is no choice, and no
    /// search sees it.
    UsedStatics,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Answer {
    Index(usize),
    Int(i64),
    Double(Double),
    String(DartString),
}

impl Question {
    pub const MAX_LENGTH: usize = 40;

    /// How many answers there are, if they are [indices](Answer::Index).
    pub fn alternatives(self) -> Option<usize> {
        match self {
            Question::Among(count) => Some(count),
            Question::Turn | Question::Hostile(_) => Some(2),
            Question::Length => Some(Question::MAX_LENGTH + 1),
            Question::Int | Question::Double | Question::String | Question::UsedStatics => None,
        }
    }

    pub fn simplest_answer(self) -> Answer {
        match self {
            Question::Int => Answer::Int(0),
            Question::Double => Answer::Double(0.0.into()),
            Question::String | Question::UsedStatics => Answer::String("".into()),
            _ => Answer::Index(0),
        }
    }

    pub fn admits(self, answer: &Answer) -> bool {
        match (self, answer) {
            (_, Answer::Index(index)) => self.alternatives().is_some_and(|count| *index < count),
            (Question::Int, Answer::Int(_))
            | (Question::Double, Answer::Double(_))
            | (Question::String | Question::UsedStatics, Answer::String(_)) => true,
            _ => false,
        }
    }
}

impl fmt::Display for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Question::Among(count) => write!(f, "choice of {count}"),
            Question::Turn => f.write_str("the client's turn"),
            Question::Hostile(_) => f.write_str("choice of 2"),
            Question::Length => f.write_str("choice of a length"),
            Question::Int => f.write_str("choice of an int"),
            Question::Double => f.write_str("choice of a double"),
            Question::String => f.write_str("choice of a string"),
            Question::UsedStatics => f.write_str("the statics in use"),
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Answer::Index(index) => write!(f, "alternative {index}"),
            Answer::Int(value) => write!(f, "{value}"),
            Answer::Double(value) => write!(f, "{:?}", value.value()),
            Answer::String(text) => write!(f, "{:?}", text.to_string()),
        }
    }
}
