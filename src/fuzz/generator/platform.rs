//! Uses of the platform's members, with the interface targets and static types that a dump has.

use std::sync::LazyLock;

use super::ty::Ty;
use crate::kernel::{
    Arguments, Expr, Hierarchy, LibraryRef, Program, Resolution, Selector, Type, Typing, Usage,
    Variable,
};
use crate::platform;

pub(super) fn print(value: Expr) -> Expr {
    Expr::static_invoke(LibraryRef::core().member("print"), [value])
}

/// `receiver.name`, where the receiver's type is the platform's `ty`.
pub(super) fn get(receiver: Expr, ty: &Type, name: &str) -> Expr {
    receiver.get(selector(ty, name))
}

/// `receiver.name(arguments)`, where the receiver's type is the platform's `ty`.
pub(super) fn invoke(
    receiver: Expr,
    ty: &Type,
    name: &str,
    arguments: impl Into<Arguments>,
) -> Expr {
    let (mut selector, arguments) = (selector(ty, name), arguments.into());
    if let Some(Type::Function(function, _)) = &selector.static_type {
        let mut function = function.instantiate(&arguments.types);
        // Dart types `int + int` as `int`, whatever `num` declares.
        if function.return_type == Type::num() {
            function.return_type = ty.clone();
        }
        selector.static_type = Some(function.into());
    }
    receiver.invoke(selector, arguments)
}

/// `left operator right` on integers.
pub(super) fn integers(left: Expr, operator: &str, right: Expr) -> Expr {
    invoke(left, &Ty::Int.kernel(), operator, [right])
}

/// `counter = counter + 1`.
pub(super) fn increment(counter: Variable) -> Expr {
    counter.assign(integers(counter.into(), "+", Expr::int(1)))
}

/// A call of the factory `asy::class::name`.
pub(super) fn asynchronous(class: &str, name: &str, arguments: Arguments) -> Expr {
    Expr::static_invoke(LibraryRef::asynchronous().class(class).member(name), arguments)
}

fn selector(receiver: &Type, name: &str) -> Selector {
    static EMPTY: LazyLock<Program> = LazyLock::new(Program::default);
    static PLATFORM: LazyLock<Hierarchy> =
        LazyLock::new(|| Hierarchy::new(platform::program(), &EMPTY));

    let found = Typing::new(&PLATFORM).lookup(receiver, name.into(), Usage::Get);
    match found {
        Some(Resolution { target: Some(target), ty }) => {
            Selector { static_type: Some(ty), ..target.into() }
        }
        _ => name.into(),
    }
}
