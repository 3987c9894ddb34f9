//! Merges the tables of neighbouring blocks.

use super::workspace::Crossing;
use super::{SuccinctTable, SuccinctWorkspace};
use crate::permutation::MOST_SEAWEEDS;

impl SuccinctTable {
    /// The table of this block with `right` beside it, in O(x log x) time.
    ///
    /// # Panics
    /// If the two differ in height or in ν, or have more than 2^31 - 1 seaweeds together.
    #[must_use]
    pub fn merge_horizontal(&self, right: &Self, workspace: &mut SuccinctWorkspace) -> Self {
        assert_eq!(self.rows, right.rows, "blocks side by side need one height");
        let starts = right.then(self, [self.columns, 0], self.rows, workspace);
        Self::new([self.rows, self.columns + right.columns], self.blow_up, starts)
    }

    /// The table of this block with `below` under it, in O(x log x) time.
    ///
    /// # Panics
    /// If the two differ in width or in ν, or have more than 2^31 - 1 seaweeds together.
    #[must_use]
    pub fn merge_vertical(&self, below: &Self, workspace: &mut SuccinctWorkspace) -> Self {
        assert_eq!(self.columns, below.columns, "stacked blocks need one width");
        let starts = below.then(self, [0, below.rows], self.columns, workspace);
        Self::new([self.rows + below.rows, self.columns], self.blow_up, starts)
    }

    /// This braid and then `next`, each on the positions from its offset on. They overlap in
    /// `shared` positions, and only the seaweeds there need a product.
    ///
    /// Tables hold their seaweeds backwards, so "start" and "end" here swap their meanings.
    fn then(
        &self,
        next: &Self,
        offsets: [usize; 2],
        shared: usize,
        workspace: &mut SuccinctWorkspace,
    ) -> Vec<u32> {
        assert_eq!(self.blow_up, next.blow_up, "merged tables need the same costs");
        let (first, second) = (&self.starts, &next.starts);
        let shared = shared * self.blow_up;
        let len = first.len() + second.len() - shared;
        assert!(len <= MOST_SEAWEEDS, "a table holds at most 2^31 - 1 seaweeds");
        let [first_offset, second_offset] = offsets.map(|offset| (offset * self.blow_up) as u32);
        let side = first_offset.max(second_offset);

        let mut ends = vec![0; len];
        let Crossing { starts, middles_by_start, ends: side_ends, middles_by_end } =
            &mut workspace.crossing;
        // One more place takes the writes for seaweeds that do not cross, which saves a branch.
        for buffer in [&mut *starts, middles_by_start, side_ends, middles_by_end] {
            buffer.resize(shared + 1, 0);
        }

        // Until it is filled, `ends` holds the inverse of the second braid's crossing part.
        let entering = &second[(side - second_offset) as usize..][..shared];
        for (middle, &end) in (1..).zip(entering) {
            ends[end as usize] = middle;
        }
        let mut count = 0;
        for (end, &middle) in (second_offset..).zip(&ends[..second.len()]) {
            (side_ends[count], middles_by_end[count]) = (end, u32::wrapping_sub(middle, 1));
            count += usize::from(middle != 0);
        }

        for (place, &end) in ends[second_offset as usize..].iter_mut().zip(second) {
            *place = second_offset + end;
        }
        let mut count = 0;
        for (start, &end) in (first_offset..).zip(first) {
            ends[start as usize] = first_offset + end;
            let middle = (first_offset + end).wrapping_sub(side);
            (starts[count], middles_by_start[count]) = (start, middle);
            count += usize::from((middle as usize) < shared);
        }

        let ranks = &mut middles_by_start[..shared];
        workspace.multiplier.multiply(ranks, &mut middles_by_end[..shared]);
        for (&start, &rank) in starts.iter().zip(&*ranks) {
            ends[start as usize] = side_ends[rank as usize];
        }
        ends
    }
}
