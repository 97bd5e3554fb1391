//! Pointing into a program's text.

use crate::kernel::{Position, Problem, Sources};

/// How many characters of a line are shown on either side of a position.
const CONTEXT: usize = 60;

#[derive(Clone)]
pub(crate) struct Source {
    pub name: String,
    /// What positions count lines in: Kernel text, or all the Dart files in a row.
    pub text: String,
    dart_files: Sources,
    /// The name of the platform that the program runs on.
    pub platform: String,
}

impl Source {
    pub fn of_text(name: String, text: String, platform: &str) -> Source {
        Source { name, text, dart_files: Sources::default(), platform: platform.to_owned() }
    }

    /// `name` is that of the binary file, for what has no position.
    pub fn of_dart(name: String, dart_files: Sources, platform: &str) -> Source {
        let (mut text, mut lines) = (String::new(), 0);
        let files = dart_files.files();
        for (index, file) in files.iter().enumerate() {
            text.extend(std::iter::repeat_n('\n', file.lines_before as usize - lines));
            lines = file.lines_before as usize;
            let end = files.get(index + 1).map_or(usize::MAX, |next| next.lines_before as usize);
            for line in file.text.lines().take(end - lines) {
                text.extend([line, "\n"]);
                lines += 1;
            }
        }
        Source { name, text, dart_files, platform: platform.to_owned() }
    }

    pub fn is_dart(&self) -> bool {
        !self.dart_files.files().is_empty()
    }

    /// The file that `position` is in, and the position there.
    pub fn locate(&self, position: Position) -> (String, Position) {
        match self.dart_files.locate(position) {
            Some((file, position)) => (path_of(&file.uri), position),
            None => (self.name.clone(), position),
        }
    }

    /// `file:line:column`.
    pub fn place(&self, position: Position) -> String {
        let (file, position) = self.locate(position);
        if position.is_known() { format!("{file}:{position}") } else { file }
    }

    /// The line at `position`, without its indentation, and clipped around the column.
    pub fn line(&self, position: Position) -> Option<String> {
        let line = self.text.lines().nth((position.line as usize).checked_sub(1)?);
        let line = line.filter(|line| !line.is_empty())?;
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

/// A file's URI as a path, from the current folder if it is below that.
fn path_of(uri: &str) -> String {
    let Some(path) = uri.strip_prefix("file://") else { return uri.to_owned() };
    let path = percent_encoding::percent_decode_str(path).decode_utf8_lossy();
    let path = std::path::Path::new(&*path);
    let below = std::env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok());
    below.unwrap_or(path).display().to_string()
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
