//! The platform libraries, as embedded Kernel text.

use std::sync::LazyLock;

use crate::kernel::Program;

pub fn program() -> &'static Program {
    static PROGRAM: LazyLock<Program> = LazyLock::new(Program::default);
    &PROGRAM
}
