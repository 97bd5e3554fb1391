//! Binary Kernel, the format of `.dill` files, to tree and back. `docs/binary-kernel.md` says which
//! formats are read and written, and what is kept.

mod component;
mod cursor;
mod decode;
mod encode;
mod error;
mod format;
mod lines;
mod linking;
mod original;
mod tag;
mod target;

use std::sync::Arc;

pub use error::Error;
pub(crate) use format::Version;
pub(crate) use linking::{Bodies, Root};
pub use original::Original;
pub use target::Target;

use crate::kernel::{Library, Program};
use component::{Component, MAGIC};
use cursor::Cursor;
use error::Result;
use format::Format;

/// The program in a `.dill` file, without the `dart:` libraries that it may link.
pub fn read(bytes: &[u8]) -> Result<Program> {
    read_beside(bytes, &Program::default())
}

/// Reads another version of `original`, to be compared with it. Libraries are matched by their
/// URIs, or else by their paths from the main library, whatever that is called.
pub fn read_beside(bytes: &[u8], original: &Program) -> Result<Program> {
    Dill::parse(bytes.to_vec())?.program(None, original)
}

/// `program` as a `.dill` file, without its platform. What the tree lacks is filled in from static
/// types and the declarations of `platform`, which should be the target's. To keep what a file had
/// beyond the tree, use [`Original`].
///
/// ```
/// use lockstep::binary::{self, Target};
///
/// let target = Target::of(&std::fs::read("tests/binary/fixtures/tour.122.dill")?)?;
/// let program = lockstep::text::read("method main() { print(1 + 2); }")?;
/// let bytes = binary::write(&program, lockstep::platform::program(), target)?;
/// assert!(binary::read(&bytes)?.main().is_some());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write(program: &Program, platform: &Program, target: Target) -> Result<Vec<u8>> {
    encode::write(program, platform, target)
}

/// The libraries of `program`, empty, with the URIs that [`write`] gives them. What is made of its
/// file can be [read beside](read_beside) these.
pub(crate) fn libraries_as_written(program: &Program) -> Program {
    let named =
        |it: &Library| Library { uri: Some(encode::uri_of(it)), ..Library::new(it.reference) };
    Program {
        declared_main: program.main(),
        ..Program::new(program.libraries.iter().map(named).collect())
    }
}

/// Whether `bytes` start as binary Kernel does.
pub(crate) fn is_binary(bytes: &[u8]) -> bool {
    bytes.starts_with(&MAGIC)
}

/// The format of the file that starts with `bytes`.
pub(crate) fn version(bytes: &[u8]) -> Option<Version> {
    let number = Cursor::new(bytes, MAGIC.len()..bytes.len()).array().ok()?;
    is_binary(bytes).then_some(Version(u32::from_be_bytes(number)))
}

/// A file whose indexes have been read, and none of its code yet. Cloning it is cheap.
#[derive(Clone)]
pub(crate) struct Dill {
    bytes: Arc<Vec<u8>>,
    components: Arc<[Component]>,
}

impl Dill {
    pub fn parse(bytes: Vec<u8>) -> Result<Dill> {
        let Some(first) = version(&bytes) else {
            return Err(Error::new("this is not binary Kernel", "name a whole .dill file"));
        };
        let formats = Format::candidates(first.0)?;
        let parts = component::split(&bytes)?;
        if let Some(other) = parts.iter().find(|part| version(&bytes[part.start..]) != Some(first))
        {
            let cause = format!("the file joins {first} with another");
            return Err(Error::new(cause, "compile all of it with one SDK").at(other.start));
        }
        let bytes = Arc::new(bytes);
        let parse = |&format: &Format| {
            let components = parts.iter().map(|it| Component::parse(&bytes, it.clone(), format));
            let dill =
                Dill { components: components.collect::<Result<_>>()?, bytes: bytes.clone() };
            if formats.len() > 1 {
                dill.decode_all()?;
            }
            Ok(dill)
        };
        // The layout that gets farthest is the likeliest, so its fault is the one to report.
        let mut farthest = Error::new("the file is corrupt", "compile it again");
        for format in formats.iter().rev() {
            match parse(format) {
                Ok(dill) => return Ok(dill),
                Err(error) => farthest = std::cmp::max_by_key(farthest, error, Error::offset),
            }
        }
        Err(farthest)
    }

    pub fn is_release_build(&self) -> bool {
        self.components.iter().any(|it| !it.claims.is_empty())
    }

    pub fn version(&self) -> Version {
        Version(self.components[0].format.version)
    }
}
