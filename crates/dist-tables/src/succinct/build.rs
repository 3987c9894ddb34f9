//! Builds a table from the letters of its block.

use super::{BlowUpError, SuccinctTable, SuccinctWorkspace, comb};
use crate::permutation::MOST_SEAWEEDS;
use crate::{Gains, Letter};

impl SuccinctTable {
    /// The table of the block with `a` down its side and `b` along its top, by combing, in
    /// O(ν² x²) time. Either may be empty.
    ///
    /// # Panics
    /// If `gains` has no gain for one of the letters.
    pub fn build(
        a: &[Letter],
        b: &[Letter],
        gains: &Gains,
        workspace: &mut SuccinctWorkspace,
    ) -> Result<Self, BlowUpError> {
        let blow_up = Self::blow_up_of(gains)?;
        assert!(gains.covers(a) && gains.covers(b), "the gains lack a letter of the block");
        let seaweeds = (a.len() + b.len()).saturating_mul(blow_up);
        if seaweeds > MOST_SEAWEEDS {
            Err(BlowUpError::Block)
        } else if seaweeds <= comb::MOST_SEAWEEDS {
            let starts = workspace.multiplier.simd.enter(
                #[inline(always)]
                || workspace.comb.starts(a, b, gains, blow_up),
            );
            Ok(Self::new([a.len(), b.len()], blow_up, starts))
        } else if a.len() >= b.len() {
            let (top, bottom) = a.split_at(a.len() / 2);
            let top = Self::build(top, b, gains, workspace)?;
            Ok(top.merge_vertical(&Self::build(bottom, b, gains, workspace)?, workspace))
        } else {
            let (left, right) = b.split_at(b.len() / 2);
            let left = Self::build(a, left, gains, workspace)?;
            Ok(left.merge_horizontal(&Self::build(a, right, gains, workspace)?, workspace))
        }
    }
}
