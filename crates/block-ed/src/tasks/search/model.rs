//! The pattern with its costs, and the plain recurrence over it, a column at a time.

use dist_tables::{Costs, Letter, Weight};

use super::unknown::Unknown;
use crate::problem::last_that_fits;
use crate::terms::{Both, Error, FLOAT_TOLERANCE};
use crate::{CostError, Value};

/// What a search needs of its arithmetic.
pub(super) trait Cost: Weight {
    /// The sum of two weights must stay under this.
    const MOST: f64;

    /// The heaviest weight that ties with this one, for a pattern of so many `rows`.
    fn tolerated(self, costs: &Costs<Self>, rows: usize) -> Self;
    /// The heaviest weight that is lighter than this one, and does not tie with it.
    fn beaten(self) -> Self;
    fn to_bits(self) -> u64;
    fn value(self, costs: &Costs<Self>, symbols: u128) -> Result<Value, CostError>;
}

impl Cost for i64 {
    const MOST: f64 = (1_u64 << 61) as f64;

    fn tolerated(self, costs: &Costs<Self>, rows: usize) -> Self {
        let most = costs.score_per_symbol().unwrap_or(0).saturating_mul(2 * rows as i64);
        self + slack(costs, most - self)
    }

    fn beaten(self) -> Self {
        self - 1
    }

    fn to_bits(self) -> u64 {
        self as u64
    }

    fn value(self, costs: &Costs<Self>, symbols: u128) -> Result<Value, CostError> {
        costs.value(self.into(), symbols)
    }
}

impl Cost for f64 {
    const MOST: f64 = f64::MAX / 2.0;

    fn tolerated(self, _: &Costs<Self>, _: usize) -> Self {
        self * (1.0 + FLOAT_TOLERANCE)
    }

    fn beaten(self) -> Self {
        (self * (1.0 - 2.0 * FLOAT_TOLERANCE)).next_down()
    }

    fn to_bits(self) -> u64 {
        self.to_bits()
    }

    fn value(self, costs: &Costs<Self>, symbols: u128) -> Result<Value, CostError> {
        costs.value(self, symbols)
    }
}

/// The costs of all patterns against all texts.
///
/// Similarities come as costs with a charge for each symbol of both strings. Occurrences differ in
/// length, so here the pattern's symbols carry the whole charge.
pub(super) struct Prices<W> {
    pub(super) costs: Costs<W>,
    /// The cost of inserting each letter that a text has.
    insert: Vec<Option<W>>,
    /// In a local search, the cost of leaving out a row.
    skip: Option<W>,
    /// The limit on N in a hit, if a text has any.
    pub(super) unknown: Option<Unknown>,
}

impl<W: Cost> Prices<W> {
    /// `in_texts` says for each letter whether a text has it.
    pub(super) fn new(
        costs: Costs<W>,
        in_texts: &[bool],
        is_local: bool,
        unknown: Option<Unknown>,
    ) -> Self {
        let charge = costs.score_per_symbol().unwrap_or(W::ZERO);
        let insert = (0..)
            .zip(in_texts)
            .map(|(letter, has)| has.then(|| costs.insert(Letter(letter)) - charge))
            .collect();
        Self { costs, insert, skip: is_local.then_some(charge + charge), unknown }
    }
}

#[derive(Clone)]
pub(super) struct PricedPattern<'a, W> {
    pub(super) costs: &'a Costs<W>,
    pub(super) pattern: &'a [Letter],
    /// The cost of deleting each row.
    delete: Vec<W>,
    insert: &'a [Option<W>],
    /// In a local search, the cost of leaving out each number of rows. Otherwise it is empty.
    skipped: Vec<W>,
    /// The weight of the empty occurrence, which no hit passes.
    pub(super) heaviest: W,
    /// Whether a hit must be lighter than that.
    pub(super) beats_empty: bool,
    pub(super) unknown: Option<Unknown>,
}

impl<'a, W: Cost> PricedPattern<'a, W> {
    pub(super) fn new(
        prices: &'a Prices<W>,
        pattern: &'a [Letter],
        beats_empty: bool,
    ) -> Result<Self, Error> {
        let Prices { costs, insert, skip, unknown } = prices;
        let charge = costs.score_per_symbol().unwrap_or(W::ZERO);
        let delete: Vec<W> = pattern.iter().map(|&letter| costs.delete(letter) + charge).collect();
        if delete.iter().map(|cost| cost.to_f64()).sum::<f64>() + costs.opening().to_f64()
            >= W::MOST
        {
            return Err(Error::Overflow);
        }
        let sums = std::iter::successors(skip.map(|_| W::ZERO), |&sum| Some(sum + (*skip)?));
        let skipped = Vec::from_iter(sums.take(pattern.len() + 1));
        let opening = if pattern.is_empty() { W::ZERO } else { costs.opening() };
        let heaviest = skipped
            .last()
            .copied()
            .unwrap_or_else(|| delete.iter().fold(opening, |sum, &cost| sum + cost));
        let beats_empty = beats_empty || skip.is_some();
        Ok(Self {
            costs,
            pattern,
            delete,
            insert,
            skipped,
            heaviest,
            beats_empty,
            unknown: *unknown,
        })
    }

    /// The same costs for `reversed`, which is the pattern backwards.
    pub(super) fn backwards(&self, reversed: &'a [Letter]) -> Self {
        Self {
            pattern: reversed,
            delete: self.delete.iter().rev().copied().collect(),
            ..self.clone()
        }
    }

    pub(super) fn is_local(&self) -> bool {
        !self.skipped.is_empty()
    }

    /// The heaviest weight that the best hit may have.
    pub(super) fn loosest(&self) -> W {
        if self.beats_empty { self.heaviest.beaten() } else { self.heaviest }
    }

    /// The heaviest weight that ties with this one.
    pub(super) fn tolerated(&self, weight: W) -> W {
        weight.tolerated(self.costs, self.pattern.len())
    }

    pub(super) fn value(&self, weight: W) -> Result<Value, Error> {
        Ok(weight.value(self.costs, 2 * self.pattern.len() as u128)?)
    }
}

/// The heaviest weight of a hit whose value is no worse than `worst`, for a pattern of so many `rows`. It is
/// negative if there is none. A prefix may pass the empty occurrence.
pub(super) fn weight_within(costs: &Costs<i64>, rows: usize, worst: Value) -> i64 {
    let is_score = costs.score_per_symbol().is_some();
    let fits = |weight: i128| {
        costs.value(weight, 2 * rows as u128).is_ok_and(|value| !is_better(worst, value, is_score))
    };
    if fits(0) { last_that_fits(i64::MOST as i128, fits) as i64 } else { -1 }
}

/// The same in `f64`.
pub(super) fn float_weight_within(costs: &Costs<f64>, rows: usize, worst: Value) -> f64 {
    match costs.score_per_symbol().map(|charge| charge * 2.0 * rows as f64) {
        Some(most) => most.tolerated(costs, rows) - worst.to_f64(),
        None => worst.to_f64().tolerated(costs, rows),
    }
}

/// By how much a total may differ from one of this `size` and still tie. That is 0 unless the costs were `f64`.
pub(super) fn slack(costs: &Costs<i64>, size: i64) -> i64 {
    if costs.gives_floats() { (size.abs() as f64 * FLOAT_TOLERANCE) as i64 } else { 0 }
}

pub(super) fn ties(x: Value, y: Value) -> bool {
    match (x, y) {
        (Value::Float(x), Value::Float(y)) => {
            (x - y).abs() <= FLOAT_TOLERANCE * x.abs().max(y.abs())
        }
        _ => x == y,
    }
}

/// Whether `x` is the lower cost or the higher score, and no tie.
pub(super) fn is_better(x: Value, y: Value, is_score: bool) -> bool {
    !ties(x, y) && if is_score { x > y } else { x < y }
}

/// The cells of a column down to the last that is within the bound (Ukkonen's cut-off).
#[derive(Clone, Debug)]
pub(super) struct Column<W> {
    pub(super) cells: Vec<Cell<W>>,
    /// With affine gaps, the same for occurrences that end in an insertion. The last few may be missing.
    pub(super) inserted: Vec<Cell<W>>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Cell<W> {
    /// Infinite where it is over the bound.
    pub(super) weight: W,
    pub(super) start: u64,
}

impl<W: Cost> Cell<W> {
    const OUT: Self = Self { weight: W::INFINITY, start: 0 };

    #[inline(always)]
    fn plus(self, cost: W) -> Self {
        Self { weight: self.weight + cost, ..self }
    }

    /// That of a local occurrence that leaves out so many `rows`, and has this start.
    #[inline(always)]
    fn skipping(model: &PricedPattern<'_, W>, rows: usize, start: Option<u64>) -> Self {
        model
            .skipped
            .get(rows)
            .zip(start)
            .map_or(Self::OUT, |(&weight, start)| Self { weight, start })
    }

    /// The lighter of the two, and on a tie the one that starts later.
    #[inline(always)]
    fn or(self, other: Self) -> Self {
        let ties = (other.weight == self.weight) & (other.start > self.start);
        if (other.weight < self.weight) | ties { other } else { self }
    }

    #[inline(always)]
    fn within(self, bound: W) -> Self {
        if self.weight <= bound { self } else { Self::OUT }
    }
}

impl<W: Cost> Column<W> {
    /// The column before any text.
    pub(super) fn first(model: &PricedPattern<'_, W>, bound: W) -> Self {
        let mut column =
            Self { cells: vec![Cell { weight: W::ZERO, start: 0 }], inserted: Vec::new() };
        column.settle(model, Cell::OUT, Some(0), bound);
        column
    }

    /// Crosses `letter`. An occurrence may start after it, at `next_start`, if that is given.
    #[inline]
    pub(super) fn advance(
        &mut self,
        model: &PricedPattern<'_, W>,
        letter: Letter,
        next_start: Option<u64>,
        bound: W,
    ) {
        if self.cells.len() <= model.pattern.len() {
            self.cells.push(Cell::OUT);
        }
        let insert = model.insert[letter.index()].unwrap_or(W::ZERO);
        if model.costs.opening() > W::ZERO || model.is_local() {
            return self.advance_affine(model, (letter, insert), next_start, bound);
        }
        let mut diagonal = self.cells[0];
        let mut above = match next_start {
            Some(start) => Cell { weight: W::ZERO, start },
            None => diagonal.plus(insert).within(bound),
        };
        self.cells[0] = above;
        let rows = model.pattern.iter().zip(&model.delete);
        for (cell, (&row, &delete)) in self.cells[1..].iter_mut().zip(rows) {
            let from_left = diagonal.plus(model.costs.replace(row, letter)).or(cell.plus(insert));
            above = from_left.or(above.plus(delete)).within(bound);
            diagonal = std::mem::replace(cell, above);
        }
        self.settle(model, Cell::OUT, None, bound);
    }

    fn advance_affine(
        &mut self,
        model: &PricedPattern<'_, W>,
        (letter, insert): (Letter, W),
        next_start: Option<u64>,
        bound: W,
    ) {
        let extend = |gap: Cell<W>, cell: Cell<W>, cost: W| {
            gap.or(cell.plus(model.costs.opening())).plus(cost).within(bound)
        };
        self.inserted.resize(self.cells.len(), Cell::OUT);
        let (mut diagonal, mut deleted) = (self.cells[0], Cell::OUT);
        self.inserted[0] = if next_start.is_some() {
            Cell::OUT
        } else {
            extend(self.inserted[0], diagonal, insert)
        };
        let mut above =
            next_start.map_or(self.inserted[0], |start| Cell { weight: W::ZERO, start });
        self.cells[0] = above;
        let rows = model.pattern.iter().zip(&model.delete);
        for (((cell, inserted), (&row, &delete)), passed) in
            self.cells[1..].iter_mut().zip(&mut self.inserted[1..]).zip(rows).zip(1..)
        {
            (*inserted, deleted) =
                (extend(*inserted, *cell, insert), extend(deleted, above, delete));
            above = diagonal
                .plus(model.costs.replace(row, letter))
                .or(*inserted)
                .or(deleted)
                .or(Cell::skipping(model, passed, next_start))
                .within(bound);
            diagonal = std::mem::replace(cell, above);
        }
        self.settle(model, deleted, next_start, bound);
        self.inserted.truncate(self.cells.len());
    }

    /// Goes on down by deletions, or in a local search from `start`, and drops the cells at the end that are over the bound. `deleted` is the
    /// last cell for occurrences that end in one.
    #[inline]
    fn settle(
        &mut self,
        model: &PricedPattern<'_, W>,
        mut deleted: Cell<W>,
        start: Option<u64>,
        bound: W,
    ) {
        while let Some(&last) = self.cells.last()
            && let Some(&delete) = model.delete.get(self.cells.len() - 1)
            && let gap = deleted.or(last.plus(model.costs.opening())).plus(delete)
            && let next = gap.or(Cell::skipping(model, self.cells.len(), start))
            && next.weight <= bound
        {
            deleted = gap.within(bound);
            self.cells.push(next);
        }
        while self.cells.pop_if(|last| last.weight > bound).is_some() {}
    }

    /// The occurrence that ends here, if one is within the bound.
    #[inline]
    pub(super) fn hit(&self, model: &PricedPattern<'_, W>, bound: W) -> Option<Cell<W>> {
        if !model.is_local() {
            return self.cells.get(model.pattern.len()).copied();
        }
        let each =
            self.cells.iter().zip(model.skipped.iter().rev()).map(|(cell, &rest)| cell.plus(rest));
        each.reduce(Cell::or).filter(|hit| hit.weight <= bound)
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Cell<W>> {
        self.cells.iter().chain(&self.inserted)
    }

    /// The same with other starts. `start` is told the place of each cell that is within the bound, and its start.
    pub(super) fn restarted(&self, start: impl Fn(usize, u64) -> u64) -> Self {
        let [cells, inserted] = [&self.cells, &self.inserted].both(|cells| {
            let moved = |(row, &cell): (usize, &Cell<W>)| {
                if cell.weight == W::INFINITY {
                    cell
                } else {
                    Cell { start: start(row, cell.start), ..cell }
                }
            };
            cells.iter().enumerate().map(moved).collect()
        });
        Self { cells, inserted }
    }

    /// Whether no prefix can be a hit any more.
    pub(super) fn is_spent(&self) -> bool {
        self.cells.is_empty()
    }
}
