//! The values and types that an entry's own code suggests trying.

use super::type_literal;
use crate::check::pair::Pair;
use crate::check::reach::Mentions;
use crate::kernel::{Class, Constant, Expr, Type};

const MAX_LITERALS: usize = 24;
const MAX_TESTED_TYPES: usize = 12;

/// What to try for `dynamic`: the types that the code tests for, and classes that have the
/// members that it calls dynamically.
pub(super) fn tested_types(pair: &Pair, mentions: &[&Mentions]) -> Vec<Expr> {
    let names: Vec<_> =
        mentions.iter().flat_map(|it| &it.dynamic_names).take(MAX_TESTED_TYPES).collect();
    let has_name = |class: &&Class| class.members.iter().any(|it| names.contains(&&it.name));
    let classes = pair.classes().filter(|_| !names.is_empty()).filter(has_name);
    let tested = mentions.iter().flat_map(|it| it.tested_types.iter().cloned());
    let types = tested.chain(classes.map(|class| Type::interface(class.reference, [])));
    distinct(types, MAX_TESTED_TYPES).into_iter().map(type_literal).collect()
}

/// The numbers and strings that the code mentions, nearest first, and then the numbers' neighbours.
pub(super) fn literals(mentions: &[&Mentions]) -> Vec<Expr> {
    let is_ordinary = |literal: &&Constant| matches!(literal, Constant::Int(-1..=2));
    let mentioned = || mentions.iter().flat_map(|it| &it.literals);
    let of_kind = |is_number: bool| {
        let literals = mentioned()
            .filter(|it| !is_ordinary(it) && matches!(it, Constant::String(_)) != is_number);
        distinct(literals.cloned(), MAX_LITERALS)
    };
    let neighbours =
        distinct(mentioned().cloned(), 4 * MAX_LITERALS).into_iter().flat_map(|literal| {
            match literal {
                Constant::Int(value) => {
                    [1, -1].map(|step| Constant::Int(value.wrapping_add(step))).to_vec()
                }
                Constant::Double(value) => {
                    [0.5, -0.5].map(|step| Constant::Double((value.value() + step).into())).to_vec()
                }
                _ => Vec::new(),
            }
        });
    let numbers = of_kind(true).into_iter().chain(neighbours.filter(|it| !is_ordinary(&it)));
    distinct(numbers, 2 * MAX_LITERALS).into_iter().chain(of_kind(false)).map(Expr::from).collect()
}

/// The first `limit` different items.
pub(in crate::check) fn distinct<T: PartialEq>(
    items: impl Iterator<Item = T>,
    limit: usize,
) -> Vec<T> {
    let mut found = Vec::new();
    for item in items {
        if found.len() == limit {
            break;
        }
        if !found.contains(&item) {
            found.push(item);
        }
    }
    found
}
