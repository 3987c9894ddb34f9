//! Applies a succinct table to a boundary.
//!
//! From the bottom left corner to the top right one, a boundary is a string of bits, one for each
//! seaweed: 1 where the gain rises along the top, or fails to fall going up the left side. Going
//! through the seaweeds in order, each 1 takes the largest end so far that no other has taken. The
//! taken ends are the 1s of the output.

use super::max_queue::Storage;
use super::{SuccinctTable, SuccinctWorkspace};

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
        let (ends, storage) = (self.seaweeds.ends(), &mut workspace.queue);
        workspace.multiplier.simd.enter(
            #[inline(always)]
            || match self.blow_up {
                1 => apply(ends, 1, left, top, storage),
                2 => apply(ends, 2, left, top, storage),
                blow_up => apply(ends, blow_up, left, top, storage),
            },
        );
    }
}

#[inline(always)]
fn apply(ends: &[u32], blow_up: usize, left: &mut [u8], top: &mut [u8], storage: &mut Storage) {
    let mut queue = storage.queue(ends.len());
    let (from_left, from_top) = ends.split_at(left.len() * blow_up);
    // Within a cell the 1s come last, which is the lowest line between its two vertices.
    for (ends, &step) in from_left.chunks_exact(blow_up).zip(left.iter().rev()) {
        ends.iter().for_each(|&end| queue.push(end));
        (usize::from(step)..blow_up).for_each(|_| queue.pop());
    }
    for (ends, &step) in from_top.chunks_exact(blow_up).zip(&*top) {
        ends.iter().for_each(|&end| queue.push(end));
        (0..step).for_each(|_| queue.pop());
    }

    let zeros = queue.into_bits();
    let zeros_of = |cell: usize| {
        let (word, shift) = (cell * blow_up / 64, cell * blow_up % 64);
        let mut bits = zeros[word] >> shift;
        if !blow_up.is_power_of_two() {
            bits |= zeros[word + 1] << 1 << (63 - shift);
        }
        (bits & (u64::MAX >> (64 - blow_up))).count_ones() as u8
    };
    for (column, step) in top.iter_mut().enumerate() {
        *step = blow_up as u8 - zeros_of(column);
    }
    for (row, step) in left.iter_mut().rev().enumerate() {
        *step = zeros_of(top.len() + row);
    }
}
