//! Whole distances at unit costs from one query of up to a word, with another text of one length in each lane.
//!
//! It packs nothing but the query, so it pays where each text is seen once.

use dist_tables::isa::Isa;

use crate::bits::UnitCosts;
use crate::simd::{Words, with_isa};

/// Columns whose matches are looked up before they are crossed.
const TILE: usize = 32;

type Line = [u64; QueryLanes::TEXTS];

/// A short query, ready for many texts.
pub struct QueryLanes {
    masks: [u64; 256],
    len: usize,
    costs: UnitCosts,
    isa: Isa,
    tile: [Line; TILE],
}

impl QueryLanes {
    /// The most bytes in a query.
    pub const LONGEST: usize = 64;
    /// The texts that are crossed at once.
    pub const TEXTS: usize = 16;

    /// `None` if the query is too long.
    pub fn new(query: &[u8], costs: UnitCosts, isa: Isa) -> Option<Self> {
        let (mut masks, len) = ([0; 256], Some(query.len()).filter(|&len| len <= Self::LONGEST)?);
        query.iter().enumerate().for_each(|(row, &byte)| masks[usize::from(byte)] |= 1 << row);
        Some(Self { masks, len, costs, isa, tile: [[0; Self::TEXTS]; TILE] })
    }

    /// The distance to each text. All have the length of the first.
    pub fn distances(&mut self, texts: &[&[u8]; Self::TEXTS]) -> Line {
        let (columns, mut rises, mut falls) =
            (texts[0].len(), [u64::MAX; Self::TEXTS], [0; Self::TEXTS]);
        let rows = u64::MAX.unbounded_shr(64 - self.len as u32);
        with_isa!(self.isa, |simd| simd.enter(
            #[inline(always)]
            || {
                for start in (0..columns).step_by(TILE) {
                    let count = TILE.min(columns - start);
                    for (lane, text) in texts.iter().enumerate() {
                        for (line, &byte) in self.tile.iter_mut().zip(&text[start..start + count]) {
                            line[lane] = self.masks[usize::from(byte)];
                        }
                    }
                    cross(simd, self.costs, &self.tile[..count], [&mut rises, &mut falls]);
                }
                // Under indel costs each row that does not rise falls.
                let mut distances = [0; Self::TEXTS];
                for ((distance, rises), falls) in distances.iter_mut().zip(rises).zip(falls) {
                    let falls = if matches!(self.costs, UnitCosts::Indel) { !rises } else { falls };
                    *distance = columns as u64 + u64::from((rises & rows).count_ones())
                        - u64::from((falls & rows).count_ones());
                }
                distances
            }
        ))
    }
}

/// Myers' recurrence, or that of Crochemore and others for indel costs.
#[inline(always)]
fn cross<W: Words>(
    simd: W,
    costs: UnitCosts,
    tile: &[Line],
    [all_rises, all_falls]: [&mut Line; 2],
) {
    let (ones, one) = (simd.splat(u64::MAX), simd.splat(1));
    for line in tile {
        for lane in (0..QueryLanes::TEXTS).step_by(W::LANES) {
            let (matches, rises) = (simd.load(&line[lane..]), simd.load(&all_rises[lane..]));
            let carried = simd.add(simd.and(matches, rises), rises);
            if matches!(costs, UnitCosts::Indel) {
                simd.store(simd.or(carried, simd.without(rises, matches)), &mut all_rises[lane..]);
                continue;
            }
            let falls = simd.load(&all_falls[lane..]);
            let (from_left, from_above) =
                (simd.or(matches, falls), simd.or(simd.xor(carried, rises), matches));
            let up = simd.or(falls, simd.without(ones, simd.or(from_above, rises)));
            let (up, down) = (simd.or(simd.add(up, up), one), simd.and(rises, from_above));
            let rises = simd.or(simd.add(down, down), simd.without(ones, simd.or(from_left, up)));
            simd.store(rises, &mut all_rises[lane..]);
            simd.store(simd.and(up, from_left), &mut all_falls[lane..]);
        }
    }
}
