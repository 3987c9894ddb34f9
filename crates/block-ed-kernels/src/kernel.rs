//! What every kernel over gains does.

use dist_tables::Letter;
use dist_tables::isa::Isa;

use crate::step::PackedStep;

/// Fills blocks one stripe of rows at a time.
pub trait Kernel<S: PackedStep>: Send {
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
pub type AnyKernel<'a, S> = Box<dyn Kernel<S> + 'a>;

/// Rough nanoseconds, fitted to the kernel benchmarks with AVX2. Only ratios matter.
#[derive(Clone, Copy, Debug)]
pub struct Speed {
    /// Filling a cell.
    pub per_cell: f64,
    /// Loading a row into a stripe.
    pub(crate) per_row: f64,
    /// A stripe with fewer rows takes as long as one with this many.
    pub least_rows: f64,
    /// The rows and the columns of the smallest block that it fills near its full speed.
    pub leaves: [u64; 2],
}

impl Speed {
    /// That of the bit-parallel kernel for Levenshtein's costs.
    pub const LEVENSHTEIN: Self =
        Self { per_cell: 0.01, per_row: 3.0, least_rows: 512.0, leaves: [512, 256] };

    /// The same with these instructions.
    pub fn on(self, isa: Isa) -> Self {
        let slowness = match isa {
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512(_) => 0.7,
            _ => 1.0,
        };
        Self { per_cell: self.per_cell * slowness, ..self }
    }

    /// The work of filling a block.
    pub fn price(self, rows: f64, columns: f64) -> f64 {
        150.0 + self.per_row * rows + self.per_cell * rows.max(self.least_rows) * columns
    }
}
