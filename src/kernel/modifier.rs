//! The flags on classes, members, variables and type parameters.

use std::fmt;

macro_rules! modifiers {
    ($($modifier:ident = $spelling:literal,)*) => {
        /// A flag on a declaration.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Modifier {
            $(#[doc = concat!("`", $spelling, "`")] $modifier,)*
        }

        impl Modifier {
            pub(crate) const ALL: &[Modifier] = &[$(Modifier::$modifier,)*];

            /// The word for this flag in Kernel text.
            pub fn spelling(self) -> &'static str {
                match self {
                    $(Modifier::$modifier => $spelling,)*
                }
            }

            /// The flag that `word` spells, today or in an older SDK.
            pub(crate) fn from_spelling(word: &str) -> Option<Modifier> {
                match word {
                    $($spelling => Some(Modifier::$modifier),)*
                    "covariant" => Some(Modifier::CovariantByDeclaration),
                    "generic-covariant-impl" => Some(Modifier::CovariantByClass),
                    "inline-class-member" => Some(Modifier::ExtensionTypeMember),
                    _ => None,
                }
            }
        }
    };
}

modifiers! {
    EnumElement = "enum-element",
    External = "external",
    Lowered = "lowered",
    Late = "late",
    Required = "required",
    Static = "static",
    Abstract = "abstract",
    Macro = "macro",
    Sealed = "sealed",
    Base = "base",
    Interface = "interface",
    ForwardingStub = "forwarding-stub",
    ForwardingSemiStub = "forwarding-semi-stub",
    ExtensionMember = "extension-member",
    ExtensionTypeMember = "extension-type-member",
    MemberSignature = "member-signature",
    NoSuchMethodForwarder = "no-such-method-forwarder",
    MixinStub = "mixin-stub",
    MixinSuperStub = "mixin-super-stub",
    RepresentationField = "representation-field",
    CovariantByDeclaration = "covariant-by-declaration",
    CovariantByClass = "covariant-by-class",
    Final = "final",
    Const = "const",
    Mixin = "mixin",
    Synthetic = "synthetic",
    Synthesized = "synthesized",
    Hoisted = "hoisted",
    Wildcard = "wildcard",
    HasDeclaredInitializer = "has-declared-initializer",
    InitializingFormal = "initializing-formal",
    SuperInitializingFormal = "super-initializing-formal",
    RenamedPrivateNamedParameter = "renamed-private-named-parameter",
    ErroneouslyInitialized = "erroneously-initialized",
    Erroneous = "erroneous",
    ExternalEffect = "external-effect",
    Unrelated = "unrelated",
    Contravariant = "contravariant",
    Invariant = "invariant",
    Enum = "isEnum",
    AnonymousMixin = "isAnonymousMixin",
    EliminatedMixin = "isEliminatedMixin",
    MixinDeclaration = "isMixinDeclaration",
    HasConstConstructor = "hasConstConstructor",
}

/// A set of [`Modifier`]s.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Modifiers(u64);

impl Modifiers {
    pub const NONE: Modifiers = Modifiers(0);

    pub fn has(self, modifier: Modifier) -> bool {
        self.0 & Self::from(modifier).0 != 0
    }

    #[must_use]
    pub fn with(self, modifier: Modifier) -> Self {
        Modifiers(self.0 | Self::from(modifier).0)
    }

    #[must_use]
    pub fn without(self, modifier: Modifier) -> Self {
        Modifiers(self.0 & !Self::from(modifier).0)
    }

    /// Whether a caller may pass a value of the wrong type here, so that the callee must check.
    pub fn is_covariant(self) -> bool {
        self.has(Modifier::CovariantByClass) || self.has(Modifier::CovariantByDeclaration)
    }

    /// Whether only a class's type parameters make it covariant, so that some calls need no check.
    pub(crate) fn is_check_skippable(self) -> bool {
        self.has(Modifier::CovariantByClass) && !self.has(Modifier::CovariantByDeclaration)
    }

    /// These flags, and those of `other` that make a parameter covariant.
    #[must_use]
    pub fn with_covariance_of(self, other: Modifiers) -> Self {
        other.iter().filter(|&it| Modifiers::from(it).is_covariant()).fold(self, Modifiers::with)
    }

    /// The flags, in the order in which they are printed.
    pub fn iter(self) -> impl Iterator<Item = Modifier> {
        Modifier::ALL.iter().copied().filter(move |&modifier| self.has(modifier))
    }
}

impl From<Modifier> for Modifiers {
    fn from(modifier: Modifier) -> Self {
        Modifiers(1 << modifier as u32)
    }
}

impl fmt::Debug for Modifiers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}
