//! The pattern with its costs, and the plain recurrence over it, a column at a time.

use dist_tables::{Costs, Letter, Weight};

use super::unknown::Unknown;
use crate::problem::Text;
use crate::problem::last_that_fits;
use crate::terms::{Both, Error, FLOAT_TOLERANCE};
use crate::{CostError, Value};

/// What a search needs of its arithmetic.
pub(super) trait Cost: Weight {
    /// The sum of two weights must stay under this.
    const MOST: f64;

    /// The heaviest weight that ties with this one.
    fn tolerated(self) -> Self;
    fn to_bits(self) -> u64;
    fn value(self, costs: &Costs<Self>, symbols: u128) -> Result<Value, CostError>;
}

impl Cost for i64 {
    const MOST: f64 = (1_u64 << 61) as f64;

    fn tolerated(self) -> Self {
        self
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

    fn tolerated(self) -> Self {
        self * (1.0 + FLOAT_TOLERANCE)
    }

    fn to_bits(self) -> u64 {
        self.to_bits()
    }

    fn value(self, costs: &Costs<Self>, symbols: u128) -> Result<Value, CostError> {
        costs.value(self, symbols)
    }
}

/// Similarities come as costs with a charge for each symbol of both strings. Occurrences differ in
/// length, so here the pattern's symbols carry the whole charge.
pub(super) struct PricedPattern<'a, W> {
    pub(super) costs: Costs<W>,
    pub(super) pattern: &'a [Letter],
    /// The cost of deleting each row.
    pub(super) delete: Vec<W>,
    /// The cost of inserting each letter that a text has.
    pub(super) insert: Vec<Option<W>>,
    /// The weight of the empty occurrence, which no hit passes.
    pub(super) heaviest: W,
    /// The limit on N in a hit, if a text has any.
    pub(super) unknown: Option<Unknown>,
}

impl<'a, W: Cost> PricedPattern<'a, W> {
    pub(super) fn new(
        costs: Costs<W>,
        pattern: &'a [Letter],
        letters: usize,
        texts: &[Text<'_>],
        unknown: Option<Unknown>,
    ) -> Result<Self, Error> {
        let charge = costs.score_per_symbol().unwrap_or(W::ZERO);
        let mut insert = vec![None; letters];
        for (letter, _) in texts.iter().flat_map(Text::histogram) {
            insert[letter.index()] = Some(costs.insert(letter) - charge);
        }

        let delete: Vec<W> = pattern.iter().map(|&letter| costs.delete(letter) + charge).collect();
        if delete.iter().map(|cost| cost.to_f64()).sum::<f64>() + costs.opening().to_f64()
            >= W::MOST
        {
            return Err(Error::Overflow);
        }
        let opening = if pattern.is_empty() { W::ZERO } else { costs.opening() };
        let heaviest = delete.iter().fold(opening, |sum, &cost| sum + cost);
        Ok(Self { costs, pattern, delete, insert, heaviest, unknown })
    }

    /// The same costs for `reversed`, which is the pattern backwards.
    pub(super) fn backwards<'r>(&self, reversed: &'r [Letter]) -> PricedPattern<'r, W> {
        PricedPattern {
            costs: self.costs.clone(),
            pattern: reversed,
            delete: self.delete.iter().rev().copied().collect(),
            insert: self.insert.clone(),
            heaviest: self.heaviest,
            unknown: self.unknown,
        }
    }

    pub(super) fn value(&self, weight: W) -> Result<Value, Error> {
        Ok(weight.value(&self.costs, 2 * self.pattern.len() as u128)?)
    }
}

impl PricedPattern<'_, i64> {
    /// The heaviest weight whose value is at most `max`. A prefix may pass the empty occurrence.
    pub(super) fn weight_within(&self, max: Value) -> i64 {
        let fits = |weight: i128| self.value(weight as i64).is_ok_and(|value| value <= max);
        last_that_fits(i64::MOST as i128, fits) as i64
    }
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
        column.settle(model, Cell::OUT, bound);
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
        if model.costs.opening() > W::ZERO {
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
        self.settle(model, Cell::OUT, bound);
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
        for ((cell, inserted), (&row, &delete)) in
            self.cells[1..].iter_mut().zip(&mut self.inserted[1..]).zip(rows)
        {
            (*inserted, deleted) =
                (extend(*inserted, *cell, insert), extend(deleted, above, delete));
            above = diagonal
                .plus(model.costs.replace(row, letter))
                .or(*inserted)
                .or(deleted)
                .within(bound);
            diagonal = std::mem::replace(cell, above);
        }
        self.settle(model, deleted, bound);
        self.inserted.truncate(self.cells.len());
    }

    /// Goes on down by deletions, and drops the cells at the end that are over the bound. `deleted` is the
    /// last cell for occurrences that end in one.
    #[inline]
    fn settle(&mut self, model: &PricedPattern<'_, W>, mut deleted: Cell<W>, bound: W) {
        while let Some(&last) = self.cells.last()
            && let Some(&delete) = model.delete.get(self.cells.len() - 1)
            && let next = deleted.or(last.plus(model.costs.opening())).plus(delete)
            && next.weight <= bound
        {
            deleted = next;
            self.cells.push(next);
        }
        while self.cells.pop_if(|last| last.weight > bound).is_some() {}
    }

    /// The occurrence of the whole pattern that ends here, if one is within the bound.
    #[inline]
    pub(super) fn hit(&self, model: &PricedPattern<'_, W>) -> Option<Cell<W>> {
        self.cells.get(model.pattern.len()).copied()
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
