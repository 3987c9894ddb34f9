//! A wavefront that drops the diagonals that lag behind the leading point, and proves that they cannot catch up.
//!
//! All that follows from the dropped points is bounded by one row. A level takes that bound only a few letters on,
//! unless the next letters of A also occur in B where the front has not been. If the front arrives before the bound
//! does, its level is the least. If it is overtaken, it goes back and keeps more diagonals for a while.
//!
//! The bound holds by induction on the levels. After one more edit, a dropped point is at most one row past the
//! bound. To extend [`PATTERN`] rows further it must cover the pattern that starts on that row, and a search finds
//! every such extension on the diagonals that can still reach the last corner. An extension that the front has been
//! along adds nothing, since its end is a point of the front or was dropped as one.
//!
//! On a million bases with 10,000 scattered edits it finds a path ten times faster than the band does.

use std::ops::ControlFlow;

use block_ed_kernels::{PATTERN, Words, extend_points, shared_byte_prefix, shared_byte_suffix};

use super::fronts::{ANYWHERE, Strings, Wavefronts};
use super::model::Penalties;
use crate::script::Trail;
use crate::terms::{Both, Size};

/// A point is dropped so many rows behind the leader.
const MARGIN: Size = Size::new(1 << 10, [16, 20, 32]);

/// Each time that it is overtaken the margin grows fourfold for a while, up to this many times the first. A gap
/// that is too long for that is left to other methods.
const WIDEST: i64 = 16;

/// The most memory for fronts that are not traced, and the most that is kept for the next pair.
pub(super) const MOST_BYTES: usize = 2 << 20;

/// A traceback needs all fronts, so those may take this many more bytes for each row. An engine would take more.
const TRACED_BYTES_A_ROW: usize = 4;

/// Rough nanoseconds for a search and for a word that it finds, and the letters that it passes in one.
const PER_SEARCH: usize = 50;
const PER_HIT: usize = 10;
const LETTERS_IN_ONE: usize = 40;

/// Two strings of bytes, read from their starts or from their ends.
pub(super) struct ByteStrings<'b, const IS_BACKWARDS: bool> {
    strings: [&'b [u8]; 2],
    /// The bytes that long extensions have passed.
    pub(super) compared: usize,
}

impl<'b, const IS_BACKWARDS: bool> ByteStrings<'b, IS_BACKWARDS> {
    #[inline(always)]
    pub(super) fn new(strings: [&'b [u8]; 2]) -> Self {
        Self { strings, compared: 0 }
    }

    #[inline(always)]
    pub(super) fn lengths(&self) -> [i64; 2] {
        self.strings.both(|bytes| bytes.len() as i64)
    }

    #[cold]
    #[inline(never)]
    fn extend_far(&mut self, diagonal: i64, row: i32) -> i32 {
        let ([a, b], Ok(i)) = (self.strings, usize::try_from(row)) else { return row };
        let j = i.wrapping_add_signed(diagonal as isize);
        let common = match IS_BACKWARDS {
            true => shared_byte_suffix(&a[..a.len() - i], &b[..b.len() - j]),
            false => shared_byte_prefix(&a[i..], &b[j..]),
        };
        self.compared += common;
        row + common as i32
    }
}

impl<const IS_BACKWARDS: bool> Strings<i32> for ByteStrings<'_, IS_BACKWARDS> {
    #[inline(always)]
    fn extend(&mut self, first: i64, rows: &mut [i32]) {
        extend_points::<_, 1, IS_BACKWARDS>(self.strings, first as i32, rows, |index, row| {
            self.extend_far(first + index as i64, row)
        });
    }
}

#[derive(Default)]
pub(super) struct Pruned {
    fronts: Wavefronts<i32>,
    /// For each level, the row that no dropped point is past. It is negative until one is dropped.
    bounds: Vec<i32>,
    words_of_b: Words,
}

impl Pruned {
    /// In rough nanoseconds, if the edits are spread evenly but for one gap that makes up for the lengths.
    /// `None` where they are so dense that dropped points would keep up.
    pub(super) fn price([a, b]: [&[u8]; 2], penalties: Penalties, levels: usize) -> Option<usize> {
        let lead =
            (a.len() / levels.max(1)).checked_sub(PATTERN).filter(|&lead| lead >= PATTERN / 2)?;
        let [width, searched] =
            [2 * MARGIN.get() / lead, levels].both(|levels| penalties.gaps_within(levels) as usize);
        let points = levels * (width + 2) + a.len().abs_diff(b.len()).pow(2) * penalties.extension;
        Some(
            penalties.price(levels, points)
                + levels * (PER_SEARCH + searched / LETTERS_IN_ONE)
                + a.len() / 16,
        )
    }

    /// The level of a best path, which goes before any `trail`, or one more than `max`. It gives up at a long gap, or
    /// past this `limit` of work.
    #[inline(always)]
    pub(super) fn solve(
        &mut self,
        strings: [&[u8]; 2],
        penalties: Penalties,
        [max, limit]: [usize; 2],
        trail: Option<&mut Trail>,
    ) -> Option<usize> {
        let (bytes, least_margin) = (&mut ByteStrings::<false>::new(strings), MARGIN.get() as i64);
        self.start(bytes, penalties);
        let (mut margin, mut wary_until, mut work) = (least_margin, 0, 0);
        while !self.fronts.has_arrived() {
            if self.fronts.level() == max {
                return Some(max + 1);
            }
            work += penalties.price(1, self.fronts.advance(ANYWHERE, bytes));
            if self.fronts.has_arrived() {
                break;
            }
            let left = limit.checked_sub(work + bytes.compared / 16)?;
            let ((bound, more), leader) =
                (self.chase(strings, penalties, max, left)?, self.fronts.furthest());
            work += more;
            if bound >= leader {
                margin = Some(4 * margin).filter(|&margin| margin <= WIDEST * least_margin)?;
                wary_until = (leader + margin).max(wary_until);
                self.bounds.truncate(self.levels_before(leader - margin));
                self.fronts.go_back_to(self.bounds.len() - 1).then_some(())?;
                continue;
            }
            margin = if leader > wary_until { least_margin } else { margin };
            self.bounds.push(self.fronts.narrow(|_, row| row >= leader - margin).max(bound) as i32);
            if self.fronts.bytes_in_use() > MOST_BYTES && trail.is_none() {
                self.fronts.forget_before(self.levels_before(leader - WIDEST * least_margin) - 1);
            }
            if self.fronts.bytes_in_use()
                > MOST_BYTES + trail.as_ref().map_or(0, |_| TRACED_BYTES_A_ROW * strings[0].len())
            {
                return None;
            }
        }
        if let Some(trail) = trail {
            self.fronts.trace(bytes, trail);
        }
        Some(self.fronts.level())
    }

    /// Frees what a long traceback has taken.
    pub(super) fn shrink(&mut self) {
        if self.fronts.bytes_in_use() > MOST_BYTES {
            self.fronts = Wavefronts::default();
        }
    }

    #[inline(always)]
    fn start(&mut self, bytes: &mut ByteStrings<'_, false>, penalties: Penalties) {
        self.fronts.start(penalties, bytes.lengths(), bytes);
        self.words_of_b.clear();
        self.bounds.clear();
        self.bounds.push(-1);
    }

    /// How many levels have no dropped point at this row or past it. Level 0 always counts.
    fn levels_before(&self, row: i64) -> usize {
        self.bounds.partition_point(|&bound| i64::from(bound) < row).max(1)
    }

    /// The bound at the level that the front has just reached, and the work, up to a `limit`.
    #[inline(always)]
    fn chase(
        &mut self,
        [a, b]: [&[u8]; 2],
        penalties: Penalties,
        max: usize,
        limit: usize,
    ) -> Option<(i64, usize)> {
        let Ok(from) = usize::try_from(self.bounds[self.bounds.len() - 1]).map(|row| row + 1)
        else {
            return Some((-1, 0));
        };
        let (mut furthest, mut work) = (from + PATTERN - 1, PER_SEARCH);
        if let Some(pattern) = a[from..].first_chunk() {
            // A dropped point has come from the main diagonal, and must still get to the last corner's.
            let (level, goal) = (self.fronts.level(), self.fronts.goal());
            let [come, left] = [level, max - level].both(|levels| penalties.gaps_within(levels));
            let [first, last] = [(-come).max(goal - left), come.min(goal + left)]
                .both(|diagonal| from.saturating_add_signed(diagonal as isize));
            let end = b.len().min(last + PATTERN);
            work += end.saturating_sub(first) / LETTERS_IN_ONE;
            let searched = self.words_of_b.search(pattern, (b, first..end), |[at, column]| {
                let row = from + at;
                // Otherwise the front has been to the end of this extension, at no higher level.
                if self.fronts.row(column as i64 - row as i64) <= row as i64 {
                    let common = shared_byte_prefix(&a[row..], &b[column..]);
                    (furthest, work) = (furthest.max(row + common), work + PER_HIT + common / 16);
                }
                if work > limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
            searched.continue_value()?;
        }
        Some((furthest as i64, work))
    }
}

#[cfg(test)]
mod tests {
    use dist_tables::isa::Isa;
    use fastrand::Rng;
    use rstest::rstest;

    use super::*;
    use crate::audit::audit;
    use crate::methods::wavefront::model::tests::{KINDS, level_at, penalties_of};

    /// Drops points at random. No vertex that can still lead to the end may be past both its diagonal's
    /// point and the bound.
    #[test]
    fn audit_dropped_diagonals() {
        audit(KINDS, |case, verdict| {
            let Some((penalties, best @ ..300)) = penalties_of(case) else { return };
            let (rng, strings @ [a, b]) = (&mut case.rng(), case.bytes());
            let max = (best + rng.usize(..6)).saturating_sub(1);
            let (pruned, mut trail) = (&mut Pruned::default(), Trail::default());
            if let Some(found) =
                pruned.solve(strings, penalties, [max, usize::MAX], Some(&mut trail))
            {
                verdict.equal(found, best.min(max + 1), max);
                let weight = Some(case.truth.distance()).filter(|_| best <= max);
                verdict.equal(case.truth.replay(&trail.into()), weight, max);
            }
            let mut near =
                Vec::from_iter(case.vertices().map(|vertex| (level_at(case, vertex), vertex)));
            near.retain(|near| near.0 <= max);
            let bytes = &mut ByteStrings::new(strings);
            pruned.start(bytes, penalties);
            for level in 1..=max.min(best) {
                pruned.fronts.advance(ANYWHERE, bytes);
                let (bound, _) = pruned.chase(strings, penalties, max, usize::MAX).unwrap();
                let least = pruned.fronts.furthest() - rng.i64(0..40);
                let bound = pruned.fronts.narrow(|_, row| row >= least).max(bound);
                let mut furthest_dropped = -1;
                for &(_, vertex @ [i, j]) in near.iter().filter(|near| near.0 <= level) {
                    let may_arrive = (a.len() - i).abs_diff(b.len() - j) as i64
                        <= penalties.gaps_within(max - level);
                    if may_arrive && i as i64 > pruned.fronts.row(j as i64 - i as i64) {
                        verdict.at_most(i as i64, bound, (level, vertex));
                        furthest_dropped = i as i32;
                    }
                }
                verdict.saves((0..least).contains(&bound));
                if bound >= a.len() as i64 {
                    break;
                }
                // Where each edit takes one level, the tightest bound leaves the next step no slack to hide a fault in.
                pruned.bounds.push(if penalties.are_unit() {
                    furthest_dropped
                } else {
                    bound as i32
                });
            }
        });
    }

    /// The plain recurrence on the diagonals within `reach` of the main one.
    fn recurrence(a: &[u8], b: &[u8], reach: usize) -> usize {
        let mut row = Vec::from_iter(0..=b.len());
        for (i, x) in a.iter().enumerate() {
            let first = i.saturating_sub(reach);
            let mut corner = row[first];
            row[first] += 1;
            for j in first..b.len().min(i + reach) {
                let best = (corner + usize::from(*x != b[j])).min(row[j].min(row[j + 1]) + 1);
                corner = std::mem::replace(&mut row[j + 1], best);
            }
        }
        row[b.len()]
    }

    fn noise(rng: &mut Rng, len: usize) -> Vec<u8> {
        (0..len).map(|_| rng.u8(..4)).collect()
    }

    fn with_edits(rng: &mut Rng, text: &[u8], edits: usize, longest: usize) -> Vec<u8> {
        let mut copy = text.to_vec();
        for _ in 0..edits {
            let (at, added) = (rng.usize(..copy.len() - longest), rng.usize(..=longest));
            copy.splice(at..at + rng.usize(..=longest), noise(rng, added));
        }
        copy
    }

    /// The answer, which is the same at every level of vector instructions.
    fn run(strings: [Vec<u8>; 2], most: usize, limit: usize) -> Option<usize> {
        let (pruned, strings) = (&mut Pruned::default(), strings.each_ref().map(Vec::as_slice));
        let mut runs = dist_tables::Simd::ALL.iter().copied().filter_map(Isa::new).map(|isa| {
            isa.enter(|| pruned.solve(strings, Penalties::LEVENSHTEIN, [most, limit], None))
        });
        let first = runs.next().unwrap();
        assert!(runs.all(|run| run == first));
        first
    }

    /// Gaps and bursts hold the leader up, and on repeats dropped points are fast.
    #[test]
    fn it_agrees_with_the_recurrence_on_gaps_bursts_and_repeats() {
        for seed in 0..40 {
            let rng = &mut Rng::with_seed(seed);
            let mut a = noise(rng, 300);
            while a.len() < 6_000 {
                let (len, period) = (rng.usize(50..1500), rng.usize(1..200));
                match rng.u8(..3) {
                    0 => (0..len).for_each(|_| a.push(a[a.len() - period])),
                    _ => a.extend(noise(rng, len)),
                }
            }
            let (points, gaps) = (rng.usize(20..200), rng.usize(..4));
            let b = with_edits(rng, &a, points, 1);
            let b = with_edits(rng, &b, gaps, 150);
            let distance = recurrence(&a, &b, 650);
            for most in [2_000, distance, (distance - 1).max(a.len().abs_diff(b.len()))] {
                let found = run([a.clone(), b.clone()], most, usize::MAX);
                assert_eq!(found, Some(distance), "seed {seed}");
            }
        }
    }

    /// Each string has a gap that the other lacks. Between them the best path falls far behind one that pays
    /// less at first, and more in the end.
    #[rstest]
    fn a_dropped_diagonal_may_win(#[values(30, 60)] period: usize) {
        let rng = &mut Rng::with_seed(period as u64);
        let mut a = noise(rng, period);
        for at in period..12_000 {
            let is_changed = rng.usize(..if at < 6_000 { 400 } else { 40 }) == 0;
            a.push(if is_changed { rng.u8(..4) } else { a[at - period] });
        }
        let b = [&a[period..], &noise(rng, period)].concat();
        let distance = recurrence(&a, &b, 200);
        assert!(distance > period && distance <= 2 * period);
        assert_eq!(run([a, b], 2_000, usize::MAX), Some(distance));
    }

    #[test]
    fn even_edits_take_a_fraction_of_the_points_and_a_gap_widens_it_only_nearby() {
        let rng = &mut Rng::with_seed(0);
        let a = noise(rng, 200_000);
        let mut b = with_edits(rng, &a, 3_000, 1);
        for gap in [0, 300] {
            b.drain(50_000..50_000 + gap);
            let within = |limit| run([a.clone(), b.clone()], 10_000, limit);
            let distance = within(usize::MAX).unwrap();
            let from_both_ends = Penalties::LEVENSHTEIN.price(distance, distance * distance / 2);
            assert_eq!([within(from_both_ends / 3), within(10_000)], [Some(distance), None]);
        }
    }
}
