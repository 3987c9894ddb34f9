//! The live part of one row of the grid, as plain steps.

use std::ops::Range;

use dist_tables::Letter;

use super::history::{History, Strand};
use super::stripe::Stripe;
use crate::budget::{Budget, Held};
use crate::methods::band::{Mark, Place, Reach};
use crate::problem::Ceilings;
use crate::terms::{Error, Size};
use block_ed_kernels::Step;

/// Fronts and sides are judged in stretches of this many steps.
pub(super) const GRAIN: Size = Size::new(64, [1, 2, 4]);

pub(crate) struct PlainFront<'g, 'a, S> {
    pub(super) reach: Reach,
    pub(super) strands: [Strand<'g>; 2],
    pub(super) window: Window<S>,
    pub(super) stripe: Stripe<'g, 'a, S>,
    /// The column that the open stripe has come to.
    pub(super) crossed: usize,
    pub(super) history: Option<History<S>>,
    pub(super) cells: u64,
    pub(super) budget: &'a Budget,
}

impl<S> AsRef<Reach> for PlainFront<'_, '_, S> {
    fn as_ref(&self) -> &Reach {
        &self.reach
    }
}

impl<S> Drop for PlainFront<'_, '_, S> {
    fn drop(&mut self) {
        self.budget.add("cells", self.cells);
    }
}

impl<S> PlainFront<'_, '_, S> {
    /// The last row up to `row` that is a multiple of `beat` in the string as it is stored.
    pub(crate) fn on_the_beat(&self, row: usize, beat: usize) -> usize {
        let first = self.strands[0].stored(0..0).start % beat;
        row - (row + beat - first) % beat
    }

    /// The last row of the stripe that is open.
    pub(crate) fn bottom(&self) -> u64 {
        self.reach.row.at + self.stripe.rows.len() as u64
    }

    pub(super) fn columns(&self) -> Range<usize> {
        self.reach.first.place.at as usize..self.reach.last.place.at as usize
    }
}

/// The letters and the steps of some columns, in memory that follows the front's width.
pub(super) struct Window<S> {
    /// The first column that it holds.
    base: usize,
    letters: Vec<Letter>,
    steps: Vec<S>,
    held: Held,
}

impl<S: Step> Window<S> {
    pub(super) fn new(budget: &Budget) -> Self {
        let held = budget.open("a row of the band");
        Self { base: 0, letters: Vec::new(), steps: Vec::new(), held }
    }

    /// Adds zeros to the `live` columns up to `end`, and may forget those before them.
    pub(super) fn extend(
        &mut self,
        strand: Strand<'_>,
        live: Range<usize>,
        end: usize,
    ) -> Result<(), Error> {
        self.steps.truncate(live.end - self.base);
        if end - self.base > self.letters.capacity() {
            let dead = live.start - std::mem::replace(&mut self.base, live.start);
            self.letters.drain(..dead);
            self.steps.drain(..dead);
            let room = ((end - live.start) * 5 / 4 + 4096).min(strand.letters.len() - live.start);
            if room > self.letters.capacity() {
                self.held.set((room * (size_of::<Letter>() + size_of::<S>())) as u128)?;
                self.letters.reserve_exact(room - self.letters.len());
                self.steps.reserve_exact(room - self.steps.len());
            }
        }
        let known = self.base + self.letters.len();
        strand.append(known..end.max(known), &mut self.letters);
        self.steps.resize(end - self.base, S::default());
        Ok(())
    }

    pub(super) fn letters(&self, columns: Range<usize>) -> &[Letter] {
        &self.letters[columns.start - self.base..columns.end - self.base]
    }

    pub(super) fn steps(&self, columns: Range<usize>) -> &[S] {
        &self.steps[columns.start - self.base..columns.end - self.base]
    }

    pub(super) fn both_mut(&mut self, columns: Range<usize>) -> (&[Letter], &mut [S]) {
        let range = columns.start - self.base..columns.end - self.base;
        (&self.letters[range.clone()], &mut self.steps[range])
    }

    /// What a mark changes by across some columns.
    pub(super) fn rise(&self, ceilings: Ceilings<'_>, columns: Range<usize>) -> Mark {
        rise(ceilings, self.letters(columns.clone()), self.steps(columns))
    }
}

/// The place after `letters`.
pub(super) fn span(ceilings: Ceilings<'_>, letters: &[Letter]) -> Place {
    Place { at: letters.len() as u64, ceiling: ceilings.sum(letters).into() }
}

pub(super) fn rise<S: Step>(ceilings: Ceilings<'_>, letters: &[Letter], steps: &[S]) -> Mark {
    Mark { place: span(ceilings, letters), gain: S::total(steps).into() }
}
