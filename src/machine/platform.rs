//! A platform, ready to run programs on.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, LazyLock, OnceLock};

use super::image::Image;
use super::load::load_platform;
use crate::binary::{self, Dill};
use crate::kernel::{Library, Program};
use crate::platform::{Embedded, Provider, Sdk};
use crate::text;

/// The `dart:` libraries that a program runs on. Its code is loaded as it is first needed, once
/// for all the machines that have a clone of it.
#[derive(Clone)]
pub struct Platform(Arc<Loaded>);

struct Loaded {
    provider: Arc<dyn Provider>,
    plain: OnceLock<Arc<Image>>,
    with_harness: OnceLock<Arc<Image>>,
}

impl Platform {
    /// Our own libraries, which need no SDK.
    pub fn embedded() -> Platform {
        static EMBEDDED: LazyLock<Platform> = LazyLock::new(|| Platform::of(Embedded));
        EMBEDDED.clone()
    }

    /// The libraries in an SDK's platform `.dill`, or in a program that links them; `None` if the
    /// file does not hold `dart:core`. Reports call the platform `name`.
    pub fn from_dill(name: &str, bytes: &[u8]) -> Result<Option<Platform>, binary::Error> {
        Platform::of_file(name, &Dill::parse(bytes.to_vec())?)
    }

    pub(crate) fn of_file(name: &str, dill: &Dill) -> Result<Option<Platform>, binary::Error> {
        let program = dill.is_release_build().then(|| dill.program(None, &Program::default()));
        Platform::linked_in(name, dill, &program.transpose()?.unwrap_or_default())
    }

    /// `program` is what was read from `dill`.
    pub(crate) fn linked_in(
        name: &str,
        dill: &Dill,
        program: &Program,
    ) -> Result<Option<Platform>, binary::Error> {
        Ok(Sdk::new(name.to_owned(), dill, program)?.map(Platform::of))
    }

    fn of(provider: impl Provider + 'static) -> Platform {
        let (plain, with_harness) = Default::default();
        Platform(Arc::new(Loaded { provider: Arc::new(provider), plain, with_harness }))
    }

    pub fn name(&self) -> &str {
        self.0.provider.name()
    }

    /// Its classes and members, as [`verify`](crate::kernel::verify) and passes need them. The
    /// bodies of an SDK's procedures are left out.
    pub fn declarations(&self) -> &Program {
        self.0.provider.declarations()
    }

    /// The checker has one harness, so the image with it is kept too.
    pub(super) fn image(&self, harness: Option<&'static Library>) -> &Arc<Image> {
        let image = if harness.is_some() { &self.0.with_harness } else { &self.0.plain };
        image.get_or_init(|| Arc::new(load_platform(self.0.provider.clone(), harness)))
    }

    /// Whether the two have the same code, as two files that link one SDK's platform have.
    pub(crate) fn is_same_as(&self, other: &Platform) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.texts().eq(other.texts())
    }

    fn texts(&self) -> impl Iterator<Item = String> {
        let (provider, declarations) = (&self.0.provider, self.declarations());
        let supertypes = declarations
            .classes()
            .flat_map(|class| [class.this_type()].into_iter().chain(class.supertypes().cloned()));
        let members = declarations.members().map(|(reference, declared)| {
            let defined = provider.definition(reference, declared);
            text::fingerprint(reference, defined.as_ref().unwrap_or(declared))
        });
        supertypes.map(|it| text::type_fingerprint(&it.into())).chain(members)
    }
}

impl Default for Platform {
    fn default() -> Self {
        Platform::embedded()
    }
}

impl fmt::Debug for Platform {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Platform").field(&self.name()).finish()
    }
}

// All that changes in either is a cache, whose entries appear whole.
impl UnwindSafe for Platform {}
impl RefUnwindSafe for Platform {}
impl UnwindSafe for Image {}
impl RefUnwindSafe for Image {}
