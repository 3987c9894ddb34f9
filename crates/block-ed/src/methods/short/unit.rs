//! Distances at unit costs: which method takes a pair.

use dist_tables::Letter;
use dist_tables::isa::Isa;

use super::banded::Banded;
use super::few_edits;
use super::near::{Near, Nearness};
use super::numbering::middles;
use super::terms::Terms;
use block_ed_kernels::{UnitCosts, WordBand, WordMasks};

/// With more columns to an edit, diagonals are faster than a band in one word.
const COLUMNS_AN_EDIT: usize = 24;

#[derive(Default)]
pub(super) struct Unit {
    masks: WordMasks,
    near: Near,
    banded: Banded,
    letters: [Vec<Letter>; 2],
    isa: Isa,
}

impl Unit {
    #[inline(always)]
    pub(super) fn of_bytes(&mut self, [a, b]: [&[u8]; 2], terms: Terms) -> Option<u64> {
        let skew = a.len().abs_diff(b.len()) as u64;
        if skew > terms.max {
            return Some(skew);
        }
        // One word takes less time than looking for common ends.
        let strings = if a.len().max(b.len()) <= 8 { [a, b] } else { middles([a, b]).1 };
        self.of_middles(strings, terms)
    }

    /// The same for strings that differ at both ends, or that are very short.
    #[inline(always)]
    pub(super) fn of_middles(&mut self, [a, b]: [&[u8]; 2], terms: Terms) -> Option<u64> {
        let (rows, columns) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        if rows.is_empty() {
            Some(columns.len() as u64)
        } else if few_edits::pays(columns.len(), terms.max) {
            Some(few_edits::distance([rows, columns], terms.costs, terms.max))
        } else if rows.len() <= 64 && terms.takes(rows.len(), columns.len()) {
            Some(self.in_few_words(rows, columns, terms.costs))
        } else {
            self.longer(rows, columns, terms)
        }
    }

    pub(super) fn of_letters(
        &mut self,
        letters @ [a, b]: &[Vec<Letter>; 2],
        alphabet: usize,
        terms: Terms,
    ) -> Option<u64> {
        terms.takes(a.len(), b.len()).then(|| self.banded.distance(letters, alphabet, 0, terms))?
    }

    #[inline(never)]
    fn in_few_words(&mut self, rows: &[u8], columns: &[u8], costs: UnitCosts) -> u64 {
        let gain = costs.few_words(&mut self.masks, rows, columns, |byte| byte);
        costs.distance(rows.len() + columns.len(), gain)
    }

    /// It is `None` if the maximum is too high for that, or the strings prove to be near copies.
    fn in_one_word(&mut self, strings @ [rows, columns]: [&[u8]; 2], terms: Terms) -> Option<u64> {
        let band = WordBand::new([rows.len(), columns.len()], terms.max.try_into().ok()?)?;
        let skew = columns.len() - rows.len();
        let goes_on = |crossed: usize, cost: u64| {
            matches!(terms.costs, UnitCosts::Indel)
                || crossed < COLUMNS_AN_EDIT * (cost as usize - skew + 1)
                || columns.len() - crossed < COLUMNS_AN_EDIT * (cost as usize + 1)
        };
        self.isa.enter(
            #[inline(always)]
            || terms.costs.in_band(&mut self.masks, band, strings, goes_on),
        )
    }

    #[inline(never)]
    fn longer(&mut self, rows: &[u8], columns: &[u8], terms: Terms) -> Option<u64> {
        if rows.len() > 64
            && let Some(found) = self.in_one_word([rows, columns], terms)
        {
            return Some(found);
        }
        let is_few = rows.len() <= terms.costs.few_rows();
        let price = |distance: usize| {
            if is_few {
                (rows.len() / 64 + 2) * columns.len()
            } else {
                Banded::price(rows.len(), columns.len(), distance)
            }
        };
        let guess = match terms.costs {
            UnitCosts::Levenshtein => match self.near.distance(rows, columns, terms.max, price) {
                Nearness::Known(distance) => return Some(distance),
                Nearness::About(guess) => guess,
            },
            UnitCosts::Indel => 0,
        };
        if !terms.takes(rows.len(), columns.len())
            || !terms.affords(price(guess.min(terms.max as usize)))
        {
            return None;
        } else if is_few {
            return Some(self.in_few_words(rows, columns, terms.costs));
        }
        // The kernel is faster on few letters.
        let (mut is_used, mut table, mut alphabet) = ([false; 256], [Letter(0); 256], 0);
        [rows, columns]
            .iter()
            .for_each(|bytes| bytes.iter().for_each(|&byte| is_used[usize::from(byte)] = true));
        for (letter, is_used) in table.iter_mut().zip(is_used) {
            (*letter, alphabet) = (Letter(alphabet), alphabet + u32::from(is_used));
        }
        for (letters, bytes) in self.letters.iter_mut().zip([rows, columns]) {
            letters.clear();
            letters.extend(bytes.iter().map(|&byte| table[usize::from(byte)]));
        }
        self.banded.distance(&self.letters, alphabet as usize, guess, terms)
    }
}
