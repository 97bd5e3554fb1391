//! Primitives: the platform members that are written in Rust.
//!
//! A primitive is first order: it never runs the program's code itself, and it never throws. It may
//! decline, by returning `None`; the member's Kernel body then runs, as the slow path.

mod arithmetic;
mod arrays;
mod control;
mod harness;
mod number_text;
mod numbers;
mod objects;
mod strings;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

pub(super) use arithmetic::Operator;

use super::rule::Rule;
use super::rules::{Interrupt, Next, Stepper};
use super::state::Configuration;
use super::value::Value;
use crate::kernel::MemberRef;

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

/// Primitives by the names of their members, without the library: `String::length`.
type Table = &'static [(&'static str, Primitive)];

const TABLES: &[Table] = &[
    arithmetic::TABLE,
    arrays::TABLE,
    control::TABLE,
    harness::TABLE,
    number_text::TABLE,
    numbers::TABLE,
    objects::TABLE,
    strings::TABLE,
];

/// The primitive of a platform member, if it has one.
pub(super) fn named(member: MemberRef) -> Option<Primitive> {
    static BY_NAME: LazyLock<FxHashMap<(Option<&str>, &str), Primitive>> = LazyLock::new(|| {
        let key = |name: &'static str| match name.split_once("::") {
            Some((class, name)) => (Some(class), name),
            None => (None, name),
        };
        TABLES.iter().copied().flatten().map(|&(name, primitive)| (key(name), primitive)).collect()
    });
    BY_NAME.get(&(member.class.map(|class| class.as_str()), member.name.text.as_str())).copied()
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

    /// The result, if the primitive is a query and does not decline.
    #[inline]
    pub fn query(self, machine: &mut Stepper, operands: &[Value]) -> Option<Value> {
        match self {
            Primitive::Query(compute) => compute(machine, operands),
            _ => None,
        }
    }
}

/// For a [`Primitive::Control`] that gives a value unless it meets a limit.
fn giving<'p>(value: Result<Value, Interrupt>) -> Option<Next<'p>> {
    Some(value.map(Configuration::ValuePassing))
}
