//! How much a path can still gain from a vertex on.
//!
//! Each letter left can gain at most what its best partner gives. What it gets less is its *loss*.
//! For Levenshtein costs, the bound with no loss is the one by the difference of the remaining
//! lengths, and the losses of both strings together are twice the distance.

use dist_tables::Letter;

use super::strings::Strings;

/// Bands start and end on multiples of this, or at the end of a string.
pub(super) const GRAIN: usize = 32;

#[derive(Clone)]
pub(super) struct Ceilings {
    /// The most that the rest of A can gain, from each grain on.
    rows: Vec<u64>,
    /// The same for B.
    columns: Vec<u64>,
    /// What the two strings must lose together below each grain of rows.
    losses: Vec<u64>,
    /// What each string must lose after the last row, where a pass stops short of the end.
    beyond: [u64; 2],
}

impl Ceilings {
    pub(super) fn new(strings: &Strings<'_>) -> Self {
        let rows = suffix_sums(&strings.a, &strings.best[0]);
        Self {
            losses: vec![0; rows.len()],
            rows,
            columns: suffix_sums(&strings.b, &strings.best[1]),
            beyond: [0; 2],
        }
    }

    /// Notes that every path loses at least `losses[k]` within the `k`th stretch of `rows` rows.
    pub(super) fn set_losses(&mut self, rows: usize, losses: &[u64]) {
        let mut below = 0;
        for (grains, loss) in self.losses.chunks_mut(rows / GRAIN).zip(losses).rev() {
            grains.fill(below);
            below += loss;
        }
    }

    /// Notes that A has more rows, which can gain `ceiling` and must lose `losses`: on A, on B, and
    /// on the two together.
    pub(super) fn continue_with(&mut self, ceiling: u64, losses: [u64; 3]) {
        self.rows.iter_mut().for_each(|rest| *rest += ceiling);
        self.losses.iter_mut().for_each(|loss| *loss += losses[2]);
        self.beyond = [losses[0], losses[1]];
    }

    /// The most that the rest of A can gain, and the rest of B.
    #[inline]
    pub(super) fn sides(&self, row: usize, column: usize) -> (u64, u64) {
        (self.rows[row.div_ceil(GRAIN)], self.columns[column.div_ceil(GRAIN)])
    }

    /// The bound at a vertex on the grain. It holds too for those to its right, and for those less
    /// than a grain below.
    #[inline]
    pub(super) fn at(&self, row: usize, column: usize) -> u64 {
        let (by_rows, by_columns) = self.sides(row, column);
        let by_both = (by_rows + by_columns).saturating_sub(self.losses[row.div_ceil(GRAIN)]) / 2;
        by_both
            .min(by_rows.saturating_sub(self.beyond[0]))
            .min(by_columns.saturating_sub(self.beyond[1]))
    }
}

fn suffix_sums(letters: &[Letter], best: &[u64]) -> Vec<u64> {
    let common = best.first().filter(|&first| best.iter().all(|other| other == first));
    let mut sums = vec![0; letters.len().div_ceil(GRAIN) + 1];
    for (at, grain) in letters.chunks(GRAIN).enumerate().rev() {
        let each = || grain.iter().map(|letter| best[letter.index()]).sum();
        sums[at] = sums[at + 1] + common.map_or_else(each, |common| common * grain.len() as u64);
    }
    sums
}
