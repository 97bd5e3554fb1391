//! Nested scopes, with look-up in constant time.

use std::hash::Hash;

use rustc_hash::FxHashMap;

pub(crate) struct Scope<K, V> {
    bindings: Vec<Binding<K, V>>,
    innermost: FxHashMap<K, usize>,
}

struct Binding<K, V> {
    key: K,
    value: V,
    shadowed: Option<usize>,
}

impl<K, V> Default for Scope<K, V> {
    fn default() -> Self {
        Scope { bindings: Vec::new(), innermost: FxHashMap::default() }
    }
}

impl<K: Copy + Eq + Hash, V> Scope<K, V> {
    pub fn bind(&mut self, key: K, value: V) {
        let shadowed = self.innermost.insert(key, self.bindings.len());
        self.bindings.push(Binding { key, value, shadowed });
    }

    pub fn get(&self, key: K) -> Option<&V> {
        self.all(key).next()
    }

    pub fn get_mut(&mut self, key: K) -> Option<&mut V> {
        Some(&mut self.bindings[*self.innermost.get(&key)?].value)
    }

    /// The bindings of `key`, innermost first.
    pub fn all(&self, key: K) -> impl Iterator<Item = &V> {
        let innermost = self.innermost.get(&key).copied();
        std::iter::successors(innermost, |&index| self.bindings[index].shadowed)
            .map(|index| &self.bindings[index].value)
    }

    /// A mark to [`leave`](Self::leave) at.
    pub fn enter(&self) -> usize {
        self.bindings.len()
    }

    /// Forgets what was bound since `mark`.
    pub fn leave(&mut self, mark: usize) {
        for Binding { key, shadowed, .. } in self.bindings.drain(mark..).rev() {
            match shadowed {
                Some(index) => self.innermost.insert(key, index),
                None => self.innermost.remove(&key),
            };
        }
    }
}
