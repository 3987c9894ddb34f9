//! The search for any costs: a column crosses the text, or leaps over the variables of a grammar.

use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;

use dist_tables::Letter;
use rustc_hash::FxHashMap;
use slp_core::{Rule, Slp, VarId};

use super::haystack::Haystack;
use super::model::{Column, Cost, PricedPattern};
use super::query::{Emit, Found, Halt};
use super::unknown::Counted;
use crate::budget::{Charged, Held};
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
        let Haystack { texts, parts, .. } = self.haystack;
        let numbers = Vec::from_iter(parts.chunk_by(|x, y| x.0 == y.0).map(|parts| parts[0].0));
        let symbols =
            numbers.iter().map(|&number| texts[number].len()).fold(0, u64::saturating_add);
        let mut least = vec![W::ZERO; numbers.len()];
        let bound = match bound {
            Some(bound) => bound,
            None => {
                self.haystack.budget.phase("find the best", symbols);
                let mut best = self.model.heaviest;
                for (&number, least) in numbers.iter().zip(&mut least) {
                    *least = self.least(&texts[number], self.model.tolerated(best))?;
                    best = best.lesser(*least);
                }
                let within = self.model.tolerated(best);
                if self.model.beats_empty { within.lesser(self.model.loosest()) } else { within }
            }
        };
        self.haystack.budget.phase("list hits", symbols);
        for (number, _) in numbers.into_iter().zip(least).filter(|text| text.1 <= bound) {
            self.list(&texts[number], bound, &mut |found| emit(number, found))?;
        }
        Ok(())
    }

    /// The weight of the lightest hit in `text`, if that is within `bound`, or else a heavier one.
    fn least(&self, text: &Text<'_>, bound: W) -> Result<W, Halt> {
        let least = Cell::new(self.model.heaviest);
        match self.summaries(text, bound)? {
            Some((mut summaries, root)) if self.model.unknown.is_none() => {
                let column = Column::first(self.model, bound);
                return Ok(least.get().lesser(summaries.of(root, &column)?.least));
            }
            rules => {
                let is_wanted = |weight: W| weight < least.get();
                self.walk(text, rules, bound, is_wanted, &mut |found, bound| {
                    least.set(least.get().lesser(found.weight));
                    *bound = bound.lesser(self.model.tolerated(least.get()));
                    Ok(())
                })?;
            }
        }
        Ok(least.get())
    }

    fn list(
        &self,
        text: &Text<'_>,
        bound: W,
        emit: &mut dyn FnMut(Found<W>) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        if let Some(empty) = Column::first(self.model, bound).hit(self.model, bound) {
            emit(Found { weight: empty.weight, start: 0, end: 0 })?;
        }
        self.walk(text, self.summaries(text, bound)?, bound, |_| true, &mut |found, _| emit(found))
    }

    /// Hands `visit` the hits within `bound`, which it may lower, and whose weight `is_wanted`.
    fn walk(
        &self,
        text: &Text<'_>,
        rules: Option<(Summaries<'a, W>, VarId)>,
        mut bound: W,
        is_wanted: impl Fn(W) -> bool,
        visit: &mut impl FnMut(Found<W>, &mut W) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let (mut column, mut counted) = (Column::first(self.model, bound), Counted::default());
        let mut visit = |found: Found<W>, bound: &mut W| {
            if !is_wanted(found.weight) {
                return Ok(());
            } else if let Some(unknown) = self.model.unknown {
                let count = counted.of(found.start..found.end, unknown, text, self.haystack)?;
                if !unknown.max.allows(count, found.end - found.start) {
                    return Ok(());
                }
            }
            visit(found, bound)
        };
        let Some((mut summaries, root)) = rules else {
            return self.cross(text, 0..text.len(), &mut column, &mut bound, &mut visit);
        };
        let (only_n, _held) = self.only_n(&summaries.slp)?;
        let (mut pending, mut at, mut letters) = (vec![root], 0, Vec::new());
        // Since here, all variables held only N.
        let mut run_start = 0;
        while let Some(variable) = pending.pop() {
            let summary = summaries.of(variable, &column)?;
            let is_only_n = only_n.get(variable.index()) == Some(&true);
            // A hit that starts and ends in a run of N is dropped, unless it is empty.
            let all_are_dropped = is_only_n
                && !(self.model.heaviest <= bound && is_wanted(self.model.heaviest))
                && column.all().all(|cell| cell.weight > bound || cell.start >= run_start);
            match summaries.slp.rule(variable) {
                _ if summary.least > bound || !is_wanted(summary.least) || all_are_dropped => {
                    column = summary.after(&column, at)
                }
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
            run_start = if is_only_n { run_start } else { at };
        }
        Ok(())
    }

    /// For each variable, whether all of its letters are N. It is empty where N has no limit.
    fn only_n(&self, slp: &Slp) -> Result<(Vec<bool>, Held), Error> {
        let (mut only_n, held) = (Vec::new(), self.haystack.budget.open("searching the grammar"));
        if let Some(unknown) = self.model.unknown {
            held.set(slp.rule_count() as u128)?;
            only_n.reserve_exact(slp.rule_count());
            for variable in slp.variables() {
                only_n.push(match slp.rule(variable) {
                    Rule::Terminal(symbol) => unknown.is(Letter(symbol.0)),
                    Rule::Pair(left, right) => only_n[left.index()] && only_n[right.index()],
                });
            }
        }
        Ok((only_n, held))
    }

    fn summaries(
        &self,
        text: &Text<'_>,
        bound: W,
    ) -> Result<Option<(Summaries<'a, W>, VarId)>, Error> {
        if !self.haystack.goes_by_rules(text, RULE_PRICE) {
            return Ok(None);
        }
        let summaries =
            Summaries::new(self.model, self.haystack, self.haystack.grammar(text)?, bound)?;
        Ok(summaries.slp.root().map(|root| (summaries, root)))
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
            self.haystack.append(text, start..end.min(start + step), &mut letters);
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
            if let Some(hit) = column.hit(self.model, *bound) {
                visit(Found { weight: hit.weight, start: hit.start, end }, bound)?;
            }
        }
        self.haystack.budget.add("symbols scanned", letters.len() as u64);
        Ok(self.haystack.budget.advance(letters.len() as u64)?)
    }
}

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

/// What a variable does to a column, remembered for each column that has entered it.
///
/// This needs no limit on the length of a hit, so it serves where insertions are free.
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
