//! Cuts a string into phrases at places that depend on the letters nearby, so that copies are soon
//! cut alike.

use dist_tables::Letter;
use dist_tables::isa::Isa;

use crate::budget::{Budget, Held};
use crate::terms::Error;

/// Phrases are hashed into an alphabet of this size. Two that collide only mislead a little.
pub(super) const NAMES: usize = 1 << 16;

/// The letters in the hash of a place. A power of two.
const CONTEXT: usize = 8;

/// Places are hashed about this many at a time, to stay in the cache.
const BATCH: usize = 1 << 11;

const MULTIPLIER: u32 = 0x9e37_79b1;

pub(super) struct Phrases {
    pub(super) names: Vec<Letter>,
    /// Where each starts, and where the last ends.
    pub(super) cuts: Vec<usize>,
    _held: Held,
}

impl Phrases {
    /// Phrases of half to twice `len` letters. That is a power of two, at least twice the context.
    pub(super) fn new(
        letters: &[Letter],
        len: usize,
        isa: Isa,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let most = 2 * letters.len() / len + 2;
        let _held = budget
            .hold("finding anchors", (most * (size_of::<Letter>() + size_of::<usize>())) as u128)?;
        let mut phrases =
            Self { names: Vec::with_capacity(most), cuts: Vec::with_capacity(most), _held };
        let (mut start, mut hashes) = (0, [Vec::new(), Vec::new()]);
        while letters.len() - start >= 2 * len + CONTEXT {
            let batch = &letters[start..letters.len().min(start + BATCH + 8 * len)];
            start += isa.enter(
                #[inline(always)]
                || phrases.cut(batch, start, len, &mut hashes),
            );
            budget.advance(0)?;
        }
        phrases.names.push(Letter(0));
        phrases.cuts.extend([start, letters.len()]);
        Ok(phrases)
    }

    /// Cuts `batch`, which lies at `origin`, as far as it can see. Returns how far that is.
    #[inline(always)]
    fn cut(
        &mut self,
        batch: &[Letter],
        origin: usize,
        len: usize,
        [hashes, scratch]: &mut [Vec<u32>; 2],
    ) -> usize {
        hashes.resize(batch.len(), 0);
        hashes.iter_mut().zip(batch).for_each(|(hash, letter)| *hash = letter.0.wrapping_add(1));
        for level in 0..CONTEXT.ilog2() {
            scratch.resize(hashes.len() - (1 << level), 0);
            for ((both, first), second) in
                scratch.iter_mut().zip(&*hashes).zip(&hashes[1 << level..])
            {
                *both = (first.wrapping_mul(MULTIPLIER).rotate_left(13) ^ second)
                    .wrapping_mul(MULTIPLIER);
            }
            std::mem::swap(hashes, scratch);
        }
        // The low bits make way for the place, so that one minimum finds both.
        let (mut start, low) = (0, 2 * len as u32 - 1);
        while let Some(ahead) = hashes.get(start..start + 2 * len) {
            let mut least = u32::MAX;
            for (at, hash) in ahead[len / 2..].iter().enumerate() {
                least = least.min(hash & !low | at as u32);
            }
            let own = len / 2 + (least & low) as usize;
            let name =
                ahead[..=own - CONTEXT].iter().fold(0_u32, |sum, &hash| sum.wrapping_add(hash));
            self.names.push(Letter(name >> (32 - NAMES.ilog2())));
            self.cuts.push(origin + start);
            start += own;
        }
        start
    }
}
