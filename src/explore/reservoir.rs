//! A fair sample of the things that a search comes by.

use fastrand::Rng;

pub(super) struct Reservoir<T> {
    pub items: Vec<T>,
    capacity: usize,
    offered: usize,
}

impl<T> Reservoir<T> {
    pub fn new(capacity: usize) -> Self {
        Reservoir { items: Vec::new(), capacity, offered: 0 }
    }

    pub fn offer(&mut self, random: &mut Rng, item: impl FnOnce() -> T) {
        self.offered += 1;
        if self.items.len() < self.capacity {
            self.items.push(item());
        } else if let Some(replaced) = self.items.get_mut(random.usize(..self.offered)) {
            *replaced = item();
        }
    }
}
