//! Whom a file is written for.

use super::Dill;
use super::component::{Component, SDK_HASH_BYTES};
use super::error::Result;
use super::format::Format;

/// What an SDK demands of a file's header: its own format, and its own hash.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target {
    pub(super) format: Format,
    pub(super) sdk_hash: [u8; SDK_HASH_BYTES],
    pub(super) compilation_mode: Option<usize>,
}

impl Target {
    /// That of the SDK that wrote this `.dill` file, such as its platform.
    pub fn of(bytes: &[u8]) -> Result<Target> {
        Dill::parse(bytes.to_vec())?.target()
    }

    /// For a file that only our own reader is going to see.
    pub(crate) fn for_ourselves() -> Target {
        Target {
            format: Format::newest(),
            sdk_hash: [b'0'; SDK_HASH_BYTES],
            compilation_mode: None,
        }
    }

    pub(super) fn of_component(component: &Component) -> Target {
        let &Component { format, sdk_hash, compilation_mode, .. } = component;
        Target { format, sdk_hash, compilation_mode }
    }
}

impl Dill {
    /// Fails unless its format is one that can be written.
    pub fn target(&self) -> Result<Target> {
        let target = Target::of_component(&self.components[0]);
        target.format.require_writable().map(|()| target)
    }
}
