//! Functions that the harness looks up by a class, in a time that does not grow with the program.
//! Each kind is a class of the driver, whose static methods are named after the classes.

use super::Driver;
use crate::kernel::{Class, ClassRef, Function, Member, Modifier, Name, ProcedureKind};

impl Driver<'_, '_> {
    pub(super) fn add_tables(&mut self, kind: &str, tables: Vec<(ClassRef, Function)>) {
        let method = |(class, table): (ClassRef, Function)| {
            let name = Name { text: class.name, library: Some(class.library) };
            Member::procedure(name, ProcedureKind::Method, table).with(Modifier::Static)
        };
        let mut holder = Class::new(self.library.reference.class(kind));
        holder.members = tables.into_iter().map(method).collect();
        self.library.classes.push(holder);
    }
}
