//! Reading files, within the limit on their size.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::OnceLock;

use super::error::{Error, Result};

/// A tree takes many times the memory of its text.
pub(super) const DEFAULT_MAX_FILE_MIB: u16 = 64;
/// What `--max-file-size` says, which holds for every file that any command reads.
pub(super) static MAX_FILE_MIB: OnceLock<u16> = OnceLock::new();

pub(super) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

pub(super) fn name_of(path: &Path) -> String {
    if is_standard_input(path) { "<stdin>".into() } else { path.display().to_string() }
}

pub(super) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let limit = u64::from(*MAX_FILE_MIB.get().unwrap_or(&DEFAULT_MAX_FILE_MIB)) << 20;
    let mut bytes = Vec::new();
    let mut read = |source: &mut dyn Read| source.take(limit + 1).read_to_end(&mut bytes);
    let result = if is_standard_input(path) {
        read(&mut io::stdin())
    } else {
        File::open(path).and_then(|mut file| read(&mut file))
    };
    let name = name_of(path);
    match result {
        Ok(length) if length as u64 <= limit => Ok(bytes),
        Ok(_) => Err(Error::new(format!(
            "{name}: the file is larger than the limit of {} MiB; dump fewer libraries, or raise --max-file-size",
            limit >> 20
        ))),
        Err(error) => Err(unreadable(path, &error)),
    }
}

/// Enough of a file to tell its format.
pub(super) fn read_start(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(8).read_to_end(&mut bytes));
    read.map(|_| bytes).map_err(|error| unreadable(path, &error))
}

fn unreadable(path: &Path, error: &io::Error) -> Error {
    let remedy = match error.kind() {
        io::ErrorKind::PermissionDenied => "check its permissions",
        io::ErrorKind::IsADirectory => "name a file in it",
        _ => "check the path",
    };
    Error::new(format!("{}: cannot read it: {error}; {remedy}", name_of(path)))
}
