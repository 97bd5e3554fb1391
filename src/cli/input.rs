//! The programs that a command is given.

use std::borrow::Borrow;
use std::path::Path;

use percent_encoding::percent_decode_str;

use super::error::{Error, Result};
use super::files::{name_of, read_bytes};
use super::platforms::{self, Origin};
use crate::binary::{self, Dill, Original};
use crate::check::Options;
use crate::kernel::{Problem, Program, verify};
use crate::machine::Platform;
use crate::report::Source;
use crate::text::{self, Form};

const MAX_PROBLEMS_SHOWN: usize = 10;

/// Finds the problems of a program, given its platform.
pub(super) type Verifier = fn(&Program, &Program) -> Vec<Problem>;

/// A program, what its positions point into, and what it runs on.
#[derive(Clone)]
pub(super) struct Input {
    pub source: Source,
    pub program: Program,
    pub platform: Platform,
    origin: Origin,
    /// Its file, if that is binary and the command is going to write one.
    dill: Option<Dill>,
}

impl Borrow<Program> for Input {
    fn borrow(&self) -> &Program {
        &self.program
    }
}

impl Input {
    pub fn read(path: &Path) -> Result<Input> {
        Input::read_beside(path, &Program::default())
    }

    /// Reads another version of `original`.
    pub fn read_beside(path: &Path, original: &Program) -> Result<Input> {
        let (name, bytes) = (name_of(path), read_bytes(path)?);
        if path.extension().is_none_or(|it| it != "dart") || binary::is_binary(&bytes) {
            return Input::decode(name, bytes, original);
        }
        let sdk = platforms::sdk()?.ok_or_else(|| {
            let remedy = "name one with --sdk or DART_SDK, or put dart on the PATH";
            Error::new(format!("{name}: there is no Dart SDK to compile it with; {remedy}"))
        })?;
        let file = path.canonicalize().ok();
        let is_root = |uri: &str| {
            let path = percent_decode_str(uri.trim_start_matches("file://")).decode_utf8_lossy();
            Path::new(&*path).canonicalize().ok() == file
        };
        Input::from_binary(name, sdk.compile(path)?, Some(&is_root), original)
    }

    /// As [`Input::read`]. A dump that lists compile-time errors may be ill-formed all the same.
    pub fn read_well_formed(path: &Path) -> Result<Input> {
        let input = Input::read(path)?;
        if !input.program.has_compile_errors {
            input.verify(verify)?;
        }
        Ok(input)
    }

    pub fn decode(name: String, bytes: Vec<u8>, original: &Program) -> Result<Input> {
        if binary::is_binary(&bytes) {
            return Input::from_binary(name, bytes, None, original);
        }
        let text = text::decode(&bytes).map_err(|error| Error::new(error.render(&name, "")))?;
        Input::parse_beside(name, text, original)
    }

    fn from_binary(
        name: String,
        bytes: Vec<u8>,
        root: binary::Root,
        original: &Program,
    ) -> Result<Input> {
        let unreadable = |error| Error::new(format!("{name}: {error}"));
        let dill = Dill::parse(bytes).map_err(unreadable)?;
        let program = dill.program(root, original).map_err(unreadable)?;
        let (platform, origin) = platforms::for_binary(&name, &dill, &program)?;
        let source = Source::of_dart(name, program.sources.clone(), platform.name());
        let dill = platforms::writes_binary().then_some(dill);
        Ok(Input { source, program, platform, origin, dill })
    }

    pub fn parse(name: String, text: String) -> Result<Input> {
        Input::parse_beside(name, text, &Program::default())
    }

    fn parse_beside(name: String, text: String, original: &Program) -> Result<Input> {
        let program = text::read_beside(&text, original)
            .map_err(|error| Error::new(error.render(&name, &text)))?;
        let (platform, origin) = platforms::for_text()?;
        Ok(Input {
            source: Source::of_text(name, text, platform.name()),
            program,
            platform,
            origin,
            dill: None,
        })
    }

    /// What a transformation made of this program, as it reads when it is printed.
    pub fn transformed(&self, name: String, program: &Program) -> Result<Input> {
        let mut made = Input::parse(name, text::print(program, Form::Full))?;
        made.run_on(self.platform.clone());
        Ok(made)
    }

    /// A platform that nothing asked for must not make a difference. So a side that has one takes
    /// the platform that the other side links, or else both take the embedded one.
    pub fn align_platforms(&mut self, other: &mut Input) {
        match (self.origin, other.origin) {
            (Origin::Default, Origin::Linked) => self.run_on(other.platform.clone()),
            (Origin::Linked, Origin::Default) => other.run_on(self.platform.clone()),
            (Origin::Default, Origin::Default) if self.platform.name() != other.platform.name() => {
                [self, other].into_iter().for_each(|side| side.run_on(Platform::embedded()));
            }
            _ => {}
        }
    }

    /// Its file, ready to be written again, if that is binary.
    pub fn original(&self) -> Result<Option<Original>> {
        self.dill.as_ref().map(Dill::original).transpose().map_err(|it| self.unwritable(it))
    }

    /// `program`, which was made of this one, as binary Kernel: in the format of this one's file, or
    /// else of the SDK.
    pub fn encode(&self, program: &Program) -> Result<Vec<u8>> {
        let written = match &self.dill {
            Some(dill) => dill
                .target()
                .and_then(|it| binary::write(program, self.platform.declarations(), it)),
            None => platforms::destination()?.write(program),
        };
        written.map_err(|error| self.unwritable(error))
    }

    pub fn unwritable(&self, error: binary::Error) -> Error {
        Error::new(format!("{}: {error}", self.source.name))
    }

    pub fn links_platform(&self) -> bool {
        self.origin == Origin::Linked
    }

    pub fn run_on(&mut self, platform: Platform) {
        self.source.platform = platform.name().to_owned();
        self.platform = platform;
    }

    /// `options`, with this program's platform and that of the one that it is compared with.
    pub fn options(&self, after: Option<&Input>, options: &Options) -> Options {
        let mut options = options.clone();
        options.machine.platform = self.platform.clone();
        options.platform_after = after.map(|after| after.platform.clone());
        options
    }

    pub fn verify(&self, verifier: Verifier) -> Result<()> {
        let problems = verifier(&self.program, self.platform.declarations());
        let shown = problems.iter().take(MAX_PROBLEMS_SHOWN);
        let mut lines: Vec<_> = shown.map(|problem| self.source.problem(problem)).collect();
        if problems.len() > lines.len() {
            lines.push(format!("… and {} more", problems.len() - lines.len()));
        }
        if lines.is_empty() { Ok(()) } else { Err(Error::new(lines.join("\n"))) }
    }
}
