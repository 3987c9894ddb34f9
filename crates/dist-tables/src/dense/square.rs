//! A table as a plain matrix, which is how it is built and merged.

use std::ops::Range;

use crate::Weight;

pub(super) struct Square<W> {
    pub(super) rows: usize,
    pub(super) columns: usize,
    /// Output after output, with `W::INFINITY` for the inputs that do not reach it.
    pub(super) entries: Box<[W]>,
    /// The entries written and the paths tried in making it, without those of its halves.
    pub(super) operations: u64,
}

impl<W: Weight> Square<W> {
    pub(super) fn vertices(&self) -> usize {
        self.rows + self.columns + 1
    }

    pub(super) fn unreachable(rows: usize, columns: usize) -> Self {
        let len = (rows + columns + 1).pow(2);
        Self { rows, columns, entries: vec![W::INFINITY; len].into(), operations: len as u64 }
    }

    /// The inputs that reach `output`.
    #[inline]
    pub(super) fn sources(&self, output: usize) -> Range<usize> {
        sources(self.rows, self.columns, output)
    }

    #[inline]
    pub(super) fn paths_to(&self, output: usize) -> &[W] {
        &self.entries[output * self.vertices()..][..self.vertices()]
    }

    #[inline]
    pub(super) fn paths_to_mut(&mut self, output: usize) -> &mut [W] {
        let vertices = self.vertices();
        &mut self.entries[output * vertices..][..vertices]
    }
}

/// The inputs that reach `output` in a block of this size.
#[inline]
pub(super) fn sources(rows: usize, columns: usize, output: usize) -> Range<usize> {
    output.saturating_sub(columns)..output.min(columns) + rows + 1
}
