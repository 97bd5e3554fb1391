//! Coq terms, and their layout.

use std::fmt;

const LINE_WIDTH: usize = 100;
/// Deeper terms are not indented further, so that the text stays linear in their size.
const MAX_INDENT: usize = 60;
/// Coq reads a string literal by recursion on its length.
const MAX_LITERAL_CHARS: usize = 500;

#[derive(PartialEq)]
pub(super) struct Term {
    shape: Shape,
    parts: Vec<Term>,
    /// About how long it is on one line.
    width: usize,
}

#[derive(PartialEq)]
enum Shape {
    Application(String),
    List,
    Pair,
}

/// `term!(Head, a, b)` is the application `Head a b`.
macro_rules! term {
    ($head:ident $(, $argument:expr)*) => {
        $crate::coq::term::Term::apply(stringify!($head), vec![$($argument.into()),*])
    };
}
pub(super) use term;

impl Term {
    pub fn apply(head: impl Into<String>, arguments: Vec<Term>) -> Term {
        let head = head.into();
        Term::new(head.len(), Shape::Application(head), arguments)
    }

    fn new(own_width: usize, shape: Shape, parts: Vec<Term>) -> Term {
        let width = own_width + parts.iter().map(|part| part.width + 3).sum::<usize>();
        Term { shape, parts, width }
    }

    fn write(&self, f: &mut fmt::Formatter<'_>, indent: usize) -> fmt::Result {
        let inner = (indent + 1).min(MAX_INDENT);
        let gap = match indent + self.width <= LINE_WIDTH {
            true => " ".to_owned(),
            false => format!("\n{:inner$}", ""),
        };
        let (open, separator, close) = match &self.shape {
            Shape::Application(head) => return self.write_application(f, head, &gap, inner),
            Shape::List => ("[", ";", "]"),
            Shape::Pair => ("(", ",", ")"),
        };
        f.write_str(open)?;
        for (index, part) in self.parts.iter().enumerate() {
            if index > 0 {
                write!(f, "{separator}{gap}")?;
            }
            part.write(f, inner)?;
        }
        f.write_str(close)
    }

    fn write_application(
        &self,
        f: &mut fmt::Formatter<'_>,
        head: &str,
        gap: &str,
        indent: usize,
    ) -> fmt::Result {
        f.write_str(head)?;
        let leading_atoms = self.parts.iter().take_while(|part| part.parts.is_empty()).count();
        for (index, part) in self.parts.iter().enumerate() {
            f.write_str(if index < leading_atoms { " " } else { gap })?;
            if matches!(part.shape, Shape::Application(_)) && !part.parts.is_empty() {
                f.write_str("(")?;
                part.write(f, indent + 1)?;
                f.write_str(")")?;
            } else {
                part.write(f, indent)?;
            }
        }
        Ok(())
    }
}

/// As the body of a definition, which is indented by two.
impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, 2)
    }
}

impl From<usize> for Term {
    fn from(number: usize) -> Term {
        Term::apply(number.to_string(), Vec::new())
    }
}

impl From<i64> for Term {
    fn from(number: i64) -> Term {
        Term::apply(if number < 0 { format!("({number})") } else { number.to_string() }, Vec::new())
    }
}

impl From<bool> for Term {
    fn from(truth: bool) -> Term {
        Term::apply(truth.to_string(), Vec::new())
    }
}

/// Coq's literals have no escapes, so a control character is a literal of its own, by its number.
impl From<&str> for Term {
    fn from(text: &str) -> Term {
        let mut pieces = Vec::new();
        let mut rest = text.chars().peekable();
        while rest.peek().is_some() {
            pieces.push(match rest.next_if(char::is_ascii_control) {
                Some(control) => {
                    Term::apply(format!("(String \"{:03}\"%char \"\")", control as u8), vec![])
                }
                None => {
                    let plain = std::iter::from_fn(|| rest.next_if(|it| !it.is_ascii_control()));
                    literal(&plain.take(MAX_LITERAL_CHARS).collect::<String>())
                }
            });
        }
        match pieces.len() {
            0 | 1 => pieces.pop().unwrap_or_else(|| literal("")),
            _ => Term::apply("String.concat", vec![literal(""), pieces.into()]),
        }
    }
}

fn literal(text: &str) -> Term {
    Term::apply(format!("\"{}\"", text.replace('"', "\"\"")), Vec::new())
}

impl From<String> for Term {
    fn from(text: String) -> Term {
        text.as_str().into()
    }
}

impl<T: Into<Term>> From<Vec<T>> for Term {
    fn from(items: Vec<T>) -> Term {
        Term::new(2, Shape::List, items.into_iter().map(Into::into).collect())
    }
}

impl<T: Into<Term>> From<Option<T>> for Term {
    fn from(item: Option<T>) -> Term {
        item.map_or(term!(None), |item| term!(Some, item))
    }
}

impl<A: Into<Term>, B: Into<Term>> From<(A, B)> for Term {
    fn from((first, second): (A, B)) -> Term {
        Term::new(2, Shape::Pair, vec![first.into(), second.into()])
    }
}
