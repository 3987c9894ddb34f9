//! Runs the tiles of a grid in parallel, each after the one above it and the one to its left.

use std::sync::{Mutex, OnceLock};

use rayon::ScopeFifo;

use super::lock;

/// Calls `tile` for each row with each column, and stops at the first failure.
///
/// A tile starts as soon as it can, not when its whole anti-diagonal can, so that tiles of uneven
/// cost leave no thread idle.
pub(crate) fn wavefront<R: Send, C: Send, E: Send + Sync>(
    rows: &mut [R],
    columns: &mut [C],
    tile: impl Fn(&mut R, &mut C) -> Result<(), E> + Sync,
) -> Result<(), E> {
    if rayon::current_num_threads() == 1 || rows.len() < 2 || columns.len() < 2 {
        return rows
            .iter_mut()
            .try_for_each(|row| columns.iter_mut().try_for_each(|column| tile(row, column)));
    }
    let wave = Wave {
        done: Mutex::new(vec![0; rows.len()]),
        rows: rows.iter_mut().map(Mutex::new).collect(),
        columns: columns.iter_mut().map(Mutex::new).collect(),
        failure: OnceLock::new(),
        tile,
    };
    rayon::scope_fifo(|scope| wave.run(0, 0, scope));
    wave.failure.into_inner().map_or(Ok(()), Err)
}

struct Wave<'a, R, C, E, T> {
    /// How many tiles of each row are finished.
    done: Mutex<Vec<usize>>,
    rows: Vec<Mutex<&'a mut R>>,
    columns: Vec<Mutex<&'a mut C>>,
    failure: OnceLock<E>,
    tile: T,
}

impl<R: Send, C: Send, E: Send + Sync, T: Fn(&mut R, &mut C) -> Result<(), E> + Sync>
    Wave<'_, R, C, E, T>
{
    fn run<'s>(&'s self, row: usize, column: usize, scope: &ScopeFifo<'s>) {
        if self.failure.get().is_some() {
            return;
        }
        if let Err(error) =
            (self.tile)(&mut lock(&self.rows[row]), &mut lock(&self.columns[column]))
        {
            self.failure.get_or_init(|| error);
            return;
        }
        let mut done = lock(&self.done);
        done[row] += 1;
        let right = column + 1 < self.columns.len() && (row == 0 || done[row - 1] > column + 1);
        let below = done.get(row + 1) == Some(&column);
        drop(done);
        if below {
            scope.spawn_fifo(move |scope| self.run(row + 1, column, scope));
        }
        if right {
            scope.spawn_fifo(move |scope| self.run(row, column + 1, scope));
        }
    }
}
