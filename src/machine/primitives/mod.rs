//! Primitives: the platform members that are written in Rust.
//!
//! A primitive is first order: it never runs the program's code itself, and it never throws. It may
//! decline, by returning `None`; the member's Kernel body then runs, as the slow path.

/// A [`Table`]. Each row gives a member of the library, a pattern for the operands of its
/// primitive, and its result: a value, or a [`Flow`] if it may stop or jump. It declines operands
/// that the pattern does not match.
macro_rules! primitives {
    ($($library:literal {
        $($($name:literal)|+ => ($machine:pat, $operands:pat) $result:expr,)*
    })*) => {
        &[$($((
            $library,
            &[$($name),+],
            |machine, first| match machine.stack[first..] {
                $operands => {
                    let $machine = machine;
                    Option::map($result, $crate::machine::primitives::IntoFlow::into_flow)
                }
                #[allow(unreachable_patterns)]
                _ => None,
            },
        ),)*)*]
    };
}

mod arithmetic;
mod arrays;
mod descriptions;
mod hash_tables;
mod letter_case;
mod number_text;
mod numbers;
mod objects;
mod reflection;
mod regexp;
mod signatures;
mod strings;
mod tables;
mod typed_data;
mod world;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

pub(crate) use arithmetic::Operator;
pub(super) use numbers::bit_length;
pub(super) use objects::identical;
pub(super) use strings::contains;

use super::rules::{Flow, Stepper};
use super::value::Value;
use crate::kernel::MemberRef;
use crate::platform::Natives;

/// Its operands are on the stack, from the given place on: the receiver, if any, then every
/// parameter, then the type arguments.
pub(super) type Primitive = fn(&mut Stepper, usize) -> Option<Flow>;

/// Primitives, each with its library and the names of its members there, such as `String::length`.
type Table = &'static [(&'static str, &'static [&'static str], Primitive)];

fn tables(natives: Natives) -> impl Iterator<Item = Table> {
    let own: &[Table] = match natives {
        Natives::Embedded => &[
            arithmetic::EMBEDDED,
            arrays::EMBEDDED,
            hash_tables::EMBEDDED,
            number_text::EMBEDDED,
            numbers::EMBEDDED,
            objects::EMBEDDED,
            strings::EMBEDDED,
        ],
        Natives::Vm => &[
            arithmetic::VM,
            arrays::VM,
            descriptions::VM,
            number_text::VM,
            numbers::VM,
            objects::VM,
            regexp::VM,
            strings::VM,
            typed_data::VM,
        ],
    };
    [world::MACHINE, reflection::MACHINE, signatures::MACHINE, tables::MACHINE]
        .into_iter()
        .chain(own.iter().copied())
}

/// The primitive of a platform member, if it has one.
pub(super) fn named(natives: Natives, member: MemberRef) -> Option<Primitive> {
    type Key = (Natives, &'static str, Option<&'static str>, &'static str);
    static BY_NAME: LazyLock<FxHashMap<Key, Primitive>> = LazyLock::new(|| {
        let mut by_name = FxHashMap::default();
        for natives in [Natives::Embedded, Natives::Vm] {
            for &(library, names, primitive) in tables(natives).flatten() {
                for name in names {
                    let (class, name) =
                        name.split_once("::").map_or((None, *name), |it| (Some(it.0), it.1));
                    by_name.insert((natives, library, class, name), primitive);
                }
            }
        }
        by_name
    });
    let class = member.class.map(|class| class.as_str());
    BY_NAME.get(&(natives, member.library.as_str(), class, member.name.text.as_str())).copied()
}

trait IntoFlow {
    fn into_flow(self) -> Flow;
}

impl IntoFlow for Value {
    #[inline(always)]
    fn into_flow(self) -> Flow {
        Ok(self)
    }
}

impl IntoFlow for Flow {
    #[inline(always)]
    fn into_flow(self) -> Flow {
        self
    }
}

#[test]
fn every_embedded_primitive_is_of_a_member_that_is_declared() {
    let members = crate::platform::program().members();
    let declared = Vec::from_iter(members.map(|(reference, _)| reference.to_string()));
    for (library, names, _) in tables(Natives::Embedded).flatten() {
        for name in *names {
            assert!(declared.contains(&format!("{library}::{name}")), "{library}::{name}");
        }
    }
}
