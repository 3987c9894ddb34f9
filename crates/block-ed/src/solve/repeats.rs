//! A cheap guess at how much the strings repeat.

use std::cell::OnceCell;

use dist_tables::Letter;
use rustc_hash::FxHashSet;

use crate::budget::for_both;
use crate::problem::{Problem, Text};

/// The work of compressing a symbol, and what a symbol that does not repeat adds to that.
const COMPRESS_ANY: f64 = 4.0;
const COMPRESS_NEW: f64 = 90.0;

/// The work of preparing a rule for an engine.
const RULE: f64 = 150.0;

/// Blocks repeat if at most this fraction of the grid is distinct, estimated from a sample of the letters.
const MOST_NOVELTY: f64 = 0.012;

/// Blocks also repeat if at most this fraction is distinct, estimated from the grammars' rule counts.
const MOST_NOVELTY_BY_RULES: f64 = 0.2;

/// Unrelated strings differ in their counts of letters by about the root of their length. Those that
/// differ by under this share of that may well be near copies.
const ALIKE: f64 = 0.02;

pub(super) struct Repeats<'j, 'a> {
    problem: &'j Problem<'a>,
    sampled: OnceCell<[f64; 2]>,
}

impl<'j, 'a> Repeats<'j, 'a> {
    pub(super) fn new(problem: &'j Problem<'a>) -> Self {
        Self { problem, sampled: OnceCell::new() }
    }

    /// The work of getting both grammars ready. It is the least until the letters are sampled.
    pub(super) fn grammar_price(&self) -> f64 {
        let price = |text: &Text<'_>, novelty: f64| {
            let plain = (COMPRESS_ANY + COMPRESS_NEW * novelty) * text.len() as f64;
            text.rules().map_or(plain, |rules| RULE * rules as f64)
        };
        let [a, b] = self.sampled.get().copied().unwrap_or_default();
        price(&self.problem.a, a) + price(&self.problem.b, b)
    }

    /// Whether the counts of the letters suggest that one string is nearly a copy of the other.
    pub(super) fn look_alike(&self) -> bool {
        let apart = (self.problem.symbols() - 2 * u128::from(self.problem.overlap.most)) as f64;
        apart < ALIKE * (self.problem.symbols() as f64).sqrt()
    }

    /// Whether enough repeats for blocks of the grid to do so.
    pub(super) fn are_many(&self) -> bool {
        let texts = [&self.problem.a, &self.problem.b];
        let by_rules = |text: &Text<'_>| {
            text.rules().map_or(1.0, |rules| (8.0 * rules as f64 / text.len() as f64).min(1.0))
        };
        if texts.map(by_rules).iter().product::<f64>() <= MOST_NOVELTY_BY_RULES {
            return true;
        }
        // A poor grammar can hide repeats, so look at the letters where they are at hand.
        let Some((a, b)) = texts[0].plain_if_ready().zip(texts[1].plain_if_ready()) else {
            return false;
        };
        let sample = || {
            let first = novelty(a);
            // Against a string that is mostly new, only a far longer one could repay its compression.
            [first, if first > 0.5 && b.len() < 4 * a.len() { 1.0 } else { novelty(b) }]
        };
        self.sampled.get_or_init(sample).iter().product::<f64>() <= MOST_NOVELTY
    }

    pub(super) fn were_sampled(&self) -> bool {
        self.sampled.get().is_some()
    }
}

/// The share of substrings of 64 letters that are distinct, from a sample picked by their hashes.
fn novelty(letters: &[Letter]) -> f64 {
    let sparsity = (letters.len() >> 10).clamp(1, 256) as u64;
    let threshold = u64::MAX / sparsity;
    let picks = |letters: &[Letter]| {
        let (mut hash, mut distinct) = (0_u64, FxHashSet::default());
        for letter in letters {
            let mixed = (u64::from(letter.0) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            hash = (hash << 1).wrapping_add(mixed ^ (mixed >> 29));
            if hash <= threshold {
                distinct.insert(hash);
            }
        }
        distinct
    };
    let halves = letters.split_at(letters.len() / 2).into();
    let [mut distinct, more] = for_both(halves, letters.len() as u128, picks);
    distinct.extend(more);
    // A short period may have no pick at all, so the picks do not stand for the length.
    (distinct.len() as f64 * sparsity as f64 / letters.len() as f64).min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_edited_array_repeats_and_noise_does_not() {
        let mut rng = fastrand::Rng::with_seed(1);
        let noise: Vec<Letter> = (0..300_000).map(|_| Letter(rng.u32(..4))).collect();
        assert!(novelty(&noise) > 0.8);
        for period in 20..40 {
            let mut array: Vec<Letter> =
                noise[..period].iter().copied().cycle().take(300_000).collect();
            (0..10).for_each(|_| array[rng.usize(..300_000)] = Letter(4));
            assert!(novelty(&array) < 0.01, "period {period}");
        }
    }
}
