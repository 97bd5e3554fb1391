//! What a call does with its environment, on a vector and on `rpds`.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// As large as one of the machine's.
type Value = [u64; 2];

const CALLS: usize = 1_000_000;
/// A check takes a snapshot at each choice point, which is less often than this.
const CALLS_PER_SNAPSHOT: usize = 10;

pub fn rpds_to_vec() -> f64 {
    let on_rpds = time::<rpds::Vector<Value>>(rpds::Vector::push_back_mut);
    on_rpds.div_duration_f64(time::<Vec<Value>>(Vec::push))
}

/// Each call binds five variables, reads them twelve times and assigns two.
fn time<E>(bind: fn(&mut E, Value)) -> Duration
where
    E: Clone + Default + std::ops::IndexMut<usize, Output = Value>,
{
    let (start, mut snapshot) = (Instant::now(), E::default());
    for call in 0..CALLS {
        let mut environment = E::default();
        (0..5).for_each(|slot| bind(&mut environment, black_box([slot, 0])));
        if call % CALLS_PER_SNAPSHOT == 0 {
            snapshot = environment.clone();
        }
        (0..12).for_each(|read| _ = black_box(environment[black_box(read % 5)]));
        (3..5).for_each(|slot| environment[black_box(slot)] = [0, 1]);
        black_box((&environment, &snapshot));
    }
    start.elapsed()
}
