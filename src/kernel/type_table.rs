//! Keeping one copy of equal types, since a program repeats a few very often.

use rustc_hash::FxHashSet;

use super::Type;

#[derive(Default)]
pub(crate) struct TypeTable(FxHashSet<Type>);

impl TypeTable {
    /// `ty`, with the parts of an earlier type that is equal to it.
    pub fn share(&mut self, ty: Type) -> Type {
        let mut has_parts = false;
        ty.for_each_part(|_| has_parts = true);
        if !has_parts {
            return ty;
        } else if let Some(known) = self.0.get(&ty) {
            return known.clone();
        }
        self.0.insert(ty.clone());
        ty
    }
}
