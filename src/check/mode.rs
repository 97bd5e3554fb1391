//! The ways in which the harness drives an entry, and how a path's choices say which one it is.

use crate::explore::encode;
use crate::machine::{Answer, Question};

/// `harness/modes.kernel` knows these by their numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    /// One call with sample inputs. It also reads private state and uses private constructors, so
    /// a difference is only a lead until another mode shows it too.
    Inside,
    /// The same, through the public interface alone.
    Public,
    /// As `Public`, but an integer input may be any.
    Free,
    /// A client's series of calls, with any inputs.
    Client,
    /// Nothing is run: the declared types are compared.
    Declarations,
}

/// A first choice above this names a mode. The choices of `Inside` have no such prefix, as in 0.1.
const PREFIX: usize = 1_000_000;

impl Mode {
    pub fn choices(self, answers: &[(Question, Answer)]) -> Vec<usize> {
        let prefix = (self != Mode::Inside).then_some(PREFIX + self as usize);
        prefix.into_iter().chain(encode(answers.iter().map(|(_, answer)| answer))).collect()
    }

    /// The mode of a path, and its choices without the prefix.
    pub fn of(choices: &[usize]) -> (Mode, &[usize]) {
        let prefixed = [Mode::Public, Mode::Free, Mode::Client, Mode::Declarations];
        let named =
            prefixed.into_iter().find(|&it| choices.first() == Some(&(PREFIX + it as usize)));
        named.map_or((Mode::Inside, choices), |mode| (mode, &choices[1..]))
    }

    /// What the harness is told first. With `writes_source`, it also writes the client's code.
    pub fn setting(self, writes_source: bool) -> Answer {
        Answer::Index(2 * self as usize + usize::from(writes_source))
    }
}
