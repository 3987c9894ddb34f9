//! One table for each distinct pair of pieces.

use dist_tables::Letter;
use rayon::prelude::*;

use super::pieces::{PieceId, Pieces};

/// The tables of all blocks. Every piece of A meets every piece of B, so no pair is built in vain.
pub(super) struct Repository<T> {
    /// By piece of A, then by piece of B.
    tables: Vec<Vec<T>>,
}

impl<T: Send> Repository<T> {
    /// Builds the tables in parallel, and stops at the first failure.
    pub(super) fn build<E: Send>(
        a: &Pieces,
        b: &Pieces,
        table: impl Fn(&[Letter], &[Letter]) -> Result<T, E> + Sync,
    ) -> Result<Self, E> {
        let row = |a: &[Letter]| -> Result<Vec<T>, E> {
            let mut row: Vec<T> =
                b.distinct().par_iter().map(|b| table(a, b)).collect::<Result<_, E>>()?;
            row.shrink_to_fit();
            Ok(row)
        };
        Ok(Self { tables: a.distinct().par_iter().map(|a| row(a)).collect::<Result<_, E>>()? })
    }

    #[inline]
    pub(super) fn get(&self, a: PieceId, b: PieceId) -> &T {
        &self.tables[a.index()][b.index()]
    }
}
