//! Pointing into a program's text.

use crate::kernel::{Position, Problem};

/// How many characters of a line are shown on either side of a position.
const CONTEXT: usize = 60;

pub(crate) struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    /// `file:line:column`.
    pub fn place(&self, position: Position) -> String {
        if position.is_known() { format!("{}:{position}", self.name) } else { self.name.clone() }
    }

    /// The line at `position`, without its indentation, and clipped around the column.
    pub fn line(&self, position: Position) -> Option<String> {
        let line = self.text.lines().nth((position.line as usize).checked_sub(1)?)?;
        let skipped = (position.column as usize).saturating_sub(CONTEXT);
        let rest: String = line.chars().skip(skipped).collect();
        let is_clipped = line.chars().take(skipped).any(|character| !character.is_whitespace());
        let start = if is_clipped { "…" } else { "" };
        Some(format!("{start}{}", printable(&clipped(rest.trim(), 2 * CONTEXT))))
    }

    pub fn problem(&self, problem: &Problem) -> String {
        let line = self.line(problem.position).map(|line| format!("\n  {line}"));
        format!(
            "{}: {}{}",
            self.place(problem.position),
            printable(&problem.message),
            line.unwrap_or_default()
        )
    }
}

/// One line that cannot control a terminal.
pub(crate) fn printable(text: &str) -> String {
    let shown = |character: char| match character {
        '\t' => " ".to_owned(),
        _ if character.is_control() => character.escape_default().to_string(),
        _ => character.to_string(),
    };
    text.chars().map(shown).collect()
}

pub(super) fn clipped(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
