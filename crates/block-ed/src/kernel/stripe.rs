//! What every kernel over gains does.

use dist_tables::Letter;

use super::Step;

/// Fills blocks one stripe of rows at a time.
pub(crate) trait Kernel<S: Step>: Send {
    /// What it is, for reports.
    fn name(&self) -> &'static str;

    /// The most rows that a stripe may have: a multiple of 64.
    fn height(&self) -> usize;

    /// The most memory that it takes, if that is little enough to keep several with their stripes.
    fn most_bytes(&self) -> Option<usize> {
        None
    }

    /// Makes `rows` the stripe. There is at least one.
    fn load(&mut self, rows: &[Letter]);

    /// Crosses `columns` with the stripe. `left` becomes the right side, and `top` the bottom.
    fn sweep(&mut self, columns: &[Letter], left: &mut [S], top: &mut [S]);

    /// Fills a block of any size. `left` becomes its right side, and `top` its bottom.
    fn fill(&mut self, rows: &[Letter], columns: &[Letter], left: &mut [S], top: &mut [S]) {
        let height = self.height();
        for (rows, left) in rows.chunks(height).zip(left.chunks_mut(height)) {
            self.load(rows);
            self.sweep(columns, left, top);
        }
    }
}

/// A kernel of any kind.
pub(crate) type AnyKernel<'a, S> = Box<dyn Kernel<S> + 'a>;
