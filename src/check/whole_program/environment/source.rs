//! Which constants depend on the environment. The front end has evaluated them, so only the Dart
//! source says. It is read by words and not parsed, which errs towards too many.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::kernel::{Position, Sources};

const READERS: [&str; 2] = ["fromEnvironment", "hasEnvironment"];

/// The lines that read the environment, or that name a constant which does.
#[derive(Default)]
pub(super) struct Dependents<'s> {
    /// Each such constant, with the name in the environment that it depends on.
    constants: FxHashMap<&'s str, &'s str>,
    /// The names that an ordinary constant has too.
    ambiguous: FxHashSet<&'s str>,
    /// Each line's text up to the end of its file, and its length.
    lines: FxHashMap<u32, (&'s str, usize)>,
}

impl<'s> Dependents<'s> {
    pub fn in_sources(sources: &'s Sources) -> Self {
        let (files, mut found) = (sources.files(), Dependents::default());
        if !files.iter().any(|file| READERS.iter().any(|it| file.text.contains(it))) {
            return found;
        }
        let declared = Vec::from_iter(files.iter().flat_map(|file| declarations(&file.text)));
        let mut count = None;
        while count.replace(found.constants.len()) != Some(found.constants.len()) {
            for &(name, value) in &declared {
                if let Some(key) = found.key_in(value, value.len()) {
                    found.constants.entry(name).or_insert(key);
                }
            }
        }
        let ordinary =
            declared.iter().filter(|(_, value)| found.key_in(value, value.len()).is_none());
        found.ambiguous =
            ordinary.map(|it| it.0).filter(|name| found.constants.contains_key(name)).collect();
        for file in files {
            let mut rest = &*file.text;
            for (line, number) in file.text.split_inclusive('\n').zip(file.lines_before + 1..) {
                if found.key_in(rest, line.len()).is_some() {
                    found.lines.insert(number, (rest, line.len()));
                }
                rest = &rest[line.len()..];
            }
        }
        found
    }

    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    /// What something on the line of `position` depends on.
    pub fn key_near(&self, position: Position) -> Option<&'s str> {
        self.lines.get(&position.line).and_then(|&(text, length)| self.key_in(text, length))
    }

    /// Whether a name on the line of `position` may or may not be the constant that depends on it.
    pub fn is_ambiguous(&self, position: Position) -> bool {
        let line = self.lines.get(&position.line).map_or("", |&(text, length)| &text[..length]);
        words(line).any(|(_, word)| self.ambiguous.contains(word))
    }

    /// What the name or the `const` call at `position` depends on.
    pub fn key_at(&self, position: Position) -> Option<&'s str> {
        let (line, _) = self.lines.get(&position.line)?;
        let (start, _) = line.char_indices().nth((position.column as usize).checked_sub(1)?)?;
        let text = line[start..].trim_start_matches("const ");
        self.key_in(text, text.find(|it| !is_in_word(it) && it != '.').unwrap_or(text.len()))
    }

    /// What the first `length` bytes of `text` depend on.
    fn key_in(&self, text: &'s str, length: usize) -> Option<&'s str> {
        words(&text[..length]).find_map(|(end, word)| match READERS.contains(&word) {
            true => text[end..]
                .strip_prefix('(')?
                .split([',', ')'])
                .next()
                .map(|it| it.trim().trim_matches(['\'', '"'])),
            false => self.constants.get(word).copied(),
        })
    }
}

/// Each name that is given a value between a `const` and the next `;`, with the text from there on.
fn declarations(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let statements = text
        .split(';')
        .filter_map(|it| words(it).find(|it| it.1 == "const").map(|(end, _)| &it[end..]));
    statements.flat_map(|statement| {
        words(statement).filter_map(move |(end, name)| {
            let value = statement[end..].trim_start().strip_prefix('=')?;
            (!value.starts_with(['=', '>'])).then_some((name, value))
        })
    })
}

/// Each with the offset of its end.
fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let words = text.split(|it| !is_in_word(it)).filter(|word| !word.is_empty());
    words.map(move |word| (word.as_ptr().addr() - text.as_ptr().addr() + word.len(), word))
}

/// Without `$`, which also starts an interpolation.
fn is_in_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}
