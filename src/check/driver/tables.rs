//! Functions that the harness looks up by a class or a name, in a time that does not grow with the
//! program. Each kind is a class of the driver, with a static method for each key.

use super::{Driver, static_method};
use crate::kernel::{Class, ClassRef, Function, Name};

impl Driver<'_, '_> {
    pub(super) fn add_tables(&mut self, kind: &str, tables: Vec<(ClassRef, Function)>) {
        let name = |class: ClassRef| Name { text: class.name, library: Some(class.library) };
        self.add_named_tables(kind, tables.into_iter().map(|(class, it)| (name(class), it)));
    }

    pub(super) fn add_named_tables(
        &mut self,
        kind: &str,
        tables: impl IntoIterator<Item = (Name, Function)>,
    ) {
        let mut holder = Class::new(self.library.reference.class(kind));
        holder.members = tables.into_iter().map(|(name, it)| static_method(name, it)).collect();
        self.library.classes.push(holder);
    }
}
