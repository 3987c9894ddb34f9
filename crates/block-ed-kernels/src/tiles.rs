//! Runs the tiles of a grid in parallel, each after the one above it and the one to its left.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use rayon::Scope;

/// A thread keeps to its row, which is in its cache, while that leads by at most this share of the columns.
const LEAD_SHARE: usize = 16;

/// A kernel's caller has asked it to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;

/// Hears of the steps that a long kernel has done since the last call, and may stop it.
pub type Advance<'a> = &'a (dyn Fn(u64) -> Result<(), Stopped> + Sync);

/// Calls `tile` for each row with each column, and stops at the first failure.
///
/// A tile may start as soon as its two neighbours are done, so that tiles of uneven cost leave no thread idle.
/// The one on the earliest anti-diagonal goes first, or the last row would be left over for one thread.
pub fn fill_tiles<R: Send, C: Send, E: Send + Sync>(
    rows: &mut [R],
    columns: &mut [C],
    tile: impl Fn(&mut R, &mut C) -> Result<(), E> + Sync,
) -> Result<(), E> {
    fill_tiles_with(
        rows,
        columns,
        rayon::current_num_threads(),
        || (),
        |(), row, column| tile(row, column),
    )
}

/// The same on at most so many `threads`. Each has what `start` makes for as long as it finds tiles to do.
pub fn fill_tiles_with<R: Send, C: Send, W, E: Send + Sync>(
    rows: &mut [R],
    columns: &mut [C],
    threads: usize,
    start: impl Fn() -> W + Sync,
    tile: impl Fn(&mut W, &mut R, &mut C) -> Result<(), E> + Sync,
) -> Result<(), E> {
    if threads == 1 || rows.len() < 2 || columns.len() < 2 {
        let own = &mut start();
        return rows
            .iter_mut()
            .try_for_each(|row| columns.iter_mut().try_for_each(|column| tile(own, row, column)));
    }
    let (rows, columns) = (
        Vec::from_iter(rows.iter_mut().map(Mutex::new)),
        Vec::from_iter(columns.iter_mut().map(Mutex::new)),
    );
    let failure = OnceLock::new();
    schedule([rows.len(), columns.len()], threads, &|tiles| {
        let own = &mut start();
        for [row, column] in tiles.take_while(|_| failure.get().is_none()) {
            if let Err(error) = tile(own, &mut lock(&rows[row]), &mut lock(&columns[column])) {
                failure.get_or_init(|| error);
                return;
            }
        }
    });
    failure.into_inner().map_or(Ok(()), Err)
}

/// What one thread does with the rows and columns of its tiles. Asking for the next says that the last is finished.
type Work<'w> = &'w (dyn Fn(&mut dyn Iterator<Item = [usize; 2]>) + Sync);

fn schedule([rows, columns]: [usize; 2], threads: usize, work: Work<'_>) {
    let (done, ready) = (vec![0; rows], BinaryHeap::from([Reverse(Tile::default())]));
    let queue = Mutex::new(TileQueue { done, columns, ready, idle: threads - 1 });
    rayon::scope(|scope| take_tiles(&queue, work, scope));
}

/// Does tiles until none is ready.
fn take_tiles<'s>(queue: &'s Mutex<TileQueue>, work: Work<'s>, scope: &Scope<'s>) {
    let mut last = None;
    work(&mut std::iter::from_fn(|| {
        let mut locked = lock(queue);
        last = match last {
            Some(tile) => locked.after(tile),
            None => locked.take(),
        };
        let needs_help = locked.calls_for_help();
        drop(locked);
        if needs_help {
            scope.spawn(move |scope| take_tiles(queue, work, scope));
        }
        last.map(|tile| [tile.row, tile.anti_diagonal - tile.row])
    }));
}

/// A tile that panics ends the whole fill, so a poisoned lock guards nothing that is read again.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Tile {
    /// Its row and its column, added up.
    anti_diagonal: usize,
    row: usize,
}

/// Which tiles come next.
struct TileQueue {
    /// How many tiles of each row are finished.
    done: Vec<usize>,
    columns: usize,
    /// Those that may start, and that no thread has taken.
    ready: BinaryHeap<Reverse<Tile>>,
    /// The threads that have not been called on.
    idle: usize,
}

impl TileQueue {
    /// Notes that a tile is finished, and returns the next one for its thread.
    fn after(&mut self, Tile { anti_diagonal, row }: Tile) -> Option<Tile> {
        let (column, anti_diagonal) = (anti_diagonal - row, anti_diagonal + 1);
        self.done[row] += 1;
        if self.done.get(row + 1) == Some(&column) {
            self.ready.push(Reverse(Tile { anti_diagonal, row: row + 1 }));
        }
        if column + 1 < self.columns && (row == 0 || self.done[row - 1] > column + 1) {
            let (right, lead) = (Tile { anti_diagonal, row }, self.columns / LEAD_SHARE);
            if self.ready.peek().is_none_or(|last| anti_diagonal <= last.0.anti_diagonal + lead) {
                return Some(right);
            }
            self.ready.push(Reverse(right));
        }
        self.take()
    }

    /// The most urgent tile. Without one, the thread is idle.
    fn take(&mut self) -> Option<Tile> {
        self.idle += usize::from(self.ready.is_empty());
        self.ready.pop().map(|tile| tile.0)
    }

    /// Whether to call on another thread.
    fn calls_for_help(&mut self) -> bool {
        let calls = self.idle > 0 && !self.ready.is_empty();
        self.idle -= usize::from(calls);
        calls
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    fn each_tile_runs_once_after_its_neighbours(
        #[values(1, 2, 5)] threads: usize,
        #[values([2, 2], [3, 70], [40, 3], [33, 33])] size: [usize; 2],
    ) {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        // Each line has its number, and those of the lines that have crossed it.
        let [mut rows, mut columns] =
            size.map(|len| Vec::from_iter((0..len).map(|at| (at, Vec::new()))));
        let outcome = pool.install(|| {
            fill_tiles(&mut rows, &mut columns, |row, column| {
                row.1.push(column.0);
                column.1.push(row.0);
                std::thread::yield_now();
                Ok::<(), ()>(())
            })
        });
        assert_eq!(outcome, Ok(()));
        assert!(rows.iter().all(|row| row.1.iter().copied().eq(0..size[1])));
        assert!(columns.iter().all(|column| column.1.iter().copied().eq(0..size[0])));
    }
}
