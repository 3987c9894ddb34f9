//! Losses that a path cannot avoid where it keeps off the guide.
//!
//! A is cut into chunks, and each chunk into seeds, as in A*PA (Groot Koerkamp and Ivanov, 2024). Take a
//! path that has no vertex of the guide inside a chunk.
//!
//! 1. A seed that it does not pair with an exact copy loses at least `edit`. A replacement spoils one seed.
//!    A gap spoils at most two in part, and each of those takes one letter and half of the opening's loss.
//!    Any seed between those two is deleted whole.
//! 2. The intact seeds lie on copies in B that are off the guide. If their diagonals are at most a bucket
//!    apart, one tally counts them all, and each other seed of the chunk loses `edit`.
//! 3. Otherwise the path has over a bucket of gap letters in the chunk. A bucket is so wide that these alone
//!    lose `edit` for every seed. Under affine costs `edit` may be several times a gap letter's loss.
//!
//! On repeats the bound is weak but no more expensive: a common seed counts as found everywhere.

use std::ops::Range;

use dist_tables::Letter;

use super::route::{Route, after};
use crate::budget::{Budget, each_in_parallel};
use crate::methods::band::CHUNK;
use crate::problem::{Exact, Problem};
use crate::script::Edit;
use crate::terms::{Both, Error, Size};

/// A seed with more occurrences in the band counts as found everywhere.
const MOST_OCCURRENCES: usize = 12;

/// The fewest letters in a seed, and the most.
const SHORTEST: Size = Size::new(4, [2, 4, 4]);
const LONGEST: usize = 32;

#[derive(Clone, Copy)]
pub(crate) struct Seeds {
    len: usize,
    /// The least loss of an alignment of a seed that is not an exact copy.
    edit: u64,
    /// The gap letters that lose as much as `edit`, rounded up.
    gaps_in_an_edit: usize,
    /// How far a path that is good enough can be left of the main diagonal, and right of it.
    reach: [usize; 2],
}

/// The seeds of a chunk on a range of diagonals, two buckets wide.
#[derive(Clone, Copy, Default)]
struct BucketTally {
    seeds: u32,
    /// One more than the row of the last seed counted.
    stamp: usize,
}

impl Seeds {
    /// Seeds for paths that lose at most `loss`, if every edit loses something.
    pub(crate) fn new(
        problem: &Problem<'_>,
        exact: &Exact,
        [rows, columns]: [usize; 2],
        loss: u64,
    ) -> Option<Self> {
        let [best_a, best_b] = problem.best_gains(&exact.gains);
        let in_a = problem.a.histogram().map(|(a, _)| best_a[a.index()]);
        let gap = in_a.chain(problem.b.histogram().map(|(b, _)| best_b[b.index()])).min()?;
        let mismatch = |a: Letter, b: Letter| {
            (best_a[a.index()] + best_b[b.index()]).saturating_add_signed(-2 * exact.gain(a, b))
        };
        // A gap's opening loses twice what it takes off a gain.
        let by_gap = (gap + exact.gains.opening()).min(SHORTEST.get() as u64 * gap);
        let edit = by_gap.min(match exact.uniform() {
            Some([equal, unequal]) if gap as i64 == equal => 2 * equal.abs_diff(unequal),
            // Two letters that the other string lacks lose nothing together.
            Some([equal, unequal]) => {
                let lacks = |text: &crate::problem::Text<'_>, best: &[u64]| {
                    text.histogram().any(|(l, _)| (best[l.index()] as i64) < equal)
                };
                if lacks(&problem.a, best_a) && lacks(&problem.b, best_b) {
                    0
                } else {
                    equal.abs_diff(unequal)
                }
            }
            None => {
                problem.letter_pairs().filter(|(a, b)| a != b).map(|(a, b)| mismatch(a, b)).min()?
            }
        });

        let gaps = usize::try_from(loss.checked_div(gap)?).ok()?;
        let detour = gaps.saturating_sub(rows.abs_diff(columns)) / 2;
        let reach = [
            rows.min(rows.saturating_sub(columns) + detour),
            columns.min(columns.saturating_sub(rows) + detour),
        ];

        // Long enough for a seed to occur in the band about once by chance.
        let chance =
            problem.overlap.matches as f64 / (problem.a.len() as f64 * problem.b.len() as f64);
        let len = (((reach[0] + reach[1] + 1) as f64 / 2.0).ln() / -chance.ln())
            .ceil()
            .max(SHORTEST.get() as f64);
        let gaps_in_an_edit = edit.div_ceil(gap) as usize;
        (edit > 0 && chance < 1.0 && len <= LONGEST as f64 && columns < u32::MAX as usize)
            .then_some(Self { len: len as usize, edit, gaps_in_an_edit, reach })
    }

    /// Ones of twice the length, which show half as much at half the price.
    pub(crate) fn doubled(self) -> Option<Self> {
        (2 * self.len <= LONGEST).then_some(Self { len: 2 * self.len, ..self })
    }

    /// How many there are in so many rows.
    pub(crate) fn count(&self, rows: usize) -> usize {
        rows / self.len
    }

    /// About what they will show for a chunk that does not repeat.
    pub(crate) fn potential(&self) -> u64 {
        (CHUNK.get() / self.len * 9 / 10) as u64 * self.edit
    }

    fn span(&self) -> usize {
        self.reach[0] + self.reach[1] + 1
    }

    /// The bits in the number of a bucket's diagonals.
    fn bucket_bits(&self) -> u32 {
        (CHUNK.get() / self.len * self.gaps_in_an_edit).next_power_of_two().ilog2()
    }

    /// The least loss in each chunk of a path that has no vertex of `guide` inside it.
    pub(crate) fn losses(
        &self,
        strings: [&[Letter]; 2],
        guide: &Route,
        budget: &Budget,
    ) -> Result<Vec<u64>, Error> {
        let (threads, tallies) =
            (rayon::current_num_threads(), (self.span() >> self.bucket_bits()) + 3);
        let bytes = SeedIndex::bytes(self.span()) + size_of::<BucketTally>() * tallies;
        let _held = budget.hold("the index of seeds", (bytes * threads) as u128)?;
        let mut losses = vec![0; strings[0].len().div_ceil(CHUNK.get())];
        let share = losses.len().div_ceil(threads);
        each_in_parallel(losses.chunks_mut(share).enumerate(), |(part, losses)| {
            let first_row = part * share * CHUNK.get();
            let first_column = first_row.saturating_sub(self.reach[0]);
            let mut index = SeedIndex::new(strings[1], self.len, first_column, self.span());
            let mut guide = Follower { runs: guide.runs(), start: [0; 2], run: (Edit::Match, 0) };
            let mut tallies = vec![BucketTally::default(); tallies];
            for (row, loss) in (first_row..).step_by(CHUNK.get()).zip(losses) {
                let chunk = &strings[0][row..strings[0].len().min(row + CHUNK.get())];
                *loss = self.edit * self.edits(row, chunk, &mut index, &mut guide, &mut tallies);
                budget.advance(CHUNK.get() as u64)?;
            }
            Ok::<(), Error>(())
        })?;
        Ok(losses)
    }

    /// The seeds of the chunk on `first_row` that are not common, less the most that occur together.
    fn edits(
        &self,
        first_row: usize,
        chunk: &[Letter],
        index: &mut SeedIndex<'_>,
        guide: &mut Follower<impl Iterator<Item = (Edit, usize)>>,
        tallies: &mut [BucketTally],
    ) -> u64 {
        let (Self { len, reach: [left, right], .. }, bits) = (*self, self.bucket_bits());
        let (mut rare, mut most, mut found) = (0, 0, [0; MOST_OCCURRENCES]);
        for (row, seed) in (first_row..).step_by(len).zip(chunk.chunks_exact(len)) {
            let Some(columns) =
                index.find(seed, row.saturating_sub(left)..row + right + 1, &mut found)
            else {
                continue;
            };
            rare += 1;
            let taken = [1, len - 1].both(|inside| guide.column(row + inside).wrapping_sub(inside));
            for column in columns
                .iter()
                .map(|&column| column as usize)
                .filter(|column| !taken.contains(column))
            {
                // Diagonals are numbered from the band's left edge.
                let first = (column + left - row) >> bits;
                for tally in &mut tallies[first..first + 2] {
                    let earlier = if tally.stamp > first_row { tally.seeds } else { 0 };
                    *tally = BucketTally {
                        seeds: earlier + u32::from(tally.stamp <= row),
                        stamp: row + 1,
                    };
                    most = most.max(tally.seeds);
                }
            }
        }
        (rare - most).into()
    }
}

/// Walks down a route.
struct Follower<R> {
    runs: R,
    start: [usize; 2],
    run: (Edit, usize),
}

impl<R: Iterator<Item = (Edit, usize)>> Follower<R> {
    /// The column at which it leaves `row`. Rows never go back.
    #[inline]
    fn column(&mut self, row: usize) -> usize {
        while after(self.start, self.run)[0] <= row {
            let Some(next) = self.runs.next() else { break };
            self.start = after(self.start, std::mem::replace(&mut self.run, next));
        }
        after(self.start, (self.run.0, row - self.start[0]))[1]
    }
}

const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// Columns are entered this many at a time.
const BATCH: usize = 256;

/// A chain of columns for each hash, the latest first, in memory that follows the window.
pub(super) struct SeedIndex<'a> {
    b: &'a [Letter],
    len: usize,
    /// The bits by which a letter moves the rolling hash, and the mask that forgets old letters.
    shift: u32,
    mask: u64,
    /// The next column to enter.
    next: usize,
    /// One more than the latest column with each hash.
    heads: Vec<u32>,
    /// For each column, in a ring: the entry that it displaced, and more bits of its hash.
    links: Vec<(u32, u32)>,
}

impl<'a> SeedIndex<'a> {
    /// An index of seeds of `len` letters, at most 32, from the column `first`, for windows of up to
    /// `span` columns.
    pub(super) fn new(b: &'a [Letter], len: usize, first: usize, span: usize) -> Self {
        let (size, shift) = (Self::size(span), 64 / len as u32);
        let mask = u64::MAX >> (64 - shift * len as u32);
        Self { b, len, shift, mask, next: first, heads: vec![0; size], links: vec![(0, 0); size] }
    }

    pub(super) fn bytes(span: usize) -> usize {
        12 * Self::size(span)
    }

    fn size(span: usize) -> usize {
        (span + BATCH).next_power_of_two()
    }

    #[inline]
    fn roll(&self, hash: u64, letter: Letter) -> u64 {
        (hash << self.shift).wrapping_add(letter.0.into())
    }

    /// The chain and the tag of a rolling hash.
    #[inline]
    fn place(&self, hash: u64) -> (usize, u32) {
        let mixed = (hash & self.mask).wrapping_mul(MULTIPLIER);
        ((mixed >> (64 - self.heads.len().trailing_zeros())) as usize, (mixed >> 16) as u32)
    }

    /// The columns in `window` where `seed` starts, and rarely one where it does not. Returns `None`
    /// if they may not fit in `found`. Windows never move left.
    #[inline]
    pub(super) fn find<'f>(
        &mut self,
        seed: &[Letter],
        window: Range<usize>,
        found: &'f mut [u32],
    ) -> Option<&'f [u32]> {
        if self.next < window.end {
            self.enter(window.end + BATCH - 1);
        }
        let (chain, tag) = self.place(seed.iter().fold(0, |hash, &letter| self.roll(hash, letter)));
        let (mut entry, mut count) = (self.heads[chain] as usize, 0);
        for _ in 0..2 * found.len() {
            if entry <= window.start {
                return Some(&found[..count]);
            }
            let (older, other) = self.links[(entry - 1) & (self.links.len() - 1)];
            *found.get_mut(count)? = entry as u32 - 1;
            count += usize::from(other == tag && entry <= window.end);
            entry = older as usize;
        }
        None
    }

    fn enter(&mut self, end: usize) {
        let first = std::mem::replace(&mut self.next, end);
        let Some((head, rest)) = self.b.get(first..).and_then(|b| b.split_at_checked(self.len - 1))
        else {
            return;
        };
        let mut hash = head.iter().fold(0, |hash, &letter| self.roll(hash, letter));
        let ring = self.links.len() - 1;
        for (column, &letter) in (first..end).zip(rest) {
            hash = self.roll(hash, letter);
            let (chain, tag) = self.place(hash);
            self.links[column & ring] =
                (std::mem::replace(&mut self.heads[chain], column as u32 + 1), tag);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audit::{Case, Cell, Effort, FAR, Kind, Verdict, audit, search};

    /// Few cases have both the costs and the long gap that make this bound tight.
    const EFFORT: Effort = Effort { threads: 1, rounds: 8 };

    /// Compares the loss of each chunk with that of its best alignment off the guide.
    fn chunks_lose_what_seeds_say(
        case: &Case<'_>,
        verdict: &mut Verdict,
        seeds: Seeds,
        guide: &Route,
    ) {
        let (on_the_guide, edges) = (guide.vertices(), case.truth.losses());
        let (losses, half) =
            (seeds.losses(case.strings, guide, case.budget).unwrap(), edges.opening / 2);
        for (first, loss) in (0..).step_by(CHUNK.get()).zip(losses).filter(|chunk| chunk.1 > 0) {
            let last = case.strings[0].len().min(first + CHUNK.get());
            // A gap that crosses the chunk's edge has half of its opening inside.
            let grid = edges.fill_rows(first..=last, |vertex @ [i, j], cell| match i {
                _ if j + seeds.reach[0] < i || j > i + seeds.reach[1] => Cell::NONE,
                _ if i == first => Cell { best: 0, gaps: [half, FAR] },
                _ if i < last && on_the_guide.contains(&vertex) => Cell::NONE,
                _ => cell,
            });
            let least = grid[last].iter().map(|cell| cell.best.min(cell.gaps[0] - half)).min();
            verdict.at_most(loss as i64 * case.truth.unit(), least.unwrap(), ("chunk", first));
            verdict.saves(true);
        }
    }

    /// The same for the widest reach and no guide to speak of, where the seeds claim the most.
    fn off_a_guide_of_gaps(case: &Case<'_>, verdict: &mut Verdict, alter: fn(Seeds) -> Seeds) {
        if let Some(seeds) = Seeds::new(case.problem, case.exact, case.truth.end(), u32::MAX.into())
        {
            chunks_lose_what_seeds_say(case, verdict, alter(seeds), &Route::of_gaps(case));
        }
    }

    #[test]
    fn audit_seeds_near_a_guide() {
        audit(Kind::ALL, |case, verdict| {
            let (rng, truth, end) = (&mut case.rng(), case.truth, case.truth.end());
            let whole = truth.ceilings().iter().map(|sums| sums[sums.len() - 1]).sum::<i64>();
            let loss = rng.u64(..=whole as u64);
            let Some(seeds) = Seeds::new(case.problem, case.exact, end, loss) else { return };
            let seeds = seeds.doubled().filter(|_| rng.u8(..4) == 0).unwrap_or(seeds);
            chunks_lose_what_seeds_say(case, verdict, seeds, &Route::poor(case, rng));
            let [left, right] = seeds.reach;
            for [i, j] in case.vertices().filter(|&[i, j]| j + left < i || j > i + right) {
                let least = whole - 2 * truth.gain(end, truth.through([i, j]));
                verdict.at_most(loss + 1, least, ("out of reach", [i, j]));
            }
        });
    }

    #[test]
    fn audit_seeds_far_from_the_guide() {
        let outcome = search(Kind::ALL, EFFORT, |case, verdict| {
            off_a_guide_of_gaps(case, verdict, |seeds| seeds)
        });
        outcome.unwrap_or_else(|fault| panic!("{fault}"));
    }

    /// With only as many diagonals in a bucket as a chunk has seeds, one long gap is charged as many short ones.
    #[test]
    fn the_audit_finds_buckets_that_are_too_narrow_for_affine_gaps() {
        let narrow = |case: &Case<'_>, verdict: &mut Verdict| {
            off_a_guide_of_gaps(case, verdict, |seeds| Seeds { gaps_in_an_edit: 1, ..seeds });
        };
        for kind in [Kind::Affine, Kind::Scores] {
            let outcome = search(&[kind], EFFORT, narrow);
            assert!(outcome.is_err_and(|fault| fault.contains("chunk")), "{kind:?}");
        }
    }
}
