//! Gotoh's recurrence over whole grids. It reads the costs, and shares no other code with the engines.

use std::ops::RangeInclusive;

use dist_tables::Letter;

use crate::problem::Exact;
use crate::script::{Edit, Script};

/// A row and a column.
pub(crate) type Vertex = [usize; 2];

/// Any weight above half of this is that of no path.
pub(crate) const FAR: i64 = i64::MAX / 4;

/// The least weights of the paths to a vertex.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub(crate) best: i64,
    /// Of those that end in a deletion, and in an insertion.
    pub(crate) gaps: [i64; 2],
}

impl Cell {
    pub(crate) const NONE: Self = Self::start(FAR);

    pub(crate) const fn start(weight: i64) -> Self {
        Self { best: weight, gaps: [FAR; 2] }
    }
}

/// The weights of a grid's edges.
#[derive(Clone)]
pub(crate) struct Edges {
    /// Deleting each letter of A, and inserting each letter of B.
    gaps: [Vec<i64>; 2],
    pairs: Vec<Vec<i64>>,
    pub(crate) opening: i64,
}

impl Edges {
    /// The same grid from its last corner.
    pub(crate) fn reversed(&self) -> Self {
        let mut reversed = self.clone();
        reversed.pairs.reverse();
        reversed.gaps.iter_mut().chain(&mut reversed.pairs).for_each(|edges| edges.reverse());
        reversed
    }

    /// The weights of all paths. `settle` may change each vertex, to start paths there or to forbid it.
    pub(crate) fn fill(&self, settle: impl Fn(Vertex, Cell) -> Cell) -> Vec<Vec<Cell>> {
        self.fill_rows(0..=self.gaps[0].len(), settle)
    }

    /// The same, where no path is outside these `rows`.
    pub(crate) fn fill_rows(
        &self,
        rows: RangeInclusive<usize>,
        settle: impl Fn(Vertex, Cell) -> Cell,
    ) -> Vec<Vec<Cell>> {
        let columns = self.gaps[1].len();
        let mut grid = vec![vec![Cell::NONE; columns + 1]; rows.end() + 1];
        for i in rows {
            for j in 0..=columns {
                let gap = |axis: usize, from: Cell, at: usize| {
                    from.gaps[axis].min(from.best + self.opening) + self.gaps[axis][at]
                };
                let deleted = if i > 0 { gap(0, grid[i - 1][j], i - 1) } else { FAR };
                let inserted = if j > 0 { gap(1, grid[i][j - 1], j - 1) } else { FAR };
                let paired = if i > 0 && j > 0 {
                    grid[i - 1][j - 1].best + self.pairs[i - 1][j - 1]
                } else {
                    FAR
                };
                let best = paired.min(deleted).min(inserted);
                grid[i][j] = settle([i, j], Cell { best, gaps: [deleted, inserted] });
            }
        }
        grid
    }

    fn fill_from_the_corner(&self) -> Vec<Vec<Cell>> {
        self.fill(|vertex, cell| if vertex == [0; 2] { Cell::start(0) } else { cell })
    }
}

/// The best paths to and from every vertex.
pub(crate) struct Truth<'a> {
    exact: &'a Exact,
    strings: [Vec<Letter>; 2],
    edges: Edges,
    /// The weight of gaps for each prefix of A, and of B, without an opening.
    gaps_before: [Vec<i64>; 2],
    forwards: Vec<Vec<Cell>>,
    backwards: Vec<Vec<Cell>>,
}

impl<'a> Truth<'a> {
    pub(crate) fn new(exact: &'a Exact, strings @ [a, b]: [&[Letter]; 2]) -> Self {
        let costs = &exact.costs;
        let edges = Edges {
            gaps: [
                a.iter().map(|&a| costs.delete(a)).collect(),
                b.iter().map(|&b| costs.insert(b)).collect(),
            ],
            pairs: a.iter().map(|&a| b.iter().map(|&b| costs.replace(a, b)).collect()).collect(),
            opening: costs.opening(),
        };
        Self {
            exact,
            strings: strings.map(<[Letter]>::to_vec),
            gaps_before: edges.gaps.each_ref().map(|gaps| prefix_sums(gaps.iter().copied())),
            forwards: edges.fill_from_the_corner(),
            backwards: edges.reversed().fill_from_the_corner(),
            edges,
        }
    }

    /// The truth about both strings backwards.
    pub(crate) fn reversed(&self) -> Self {
        let [a, b] =
            self.strings.each_ref().map(|letters| Vec::from_iter(letters.iter().rev().copied()));
        Self::new(self.exact, [&a, &b])
    }

    pub(crate) fn end(&self) -> Vertex {
        self.strings.each_ref().map(Vec::len)
    }

    pub(crate) fn distance(&self) -> i64 {
        self.before(self.end())
    }

    /// The least weight from the first corner to a vertex.
    pub(crate) fn before(&self, [i, j]: Vertex) -> i64 {
        self.forwards[i][j].best
    }

    /// The least weight from a vertex to the last corner.
    pub(crate) fn after(&self, vertex: Vertex) -> i64 {
        self.cell_after(vertex).best
    }

    fn cell_after(&self, [i, j]: Vertex) -> Cell {
        self.backwards[self.end()[0] - i][self.end()[1] - j]
    }

    /// The least weight of a whole path through a vertex. A gap that spans it opens once.
    pub(crate) fn through(&self, vertex @ [i, j]: Vertex) -> i64 {
        let (before, after) = (self.forwards[i][j], self.cell_after(vertex));
        let spanning = |axis: usize| before.gaps[axis] + after.gaps[axis] - self.edges.opening;
        (before.best + after.best).min(spanning(0)).min(spanning(1))
    }

    /// The gain of a path from the first corner to a vertex that has this weight.
    pub(crate) fn gain(&self, [i, j]: Vertex, weight: i64) -> i64 {
        (self.gaps_before[0][i] + self.gaps_before[1][j] - weight).div_euclid(self.unit())
    }

    pub(crate) fn best_gain(&self) -> i64 {
        self.gain(self.end(), self.distance())
    }

    /// For each vertex, the best gain at any vertex above it and to its left.
    pub(crate) fn peaks(&self) -> Vec<Vec<i64>> {
        let [rows, columns] = self.end();
        let mut peaks = vec![vec![0; columns + 1]; rows + 1];
        for (i, j) in (1..=rows).flat_map(|i| (1..=columns).map(move |j| (i, j))) {
            let own = self.gain([i, j], self.before([i, j]));
            peaks[i][j] = own.max(peaks[i - 1][j]).max(peaks[i][j - 1]);
        }
        peaks
    }

    /// The weight that a gain of 1 saves.
    pub(crate) fn unit(&self) -> i64 {
        self.exact.gains.unit() as i64
    }

    /// For each letter of A, and of B, the most weight that pairing it saves.
    fn savings(&self) -> [Vec<i64>; 2] {
        let (Edges { gaps, pairs, .. }, [rows, columns]) = (&self.edges, self.end());
        let saving = |i: usize, j: usize| gaps[0][i] + gaps[1][j] - pairs[i][j];
        [
            (0..rows).map(|i| (0..columns).map(|j| saving(i, j)).fold(0, i64::max)).collect(),
            (0..columns).map(|j| (0..rows).map(|i| saving(i, j)).fold(0, i64::max)).collect(),
        ]
    }

    /// The ceilings of each prefix of A, and of B.
    pub(crate) fn ceilings(&self) -> [Vec<i64>; 2] {
        self.savings().map(|each| prefix_sums(each.into_iter().map(|saving| saving / self.unit())))
    }

    /// The grid in which a path weighs its loss times the [unit](Self::unit). A loss is the ceilings of
    /// both strings less twice the gain.
    pub(crate) fn losses(&self) -> Edges {
        let (Edges { gaps, mut pairs, opening }, savings) = (self.edges.clone(), self.savings());
        for (i, row) in pairs.iter_mut().enumerate() {
            for (j, pair) in row.iter_mut().enumerate() {
                *pair = savings[0][i] + savings[1][j] - 2 * (gaps[0][i] + gaps[1][j] - *pair);
            }
        }
        Edges { gaps: savings, pairs, opening: 2 * opening }
    }

    /// The weight of a script, if it goes from corner to corner and tells equal letters from unequal ones.
    pub(crate) fn replay(&self, script: &Script) -> Option<i64> {
        let ([mut i, mut j], mut weight, mut last) = ([0; 2], 0, Edit::Match);
        for edit in script.stretches().flat_map(|(edit, count)| (0..count).map(move |_| edit)) {
            let opening = if edit == last { 0 } else { self.edges.opening };
            weight += match edit {
                Edit::Delete => opening + self.edges.gaps[0].get(i)?,
                Edit::Insert => opening + self.edges.gaps[1].get(j)?,
                _ => {
                    let is_equal = self.strings[0].get(i)? == self.strings[1].get(j)?;
                    (is_equal == (edit == Edit::Match)).then_some(self.edges.pairs[i][j])?
                }
            };
            i += usize::from(edit != Edit::Insert);
            j += usize::from(edit != Edit::Delete);
            last = edit;
        }
        ([i, j] == self.end()).then_some(weight)
    }
}

fn prefix_sums(items: impl Iterator<Item = i64>) -> Vec<i64> {
    let later = items.scan(0, |sum, item| {
        *sum += item;
        Some(*sum)
    });
    std::iter::once(0).chain(later).collect()
}
