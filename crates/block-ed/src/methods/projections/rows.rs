//! What a level leaves for the next: the sums of its gains, at some columns of some rows.
//!
//! Those are upper bounds on the gain of a best path at its own vertices. Elsewhere a level may have dropped the paths that
//! count, and any value will do. So each row is continued in such a way that it never falls, and rises by at most 1 a column.

use crate::budget::Held;
use crate::methods::band::Direction;

/// The gains at every so many columns.
#[derive(Clone)]
pub(super) struct SampledRow {
    pub(super) row: usize,
    /// The number of the first sample.
    pub(super) first: usize,
    pub(super) gains: Vec<u32>,
}

pub(crate) struct Rows {
    pub(super) direction: Direction,
    pub(super) lengths: [usize; 2],
    /// The rows between two that are kept, and the logarithm of the columns between two samples.
    pub(super) height: usize,
    pub(super) spacing_bits: u32,
    pub(super) rows: Vec<SampledRow>,
    pub(super) held: Held,
}

impl Rows {
    #[inline]
    fn gain_on(&self, SampledRow { first, gains, .. }: &SampledRow, column: i64) -> i64 {
        let offset = column - (*first << self.spacing_bits) as i64;
        let sample = (offset.max(0) >> self.spacing_bits) as usize;
        match gains.get(sample..sample + 2) {
            Some(&[left, right]) => i64::from(right)
                .min(i64::from(left) + offset - (sample << self.spacing_bits) as i64),
            _ => i64::from(gains[gains.len() - 1]) + offset.min(0),
        }
    }

    /// The most that a best path can gain after a vertex of `column` from the first of `rows` to the last, all counted
    /// in the other direction. It never rises with the column, and falls by at most 1 with each.
    ///
    /// Between two kept rows, a path has gained at most 1 in each row since the first, and no more than the second has
    /// in its column.
    #[inline]
    pub(super) fn rest(&self, rows: [usize; 2], column: usize) -> i64 {
        let (column, [upper, lower]) = (
            (self.lengths[1] - column) as i64,
            [rows[1], rows[0]].map(|row| self.lengths[0] - row),
        );
        let last = lower.saturating_sub(1) / self.height;
        let within = |stripe: usize| {
            let (top, bottom) = (&self.rows[stripe], &self.rows[stripe + 1]);
            let passed = (lower.min(bottom.row) - top.row) as i64;
            (self.gain_on(top, column - passed) + passed).min(self.gain_on(bottom, column))
        };
        ((upper / self.height).min(last)..last).map(within).fold(within(last), i64::max)
    }
}
