//! The values and types that an entry's own code suggests trying.

use rustc_hash::FxHashMap;

use super::{Driver, type_literal};
use crate::check::summary::{Literal, MAX_TESTED_TYPES, Summary, distinct};
use crate::kernel::{ClassRef, Constant, Expr, Name, Type};

const MAX_LITERALS: usize = 24;

/// For each name, the classes that declare a member of it, with their places in the program.
pub(super) type Declarers = FxHashMap<Name, Vec<(usize, ClassRef)>>;

impl Driver<'_, '_> {
    /// What to try for `dynamic`: the types that the code tests for, and classes that have the
    /// members that it calls dynamically.
    pub(super) fn tested_types(&self, summaries: &[&Summary]) -> Vec<Expr> {
        let names = summaries.iter().flat_map(|it| &it.dynamic_names).take(MAX_TESTED_TYPES);
        let declarers = names.filter_map(|name| self.declarers().get(name));
        let mut classes = Vec::from_iter(declarers.flat_map(|it| it.iter().take(MAX_TESTED_TYPES)));
        classes.sort_by_key(|(place, _)| place);
        let tested = summaries.iter().flat_map(|it| it.tested_types.iter().cloned());
        let types = tested.chain(classes.into_iter().map(|&(_, class)| Type::interface(class, [])));
        distinct(types, MAX_TESTED_TYPES).into_iter().map(type_literal).collect()
    }

    fn declarers(&self) -> &Declarers {
        self.declarers.get_or_init(|| {
            let mut declarers = Declarers::default();
            for (place, class) in self.pair.classes().enumerate() {
                for name in distinct(class.members.iter().map(|it| it.name), usize::MAX) {
                    declarers.entry(name).or_default().push((place, class.reference));
                }
            }
            declarers
        })
    }
}

/// The numbers and strings that the code mentions, nearest first, and then the numbers' neighbours.
pub(super) fn literals(summaries: &[&Summary]) -> Vec<Expr> {
    let is_special = |literal: &Literal| !matches!(literal, Literal::Int(-1..=2));
    let mentioned = || summaries.iter().flat_map(|it| &it.literals);
    let of_kind = |is_number: bool| {
        let literals = mentioned().filter(|it| is_special(it) && it.is_number() == is_number);
        distinct(literals, MAX_LITERALS).into_iter().cloned()
    };
    let neighbours = distinct(mentioned(), 4 * MAX_LITERALS).into_iter().flat_map(neighbours);
    let numbers = distinct(of_kind(true).chain(neighbours.filter(is_special)), 2 * MAX_LITERALS);
    numbers.into_iter().chain(of_kind(false)).map(|it| Constant::from(it).into()).collect()
}

pub(super) fn neighbours(literal: &Literal) -> impl Iterator<Item = Literal> {
    [1, -1].into_iter().filter_map(move |step: i64| match literal {
        Literal::Int(value) => Some(Literal::Int(value.wrapping_add(step))),
        Literal::Double(value) => Some(Literal::Double((value.value() + step as f64 / 2.0).into())),
        Literal::String(_) => None,
    })
}
