//! A persistent sequence that is quick to index.

use std::hash::{Hash, Hasher};
use std::ops::{Index, IndexMut};
use std::rc::Rc;

const PAGE_LENGTH: usize = 32;
/// Bounds what the first write after a snapshot copies.
const MAX_YOUNG_PAGES: usize = 4096;

type Page<T> = Rc<[T; PAGE_LENGTH]>;

/// The items are in pages, which clones share until they write to them. The last pages are young:
/// a flat list holds them, so finding one takes no search. The others are frozen in a tree.
#[derive(Clone, Default)]
pub(super) struct Pages<T> {
    young: Rc<Vec<Page<T>>>,
    frozen: im::Vector<Page<T>>,
    frozen_count: usize,
    len: usize,
}

impl<T: Clone + Default> Pages<T> {
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.frozen.iter().chain(self.young.iter()).flat_map(|page| page.iter()).take(self.len)
    }

    #[inline]
    pub fn push(&mut self, item: T) {
        let index = self.len;
        if index.is_multiple_of(PAGE_LENGTH) {
            self.add_page();
        }
        self.len += 1;
        self[index] = item;
    }

    #[inline(never)]
    fn add_page(&mut self) {
        let young = Rc::make_mut(&mut self.young);
        if young.len() == MAX_YOUNG_PAGES {
            self.frozen.extend(young.drain(..MAX_YOUNG_PAGES / 2));
            self.frozen_count = self.frozen.len();
        }
        young.push(Rc::new(std::array::from_fn(|_| T::default())));
    }

    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
        let pages = self.len.div_ceil(PAGE_LENGTH);
        Rc::make_mut(&mut self.young).truncate(pages.saturating_sub(self.frozen_count));
        while self.frozen_count > pages {
            self.frozen.pop_back();
            self.frozen_count -= 1;
        }
    }

    /// Moves the item out if no clone shares it, and otherwise copies it.
    #[inline]
    pub fn take(&mut self, index: usize) -> T {
        let number = self.young_number(index);
        let page = Rc::get_mut(&mut self.young).and_then(|young| young.get_mut(number));
        match page.and_then(Rc::get_mut) {
            Some(page) => std::mem::take(&mut page[index % PAGE_LENGTH]),
            None => self[index].clone(),
        }
    }

    /// Replaces each item for which `change` gives another, and copies only the pages of those.
    pub fn update(&mut self, mut change: impl FnMut(&T) -> Option<T>) {
        for start in (0..self.len).step_by(PAGE_LENGTH) {
            let count = PAGE_LENGTH.min(self.len - start);
            let mut items = self.page(start)[..count].iter().enumerate();
            if let Some((first, changed)) = items.find_map(|(at, it)| Some((at, change(it)?))) {
                let page = self.page_mut(start);
                page[first] = changed;
                for item in &mut page[first + 1..count] {
                    change(item).into_iter().for_each(|changed| *item = changed);
                }
            }
        }
    }

    /// The one that holds the item at `index`.
    #[inline(always)]
    fn page(&self, index: usize) -> &[T; PAGE_LENGTH] {
        self.young.get(self.young_number(index)).unwrap_or_else(|| self.frozen_page(index))
    }

    /// Copies whatever a clone shares on the way to the page.
    #[inline(always)]
    fn page_mut(&mut self, index: usize) -> &mut [T; PAGE_LENGTH] {
        let number = self.young_number(index);
        unshared(if number < self.young.len() {
            &mut unshared(&mut self.young)[number]
        } else {
            self.frozen_page_mut(index)
        })
    }

    /// Out of range if the page is frozen.
    #[inline(always)]
    fn young_number(&self, index: usize) -> usize {
        (index / PAGE_LENGTH).wrapping_sub(self.frozen_count)
    }

    #[inline(never)]
    fn frozen_page(&self, index: usize) -> &Page<T> {
        &self.frozen[index / PAGE_LENGTH]
    }

    #[inline(never)]
    fn frozen_page_mut(&mut self, index: usize) -> &mut Page<T> {
        &mut self.frozen[index / PAGE_LENGTH]
    }
}

impl<T: Clone + Default> Index<usize> for Pages<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: usize) -> &T {
        debug_assert!(index < self.len);
        &self.page(index)[index % PAGE_LENGTH]
    }
}

impl<T: Clone + Default> IndexMut<usize> for Pages<T> {
    #[inline]
    fn index_mut(&mut self, index: usize) -> &mut T {
        debug_assert!(index < self.len);
        &mut self.page_mut(index)[index % PAGE_LENGTH]
    }
}

/// As [`Rc::make_mut`], with the copying out of line.
#[inline(always)]
pub(super) fn unshared<T: Clone>(shared: &mut Rc<T>) -> &mut T {
    #[cold]
    #[inline(never)]
    fn copy<T: Clone>(shared: &mut Rc<T>) {
        Rc::make_mut(shared);
    }
    if Rc::get_mut(shared).is_none() {
        copy(shared);
    }
    Rc::get_mut(shared).expect("it is not shared")
}

impl<T: Clone + Default + PartialEq> PartialEq for Pages<T> {
    fn eq(&self, other: &Self) -> bool {
        self.len == other.len && self.iter().eq(other.iter())
    }
}

impl<T: Clone + Default + Eq> Eq for Pages<T> {}

impl<T: Clone + Default + Hash> Hash for Pages<T> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.iter().for_each(|item| item.hash(hasher));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const YOUNG: usize = MAX_YOUNG_PAGES * PAGE_LENGTH;

    #[test]
    fn young_and_frozen_items_behave_as_a_vector_and_leave_clones_alone() {
        let (mut pages, mut model) = (Pages::default(), Vec::new());
        let mut snapshots = Vec::new();
        for length in [40, 33, 2 * YOUNG + 5, YOUNG + 1, 70, 100, YOUNG + 99, 0, 3] {
            pages.truncate(length);
            model.truncate(length);
            for item in model.len()..length {
                pages.push(item + length);
                model.push(item + length);
            }
            snapshots.push((pages.clone(), model.clone()));
            for index in (0..length).step_by(29) {
                assert_eq!(pages.take(index), model[index]);
                (pages[index], model[index]) = (index, index);
            }
            snapshots.push((pages.clone(), model.clone()));
            let change = |item: &usize| (item % 50 < 2).then_some(item + 1);
            pages.update(change);
            model.iter_mut().for_each(|item| *item = change(item).unwrap_or(*item));
        }
        for (pages, model) in snapshots {
            assert!(pages.iter().eq(&model));
            assert!((0..pages.len()).all(|index| pages[index] == model[index]));
        }
    }
}
