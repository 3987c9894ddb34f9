//! How a stripe is crossed: its height, its tiles, and whether it goes through the memo.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use super::cache::Piece;
use super::front::Ruler;
use super::grid::Grid;
use super::shape::Shape;

/// A stripe is this share of the front's width tall. Large tiles serve only the memo, so it is the second
/// share after one that cost about its fill.
const HEIGHT_SHARES: [u64; 2] = [12, 32];

/// It is at least so many leaves tall, and so many of the largest table if the front is that wide.
const LEAST_LEAVES: u64 = 4;
const TABLES_TALL: u64 = 8;

/// The second holds up to this share of the root of the band's area. Larger tables would cost more to build
/// than they save.
const ROOT_SHARE: f64 = 10.0;

/// Its tiles are this share of its height, but may be as wide as the second share of the front. Threads
/// need more of them, as the work is uneven.
const TILE_SHARES: [u64; 2] = [2, 16];
const PARALLEL_TILE_SHARES: [u64; 2] = [4, 48];

/// More rows of large tiles than this would prune too coarsely.
const MOST_STACKED: usize = 4;

/// A stripe that is filled whole has ends as fine as this share of its height.
const PLAIN_SHARE: u64 = 8;

/// What a layout follows from.
pub(super) struct Setting {
    /// From its first row to the one that it must not pass.
    pub(super) rows: Range<u64>,
    pub(super) width: u64,
    pub(super) leaf: u64,
    /// The rows that it has grown to, or 0.
    pub(super) grown: u64,
    /// Whether the last stripe cost about as much as filling it.
    pub(super) is_filling: bool,
    /// Whether the last was worth sharing among threads.
    pub(super) is_shared: bool,
    /// The threads that it can count on.
    pub(super) threads: usize,
}

pub(super) struct StripeLayout {
    pub(super) rows: Vec<Piece>,
    pub(super) height: u64,
    /// Its height if it had not grown.
    pub(super) least: u64,
    /// The side of a tile, and the most that one below the front may be wide.
    pub(super) tile: u64,
    pub(super) widest: u64,
}

impl StripeLayout {
    pub(super) fn for_the_memo(grid: &Grid<'_>, setting: &Setting) -> Self {
        let &Setting { rows: Range { start, end: limit }, width, leaf, is_filling, .. } = setting;
        let area = grid.lengths(grid.root)[0] * width as f64;
        let for_tables = (TABLES_TALL * grid.longest_table.load(Relaxed))
            .min(width)
            .min((area.sqrt() / ROOT_SHARE) as u64);
        let least = (width / HEIGHT_SHARES[usize::from(is_filling)])
            .max(for_tables)
            .max(LEAST_LEAVES * leaf);
        // A stripe of large tiles has one row of them for each thread.
        let stack = if is_filling && setting.is_shared {
            setting.threads.min(MOST_STACKED) as u64
        } else {
            1
        };
        let least = stack * least;
        let height = least.max(setting.grown);
        let shares =
            if setting.is_shared && for_tables == 0 { PARALLEL_TILE_SHARES } else { TILE_SHARES };
        let tile = if is_filling { height / stack } else { height / shares[0] };
        let end = limit.min(start.saturating_add(height - tile / 2));
        let rows = Ruler::along(grid, 0).cover(start..end, tile, limit);
        Self { rows, height, least, tile, widest: tile.max(width / shares[1]) }
    }

    /// `None` without the memory for a kernel.
    pub(super) fn for_filling(grid: &Grid<'_>, setting: &Setting) -> Option<Self> {
        let &Setting { rows: Range { start, end: limit }, width, leaf, .. } = setting;
        let height = grid.rows_to_fill(width, setting.threads)?;
        // Its last leaf must not spill into another pass of the kernel.
        let end = limit.min(start.saturating_add(height.saturating_sub(leaf).max(1)));
        let tile = height / PLAIN_SHARE;
        let rows = Ruler::along(grid, 0).cover(start..end, tile, end);
        Some(Self { rows, height, least: height, tile, widest: tile.max(width / TILE_SHARES[1]) })
    }

    pub(super) fn is_grown(&self) -> bool {
        self.height > self.least
    }
}

/// The memo may cost this many times the filling of a stripe, since it also learns.
const TOLERANCE: f64 = 1.15;

/// Beyond that, it may lose this share of what filling the next stripe would cost, or the second of all the rest.
const PATIENCE: f64 = 0.4;
const VENTURE: f64 = 0.004;

/// Filling pays off this share of its work, so that the memo gets another try.
const RETRY_SHARE: f64 = 0.05;

/// Rows fall into classes at these novelties. How a program's start-up fared says nothing of its loops.
const NOVELTIES: [f32; 3] = [0.2, 0.04, 0.008];

/// Rows that repeat about equally often.
#[derive(Clone, Copy)]
pub(super) struct Class(usize);

impl Class {
    pub(super) fn of(rows: &[Piece], shape: &Shape) -> Self {
        let nodes = || rows.iter().map(|piece| shape.node(piece.node));
        let own: f32 = nodes().map(|node| node.novelty * node.len as f32).sum();
        let all: f32 = nodes().map(|node| node.len as f32).sum();
        Self(NOVELTIES.partition_point(|&novelty| own < novelty * all))
    }
}

/// What the memo has lately cost beyond filling, and what it is allowed to.
#[derive(Clone, Copy, Default)]
struct Regret {
    owed: f64,
    allowed: f64,
}

/// Decides whether a stripe goes through the memo or is filled whole, from what the memo has cost before.
///
/// Filling whole stripes makes some recorded traces 1.1 to 1.16 times faster.
#[derive(Default)]
pub(super) struct Regrets([Regret; NOVELTIES.len() + 1]);

impl Regrets {
    /// Whether to fill the next stripe, given the prices of filling it and all the rest.
    pub(super) fn should_fill(&mut self, class: Class, [next, rest]: [f64; 2]) -> bool {
        let regret = &mut self.0[class.0];
        regret.allowed = regret.allowed.max(PATIENCE * next).max(VENTURE * rest);
        // A loss in a wider stripe must not put off the next try for long.
        regret.owed = regret.owed.min(regret.allowed + next);
        regret.owed > regret.allowed
    }

    pub(super) fn note_memo(&mut self, class: Class, work: f64, price_of_filling: f64) {
        let regret = &mut self.0[class.0];
        regret.owed = (regret.owed + work - TOLERANCE * price_of_filling).max(0.0);
    }

    pub(super) fn note_filling(&mut self, class: Class, work: f64) {
        self.0[class.0].owed -= RETRY_SHARE * work;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many of so many stripes go through the memo, where that costs `ratio` times their filling.
    fn tried(regrets: &mut Regrets, class: Class, ratio: f64, stripes: u32) -> u32 {
        let mut tried = 0;
        for left in (1..=stripes).rev() {
            if regrets.should_fill(class, [1.0, left.into()]) {
                regrets.note_filling(class, 1.0);
            } else {
                regrets.note_memo(class, ratio, 1.0);
                tried += 1;
            }
        }
        tried
    }

    #[test]
    fn a_memo_that_loses_is_tried_now_and_then_and_comes_back_once_it_pays() {
        let regrets = &mut Regrets::default();
        assert!((40..80).contains(&tried(regrets, Class(0), 2.0, 1000)));
        assert_eq!(tried(regrets, Class(1), 0.5, 100), 100);
        assert!(tried(regrets, Class(0), 0.5, 100) >= 80);
    }
}
