//! Any exact costs on short strings, by filling their whole grids: one pair with any ends, or many with one kernel.

use std::ops::Range;

use block_ed_kernels::{
    AnyKernel, Kernels, Layout, Pairs, SmallGrid, UnitCosts, WordMasks, with_step,
};
use dist_tables::Letter;
use dist_tables::isa::Isa;

use super::binding::{Binding, Uniform, gain};
use crate::problem::Exact;
use crate::script::{Edit, Trail};
use crate::terms::{Both, FreeEnd, Total};

/// The most lanes in a grid: for a weight under linear gaps, for any other, and for a path. Past that an engine
/// pays, since it keeps to a band or has narrower lanes.
const MOST_LINEAR: usize = 1 << 17;
const MOST_WEIGHED: usize = 1 << 19;
const MOST_TRACED: usize = 1 << 20;

/// The plain recurrence is the faster up to so many symbols in a row, and so many cells.
const LONGEST_PLAIN: usize = 16;
const PLAIN_CELLS: usize = 64;

pub(crate) struct Weighted {
    grid: SmallGrid,
    /// For each string, what leaving out each prefix gains over a gap.
    spared: [Vec<u32>; 2],
    backwards: [Vec<u8>; 2],
}

fn fits([a, b]: [&[u8]; 2], most_lanes: usize) -> bool {
    SmallGrid::size([a.len(), b.len()]) <= most_lanes
}

/// The cost of a gap's letter.
#[inline]
fn gap(binding: &Binding, axis: usize, byte: u8) -> i64 {
    let letter = Letter(byte.into());
    if axis == 0 { binding.costs.delete(letter) } else { binding.costs.insert(letter) }
}

/// The grid from corner to corner. No path gains more than all gaps weigh.
fn layout<'l>(strings: [&'l [u8]; 2], binding: &'l Binding) -> Layout<'l> {
    let costs = &binding.costs;
    let (pairs, gaps) = match &binding.table {
        Some(table) => (
            Pairs::Table { gains: &table.gains, width: table.width },
            [0, 1].both(|axis| strings[axis].iter().map(|&byte| gap(binding, axis, byte)).sum()),
        ),
        None => (
            Pairs::Uniform([0, 1].both(|other| gain(costs, Letter(0), Letter(other)))),
            [0, 1].both(|axis| gap(binding, axis, 0) * strings[axis].len() as i64),
        ),
    };
    let (opening, most) = (costs.opening(), gaps[0] + gaps[1]);
    Layout { strings, pairs, opening, most, starts: [None; 2], starts_inside: false, peaks: None }
}

impl Weighted {
    pub(crate) fn new(isa: Isa) -> Self {
        Self {
            grid: SmallGrid::new(isa),
            spared: Default::default(),
            backwards: Default::default(),
        }
    }

    /// In rough nanoseconds, if it can trace a path through these strings.
    pub(crate) fn price(strings @ [a, b]: [&[u8]; 2]) -> Option<usize> {
        fits(strings, MOST_TRACED)
            .then(|| 100 + 12 * b.len() + SmallGrid::size([a.len(), b.len()]) / 8)
    }

    /// The weight of a best path from corner to corner.
    pub(crate) fn weight(
        &mut self,
        strings @ [a, b]: [&[u8]; 2],
        binding: &Binding,
    ) -> Option<u64> {
        if let Some(costs) = Uniform::of(&binding.costs)
            && b.len() <= LONGEST_PLAIN
            && a.len() * b.len() <= PLAIN_CELLS
        {
            return Some(plain(a, b, costs));
        }
        let most = if binding.costs.opening() == 0 { MOST_LINEAR } else { MOST_WEIGHED };
        let layout = &fits(strings, most).then(|| layout(strings, binding))?;
        self.grid
            .fill(layout)
            .then(|| (layout.most - self.grid.gain(layout, [a.len(), b.len()])) as u64)
    }

    /// The same, and puts that path before the `trail`.
    pub(crate) fn trace(
        &mut self,
        strings @ [a, b]: [&[u8]; 2],
        binding: &Binding,
        trail: &mut Trail,
    ) -> Option<u64> {
        let layout = &fits(strings, MOST_TRACED).then(|| layout(strings, binding))?;
        let grid = self.grid.fill(layout).then_some(&self.grid)?;
        let (best, opening) = (|i: usize, j: usize| grid.gain(layout, [i, j]), layout.opening);
        let (mut i, mut j) = (a.len(), b.len());
        while i > 0 && j > 0 {
            let (own, [x, y]) = (best(i, j), [a[i - 1], b[j - 1]].both(|byte| Letter(byte.into())));
            let deletes = |len: usize| len <= i && best(i - len, j) - opening == own;
            let inserts = |len: usize| len <= j && best(i, j - len) - opening == own;
            let paired = gain(&binding.costs, x, y);
            // Of equally good moves it keeps to a gap, so that gaps stay whole.
            let (edit, len) = match trail.latest() {
                Some(Edit::Delete) if deletes(1) => (Edit::Delete, 1),
                Some(Edit::Insert) if inserts(1) => (Edit::Insert, 1),
                _ if best(i - 1, j - 1) + paired == own && (x == y || paired > -2 * opening) => {
                    (if x == y { Edit::Match } else { Edit::Replace }, 1)
                }
                _ => (1..=i.max(j)).find_map(|len| match deletes(len) {
                    true => Some((Edit::Delete, len)),
                    false => inserts(len).then_some((Edit::Insert, len)),
                })?,
            };
            trail.push(edit, len as u64);
            let [down, across] = edit.span(len as u64);
            (i, j) = (i - down as usize, j - across as usize);
        }
        trail.push_gaps([i as u64, j as u64]);
        Some((layout.most - best(a.len(), b.len())) as u64)
    }

    /// The parts that a best path with these free ends covers, as [`free_ends`](crate::methods::free_ends) chooses them, and
    /// its weight.
    pub(crate) fn cover(
        &mut self,
        strings: [&[u8]; 2],
        binding: &Binding,
        ends: [FreeEnd; 2],
    ) -> Option<([Range<usize>; 2], u64)> {
        let (end, weight) = self.lightest_end(strings, binding, ends)?;
        let mut lengths = end;
        if ends[0] != FreeEnd::default() {
            let mut backwards = std::mem::take(&mut self.backwards);
            for axis in 0..2 {
                backwards[axis].clear();
                backwards[axis].extend(strings[axis][..end[axis]].iter().rev());
            }
            let strings = backwards.each_ref().map(Vec::as_slice);
            lengths = self.lightest_end(strings, binding, [FreeEnd::default(), ends[0]])?.0;
            self.backwards = backwards;
        }
        Some(([0, 1].both(|axis| end[axis] - lengths[axis]..end[axis]), weight))
    }

    /// The first vertex, row by row, at which a lightest path ends, and its weight.
    pub(crate) fn lightest_end(
        &mut self,
        strings: [&[u8]; 2],
        binding: &Binding,
        [start, end]: [FreeEnd; 2],
    ) -> Option<([usize; 2], u64)> {
        let mut layout = fits(strings, MOST_WEIGHED).then(|| layout(strings, binding))?;
        let skip = binding.costs.score_per_symbol().unwrap_or(0);
        for (axis, spared) in self.spared.iter_mut().enumerate() {
            let mut sum = 0;
            spared.clear();
            spared.push(0);
            spared.extend(strings[axis].iter().map(|&byte| {
                sum += gap(binding, axis, byte) - skip;
                sum as u32
            }));
        }
        let (spared, [rows, columns]) = (&self.spared, strings.map(<[u8]>::len));
        layout.starts = [0, 1].both(|axis| start.frees(axis).then_some(&spared[axis][..]));
        layout.starts_inside = start == FreeEnd::Anywhere;
        layout.peaks = end.frees(1).then_some(&spared[1][..]);
        let (grid, layout) = (self.grid.fill(&layout).then_some(&self.grid)?, &layout);
        let left_out = |axis: usize, at: usize| {
            i64::from(spared[axis][strings[axis].len()] - spared[axis][at])
        };
        let in_row =
            |row: usize, column: usize| grid.gain(layout, [row, column]) + left_out(1, column);
        let is_open = |row: usize| end == FreeEnd::Anywhere || end.frees(1) && row == rows;
        let peak = |row: usize| match row {
            _ if !is_open(row) => in_row(row, columns),
            0 => (0..=columns).fold(i64::MIN, |peak, column| peak.max(in_row(0, column))),
            _ => grid.peak(layout, row),
        };
        let candidates = (if end.frees(0) { 0 } else { rows }..=rows).rev();
        let (row, worth) =
            candidates.map(|row| (row, peak(row) + left_out(0, row))).max_by_key(|row| row.1)?;
        let column = (if is_open(row) { 0 } else { columns }..=columns)
            .find(|&column| in_row(row, column) + left_out(0, row) == worth)?;
        Some(([row, column], (layout.most - worth) as u64))
    }
}

/// The plain recurrence, on the stack.
fn plain(a: &[u8], b: &[u8], Uniform { insert, delete, replace, opening }: Uniform) -> u64 {
    let [insert, delete, replace, opening] = [insert, delete, replace, opening].map(u64::from);
    // For each vertex of a row: its least cost, and the least with a deletion open.
    let mut row = [[0; 2]; LONGEST_PLAIN + 1];
    for (vertex, column) in row[1..=b.len()].iter_mut().zip(1..) {
        *vertex = [opening, 2 * opening].both(|cost| cost + column * insert);
    }
    for (x, number) in a.iter().zip(1..) {
        let mut diagonal = std::mem::replace(&mut row[0][0], opening + number * delete);
        let mut inserting = row[0][0] + opening;
        for (y, vertex) in b.iter().zip(&mut row[1..]) {
            let (deleted, inserted) = (vertex[1] + delete, inserting + insert);
            let level = deleted.min(diagonal + if x == y { 0 } else { replace });
            let best = level.min(inserted);
            (diagonal, inserting) = (vertex[0], inserted.min(level + opening));
            *vertex = [best, deleted.min(best + opening)];
        }
    }
    row[b.len()][0]
}

/// Gives the weight of a pair.
pub(crate) type Filler<'a, T = Total> = Box<dyn FnMut(&'a [Letter], &[Letter]) -> T + Send + 'a>;

/// It allocates only for a longer pair than any before.
pub(crate) fn filler<'a>(exact: &'a Exact, letters: usize, isa: Isa) -> Filler<'a> {
    let kernels = Kernels { gains: &exact.gains, letters, isa };
    let mut by_kernel: Filler<'a, i128> = with_step!(exact.gains, |S| {
        let mut kernel: AnyKernel<'_, S> = kernels.make();
        let (mut steps, mut loaded): (_, &[Letter]) = (Vec::new(), &[]);
        Box::new(move |a, b| {
            steps.clear();
            steps.resize(a.len() + b.len(), S::default());
            let (left, top) = steps.split_at_mut(a.len());
            top[0] = S::origin(exact.gains.opening());
            // Pairs come a row of the matrix at a time, so the stripe is seldom new.
            if std::ptr::eq(a, loaded) {
                kernel.sweep(b, left, top);
            } else {
                kernel.fill(a, b, left, top);
                loaded = if a.len() <= kernel.height() { a } else { &[] };
            }
            let below_peak = left[a.len() - 1].unpack(exact.opening()).after - exact.opening();
            S::wide_total(left) + i128::from(below_peak)
        })
    });
    let unit_costs = UnitCosts::of(&exact.gains).filter(|_| letters <= 256);
    let mut masks = WordMasks::default();
    Box::new(move |a, b| {
        let gain = match unit_costs.filter(|costs| a.len() <= costs.few_rows()) {
            Some(costs) => costs.few_words(&mut masks, a, b, |letter| letter.0 as u8).into(),
            None if a.is_empty() || b.is_empty() => {
                exact.gain_of_gaps([a.len() as u64, b.len() as u64])
            }
            None => by_kernel(a, b),
        };
        exact.total_from(exact.gaps(a, b), gain)
    })
}
