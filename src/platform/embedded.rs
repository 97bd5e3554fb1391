//! Our own platform libraries, as embedded Kernel text.

use std::sync::LazyLock;

use super::boundary::MACHINE_LIBRARY;
use super::{
    BuiltInClasses, ConstantMap, Natives, Provider, Representation, read_own_text as read,
};
use crate::kernel::{LibraryRef, Member, MemberRef, Program};

/// All files of a library are in one of the two halves, which are about as long as each other.
const FIRST_HALF: &[&str] = &[
    MACHINE_LIBRARY,
    include_str!("collection/compact_hash.kernel"),
    include_str!("collection/extensions.kernel"),
    include_str!("collection/hash_maps.kernel"),
    include_str!("collection/hash_sets.kernel"),
    include_str!("collection/hash_table.kernel"),
    include_str!("collection/linked_list.kernel"),
    include_str!("collection/list_base.kernel"),
    include_str!("collection/map_base.kernel"),
    include_str!("collection/queue.kernel"),
    include_str!("collection/set_base.kernel"),
    include_str!("collection/sorted.kernel"),
    include_str!("collection/views.kernel"),
    include_str!("core/argument_errors.kernel"),
    include_str!("core/arrays.kernel"),
    include_str!("core/date_time.kernel"),
    include_str!("core/duration.kernel"),
    include_str!("core/enum.kernel"),
    include_str!("core/errors.kernel"),
    include_str!("core/exceptions.kernel"),
    include_str!("core/invocation.kernel"),
    include_str!("core/iterable.kernel"),
    include_str!("core/list.kernel"),
    include_str!("core/map.kernel"),
    include_str!("core/numbers.kernel"),
    include_str!("core/object.kernel"),
    include_str!("core/runes.kernel"),
    include_str!("core/runtime.kernel"),
    include_str!("core/set.kernel"),
    include_str!("core/string.kernel"),
    include_str!("core/string_buffer.kernel"),
    include_str!("core/sync_star.kernel"),
    include_str!("core/weak.kernel"),
];

const SECOND_HALF: &[&str] = &[
    include_str!("async/controllers.kernel"),
    include_str!("async/coroutines.kernel"),
    include_str!("async/future.kernel"),
    include_str!("async/propagation.kernel"),
    include_str!("async/scheduling.kernel"),
    include_str!("async/sources.kernel"),
    include_str!("async/stream.kernel"),
    include_str!("async/subscription.kernel"),
    include_str!("async/transformers.kernel"),
    include_str!("expect/expect.kernel"),
    include_str!("internal/casts.kernel"),
    include_str!("internal/collections.kernel"),
    include_str!("internal/indexed_iterables.kernel"),
    include_str!("internal/lazy_iterables.kernel"),
    include_str!("internal/restricted_lists.kernel"),
    include_str!("internal/support.kernel"),
    include_str!("math/functions.kernel"),
    include_str!("math/random.kernel"),
    include_str!("support/common.kernel"),
    include_str!("support/embedded.kernel"),
];

/// `dart:core`, `dart:async` and the other libraries that programs run against.
pub fn program() -> &'static Program {
    static PROGRAM: LazyLock<Program> = LazyLock::new(|| {
        // Reading is most of a short run's time, so it takes a second thread if there is one.
        let beside = std::thread::Builder::new().spawn(|| read(SECOND_HALF));
        let mut program = read(FIRST_HALF);
        let rest = beside.ok().and_then(|thread| thread.join().ok());
        program.libraries.extend(rest.unwrap_or_else(|| read(SECOND_HALF)).libraries);
        program
    });
    &PROGRAM
}

pub(crate) struct Embedded;

impl Provider for Embedded {
    fn name(&self) -> &str {
        "embedded"
    }

    fn declarations(&self) -> &Program {
        program()
    }

    fn definition(&self, _: MemberRef, _: &Member) -> Option<Member> {
        None
    }

    fn representation(&self) -> Representation {
        let [int, double, string] =
            ["int", "double", "String"].map(|it| LibraryRef::core().class(it));
        Representation {
            classes: BuiltInClasses {
                small_int: int,
                large_int: int,
                double,
                narrow_string: string,
                wide_string: string,
                ..BuiltInClasses::of_the_vm(LibraryRef::core())
            },
            constant_map: ConstantMap::Apart { keys: "_keys", values: "_values" },
            constant_set: "_elements",
            symbol_library: Some("_library"),
        }
    }

    fn natives(&self) -> Natives {
        Natives::Embedded
    }
}

#[test]
fn the_halves_read_as_they_do_together() {
    use crate::text;
    let whole = read(&[FIRST_HALF, SECOND_HALF].concat());
    let [halves, whole] = [program(), &whole].map(|it| text::print(it, text::Form::Full));
    assert_eq!(halves.lines().zip(whole.lines()).find(|(left, right)| left != right), None);
    assert_eq!(halves.len(), whole.len());
}
