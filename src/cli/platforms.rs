//! Choosing the platform that a program runs on.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{LazyLock, OnceLock};

use clap::Args;

use super::error::{Error, Result};
use super::files::{read_bytes, read_start};
use super::sdk::Sdk;
use crate::binary::{self, Dill, Target, Version};
use crate::kernel::Program;
use crate::machine::Platform;

#[derive(Args, Default)]
pub(super) struct PlatformFlags {
    /// Use this Dart SDK's platform and compiler [default: DART_SDK, or the dart on the PATH]
    #[arg(long, global = true, value_name = "DIR")]
    sdk: Option<PathBuf>,
    /// Use this platform .dill, such as Flutter's; `embedded` is Lockstep's own
    #[arg(long, global = true, value_name = "FILE")]
    platform: Option<PathBuf>,
}

/// They hold for every program that a command reads.
static FLAGS: OnceLock<PlatformFlags> = OnceLock::new();

static WRITES_BINARY: AtomicBool = AtomicBool::new(false);

/// Why a program has its platform.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Linked,
    Named,
    /// Nothing asked for it.
    Default,
}

impl PlatformFlags {
    pub fn apply(self) -> Result<()> {
        self.sdk.as_deref().map(Sdk::at).transpose()?;
        FLAGS.get_or_init(|| self);
        Ok(())
    }
}

fn flags() -> &'static PlatformFlags {
    FLAGS.get_or_init(PlatformFlags::default)
}

/// The flags that choose the same again.
pub(super) fn replay_flags() -> Vec<String> {
    let given = [("--sdk", &flags().sdk), ("--platform", &flags().platform)].into_iter();
    let words = given
        .filter_map(|(flag, path)| Some([flag.to_owned(), path.as_ref()?.display().to_string()]));
    words.flatten().collect()
}

pub(super) fn sdk() -> Result<Option<Sdk>> {
    flags().sdk.as_deref().map_or_else(Sdk::of_environment, |folder| Sdk::at(folder).map(Some))
}

/// Says, before any program is read, that the command is going to write binary Kernel. That is for
/// an SDK, so text then runs on the SDK's platform too.
pub(super) fn prepare_to_write_binary() {
    WRITES_BINARY.store(true, Ordering::Relaxed);
}

pub(super) fn writes_binary() -> bool {
    WRITES_BINARY.load(Ordering::Relaxed)
}

/// The SDK that binary Kernel is written for, where no input says.
pub(super) struct Destination {
    pub platform_file: &'static Path,
    platform: Platform,
    target: Target,
}

impl Destination {
    pub fn write(&self, program: &Program) -> Result<Vec<u8>, binary::Error> {
        binary::write(program, self.declarations(), self.target)
    }

    pub fn declarations(&self) -> &Program {
        self.platform.declarations()
    }
}

pub(super) fn destination() -> Result<Destination> {
    let Some(file) = named()?.map_or_else(of_sdk, |file| Ok(Some(file)))? else {
        let remedy = "name one with --sdk or DART_SDK, or put dart on the PATH";
        return Err(Error::new(format!("binary Kernel is written for a Dart SDK; {remedy}")));
    };
    let (platform, target) = file.decoded()?.clone();
    let target = target.map_err(|error| Error::new(format!("{}: {error}", file.path.display())))?;
    Ok(Destination { platform_file: &file.path, platform, target })
}

pub(super) fn for_text() -> Result<(Platform, Origin)> {
    let is_for_sdk = writes_binary() && flags().platform.is_none();
    match if is_for_sdk { of_sdk()? } else { named()? } {
        Some(file) => Ok((file.platform()?, Origin::Named)),
        None => Ok((Platform::embedded(), Origin::Default)),
    }
}

/// `name` is that of the program's file.
pub(super) fn for_binary(name: &str, dill: &Dill, program: &Program) -> Result<(Platform, Origin)> {
    if flags().platform.as_deref().is_some_and(is_embedded) {
        return Ok((Platform::embedded(), Origin::Named));
    }
    let linked = Platform::linked_in(&format!("linked in {name}"), dill, program);
    if let Some(platform) = linked.map_err(|error| Error::new(format!("{name}: {error}")))? {
        return Ok((platform, Origin::Linked));
    }
    let version = dill.version();
    match named()? {
        Some(file) if file.version == version => Ok((file.platform()?, Origin::Named)),
        Some(PlatformFile { path, version: other, .. }) => Err(Error::new(format!(
            "{name} has {version}, but the platform {} has {other}; name the SDK that compiled it, \
             compile it with its platform linked, or use --platform embedded",
            path.display()
        ))),
        None => {
            let fitting = of_sdk()?.filter(|file| file.version == version);
            Ok((
                fitting.map(PlatformFile::platform).transpose()?.unwrap_or_default(),
                Origin::Default,
            ))
        }
    }
}

fn is_embedded(platform: &Path) -> bool {
    platform == Path::new("embedded")
}

fn named() -> Result<Option<&'static PlatformFile>> {
    static FILE: LazyLock<Result<Option<PlatformFile>>> = LazyLock::new(|| {
        let path = flags().platform.as_deref().filter(|path| !is_embedded(path));
        path.map(PlatformFile::open).transpose()
    });
    match flags() {
        PlatformFlags { platform: None, sdk: Some(_) } => of_sdk(),
        _ => FILE.as_ref().map(Option::as_ref).map_err(Error::new),
    }
}

fn of_sdk() -> Result<Option<&'static PlatformFile>> {
    static FILE: LazyLock<Result<Option<PlatformFile>>> =
        LazyLock::new(|| sdk()?.map(|sdk| PlatformFile::open(&sdk.platform)).transpose());
    FILE.as_ref().map(Option::as_ref).map_err(Error::new)
}

/// It is decoded when the first program needs it.
struct PlatformFile {
    path: PathBuf,
    version: Version,
    decoded: OnceLock<Result<Decoded>>,
}

/// A platform whose format is too old to write is still one to run on.
type Decoded = (Platform, Result<Target, binary::Error>);

impl PlatformFile {
    fn open(path: &Path) -> Result<PlatformFile> {
        let version = binary::version(&read_start(path)?).ok_or_else(|| no_platform(path))?;
        Ok(PlatformFile { path: path.to_owned(), version, decoded: OnceLock::new() })
    }

    fn platform(&self) -> Result<Platform> {
        self.decoded().map(|(platform, _)| platform.clone())
    }

    fn decoded(&self) -> Result<&Decoded> {
        let decode = || {
            let name = self.path.display().to_string();
            let unreadable = |error| Error::new(format!("{name}: {error}"));
            let dill = Dill::parse(read_bytes(&self.path)?).map_err(unreadable)?;
            let platform = Platform::of_file(&name, &dill).map_err(unreadable)?;
            Ok((platform.ok_or_else(|| no_platform(&self.path))?, dill.target()))
        };
        self.decoded.get_or_init(decode).as_ref().map_err(Error::new)
    }
}

fn no_platform(path: &Path) -> Error {
    let remedy = "name an SDK's platform .dill, such as lib/_internal/vm_platform_strong.dill";
    Error::new(format!(
        "{}: this is no platform, as it does not hold dart:core; {remedy}",
        path.display()
    ))
}
