//! The search for any costs: a column crosses the text, or leaps over the variables of a grammar.

use std::ops::Range;

use dist_tables::Letter;
use slp_core::{Rule, VarId};

use super::column::Column;
use super::found::{Emit, Found, Halt};
use super::haystack::Haystack;
use super::model::{Cost, PricedPattern};
use super::summaries::Summaries;
use crate::problem::{Text, shallow};
use crate::terms::Error;

/// A rule costs about as much as this many symbols.
const RULE_PRICE: u64 = 64;

/// Cells between looks at the budgets.
const CELLS_AT_A_TIME: usize = 1 << 18;

pub(super) struct Columns<'a, W> {
    model: &'a PricedPattern<'a, W>,
    haystack: &'a Haystack<'a>,
}

impl<'a, W: Cost> Columns<'a, W> {
    pub(super) fn new(model: &'a PricedPattern<'a, W>, haystack: &'a Haystack<'a>) -> Self {
        haystack.budget.used_kernel("plain recurrence with a cut-off");
        Self { model, haystack }
    }

    /// Emits the hits within `bound`, or else the best ones.
    pub(super) fn run(&self, bound: Option<W>, emit: &mut Emit<'_, W>) -> Result<(), Halt> {
        let texts = self.haystack.texts;
        let mut least = vec![W::ZERO; texts.len()];
        let bound = match bound {
            Some(bound) => bound,
            None => {
                self.start_phase("find the best");
                let mut best = self.model.heaviest;
                for (text, least) in texts.iter().zip(&mut least) {
                    *least = self.least(text, best.tolerated())?;
                    best = best.lesser(*least);
                }
                best.tolerated()
            }
        };
        self.start_phase("list hits");
        for (number, text) in texts.iter().enumerate().filter(|text| least[text.0] <= bound) {
            self.list(text, bound, &mut |found| emit(number, found))?;
        }
        Ok(())
    }

    fn start_phase(&self, name: &'static str) {
        let lengths = self.haystack.texts.iter().map(Text::len);
        self.haystack.budget.phase(name, lengths.fold(0, u64::saturating_add));
    }

    /// The weight of the lightest hit in `text`, if that is within `bound`, or else a heavier one.
    fn least(&self, text: &Text<'_>, mut bound: W) -> Result<W, Halt> {
        let (mut column, mut least) = (Column::first(self.model, bound), self.model.heaviest);
        if let Some((mut summaries, root)) = self.summaries(text, bound)? {
            return Ok(least.lesser(summaries.of(root, &column)?.least));
        }
        self.cross(text, 0..text.len(), &mut column, &mut bound, &mut |found, bound| {
            least = least.lesser(found.weight);
            *bound = bound.lesser(least.tolerated());
            Ok(())
        })?;
        Ok(least)
    }

    fn list(
        &self,
        text: &Text<'_>,
        mut bound: W,
        emit: &mut dyn FnMut(Found<W>) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let mut column = Column::first(self.model, bound);
        if let Some(empty) = column.hit(self.model) {
            emit(Found { weight: empty.weight, start: 0, end: 0 })?;
        }
        let mut visit = |found: Found<W>, _: &mut W| emit(found);
        let Some((mut summaries, root)) = self.summaries(text, bound)? else {
            return self.cross(text, 0..text.len(), &mut column, &mut bound, &mut visit);
        };
        let (mut pending, mut at, mut letters) = (vec![root], 0, Vec::new());
        while let Some(variable) = pending.pop() {
            let summary = summaries.of(variable, &column)?;
            match summaries.slp.rule(variable) {
                _ if summary.least > bound => column = summary.after(&column, at),
                Rule::Pair(left, right) if !summaries.is_leaf(variable) => {
                    pending.extend([right, left]);
                    continue;
                }
                _ => {
                    letters.clear();
                    letters.extend(summaries.letters(variable));
                    self.cross_letters(&letters, at, &mut column, &mut bound, &mut visit)?;
                }
            }
            at += summaries.slp.len_of(variable);
        }
        Ok(())
    }

    fn summaries(
        &self,
        text: &Text<'_>,
        bound: W,
    ) -> Result<Option<(Summaries<'a, W>, VarId)>, Error> {
        if !self.haystack.goes_by_rules(text, RULE_PRICE) {
            return Ok(None);
        }
        let Haystack { options, budget, .. } = self.haystack;
        let slp = shallow(text.grammar(options.schemes[1], budget)?, budget)?;
        Ok(slp.root().map(|root| (Summaries::new(self.model, self.haystack, slp, bound), root)))
    }

    fn cross(
        &self,
        text: &Text<'_>,
        Range { mut start, end }: Range<u64>,
        column: &mut Column<W>,
        bound: &mut W,
        visit: &mut impl FnMut(Found<W>, &mut W) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let step = (CELLS_AT_A_TIME / (self.model.pattern.len() + 1) + 16) as u64;
        let mut letters = Vec::new();
        while start < end && !column.is_spent() {
            letters.clear();
            text.append(start..end.min(start + step), &mut letters);
            self.cross_letters(&letters, start, column, bound, visit)?;
            start += step;
        }
        Ok(())
    }

    fn cross_letters(
        &self,
        letters: &[Letter],
        start: u64,
        column: &mut Column<W>,
        bound: &mut W,
        visit: &mut impl FnMut(Found<W>, &mut W) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        for (end, &letter) in (start + 1..).zip(letters) {
            let next_start = (!self.haystack.is_prefix).then_some(end);
            column.advance(self.model, letter, next_start, *bound);
            if let Some(hit) = column.hit(self.model) {
                visit(Found { weight: hit.weight, start: hit.start, end }, bound)?;
            }
        }
        self.haystack.budget.add("symbols scanned", letters.len() as u64);
        Ok(self.haystack.budget.advance(letters.len() as u64)?)
    }
}
