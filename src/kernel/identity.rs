//! What names refer to.
//!
//! Libraries, classes and members are identified by their qualified names, so a reference means
//! the same in a program and in its transformed copy. Variables, type variables and labels are
//! identified by a number that is never handed out twice, so a pass cannot capture one by accident.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::atomic::{self, AtomicU64};
use std::sync::{LazyLock, PoisonError, RwLock};

use rustc_hash::FxHashMap;

/// An interned string: copied, compared and hashed as one word, and ordered by its text.
#[derive(Clone, Copy)]
pub struct Symbol(&'static &'static str);

impl Symbol {
    pub fn new(text: &str) -> Self {
        static TABLE: LazyLock<RwLock<FxHashMap<&'static str, Symbol>>> =
            LazyLock::new(RwLock::default);
        if let Some(&known) = TABLE.read().unwrap_or_else(PoisonError::into_inner).get(text) {
            return known;
        }
        let text: &'static str = String::leak(text.to_owned());
        let mut table = TABLE.write().unwrap_or_else(PoisonError::into_inner);
        *table.entry(text).or_insert_with(|| Symbol(Box::leak(Box::new(text))))
    }

    #[inline]
    pub fn as_str(self) -> &'static str {
        self.0
    }
}

impl PartialEq for Symbol {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Symbol {}

impl Hash for Symbol {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        std::ptr::hash(self.0, hasher);
    }
}

impl Ord for Symbol {
    fn cmp(&self, other: &Self) -> Ordering {
        self.as_str().cmp(other.as_str())
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<&str> for Symbol {
    fn from(text: &str) -> Self {
        Symbol::new(text)
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

/// Evaluates an expression that interns names once, however often it is reached.
macro_rules! once {
    ($type:ty, $value:expr) => {{
        static VALUE: std::sync::LazyLock<$type> = std::sync::LazyLock::new(|| $value);
        *VALUE
    }};
}
pub(crate) use once;

/// A library. One that the dump holds is identified by its prefix (`self`), because a dump need
/// not give its URI; any other by its URI (`dart:core`).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LibraryRef(Symbol);

impl LibraryRef {
    pub fn new(prefix_or_uri: &str) -> Self {
        LibraryRef(prefix_or_uri.into())
    }

    pub(crate) fn from_symbol(prefix_or_uri: Symbol) -> Self {
        LibraryRef(prefix_or_uri)
    }

    /// `dart:core`.
    pub fn core() -> Self {
        once!(LibraryRef, LibraryRef::new("dart:core"))
    }

    /// `dart:async`.
    pub fn asynchronous() -> Self {
        once!(LibraryRef, LibraryRef::new("dart:async"))
    }

    /// `dart:collection`.
    pub fn collection() -> Self {
        once!(LibraryRef, LibraryRef::new("dart:collection"))
    }

    /// `dart:_internal`.
    pub fn internal() -> Self {
        once!(LibraryRef, LibraryRef::new("dart:_internal"))
    }

    pub fn as_str(self) -> &'static str {
        self.0.as_str()
    }

    /// The class of this library called `name`.
    pub fn class(self, name: &str) -> ClassRef {
        ClassRef { library: self, name: name.into() }
    }

    /// The top-level member of this library called `name`.
    pub fn member(self, name: &str) -> MemberRef {
        MemberRef { library: self, class: None, name: self.name(name) }
    }

    /// The member name `text` as code in this library means it: private if it starts with `_`.
    pub fn name(self, text: &str) -> Name {
        Name { text: text.into(), library: text.starts_with('_').then_some(self) }
    }
}

impl fmt::Display for LibraryRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A member's name. An unnamed constructor (`•`) has the empty text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name {
    pub text: Symbol,
    /// The library that a private name belongs to.
    pub library: Option<LibraryRef>,
}

impl Name {
    pub fn is_private(self) -> bool {
        self.library.is_some()
    }
}

/// A public name. [`LibraryRef::name`] makes private ones.
impl From<&str> for Name {
    fn from(text: &str) -> Self {
        Name { text: text.into(), library: None }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if self.text.as_str().is_empty() { "•" } else { self.text.as_str() })
    }
}

/// A class or an extension type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClassRef {
    pub library: LibraryRef,
    pub name: Symbol,
}

impl ClassRef {
    /// `core::Object`.
    pub fn object() -> Self {
        once!(ClassRef, LibraryRef::core().class("Object"))
    }

    /// `asy::Future`.
    pub fn future() -> Self {
        once!(ClassRef, LibraryRef::asynchronous().class("Future"))
    }

    /// The member of this class called `name`, which is private to the class's library if it
    /// starts with `_`.
    pub fn member(self, name: &str) -> MemberRef {
        self.member_named(self.library.name(name))
    }

    pub fn member_named(self, name: Name) -> MemberRef {
        MemberRef { library: self.library, class: Some(self.name), name }
    }
}

impl fmt::Display for ClassRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}::{}", self.library, self.name)
    }
}

/// A member. A getter, a setter and a constructor may share one reference; the node that holds it
/// says which is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct MemberRef {
    pub library: LibraryRef,
    pub class: Option<Symbol>,
    pub name: Name,
}

impl MemberRef {
    pub fn class_ref(self) -> Option<ClassRef> {
        self.class.map(|name| ClassRef { library: self.library, name })
    }
}

impl fmt::Display for MemberRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.class_ref() {
            Some(class) => write!(f, "{class}::{}", self.name),
            None => write!(f, "{}::{}", self.library, self.name),
        }
    }
}

macro_rules! local_identity {
    ($(#[$doc:meta])* $identity:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub struct $identity {
            number: u64,
            name: Symbol,
        }

        impl $identity {
            /// A new identity, distinct from every other whatever its name.
            pub fn fresh(name: impl Into<Symbol>) -> Self {
                Self { number: next_number(), name: name.into() }
            }

            /// The name to print, which need not be unique.
            pub fn name(self) -> Symbol {
                self.name
            }
        }
    };
}

local_identity! {
    /// A local variable, parameter or local function. A use means the nearest enclosing
    /// declaration of the same identity, so code may be copied without renaming.
    Variable
}

local_identity! {
    /// The identity of a type parameter.
    TypeVariable
}

local_identity! {
    /// The target of a `break`, or of a `continue` to a switch case.
    Label
}

fn next_number() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, atomic::Ordering::Relaxed)
}

/// Where a node starts in the text that it was read from. Lines and columns count from 1. For
/// binary Kernel that text is the program's [sources](super::Sources).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl Position {
    /// The position of a node that was built, not read.
    pub const NONE: Position = Position { line: 0, column: 0 };

    #[inline]
    pub fn is_known(self) -> bool {
        self.line != 0
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}
