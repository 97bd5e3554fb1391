//! How an edit offers its changes.

/// Picks one of the changes that an edit offers, by counting them.
pub(super) struct Choice {
    /// How many offers to pass over, or `None` once one is taken.
    skip: Option<usize>,
}

impl Choice {
    /// Takes the offer with this number.
    pub(super) fn of(offer: usize) -> Self {
        Choice { skip: Some(offer) }
    }

    /// Offers a change. The edit must make it if the answer is yes, which it is at most once.
    pub(super) fn takes(&mut self) -> bool {
        let takes = self.skip == Some(0);
        self.skip = self.skip.and_then(|skip| skip.checked_sub(1));
        takes
    }

    /// Offers each of `items`.
    pub(super) fn among<T>(&mut self, items: impl IntoIterator<Item = T>) -> Option<T> {
        if self.is_made() { None } else { items.into_iter().find(|_| self.takes()) }
    }

    /// Offers to remove each element of `items`.
    pub(super) fn remove_one<T>(&mut self, items: &mut Vec<T>) {
        if let Some(index) = self.among(0..items.len()) {
            items.remove(index);
        }
    }

    pub(super) fn is_made(&self) -> bool {
        self.skip.is_none()
    }
}

/// The runs into which halving `0..length` again and again cuts it, longest first.
pub(super) fn runs(length: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
    let widths =
        std::iter::successors(Some(length), |&width| (width > 1).then(|| width.div_ceil(2)));
    widths.filter(|&width| width > 0).flat_map(move |width| {
        (0..length).step_by(width).map(move |start| start..length.min(start + width))
    })
}
