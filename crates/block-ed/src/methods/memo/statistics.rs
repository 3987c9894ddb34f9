//! Decides whether to split a block or to solve it whole, from what splitting has cost before.

/// Splitting goes on until it costs this many times the kernel, or a table. The kernel is given more
/// rope, since the small blocks that it takes are the ones that the memo learns soonest.
pub(super) const FILL_TOLERANCE: f32 = 1.5;
pub(super) const TABLE_TOLERANCE: f32 = 1.2;

/// The share of the work on whole blocks that goes into trial splits, while outputs keep being new.
const TRIAL_SHARE: f32 = 0.05;

/// A table is priced again when what it would have saved has grown by this factor.
const LOOK_AGAIN: f32 = 1.5;

/// The record of one block, or of all blocks of one size.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct BlockStatistics {
    /// How often it has missed the memo.
    pub(super) misses: f32,
    splits: u32,
    /// What splitting has cost of late, as a multiple of the kernel's price.
    recent: f32,
    /// Work that may go into the next trial split, in the same unit.
    credit: f32,
    /// What a table would have saved so far.
    pub(super) forgone: f32,
    /// How much that must be for another look at a table's price.
    next_look: f32,
    pub(super) has_table: bool,
}

impl BlockStatistics {
    /// Whether it has seen enough to judge.
    pub(super) fn is_informed(&self) -> bool {
        self.splits >= 2
    }

    /// Whether to split, where solving whole costs `whole` times the kernel's price.
    pub(super) fn should_split(&mut self, whole: f32, tolerance: f32) -> bool {
        if !self.is_informed() || self.recent <= tolerance * whole {
            return true;
        }
        let is_due = self.credit >= self.recent - whole;
        if is_due {
            self.credit = 0.0;
        }
        is_due
    }

    pub(super) fn note_split(&mut self, cost: f32) {
        self.splits = self.splits.saturating_add(1);
        // The first split is expensive because it teaches the memo, and says little about the next.
        let weight = if self.splits <= 2 { 1.0 } else { 0.25 };
        self.recent += weight * (cost - self.recent);
    }

    /// Notes a miss in which a table, if one is of use, would have saved so much. Returns whether it
    /// is time to look at a table's price.
    pub(super) fn note_miss(&mut self, saving: Option<f64>) -> bool {
        self.misses += 1.0;
        let Some(saving) = saving.filter(|_| !self.has_table && self.misses > 1.0) else {
            return false;
        };
        self.forgone = (self.forgone + saving as f32).max(0.0);
        let is_due = self.forgone > self.next_look;
        if is_due {
            self.next_look = LOOK_AGAIN * self.forgone;
        }
        is_due
    }

    /// `is_chaotic` says that the outputs were largely new. Where not, a trial comes much sooner.
    pub(super) fn note_whole(&mut self, cost: f32, is_chaotic: bool) {
        self.credit += cost * if is_chaotic { TRIAL_SHARE } else { 1.0 };
    }
}
