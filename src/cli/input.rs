//! Reading the files that a command is given.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::OnceLock;

use super::{Error, Result};
use crate::kernel::{Program, verify};
use crate::report::Source;
use crate::{binary, platform, text};

/// A tree takes many times the memory of its text.
pub(super) const DEFAULT_MAX_FILE_MIB: u16 = 64;
/// What `--max-file-size` says, which holds for every file that any command reads.
pub(super) static MAX_FILE_MIB: OnceLock<u16> = OnceLock::new();

const MAX_PROBLEMS_SHOWN: usize = 10;

/// A program, and the text that its positions point into.
pub(super) struct Input {
    pub source: Source,
    pub program: Program,
}

pub(super) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

fn name_of(path: &Path) -> String {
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
        Err(error) => {
            let remedy = match error.kind() {
                io::ErrorKind::PermissionDenied => "check its permissions",
                io::ErrorKind::IsADirectory => "name a file in it",
                _ => "check the path",
            };
            Err(Error::new(format!("{name}: cannot read it: {error}; {remedy}")))
        }
    }
}

impl Input {
    pub fn read(path: &Path) -> Result<Input> {
        Input::read_beside(path, &Program::default())
    }

    /// Reads another version of `original`.
    pub fn read_beside(path: &Path, original: &Program) -> Result<Input> {
        Input::decode(name_of(path), &read_bytes(path)?, original)
    }

    /// As [`Input::read`]. A dump that lists compile-time errors may be ill-formed all the same.
    pub fn read_well_formed(path: &Path) -> Result<Input> {
        let input = Input::read(path)?;
        if !input.program.has_compile_errors {
            input.verify()?;
        }
        Ok(input)
    }

    pub fn decode(name: String, bytes: &[u8], original: &Program) -> Result<Input> {
        if binary::is_binary(bytes) {
            let program = binary::read_beside(bytes, original);
            let program = program.map_err(|error| Error::new(format!("{name}: {error}")))?;
            return Ok(Input { source: Source::of_dart(name, program.sources.clone()), program });
        }
        let text = text::decode(bytes).map_err(|error| Error::new(error.render(&name, "")))?;
        Input::parse_beside(name, text, original)
    }

    pub fn parse(name: String, text: String) -> Result<Input> {
        Input::parse_beside(name, text, &Program::default())
    }

    fn parse_beside(name: String, text: String, original: &Program) -> Result<Input> {
        let program = text::read_beside(&text, original)
            .map_err(|error| Error::new(error.render(&name, &text)))?;
        Ok(Input { source: Source::of_text(name, text), program })
    }

    pub fn verify(&self) -> Result<()> {
        let problems = verify(&self.program, platform::program());
        let shown = problems.iter().take(MAX_PROBLEMS_SHOWN);
        let mut lines: Vec<_> = shown.map(|problem| self.source.problem(problem)).collect();
        if problems.len() > lines.len() {
            lines.push(format!("… and {} more", problems.len() - lines.len()));
        }
        if lines.is_empty() { Ok(()) } else { Err(Error::new(lines.join("\n"))) }
    }
}
