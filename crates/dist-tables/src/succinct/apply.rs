//! Applies a succinct table to a boundary.
//!
//! From the bottom left corner to the top right one, a boundary is a string of bits, one for each
//! seaweed: 1 where the gain rises along the top, or fails to fall going up the left side. From the
//! last end to the first, each seaweed takes the first 1 at or after its start that no other has
//! taken. The ends of those that find one are the 1s of the output.

use super::slots::Slots;
use super::workspace::Scratch;
use super::{SuccinctTable, SuccinctWorkspace};

/// Seaweeds sifted at a time, a bit each.
const BATCH: usize = 64;

/// Seaweeds that are read forwards into the first-level cache, before they are worked on backwards.
const STRETCH: usize = 64 * BATCH;

impl SuccinctTable {
    /// Turns the block's left and top sides into its right and bottom sides, in near-linear time.
    ///
    /// A side holds, for each row downwards or each column to the right, by how much the best gain
    /// rises across it: from 0 to ν. The first row and column of the whole grid are all zeros.
    ///
    /// # Panics
    /// If a side is not as long as the block's, or has a step above ν.
    pub fn apply(&self, left: &mut [u8], top: &mut [u8], workspace: &mut SuccinctWorkspace) {
        assert_eq!(
            (left.len(), top.len()),
            (self.rows, self.columns),
            "the sides must fit the block"
        );
        let steepest = left.iter().chain(&*top).fold(0, |most, &step| step.max(most));
        assert!(usize::from(steepest) <= self.blow_up, "no step may be above the largest gain");
        let (starts, scratch) = (&*self.starts, &mut workspace.apply);
        workspace.multiplier.simd.enter(
            #[inline(always)]
            || match self.blow_up {
                1 => apply(starts, 1, left, top, scratch),
                2 => apply(starts, 2, left, top, scratch),
                blow_up => apply(starts, blow_up, left, top, scratch),
            },
        );
    }
}

#[inline(always)]
fn apply(starts: &[u32], blow_up: usize, left: &mut [u8], top: &mut [u8], scratch: &mut Scratch) {
    let Scratch { storage, ones, found } = scratch;
    ones.clear();
    ones.extend(left.iter().rev().map(|&step| blow_up as u8 - step));
    ones.extend_from_slice(top);
    spell(ones, blow_up, &mut storage.bits);

    // Where the input opens with 1s, every seaweed that starts there gets one, and no other does.
    let lucky = 64 * storage.bits.iter().take_while(|&&word| word == u64::MAX).count() as u32;
    let mut slots = storage.slots();
    found.resize(starts.len(), 0);
    for (starts, found) in starts.chunks(STRETCH).zip(found.chunks_mut(STRETCH)).rev() {
        for (found, &start) in found.iter_mut().zip(starts) {
            *found = u8::from(start < lucky);
        }
        for (starts, found) in starts.chunks(BATCH).zip(found.chunks_mut(BATCH)).rev() {
            find_ones(&mut slots, lucky, starts, found);
        }
    }

    let (to_bottom, to_right) = found.split_at(top.len() * blow_up);
    for (step, found) in top.iter_mut().zip(to_bottom.chunks_exact(blow_up)) {
        *step = found.iter().sum();
    }
    for (step, found) in left.iter_mut().zip(to_right.chunks_exact(blow_up)) {
        *step = blow_up as u8 - found.iter().sum::<u8>();
    }
    left.reverse();
}

/// Writes each cell's count of 1s as `blow_up` bits. The 1s come last, which is the lowest line
/// between the cell's two vertices.
#[inline(always)]
fn spell(ones: &[u8], blow_up: usize, bits: &mut Vec<u64>) {
    let all = u64::MAX >> (64 - blow_up);
    let field = |ones: u8| all ^ (all >> (ones / 2) >> ones.div_ceil(2));
    bits.clear();
    bits.resize(ones.len() * blow_up / 64 + 2, 0);
    if blow_up.is_power_of_two() {
        for (word, ones) in bits.iter_mut().zip(ones.chunks(64 / blow_up)) {
            for (cell, &ones) in ones.iter().enumerate() {
                *word |= field(ones) << (cell * blow_up);
            }
        }
    } else {
        for (cell, &ones) in ones.iter().enumerate() {
            let (word, shift) = (cell * blow_up / 64, cell * blow_up % 64);
            bits[word] |= field(ones) << shift;
            bits[word + 1] |= field(ones) >> 1 >> (63 - shift);
        }
    }
}

/// Marks the seaweeds that find a 1, from the last to the first.
#[inline(always)]
fn find_ones(slots: &mut Slots<'_>, lucky: u32, starts: &[u32], found: &mut [u8]) {
    // About half start past the last 1, and are cheaper to sift out than to look up.
    let (span, mut hopeful) = (slots.limit().saturating_sub(lucky), 0_u64);
    for (at, &start) in starts.iter().enumerate() {
        hopeful |= u64::from(start.wrapping_sub(lucky) < span) << at;
    }
    // Searching before any is taken lets the searches overlap. Few are outdated by their turn.
    let (mut searches, mut len) = ([(0, 0); BATCH], 0);
    while hopeful != 0 {
        let at = hopeful.trailing_zeros();
        searches[len % BATCH] = (at, slots.skip(starts[at as usize]));
        (hopeful, len) = (hopeful & (hopeful - 1), len + 1);
    }
    for &(at, from) in searches[..len].iter().rev() {
        found[at as usize] = slots.take(from).into();
    }
}
