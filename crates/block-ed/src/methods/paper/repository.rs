//! One table for each distinct pair of pieces.

use dist_tables::Letter;

use super::pieces::{PieceId, Pieces};
use crate::budget::Budget;
use crate::budget::map_in_parallel;
use crate::terms::Error;

/// The share of look-ups that miss the processor's caches, in a repository of this many bytes.
pub(super) fn miss_share(bytes: f64) -> f64 {
    const CACHE_BYTES: f64 = 8e6;
    1.0 - CACHE_BYTES / bytes.max(CACHE_BYTES)
}

/// The tables of all blocks. Every piece of A meets every piece of B, so no pair is built in vain.
pub(super) struct Repository<T> {
    /// By piece of A, then by piece of B.
    tables: Vec<Vec<T>>,
}

impl<T: Send> Repository<T> {
    /// Builds the tables in parallel, and stops at the first failure.
    pub(super) fn build(
        a: &Pieces,
        b: &Pieces,
        budget: &Budget,
        table: impl Fn(&[Letter], &[Letter]) -> Result<T, Error> + Sync,
    ) -> Result<Self, Error> {
        let tables = a.distinct().len() as u64 * b.distinct().len() as u64;
        budget.add("tables built", tables);
        budget.phase("build tables", tables);
        let table = |a: &[Letter], b: &[Letter]| budget.advance(1).and_then(|()| table(a, b));
        let tables =
            map_in_parallel(a.distinct(), |a| map_in_parallel(b.distinct(), |b| table(a, b)))?;
        Ok(Self { tables })
    }

    /// Takes tables by piece of A and then by piece of B, of which there are `width`.
    pub(super) fn of(tables: Vec<T>, width: usize) -> Self {
        let (rows, mut tables) = (tables.len() / width, tables.into_iter());
        Self { tables: (0..rows).map(|_| tables.by_ref().take(width).collect()).collect() }
    }

    /// The tables of a piece of A, by piece of B.
    pub(super) fn row(&self, a: PieceId) -> &[T] {
        &self.tables[a.index()]
    }

    #[inline]
    pub(super) fn get(&self, a: PieceId, b: PieceId) -> &T {
        &self.tables[a.index()][b.index()]
    }
}
