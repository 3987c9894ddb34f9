//! A cheap guess at how much the strings repeat.

use std::cell::OnceCell;

use dist_tables::Letter;
use rustc_hash::FxHashSet;

use crate::job::Job;
use crate::text::Text;

/// The engines that use grammars are tried where at most this share of the grid is distinct.
const MOST_NOVELTY: f64 = 0.02;

/// Rough nanoseconds to compress a symbol, and to prepare a rule for an engine.
const PER_SYMBOL: f64 = 20.0;
const PER_RULE: f64 = 150.0;

pub(super) struct Repeats<'j, 'a> {
    job: &'j Job<'a>,
    sampled: OnceCell<f64>,
}

impl<'j, 'a> Repeats<'j, 'a> {
    pub(super) fn new(job: &'j Job<'a>) -> Self {
        Self { job, sampled: OnceCell::new() }
    }

    /// The work of getting both grammars ready.
    pub(super) fn grammar_price(&self) -> f64 {
        let price = |text: &Text<'_>| {
            text.rules().map_or(PER_SYMBOL * text.len() as f64, |rules| PER_RULE * rules as f64)
        };
        price(&self.job.a) + price(&self.job.b)
    }

    /// Whether enough repeats for blocks of the grid to do so.
    pub(super) fn are_many(&self) -> bool {
        let texts = [&self.job.a, &self.job.b];
        let by_rules = |text: &Text<'_>| {
            text.rules().map_or(1.0, |rules| (8.0 * rules as f64 / text.len() as f64).min(1.0))
        };
        if texts.map(by_rules).iter().product::<f64>() <= MOST_NOVELTY {
            return true;
        }
        // A poor grammar can hide repeats, so look at the letters where they are at hand.
        let Some((a, b)) = texts[0].plain_if_ready().zip(texts[1].plain_if_ready()) else {
            return false;
        };
        *self.sampled.get_or_init(|| novelty(a) * novelty(b)) <= MOST_NOVELTY
    }

    pub(super) fn were_sampled(&self) -> bool {
        self.sampled.get().is_some()
    }
}

/// The share of substrings of 64 letters that are distinct, from a sample picked by their hashes.
fn novelty(letters: &[Letter]) -> f64 {
    let sparsity = (letters.len() >> 10).clamp(1, 256) as u64;
    let (mut hash, mut sampled, mut distinct) = (0_u64, 0_u64, FxHashSet::default());
    let threshold = u64::MAX / sparsity;
    for letter in letters {
        let mixed = (u64::from(letter.0) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        hash = (hash << 1).wrapping_add(mixed ^ (mixed >> 29));
        if hash <= threshold {
            sampled += 1;
            distinct.insert(hash);
        }
    }
    distinct.len() as f64 / sampled.max(1) as f64
}
