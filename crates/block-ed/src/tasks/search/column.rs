//! The plain recurrence, a column at a time, with the start of each cell's occurrence.

use dist_tables::Letter;

use super::model::{Cost, PricedPattern};

/// The cells of a column down to the last that is within the bound (Ukkonen's cut-off).
#[derive(Clone, Debug)]
pub(super) struct Column<W> {
    pub(super) cells: Vec<Cell<W>>,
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
        let mut column = Self { cells: vec![Cell { weight: W::ZERO, start: 0 }] };
        column.settle(model, bound);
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
        self.settle(model, bound);
    }

    /// Goes on down by deletions, and drops the cells at the end that are over the bound.
    #[inline]
    fn settle(&mut self, model: &PricedPattern<'_, W>, bound: W) {
        while let Some(&last) = self.cells.last()
            && let Some(&delete) = model.delete.get(self.cells.len() - 1)
            && last.weight + delete <= bound
        {
            self.cells.push(last.plus(delete));
        }
        while self.cells.pop_if(|last| last.weight > bound).is_some() {}
    }

    /// The occurrence of the whole pattern that ends here, if one is within the bound.
    #[inline]
    pub(super) fn hit(&self, model: &PricedPattern<'_, W>) -> Option<Cell<W>> {
        self.cells.get(model.pattern.len()).copied()
    }

    /// Whether no prefix can be a hit any more.
    pub(super) fn is_spent(&self) -> bool {
        self.cells.is_empty()
    }
}
