//! Functions that the harness looks up by a number, a class or a name. A run needs few of them, so
//! each is made when it is first asked for.

use rustc_hash::FxHashMap;

use super::Driver;
use crate::kernel::{ClassRef, Function, Name};

type Recipe<'p> = Box<dyn Fn(&Driver<'_, 'p>) -> Function + Sync + 'p>;

#[derive(Default)]
pub(super) struct Recipes<'p> {
    by_number: Vec<Recipe<'p>>,
    /// By kind and name.
    numbers: FxHashMap<(&'static str, Name), usize>,
}

impl<'p> Driver<'_, 'p> {
    pub fn table_count(&self) -> usize {
        self.recipes.by_number.len()
    }

    pub fn table_number(&self, kind: &str, name: Name) -> Option<usize> {
        let numbers: &FxHashMap<(&str, Name), usize> = &self.recipes.numbers;
        numbers.get(&(kind, name)).copied()
    }

    pub fn table(&self, number: usize) -> Function {
        self.recipes.by_number[number](self)
    }

    /// Returns its number.
    pub(super) fn add_table(
        &mut self,
        recipe: impl Fn(&Driver<'_, 'p>) -> Function + Sync + 'p,
    ) -> usize {
        self.recipes.by_number.push(Box::new(recipe));
        self.table_count() - 1
    }

    pub(super) fn add_named_table(
        &mut self,
        kind: &'static str,
        name: Name,
        recipe: impl Fn(&Driver<'_, 'p>) -> Function + Sync + 'p,
    ) {
        let number = self.add_table(recipe);
        self.recipes.numbers.insert((kind, name), number);
    }

    pub(super) fn add_table_for(
        &mut self,
        kind: &'static str,
        class: ClassRef,
        recipe: impl Fn(&Driver<'_, 'p>) -> Function + Sync + 'p,
    ) {
        self.add_named_table(kind, Name { text: class.name, library: Some(class.library) }, recipe);
    }
}
