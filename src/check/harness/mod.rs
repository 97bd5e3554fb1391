//! The harness: Kernel code that makes an entry's inputs and turns what it does into events. It
//! uses the platform's public interface, `dart:_machine` and `dart:_support`, and so runs on any.

use std::sync::LazyLock;

use crate::kernel::{Library, LibraryRef};
use crate::platform::read_own_text;

pub(super) fn reference() -> LibraryRef {
    LibraryRef::new("dart:_harness")
}

pub(super) fn library() -> &'static Library {
    const FILES: &[&str] = &[
        include_str!("client/operations.kernel"),
        include_str!("client/races.kernel"),
        include_str!("client/subclasses.kernel"),
        include_str!("client/turns.kernel"),
        include_str!("client/values.kernel"),
        include_str!("embedder.kernel"),
        include_str!("entry.kernel"),
        include_str!("inputs.kernel"),
        include_str!("modes.kernel"),
        include_str!("observer.kernel"),
        include_str!("opaque.kernel"),
        include_str!("source.kernel"),
    ];
    static LIBRARY: LazyLock<Library> = LazyLock::new(|| read_own_text(FILES).libraries.remove(0));
    &LIBRARY
}

#[test]
fn it_is_well_formed_and_names_nothing_private_to_a_platform() {
    use crate::kernel::{Program, verify};
    let mut linked = crate::platform::program().clone();
    linked.libraries.push(library().clone());
    assert_eq!(verify(&linked, &Program::default()), []);

    let text = crate::text::print(&Program::new(vec![library().clone()]), crate::text::Form::Full);
    for private in ["core::_", "asy::_", "col::_", "_in::"] {
        assert!(!text.contains(private), "{private}");
    }
}
