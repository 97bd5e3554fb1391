//! Primitives: the platform members that are written in Rust.
//!
//! A primitive is first order: it never runs the program's code itself, and it never throws. It may
//! decline, by returning `None`; the member's Kernel body then runs, as the slow path.

/// A [`Table`]. Each row gives a member of the library, the kind of its primitive, a pattern for
/// its operands, and its result. It declines operands that the pattern does not match.
macro_rules! primitives {
    ($($library:literal {
        $($($name:literal)|+ => $kind:ident($machine:pat, $operands:pat) $result:expr,)*
    })*) => {
        &[$($((
            $library,
            &[$($name),+],
            $crate::machine::primitives::Primitive::$kind(|$machine, operands| match *operands {
                $operands => $result,
                #[allow(unreachable_patterns)]
                _ => None,
            }),
        ),)*)*]
    };
}

mod arithmetic;
mod arrays;
mod descriptions;
mod letter_case;
mod number_text;
mod numbers;
mod objects;
mod reflection;
mod regexp;
mod signatures;
mod strings;
mod typed_data;
mod world;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

pub(crate) use arithmetic::Operator;
pub(super) use numbers::bit_length;
pub(super) use objects::identical;
pub(super) use strings::contains;

use super::rule::Rule;
use super::rules::{Interrupt, Next, Stepper};
use super::state::Configuration;
use super::value::Value;
use crate::kernel::MemberRef;
use crate::platform::Natives;

/// Its operands are the receiver, if any, then every parameter, then the type arguments.
#[derive(Clone, Copy)]
pub(super) enum Primitive {
    /// Gives a value, and changes nothing that a second call would not leave the same.
    Query(fn(&mut Stepper, &[Value]) -> Option<Value>),
    /// Gives a value, and changes the state.
    Effect(fn(&mut Stepper, &[Value]) -> Option<Value>),
    /// Chooses the next configuration itself, or meets a limit.
    Control(for<'p> fn(&mut Stepper<'_, 'p>, &[Value]) -> Option<Next<'p>>),
}

/// Primitives, each with its library and the names of its members there, such as `String::length`.
type Table = &'static [(&'static str, &'static [&'static str], Primitive)];

fn tables(natives: Natives) -> impl Iterator<Item = Table> {
    let own: &[Table] = match natives {
        Natives::Embedded => &[
            arithmetic::EMBEDDED,
            arrays::EMBEDDED,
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
    [world::MACHINE, reflection::MACHINE, signatures::MACHINE]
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

impl Primitive {
    /// `None` if the primitive declines.
    #[inline]
    pub fn call<'p>(
        self,
        machine: &mut Stepper<'_, 'p>,
        operands: &[Value],
    ) -> Result<Option<Configuration<'p>>, Interrupt> {
        let next = match self {
            Primitive::Query(compute) | Primitive::Effect(compute) => {
                compute(machine, operands).map(Configuration::ValuePassing)
            }
            Primitive::Control(step) => step(machine, operands).transpose()?,
        };
        if next.is_some() {
            machine.rule(Rule::Primitive);
        }
        Ok(next)
    }

    /// The result, if the primitive is a query and does not decline, and the run is not symbolic.
    #[inline]
    pub fn query(self, machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
        match self {
            Primitive::Query(compute) if !machine.is_symbolic() => compute(machine, operands),
            _ => None,
        }
    }
}

/// For a [`Primitive::Control`] that gives a value unless it meets a limit.
fn giving<'p>(value: Result<Value, Interrupt>) -> Option<Next<'p>> {
    Some(value.map(Configuration::ValuePassing))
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
