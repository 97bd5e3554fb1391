//! Quoting the line that a diagnostic is about.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::kernel::Position;

/// The line of `source` at `position`, and a caret under the column. Both lines start with a line
/// break and two spaces, to follow a message. It is empty if there is no such line.
pub(crate) fn excerpt(source: &str, position: Position) -> String {
    let line = (position.line as usize).checked_sub(1).and_then(|it| source.lines().nth(it));
    let Some(line) = line else { return String::new() };
    let before = String::from_iter(line.chars().take(position.column.saturating_sub(1) as usize));
    let caret = before.trim_start().len().min(line.trim().len());
    let snippet = Snippet::source(line.trim())
        .line_start(position.line as usize)
        .annotation(AnnotationKind::Primary.span(caret..caret));
    let drawn = Renderer::plain().render(&[Group::with_level(Level::ERROR).element(snippet)]);
    // The first row is only a margin.
    drawn.lines().skip(1).flat_map(|row| ["\n  ", row]).collect()
}
