//! The random source. It is our own, so that no upgrade of a crate changes what a seed means.

/// The SplitMix64 sequence.
pub(super) struct Random(u64);

impl Random {
    pub(super) fn new(seed: u64) -> Self {
        Random(seed)
    }

    /// The seed of program number `index` in the campaign that has `seed`.
    pub(super) fn derive(seed: u64, index: u64) -> u64 {
        Random(Random(seed).next() ^ index).next()
    }

    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// A number in `0..bound`, or 0 if there is none.
    pub(super) fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.next()) * bound as u128) >> 64) as usize
    }

    /// A number in `low..=high`.
    pub(super) fn between(&mut self, low: usize, high: usize) -> usize {
        low + self.below(high - low + 1)
    }

    pub(super) fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    /// One of `items`, which must not be empty.
    pub(super) fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// One of `items`, which must not be empty. The later ones are likelier.
    pub(super) fn pick_recent<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len()).max(self.below(items.len()))].clone()
    }

    /// An index, in proportion to its weight, unless all weights are 0.
    pub(super) fn weighted(&mut self, weights: &[usize]) -> Option<usize> {
        let target = self.below(weights.iter().sum());
        let mut sum = 0;
        weights.iter().position(|weight| {
            sum += weight;
            sum > target
        })
    }

    pub(super) fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Random;

    #[test]
    fn the_sequence_is_splitmix64() {
        let mut random = Random::new(0);
        assert_eq!([random.next(), random.next()], [0xe220_a839_7b1d_cdaf, 0x6e78_9e6a_a1b9_65f4]);
    }
}
