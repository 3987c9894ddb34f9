//! Costs over a few letters, and what a script costs under them.

use block_ed::{Alignment, CostModel, Edit, Matrix};

pub const LETTERS: &[u8] = b"abcde";
const GAP: usize = LETTERS.len();

/// Whole costs over `LETTERS`, with the gap last.
pub struct Table(pub [[i64; GAP + 1]; GAP + 1]);

impl Table {
    pub fn uniform(insert: i64, delete: i64, replace: i64) -> Self {
        let mut costs = [[replace; GAP + 1]; GAP + 1];
        for letter in 0..=GAP {
            (costs[GAP][letter], costs[letter][GAP]) = (insert, delete);
            costs[letter][letter] = 0;
        }
        Self(costs)
    }

    pub fn model(&self) -> CostModel {
        let labels = ["a", "b", "c", "d", "e", "-"];
        CostModel::from_costs(Matrix::new(labels, labels, self.0.concat()).unwrap(), None).unwrap()
    }

    /// Checks that the script turns `a` into `b`, and adds up its cost.
    pub fn replay(&self, alignment: &Alignment, a: &[u8], b: &[u8]) -> i64 {
        let [mut a, mut b] = [a, b].map(|text| text.iter().map(|&byte| usize::from(byte - b'a')));
        let mut cost = 0;
        for edit in alignment.runs().flat_map(|run| (0..run.count).map(move |_| run.edit)) {
            let row = if edit == Edit::Insert { GAP } else { a.next().unwrap() };
            let column = if edit == Edit::Delete { GAP } else { b.next().unwrap() };
            assert_eq!(edit == Edit::Match, row == column);
            cost += self.0[row][column];
        }
        assert_eq!((a.next(), b.next()), (None, None));
        cost
    }
}
