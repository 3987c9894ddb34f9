//! What a kernel's work costs, for choices that must not depend on a clock.

use super::simd::Isa;

/// Rough nanoseconds, fitted to the kernel benchmarks with AVX2. Only ratios matter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Speed {
    pub(crate) per_cell: f64,
    /// Loading a row into a stripe.
    pub(crate) per_row: f64,
    /// A stripe with fewer rows takes as long as one with this many.
    pub(crate) least_rows: f64,
    /// The rows and the columns of the smallest block that it fills near its full speed.
    pub(crate) leaves: [u64; 2],
}

impl Speed {
    pub(crate) const LEVENSHTEIN: Self =
        Self { per_cell: 0.01, per_row: 3.0, least_rows: 512.0, leaves: [512, 256] };

    /// The same with these instructions.
    pub(crate) fn on(self, isa: Isa) -> Self {
        let slowness = match isa {
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512(_) => 0.7,
            _ => 1.0,
        };
        Self { per_cell: self.per_cell * slowness, ..self }
    }

    pub(crate) fn price(self, rows: f64, columns: f64) -> f64 {
        150.0 + self.per_row * rows + self.per_cell * rows.max(self.least_rows) * columns
    }
}
