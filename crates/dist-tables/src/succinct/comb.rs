//! Combs the seaweeds of a small block along its anti-diagonals.
//!
//! The cells of an anti-diagonal do not depend on one another, so each is a few vector loops.
//! Seaweeds are named by their starts: two have crossed if the one from the left has the larger.

use crate::{Gains, Letter};

/// Loops are padded to a multiple of this, so that none ends in scalar code.
const LANES: usize = 32;

/// Names are `i16`, and the largest is kept for padding.
pub(super) const MOST_SEAWEEDS: usize = i16::MAX as usize;

/// Rows are counted from the bottom, so that an anti-diagonal is a slice of both rows and columns.
/// Padding is in order and gains nothing, so the lanes past the block's edge change nothing.
#[derive(Debug, Default)]
pub(super) struct Comb {
    /// The seaweed in each small row: for all cells their top one, then their second, and so on.
    in_rows: Vec<i16>,
    /// Likewise for small columns, from the left.
    in_columns: Vec<i16>,
    a: Vec<Letter>,
    b: Vec<Letter>,
    /// Along the current anti-diagonal.
    gains: Vec<i16>,
}

impl Comb {
    #[inline(always)]
    pub(super) fn starts(
        &mut self,
        a: &[Letter],
        b: &[Letter],
        gains: &Gains,
        blow_up: usize,
    ) -> Vec<u32> {
        let (rows, columns) = (a.len(), b.len());
        let row_place =
            |row: usize, k: usize| (row * blow_up + blow_up - 1 - k, k * (rows + LANES) + row);
        let column_place =
            |column: usize, k: usize| (column * blow_up + k, k * (columns + LANES) + column);
        refill(&mut self.a, a.iter().rev().copied().chain([Letter(0); LANES]));
        refill(&mut self.b, b.iter().copied().chain([Letter(0); LANES]));
        refill(&mut self.in_rows, std::iter::repeat_n(-1, blow_up * (rows + LANES)));
        refill(&mut self.in_columns, std::iter::repeat_n(i16::MAX, blow_up * (columns + LANES)));
        for k in 0..blow_up {
            for (start, at) in (0..rows).map(|row| row_place(row, k)) {
                self.in_rows[at] = start as i16;
            }
            for (start, at) in (0..columns).map(|column| column_place(column, k)) {
                self.in_columns[at] = (rows * blow_up + start) as i16;
            }
        }

        match gains.uniform() {
            Some((equal, unequal)) => {
                self.comb(blow_up, |a, b| if a == b { equal as i16 } else { unequal as i16 });
            }
            None => self.comb(blow_up, |a, b| gains.gain(a, b) as i16),
        }

        let mut starts = vec![0; (rows + columns) * blow_up];
        for k in 0..blow_up {
            for (end, at) in (0..rows).map(|row| row_place(row, k)) {
                starts[columns * blow_up + end] = self.in_rows[at] as u32;
            }
            for (end, at) in (0..columns).map(|column| column_place(column, k)) {
                starts[end] = self.in_columns[at] as u32;
            }
        }
        starts
    }

    #[inline(always)]
    fn comb(&mut self, blow_up: usize, gain: impl Fn(Letter, Letter) -> i16) {
        let (a, b) = (self.a.as_slice(), self.b.as_slice());
        let (in_rows, in_columns) = (self.in_rows.as_mut_slice(), self.in_columns.as_mut_slice());
        let (rows, columns) = (a.len() - LANES, b.len() - LANES);
        self.gains.resize(rows.min(columns) + LANES, 0);
        for diagonal in 1..rows + columns {
            let (row, column) = (rows.saturating_sub(diagonal), diagonal.saturating_sub(rows));
            let inside = (rows - row).min(columns - column);
            let len = inside.next_multiple_of(LANES);
            let pairs = a[row..][..len].iter().zip(&b[column..][..len]);
            self.gains[..len].iter_mut().zip(pairs).for_each(|(slot, (&a, &b))| *slot = gain(a, b));
            self.gains[inside..][..LANES].fill(0);
            for k in 0..blow_up {
                let from_left = &mut in_rows[k * a.len() + row..][..len];
                for l in 0..blow_up {
                    let from_top = &mut in_columns[l * b.len() + column..][..len];
                    meet(
                        from_left,
                        from_top,
                        &self.gains[..len],
                        if k == l { k as i16 } else { i16::MAX },
                    );
                }
            }
        }
    }
}

/// Passes a small cell in each lane, which is a match where the gain is above `level`.
#[inline(always)]
fn meet(from_left: &mut [i16], from_top: &mut [i16], gains: &[i16], level: i16) {
    for ((left, top), &gain) in from_left.iter_mut().zip(from_top).zip(gains) {
        // Seaweeds cross at most once, and never in a match.
        let turn = (*left ^ *top) & -i16::from((gain > level) | (*left > *top));
        (*left, *top) = (*left ^ turn, *top ^ turn);
    }
}

fn refill<T>(buffer: &mut Vec<T>, items: impl Iterator<Item = T>) {
    buffer.clear();
    buffer.extend(items);
}
