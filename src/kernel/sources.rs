//! The Dart files that a program was compiled from.

use std::sync::Arc;

use super::Position;

/// What the positions of a program from binary Kernel point into. The files count as one text, in
/// which each follows the last line of the one before; the main library's file is first.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sources(Arc<[SourceFile]>);

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SourceFile {
    pub uri: String,
    /// Empty if the compiler left it out.
    pub text: String,
    /// How many lines the files before it have.
    pub(crate) lines_before: u32,
}

impl Sources {
    pub(crate) fn new(files: Vec<SourceFile>) -> Self {
        Sources(files.into())
    }

    pub fn files(&self) -> &[SourceFile] {
        &self.0
    }

    /// The file that `position` is in, and the position within that file.
    pub fn locate(&self, position: Position) -> Option<(&SourceFile, Position)> {
        let following = self.0.partition_point(|file| file.lines_before < position.line);
        let file = &self.0[following.checked_sub(1)?];
        Some((file, Position { line: position.line - file.lines_before, ..position }))
    }
}
