//! Names that are not behaviour, though the texts of types and errors show them.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use crate::explore::Signal;
use crate::kernel::{Composite, Constant, Expr, ExprKind, Program, Visitor};
use crate::machine::{End, EventKind};

/// The private classes and members of both programs. They are found once two texts differ.
pub(super) struct PrivateNames<'p> {
    programs: [&'p Program; 2],
    names: OnceLock<FxHashSet<&'static str>>,
}

impl<'p> PrivateNames<'p> {
    pub fn of(programs: [&'p Program; 2]) -> Self {
        PrivateNames { programs, names: OnceLock::new() }
    }

    fn names(&self) -> &FxHashSet<&'static str> {
        self.names.get_or_init(|| {
            let declared = self.programs.iter().flat_map(|program| {
                let classes = program.classes().map(|class| class.reference.name);
                classes.chain(program.members().map(|(_, member)| member.name.text))
            });
            let names = declared.map(|name| name.as_str()).filter(|name| name.starts_with('_'));
            let mut sieve = Sieve { names: names.collect(), seen: FxHashSet::default() };
            self.programs.iter().for_each(|program| program.walk(&mut sieve));
            sieve.names
        })
    }

    /// A [`crate::explore::Excuse`]. What `main` prints counts to the letter.
    pub fn excuse(&self, signals: [&Signal; 2], is_main: bool) -> Option<&'static str> {
        use EventKind::{ErrorOutput, Output, Print};
        let [left, right] = match signals {
            [Signal::Event(left), Signal::Event(right)] if left.kind == right.kind => {
                let is_output = matches!(left.kind, Print | Output | ErrorOutput);
                let texts = [left, right].map(|event| String::from_utf16(event.text.units()).ok());
                let [left, right] = texts.map(|text| text.filter(|_| !(is_main && is_output)));
                [left?, right?]
            }
            [Signal::End(End::Uncaught(left)), Signal::End(End::Uncaught(right))] => {
                [left.clone(), right.clone()]
            }
            _ => return None,
        };
        let bound = "the names of private declarations and of parameters are not compared";
        self.are_alike(without_parameter(&left), without_parameter(&right)).then_some(bound)
    }

    /// Whether the texts are the same but for private names.
    pub fn are_alike(&self, left: &str, right: &str) -> bool {
        left == right || self.pieces(left).eq(self.pieces(right))
    }

    /// Each word, unless it is private, with the character after it.
    fn pieces<'t>(&self, text: &'t str) -> impl Iterator<Item = (Option<&'t str>, &'t str)> {
        text.split_inclusive(is_between_words).map(|piece| {
            let (word, after) = piece.split_at(piece.find(is_between_words).unwrap_or(piece.len()));
            (Some(word).filter(|word| !self.names().contains(word)), after)
        })
    }
}

/// Takes out the names that a string literal holds, since there they are data.
struct Sieve {
    names: FxHashSet<&'static str>,
    seen: FxHashSet<*const Composite>,
}

impl Sieve {
    fn constant(&mut self, constant: &Constant) {
        match constant {
            Constant::String(text) if text.units().contains(&b'_'.into()) => {
                text.to_string().split(is_between_words).for_each(|it| _ = self.names.remove(it))
            }
            Constant::Composite(composite) if self.seen.insert(Arc::as_ptr(composite)) => {
                composite.parts().into_iter().for_each(|part| self.constant(part))
            }
            _ => {}
        }
    }
}

impl Visitor for Sieve {
    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Constant(constant) => self.constant(constant),
            _ => expr.walk(self),
        }
    }
}

fn is_between_words(character: char) -> bool {
    !(character.is_ascii_alphanumeric() || matches!(character, '_' | '$'))
}

/// The error for an argument of the wrong type ends in the parameter's name.
fn without_parameter(text: &str) -> &str {
    let is_type_error = text.contains("TypeError: type '");
    let named = text.rsplit_once("' of '").filter(|_| is_type_error);
    named.map_or(text, |(error, _)| error)
}
