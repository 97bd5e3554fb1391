//! All the differences between the formats.

use std::fmt;
use std::ops::RangeInclusive;

use super::error::{Error, Result};
use crate::kernel::{Modifier, Modifiers};

const VERSIONS: RangeInclusive<u32> = 101..=138;
const FIRST_WRITTEN: u32 = 122;

/// The formats of released SDKs.
const RELEASES: &[(u32, &str)] = &[
    (77, "2.17"),
    (89, "2.19"),
    (101, "3.0"),
    (106, "3.1"),
    (114, "3.3"),
    (116, "3.4"),
    (119, "3.5"),
    (120, "3.6"),
    (122, "3.7"),
    (138, "3.13"),
];

macro_rules! changes {
    ($($(#[$doc:meta])* $change:ident: $without:literal..$with:literal,)*) => {
        /// A change of layout.
        #[derive(Clone, Copy)]
        pub(super) enum Change { $($(#[$doc])* $change,)* }

        /// For each change, the last format that is known to lack it and the first known to have it.
        const CHANGES: &[(Change, u32, u32)] = &[$((Change::$change, $without, $with),)*];
    };
}

changes! {
    /// A class has no list of redirecting factories.
    NoRedirectingFactories: 101..106,
    /// A function may name the constructor that it redirects to.
    RedirectTarget: 101..106,
    SwitchType: 101..106,
    /// An extension has no `show` and `hide` clause.
    NoShowHide: 106..114,
    /// An extension's member and its tear-off are one entry.
    PairedTearOffs: 106..114,
    ExtensionTypeProcedures: 106..114,
    FieldInitializerOffset: 106..114,
    /// Literals, `this` and the logical operators have offsets.
    ExpressionOffsets: 106..114,
    /// Labels, cases and `try` have offsets.
    StatementOffsets: 106..114,
    ThrowFlags: 114..116,
    DynamicCallFlags: 114..116,
    NoIsFlags: 116..119,
    NoCompilationMode: 122..124,
    /// Function expressions and declarations are numbered.
    LocalFunctionIds: 127..130,
    /// Every initializer starts with an offset, and an invalid one has a message.
    InitializerOffsets: 125..127,
    /// An access to `super` has `this` as an operand.
    SuperReceiver: 127..130,
    /// A variable starts with a tag.
    VariableTags: 130..138,
    /// A declaration is a node apart from its variable.
    DeclarationNodes: 130..138,
    /// Functions and fields may declare a variable for `this`.
    ThisVariables: 130..138,
    /// Whatever declares variables may say how closures capture them.
    Scopes: 130..138,
    /// A method call has the type of its result.
    CallResultType: 130..138,
}

/// The first format in which no declaration or cast has a flag for null safety.
const WITHOUT_NULL_SAFETY_FLAGS: u32 = 119;

/// The first that is known to flag the libraries that may always be imported.
const WITH_IMPORTABLE_FLAG: u32 = 127;

/// The layout of one file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Format {
    pub version: u32,
    changes: u32,
}

/// What carries a set of flags.
#[derive(Clone, Copy)]
pub(super) enum Flagged {
    Class,
    Field,
    Constructor,
    Procedure,
    Variable,
}

impl Format {
    /// The layouts that `version` may have. There are several if it lies between two formats that
    /// are known to differ; the file's own indexes then tell which is right.
    pub fn candidates(version: u32) -> Result<Vec<Format>> {
        if !VERSIONS.contains(&version) {
            let (first, last) = (Version(*VERSIONS.start()), Version(*VERSIONS.end()));
            let (age, remedy) = match version < first.0 {
                true => ("old", "compile it with a newer SDK"),
                false => ("new", "update Lockstep, or compile it with an older SDK"),
            };
            let cause = format!("{} is too {age}: we read {first} to {last}", Version(version));
            return Err(Error::new(cause, remedy));
        }
        let mut layouts = vec![0];
        for &(change, without, with) in CHANGES.iter().filter(|it| version > it.1) {
            let changed = Vec::from_iter(layouts.iter().map(|it| it | 1 << change as u32));
            if !(without..with).contains(&version) {
                layouts.clear();
            }
            layouts.extend(changed);
        }
        Ok(layouts.into_iter().map(|changes| Format { version, changes }).collect())
    }

    pub fn newest() -> Format {
        Format { version: *VERSIONS.end(), changes: (1 << CHANGES.len()) - 1 }
    }

    pub fn require_writable(self) -> Result<()> {
        if self.version >= FIRST_WRITTEN {
            return Ok(());
        }
        let [own, first, last] = [self.version, FIRST_WRITTEN, *VERSIONS.end()].map(Version);
        let cause = format!("{own} is too old to write: we write {first} to {last}");
        Err(Error::new(cause, "use a newer SDK"))
    }

    #[inline]
    pub fn has(self, change: Change) -> bool {
        self.changes & 1 << change as u32 != 0
    }

    /// How many numbers follow an initializer's tag, of its offset and whether it is synthetic.
    pub fn initializer_preamble(self, tag: u8) -> usize {
        use super::tag::initializer::{FIELD, REDIRECT, SUPER};
        let has_both = match tag {
            FIELD => self.has(Change::FieldInitializerOffset),
            SUPER => true,
            REDIRECT => !self.has(Change::InitializerOffsets),
            _ => false,
        };
        1 + usize::from(has_both)
    }

    pub fn modifiers(self, owner: Flagged, flags: usize) -> Modifiers {
        use Modifier::*;
        #[rustfmt::skip]
        let (meanings, null_safety_bit): (&[Modifier], _) = match owner {
            Flagged::Class => (&[
                Abstract, Enum, AnonymousMixin, EliminatedMixin, MixinDeclaration,
                HasConstConstructor, Macro, Sealed, Mixin, Base, Interface, Final,
            ], None),
            Flagged::Field => (&[
                Final, Const, Static, CovariantByDeclaration, CovariantByClass, Late,
                ExtensionMember, EnumElement, ExtensionTypeMember, Erroneous,
            ], Some(7)),
            Flagged::Constructor => (&[Const, External, Synthetic, Erroneous], Some(3)),
            Flagged::Procedure => (&[
                Static, Abstract, External, Const, ExtensionMember, Synthetic,
                ExtensionTypeMember, Erroneous,
            ], Some(5)),
            Flagged::Variable => (&[
                Final, Const, HasDeclaredInitializer, InitializingFormal, CovariantByClass, Late,
                Required, CovariantByDeclaration, Lowered, Synthesized, Hoisted, Wildcard,
                SuperInitializingFormal, ErroneouslyInitialized, RenamedPrivateNamedParameter,
            ], None),
        };
        let mut flags = flags;
        if matches!(owner, Flagged::Procedure) && !self.has(Change::RedirectTarget) {
            flags = without_bit(flags, 4);
        }
        flags = null_safety_bit.map_or(flags, |bit| self.without_null_safety(flags, bit));
        // The flag for the accessors of an abstract field went at some time before this format.
        if matches!(owner, Flagged::Procedure) && self.version < 114 {
            flags = without_bit(flags, 7);
        }
        // The tree has no word for an internal implementation or a weak reference.
        let dropped: &[u32] = match owner {
            Flagged::Field => &[7],
            Flagged::Procedure => &[8, 6],
            _ => &[],
        };
        let flags = dropped.iter().fold(flags, |flags, &bit| without_bit(flags, bit));
        let present = meanings.iter().enumerate().filter(|(bit, _)| flags & 1 << bit != 0);
        present.fold(Modifiers::NONE, |all, (_, &modifier)| all.with(modifier))
    }

    /// Those of an ordinary library.
    pub fn library_flags(self) -> u8 {
        if self.version >= WITH_IMPORTABLE_FLAG { 1 << 2 } else { 0 }
    }

    /// The flag of a member that uses `super`, which came with the scopes.
    pub fn super_calls_flag(self, owner: Flagged) -> usize {
        match owner {
            Flagged::Constructor if self.has(Change::Scopes) => 1 << 4,
            Flagged::Procedure if self.has(Change::Scopes) => 1 << 11,
            _ => 0,
        }
    }

    /// The inverse of [`Format::modifiers`].
    pub fn flags(self, owner: Flagged, modifiers: Modifiers) -> usize {
        let is_set = |&flag: &usize| self.modifiers(owner, flag).iter().any(|it| modifiers.has(it));
        (0..u16::BITS).map(|bit| 1 << bit).filter(is_set).sum()
    }

    /// `flags` as they are today, given the `bit` that used to mark null-safe code.
    pub fn without_null_safety(self, flags: usize, bit: u32) -> usize {
        if self.version < WITHOUT_NULL_SAFETY_FLAGS { without_bit(flags, bit) } else { flags }
    }
}

fn without_bit(flags: usize, bit: u32) -> usize {
    let below = (1 << bit) - 1;
    flags & below | flags >> 1 & !below
}

/// A format's number, shown with the SDK that writes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Version(pub u32);

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "format {}", self.0)?;
        let release = RELEASES.iter().find(|(version, _)| *version == self.0);
        release.iter().try_for_each(|(_, sdk)| write!(f, " (Dart {sdk})"))
    }
}
