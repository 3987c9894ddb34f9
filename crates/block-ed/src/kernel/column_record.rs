//! Fills a small grid of bytes at unit costs, and keeps all of its steps down. It needs no set-up.

use super::UnitCosts;
use super::bit_cell::{BitCell, Indel, Levenshtein};
use super::simd::Portable;

#[derive(Default)]
pub(crate) struct ColumnRecord {
    /// By byte, and then by word. It is all zeros between calls.
    masks: Vec<u64>,
    /// By column of vertices, and then by word.
    planes: Vec<[[u64; 1]; 2]>,
    words: usize,
}

impl ColumnRecord {
    pub(crate) fn fill(&mut self, costs: UnitCosts, rows: &[u8], columns: &[u8]) {
        let words = rows.len().div_ceil(64);
        let place = |row: usize, byte: u8| usize::from(byte) * words + row / 64;
        self.words = words;
        self.masks.resize(self.masks.len().max(256 * words), 0);
        self.planes.resize(self.planes.len().max((columns.len() + 1) * words), Default::default());
        self.planes[..words].fill([[u64::MAX], [0]]);
        rows.iter()
            .enumerate()
            .for_each(|(row, &byte)| self.masks[place(row, byte)] |= 1 << (row % 64));
        match costs {
            UnitCosts::Levenshtein => self.cross::<Levenshtein>(columns),
            UnitCosts::Indel => self.cross::<Indel>(columns),
        }
        rows.iter().enumerate().for_each(|(row, &byte)| self.masks[place(row, byte)] = 0);
    }

    fn cross<C: BitCell>(&mut self, columns: &[u8]) {
        for (column, &byte) in columns.iter().enumerate() {
            let (before, after) = self.planes[column * self.words..].split_at_mut(self.words);
            let mut across = [[0]; 2];
            for ((&before, after), &mask) in
                before.iter().zip(after).zip(&self.masks[usize::from(byte) * self.words..])
            {
                let mut down = before;
                across = C::advance(Portable::<1>, [mask], &mut down, across)
                    .map(|[plane]| [plane >> 63]);
                *after = down;
            }
        }
    }

    /// The step down a row, after so many columns.
    #[inline]
    pub(crate) fn down(&self, row: usize, columns: usize) -> u64 {
        let [flat, steep] =
            self.planes[columns * self.words + row / 64].map(|[plane]| plane >> (row % 64) & 1);
        1 - flat + steep
    }
}
