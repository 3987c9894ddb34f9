//! DIST tables in linear space, for small rational costs.

mod apply;
mod comb;
mod entries;
mod merge;
mod slots;

use crate::permutation::{MOST_SEAWEEDS, Multiplier};
use crate::simd::Available;
use crate::{Gains, Letter, Permutation, Simd};

/// A block's DIST table as a permutation of seaweeds.
///
/// Each cell is blown up to ν by ν small cells, with matches on the first g of its diagonal, where
/// g is the cell's gain and ν the largest (see [`Gains`]). The longest common subsequence of that
/// grid is the best gain. A seaweed enters each small row from the left and each small column from
/// the top. Two that meet in a small cell cross, unless it is a match or they have crossed before.
/// Where the seaweeds end determines every entry of the table.
///
/// Starts and ends are numbered from the bottom left corner to the top right one, like the vertices
/// of a [`DenseTable`](crate::DenseTable). A table takes 4ν bytes for each row and column.
///
/// ```
/// use dist_tables::{CostModel, Gains, Letter, Letters, SuccinctTable, SuccinctWorkspace};
///
/// let gains = Gains::new(&CostModel::indel().exact(&Letters::named(&["a", "b"]))?);
/// let (a, b, workspace) = (Letter(0), Letter(1), &mut SuccinctWorkspace::new());
/// let half = SuccinctTable::build(&[a, b, b], &[b, a], &gains, workspace)?;
/// let table = half.merge_horizontal(&half, workspace);
/// assert_eq!(table.gain(3, 4), Some(2)); // "abb" and "baba" share two letters.
///
/// let (mut left, mut top) = ([0; 3], [0; 4]);
/// table.apply(&mut left, &mut top, workspace);
/// assert_eq!(top, [1, 0, 1, 0]); // Where the gain rises along the bottom.
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SuccinctTable {
    rows: usize,
    columns: usize,
    blow_up: usize,
    /// The start of each seaweed, by its end: the order in which `apply` needs them.
    starts: Vec<u32>,
}

/// Gains, or a block, too large for a succinct table.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BlowUpError {
    /// The largest gain is above [`SuccinctTable::MAX_BLOW_UP`].
    #[error("needs small rational costs: these have a blow-up of {0}, above the limit of {limit}",
        limit = SuccinctTable::MAX_BLOW_UP)]
    Costs(u64),
    /// The block has more than 2^31 - 1 seaweeds.
    #[error("the block has more than the limit of 2^31 - 1 seaweeds")]
    Block,
}

/// Scratch memory for succinct tables. It grows to about 50 bytes for each seaweed of the longest
/// side that a merge has shared.
#[derive(Debug, Default)]
pub struct SuccinctWorkspace {
    multiplier: Multiplier,
    comb: comb::Comb,
    crossing: merge::Crossing,
    apply: apply::Scratch,
}

impl SuccinctWorkspace {
    /// An empty workspace that uses the best instructions of this processor.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty workspace that uses `level`, if the processor has it.
    pub fn with_simd(level: Simd) -> Option<Self> {
        let mut workspace = Self::new();
        workspace.multiplier.simd = Available::new(level)?;
        Some(workspace)
    }
}

impl SuccinctTable {
    /// The largest ν that tables take. Space grows with ν, and combing with its square.
    pub const MAX_BLOW_UP: u64 = 64;

    /// The ν of tables for these gains, if it is within the limit.
    pub fn blow_up_of(gains: &Gains) -> Result<usize, BlowUpError> {
        match gains.largest() {
            largest if largest > Self::MAX_BLOW_UP => Err(BlowUpError::Costs(largest)),
            largest => Ok(largest.max(1) as usize),
        }
    }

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
        let seaweeds = (a.len() + b.len()).saturating_mul(blow_up);
        if seaweeds > MOST_SEAWEEDS {
            Err(BlowUpError::Block)
        } else if seaweeds <= comb::MOST_SEAWEEDS {
            let starts = workspace.multiplier.simd.enter(
                #[inline(always)]
                || workspace.comb.starts(a, b, gains, blow_up),
            );
            Ok(Self { rows: a.len(), columns: b.len(), blow_up, starts })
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

    /// The block's height: the length of its substring of A.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The block's width: the length of its substring of B.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The seaweeds: ν for each row and column.
    pub fn seaweeds(&self) -> Permutation {
        Permutation::inverse_of(&self.starts)
    }

    /// The memory that the table holds.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.starts)
    }
}
