//! The parts of the platform that the machine's rules refer to, as they are numbered in its image.

use std::sync::LazyLock;

use strum::VariantArray;

use super::code::{Immediate, SelectorCode};
use super::image::{ClassId, FunctionId, Image, MemberId};
use super::text::Text;
use super::value::Value;
use crate::kernel::{ClassRef, LibraryRef, Symbol, Usage};
use crate::platform::{BuiltInClasses, Hook, Natives, Provider, Representation};

#[derive(Clone, Copy)]
pub(super) struct Runtime {
    pub natives: Natives,
    /// Whether the platform is that of a release build, and so has only what one program needs.
    pub is_shaken: bool,
    pub representation: Representation,
    pub classes: BuiltInClasses<ClassId>,
    hooks: [FunctionId; Hook::VARIANTS.len()],
    /// Where the platform's iterator over a growable list has its fields.
    pub list_iterator: Option<ListIterator>,
    pub hash_table: Option<HashTable>,
    pub selectors: &'static Selectors,
    /// The interface, which is not the class of any integer on the VM.
    pub int: ClassRef,
}

/// The members that rules use on the program's behalf.
pub(super) struct Selectors {
    pub call: SelectorCode,
    pub equals: SelectorCode,
    pub to_string: SelectorCode,
    pub iterator: SelectorCode,
    pub move_next: SelectorCode,
    pub current: SelectorCode,
    pub cancel: SelectorCode,
    pub subscription: SelectorCode,
    pub error_trace: SelectorCode,
}

impl Selectors {
    fn get() -> &'static Selectors {
        static SELECTORS: LazyLock<Selectors> = LazyLock::new(|| Selectors {
            call: SelectorCode::new("call"),
            equals: SelectorCode::new("=="),
            to_string: SelectorCode::new("toString"),
            iterator: SelectorCode::new("iterator"),
            move_next: SelectorCode::new("moveNext"),
            current: SelectorCode::new("current"),
            cancel: SelectorCode::new("cancel"),
            subscription: SelectorCode::new(LibraryRef::asynchronous().name("_subscription")),
            error_trace: SelectorCode::new(LibraryRef::core().name("_stackTrace")),
        });
        &SELECTORS
    }
}

#[derive(Clone, Copy)]
pub(super) struct ListIterator {
    pub list: usize,
    pub length: usize,
    pub index: usize,
    pub current: usize,
}

/// Where the embedded platform's hash tables and their entries have their fields.
#[derive(Clone, Copy)]
pub(super) struct HashTable {
    pub equality: usize,
    pub buckets: usize,
    pub key: usize,
    pub value: usize,
    pub hash: usize,
    pub sibling: usize,
}

impl Runtime {
    /// For an image whose declarations have not been numbered yet.
    pub fn unlinked(provider: &dyn Provider) -> Runtime {
        Runtime {
            natives: provider.natives(),
            is_shaken: provider.declarations().is_release_build,
            representation: provider.representation(),
            classes: BuiltInClasses::default(),
            hooks: [FunctionId::default(); Hook::VARIANTS.len()],
            list_iterator: None,
            hash_table: None,
            selectors: Selectors::get(),
            int: LibraryRef::core().class("int"),
        }
    }

    /// Panics if the provider does not declare all that it promises, which any test would show.
    pub fn linked(self, image: &Image) -> Runtime {
        let class = |class| image.class_id(class).unwrap_or_else(|| panic!("no {class}"));
        let hook = |hook: Hook| match image.member_id(hook.member(), Usage::Get) {
            Some(MemberId::Method(function)) => function,
            _ => panic!("no {}", hook.member()),
        };
        Runtime {
            classes: self.representation.classes.map(class),
            hooks: std::array::from_fn(|index| hook(Hook::VARIANTS[index])),
            list_iterator: ListIterator::of(image),
            hash_table: HashTable::of(image),
            ..self
        }
    }

    #[inline]
    pub fn hook(&self, hook: Hook) -> FunctionId {
        self.hooks[hook as usize]
    }

    /// The fields of the symbol with this text, which is private to `library` if there is one.
    pub fn symbol_fields(
        &self,
        text: &str,
        library: Option<LibraryRef>,
    ) -> Vec<(Symbol, Immediate)> {
        let string = |text: &str| Immediate::String(Text::from(text));
        match (self.representation.symbol_library, library) {
            (Some(field), _) => {
                let library =
                    library.map_or(Immediate::Value(Value::Null), |it| string(it.as_str()));
                vec![("_name".into(), string(text)), (field.into(), library)]
            }
            (None, Some(library)) => {
                let key = String::from_iter(library.as_str().bytes().map(|it| format!("{it:03}")));
                vec![("_name".into(), string(&format!("{text}@{key}")))]
            }
            (None, None) => vec![("_name".into(), string(text))],
        }
    }
}

impl ListIterator {
    fn of(image: &Image) -> Option<ListIterator> {
        let (class, list) = match image.runtime.natives {
            Natives::Embedded => (LibraryRef::core().class("_ArrayIterator"), "_array"),
            Natives::Vm => (LibraryRef::internal().class("ListIterator"), "_iterable"),
        };
        let [list, length, index, current] =
            [list, "_length", "_index", "_current"].map(|it| offset(image, class, it));
        Some(ListIterator { list: list?, length: length?, index: index?, current: current? })
    }
}

impl HashTable {
    fn of(image: &Image) -> Option<HashTable> {
        let [table, entry] = ["_HashTable", "_Entry"].map(|it| LibraryRef::collection().class(it));
        Some(HashTable {
            equality: offset(image, table, "_equality")?,
            buckets: offset(image, table, "_buckets")?,
            key: offset(image, entry, "key")?,
            value: offset(image, entry, "value")?,
            hash: offset(image, entry, "hash")?,
            sibling: offset(image, entry, "sibling")?,
        })
    }
}

fn offset(image: &Image, class: ClassRef, field: &str) -> Option<usize> {
    image.classes[image.class_id(class)?].offset_of(class.library.name(field))
}
