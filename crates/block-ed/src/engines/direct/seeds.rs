//! Losses that no path can avoid, from short substrings of A that B lacks.
//!
//! A is cut into chunks, and each chunk into seeds. An alignment of a chunk with fewer edits than
//! it has seeds keeps some seeds intact, on nearby diagonals. So where few seeds occur together in
//! B, the chunk loses an edit for each of the others. Where many do, the kernel can find the exact
//! least loss, with free ends. On a mutated copy that is one place a chunk, the bound is nearly the
//! distance, and the band shrinks to a sliver.
//!
//! On repeats the bound is weak but no dearer: a common seed counts as found everywhere, and only a
//! few places are looked at.

use std::ops::Range;

use dist_tables::{Gains, Letter};
use rayon::prelude::*;

use super::seed_index::SeedIndex;
use super::strings::Strings;
use super::stripe::Stripe;
use crate::budget::Budget;
use crate::kernel::{Kernels, Step};
use crate::problem::Problem;
use crate::terms::Error;

/// The rows of a chunk. Each cut between chunks forgives a little loss.
pub(super) const CHUNK: usize = 1024;

/// A seed with more occurrences in the band counts as found everywhere.
const MOST_OCCURRENCES: usize = 12;

/// How many places the kernel looks at for one chunk.
const MOST_PLACES: usize = 2;

pub(super) struct Seeds {
    len: usize,
    /// The least loss of an alignment of a seed that is not an exact copy.
    edit: u64,
    /// How far a path that is good enough can be left of the main diagonal, and right of it.
    reach: [usize; 2],
}

/// The seeds of a chunk on a range of diagonals, two buckets wide.
#[derive(Clone, Copy, Default)]
struct Window {
    seeds: u32,
    /// One more than the row of the last seed counted.
    stamp: usize,
    diagonals: [usize; 2],
}

impl Seeds {
    /// Seeds for paths that lose at most `loss`, if every edit loses something.
    pub(super) fn new(
        problem: &Problem<'_>,
        gains: &Gains,
        strings: &Strings<'_>,
        loss: u64,
    ) -> Option<Self> {
        let [best_a, best_b] = strings.best;
        let in_a = problem.a.census().map(|(a, _)| best_a[a.index()]);
        let gap = in_a.chain(problem.b.census().map(|(b, _)| best_b[b.index()])).min()?;
        let mismatch =
            |a: Letter, b: Letter| best_a[a.index()] + best_b[b.index()] - 2 * gains.gain(a, b);
        let edit = gap.min(match gains.uniform() {
            Some((equal, unequal)) if gap == equal => 2 * (equal - unequal),
            // Two letters that the other string lacks lose nothing together.
            Some((equal, unequal)) => {
                let lacks = |text: &crate::problem::Text<'_>, best: &[u64]| {
                    text.census().any(|(l, _)| best[l.index()] < equal)
                };
                if lacks(&problem.a, best_a) && lacks(&problem.b, best_b) {
                    0
                } else {
                    equal - unequal
                }
            }
            None => {
                problem.letter_pairs().filter(|(a, b)| a != b).map(|(a, b)| mismatch(a, b)).min()?
            }
        });
        let (rows, columns) = (strings.a.len(), strings.b.len());
        let gaps = usize::try_from(loss.checked_div(gap)?).ok()?;
        let detour = gaps.saturating_sub(rows.abs_diff(columns)) / 2;
        let reach = [
            rows.min(rows.saturating_sub(columns) + detour),
            columns.min(columns.saturating_sub(rows) + detour),
        ];

        // Long enough for a seed to occur in the band about once by chance.
        let both =
            problem.counts[0].iter().zip(&problem.counts[1]).map(|(&a, &b)| a as f64 * b as f64);
        let chance = both.sum::<f64>() / (problem.a.len() as f64 * problem.b.len() as f64);
        let len = (((reach[0] + reach[1] + 1) as f64 / 2.0).ln() / -chance.ln()).ceil().max(4.0);
        (edit > 0 && chance < 1.0 && len <= 32.0 && columns < u32::MAX as usize).then_some(Self {
            len: len as usize,
            edit,
            reach,
        })
    }

    /// The largest loss that they can show for a row.
    pub(super) fn potential(&self) -> f64 {
        self.edit as f64 / self.len as f64
    }

    /// The bytes that each thread needs.
    pub(super) fn bytes(&self) -> usize {
        SeedIndex::bytes(self.span()) + size_of::<Window>() * self.span() / (CHUNK / self.len)
    }

    fn span(&self) -> usize {
        self.reach[0] + self.reach[1] + 1
    }

    /// The least loss in each chunk. With `verify`, the kernel looks at the likeliest places.
    pub(super) fn losses<S: Step>(
        &self,
        problem: &Problem<'_>,
        budget: &Budget,
        gains: &Gains,
        strings: &Strings<'_>,
        verify: bool,
    ) -> Result<Vec<u64>, Error> {
        let mut losses = vec![0; strings.a.len().div_ceil(CHUNK)];
        let share = losses.len().div_ceil(rayon::current_num_threads());
        losses.par_chunks_mut(share).enumerate().try_for_each(|(part, losses)| {
            let first_row = part * share * CHUNK;
            let mut search = ChunkMatcher::<S> {
                seeds: self,
                strings,
                index: SeedIndex::new(
                    &strings.b,
                    self.len,
                    first_row.saturating_sub(self.reach[0]),
                    self.span(),
                ),
                windows: vec![Window::default(); self.span() / (CHUNK / self.len) + 3],
                touched: Vec::new(),
                stripe: Stripe::new(Kernels::of(problem, gains), budget),
                steps: Vec::new(),
            };
            for (row, loss) in (first_row..).step_by(CHUNK).zip(losses) {
                *loss = search.least_loss(
                    row..strings.a.len().min(row + CHUNK),
                    if verify { MOST_PLACES } else { 0 },
                )?;
                budget.advance(CHUNK as u64)?;
            }
            Ok::<(), Error>(())
        })?;
        Ok(losses)
    }
}

/// Diagonals are numbered from the band's left edge.
struct ChunkMatcher<'a, S> {
    seeds: &'a Seeds,
    strings: &'a Strings<'a>,
    index: SeedIndex<'a>,
    windows: Vec<Window>,
    touched: Vec<usize>,
    stripe: Stripe<'a, S>,
    steps: Vec<S>,
}

impl<S: Step> ChunkMatcher<'_, S> {
    fn least_loss(&mut self, rows: Range<usize>, mut places: usize) -> Result<u64, Error> {
        let rare = self.tally(&rows);
        let mut least = u64::from(rare) * self.seeds.edit;
        while let Some(&at) = self.touched.iter().max_by_key(|&&at| self.windows[at].seeds) {
            let bound = u64::from(rare - self.windows[at].seeds) * self.seeds.edit;
            if bound >= least || places == 0 || self.windows[at].seeds < rare / 8 + 3 {
                least = least.min(bound);
                break;
            }
            // An alignment with under `rare` edits stays that near the diagonals of its seeds.
            let (mut low, mut high) = (usize::MAX, 0);
            for window in self.windows[at.saturating_sub(1)..=at + 1]
                .iter_mut()
                .filter(|window| window.seeds > 0)
            {
                (low, high, window.seeds) =
                    (low.min(window.diagonals[0]), high.max(window.diagonals[1]), 0);
            }
            let (margin, left) = (rare as usize, self.seeds.reach[0]);
            let end = (rows.end + high + margin).saturating_sub(left).min(self.strings.b.len());
            least = least
                .min(self.align(&rows, (rows.start + low).saturating_sub(left + margin)..end)?);
            places -= 1;
        }
        self.touched.drain(..).for_each(|at| self.windows[at].seeds = 0);
        Ok(least)
    }

    /// Counts the chunk's seeds in each window, and returns how many seeds are not common.
    fn tally(&mut self, rows: &Range<usize>) -> u32 {
        let Seeds { len, reach: [left, right], .. } = *self.seeds;
        let (bucket, mut rare, mut found) = ((CHUNK / len) as u32, 0, [0; MOST_OCCURRENCES]);
        for (row, seed) in
            rows.clone().step_by(len).zip(self.strings.a[rows.clone()].chunks_exact(len))
        {
            let Some(columns) =
                self.index.find(seed, row.saturating_sub(left)..row + right + 1, &mut found)
            else {
                continue;
            };
            rare += 1;
            for diagonal in columns.iter().map(|&column| column as usize + left - row) {
                let first = (diagonal as u64 / u64::from(bucket)) as usize;
                for (at, window) in (first..).zip(&mut self.windows[first..first + 2]) {
                    if window.seeds == 0 {
                        self.touched.push(at);
                        window.diagonals = [diagonal; 2];
                    }
                    window.seeds +=
                        u32::from(std::mem::replace(&mut window.stamp, row + 1) != row + 1);
                    window.diagonals =
                        [window.diagonals[0].min(diagonal), window.diagonals[1].max(diagonal)];
                }
            }
        }
        rare
    }

    /// At most the least loss of the rows against any part of these columns.
    fn align(&mut self, rows: &Range<usize>, columns: Range<usize>) -> Result<u64, Error> {
        let ([best_a, best_b], columns) = (self.strings.best, &self.strings.b[columns]);
        // A free start: the top row gains half of each column's ceiling, rounded up.
        let mut ceiling = 0_u64;
        self.steps.clear();
        self.steps.extend(columns.iter().map(|letter| {
            let before = ceiling.div_ceil(2);
            ceiling += best_b[letter.index()];
            S::narrow(ceiling.div_ceil(2) - before)
        }));
        let rows = &self.strings.a[rows.clone()];
        for part in rows.chunks(self.stripe.rows_for(CHUNK)) {
            self.stripe.start(part)?;
            self.stripe.cross(columns, &mut self.steps)?;
        }
        let mut loss = rows.iter().map(|letter| best_a[letter.index()]).sum::<u64>() as i64;
        let mut least = loss;
        for (letter, step) in columns.iter().zip(&self.steps) {
            loss += best_b[letter.index()] as i64 - 2 * step.widen() as i64;
            least = least.min(loss);
        }
        Ok(least.max(0) as u64)
    }
}
