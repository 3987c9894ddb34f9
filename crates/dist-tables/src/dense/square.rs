//! A table as a plain matrix, which is how it is built and merged.

use std::ops::Range;

use crate::Weight;

pub(super) struct Square<W> {
    pub(super) rows: usize,
    pub(super) columns: usize,
    /// Output after output, with `W::INFINITY` for the inputs that do not reach it.
    pub(super) entries: Box<[W]>,
}

impl<W: Weight> Square<W> {
    pub(super) fn vertices(&self) -> usize {
        self.rows + self.columns + 1
    }

    pub(super) fn unreachable(rows: usize, columns: usize) -> Self {
        Self { rows, columns, entries: vec![W::INFINITY; (rows + columns + 1).pow(2)].into() }
    }

    /// The inputs that reach `output`.
    #[inline]
    pub(super) fn sources(&self, output: usize) -> Range<usize> {
        super::sources(self.rows, self.columns, output)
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
