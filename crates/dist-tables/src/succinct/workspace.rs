use super::comb::Comb;
use super::corridor::Corridor;
use super::slots::Storage;
use crate::Simd;
use crate::isa::Isa;
use crate::permutation::Multiplier;

/// Scratch memory for succinct tables. It grows to about 50 bytes for each seaweed of the longest
/// side that a merge has shared.
#[derive(Debug, Default)]
pub struct SuccinctWorkspace {
    pub(super) multiplier: Multiplier,
    pub(super) comb: Comb,
    pub(super) crossing: Crossing,
    pub(super) apply: Scratch,
}

impl SuccinctWorkspace {
    /// An empty workspace that uses the best instructions of this processor.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty workspace that uses `level`, if the processor has it.
    pub fn with_simd(level: Simd) -> Option<Self> {
        let mut workspace = Self::new();
        workspace.multiplier.simd = Isa::new(level)?;
        Some(workspace)
    }

    /// Lets a long merge use a second thread of rayon's current pool, for a third more scratch memory.
    ///
    /// ```
    /// use dist_tables::{CostModel, Gains, Letter, Letters, SuccinctTable, SuccinctWorkspace};
    ///
    /// let gains = Gains::new(&CostModel::indel().exact(&Letters::named(&["a", "b"]))?);
    /// let (a, b) = (Letter(0), Letter(1));
    /// let workspace = &mut SuccinctWorkspace::new().on_two_threads();
    /// let half = SuccinctTable::build(&[a, b].repeat(20_000), &[b, a], &gains, workspace)?;
    /// assert_eq!(half.merge_horizontal(&half, workspace).columns(), 4);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn on_two_threads(mut self) -> Self {
        self.multiplier.takes_threads = true;
        self
    }
}

/// The buffers of `apply`.
#[derive(Debug, Default)]
pub(super) struct Scratch {
    pub(super) storage: Storage,
    pub(super) corridor: Corridor,
    /// How many 1s each cell of the input has, and then of the output.
    pub(super) ones: Vec<u8>,
    /// A bit for each seaweed that found one.
    pub(super) found: Vec<u64>,
}

/// The seaweeds that cross the shared side.
#[derive(Debug, Default)]
pub(super) struct Crossing {
    /// Their starts in the first block, ascending, and where each reaches the side.
    pub(super) starts: Vec<u32>,
    pub(super) middles_by_start: Vec<u32>,
    /// Their ends in the second block, ascending, and where each left the side.
    pub(super) ends: Vec<u32>,
    pub(super) middles_by_end: Vec<u32>,
}
