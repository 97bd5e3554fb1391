//! Generated programs for `quickcheck` properties.

use std::fmt;

use quickcheck::{Arbitrary, Gen};

use super::failure::ends;
use super::{Profile, shrinker};
use crate::kernel::Program;
use crate::machine::Settings;
use crate::text::{self, Form};

/// The steps within which a shrunk program must end.
const FUEL: u64 = 500_000;

/// A well-formed, well-typed program whose `main` ends. So are all that it shrinks to, and
/// `quickcheck` shows it as Kernel text.
///
/// ```
/// use lockstep::fuzz::Generated;
///
/// fn is_well_formed(Generated(program): Generated) -> bool {
///     lockstep::kernel::verify(&program, lockstep::platform::program()).is_empty()
/// }
/// quickcheck::quickcheck(is_well_formed as fn(Generated) -> bool);
/// ```
#[derive(Clone)]
pub struct Generated(pub Program);

impl Generated {
    /// As [`Arbitrary::arbitrary`], with another profile than the default.
    pub fn with_profile(profile: &Profile, source: &mut Gen) -> Self {
        // `quickcheck` favours a few extreme integers, which would give a few programs many times.
        let bits = (0..u64::BITS).map(|_| u64::from(bool::arbitrary(source)));
        Generated(profile.generate(bits.fold(0, |seed, bit| seed << 1 | bit)))
    }
}

impl Arbitrary for Generated {
    fn arbitrary(source: &mut Gen) -> Self {
        Generated::with_profile(&Profile::default(), source)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let settings = Settings { enable_asserts: true, ..Settings::default() };
        let smaller = shrinker::candidates(self.0.clone());
        Box::new(smaller.filter(move |it| ends(it, &settings, FUEL)).map(Generated))
    }
}

impl fmt::Debug for Generated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{}", text::print(&self.0, Form::Short))
    }
}
