//! Fills a small grid of bytes at unit costs, and keeps its steps down. It needs no set-up.

use super::cell::{BitCell, Indel, LEVEL, Levenshtein, Planes};
use super::unit_costs::UnitCosts;
use super::word_band::WordBand;

/// The steps down every column of a band, for a traceback under unit costs.
#[derive(Default)]
pub struct ColumnRecord {
    /// By byte, and then by word. It is all zeros between calls.
    masks: Vec<u64>,
    /// By column of vertices, and then by word.
    planes: Vec<Planes>,
    words: usize,
    /// The words slide down a row with each column after so many.
    delay: usize,
}

impl ColumnRecord {
    /// Fills one word of each column, and says whether that holds a best path.
    #[inline(always)]
    pub fn fill_band(&mut self, costs: UnitCosts, strings: [&[u8]; 2], band: WordBand) -> bool {
        self.prepare(1, strings[1].len(), band.delay + 1);
        let (Some(masks), planes) = (self.masks.first_chunk_mut(), &mut self.planes[..]) else {
            return false;
        };
        let keep = |columns: usize, down: Planes| planes[columns] = down;
        let found = match costs {
            UnitCosts::Levenshtein => {
                band.distance::<Levenshtein>(masks, strings, keep, |_, _| true)
            }
            UnitCosts::Indel => band.distance::<Indel>(masks, strings, keep, |_, _| true),
        };
        found.is_some_and(|distance| band.holds(distance))
    }

    #[inline]
    fn prepare(&mut self, words: usize, columns: usize, delay: usize) {
        (self.words, self.delay) = (words, delay);
        self.masks.resize(self.masks.len().max(256 * words), 0);
        self.planes.resize(self.planes.len().max((columns + 1) * words), Planes::default());
        self.planes[..words].fill(LEVEL);
    }

    /// Fills the cells whose row is at most `reach[0]` before their column and `reach[1]` after it.
    #[inline(always)]
    pub fn fill(&mut self, costs: UnitCosts, [rows, columns]: [&[u8]; 2], reach: [usize; 2]) {
        let words = rows.len().div_ceil(64);
        let place = |row: usize, byte: u8| usize::from(byte) * words + row / 64;
        self.prepare(words, columns.len(), usize::MAX);
        rows.iter()
            .enumerate()
            .for_each(|(row, &byte)| self.masks[place(row, byte)] |= 1 << (row % 64));
        match costs {
            UnitCosts::Levenshtein => self.cross::<Levenshtein>(columns, reach),
            UnitCosts::Indel => self.cross::<Indel>(columns, reach),
        }
        rows.iter().enumerate().for_each(|(row, &byte)| self.masks[place(row, byte)] = 0);
    }

    #[inline(always)]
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
    pub fn down(&self, row: usize, columns: usize) -> u64 {
        let row = row - columns.saturating_sub(self.delay);
        let [flat, steep] =
            self.planes[columns * self.words + row / 64].map(|[plane]| plane >> (row % 64) & 1);
        1 - flat + steep
    }
}
