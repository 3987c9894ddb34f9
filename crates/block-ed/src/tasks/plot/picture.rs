//! What a plot shows.

use crate::Value;
use crate::budget::{Budget, Canvas, RESOLUTION, Region};
use crate::problem::Problem;
use crate::script::{Alignment, Counts};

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
    pub(super) value: Value,
    pub(super) is_score: bool,
    pub(super) lengths: [u64; 2],
    /// Samples of the grid, row by row, and how many lie along each string.
    pub(super) regions: Vec<Region>,
    pub(super) size: [usize; 2],
    /// The edits before each vertex of the path.
    pub(super) path: Vec<Counts>,
    /// Its first vertex.
    pub(super) origin: [u64; 2],
    /// The cost of a replacement, a deletion and an insertion, if each has one.
    pub(super) prices: Option<[f64; 3]>,
}

impl Plot {
    pub(crate) fn new(problem: &Problem<'_>, budget: &Budget, alignment: &Alignment) -> Self {
        let lengths = [problem.a.len(), problem.b.len()];
        let grain = lengths.map(|len| (len / (PATH_DETAIL * RESOLUTION)).max(1));
        let canvas = budget.canvas();
        Self {
            value: alignment.value,
            is_score: problem.weights.is_score(),
            lengths,
            regions: canvas.map(Canvas::regions).unwrap_or_default(),
            size: canvas.map_or([0; 2], |canvas| canvas.size),
            path: alignment.script.outline(grain),
            origin: alignment.script.origin,
            prices: problem.weights.prices(),
        }
    }

    /// The distance or, with similarities, the score.
    pub fn value(&self) -> Value {
        self.value
    }
}
