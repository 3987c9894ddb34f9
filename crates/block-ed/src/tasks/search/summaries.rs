//! What a variable does to a column, remembered for each column that has entered it.
//!
//! This needs no limit on the length of a hit, so it serves where insertions are free.

use std::rc::Rc;

use dist_tables::Letter;
use rustc_hash::FxHashMap;
use slp_core::{Rule, Slp, VarId};

use super::column::{Cell, Column};
use super::haystack::Haystack;
use super::model::{Cost, PricedPattern};
use crate::budget::{Charged, Held};
use crate::terms::Error;

/// The column crosses a variable of up to this length symbol by symbol.
const LEAF: u64 = 32;
/// Where a variable starts, in its summary. It leaves room for rows below and 2^63 symbols above.
const ORIGIN: u64 = 1 << 62;

pub(super) struct Summary<W> {
    /// The weight of the lightest hit that ends in the variable.
    pub(super) least: W,
    /// The column after it. Its starts count from `ORIGIN`, and `ORIGIN - r` stands for the start of
    /// row r in the column before. Lower rows start no later, so the order is that of starts.
    exit: Column<W>,
}

impl<W: Cost> Summary<W> {
    /// The column after the variable, where that starts `at` and is entered by `entry`.
    pub(super) fn after(&self, entry: &Column<W>, at: u64) -> Column<W> {
        let place = |&Cell { weight, start }: &Cell<W>| {
            let start = match ORIGIN.checked_sub(start) {
                // A cell over the bound has no start.
                _ if weight == W::INFINITY => start,
                Some(row) => entry.cells[row as usize].start,
                None => at + (start - ORIGIN),
            };
            Cell { weight, start }
        };
        Column { cells: self.exit.cells.iter().map(place).collect() }
    }
}

pub(super) struct Summaries<'a, W> {
    model: &'a PricedPattern<'a, W>,
    haystack: &'a Haystack<'a>,
    /// Its depth is logarithmic.
    pub(super) slp: Charged<Slp>,
    bound: W,
    known: FxHashMap<(VarId, Vec<u64>), Rc<Summary<W>>>,
    held: Held,
}

impl<'a, W: Cost> Summaries<'a, W> {
    pub(super) fn new(
        model: &'a PricedPattern<'a, W>,
        haystack: &'a Haystack<'a>,
        slp: Charged<Slp>,
        bound: W,
    ) -> Self {
        Self {
            model,
            haystack,
            slp,
            bound,
            known: FxHashMap::default(),
            held: haystack.budget.open("remembering columns"),
        }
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
        let key = (variable, entry.cells.iter().map(|cell| cell.weight.to_bits()).collect());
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
        self.held.add((size_of_val(&*key.1) + size_of_val(&*summary.exit.cells) + 192) as u128)?;
        self.known.insert(key, Rc::clone(&summary));
        Ok(summary)
    }

    fn cross(&self, leaf: VarId, entry: &Column<W>) -> Result<Summary<W>, Error> {
        let cells = (0..)
            .zip(&entry.cells)
            .map(|(row, &cell): (u64, _)| Cell { start: ORIGIN - row, ..cell });
        let (mut exit, mut least) = (Column { cells: cells.collect() }, W::INFINITY);
        for (end, letter) in (ORIGIN + 1..).zip(self.letters(leaf)) {
            exit.advance(self.model, letter, (!self.haystack.is_prefix).then_some(end), self.bound);
            least = exit.hit(self.model).map_or(least, |hit| least.lesser(hit.weight));
        }
        self.haystack.budget.add("symbols scanned", self.slp.len_of(leaf));
        self.haystack.budget.advance(0)?;
        Ok(Summary { least, exit })
    }
}
