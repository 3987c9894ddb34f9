//! Fills a small block and keeps all of its steps down, for a traceback.

use dist_tables::{Gains, Letter};

use crate::step::PackedStep;

/// Fills a small block, and keeps what a traceback reads.
pub trait Recorder<S: PackedStep>: Send {
    /// The most rows, and the most columns, of a block.
    fn largest(&self) -> [usize; 2];

    /// Fills the block of these rows and columns from its left and top sides.
    fn record(&mut self, letters: [&[Letter]; 2], sides: [&[S]; 2]);

    /// The step down the right side of a cell of that block or, with affine gaps, the bits of its turns.
    fn down(&self, row: usize, column: usize) -> u64;
}

/// Beyond this side, halving a block with a vector kernel is faster than recording it.
const SIDE: usize = 24;

/// The recorder for any gains. It goes by anti-diagonals, whose cells do not wait for each other.
pub(crate) struct ScalarRecorder<'a, S> {
    gains: &'a Gains,
    /// By anti-diagonal, and then by row.
    downs: Vec<[S; SIDE]>,
}

impl<'a, S: PackedStep> ScalarRecorder<'a, S> {
    pub(crate) fn new(gains: &'a Gains) -> Self {
        Self { gains, downs: vec![[S::default(); SIDE]; 2 * SIDE] }
    }
}

impl<S: PackedStep> Recorder<S> for ScalarRecorder<'_, S> {
    fn largest(&self) -> [usize; 2] {
        [SIDE; 2]
    }

    fn record(&mut self, [a, b]: [&[Letter]; 2], [left, top]: [&[S]; 2]) {
        let (mut downs, mut acrosses) = ([S::default(); SIDE], [S::default(); SIDE]);
        downs[..a.len()].copy_from_slice(left);
        acrosses[..b.len()].copy_from_slice(top);
        for (sum, kept) in self.downs[..a.len() + b.len() - 1].iter_mut().enumerate() {
            let rows = sum.saturating_sub(b.len() - 1)..a.len().min(sum + 1);
            let columns = sum + 1 - rows.end..sum + 1 - rows.start;
            let columns = b[columns.clone()].iter().zip(&mut acrosses[columns]).rev();
            for ((&a, down), (&b, across)) in
                a[rows.clone()].iter().zip(&mut downs[rows]).zip(columns)
            {
                let diagonal = self.gains.gain(a, b).max(across.widen()).max(down.widen());
                (*down, *across) =
                    (S::narrow(diagonal - across.widen()), S::narrow(diagonal - down.widen()));
            }
            *kept = downs;
        }
    }

    fn down(&self, row: usize, column: usize) -> u64 {
        self.downs[row + column][row].widen()
    }
}
