//! Adds a letter to either string of a table, by combing one line of cells.

use super::{BlowUpError, SuccinctTable};
use crate::permutation::MOST_SEAWEEDS;
use crate::{Gains, Letter};

impl SuccinctTable {
    /// Adds `letter` to the end of B, in O(ν² rows) time. `a` and `gains` are those that the table was built from.
    ///
    /// ```
    /// use dist_tables::{Costs, Gains, Letter, SuccinctTable, SuccinctWorkspace};
    ///
    /// let (gains, workspace) = (Gains::new(&Costs::whole([1, 1, 1, 0])), &mut SuccinctWorkspace::new());
    /// let [a, b] = [[0, 1, 1], [1, 0, 1]].map(|text| text.map(Letter));
    /// let mut table = SuccinctTable::build(&a[..2], &b[..2], &gains, workspace)?;
    /// table.push_column(&a[..2], b[2], &gains)?;
    /// table.push_row(a[2], &b, &gains)?;
    /// assert_eq!(table, SuccinctTable::build(&a, &b, &gains, workspace)?);
    /// # Ok::<(), dist_tables::BlowUpError>(())
    /// ```
    ///
    /// # Errors
    /// As for [`build`](Self::build).
    ///
    /// # Panics
    /// If `a` is not as long as the block is high, or `gains` has another ν or lacks a letter.
    pub fn push_column(
        &mut self,
        a: &[Letter],
        letter: Letter,
        gains: &Gains,
    ) -> Result<(), BlowUpError> {
        assert_eq!(a.len(), self.rows, "the string must fit the block");
        let blow_up = self.check_growth([a, &[letter]], gains)?;
        let (first, bottom) = (self.starts.len() as u32, self.columns * blow_up);
        let tops = with_new_seaweeds(
            first,
            blow_up,
            #[inline(always)]
            |tops| {
                for (lefts, &own) in self.starts[bottom..].rchunks_exact_mut(tops.len()).zip(a) {
                    pass(lefts, tops, gains.gain(own, letter));
                }
            },
        );
        self.starts.splice(bottom..bottom, tops);
        self.columns += 1;
        Ok(())
    }

    /// Adds `letter` to the end of A, in O(ν² columns + ν rows) time. `b` and `gains` are those that the
    /// table was built from.
    ///
    /// # Errors
    /// As for [`build`](Self::build).
    ///
    /// # Panics
    /// If `b` is not as long as the block is wide, or `gains` has another ν or lacks a letter.
    pub fn push_row(
        &mut self,
        letter: Letter,
        b: &[Letter],
        gains: &Gains,
    ) -> Result<(), BlowUpError> {
        assert_eq!(b.len(), self.columns, "the string must fit the block");
        let blow_up = self.check_growth([&[letter], b], gains)?;
        // The new row's seaweeds start before all others.
        self.starts.iter_mut().for_each(|start| *start += blow_up as u32);
        let bottom = self.columns * blow_up;
        let lefts = with_new_seaweeds(
            0,
            blow_up,
            #[inline(always)]
            |lefts| {
                for (tops, &own) in self.starts[..bottom].chunks_exact_mut(lefts.len()).zip(b) {
                    pass(lefts, tops, gains.gain(letter, own));
                }
            },
        );
        self.starts.splice(bottom..bottom, lefts);
        self.rows += 1;
        Ok(())
    }

    /// Returns ν, and drops what was made from the seaweeds.
    fn check_growth(
        &mut self,
        [a, b]: [&[Letter]; 2],
        gains: &Gains,
    ) -> Result<usize, BlowUpError> {
        assert_eq!(Self::blow_up_of(gains)?, self.blow_up, "a table grows under its own costs");
        assert!(gains.covers(a) && gains.covers(b), "the gains lack a letter of the block");
        if self.starts.len() + self.blow_up > MOST_SEAWEEDS {
            return Err(BlowUpError::Block);
        }
        self.planes.take();
        Ok(self.blow_up)
    }
}

/// What `comb` leaves in the places of ν seaweeds that start from `first` on. One or two stay in registers.
#[inline(always)]
fn with_new_seaweeds(first: u32, blow_up: usize, mut comb: impl FnMut(&mut [u32])) -> Vec<u32> {
    let mut seaweeds = Vec::from_iter(first..first + blow_up as u32);
    match &mut seaweeds[..] {
        [only] => {
            let mut own = [*only];
            comb(&mut own);
            [*only] = own;
        }
        [one, other] => {
            let mut own = [*one, *other];
            comb(&mut own);
            [*one, *other] = own;
        }
        more => comb(more),
    }
    seaweeds
}

/// Passes one cell. The seaweeds from the left are listed upwards.
#[inline(always)]
fn pass(lefts: &mut [u32], tops: &mut [u32], gain: u64) {
    for (k, left) in (0..).zip(lefts.iter_mut().rev()) {
        for (l, top) in (0..).zip(&mut *tops) {
            let turns = ((k == l) & (gain > k)) | (*left > *top);
            (*left, *top) = std::hint::select_unpredictable(turns, (*top, *left), (*left, *top));
        }
    }
}
