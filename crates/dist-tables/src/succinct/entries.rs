//! Reads a succinct table's entries.

use std::ops::Range;

use super::SuccinctTable;
use crate::dense::{check_block, or_panic};
use crate::{Costs, DenseTable, Gains, Letter};

impl SuccinctTable {
    /// The best gain of a path from `input` to `output`, or `None` if there is no path or no such
    /// vertex. It counts seaweeds, in O(νx) time. [`SemiLocal`](crate::SemiLocal) answers many questions faster.
    pub fn gain(&self, input: usize, output: usize) -> Option<u64> {
        let [_, part] = parts([self.rows, self.columns], input, output)?;
        let earlier = &self.starts[..output * self.blow_up];
        let lost = earlier.iter().filter(|&&start| start as usize >= input * self.blow_up).count();
        Some((part.len() * self.blow_up - lost) as u64)
    }

    /// The same table with every entry stored, in O(νx + x²) time.
    ///
    /// # Panics
    /// If `a` and `b` are not as long as the block's sides, or where [`DenseTable::build`] does. They
    /// and `costs` must be those that the table was built from.
    pub fn to_dense(&self, a: &[Letter], b: &[Letter], costs: &Costs<i64>) -> DenseTable<i64> {
        assert_eq!((a.len(), b.len()), (self.rows, self.columns), "the strings must fit the block");
        or_panic(check_block(a, b, costs));
        let gaps = GapSums::new(a, b, costs);
        let unit = Gains::new(costs).unit() as i64;

        let vertices = self.rows + self.columns + 1;
        let mut lost = vec![0; vertices * vertices];
        for (end, &start) in self.starts.iter().enumerate() {
            lost[start as usize / self.blow_up * vertices + end / self.blow_up + 1] += 1;
        }
        for input in (0..vertices - 1).rev() {
            let mut in_row = 0;
            for at in input * vertices..(input + 1) * vertices {
                in_row += lost[at];
                lost[at] = in_row + lost[at + vertices];
            }
        }
        DenseTable::from_fn(self.rows, self.columns, |input, output| {
            let parts = parts([self.rows, self.columns], input, output).unwrap_or_default();
            let gain = (parts[1].len() * self.blow_up) as i64 - lost[input * vertices + output];
            gaps.of(parts) - unit * gain
        })
    }
}

/// The parts of A and B between an input and an output of a block of this size, if a path joins the two.
#[inline]
pub(crate) fn parts(
    [rows, columns]: [usize; 2],
    input: usize,
    output: usize,
) -> Option<[Range<usize>; 2]> {
    let bottom = rows.checked_sub(output.saturating_sub(columns))?;
    let (top, left) = (rows.saturating_sub(input), input.saturating_sub(rows));
    let right = output.min(columns);
    (top <= bottom && left <= right).then_some([top..bottom, left..right])
}

/// The weights of deleting each prefix of A, and of inserting each prefix of B.
#[derive(Clone, Debug)]
pub(crate) struct GapSums([Vec<i64>; 2]);

impl GapSums {
    /// The block has passed [`check_block`].
    pub(crate) fn new(a: &[Letter], b: &[Letter], costs: &Costs<i64>) -> Self {
        let sums = |letters: &[Letter], gap: fn(&Costs<i64>, Letter) -> i64| {
            let mut sums = vec![0; letters.len() + 1];
            for (at, &letter) in letters.iter().enumerate() {
                sums[at + 1] = sums[at] + gap(costs, letter);
            }
            sums
        };
        Self([sums(a, Costs::delete), sums(b, Costs::insert)])
    }

    /// The weight of deleting a part of A and inserting a part of B.
    #[inline]
    pub(crate) fn of(&self, [a, b]: [Range<usize>; 2]) -> i64 {
        let [deleted, inserted] = &self.0;
        deleted[a.end] - deleted[a.start] + inserted[b.end] - inserted[b.start]
    }
}
