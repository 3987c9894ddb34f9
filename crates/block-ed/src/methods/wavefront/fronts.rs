//! The wavefront core: the furthest point of each diagonal, for one level of cost after another, and the
//! traceback through those points.
//!
//! This is diagonal transition (Ukkonen, 1985; Myers, 1986), with the three fronts for affine gaps of the wavefront
//! algorithm (Marco-Sola, Moure, Moreto and Espinosa, 2021). Diagonal d holds the points (i, i + d). A front holds,
//! for each diagonal, the greatest row that a path reaches at no more than the front's level.

use std::ops::RangeInclusive;

use block_ed_kernels::Row;

use super::model::{Mismatch, Penalties};
use crate::script::{Edit, Trail};
use crate::terms::Both;

/// Unreached diagonals at each side of a front, so that the next front can read past its ends.
const PADDING: usize = 2;

/// Old fronts are not forgotten until they take at least so many rows.
const LEAST_FORGOTTEN: usize = 2048;

/// All diagonals.
pub(crate) const ANYWHERE: RangeInclusive<i64> = i64::MIN..=i64::MAX;

/// Two strings, as a wavefront reads them.
pub(crate) trait Strings<R> {
    /// Moves a point on each diagonal from `first` up over equal letters. A negative row stays as it is.
    fn extend(&mut self, first: i64, rows: &mut [R]);

    /// For [`Mismatch::ByLetters`]: the cost of pairing the letters after a point, unless two gaps are as cheap.
    fn mismatch(&mut self, _row: i64, _diagonal: i64) -> Option<usize> {
        None
    }
}

/// Where the rows of one level are stored.
#[derive(Clone, Copy)]
struct Front {
    /// The lowest diagonal, and the number of diagonals.
    first: i64,
    len: usize,
    /// The place of the first best row. The rows in an insertion, and in a deletion, each lie `stride` further on.
    start: usize,
    stride: usize,
    /// The greatest row on any diagonal so far.
    furthest: i64,
}

impl Front {
    #[inline(always)]
    fn last(self) -> i64 {
        self.first + self.len as i64 - 1
    }

    /// The rows of the best paths, or of those in a `gap`.
    #[inline(always)]
    fn rows<R>(self, all: &[R], gap: Option<Edit>) -> &[R] {
        let state = gap.map_or(0, |gap| if gap == Edit::Insert { 1 } else { 2 });
        &all[self.start + state * self.stride..][..self.len]
    }
}

/// A point that a traceback has come to.
#[derive(Clone, Copy)]
pub(crate) struct TracePoint {
    /// The cost of the path before it.
    pub(crate) level: usize,
    pub(crate) diagonal: i64,
    pub(crate) row: i64,
    /// The gap that the path is in there.
    gap: Option<Edit>,
}

impl TracePoint {
    pub(crate) fn new(level: usize, diagonal: i64, row: i64) -> Self {
        Self { level, diagonal, row, gap: None }
    }

    /// Whether it is on the grid's first row or column, from where only one gap leads to the corner.
    pub(crate) fn is_at_an_edge(self) -> bool {
        self.row == 0 || self.row + self.diagonal == 0
    }

    /// Puts that gap before the `trail`.
    pub(crate) fn finish(self, trail: &mut Trail) {
        trail.push_gaps([self.row as u64, (self.row + self.diagonal) as u64]);
    }
}

/// The fronts from some level up to the latest. Its buffers serve any number of pairs.
#[derive(Clone)]
pub(crate) struct Wavefronts<R> {
    penalties: Penalties,
    lengths: [i64; 2],
    /// The level of the first of `fronts`.
    oldest: usize,
    fronts: Vec<Front>,
    rows: Vec<R>,
    /// How many of `rows` are in use.
    used: usize,
}

impl<R> Default for Wavefronts<R> {
    fn default() -> Self {
        let (lengths, oldest, fronts, rows, used) = Default::default();
        Self { penalties: Penalties::LEVENSHTEIN, lengths, oldest, fronts, rows, used }
    }
}

impl<R: Row> Wavefronts<R> {
    #[inline(always)]
    fn unreached() -> R {
        R::cut(-R::LARGEST / 2)
    }

    /// Computes level 0 for strings of these lengths, each at most half of [`Row::LARGEST`].
    #[inline(always)]
    pub(crate) fn start(
        &mut self,
        penalties: Penalties,
        lengths: [i64; 2],
        strings: &mut impl Strings<R>,
    ) {
        let stride = 1 + 2 * PADDING;
        (self.penalties, self.lengths, self.oldest, self.used) = (penalties, lengths, 0, 0);
        self.make_room(3 * stride);
        self.rows[..3 * stride].fill(Self::unreached());
        self.rows[PADDING] = R::default();
        strings.extend(0, &mut self.rows[PADDING..=PADDING]);
        self.used = penalties.states() * stride;
        self.fronts.clear();
        self.fronts.push(Front {
            first: 0,
            len: 1,
            start: PADDING,
            stride,
            furthest: self.rows[PADDING].into(),
        });
    }

    #[inline(always)]
    fn make_room(&mut self, more: usize) {
        #[cold]
        fn grow<R: Row>(rows: &mut Vec<R>, len: usize) {
            rows.reserve_exact(len - rows.len());
            rows.resize(len, R::default());
        }
        if self.used + more > self.rows.len() {
            grow(&mut self.rows, (self.used + more) * 3 / 2);
        }
    }

    /// The most memory that it takes until the next level is computed.
    pub(crate) fn bytes(&self) -> usize {
        let needed = self.used + self.fronts.last().map_or(0, |last| 3 * (2 * last.len + 8));
        let rows = self.rows.len() + if needed > self.rows.len() { needed * 3 / 2 } else { 0 };
        rows * size_of::<R>() + 3 * self.fronts.len() * size_of::<Front>()
    }

    /// The memory of the fronts that it holds.
    #[inline(always)]
    pub(crate) fn bytes_in_use(&self) -> usize {
        self.used * size_of::<R>() + self.fronts.len() * size_of::<Front>()
    }

    /// About the memory of fronts of so many `diagonals`, where it forgets old ones.
    pub(crate) fn bytes_for(penalties: Penalties, diagonals: u128) -> u128 {
        diagonals * (2 * (penalties.reach() + 1) * penalties.states() * size_of::<R>()) as u128
    }

    /// The latest level.
    #[inline(always)]
    pub(crate) fn level(&self) -> usize {
        self.oldest + self.fronts.len() - 1
    }

    #[inline(always)]
    fn latest(&self) -> Front {
        self.fronts[self.fronts.len() - 1]
    }

    /// The front so many levels below `level`, if there is such a level.
    #[inline(always)]
    fn below(&self, level: usize, by: usize) -> Option<Front> {
        level.checked_sub(by).map(|level| self.fronts[level - self.oldest])
    }

    /// The lowest diagonal of the latest level, and the best rows from that one up. An unreached one is negative.
    #[inline(always)]
    pub(crate) fn rows(&self) -> (i64, &[R]) {
        (self.latest().first, self.latest().rows(&self.rows, None))
    }

    /// The latest level's best row on a diagonal. It is negative if that is unreached.
    #[inline(always)]
    pub(crate) fn row(&self, diagonal: i64) -> i64 {
        self.row_in(Some(self.latest()), None, diagonal)
    }

    #[inline(always)]
    fn row_in(&self, front: Option<Front>, gap: Option<Edit>, diagonal: i64) -> i64 {
        let row = front
            .and_then(|front| front.rows(&self.rows, gap).get((diagonal - front.first) as usize));
        row.copied().unwrap_or(Self::unreached()).into()
    }

    /// The greatest row on any diagonal.
    #[inline(always)]
    pub(crate) fn furthest(&self) -> i64 {
        self.latest().furthest
    }

    /// The diagonal of the last corner.
    #[inline(always)]
    pub(crate) fn goal(&self) -> i64 {
        self.lengths[1] - self.lengths[0]
    }

    #[inline(always)]
    pub(crate) fn has_arrived(&self) -> bool {
        self.furthest() == self.lengths[0] && self.row(self.goal()) == self.lengths[0]
    }

    /// Computes the next level on those of the `allowed` diagonals that it reaches, and returns how many those are.
    /// If there are none, it computes nothing.
    #[inline(always)]
    pub(crate) fn advance(
        &mut self,
        allowed: RangeInclusive<i64>,
        strings: &mut impl Strings<R>,
    ) -> usize {
        let (penalties, [height, width], before) = (self.penalties, self.lengths, self.latest());
        let [mut low, mut high] = [before.first - 1, before.last() + 1];
        if !penalties.are_unit() {
            let level = self.level() + 1;
            let source = self
                .below(level, penalties.extension)
                .filter(|_| level >= penalties.opening + penalties.extension);
            low = source.map_or(before.first, |source| before.first.min(source.first - 1));
            high = source.map_or(before.last(), |source| before.last().max(source.last() + 1));
        }
        let (first, high) =
            (low.max(*allowed.start()).max(-height), high.min(*allowed.end()).min(width));
        let Ok(len @ 1..) = usize::try_from(high - first + 1) else { return 0 };
        let (start, stride) = (self.used + PADDING, len + 2 * PADDING);
        let mut front = Front { first, len, start, stride, furthest: before.furthest };
        self.make_room(penalties.states() * stride);
        if penalties.are_unit() {
            self.edit_once(front);
        } else {
            self.edit(front, strings);
        }

        let (earlier, rows) = self.rows.split_at_mut(start);
        let rows = &mut rows[..len];
        // A point past the grid's edge goes back to the edge. The point that it came from is at least as near the
        // last corner, so this never makes a path cheaper than the best.
        if before.furthest >= height.min(width - high) {
            for (diagonal, row) in (first..).zip(rows.iter_mut()) {
                *row = (*row).min(R::cut(height.min(width - diagonal)));
            }
        }
        if penalties.extension == 1 {
            strings.extend(first, rows);
        } else {
            // Most points stay where they were, and extending one in a grammar is expensive.
            let earlier = before.rows(earlier, None);
            for (diagonal, row) in (first..).zip(rows.iter_mut()) {
                if earlier.get((diagonal - before.first) as usize) != Some(row) {
                    strings.extend(diagonal, std::slice::from_mut(row));
                }
            }
        }
        front.furthest =
            rows.iter().fold(R::cut(before.furthest), |most, &row| most.max(row)).into();
        self.used += penalties.states() * stride;
        self.fronts.push(front);
        len
    }

    /// Fills a front with the points that one edit leads to, where every edit takes one level.
    #[inline(always)]
    fn edit_once(&mut self, Front { first, len, .. }: Front) {
        let (before, replaces) =
            (self.latest(), R::cut((self.penalties.mismatch != Mismatch::Never).into()));
        let (earlier, own) = self.rows.split_at_mut(self.used);
        let sources = &earlier
            [before.start.wrapping_add_signed((first - before.first) as isize) - 1..][..len + 2];
        own[..PADDING].fill(Self::unreached());
        own[PADDING + len..][..PADDING].fill(Self::unreached());
        let sources = sources.iter().zip(&sources[1..]).zip(&sources[2..]);
        for (row, ((&lower, &same), &higher)) in own[PADDING..].iter_mut().zip(sources) {
            *row = lower.max(same + replaces).max(higher + R::cut(1));
        }
    }

    /// The same for any penalties.
    #[inline(always)]
    fn edit(&mut self, front: Front, strings: &mut impl Strings<R>) {
        let (Penalties { mismatch, opening, extension }, level) =
            (self.penalties, self.level() + 1);
        let (before, opened, extended) =
            (self.latest(), self.below(level, opening + extension), self.below(level, extension));
        let replaced =
            if let Mismatch::Costs(cost) = mismatch { self.below(level, cost) } else { None };
        let (earlier, own) = self.rows.split_at_mut(self.used);
        let own = &mut own[..self.penalties.states() * front.stride];
        own.fill(Self::unreached());
        let (best, gaps) = own.split_at_mut(front.stride);
        let best = &mut best[PADDING..][..front.len];
        let take = |rows: &mut [R], source: Option<Front>, state: Option<Edit>, edit: Edit| {
            if let Some(source) = source {
                let offset = source.first + shift(edit) - front.first;
                raise(
                    rows,
                    source.rows(earlier, state),
                    offset,
                    matches!(edit, Edit::Replace | Edit::Delete),
                );
            }
        };
        take(best, Some(before), None, Edit::Match);
        take(best, replaced, None, Edit::Replace);
        for (state, gap) in [Edit::Insert, Edit::Delete].into_iter().enumerate() {
            if opening == 0 {
                take(best, opened, None, gap);
            } else {
                let rows = &mut gaps[state * front.stride + PADDING..][..front.len];
                take(rows, opened, None, gap);
                take(rows, extended, Some(gap), gap);
                raise(best, rows, 0, false);
            }
        }
        if mismatch == Mismatch::ByLetters {
            for (diagonal, at) in (front.first..=front.last()).zip(front.start..) {
                let (row, _) = self.replacement(level, diagonal, strings);
                self.rows[at] = self.rows[at].max(R::cut(row));
            }
        }
    }

    /// The row that a replacement leads to at `level`, which is negative if none does, and its cost.
    #[inline(always)]
    fn replacement(
        &self,
        level: usize,
        diagonal: i64,
        strings: &mut impl Strings<R>,
    ) -> (i64, usize) {
        let row_below = |by: usize| self.row_in(self.below(level, by), None, diagonal);
        match self.penalties.mismatch {
            Mismatch::Never => (-1, 0),
            Mismatch::Costs(cost) => (row_below(cost) + 1, cost),
            // Only the latest point matters, once it has been there for as long as its letters cost.
            Mismatch::ByLetters => {
                let (row, end) = (row_below(1), self.lengths[0].min(self.lengths[1] - diagonal));
                let cost =
                    (0..end).contains(&row).then(|| strings.mismatch(row, diagonal)).flatten();
                cost.filter(|&cost| row_below(cost) == row).map_or((-1, 0), |cost| (row + 1, cost))
            }
        }
    }

    /// Drops the latest level's outer diagonals up to the first and the last that `keeps` accepts, given the diagonal
    /// and its row. Returns the greatest row that it dropped, which is negative if there was none.
    #[inline(always)]
    pub(crate) fn narrow(&mut self, keeps: impl Fn(i64, i64) -> bool) -> i64 {
        let (first, rows) = self.rows();
        let is_kept = |&at: &usize| keeps(first + at as i64, rows[at].into());
        let from = (0..rows.len()).find(is_kept).expect("some diagonal is kept");
        let to = (from..rows.len()).rfind(is_kept).unwrap_or(from) + 1;
        let dropped = rows[..from]
            .iter()
            .chain(&rows[to..])
            .fold(Self::unreached(), |most, &row| most.max(row));
        let front = self.fronts.last_mut().expect("it has started");
        (front.first, front.start, front.len) =
            (first + from as i64, front.start + from, to - from);
        self.rows[front.start - PADDING..front.start].fill(Self::unreached());
        self.rows[front.start + front.len..][..PADDING].fill(Self::unreached());
        dropped.into()
    }

    /// Lets it forget the fronts that no level after `level` reads.
    #[inline(always)]
    pub(crate) fn forget_before(&mut self, level: usize) {
        let count = (level + 1).saturating_sub(self.oldest + self.penalties.reach());
        let cut = self.fronts[count].start - PADDING;
        if cut >= (self.used - cut).max(LEAST_FORGOTTEN) {
            self.rows.copy_within(cut..self.used, 0);
            self.fronts.drain(..count);
            self.fronts.iter_mut().for_each(|front| front.start -= cut);
            (self.used, self.oldest) = (self.used - cut, self.oldest + count);
        }
    }

    /// Makes `level` the latest again. Returns false if it has forgotten what the next level would read.
    pub(crate) fn go_back_to(&mut self, level: usize) -> bool {
        let is_known = self.oldest == 0 || level + 1 >= self.oldest + self.penalties.reach();
        if is_known && level < self.level() {
            self.fronts.truncate(level + 1 - self.oldest);
            self.used = self.latest().start + self.penalties.states() * self.latest().stride;
        }
        is_known
    }

    /// Puts a best path to the last corner before the `trail`. It has arrived there, and has forgotten nothing.
    pub(crate) fn trace(&self, strings: &mut impl Strings<R>, trail: &mut Trail) {
        let mut cursor = TracePoint::new(self.level(), self.goal(), self.lengths[0]);
        self.trace_back(&mut cursor, 0, strings, trail);
        cursor.finish(trail);
    }

    /// Follows a best path back from `cursor`, until that is at an edge of the grid or below the level `lowest`.
    pub(crate) fn trace_back(
        &self,
        cursor: &mut TracePoint,
        lowest: usize,
        strings: &mut impl Strings<R>,
        trail: &mut Trail,
    ) {
        let Penalties { opening, extension, .. } = self.penalties;
        while cursor.level >= lowest && !cursor.is_at_an_edge() {
            let TracePoint { level, diagonal, row, gap } = *cursor;
            // The rows after one more letter of a gap: where that letter opens the gap, and where it extends one.
            let after = |gap: Edit| {
                let extended = self.below(level, extension).filter(|_| opening > 0);
                [(self.below(level, opening + extension), None), (extended, Some(gap))].both(
                    |(front, state)| {
                        self.row_in(front, state, diagonal - shift(gap))
                            + i64::from(gap == Edit::Delete)
                    },
                )
            };
            if let Some(gap) = gap {
                let is_extended = after(gap)[1] >= row;
                trail.push(gap, 1);
                *cursor = TracePoint {
                    level: level - extension - if is_extended { 0 } else { opening },
                    diagonal: diagonal - shift(gap),
                    row: row - i64::from(gap == Edit::Delete),
                    gap: is_extended.then_some(gap),
                };
                continue;
            }
            let [inserted, deleted] =
                [Edit::Insert, Edit::Delete].both(|gap| after(gap)[0].max(after(gap)[1]));
            let (replaced, cost) = self.replacement(level, diagonal, strings);
            cursor.row = inserted.max(deleted).max(replaced).clamp(0, row);
            trail.push(Edit::Match, (row - cursor.row) as u64);
            if inserted.max(deleted) >= replaced.max(0) {
                cursor.gap = Some(if inserted >= deleted { Edit::Insert } else { Edit::Delete });
            } else if level > 0 {
                trail.push(Edit::Replace, 1);
                (cursor.level, cursor.row) = (level - cost, cursor.row - 1);
            }
        }
    }
}

/// By how many diagonals an edit moves a point up.
#[inline(always)]
fn shift(edit: Edit) -> i64 {
    i64::from(edit == Edit::Insert) - i64::from(edit == Edit::Delete)
}

/// Raises `rows` to `sources`, whose first lies `offset` places on, and one row further if they `go_down`.
#[inline(always)]
fn raise<R: Row>(rows: &mut [R], sources: &[R], offset: i64, go_down: bool) {
    let rows = rows.get_mut(offset.max(0) as usize..).unwrap_or_default();
    let (sources, step) =
        (sources.get((-offset).max(0) as usize..).unwrap_or_default(), R::cut(go_down.into()));
    for (row, &source) in rows.iter_mut().zip(sources) {
        *row = (*row).max(source + step);
    }
}
