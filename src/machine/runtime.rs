//! The parts of the platform that the machine's rules refer to.

use super::image::{ClassId, FunctionId, Image, MemberId};
use crate::kernel::{LibraryRef, MemberRef, Name, Usage};

macro_rules! runtime {
    (
        classes { $($class:ident = $class_library:ident::$class_name:ident,)* }
        functions { $($function:ident = $function_library:ident::$function_name:ident,)* }
        names { $($name:ident = $name_library:ident::$text:literal,)* }
    ) => {
        #[derive(Clone, Copy)]
        pub(super) struct Runtime {
            $(pub $class: ClassId,)*
            $(pub $function: FunctionId,)*
            $(pub $name: Name,)*
        }

        impl Runtime {
            /// A stand-in, for an image whose declarations have not been numbered yet.
            pub fn unlinked() -> Runtime {
                Runtime {
                    $($class: ClassId::default(),)*
                    $($function: FunctionId::default(),)*
                    $($name: LibraryRef::$name_library().name($text),)*
                }
            }

            /// Panics if the embedded platform lacks one, which any test would show.
            pub fn link(&mut self, image: &Image) {
                $(
                    let class = LibraryRef::$class_library().class(stringify!($class_name));
                    self.$class = image.class_id(class).unwrap_or_else(|| panic!("no {class}"));
                )*
                $(
                    let member = LibraryRef::$function_library().member(stringify!($function_name));
                    self.$function = method(image, member);
                )*
            }
        }
    };
}

runtime! {
    classes {
        object = core::Object,
        null = core::Null,
        bool = core::bool,
        int = core::int,
        double = core::double,
        string = core::String,
        closure = core::_Closure,
        record = core::_Record,
        ty = core::_Type,
        stack_trace = core::_StackTrace,
        coroutine = core::_Coroutine,
        growable_list = core::_GrowableList,
        fixed_list = core::_List,
        immutable_list = core::_ImmutableList,
        const_map = core::_ConstMap,
        const_set = core::_ConstSet,
        symbol = internal::Symbol,
    }
    functions {
        no_such_method = core::_noSuchMethod,
        uncaught = core::_uncaught,
        map_literal = core::_mapLiteral,
        set_literal = core::_setLiteral,
        start_sync_star = core::_startSyncStar,
        start_async = asynchronous::_startAsync,
        start_async_star = asynchronous::_startAsyncStar,
        load_library = asynchronous::_loadLibrary,
    }
    names {
        call = core::"call",
        equals = core::"==",
        to_string = core::"toString",
        iterator = core::"iterator",
        move_next = core::"moveNext",
        current = core::"current",
        cancel = core::"cancel",
        subscription = asynchronous::"_subscription",
        error_trace = core::"_stackTrace",
        symbol_name = internal::"_name",
        symbol_library = internal::"_library",
    }
}

fn method(image: &Image, member: MemberRef) -> FunctionId {
    match image.member_id(member, Usage::Get) {
        Some(MemberId::Method(function)) => function,
        _ => panic!("no {member}"),
    }
}
