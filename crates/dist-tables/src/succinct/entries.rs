//! Reads a succinct table's entries.

use super::SuccinctTable;
use crate::dense::{check_block, or_panic};
use crate::{Costs, DenseTable, Gains, Letter};

impl SuccinctTable {
    /// The best gain of a path from `input` to `output`, or `None` if there is no path or no such
    /// vertex. It counts seaweeds, in O(νx) time.
    pub fn gain(&self, input: usize, output: usize) -> Option<u64> {
        let [(top, left), (bottom, right)] = self.corners(input, output)?;
        let earlier = &self.starts[..output * self.blow_up];
        let lost = earlier.iter().filter(|&&start| start as usize >= input * self.blow_up).count();
        (top <= bottom && left <= right).then(|| ((right - left) * self.blow_up - lost) as u64)
    }

    /// The same table with every entry stored, in O(νx + x²) time.
    ///
    /// # Panics
    /// If `a` and `b` are not as long as the block's sides, or where [`DenseTable::build`] does. They
    /// and `costs` must be those that the table was built from.
    pub fn to_dense(&self, a: &[Letter], b: &[Letter], costs: &Costs<i64>) -> DenseTable<i64> {
        assert_eq!((a.len(), b.len()), (self.rows, self.columns), "the strings must fit the block");
        or_panic(check_block(a, b, costs));
        let sums = |gaps: &mut dyn Iterator<Item = i64>| -> Vec<i64> {
            gaps.fold(vec![0], |mut sums, gap| {
                sums.push(sums[sums.len() - 1] + gap);
                sums
            })
        };
        let deleted = sums(&mut a.iter().map(|&a| costs.delete(a)));
        let inserted = sums(&mut b.iter().map(|&b| costs.insert(b)));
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
            let [(top, left), (bottom, right)] = self.corners(input, output).unwrap_or_default();
            let gain = ((right - left) * self.blow_up) as i64 - lost[input * vertices + output];
            deleted[bottom] - deleted[top] + inserted[right] - inserted[left] - unit * gain
        })
    }

    /// The row and column of each of the two vertices.
    fn corners(&self, input: usize, output: usize) -> Option<[(usize, usize); 2]> {
        (input.max(output) <= self.rows + self.columns).then(|| {
            [
                (self.rows.saturating_sub(input), input.saturating_sub(self.rows)),
                (self.rows - output.saturating_sub(self.columns), output.min(self.columns)),
            ]
        })
    }
}
