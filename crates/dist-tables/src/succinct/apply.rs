//! Applies a succinct table to a boundary.
//!
//! From the bottom left corner to the top right one, a boundary is a string of bits, one for each
//! seaweed: 1 where the gain rises along the top, or fails to fall going up the left side. From the
//! last end to the first, each seaweed takes the first 1 at or after its start that no other has
//! taken. The ends of those that find one are the 1s of the output. Most seaweeds need no search:
//! a [`Corridor`](super::corridor::Corridor) tells which are sure to find one, and which cannot.

use super::planes::{Groups, Planes};
use super::sift::{BATCH, before};
use super::slots::Slots;
use super::spelling::{count, spell};
use super::workspace::Scratch;
use super::{SuccinctTable, SuccinctWorkspace};
use crate::isa::Isa;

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
        let (isa, scratch) = (workspace.multiplier.simd, &mut workspace.apply);
        isa.enter(
            #[inline(always)]
            || match self.blow_up {
                1 => apply(self, 1, [left, top], isa, scratch),
                2 => apply(self, 2, [left, top], isa, scratch),
                blow_up => apply(self, blow_up, [left, top], isa, scratch),
            },
        );
    }
}

#[inline(always)]
fn apply(
    table: &SuccinctTable,
    blow_up: usize,
    [left, top]: [&mut [u8]; 2],
    isa: Isa,
    scratch: &mut Scratch,
) {
    let Scratch { storage, corridor, ones, found } = scratch;
    ones.clear();
    ones.extend(left.iter().rev().map(|&step| blow_up as u8 - step));
    ones.extend_from_slice(top);
    ones.resize(ones.len().next_multiple_of(64 / blow_up), 0);
    spell(ones, blow_up, &mut storage.bits);

    let (starts, groups) = (&*table.starts, Groups::of(table.starts.len()));
    corridor.narrow(groups, table.planes.get_or_init(|| Planes::new(starts)), &mut storage.bits);
    found.resize(storage.bits.len(), 0);
    let mut slots = storage.slots();
    let stretch = STRETCH.min(1 << groups.shift).max(BATCH);
    let stretches = starts.chunks(stretch).zip(found.chunks_mut(stretch / BATCH));
    for (at, (starts, found)) in stretches.enumerate().rev() {
        let sure = corridor.points[(at * stretch) >> groups.shift];
        let limit = slots.limit().min(table.starts.len() as u32);
        let mut doubts = [0; STRETCH / BATCH];
        for ((starts, found), doubts) in starts.chunks(BATCH).zip(&mut *found).zip(&mut doubts) {
            *found = before(isa, starts, sure);
            *doubts = before(isa, starts, limit) & !*found;
        }
        for ((starts, found), &doubts) in starts.chunks(BATCH).zip(found).zip(&doubts).rev() {
            if doubts != 0 {
                *found |= find_ones(&mut slots, starts, doubts);
            }
        }
    }

    count(found, blow_up, ones);
    let (to_bottom, to_right) = ones[..top.len() + left.len()].split_at(top.len());
    top.copy_from_slice(to_bottom);
    for (step, ones) in left.iter_mut().zip(to_right.iter().rev()) {
        *step = blow_up as u8 - ones;
    }
}

/// Which of the seaweeds in `doubts` find a 1, from the last to the first.
#[inline(always)]
fn find_ones(slots: &mut Slots<'_>, starts: &[u32], mut doubts: u64) -> u64 {
    // Searching before any is taken lets the searches overlap. Few are outdated by their turn.
    let (mut searches, mut len) = ([(0, 0); BATCH], 0);
    while doubts != 0 {
        let at = doubts.trailing_zeros();
        searches[len % BATCH] = (at, slots.skip(starts[at as usize]));
        (doubts, len) = (doubts & (doubts - 1), len + 1);
    }
    let mut found = 0;
    for &(at, from) in searches[..len].iter().rev() {
        found |= u64::from(slots.take(from)) << at;
    }
    found
}
