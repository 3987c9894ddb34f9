use std::sync::OnceLock;

use super::planes::{Groups, Planes};
use crate::{Gains, Permutation, PermutationError};

/// A block's DIST table as a permutation of seaweeds.
///
/// Each cell is blown up to ν by ν small cells, with matches on the first g of its diagonal, where
/// g is the cell's gain and ν the largest (see [`Gains`]). The longest common subsequence of that
/// grid is the best gain. A seaweed enters each small row from the left and each small column from
/// the top. Two that meet in a small cell cross, unless it is a match or they have crossed before.
/// Where the seaweeds end determines every entry of the table.
///
/// Starts and ends are numbered from the bottom left corner to the top right one, like the vertices
/// of a [`DenseTable`](crate::DenseTable). A table takes 4ν bytes for each row and column, and up to ν more
/// once it has been applied.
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
#[derive(Clone, Debug, Eq)]
pub struct SuccinctTable {
    pub(super) rows: usize,
    pub(super) columns: usize,
    pub(super) blow_up: usize,
    /// The start of each seaweed, by its end: the order in which `apply` needs them.
    pub(crate) starts: Vec<u32>,
    /// Made by the first application, since most tables are only merged.
    pub(super) planes: OnceLock<Planes>,
}

impl PartialEq for SuccinctTable {
    fn eq(&self, other: &Self) -> bool {
        let size = |table: &Self| (table.rows, table.columns, table.blow_up);
        size(self) == size(other) && self.starts == other.starts
    }
}

/// Gains, or a block, too large for a succinct table.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BlowUpError {
    /// The largest gain is above [`SuccinctTable::MAX_BLOW_UP`].
    #[error("needs small rational costs: these have a blow-up of {0}, above the limit of {limit}",
        limit = SuccinctTable::MAX_BLOW_UP)]
    Costs(u64),
    /// A gap costs something to open.
    #[error("takes no cost for opening a gap")]
    Affine,
    /// The block has more than 2^31 - 1 seaweeds.
    #[error("the block has more than the limit of 2^31 - 1 seaweeds")]
    Block,
}

impl SuccinctTable {
    /// The largest ν that tables take. Space grows with ν, and combing with its square.
    pub const MAX_BLOW_UP: u64 = 64;

    pub(super) fn new([rows, columns]: [usize; 2], blow_up: usize, starts: Vec<u32>) -> Self {
        Self { rows, columns, blow_up, starts, planes: OnceLock::new() }
    }

    /// The ν of tables for these gains, if it is within the limit.
    pub fn blow_up_of(gains: &Gains) -> Result<usize, BlowUpError> {
        match gains.largest() {
            _ if gains.opening() > 0 => Err(BlowUpError::Affine),
            largest if largest > Self::MAX_BLOW_UP => Err(BlowUpError::Costs(largest)),
            largest => Ok(largest.max(1) as usize),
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

    /// The table with these [`seaweeds`](Self::seaweeds), so that a table can be stored as numbers.
    ///
    /// ```
    /// use dist_tables::{Costs, Gains, Letter, Permutation, SuccinctTable, SuccinctWorkspace};
    ///
    /// let gains = Gains::new(&Costs::whole([1, 1, 1, 0]));
    /// let table = SuccinctTable::build(&[Letter(0)], &[1, 0].map(Letter), &gains, &mut SuccinctWorkspace::new())?;
    /// let stored = table.seaweeds().ends().to_vec();
    /// assert_eq!(SuccinctTable::from_seaweeds(1, 2, table.blow_up(), &Permutation::new(stored)?)?, table);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`PermutationError::NoBlock`] unless ν is within its limit, there are ν seaweeds for each row and column,
    /// and none moves up or left.
    pub fn from_seaweeds(
        rows: usize,
        columns: usize,
        blow_up: usize,
        seaweeds: &Permutation,
    ) -> Result<Self, PermutationError> {
        let ends = seaweeds.ends();
        let can_move = |(start, &end): (usize, &u32)| {
            start <= end as usize + rows * blow_up && end as usize <= start + columns * blow_up
        };
        let fits = (1..=Self::MAX_BLOW_UP).contains(&(blow_up as u64))
            && rows.saturating_add(columns).saturating_mul(blow_up) == ends.len()
            && ends.iter().enumerate().all(can_move);
        fits.then(|| Self::new([rows, columns], blow_up, Permutation::inverse_of(ends).into_ends()))
            .ok_or(PermutationError::NoBlock)
    }

    /// The ν of this table.
    pub fn blow_up(&self) -> usize {
        self.blow_up
    }

    /// The seaweeds: ν for each row and column.
    pub fn seaweeds(&self) -> Permutation {
        Permutation::inverse_of(&self.starts)
    }

    /// The memory that the table holds, once it has been applied.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.starts) + Groups::of(self.starts.len()).bytes_of_planes()
    }
}
