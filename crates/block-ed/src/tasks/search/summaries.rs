//! What a variable does to a column, remembered for each column that has entered it.
//!
//! This needs no limit on the length of a hit, so it serves where insertions are free.

use std::rc::Rc;

use dist_tables::Letter;
use rustc_hash::FxHashMap;
use slp_core::{Rule, Slp, VarId};

use super::haystack::Haystack;
use super::model::{Column, Cost, PricedPattern};
use crate::budget::{Charged, Held};
use crate::problem::shallow;
use crate::terms::Error;

/// The column crosses a variable of up to this length symbol by symbol.
const LEAF: u64 = 32;
/// Where a variable starts, in its summary. It leaves room for rows below and 2^63 symbols above.
const ORIGIN: u64 = 1 << 62;

pub(super) struct Summary<W> {
    /// The weight of the lightest hit that ends in the variable, however many N it has.
    pub(super) least: W,
    /// The column after it. Its starts count from `ORIGIN`, and `ORIGIN - r` stands for the start of
    /// rank r in the column before.
    exit: Column<W>,
}

impl<W: Cost> Summary<W> {
    /// The column after the variable, where that starts `at` and is entered by `entry`.
    pub(super) fn after(&self, entry: &Column<W>, at: u64) -> Column<W> {
        let ranked = if entry.inserted.is_empty() { None } else { Some(ranked(entry)) };
        self.exit.restarted(|_, start| match ORIGIN.checked_sub(start) {
            Some(rank) => ranked
                .as_ref()
                .map_or_else(|| entry.cells[rank as usize].start, |starts| starts[rank as usize]),
            None => at + (start - ORIGIN),
        })
    }
}

/// A column's starts from the last one back. With linear gaps lower rows start no later, so rows serve as ranks.
fn ranked<W: Cost>(column: &Column<W>) -> Vec<u64> {
    let mut starts = Vec::from_iter(
        column.all().filter(|cell| cell.weight != W::INFINITY).map(|cell| cell.start),
    );
    starts.sort_unstable_by(|x, y| y.cmp(x));
    starts.dedup();
    starts
}

/// The column with ranks for its starts.
fn symbolic<W: Cost>(column: &Column<W>) -> Column<W> {
    let ranked = if column.inserted.is_empty() { None } else { Some(ranked(column)) };
    column.restarted(|row, start| {
        ORIGIN
            - ranked.as_ref().map_or(row, |starts| starts.partition_point(|&other| other > start))
                as u64
    })
}

pub(super) struct Summaries<'a, W> {
    model: &'a PricedPattern<'a, W>,
    haystack: &'a Haystack<'a>,
    /// Its depth is logarithmic.
    pub(super) slp: Charged<Slp>,
    /// The grammar that it was made from, whose rules it may share.
    _source: Charged<Slp>,
    bound: W,
    known: FxHashMap<(VarId, Vec<u64>), Rc<Summary<W>>>,
    held: Held,
}

impl<'a, W: Cost> Summaries<'a, W> {
    pub(super) fn new(
        model: &'a PricedPattern<'a, W>,
        haystack: &'a Haystack<'a>,
        source: Charged<Slp>,
        bound: W,
    ) -> Result<Self, Error> {
        Ok(Self {
            model,
            haystack,
            slp: shallow(&source, haystack.budget)?,
            _source: source,
            bound,
            known: FxHashMap::default(),
            held: haystack.budget.open("remembering columns"),
        })
    }

    pub(super) fn is_leaf(&self, variable: VarId) -> bool {
        self.slp.len_of(variable) <= LEAF
    }

    pub(super) fn letters(&self, variable: VarId) -> impl Iterator<Item = Letter> {
        self.slp.symbols_of(variable).map(|symbol| Letter(symbol.0))
    }

    pub(super) fn of(
        &mut self,
        variable: VarId,
        entry: &Column<W>,
    ) -> Result<Rc<Summary<W>>, Error> {
        if entry.is_spent() {
            return Ok(Rc::new(Summary { least: W::INFINITY, exit: entry.clone() }));
        }
        let mut key = (variable, Vec::from_iter(entry.all().map(|cell| cell.weight.to_bits())));
        if !entry.inserted.is_empty() {
            key.1.extend(
                symbolic(entry)
                    .all()
                    .map(|cell| cell.start)
                    .chain([entry.cells.len() as u64, u64::MAX]),
            );
        }
        if let Some(summary) = self.known.get(&key) {
            return Ok(Rc::clone(summary));
        }
        let summary = Rc::new(match self.slp.rule(variable) {
            Rule::Pair(left, right) if !self.is_leaf(variable) => {
                let first = self.of(left, entry)?;
                let second = self.of(right, &first.exit)?;
                let exit = second.after(&first.exit, ORIGIN + self.slp.len_of(left));
                Summary { least: first.least.lesser(second.least), exit }
            }
            _ => self.cross(variable, entry)?,
        });
        self.held.add(
            (size_of_val(&*key.1)
                + size_of_val(&*summary.exit.cells)
                + size_of_val(&*summary.exit.inserted)
                + 192) as u128,
        )?;
        self.known.insert(key, Rc::clone(&summary));
        Ok(summary)
    }

    fn cross(&self, leaf: VarId, entry: &Column<W>) -> Result<Summary<W>, Error> {
        let (mut exit, mut least) = (symbolic(entry), W::INFINITY);
        for (end, letter) in (ORIGIN + 1..).zip(self.letters(leaf)) {
            exit.advance(self.model, letter, (!self.haystack.is_prefix).then_some(end), self.bound);
            least = exit.hit(self.model, self.bound).map_or(least, |hit| least.lesser(hit.weight));
        }
        self.haystack.budget.add("symbols scanned", self.slp.len_of(leaf));
        self.haystack.budget.advance(0)?;
        Ok(Summary { least, exit })
    }
}
