//! A trail that is packed into a script as it grows.

use super::{Script, Trail};

/// Runs that may wait unpacked.
const MOST_RUNS: usize = 1 << 10;

#[derive(Default)]
pub(crate) struct Spool {
    pub(crate) trail: Trail,
    script: Script,
}

impl Spool {
    /// The most that a script takes for each symbol, with its room to grow.
    pub(crate) const BYTES_PER_SYMBOL: u64 = 2;

    /// Packs the trail if it has grown long.
    pub(crate) fn wind(&mut self) {
        if self.trail.runs() > MOST_RUNS {
            self.script.take(&mut self.trail);
        }
    }

    /// The script, once the traceback has reached a vertex of the grid's first row or column.
    pub(crate) fn finish(mut self, vertex: [usize; 2]) -> Script {
        self.trail.push_gaps(vertex.map(|len| len as u64));
        self.script.take(&mut self.trail);
        self.script
    }
}
