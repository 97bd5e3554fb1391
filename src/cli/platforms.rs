//! Choosing the platform that a program runs on.

use std::path::{Path, PathBuf};
use std::sync::{LazyLock, OnceLock};

use clap::Args;

use super::input::{read_bytes, read_start};
use super::sdk::Sdk;
use super::{Error, Result};
use crate::binary::{Dill, Version};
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

pub(super) fn for_text() -> Result<(Platform, Origin)> {
    match named()? {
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
            let fitting = of_environment()?.filter(|file| file.version == version);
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
    static FILE: LazyLock<Result<Option<PlatformFile>>> = LazyLock::new(|| match flags() {
        PlatformFlags { platform: Some(path), .. } if is_embedded(path) => Ok(None),
        PlatformFlags { platform: Some(path), .. } => PlatformFile::open(path).map(Some),
        PlatformFlags { sdk: Some(folder), .. } => {
            PlatformFile::open(&Sdk::at(folder)?.platform).map(Some)
        }
        _ => Ok(None),
    });
    FILE.as_ref().map(Option::as_ref).map_err(Error::new)
}

fn of_environment() -> Result<Option<&'static PlatformFile>> {
    static FILE: LazyLock<Result<Option<PlatformFile>>> = LazyLock::new(|| {
        Sdk::of_environment()?.map(|sdk| PlatformFile::open(&sdk.platform)).transpose()
    });
    FILE.as_ref().map(Option::as_ref).map_err(Error::new)
}

/// It is decoded when the first program needs it.
struct PlatformFile {
    path: PathBuf,
    version: Version,
    decoded: OnceLock<Result<Platform>>,
}

impl PlatformFile {
    fn open(path: &Path) -> Result<PlatformFile> {
        let version =
            crate::binary::version(&read_start(path)?).ok_or_else(|| no_platform(path))?;
        Ok(PlatformFile { path: path.to_owned(), version, decoded: OnceLock::new() })
    }

    fn platform(&self) -> Result<Platform> {
        let decode = || {
            let bytes = read_bytes(&self.path)?;
            let name = self.path.display().to_string();
            let platform = Dill::parse(bytes).and_then(|dill| Platform::of_file(&name, &dill));
            platform
                .map_err(|error| Error::new(format!("{name}: {error}")))?
                .ok_or_else(|| no_platform(&self.path))
        };
        self.decoded.get_or_init(decode).as_ref().cloned().map_err(Error::new)
    }
}

fn no_platform(path: &Path) -> Error {
    let remedy = "name an SDK's platform .dill, such as lib/_internal/vm_platform_strong.dill";
    Error::new(format!(
        "{}: this is no platform, as it does not hold dart:core; {remedy}",
        path.display()
    ))
}
