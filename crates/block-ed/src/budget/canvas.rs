//! Notes, at a fixed number of points of the grid, how the region around each was first solved.

use std::ops::Range;
use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use crate::terms::Both;

/// The most points along each string.
pub(crate) const RESOLUTION: u64 = 240;

/// How a region was solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Region {
    Memo,
    Table,
    Kernel,
    Diagonals,
    Pruned,
}

impl Region {
    pub(crate) const ALL: [Self; 5] =
        [Self::Memo, Self::Table, Self::Kernel, Self::Diagonals, Self::Pruned];
}

pub(crate) struct Canvas {
    lengths: [u64; 2],
    /// The points along A and along B.
    pub(crate) size: [usize; 2],
    points: Vec<AtomicU8>,
}

impl Canvas {
    pub(crate) fn new(lengths: [u64; 2]) -> Self {
        let size = lengths.both(|len| len.min(RESOLUTION) as usize);
        let points = (0..size[0] * size[1]).map(|_| (Region::Pruned as u8).into()).collect();
        Self { lengths, size, points }
    }

    /// Forgets what other engines have tried.
    pub(crate) fn clear(&self) {
        self.points.iter().for_each(|point| point.store(Region::Pruned as u8, Relaxed));
    }

    /// Marks what is still unsolved in these rows and columns.
    pub(crate) fn paint(&self, block: [Range<u64>; 2], region: Region) {
        self.paint_where(block, region, |_| true);
    }

    /// The same, for the points whose row and column `is_solved` accepts.
    pub(crate) fn paint_where(
        &self,
        block: [Range<u64>; 2],
        region: Region,
        is_solved: impl Fn([f64; 2]) -> bool,
    ) {
        let spacing = [0, 1].both(|axis| self.lengths[axis] as f64 / self.size[axis] as f64);
        let [rows, columns] = [0, 1].both(|axis| {
            let first_from =
                |position: u64| (position as f64 / spacing[axis] - 0.5).ceil() as usize;
            first_from(block[axis].start)..first_from(block[axis].end).min(self.size[axis])
        });
        for (row, column) in rows.flat_map(|row| columns.clone().map(move |column| (row, column))) {
            let at = [(row as f64 + 0.5) * spacing[0], (column as f64 + 0.5) * spacing[1]];
            let point = &self.points[row * self.size[1] + column];
            if point.load(Relaxed) == Region::Pruned as u8 && is_solved(at) {
                point.store(region as u8, Relaxed);
            }
        }
    }

    /// The points, row by row.
    pub(crate) fn regions(&self) -> Vec<Region> {
        self.points.iter().map(|point| Region::ALL[usize::from(point.load(Relaxed))]).collect()
    }
}
