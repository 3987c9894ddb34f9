//! Fills a small grid of bytes under any exact costs, and keeps the best gain of every vertex.
//!
//! A column lies along the lanes. A gap gains nothing but its opening, so the best deletion into each vertex is
//! a running maximum down the column, and the best insertion one along its row.

use bytemuck::Pod;
use dist_tables::isa::Isa;

use crate::simd::{Lane, Lanes, MOST_LANES, with_lanes};

/// A thread keeps its grid, and no budget is charged for it.
const MOST_BYTES: usize = 2 << 20;

/// What a pair of bytes gains.
#[derive(Clone, Copy)]
pub enum Pairs<'a> {
    /// If they are equal, and if not.
    Uniform([i64; 2]),
    /// By the column's byte, and then by the row's.
    Table {
        /// The gains, row by row.
        gains: &'a [i32],
        /// The letters in a row.
        width: usize,
    },
}

/// A grid to fill.
#[derive(Clone, Copy)]
pub struct Layout<'a> {
    /// The rows and the columns.
    pub strings: [&'a [u8]; 2],
    /// No pair loses more than two openings and 1.
    pub pairs: Pairs<'a>,
    /// What opening a gap takes off a gain.
    pub opening: i64,
    /// No path gains more.
    pub most: i64,
    /// For each string, the gain of leaving out each prefix, if a path may start after it.
    pub starts: [Option<&'a [u32]>; 2],
    /// Whether a path may start after a prefix of both.
    pub starts_inside: bool,
    /// The gain of leaving out each prefix of the columns, if [`SmallGrid::peak`] is wanted.
    pub peaks: Option<&'a [u32]>,
}

impl Layout<'_> {
    /// Lanes hold gains with this added, so that they have no sign.
    fn bias(&self) -> i64 {
        4 * self.opening + 1
    }

    /// The columns of lanes beside the vertices: three of scratch, and the profiles.
    fn more_columns(&self) -> usize {
        3 + if let Pairs::Table { width, .. } = self.pairs { width } else { 1 }
    }

    /// The gain at a vertex of the first column, or of the first row.
    #[inline(always)]
    fn edge(&self, axis: usize, at: usize) -> i64 {
        let by_gap = if at == 0 { 0 } else { -self.opening };
        self.starts[axis].map_or(by_gap, |gains| gains[at].into())
    }
}

/// The best gain at every vertex of a small grid.
#[derive(Default)]
pub struct SmallGrid {
    isa: Isa,
    /// Lanes of 16 or 32 bits: the columns of vertices below the first row, the peaks, and then scratch.
    lanes: Vec<u32>,
    is_wide: bool,
    /// The lanes in a column.
    height: usize,
}

impl SmallGrid {
    /// An empty grid that will be filled with these instructions.
    pub fn new(isa: Isa) -> Self {
        Self { isa, ..Self::default() }
    }

    /// The most lanes that a grid takes, which is about its price.
    pub fn size([rows, columns]: [usize; 2]) -> usize {
        rows.max(1).next_multiple_of(MOST_LANES / 2).saturating_mul(columns + 1)
    }

    /// Says whether the gains fit in lanes, and those in its fixed buffer.
    pub fn fill(&mut self, layout: &Layout<'_>) -> bool {
        let highest = (layout.most + layout.bias()) as u64;
        self.is_wide = highest > u16::LIMIT;
        let [rows, columns] = layout.strings;
        let lanes = Self::size([rows.len(), columns.len() + layout.more_columns()]);
        let bytes = lanes << if self.is_wide { 2 } else { 1 };
        with_lanes!(self.isa, |simd| match self.is_wide {
            _ if highest > u32::LIMIT || bytes > MOST_BYTES => return false,
            true => self.fill_with::<u32, _>(simd.2, layout),
            false => self.fill_with::<u16, _>(simd.1, layout),
        });
        true
    }

    /// The best gain at a vertex of the grid that was filled.
    #[inline]
    pub fn gain(&self, layout: &Layout<'_>, [row, column]: [usize; 2]) -> i64 {
        match row {
            0 => layout.edge(1, column),
            _ => self.lane(column * self.height + row - 1) - layout.bias(),
        }
    }

    /// The best gain in a row below the first, where the columns after its vertex are left out.
    #[inline]
    pub fn peak(&self, layout: &Layout<'_>, row: usize) -> i64 {
        self.gain(layout, [row, layout.strings[1].len() + 1])
    }

    #[inline]
    fn lane(&self, at: usize) -> i64 {
        match self.is_wide {
            true => self.lanes[at].into(),
            false => bytemuck::cast_slice::<u32, u16>(&self.lanes)[at].into(),
        }
    }

    /// Lanes below the last row hold anything, since nothing flows upwards.
    fn fill_with<T: Lane + Pod, W: Lanes<T>>(&mut self, simd: W, layout: &Layout<'_>) {
        let (&Layout { strings: [rows, columns], pairs, opening, starts_inside, .. }, bias) =
            (layout, layout.bias());
        let height = rows.len().max(1).next_multiple_of(W::LANES);
        let len =
            (height * (columns.len() + 1 + layout.more_columns()) * size_of::<T>()).div_ceil(4);
        if self.lanes.len() < len {
            self.lanes = vec![0; len];
        }
        self.height = height;
        let (grid, rest) = bytemuck::cast_slice_mut::<u32, T>(&mut self.lanes)
            .split_at_mut(height * (columns.len() + 1));
        let (peaks, rest) = rest.split_at_mut(height);
        let (along, rest) = rest.split_at_mut(height);
        let (floors, profiles) = rest.split_at_mut(height);
        simd.enter(
            #[inline(always)]
            move || {
                let (layout, has_peaks) = (*layout, layout.peaks.is_some());
                let cut = |gain: i64| T::cut(gain as u64);
                let (mut is_profiled, gains) = match pairs {
                    Pairs::Uniform(gains) => (u128::MAX, gains),
                    Pairs::Table { .. } => (0, [0; 2]),
                };
                let (equal, unequal) = (simd.splat(cut(gains[0])), simd.splat(cut(gains[1])));
                let opening = simd.splat(cut(opening));
                match layout.starts[0] {
                    Some(gains) => (grid.iter_mut().zip(&gains[1..]))
                        .for_each(|(lane, &gain)| *lane = cut(i64::from(gain) + bias)),
                    None => grid[..height].fill(cut(layout.edge(0, 1) + bias)),
                }
                // The gain of leaving out the columns after so many.
                let after = |column: usize| {
                    layout.peaks.map_or(0, |gains| gains[columns.len()] - gains[column]).into()
                };
                for at in (0..height).step_by(W::LANES) {
                    let first = simd.load(&grid[at..]);
                    simd.store(first, &mut along[at..]);
                    simd.store(first, &mut floors[at..]);
                    simd.store(simd.add(first, simd.splat(cut(after(0)))), &mut peaks[at..]);
                }
                profiles.iter_mut().zip(rows).for_each(|(lane, &byte)| *lane = cut(byte.into()));
                let mut top = simd.splat(cut(bias));
                for (column, &byte) in columns.iter().enumerate() {
                    let profile = match pairs {
                        Pairs::Uniform(_) => &profiles[..height],
                        Pairs::Table { gains, width } => {
                            let own = &mut profiles[usize::from(byte) * height..][..height];
                            if is_profiled >> byte & 1 == 0 {
                                let gains = &gains[usize::from(byte) * width..][..width];
                                for (lane, &row) in own.iter_mut().zip(rows) {
                                    *lane = cut(gains[usize::from(row)].into());
                                }
                                is_profiled |= 1 << byte;
                            }
                            &*own
                        }
                    };
                    let (left, right) = grid[column * height..][..2 * height].split_at_mut(height);
                    let (mut corner, edge) = (top, layout.edge(1, column + 1));
                    top = simd.splat(cut(edge + bias));
                    let (mut above, code) = (top, simd.splat(cut(byte.into())));
                    for block in 0..height / W::LANES {
                        let lanes = block * W::LANES..(block + 1) * W::LANES;
                        let (beside, mut gain) =
                            (simd.load(&left[lanes.clone()]), simd.load(&profile[lanes.clone()]));
                        if let Pairs::Uniform(_) = pairs {
                            gain = simd.if_equal(gain, code, equal, unequal);
                        }
                        let across = simd.max(simd.load(&along[lanes.clone()]), beside);
                        let paired = simd.add(simd.shift_up(beside, corner), gain);
                        let mut own = simd.max(paired, simd.sub(across, opening));
                        if starts_inside {
                            let floor = simd.load(&floors[lanes.clone()]);
                            own = simd.max(own, simd.add(floor, simd.splat(cut(edge))));
                        }
                        let running = simd.prefix_max(own);
                        let best = simd.max(own, simd.sub(simd.max(running, above), opening));
                        (corner, above) = (beside, simd.max(above, simd.splat(simd.last(running))));
                        simd.store(across, &mut along[lanes.clone()]);
                        simd.store(best, &mut right[lanes.clone()]);
                        if has_peaks {
                            let peak = simd.add(best, simd.splat(cut(after(column + 1))));
                            simd.store(
                                simd.max(simd.load(&peaks[lanes.clone()]), peak),
                                &mut peaks[lanes],
                            );
                        }
                    }
                }
            },
        );
    }
}

#[cfg(test)]
mod tests {
    use dist_tables::Simd;
    use fastrand::Rng;

    use super::*;

    /// Every gap is tried at every length.
    fn plain(layout: &Layout<'_>, pair: impl Fn(u8, u8) -> i64) -> Vec<Vec<i64>> {
        let [a, b] = layout.strings;
        let mut best = vec![vec![0; b.len() + 1]; a.len() + 1];
        for (i, j) in (0..=a.len()).flat_map(|i| (0..=b.len()).map(move |j| (i, j))).skip(1) {
            let gaps = (0..i).map(|i| best[i][j]).chain(best[i][..j].iter().copied());
            let paired = (i * j > 0).then(|| best[i - 1][j - 1] + pair(a[i - 1], b[j - 1]));
            let before = |axis: usize, at: usize| match at {
                0 => Some(0),
                _ => layout.starts[axis].map(|gains| i64::from(gains[at])),
            };
            let started =
                before(0, i).zip(before(1, j)).filter(|_| i * j == 0 || layout.starts_inside);
            let ways = gaps.map(|gain| gain - layout.opening).chain(paired);
            best[i][j] = ways.chain(started.map(|(a, b)| a + b)).max().unwrap();
        }
        best
    }

    #[test]
    fn every_level_has_the_gains_of_the_plain_recurrence() {
        for isa in Simd::ALL.iter().copied().filter_map(Isa::new) {
            let mut grid = SmallGrid::new(isa);
            for seed in 0..200 {
                let rng = &mut Rng::with_seed(seed);
                let largest = [3, 400, 1 << 22][seed as usize % 3];
                let opening = if rng.bool() { 0 } else { rng.i64(1..=largest) };
                let [a, b] = [100, 40]
                    .map(|most| Vec::from_iter((0..rng.usize(..most)).map(|_| rng.u8(..3))));
                let gains = [(); 9].map(|()| rng.i64(-2 * opening - 1..=largest) as i32);
                let [down, across] = [&a, &b].map(|string| {
                    let sums = string.iter().scan(0, |sum, _| {
                        *sum += rng.u32(..=largest as u32);
                        Some(*sum)
                    });
                    Vec::from_iter([0].into_iter().chain(sums))
                });
                let (is_uniform, starts_inside) = (rng.bool(), rng.u8(..3) == 0);
                let layout = &Layout {
                    strings: [&a, &b],
                    pairs: match is_uniform {
                        true => Pairs::Uniform([gains[0], gains[1]].map(i64::from)),
                        false => Pairs::Table { gains: &gains, width: 3 },
                    },
                    opening,
                    most: largest * (a.len() + b.len()) as i64,
                    starts: [&down, &across]
                        .map(|sums| (starts_inside || rng.bool()).then_some(&sums[..])),
                    starts_inside,
                    peaks: Some(&across),
                };
                assert!(grid.fill(layout));
                let pair = |a: u8, b: u8| {
                    gains[if is_uniform { usize::from(a != b) } else { usize::from(3 * b + a) }]
                        .into()
                };
                for (row, best) in plain(layout, pair).into_iter().enumerate() {
                    let found = (0..=b.len()).map(|column| grid.gain(layout, [row, column]));
                    assert_eq!(Vec::from_iter(found), best, "{isa:?}, seed {seed}");
                    let worth = best
                        .iter()
                        .zip(&across)
                        .map(|(gain, sum)| gain + i64::from(across[b.len()] - sum));
                    assert!(
                        row == 0 || worth.max() == Some(grid.peak(layout, row)),
                        "{isa:?}, seed {seed}"
                    );
                }
            }
        }
    }
}
