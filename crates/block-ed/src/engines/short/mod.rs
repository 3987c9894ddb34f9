//! Short strings and near copies, where setting up a problem would cost more than the answer.
//!
//! Nothing here plans, counts letters or starts threads, and it allocates only for longer strings than before.

mod banded;
mod level;
mod near;
mod terms;
mod tiny;
mod traced;
mod vanguard;

use dist_tables::{CostModel, Letter, Letters};
use rustc_hash::FxHashMap;
use slp_core::Symbol;

use crate::kernel::{ColumnRecord, FEW_WORDS, UnitCosts, WordMasks};
use crate::path::{Alignment, Edit};
use crate::problem::{Content, Weights, shared_byte_prefix, shared_byte_suffix};
use banded::Banded;
use near::{Near, Nearness};
pub(crate) use terms::{LONGEST, Terms};
pub(crate) use tiny::weighted;

/// The buffers, which serve any number of pairs.
#[derive(Default)]
pub(crate) struct Short {
    masks: WordMasks,
    near: Near,
    banded: Banded,
    numbers: FxHashMap<Symbol, Letter>,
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
        let prefix = if a.len().max(b.len()) <= 16 { 0 } else { shared_byte_prefix(a, b) };
        let (a, b) = (&a[prefix..], &b[prefix..]);
        let suffix = if a.len().max(b.len()) <= 16 { 0 } else { shared_byte_suffix(a, b) };
        let (a, b) = (&a[..a.len() - suffix], &b[..b.len() - suffix]);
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
        let is_few = rows.len() <= 64 * FEW_WORDS;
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

    /// A best script, unless the strings are too long or have too many letters.
    pub(crate) fn align(
        &mut self,
        contents: [Content<'_>; 2],
        costs: UnitCosts,
    ) -> Option<Alignment> {
        let strings @ [a, b] = match contents {
            [Content::Bytes(a), Content::Bytes(b)] => [a, b],
            _ if contents.iter().any(|content| {
                matches!(content, Content::Grammar(_)) || content.size() > traced::LONGEST as u64
            }) =>
            {
                return None;
            }
            _ => {
                self.numbers.clear();
                for (bytes, content) in self.bytes.iter_mut().zip(contents) {
                    bytes.clear();
                    for symbol in content.part(0..content.len()) {
                        let next = Letter(self.numbers.len() as u32);
                        bytes.push(self.numbers.entry(symbol).or_insert(next).0.try_into().ok()?);
                    }
                }
                self.bytes.each_ref().map(Vec::as_slice)
            }
        };
        let prefix = (a.len().max(b.len()) <= LONGEST).then(|| shared_byte_prefix(a, b))?;
        let suffix = shared_byte_suffix(&a[prefix..], &b[prefix..]);
        let mut runs = Vec::with_capacity(16);
        runs.extend((prefix > 0).then_some((Edit::Match, prefix as u64)));
        traced::trace(
            &mut self.record,
            strings.map(|bytes| &bytes[prefix..bytes.len() - suffix]),
            costs,
            &mut runs,
        )?;
        runs.extend((suffix > 0).then_some((Edit::Match, suffix as u64)));
        let is_indel = matches!(costs, UnitCosts::Indel);
        let weights = &mut self.weights[usize::from(is_indel)];
        if weights.is_none() {
            let model = if is_indel { CostModel::indel() } else { CostModel::levenshtein() };
            *weights = Weights::bind(&model, false, &Letters::named(&[])).ok();
        }
        Some(Alignment::at_unit_costs(runs, strings, weights.as_ref()?))
    }

    /// Letter 0 stands for every symbol that the rows lack.
    pub(crate) fn symbols(
        &mut self,
        rows: impl Iterator<Item = Symbol>,
        columns: impl Iterator<Item = Symbol>,
        terms: Terms,
    ) -> Option<u64> {
        let Self { numbers, letters: [row_letters, column_letters], .. } = self;
        // Clearing takes time for all the room that a long string has left.
        if numbers.capacity() > 4096 && numbers.capacity() > 64 * rows.size_hint().1.unwrap_or(0) {
            *numbers = FxHashMap::default();
        }
        numbers.clear();
        row_letters.clear();
        row_letters.extend(rows.map(|symbol| {
            let next = Letter(numbers.len() as u32 + 1);
            *numbers.entry(symbol).or_insert(next)
        }));
        column_letters.clear();
        column_letters
            .extend(columns.map(|symbol| numbers.get(&symbol).copied().unwrap_or_default()));
        if numbers.len() > u8::MAX.into() {
            let alphabet = numbers.len() + 1;
            return terms
                .takes(row_letters.len(), column_letters.len())
                .then(|| self.banded.distance(&self.letters, alphabet, 0, terms))?;
        }
        let mut bytes = std::mem::take(&mut self.bytes);
        for (bytes, letters) in bytes.iter_mut().zip(&self.letters) {
            bytes.clear();
            bytes.extend(letters.iter().map(|letter| letter.0 as u8));
        }
        let distance = self.bytes(&bytes[0], &bytes[1], terms);
        self.bytes = bytes;
        distance
    }
}
