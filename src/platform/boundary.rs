//! All that the machine knows about a platform.
//!
//! In the other direction, a platform and the checker's harness know the machine only as the
//! library `dart:_machine`, which `machine/` declares.

use crate::kernel::{ClassRef, LibraryRef, Member, MemberRef, Program};

/// The declarations of `dart:_machine`, which every platform includes.
pub(super) const MACHINE_LIBRARY: &str =
    concat!(include_str!("machine/world.kernel"), include_str!("machine/reflection.kernel"));

pub(crate) trait Provider: Send + Sync {
    /// What reports call it.
    fn name(&self) -> &str;

    /// Its libraries, which define every [`Hook`]. Bodies may be left out.
    fn declarations(&self) -> &Program;

    /// The member with its body, if [`Provider::declarations`] leave that out.
    fn definition(&self, reference: MemberRef, declared: &Member) -> Option<Member>;

    fn representation(&self) -> Representation;

    fn natives(&self) -> Natives;
}

/// The set of primitives that a platform's external members stand for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Natives {
    Embedded,
    Vm,
}

/// How a platform represents the values that rules make without running its code.
#[derive(Clone, Copy)]
pub(crate) struct Representation {
    pub classes: BuiltInClasses<ClassRef>,
    pub constant_map: ConstantMap,
    /// The field of a constant set that lists its elements.
    pub constant_set: &'static str,
    /// The field of a symbol for the library of a private name. Without one, the name itself
    /// ends in a key for the library.
    pub symbol_library: Option<&'static str>,
}

/// The fields of a constant map that list its contents.
#[derive(Clone, Copy)]
pub(crate) enum ConstantMap {
    Apart { keys: &'static str, values: &'static str },
    Alternating(&'static str),
}

macro_rules! built_in_classes {
    ($($(#[$doc:meta])* $class:ident,)*) => {
        /// The classes of the values that are no ordinary instances, or that constants are made of.
        #[derive(Clone, Copy, Default)]
        pub(crate) struct BuiltInClasses<C> { $($(#[$doc])* pub $class: C,)* }

        impl<C> BuiltInClasses<C> {
            pub fn map<D>(self, mut change: impl FnMut(C) -> D) -> BuiltInClasses<D> {
                BuiltInClasses { $($class: change(self.$class),)* }
            }
        }
    };
}

built_in_classes! {
    object,
    null,
    bool,
    /// Of integers that fit in 63 bits.
    small_int,
    large_int,
    double,
    /// Of strings that have only Latin-1 characters.
    narrow_string,
    wide_string,
    closure,
    record,
    ty,
    stack_trace,
    coroutine,
    growable_list,
    fixed_list,
    immutable_list,
    const_map,
    const_set,
    symbol,
}

impl BuiltInClasses<ClassRef> {
    /// As the VM has them. `collections` is the library of its maps and sets.
    pub(super) fn of_the_vm(collections: LibraryRef) -> Self {
        let core = |name| LibraryRef::core().class(name);
        BuiltInClasses {
            object: core("Object"),
            null: core("Null"),
            bool: core("bool"),
            small_int: core("_Smi"),
            large_int: core("_Mint"),
            double: core("_Double"),
            narrow_string: core("_OneByteString"),
            wide_string: core("_TwoByteString"),
            closure: core("_Closure"),
            record: core("_Record"),
            ty: core("_Type"),
            stack_trace: core("_StackTrace"),
            coroutine: LibraryRef::new("dart:_machine").class("Coroutine"),
            growable_list: core("_GrowableList"),
            fixed_list: core("_List"),
            immutable_list: core("_ImmutableList"),
            const_map: collections.class("_ConstMap"),
            const_set: collections.class("_ConstSet"),
            symbol: LibraryRef::internal().class("Symbol"),
        }
    }
}

/// The functions that rules call. Each platform has them in its library `dart:_support`, under
/// these names in camel case.
#[derive(Clone, Copy, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "camelCase")]
pub(crate) enum Hook {
    /// `(receiver, name, types, positional, names, named)`, for a call that finds no member.
    NoSuchMethod,
    NoSuchGetter,
    NoSuchSetter,
    /// `(error, trace)`.
    Uncaught,
    /// `<K, V>(keys and values, alternating)`.
    MapLiteral,
    /// `<E>(elements)`.
    SetLiteral,
    /// `<T>(coroutine)`, giving what the call of such a function returns.
    StartSyncStar,
    StartAsync,
    StartAsyncStar,
    /// `<T>(stream)`, for `await for`.
    StreamIterator,
    /// `(function that marks the library as loaded)`.
    LoadLibrary,
    // Each of the rest makes an error from a message or a name.
    TypeError,
    AssertionError,
    CompileTimeError,
    NotLoadedError,
    UnassignedLocal,
    UnassignedField,
    ReassignedLocal,
    ReassignedField,
    LocalAssignedByItsInitializer,
    FieldAssignedByItsInitializer,
}

impl Hook {
    pub fn member(self) -> MemberRef {
        LibraryRef::new("dart:_support").member(self.into())
    }
}
