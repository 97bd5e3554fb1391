//! The limit on inheritance: the tables of what each class inherits can dwarf the text.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Error, Result};
use crate::kernel::{Class, ClassRef, Program, Type};

/// How many members and parts of supertypes all classes may inherit, beyond one for each token.
const MAX_INHERITED: usize = 2_000_000;

pub(super) fn check(program: &Program, tokens: usize) -> Result<()> {
    let classes = program.classes().map(|class| (class.reference, class)).collect();
    let mut budget = Budget { classes, left: MAX_INHERITED + tokens };
    let Some(class) = program.classes().find(|class| budget.pay_for(class).is_none()) else {
        return Ok(());
    };
    let found = "classes that together inherit millions of members and types";
    Err(Error::new(class.position, "a program of ordinary size", found)
        .with_remedy("dump fewer libraries"))
}

struct Budget<'p> {
    classes: FxHashMap<ClassRef, &'p Class>,
    left: usize,
}

impl<'p> Budget<'p> {
    fn pay_for(&mut self, class: &'p Class) -> Option<()> {
        // Each mixin that is itself an application adds another table.
        let mixin = |class: &&Class| self.classes.get(&class.mixin.as_ref()?.class).copied();
        let tables = std::iter::successors(Some(class), mixin).skip(2).take(self.classes.len());
        let tables = 1 + tables.count();
        let mut pending = vec![(class, Vec::new())];
        let mut seen = FxHashSet::default();
        while let Some((current, argument_sizes)) = pending.pop() {
            let mut size = current.members.len();
            for supertype in current.supertypes() {
                let sizes =
                    supertype.arguments.iter().map(|it| parts(it, current, &argument_sizes));
                let sizes: Vec<_> = sizes.collect();
                size = sizes.iter().copied().fold(size.saturating_add(1), usize::saturating_add);
                let known =
                    self.classes.get(&supertype.class).filter(|_| seen.insert(supertype.class));
                pending.extend(known.map(|&known| (known, sizes)));
            }
            self.left = self.left.checked_sub(size.saturating_mul(tables))?;
        }
        Some(())
    }
}

/// The size of `ty`, once the type parameters of `class` stand for types of these sizes.
fn parts(ty: &Type, class: &Class, argument_sizes: &[usize]) -> usize {
    if let Type::Parameter(variable, _) = ty {
        let index = class.type_parameters.iter().position(|it| it.variable == *variable);
        return index.and_then(|index| argument_sizes.get(index).copied()).unwrap_or(1);
    }
    let mut size = 1_usize;
    ty.for_each_part(|part| size = size.saturating_add(parts(part, class, argument_sizes)));
    size
}
