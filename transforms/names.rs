//! Names for the members and classes that a pass adds.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::kernel::{Library, Symbol};

/// Hands out names that nothing in one library has. A private one thus collides with nothing.
#[derive(Default)]
pub(super) struct Names {
    taken: FxHashSet<Symbol>,
    /// How many names have been tried for each stem.
    tried: FxHashMap<Symbol, usize>,
}

impl Names {
    pub(super) fn of(library: &Library) -> Names {
        let members = library.all_members().map(|(_, member)| member.name.text);
        let classes = library.classes.iter().map(|class| class.reference.name);
        let typedefs = library.typedefs.iter().map(|typedef| typedef.name);
        let extensions = library.extensions.iter().map(|extension| extension.name);
        let taken = members.chain(classes).chain(typedefs).chain(extensions).collect();
        Names { taken, tried: FxHashMap::default() }
    }

    /// `stem`, or else `stem2`, `stem3` and so on.
    pub(super) fn fresh(&mut self, stem: &str) -> String {
        let tried = self.tried.entry(stem.into()).or_default();
        loop {
            *tried += 1;
            let name = if *tried == 1 { stem.to_owned() } else { format!("{stem}{tried}") };
            if self.taken.insert(Symbol::new(&name)) {
                return name;
            }
        }
    }
}
