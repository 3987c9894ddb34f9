//! Blocks whose tables have so few vertices that they are applied without a search.

use block_ed_kernels::{SmallTable, TableLane};
use dist_tables::isa::Isa;

use super::pieces::{PieceId, Pieces};
use super::repository::Repository;
use super::sides::{join_sides, split_sides};
use super::sweep::Blocks;
use crate::terms::Both;

/// The kernel takes so many blocks at a time.
const BATCH: usize = 64;

/// A repository of small tables, and the instructions that apply them.
pub(super) struct SmallTables<L> {
    pub(super) repository: Repository<SmallTable<L>>,
    pub(super) isa: Isa,
    pub(super) x: u64,
}

/// Sides are those of dense tables.
impl<L: TableLane> Blocks for SmallTables<L> {
    type Slot = L;
    type Frontier = Vec<L>;
    const CORNERS: usize = 1;

    /// A block reads an entry for each input and each output.
    fn operations(&self, _: &mut Vec<L>, pieces: [u64; 2], symbols: [u64; 2]) -> u64 {
        // Only the last piece of a run may be short.
        let [down, across] = [0, 1].both(|axis| {
            let whole = pieces[axis].saturating_sub(1);
            [(whole, self.x), (pieces[axis] - whole, symbols[axis] - whole * self.x)]
        });
        let entries = |(count, rows): (u64, u64)| {
            across
                .iter()
                .map(|(times, columns)| count * times * (rows + columns + 1).pow(2))
                .sum::<u64>()
        };
        entries(down[0]) + entries(down[1])
    }

    fn enter(&self, left: &[L], top: &[L], values: &mut Vec<L>) {
        join_sides(left, top, values);
    }

    fn cross(&self, a: PieceId, b: PieceId, offset: usize, values: &mut Vec<L>) {
        L::cross_row(self.isa, self.repository.row(a), &[b.index() as u32], &mut values[offset..]);
    }

    fn cross_row(
        &self,
        a: PieceId,
        (_, run): (&Pieces, &[PieceId]),
        mut offset: usize,
        values: &mut Vec<L>,
    ) {
        let mut numbers = [0; BATCH];
        for run in run.chunks(BATCH) {
            numbers.iter_mut().zip(run).for_each(|(number, piece)| *number = piece.index() as u32);
            offset += L::cross_row(
                self.isa,
                self.repository.row(a),
                &numbers[..run.len()],
                &mut values[offset..],
            );
        }
    }

    fn leave(&self, values: &Vec<L>, right: &mut [L], bottom: &mut [L]) {
        split_sides(values, right, bottom);
    }
}
