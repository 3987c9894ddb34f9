//! SMAWK itself, for rows whose spans move only to the right.
//!
//! Level `k` holds every `2^k`-th row, so that no list of rows is ever built. Entries left of a span
//! count as infinite and falling, and those right of it as infinite and rising. That keeps the
//! matrix totally monotone, and needs no value for infinity.

use alloc::vec::Vec;
use core::ops::Range;

use crate::Extremum;

/// A level is reduced only if it has over this many columns to a row. Scanning a column costs much
/// less than the unpredictable branches that would eliminate it.
const COLUMNS_PER_ROW: usize = 8;

/// For the same reason, a matrix with fewer rows and columns than these is not reduced at all. It has
/// at most seven levels, so the bound on look-ups holds.
const SMALL: (usize, usize) = (128, 4096);

/// What a search needs to know about its matrix.
pub(crate) struct Problem<E, S, B> {
    pub(crate) rows: usize,
    pub(crate) columns: usize,
    pub(crate) entry: E,
    /// The columns that exist in a row: never empty, with ends that never move left.
    pub(crate) span: S,
    /// Whether the first value is strictly better than the second.
    pub(crate) beats: B,
}

#[derive(Clone, Debug)]
pub(crate) struct RowSearch<T> {
    /// The best entry of each row, after [`RowSearch::run`].
    pub(crate) found: Vec<Extremum<T>>,
    /// The surviving columns of each reduced level in progress, one list after another.
    survivors: Vec<usize>,
    /// While reducing: the `k`-th column so far, with its entry in the level's `k`-th row. Where
    /// that is outside the span, the value is left over from earlier and is never compared.
    stack: Vec<Extremum<T>>,
}

impl<T> RowSearch<T> {
    pub(crate) const fn new() -> Self {
        Self { found: Vec::new(), survivors: Vec::new(), stack: Vec::new() }
    }

    /// Makes room for any matrix of up to `rows` rows.
    pub(crate) fn reserve(&mut self, rows: usize) {
        self.found.clear();
        self.found.reserve(rows);
        self.survivors.reserve(2 * rows);
        self.stack.clear();
        self.stack.reserve(rows);
    }
}

impl<T: Copy> RowSearch<T> {
    pub(crate) fn run<E, S, B>(&mut self, problem: &Problem<E, S, B>)
    where
        E: Fn(usize, usize) -> T,
        S: Fn(usize) -> Range<usize>,
        B: Fn(&T, &T) -> bool,
    {
        if problem.rows == 0 || problem.columns == 0 {
            self.found.clear();
            return;
        }
        // Every slot is overwritten, so values left by an earlier run can stay.
        self.found.truncate(problem.rows);
        if self.found.len() < problem.rows {
            let index = (problem.span)(0).start;
            self.found.resize(problem.rows, Extremum { index, value: (problem.entry)(0, index) });
        }
        self.solve(problem, 0, None);
    }

    /// Solves the rows of `level` among the `listed` survivors, or else among all columns.
    fn solve<E, S, B>(
        &mut self,
        problem: &Problem<E, S, B>,
        level: u32,
        mut listed: Option<Range<usize>>,
    ) where
        E: Fn(usize, usize) -> T,
        S: Fn(usize) -> Range<usize>,
        B: Fn(&T, &T) -> bool,
    {
        let (rows, stride) = (problem.rows >> level, 1 << level);
        let mark = self.survivors.len();
        if rows > 1 {
            let small = problem.rows < SMALL.0 && problem.columns < SMALL.1;
            let columns = listed.as_ref().map_or(problem.columns, Range::len);
            if !small && columns > COLUMNS_PER_ROW * rows {
                self.stack.resize(rows, self.found[0]);
                let (stack, survivors) = (&mut self.stack[..], &mut self.survivors);
                let kept = match listed {
                    None => problem.reduce(level, 0..problem.columns, stack),
                    Some(list) => problem.reduce(level, survivors[list].iter().copied(), stack),
                };
                survivors.extend(stack[..kept].iter().map(|survivor| survivor.index));
                listed = Some(mark..self.survivors.len());
            }
            self.solve(problem, level + 1, listed.clone());
        }
        match listed {
            None => problem.interpolate_all(stride, &mut self.found),
            Some(list) => {
                problem.interpolate_listed(stride, &self.survivors[list], &mut self.found)
            }
        }
        self.survivors.truncate(mark);
    }
}

impl<T: Copy, E, S, B> Problem<E, S, B>
where
    E: Fn(usize, usize) -> T,
    S: Fn(usize) -> Range<usize>,
    B: Fn(&T, &T) -> bool,
{
    /// Keeps at most one column for each row of `level`, the best ones among them, at the start of
    /// `stack`. Returns their number.
    fn reduce(
        &self,
        level: u32,
        columns: impl Iterator<Item = usize>,
        stack: &mut [Extremum<T>],
    ) -> usize {
        let row_at = |place: usize| ((place + 1) << level) - 1;
        let mut kept = 0;
        for column in columns {
            let before = kept;
            while kept > 0 {
                let (rival, row) = (&mut stack[kept - 1], row_at(kept - 1));
                let span = (self.span)(row);
                if column >= span.end {
                    if rival.index >= span.start {
                        break;
                    }
                } else if column >= span.start {
                    let value = (self.entry)(row, column);
                    if rival.index >= span.start && !(self.beats)(&value, &rival.value) {
                        break;
                    }
                    rival.value = value;
                }
                rival.index = column;
                kept -= 1;
            }
            if kept < before {
                kept += 1;
            } else if let Some(slot) = stack.get_mut(kept) {
                slot.index = column;
                if (self.span)(row_at(kept)).contains(&column) {
                    slot.value = (self.entry)(row_at(kept), column);
                }
                kept += 1;
            }
        }
        kept
    }

    /// Solves the rows that lie midway between solved rows, `stride` away on either side.
    fn interpolate_all(&self, stride: usize, found: &mut [Extremum<T>]) {
        let (mut row, mut from) = (stride - 1, 0);
        while row < found.len() {
            let to = found.get(row + stride).map_or(self.columns - 1, |next| next.index);
            let span = (self.span)(row);
            let first = from.max(span.start);
            found[row] = self.best(row, first, first + 1..span.end.min(to + 1));
            (row, from) = (row + 2 * stride, to);
        }
    }

    /// The same, among the given columns only.
    fn interpolate_listed(&self, stride: usize, columns: &[usize], found: &mut [Extremum<T>]) {
        let (mut row, mut cursor) = (stride - 1, 0);
        while row < found.len() {
            let to = found.get(row + stride).map_or(self.columns - 1, |next| next.index);
            let span = (self.span)(row);
            // A column is dropped only for a rival in the same spans, so each span keeps one.
            while columns[cursor] < span.start {
                cursor += 1;
            }
            let end = span.end.min(to + 1);
            let rest = columns[cursor + 1..].iter().copied().take_while(|&column| column < end);
            found[row] = self.best(row, columns[cursor], rest);
            while cursor + 1 < columns.len() && columns[cursor] < to {
                cursor += 1;
            }
            row += 2 * stride;
        }
    }

    #[inline]
    fn best(&self, row: usize, first: usize, rest: impl Iterator<Item = usize>) -> Extremum<T> {
        let mut best = Extremum { index: first, value: (self.entry)(row, first) };
        for index in rest {
            let value = (self.entry)(row, index);
            let better = (self.beats)(&value, &best.value);
            best.index = core::hint::select_unpredictable(better, index, best.index);
            best.value = if better { value } else { best.value };
        }
        best
    }
}
