//! Pointing into a program's text.

use crate::kernel::{Position, Problem, Sources};
use crate::text::excerpt;

#[derive(Clone)]
pub(crate) struct Source {
    pub name: String,
    /// Kernel text. It is empty for a binary file, whose positions are in its Dart files.
    pub text: String,
    dart_files: Sources,
    /// The name of the platform that the program runs on.
    pub platform: String,
}

/// A position within one file.
pub(crate) struct Place<'s> {
    pub file: String,
    /// The whole file. It is empty if the compiler left it out.
    pub text: &'s str,
    pub position: Position,
}

impl Source {
    pub fn of_text(name: String, text: String, platform: &str) -> Source {
        Source { name, text, dart_files: Sources::default(), platform: platform.to_owned() }
    }

    /// `name` is that of the binary file, for what has no position.
    pub fn of_dart(name: String, dart_files: Sources, platform: &str) -> Source {
        Source { name, text: String::new(), dart_files, platform: platform.to_owned() }
    }

    pub fn is_dart(&self) -> bool {
        !self.dart_files.files().is_empty()
    }

    pub fn locate(&self, position: Position) -> Place<'_> {
        match self.dart_files.locate(position) {
            Some((file, position)) => {
                Place { file: path_of(&file.uri), text: &file.text, position }
            }
            None => Place { file: self.name.clone(), text: &self.text, position },
        }
    }

    /// `file:line:column`.
    pub fn place(&self, position: Position) -> String {
        let Place { file, position, .. } = self.locate(position);
        if position.is_known() { format!("{file}:{position}") } else { file }
    }

    /// The [`excerpt`] at `position`, from whichever file that is in.
    pub fn excerpt(&self, position: Position) -> String {
        let Place { text, position, .. } = self.locate(position);
        excerpt(text, position).split('\n').map(printable).collect::<Vec<_>>().join("\n")
    }

    pub fn problem(&self, Problem { position, message, .. }: &Problem) -> String {
        format!("{}: {}{}", self.place(*position), printable(message), self.excerpt(*position))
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
