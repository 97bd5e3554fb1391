//! Guessing inputs from the comparisons that a run made. This proves nothing, and needs no solver.

use super::query::{Fact, Query};
use crate::machine::symbolic::Term;

/// How many terms may be evaluated for one query, and in how many guesses.
const MAX_WORK: usize = 100_000;
const MAX_GUESSES: usize = 2000;
/// How many facts in a row are mended, when mending one breaks another.
const MAX_REPAIRS: usize = 3;

/// Inputs for which `query` holds, if a guess near `inputs` is right. Small ones are tried first.
pub(super) fn guess(query: &Query, inputs: &[i64]) -> Option<Vec<i64>> {
    let allowed = (MAX_WORK / query.terms.len().max(1)).min(MAX_GUESSES);
    let mut guesser = Guesser { query, varied: query.inputs().collect(), left: allowed / 2 };
    guesser.mend(inputs, &[]).or_else(|| {
        guesser.left += allowed / 2;
        guesser.scatter(inputs)
    })
}

struct Guesser<'q> {
    query: &'q Query,
    varied: Vec<usize>,
    left: usize,
}

impl Guesser<'_> {
    fn evaluate(&mut self, inputs: &[i64]) -> Option<Vec<i64>> {
        self.left = self.left.checked_sub(1)?;
        Some(self.query.evaluate(inputs))
    }

    /// Moves an input that is not `kept` to where the first false fact turns.
    fn mend(&mut self, inputs: &[i64], kept: &[usize]) -> Option<Vec<i64>> {
        let values = self.evaluate(inputs)?;
        let Some(fact) = self.query.first_false_fact(&values) else { return Some(inputs.to_vec()) };
        let mut partly_mended = Vec::new();
        for input in self.varied.clone().into_iter().rev().filter(|it| !kept.contains(it)) {
            for value in self.turning_points(fact, inputs, input) {
                let moved = with(inputs, input, value);
                let values = self.evaluate(&moved)?;
                if self.query.first_false_fact(&values).is_none() {
                    return Some(moved);
                } else if fact.holds(&values) && kept.len() + 1 < MAX_REPAIRS {
                    partly_mended.push((moved, [kept, &[input]].concat()));
                }
            }
        }
        partly_mended.into_iter().find_map(|(moved, kept)| self.mend(&moved, &kept))
    }

    /// The two numbers that `fact` compares.
    fn sides(&mut self, fact: Fact, inputs: &[i64]) -> Option<[i64; 2]> {
        let values = self.evaluate(inputs)?;
        Some(match self.query.terms[fact.term.0] {
            term @ Term::Binary(_, left, right) if term.is_boolean() => {
                [values[left.0], values[right.0]]
            }
            _ => [values[fact.term.0], fact.value],
        })
    }

    /// Values of one input near which the sides of `fact` may meet.
    fn turning_points(&mut self, fact: Fact, inputs: &[i64], input: usize) -> Vec<i64> {
        let Some([left, right]) = self.sides(fact, inputs) else { return Vec::new() };
        let (own, gap) = (inputs[input], right.wrapping_sub(left));
        let direct =
            [right, left, own.wrapping_add(gap), own.wrapping_sub(gap), own ^ left ^ right];
        let mut points = Vec::new();
        for centre in self.interpolate(fact, inputs, input).into_iter().chain(direct) {
            for point in [0, 1, -1].map(|offset| centre.wrapping_add(offset)) {
                if !points.contains(&point) {
                    points.push(point);
                }
            }
        }
        points
    }

    /// The secant method on the distance between the sides, which is exact if that is linear.
    fn interpolate(&mut self, fact: Fact, inputs: &[i64], input: usize) -> Option<i64> {
        let mut point = |at: i64| {
            let [left, right] = self.sides(fact, &with(inputs, input, at))?;
            Some((at, i128::from(left) - i128::from(right)))
        };
        let mut old = point(inputs[input])?;
        // A quotient or a shifted value changes only over a longer step.
        let further = [0, 8, 20, 40].map(|bits| old.0.wrapping_add(1 << bits));
        let mut new = further.into_iter().filter_map(&mut point).find(|new| new.1 != old.1)?;
        for _ in 0..24 {
            let run = i128::from(new.0) - i128::from(old.0);
            let step = new.1.checked_mul(run).and_then(|it| it.checked_div(new.1 - old.1));
            let next = step.filter(|&it| it != 0).and_then(|it| i128::from(new.0).checked_sub(it));
            let Some(next) = next.and_then(|it| i64::try_from(it).ok()) else { break };
            (old, new) = (new, point(next)?);
        }
        Some(new.0)
    }

    /// Tries small numbers, the edges of the path's facts, powers of two, and a spread of others.
    fn scatter(&mut self, inputs: &[i64]) -> Option<Vec<i64>> {
        let mut edges = Vec::from_iter((0..=12).flat_map(|it| [it, -it]).skip(1));
        for &fact in self.query.facts.iter().rev().take(6) {
            for input in self.varied.clone().into_iter().take(3) {
                let edge = self.interpolate(fact, inputs, input);
                edges.extend(edge.iter().flat_map(|it| (-3..=3).map(|by| it.wrapping_add(by))));
            }
        }
        let powers = [7, 8, 15, 16, 31, 32, 53, 62, 63].map(|bits| 1i64 << bits);
        edges.extend(powers.iter().flat_map(|it| [it.wrapping_sub(1), *it, it.wrapping_neg()]));
        let varied = self.varied.clone();
        let singly =
            edges.iter().flat_map(|&edge| varied.iter().map(move |&it| with(inputs, it, edge)));
        let mut draws = (1..).map(spread);
        let jointly = std::iter::repeat_with(|| {
            let mut guess = inputs.to_vec();
            for (&input, bits) in varied.iter().zip(&mut draws) {
                guess[input] = match bits % 4 {
                    0 => edges[(bits >> 32) as usize % edges.len()],
                    _ => bits as i64 >> (bits >> 2 & 63),
                };
            }
            guess
        });
        let guesses = singly.take(self.left / 2).chain(jointly);
        guesses.take(self.left).find(|guess| self.query.holds_for(guess))
    }
}

fn with(inputs: &[i64], input: usize, value: i64) -> Vec<i64> {
    let mut changed = inputs.to_vec();
    changed[input] = value;
    changed
}

/// Bits that look random, and are the same in every run.
fn spread(index: u64) -> u64 {
    (0..2).fold(index, |bits, _| {
        let product = bits.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        product ^ product >> 29
    })
}
