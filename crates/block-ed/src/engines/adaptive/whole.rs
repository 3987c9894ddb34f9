//! Solves a block without splitting it.

use std::sync::atomic::Ordering::Relaxed;

use dist_tables::SuccinctTable;

use super::grid::Grid;
use super::loaded::Loaded;
use super::memo::Boundary;
use super::task::Task;
use super::worker::Worker;
use crate::budget::{Region, lock};
use crate::kernel::{Step, skim};

impl<'a, S: Step> Grid<'a, S> {
    /// By `table` or, without one, by the kernel.
    #[inline(never)]
    pub(super) fn solve_whole(
        &self,
        worker: &mut Worker<S>,
        task: &Task,
        table: Option<&SuccinctTable>,
    ) -> Boundary {
        let (block, sides) = (task.call.block, &self.memo.sides);
        self.paint(*task, if table.is_some() { Region::Table } else { Region::Kernel });
        self.flatten(task.call, &mut worker.steps);
        let Worker { letters: [rows, columns], steps, counts, cursor, area, .. } = worker;
        let [left, top] = steps;
        if let Some((table, (left, top))) = table.zip(S::as_bytes(left).zip(S::as_bytes(top))) {
            table.apply(left, top, &mut self.workspaces.take());
            counts.applied += 1;
            *area += left.len() as f64 * top.len() as f64;
            self.longest_table.fetch_max(left.len().min(top.len()) as u64, Relaxed);
        } else {
            let rows = self.shapes[0].letters(block[0], rows);
            let columns = self.shapes[1].letters(block[1], columns);
            let thread = rayon::current_thread_index().unwrap_or(0) % self.loaded.len();
            let mut loaded = lock(&self.loaded[thread]);
            let loaded =
                loaded.get_or_insert_with(|| Loaded::new(self.ground.kernels, self.ground.budget));
            let height = loaded.height();
            let node = (rows.len() <= height).then_some(block[0]);
            for (rows, left) in rows.chunks(height).zip(left.chunks_mut(height)) {
                let kernel = loaded.with(node, rows);
                let cells = skim(kernel, self.ground.ceilings, [rows, columns], [left, top]);
                counts.cells += cells;
                *area += cells as f64;
            }
            counts.filled += 1;
        }
        sides.intern([0, 1].map(|axis| (&*self.shapes[axis], block[axis], &*steps[axis])), cursor)
    }
}
