//! Combs the seaweeds of a small block along its anti-diagonals.
//!
//! The cells of an anti-diagonal do not depend on one another, so a vector takes 16 at a time.
//! Seaweeds are named by their starts: two have crossed if the one from the left has the larger.

use crate::{Gains, Letter};

const LANES: usize = 16;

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

        // Constants let the compiler unroll the small cells of the commonest costs.
        match gains.uniform() {
            Some((1, 0)) => self.comb(1, uniform(1, 0)),
            Some((2, 1)) => self.comb(2, uniform(2, 1)),
            Some((equal, unequal)) => self.comb(blow_up, uniform(equal as i16, unequal as i16)),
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
        for diagonal in 1..rows + columns {
            let (mut row, mut column) =
                (rows.saturating_sub(diagonal), diagonal.saturating_sub(rows));
            while row < rows && column < columns {
                let inside = (rows - row).min(columns - column) as i16;
                let (a_lanes, b_lanes) = (&a[row..row + LANES], &b[column..column + LANES]);
                let mut gains = [0; LANES];
                for lane in 0..LANES {
                    gains[lane] =
                        gain(a_lanes[lane], b_lanes[lane]) & -i16::from((lane as i16) < inside);
                }
                for k in 0..blow_up {
                    let from_left = &mut in_rows[k * a.len() + row..][..LANES];
                    for l in 0..blow_up {
                        let from_top = &mut in_columns[l * b.len() + column..][..LANES];
                        meet(from_left, from_top, &gains, if k == l { k as i16 } else { i16::MAX });
                    }
                }
                (row, column) = (row + LANES, column + LANES);
            }
        }
    }
}

/// Passes a small cell, which is a match where the gain is above `level`.
#[inline(always)]
fn meet(from_left: &mut [i16], from_top: &mut [i16], gains: &[i16; LANES], level: i16) {
    let (mut right, mut down) = ([0; LANES], [0; LANES]);
    for lane in 0..LANES {
        let (left, top) = (from_left[lane], from_top[lane]);
        let turn = (left ^ top) & -i16::from((gains[lane] > level) | (left > top));
        (right[lane], down[lane]) = (left ^ turn, top ^ turn);
    }
    from_left.copy_from_slice(&right);
    from_top.copy_from_slice(&down);
}

#[inline(always)]
fn uniform(equal: i16, unequal: i16) -> impl Fn(Letter, Letter) -> i16 {
    move |a, b| if a == b { equal } else { unequal }
}

fn refill<T>(buffer: &mut Vec<T>, items: impl Iterator<Item = T>) {
    buffer.clear();
    buffer.extend(items);
}
