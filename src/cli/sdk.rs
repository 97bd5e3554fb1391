//! A Dart SDK on this machine: finding it, its platform file, and compiling with it.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::error::{Error, Result};
use super::files::read_bytes;

/// Dart 3.13 has the first name, and older SDKs the second.
const PLATFORM_FILES: [&str; 2] = ["vm_platform.dill", "vm_platform_strong.dill"];

pub(super) struct Sdk {
    folder: PathBuf,
    pub platform: PathBuf,
}

impl Sdk {
    pub fn at(folder: &Path) -> Result<Sdk> {
        let mut candidates =
            PLATFORM_FILES.iter().map(|file| folder.join("lib/_internal").join(file));
        match candidates.find(|file| file.is_file()) {
            Some(platform) => Ok(Sdk { folder: folder.to_owned(), platform }),
            None => Err(Error::new(format!(
                "{}: this is no Dart SDK, as it has no lib/_internal/{}; name the folder that holds bin/dart",
                folder.display(),
                PLATFORM_FILES.join(" or ")
            ))),
        }
    }

    /// The one that `DART_SDK` names, or else that of the `dart` on the PATH.
    pub fn of_environment() -> Result<Option<Sdk>> {
        if let Some(folder) = std::env::var_os("DART_SDK").filter(|folder| !folder.is_empty()) {
            let sdk = Sdk::at(Path::new(&folder));
            return sdk.map(Some).map_err(|error| Error::new(format!("DART_SDK is {error}")));
        }
        let path = std::env::var_os("PATH").unwrap_or_default();
        let dart =
            std::env::split_paths(&path).find_map(|it| executable_in(&it).canonicalize().ok());
        // Flutter's `dart` is a script, with the SDK in a folder beside it.
        let folders =
            |bin: &Path| [bin.parent().unwrap_or(bin).to_owned(), bin.join("cache/dart-sdk")];
        let folders = dart.as_deref().and_then(Path::parent).map(folders);
        Ok(folders.into_iter().flatten().find_map(|folder| Sdk::at(&folder).ok()))
    }

    pub fn dart(&self) -> PathBuf {
        executable_in(&self.folder.join("bin"))
    }

    /// The binary Kernel of a Dart file and all that it imports, as the VM would run it.
    pub fn compile(&self, source: &Path) -> Result<Vec<u8>> {
        let dart = self.dart();
        let not_started =
            |error| Error::new(format!("cannot run {}: {error}; check the SDK", dart.display()));
        let folder = tempfile::tempdir().map_err(not_started)?;
        let output = folder.path().join("program.dill");
        let mut snapshot = std::ffi::OsString::from("--snapshot=");
        snapshot.push(&output);
        // With a folder before it, no file's name is taken for a flag or a subcommand.
        let source = Path::new(".").join(source);
        let mut command = Command::new(&dart);
        command.arg("--snapshot-kind=kernel").arg(snapshot).arg(&source).stdin(Stdio::null());
        let result = command.output().map_err(not_started)?;
        if result.status.success() && output.is_file() {
            return read_bytes(&output);
        }
        let messages =
            String::from_utf8_lossy(&[result.stdout, result.stderr].concat()).into_owned();
        let source = source.strip_prefix(".").unwrap_or(&source).display();
        Err(Error::new(format!("{source} does not compile ({})\n{messages}", result.status)))
    }
}

fn executable_in(folder: &Path) -> PathBuf {
    folder.join("dart").with_extension(std::env::consts::EXE_EXTENSION)
}
