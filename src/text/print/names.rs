//! Names for variables, type variables and labels, such that each use finds its own declaration.
//!
//! A name can show in an error's text, so it is changed only where it would be captured.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Printer;
use crate::kernel::scope::Scope;
use crate::kernel::{Label, Symbol, Type, TypeVariable, Variable};
use crate::text::spelling::{DeclaredTypes, is_name_byte, is_numbered};

pub(super) const RESERVED: &[&str] = &[
    "assert", "break", "case", "catch", "class", "const", "continue", "default", "do", "else",
    "extends", "false", "final", "finally", "for", "if", "in", "is", "new", "null", "rethrow",
    "return", "super", "switch", "this", "throw", "true", "try", "var", "void", "while",
];

#[derive(Default)]
pub(super) struct Locals {
    pub variables: Names<Variable, Type>,
    /// With the qualifier that the SDK writes before a use.
    pub type_variables: Names<TypeVariable, String>,
    pub labels: Names<Label, ()>,
}

/// The names of one kind of identity, each with a note of type `N`.
pub(super) struct Names<I, N> {
    by_name: Scope<Symbol, (I, bool)>,
    by_identity: Scope<I, (Symbol, N)>,
    /// Those that were seen to capture, or to be captured, and so get a new name next time.
    clashing: FxHashSet<I>,
    /// The fresh names that were given, and how many for temporaries and for clashes.
    fresh: FxHashMap<I, Symbol>,
    counts: [usize; 2],
}

impl<I, N> Default for Names<I, N> {
    fn default() -> Self {
        Names {
            by_name: Scope::default(),
            by_identity: Scope::default(),
            clashing: FxHashSet::default(),
            fresh: FxHashMap::default(),
            counts: [0; 2],
        }
    }
}

impl<I: Copy + Eq + Hash, N> Names<I, N> {
    /// The name that a declaration will get. One that a compiler numbered with `prefix` is
    /// numbered anew, so that the text does not depend on the rest of the program.
    pub fn choose(&mut self, identity: I, own: Symbol, prefix: &str) -> Symbol {
        let text = own.as_str();
        let is_temporary = text == prefix || is_numbered(text, prefix) || !is_writable(text);
        if !is_temporary && !self.clashing.contains(&identity) {
            return own;
        }
        *self.fresh.entry(identity).or_insert_with(|| {
            let count = &mut self.counts[usize::from(is_temporary)];
            *count += 1;
            let stem = if is_temporary { prefix.to_owned() } else { format!("{text}#") };
            format!("{stem}{count}").as_str().into()
        })
    }

    /// `is_fixed` says that the name means something, so that another should give way.
    pub fn declare(&mut self, identity: I, name: Symbol, is_fixed: bool, note: N) {
        self.by_name.bind(name, (identity, is_fixed));
        self.by_identity.bind(identity, (name, note));
    }

    pub fn declared(&self, identity: I) -> Option<&(Symbol, N)> {
        self.by_identity.get(identity)
    }

    /// The name for a use, and its declaration's note if there is a declaration.
    pub fn refer(&mut self, identity: I, own: Symbol, prefix: &str) -> (Symbol, Option<&N>) {
        let declared = self.by_identity.get(identity).map(|(name, _)| *name);
        let name = declared.unwrap_or_else(|| self.choose(identity, own, prefix));
        for &(other, is_fixed) in self.by_name.all(name).take_while(|(it, _)| *it != identity) {
            self.clashing.insert(if is_fixed { identity } else { other });
        }
        (name, self.by_identity.get(identity).map(|(_, note)| note))
    }

    /// Has `identity` renamed if its own name would hide another's.
    pub fn avoid_shadowing(&mut self, identity: I, own: Symbol) {
        if self.is_in_scope(own) {
            self.clashing.insert(identity);
        }
    }

    pub fn is_in_scope(&self, name: Symbol) -> bool {
        self.by_name.get(name).is_some()
    }

    fn enter(&self) -> usize {
        self.by_name.enter()
    }

    fn leave(&mut self, mark: usize) {
        self.by_name.leave(mark);
        self.by_identity.leave(mark);
    }

    /// Returns how many clashes are known.
    fn renumber(&mut self) -> usize {
        self.fresh.clear();
        self.counts = [0; 2];
        self.clashing.len()
    }
}

fn is_writable(name: &str) -> bool {
    let is_part = |byte| is_name_byte(byte) || byte >= 0x80 || byte == b'|';
    let is_word = match name.strip_prefix(':') {
        Some(rest) => {
            rest.starts_with(|first: char| first.is_ascii_alphabetic() || "_#".contains(first))
                && rest.bytes().all(|byte| is_part(byte) || byte == b'-')
        }
        None => name.bytes().all(is_part) && name.starts_with(|it: char| !it.is_ascii_digit()),
    };
    is_word && name != "#" && !RESERVED.contains(&name) && !is_numbered(name, "#C")
}

impl DeclaredTypes for Printer {
    fn type_of_variable(&self, variable: Variable) -> Option<&Type> {
        self.locals.variables.by_identity.get(variable).map(|(_, ty)| ty)
    }
}

impl Printer {
    /// What `write` declares goes out of scope.
    pub(super) fn scoped(&mut self, write: impl FnOnce(&mut Self)) {
        let Locals { variables, type_variables, labels } = &self.locals;
        let marks = [variables.enter(), type_variables.enter(), labels.enter()];
        write(self);
        self.locals.variables.leave(marks[0]);
        self.locals.type_variables.leave(marks[1]);
        self.locals.labels.leave(marks[2]);
    }

    /// Writes a member, and writes it again for as long as that shows new clashes of names.
    pub(super) fn with_unambiguous_names(&mut self, write: impl Fn(&mut Self)) {
        let renumber = |Locals { variables, type_variables, labels }: &mut Locals| {
            variables.renumber() + type_variables.renumber() + labels.renumber()
        };
        let (start, mut clashes) = (self.out.len(), renumber(&mut self.locals));
        loop {
            self.scoped(&write);
            let known = std::mem::replace(&mut clashes, renumber(&mut self.locals));
            if known == clashes {
                return;
            }
            self.out.truncate(start);
        }
    }

    pub(super) fn variable(&mut self, variable: Variable) {
        let (name, _) = self.locals.variables.refer(variable, variable.name(), "#t");
        self.write(name.as_str());
    }

    pub(super) fn label(&mut self, label: Label) {
        let (name, _) = self.locals.labels.refer(label, self.label_name(label), "#L");
        self.write(name.as_str());
    }

    pub(super) fn declare_label(&mut self, label: Label) {
        let name = self.locals.labels.choose(label, self.label_name(label), "#L");
        self.locals.labels.declare(label, name, false, ());
    }

    /// The SDK numbers all labels.
    fn label_name(&self, label: Label) -> Symbol {
        if self.is_short() { label.name() } else { "#L".into() }
    }
}
