//! From offsets in source files to positions.

use rustc_hash::FxHashMap;

use super::Dill;
use super::component::Source;
use super::cursor::Cursor;
use super::error::Result;
use crate::kernel::{Position, SourceFile, Sources};

/// The SDK's own files, which mean nothing to a user.
const SDK_SCHEME: &str = "org-dartlang-sdk:";

#[derive(Default)]
pub(super) struct Lines {
    by_uri: FxHashMap<String, FileLines>,
}

pub(super) struct FileLines {
    lines_before: u32,
    /// The offset at which each line starts.
    starts: Vec<usize>,
}

impl Lines {
    /// The file `first` keeps its own line numbers.
    pub fn of(dill: &Dill, first: &str) -> Result<(Lines, Sources)> {
        let all = dill.components.iter().rev().flat_map(|component| &component.sources);
        let mut sources = Vec::from_iter(all.filter(|it| !it.uri.starts_with(SDK_SCHEME)));
        sources.sort_by_key(|source| source.uri != first);
        let (mut lines, mut files, mut lines_before) = (Lines::default(), Vec::new(), 0u32);
        for source in sources {
            let starts = line_starts(dill, source)?;
            if starts.is_empty() || lines.by_uri.contains_key(&source.uri) {
                continue;
            }
            let text = String::from_utf8_lossy(&dill.bytes[source.text.clone()]);
            let text = text.replace("\r\n", "\n").replace('\r', "\n");
            files.push(SourceFile { uri: source.uri.clone(), text, lines_before });
            let count = starts.len() as u32;
            lines.by_uri.insert(source.uri.clone(), FileLines { lines_before, starts });
            lines_before = lines_before.saturating_add(count);
        }
        Ok((lines, Sources::new(files)))
    }

    pub fn file(&self, uri: &str) -> Option<&FileLines> {
        self.by_uri.get(uri)
    }
}

impl FileLines {
    pub fn position(&self, offset: usize) -> Option<Position> {
        let line = self.starts.partition_point(|&start| start <= offset);
        let column = offset - self.starts[line.checked_sub(1)?] + 1;
        Some(Position { line: self.lines_before.checked_add(line as u32)?, column: column as u32 })
    }

    /// `None` if the position is in another file.
    pub fn offset(&self, position: Position) -> Option<usize> {
        let line = position.line.checked_sub(self.lines_before)?.checked_sub(1)?;
        Some(self.starts.get(line as usize)? + position.column.checked_sub(1)? as usize)
    }
}

fn line_starts(dill: &Dill, source: &Source) -> Result<Vec<usize>> {
    let (mut cursor, mut start) = (Cursor::new(&dill.bytes, source.lines.clone()), 0usize);
    let starts = (0..cursor.count()?).map(|_| {
        start = start.saturating_add(cursor.number()?);
        Ok(start)
    });
    starts.collect()
}
