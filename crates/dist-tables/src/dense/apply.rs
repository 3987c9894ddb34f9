//! From a block's inputs to its outputs.

use super::DenseTable;
use crate::Weight;

/// Buffers for [`DenseTable::apply`], which allocates only to make them grow.
#[derive(Clone, Debug, Default)]
pub struct DenseWorkspace<W>(smawk::Workspace<W>);

impl<W> DenseWorkspace<W> {
    /// An empty workspace.
    pub const fn new() -> Self {
        Self(smawk::Workspace::new())
    }

    /// A workspace that never has to grow for tables of up to this many [`DenseTable::vertices`].
    pub fn with_capacity(vertices: usize) -> Self {
        Self(smawk::Workspace::with_capacity(vertices))
    }
}

impl<W: Weight> DenseTable<W> {
    /// Replaces the values at the inputs with those at the outputs, in O(x) time:
    /// `output[j] = min over i of input[i] + DIST[i][j]`.
    ///
    /// With `f64`, rounding in one output can steer the search for another. An output's error is
    /// therefore relative to the largest output, not to itself.
    ///
    /// # Panics
    /// Unless `boundary` has [`Self::vertices`] values.
    #[inline]
    pub fn apply(&self, boundary: &mut [W], workspace: &mut DenseWorkspace<W>) {
        assert_eq!(boundary.len(), self.vertices(), "a boundary has a value for each input");
        macro_rules! by_size {
            ($($size:literal)*) => {
                match boundary.len() {
                    $($size => self.scan::<$size>(boundary),)*
                    _ => self.search(boundary, workspace),
                }
            };
        }
        by_size!(3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25);
    }

    /// For tiny tables, reading every entry without a branch beats any search.
    fn scan<const N: usize>(&self, boundary: &mut [W]) {
        let inputs: [W; N] = std::array::from_fn(|input| boundary[input]);
        for (output, paths) in boundary.iter_mut().zip(self.entries.as_chunks::<N>().0) {
            *output =
                (1..N).fold(inputs[0] + paths[0], |least, i| least.lesser(inputs[i] + paths[i]));
        }
    }

    /// SMAWK, kept inside the band of reachable entries, outside which the table is not Monge.
    fn search(&self, boundary: &mut [W], workspace: &mut DenseWorkspace<W>) {
        let (inputs, entries, vertices) = (&*boundary, &*self.entries, boundary.len());
        let totals = smawk::from_fn(vertices, vertices, move |output, input| {
            inputs[input] + entries[output * vertices + input]
        });
        let minima = workspace.0.banded_row_minima(&totals, |output| self.sources(output));
        let minima = minima.expect("every output has sources, and they only move right");
        drop(totals);
        for (output, least) in boundary.iter_mut().zip(minima) {
            *output = least.value;
        }
    }
}
