//! How much is done without an engine.

use block_ed_kernels::UnitCosts;

/// A grid with a longer side is left to an engine, unless the strings are near copies.
pub(super) const LONGEST: usize = 1 << 17;

/// So is a band that takes more rough nanoseconds. An engine has threads and seeds, and looks at the clock.
const DEAREST: usize = 3_000_000;

/// What a caller will take for an answer.
#[derive(Clone, Copy)]
pub(crate) struct Terms {
    pub(crate) costs: UnitCosts,
    /// Past this distance, any that is past it too will do.
    pub(crate) max: u64,
    /// Whether there is no engine to leave a large grid to.
    pub(crate) is_alone: bool,
}

impl Terms {
    #[inline]
    pub(super) fn takes(self, rows: usize, columns: usize) -> bool {
        self.is_alone || rows.max(columns) <= LONGEST
    }

    pub(super) fn affords(self, price: usize) -> bool {
        self.is_alone || price <= DEAREST
    }
}
