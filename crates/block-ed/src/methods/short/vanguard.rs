//! Furthest-reaching diagonals that keep only the *vanguard*: the points near the leading one.
//!
//! All that follows from the dropped points, the *stragglers*, is bounded by one row. An edit takes that only a few
//! letters on, unless the next letters of A also occur in B where the vanguard has not been. A search for those
//! takes a small share of the time of sliding on each diagonal. If the vanguard arrives before that row does, its
//! edits are the distance. If it is overtaken, it goes back and keeps more points for a while.
//!
//! The bound holds by induction on the edits. After one more edit a straggler is at most one row past the bound. To
//! slide [`PATTERN`] rows further it must cover the pattern that starts on that row, and the search finds every
//! such slide on the diagonals that can still reach the last corner. A slide that the vanguard has been along adds
//! nothing, since its end is a point of the vanguard or was dropped as one.

use std::ops::{ControlFlow, Range};

use super::level;
use super::level::{UNREACHED, advance};
use crate::terms::Size;
use block_ed_kernels::{PATTERN, Words, shared_byte_prefix};

/// A point is dropped so many rows behind the leader. When that is overtaken, the next margin holds for a while. A gap
/// that is too long for the last is left to other methods.
const MARGIN: Size = Size::new(1 << 10, [16, 20, 32]);

fn margins() -> [i32; 3] {
    [1, 4, 16].map(|times| times * MARGIN.get() as i32)
}

/// It can go back to one in so many levels.
const LEVELS_APART: Size = Size::new(32, [1, 2, 4]);

/// Rough nanoseconds for a search and for a word that it finds, and the letters that it passes in one.
const PER_SEARCH: usize = 50;
const PER_HIT: usize = 10;
const LETTERS_IN_ONE: usize = 40;

/// All but the rows.
#[derive(Clone)]
struct State {
    edits: usize,
    /// The places of the vanguard's diagonals.
    live: Range<usize>,
    leader: i32,
    /// No straggler is past this row.
    stragglers: i32,
}

#[derive(Default)]
pub(super) struct Vanguard {
    /// The furthest row on each of its diagonals, with the main one in the middle. The others are unreached.
    rows: Vec<i32>,
    spare: Vec<i32>,
    words_of_b: Words,
    /// States to go back to, and the live rows of each.
    marks: Vec<State>,
    marked_rows: Vec<i32>,
}

impl Vanguard {
    /// In rough nanoseconds, if the edits are spread evenly but for one gap that makes up for the `skew`.
    /// `None` where they are so dense that stragglers would keep up.
    pub(super) fn price(rows: usize, skew: usize, edits: usize) -> Option<usize> {
        let lead =
            (rows / edits.max(1)).checked_sub(PATTERN).filter(|&lead| lead >= PATTERN / 2)?;
        let points = edits * (2 * MARGIN.get() / lead + 2) + skew * skew;
        Some(
            level::price(edits, points) + edits * (PER_SEARCH + edits / LETTERS_IN_ONE) + rows / 16,
        )
    }

    /// The distance, or `most + 1` if it is greater. It gives up at a long gap, or past this `limit` of work.
    /// The strings differ at the start, and `b.len() - a.len() <= most <= a.len()`.
    #[inline(always)]
    pub(super) fn distance(
        &mut self,
        strings @ [a, b]: [&[u8]; 2],
        most: usize,
        limit: usize,
    ) -> Option<usize> {
        let (middle, mut state) = (most + 1, self.start(most));
        let (mut margin, mut wary_until, mut work) = (margins()[0], 0, 0);
        while state.edits < most {
            if state.edits.is_multiple_of(LEVELS_APART.get()) {
                self.marked_rows.extend(&self.rows[state.live.clone()]);
                self.marks.push(state.clone());
            }
            work += self.advance(strings, &mut state);
            if self.rows[middle + b.len() - a.len()] == a.len() as i32 {
                return Some(state.edits);
            }
            let (stragglers, more) = self.chase(strings, &state, most, limit.checked_sub(work)?)?;
            (state.stragglers, work) = (stragglers, work + more);
            if state.stragglers >= state.leader {
                margin = margins().into_iter().find(|&wider| wider > margin)?;
                wary_until = (state.leader + margin).max(wary_until);
                state = self.go_back(&state, state.leader - margin);
            } else {
                margin = if state.leader > wary_until { margins()[0] } else { margin };
                self.drop_behind(state.leader - margin, &mut state);
            }
        }
        Some(most + 1)
    }

    /// The first corner, with room for `most` edits.
    #[inline(always)]
    fn start(&mut self, most: usize) -> State {
        let middle = most + 1;
        self.rows.clear();
        self.rows.resize(2 * middle + 1, UNREACHED);
        self.rows[middle] = 0;
        self.words_of_b.clear();
        self.marks.clear();
        self.marked_rows.clear();
        State { edits: 0, live: middle..middle + 1, leader: 0, stragglers: UNREACHED }
    }

    /// Allows the vanguard one more edit, and returns the work.
    #[inline(always)]
    fn advance(&mut self, strings: [&[u8]; 2], state: &mut State) -> usize {
        let live = state.live.start - 1..state.live.end + 1;
        let first = live.start as i32 - (self.rows.len() / 2) as i32;
        self.spare.resize(live.len(), 0);
        let before = &self.rows[live.start - 1..live.end + 1];
        let (leader, work) = advance::<false>(strings, first, before, &mut self.spare);
        self.rows[live.clone()].copy_from_slice(&self.spare);
        (state.edits, state.leader, state.live) = (state.edits + 1, leader, live);
        work
    }

    /// The stragglers' row after the edit that the vanguard has just had, and the work, up to a `limit`.
    #[inline(always)]
    fn chase(
        &mut self,
        [a, b]: [&[u8]; 2],
        &State { edits, stragglers, .. }: &State,
        most: usize,
        limit: usize,
    ) -> Option<(i32, usize)> {
        let Ok(from) = usize::try_from(stragglers + 1) else {
            return Some((UNREACHED, 0));
        };
        let (mut furthest, mut work) = (from + PATTERN - 1, PER_SEARCH);
        if let Some(pattern) = a[from..].first_chunk() {
            // A straggler has come from the main diagonal, and must still get to the last corner's.
            let (goal, left) = (from + b.len() - a.len(), most - edits);
            let first = from.saturating_sub(edits).max(goal.saturating_sub(left));
            let end = b.len().min((from + edits).min(goal + left) + PATTERN);
            work += end.saturating_sub(first) / LETTERS_IN_ONE;
            self.words_of_b
                .search(pattern, (b, first..end), |[at, column]| {
                    let row = from + at;
                    let known = self.rows.get((self.rows.len() / 2 + column).wrapping_sub(row));
                    // Else the vanguard has been to the end of this slide, with no more edits.
                    if known.is_none_or(|&known| known <= row as i32) {
                        let common = shared_byte_prefix(&a[row..], &b[column..]);
                        (furthest, work) =
                            (furthest.max(row + common), work + PER_HIT + common / 16);
                        if work > limit {
                            return ControlFlow::Break(());
                        }
                    }
                    ControlFlow::Continue(())
                })
                .continue_value()?;
        }
        Some((furthest as i32, work))
    }

    /// Makes stragglers of the outer points that are before this row.
    #[inline(always)]
    fn drop_behind(&mut self, row: i32, State { live, stragglers, .. }: &mut State) {
        let is_kept = |&own: &i32| own >= row;
        let rows = &mut self.rows[live.clone()];
        let first = rows.iter().position(is_kept).expect("the leader is kept");
        let end = rows.iter().rposition(is_kept).unwrap_or(first) + 1;
        for place in (0..first).chain(end..rows.len()) {
            *stragglers = std::mem::replace(&mut rows[place], UNREACHED).max(*stragglers);
        }
        *live = live.start + first..live.start + end;
    }

    /// Restores the last mark whose stragglers are before this row, or the first.
    #[cold]
    fn go_back(&mut self, now: &State, row: i32) -> State {
        self.rows[now.live.clone()].fill(UNREACHED);
        loop {
            let state = self.marks.pop().expect("the start is marked");
            let rows = self.marked_rows.drain(self.marked_rows.len() - state.live.len()..);
            if state.stragglers < row || self.marks.is_empty() {
                self.rows[state.live.clone()].copy_from_slice(rows.as_slice());
                return state;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use rstest::rstest;

    use super::*;
    use crate::audit::{Kind, audit};
    use dist_tables::isa::Isa;

    /// Drops points at random. No vertex that can still lead to the end may be past both its diagonal's
    /// point and the stragglers' row.
    #[test]
    fn audit_dropped_diagonals() {
        audit(&[Kind::Levenshtein], |case, verdict| {
            let (rng, [a, b]) = (&mut case.rng(), case.bytes());
            let (is_swapped, prefix) = (a.len() > b.len(), shared_byte_prefix(a, b));
            let strings @ [a, b] =
                if is_swapped { [b, a] } else { [a, b] }.map(|bytes| &bytes[prefix..]);
            let (skew, distance) = (b.len() - a.len(), case.truth.distance() as usize);
            let most = (distance + rng.usize(..6)).saturating_sub(1).max(skew);
            if a.is_empty() || most > a.len() {
                return;
            }
            let vanguard = &mut Vanguard::default();
            if let Some(found) = vanguard.distance(strings, most, usize::MAX) {
                verdict.equal(found, distance.min(most + 1), most);
            }
            let mut state = vanguard.start(most);
            while state.edits < most && state.stragglers < a.len() as i32 {
                vanguard.advance(strings, &mut state);
                state.stragglers = vanguard.chase(strings, &state, most, usize::MAX).unwrap().0;
                vanguard.drop_behind(state.leader - rng.i32(0..40), &mut state);
                let mut furthest_dropped = UNREACHED;
                for (i, j) in (0..=a.len()).flat_map(|i| (0..=b.len()).map(move |j| (i, j))) {
                    let vertex = if is_swapped { [j, i] } else { [i, j] }.map(|at| at + prefix);
                    let is_reached = case.truth.before(vertex) as usize <= state.edits;
                    if is_reached && (i + skew).abs_diff(j) <= most - state.edits {
                        if i as i32 > vanguard.rows[most + 1 + j - i] {
                            verdict.at_most(i as i32, state.stragglers, (state.edits, vertex));
                            furthest_dropped = i as i32;
                        }
                    }
                }
                verdict.saves((0..state.leader).contains(&state.stragglers));
                // The tightest row that holds leaves the next step no slack to hide a fault in.
                state.stragglers = furthest_dropped;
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
    fn run(mut strings: [Vec<u8>; 2], most: usize, limit: usize) -> Option<usize> {
        strings.iter_mut().zip([8, 9]).for_each(|(string, first)| string.insert(0, first));
        strings.sort_by_key(Vec::len);
        let vanguard = &mut Vanguard::default();
        let mut runs = dist_tables::Simd::ALL.iter().copied().filter_map(Isa::new).map(|isa| {
            isa.enter(|| vanguard.distance(strings.each_ref().map(Vec::as_slice), most + 1, limit))
        });
        let first = runs.next().unwrap();
        assert!(runs.all(|run| run == first));
        first.map(|distance| distance - 1)
    }

    /// Gaps and bursts hold the leader up, and on repeats the stragglers are fast.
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
    fn a_straggler_may_win(#[values(30, 60)] period: usize) {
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
            let from_both_ends = level::price(distance, distance * distance / 2);
            assert_eq!([within(from_both_ends / 3), within(10_000)], [Some(distance), None]);
        }
    }
}
