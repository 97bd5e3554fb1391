//! The standard streams. What is written is compared by lines, however it was divided into calls.

use super::outcome::EventKind;
use crate::kernel::DartString;

/// A longer line is given in pieces.
const MAX_LINE_BYTES: usize = 1 << 16;

#[derive(Clone, Copy)]
pub(super) enum Stream {
    Output,
    Error,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Output {
    /// For each stream, the line that has been begun.
    unfinished: [rpds::Vector<u8>; 2],
    pub exit_code: i64,
}

impl Output {
    pub fn is_within_line(&self) -> bool {
        !self.unfinished[Stream::Output as usize].is_empty()
    }

    /// The event for the line that `byte` completes, if it does.
    pub fn write(&mut self, stream: Stream, byte: u8) -> Option<(EventKind, DartString)> {
        let line = &mut self.unfinished[stream as usize];
        line.push_back_mut(byte);
        (byte == b'\n' || line.len() == MAX_LINE_BYTES).then(|| self.flush(stream))?
    }

    pub fn flush(&mut self, stream: Stream) -> Option<(EventKind, DartString)> {
        let bytes =
            Vec::from_iter(std::mem::take(&mut self.unfinished[stream as usize]).iter().copied());
        let line = bytes.strip_suffix(b"\n").and_then(|line| std::str::from_utf8(line).ok());
        let kind = match (stream, line) {
            _ if bytes.is_empty() => return None,
            (Stream::Output, Some(line)) => return Some((EventKind::Print, line.into())),
            (Stream::Output, None) => EventKind::Output,
            (Stream::Error, _) => EventKind::ErrorOutput,
        };
        Some((kind, bytes.into_iter().map(u16::from).collect()))
    }
}
