//! A distance at unit costs under a very low maximum, by furthest-reaching diagonals on the stack.

use super::level::UNREACHED;
use block_ed_kernels::{UnitCosts, shared_byte_prefix};

/// The highest maximum.
const MOST: usize = 7;

/// Whether this is faster than crossing so many columns with a word.
#[inline]
pub(super) fn pays(columns: usize, max: u64) -> bool {
    max <= MOST as u64 && (max * max) < columns as u64 && columns < i32::MAX as usize / 2
}

/// The distance, or one more than `max`. `b` is longer than `a`, by 0 to `max`.
#[inline]
pub(super) fn distance([a, b]: [&[u8]; 2], costs: UnitCosts, max: u64) -> u64 {
    match costs {
        UnitCosts::Levenshtein => search::<true>(a, b, max),
        UnitCosts::Indel => search::<false>(a, b, max),
    }
}

#[inline(never)]
fn search<const REPLACES: bool>(a: &[u8], b: &[u8], max: u64) -> u64 {
    let [rows, columns, max] = [a.len() as i32, b.len() as i32, max as i32];
    let (skew, replaces) = (columns - rows, i32::from(REPLACES));
    let place = |diagonal: i32| (diagonal + MOST as i32 + 1) as usize;
    let mut furthest = [UNREACHED; 2 * MOST + 3];
    furthest[place(0)] = -replaces;
    // Without replacements, a level has only every other diagonal.
    let stride = 2 - replaces;
    for edits in 0..max + 1 - (max - skew) % stride {
        // The other diagonals are too far from the first corner, or from the last.
        let first = (-edits).max(skew - (max - edits)).max(-rows);
        let last = edits.min(skew + max - edits).min(columns);
        let mut diagonal = first + (first + edits) % stride;
        let mut left = furthest[place(diagonal - 1)];
        while diagonal <= last {
            let (same, right) = (furthest[place(diagonal)], furthest[place(diagonal + 1)]);
            let row = left.max(same + replaces).max(right + 1).min(rows).min(columns - diagonal);
            let common = shared_byte_prefix(&a[row as usize..], &b[(row + diagonal) as usize..]);
            furthest[place(diagonal)] = row + common as i32;
            (left, diagonal) = (if REPLACES { same } else { right }, diagonal + stride);
        }
        if furthest[place(skew)] == rows {
            return edits as u64;
        }
    }
    max as u64 + 1
}
