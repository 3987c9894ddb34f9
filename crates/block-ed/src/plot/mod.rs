//! A picture of the grid.

mod canvas;
mod svg;

pub(crate) use canvas::{Canvas, Region};

use crate::job::Job;
use crate::{Alignment, Value};

/// The path has about this many vertices for each point of the canvas that it passes.
const PATH_DETAIL: u64 = 2;

/// How each region of the grid was solved, and an optimal path through it. Its size does not depend
/// on the strings' lengths.
///
/// ```
/// let plot = block_ed::Comparer::new().plot("kitten", "sitting")?.value;
/// assert!(plot.svg("first.txt", "second.txt").starts_with("<svg"));
/// # Ok::<(), block_ed::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Plot {
    value: Value,
    is_score: bool,
    lengths: [u64; 2],
    /// Samples of the grid, row by row, and how many lie along each string.
    regions: Vec<Region>,
    size: [usize; 2],
    path: Vec<[u64; 2]>,
}

impl Plot {
    pub(crate) fn new(job: &Job<'_>, alignment: &Alignment) -> Self {
        let lengths = [job.a.len(), job.b.len()];
        let grain = lengths.map(|len| (len / (PATH_DETAIL * canvas::RESOLUTION)).max(1));
        let canvas = job.canvas.as_ref();
        Self {
            value: alignment.value,
            is_score: job.options.costs.is_score(),
            lengths,
            regions: canvas.map(Canvas::regions).unwrap_or_default(),
            size: canvas.map_or([0; 2], |canvas| canvas.size),
            path: alignment.script.outline(grain),
        }
    }

    /// The distance or, with similarities, the score.
    pub fn value(&self) -> Value {
        self.value
    }

    /// The picture with its legend, where A runs down and B across under these names.
    pub fn svg(&self, name_a: &str, name_b: &str) -> String {
        svg::Svg { plot: self, names: [name_a, name_b] }.to_string()
    }
}
