//! Fills a small grid of bytes at unit costs, and keeps its steps down. It needs no set-up.

use super::UnitCosts;
use super::bit_cell::{BitCell, Indel, Levenshtein};

/// The planes of steps that are all 0.
const LEVEL: [[u64; 1]; 2] = [[u64::MAX], [0]];

#[derive(Default)]
pub(crate) struct ColumnRecord {
    /// By byte, and then by word. It is all zeros between calls.
    masks: Vec<u64>,
    /// By column of vertices, and then by word.
    planes: Vec<[[u64; 1]; 2]>,
    words: usize,
}

impl ColumnRecord {
    /// Fills the cells whose row is at most `reach[0]` before their column and `reach[1]` after it.
    pub(crate) fn fill(
        &mut self,
        costs: UnitCosts,
        [rows, columns]: [&[u8]; 2],
        reach: [usize; 2],
    ) {
        let words = rows.len().div_ceil(64);
        let place = |row: usize, byte: u8| usize::from(byte) * words + row / 64;
        self.words = words;
        self.masks.resize(self.masks.len().max(256 * words), 0);
        self.planes.resize(self.planes.len().max((columns.len() + 1) * words), Default::default());
        self.planes[..words].fill(LEVEL);
        rows.iter()
            .enumerate()
            .for_each(|(row, &byte)| self.masks[place(row, byte)] |= 1 << (row % 64));
        match costs {
            UnitCosts::Levenshtein => self.cross::<Levenshtein>(columns, reach),
            UnitCosts::Indel => self.cross::<Indel>(columns, reach),
        }
        rows.iter().enumerate().for_each(|(row, &byte)| self.masks[place(row, byte)] = 0);
    }

    fn cross<C: BitCell>(&mut self, columns: &[u8], reach: [usize; 2]) {
        for (column, &byte) in columns.iter().enumerate() {
            let end = self.words.min((column + reach[1]) / 64 + 1);
            let band = (column.saturating_sub(reach[0]) / 64).min(end)..end;
            let (before, after) = self.planes[column * self.words..].split_at_mut(self.words);
            // The next column may reach one more word.
            after[end..self.words].iter_mut().take(1).for_each(|word| *word = LEVEL);
            let masks = &self.masks[usize::from(byte) * self.words..][band.clone()];
            let mut across = [[0]; 2];
            for ((&before, after), &mask) in
                before[band.clone()].iter().zip(&mut after[band]).zip(masks)
            {
                let mut down = before;
                across = C::advance_word(mask, &mut down, across);
                *after = down;
            }
        }
    }

    /// The step down a row, after so many columns. A cell beside it must have been filled.
    #[inline]
    pub(crate) fn down(&self, row: usize, columns: usize) -> u64 {
        let [flat, steep] =
            self.planes[columns * self.words + row / 64].map(|[plane]| plane >> (row % 64) & 1);
        1 - flat + steep
    }
}
