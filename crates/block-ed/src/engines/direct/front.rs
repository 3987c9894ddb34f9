//! The live part of one row of the grid.

use std::ops::Range;

use super::ceiling::GRAIN;
use crate::kernel::Step;

/// The gains along a row between two columns. Every one is the gain of a real path.
pub(super) struct Front<S> {
    /// The step into each column. Only those in the window mean anything.
    pub(super) steps: Vec<S>,
    pub(super) window: Range<usize>,
    /// The gain at the window's first vertex.
    pub(super) first: u64,
    /// The gain at its last.
    pub(super) last: u64,
}

impl<S: Step> Front<S> {
    /// The corner of a grid with this many columns.
    pub(super) fn new(columns: usize) -> Self {
        Self { steps: vec![S::default(); columns], window: 0..0, first: 0, last: 0 }
    }

    /// Widens the window by gaps, which gain nothing. Returns the new columns.
    pub(super) fn extend(&mut self, by: usize) -> Range<usize> {
        let end = (self.window.end + by).next_multiple_of(GRAIN).min(self.steps.len());
        let added = std::mem::replace(&mut self.window.end, end)..end;
        self.steps[added.clone()].fill(S::default());
        added
    }

    /// Drops grains from both ends until `keep` accepts one, given its first column and the gain at
    /// its last. Returns whether any is left.
    pub(super) fn trim(&mut self, keep: impl Fn(usize, u64) -> bool) -> bool {
        while !self.window.is_empty() {
            let end = (self.window.start + GRAIN).min(self.window.end);
            let gain = self.first + S::total(&self.steps[self.window.start..end]);
            if keep(self.window.start, gain) {
                break;
            }
            (self.window.start, self.first) = (end, gain);
        }
        while !self.window.is_empty() {
            let start = (self.window.end - 1) / GRAIN * GRAIN;
            if keep(start, self.last) {
                return true;
            }
            self.last -= S::total(&self.steps[start..self.window.end]);
            self.window.end = start;
        }
        false
    }

    /// The last column of each grain, and the gain there.
    pub(super) fn grains(&self) -> impl Iterator<Item = (usize, u64)> {
        let grains = self.steps[self.window.clone()].chunks(GRAIN);
        grains.scan((self.window.start, self.first), |at, grain| {
            *at = (at.0 + grain.len(), at.1 + S::total(grain));
            Some(*at)
        })
    }
}
