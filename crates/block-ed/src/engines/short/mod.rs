//! Short strings and near copies, where setting up a problem would cost more than the answer.
//!
//! Nothing here plans, counts letters or starts threads, and it allocates only for longer strings than before.

mod banded;
mod level;
mod near;
mod numbering;
mod terms;
mod traced;
mod vanguard;
mod weighted;

use dist_tables::{CostModel, Letter, Letters};
use slp_core::Symbol;

use crate::kernel::{ColumnRecord, UnitCosts, WordMasks};
use crate::path::{Alignment, Edit};
use crate::problem::{Content, Weights, shared_byte_prefix, shared_byte_suffix};
use banded::Banded;
use near::{Near, Nearness};
use numbering::Numbering;
pub(crate) use terms::{LONGEST, Terms};
use weighted::Weighted;

/// The buffers, which serve any number of pairs.
#[derive(Default)]
pub(crate) struct Short {
    masks: WordMasks,
    near: Near,
    banded: Banded,
    weighted: Weighted,
    numbering: Numbering,
    letters: [Vec<Letter>; 2],
    bytes: [Vec<u8>; 2],
    record: ColumnRecord,
    /// Levenshtein and indel costs, for tidying a script.
    weights: [Option<Weights>; 2],
}

impl Short {
    #[inline]
    pub(crate) fn bytes(&mut self, a: &[u8], b: &[u8], terms: Terms) -> Option<u64> {
        // One word takes less time than looking for common ends.
        let [a, b] = if a.len().max(b.len()) <= 16 { [a, b] } else { middles([a, b]).1 };
        let (rows, columns) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        if rows.len() <= 64 && terms.takes(rows.len(), columns.len()) {
            return Some(terms.costs.distance(
                rows.len() + columns.len(),
                terms.costs.few_words(&mut self.masks, rows, columns, |byte| byte),
            ));
        }
        self.longer(rows, columns, terms)
    }

    #[inline(never)]
    fn longer(&mut self, rows: &[u8], columns: &[u8], terms: Terms) -> Option<u64> {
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
            return Some(terms.costs.distance(
                rows.len() + columns.len(),
                terms.costs.few_words(&mut self.masks, rows, columns, |byte| byte),
            ));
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

    /// The distance under any costs of an insertion, a deletion, a replacement and an opening, unless the
    /// strings are too long for those.
    pub(crate) fn weighted(&mut self, contents: [Content<'_>; 2], costs: [u16; 4]) -> Option<u64> {
        self.as_bytes(contents, weighted::LONGEST, |short, strings| {
            short.weighted.distance(middles(strings).1, costs)
        })
    }

    /// A best script, unless the strings are too long or have too many letters.
    pub(crate) fn align(
        &mut self,
        contents: [Content<'_>; 2],
        costs: UnitCosts,
    ) -> Option<Alignment> {
        self.as_bytes(contents, traced::LONGEST, |short, strings| short.align_bytes(strings, costs))
    }

    /// Does `work` on bytes that are equal where the symbols are. Other strings than bytes may have up to
    /// `longest` symbols, of 256 kinds.
    #[inline]
    fn as_bytes<T>(
        &mut self,
        contents: [Content<'_>; 2],
        longest: usize,
        work: impl FnOnce(&mut Self, [&[u8]; 2]) -> Option<T>,
    ) -> Option<T> {
        if let [Content::Bytes(a), Content::Bytes(b)] = contents {
            return (a.len().max(b.len()) <= LONGEST).then(|| work(self, [a, b]))?;
        }
        self.numbering.start();
        for (bytes, content) in self.bytes.iter_mut().zip(contents) {
            let mut byte = |symbol: Symbol| self.numbering.letter(symbol).0 as u8;
            bytes.clear();
            match content {
                _ if content.size() > longest as u64 => return None,
                Content::Bytes(own) => bytes.extend(own.iter().map(|&own| byte(own.into()))),
                Content::Chars(text) => bytes.extend(text.chars().map(|own| byte(own.into()))),
                Content::Symbols(symbols) => bytes.extend(symbols.iter().copied().map(byte)),
                Content::Grammar(_) => return None,
            }
        }
        (self.numbering.len() <= 256).then(|| self.with_own_bytes(work))?
    }

    #[inline]
    fn with_own_bytes<T>(&mut self, work: impl FnOnce(&mut Self, [&[u8]; 2]) -> T) -> T {
        let bytes = std::mem::take(&mut self.bytes);
        let result = work(self, [&bytes[0], &bytes[1]]);
        self.bytes = bytes;
        result
    }

    fn align_bytes(&mut self, strings: [&[u8]; 2], costs: UnitCosts) -> Option<Alignment> {
        let (prefix, [a, b]) = Some(middles(strings)).filter(|middles| traced::takes(middles.1))?;
        let most = match a.len() > traced::LONGEST_WHOLE {
            true => self.bytes(a, b, Terms { costs, max: u64::MAX, is_alone: true })? as usize,
            false => a.len() + b.len(),
        };
        let (mut runs, suffix) = (Vec::with_capacity(16), strings[0].len() - prefix - a.len());
        runs.extend((prefix > 0).then_some((Edit::Match, prefix as u64)));
        traced::trace(&mut self.record, [a, b], costs, most, &mut runs);
        runs.extend((suffix > 0).then_some((Edit::Match, suffix as u64)));
        let is_indel = matches!(costs, UnitCosts::Indel);
        let weights = &mut self.weights[usize::from(is_indel)];
        if weights.is_none() {
            let model = if is_indel { CostModel::indel() } else { CostModel::levenshtein() };
            *weights = Weights::bind(&model, false, &Letters::named(&[])).ok();
        }
        Some(Alignment::at_unit_costs(runs, strings, weights.as_ref()?))
    }

    /// One letter stands for every symbol that the rows lack.
    pub(crate) fn symbols(
        &mut self,
        rows: impl Iterator<Item = Symbol>,
        columns: impl Iterator<Item = Symbol>,
        terms: Terms,
    ) -> Option<u64> {
        let Self { numbering, letters: [row_letters, column_letters], .. } = self;
        numbering.start();
        row_letters.clear();
        row_letters.extend(rows.map(|symbol| numbering.letter(symbol)));
        column_letters.clear();
        column_letters.extend(columns.map(|symbol| numbering.letter_or_next(symbol)));
        let alphabet = numbering.len() + 1;
        if alphabet > 256 {
            return terms
                .takes(row_letters.len(), column_letters.len())
                .then(|| self.banded.distance(&self.letters, alphabet, 0, terms))?;
        }
        for (bytes, letters) in self.bytes.iter_mut().zip(&self.letters) {
            bytes.clear();
            bytes.extend(letters.iter().map(|letter| letter.0 as u8));
        }
        self.with_own_bytes(|short, [a, b]| short.bytes(a, b, terms))
    }
}

/// The length of the common start, and what lies between that and the common end.
#[inline]
fn middles([a, b]: [&[u8]; 2]) -> (usize, [&[u8]; 2]) {
    let prefix = shared_byte_prefix(a, b);
    let suffix = shared_byte_suffix(&a[prefix..], &b[prefix..]);
    (prefix, [&a[prefix..a.len() - suffix], &b[prefix..b.len() - suffix]])
}
