//! Any affine gains, a cell at a time. It fills, and it records for a traceback.

use dist_tables::{Gains, Letter};

use crate::kernel::Kernel;
use crate::recorder::Recorder;
use crate::step::{AffineDifferences, PackedStep};

/// Beyond this side, halving a block with a vector kernel is faster than recording it.
const SIDE: usize = 32;

/// How best paths come to a vertex.
#[derive(Clone, Copy, Default)]
pub struct Turns(pub u8);

impl Turns {
    /// Whether a best path comes by a pair.
    pub fn is_pair(self) -> bool {
        self.0 & 1 != 0
    }

    /// If it is no pair, whether it is a deletion.
    pub fn is_deletion(self) -> bool {
        self.0 & 2 != 0
    }

    /// Whether a deletion, or else an insertion, that passes the vertex is best opened there.
    pub fn opens(self, is_deletion: bool) -> bool {
        self.0 & if is_deletion { 4 } else { 8 } != 0
    }
}

pub(crate) struct Cells<'a> {
    gains: &'a Gains,
    rows: Vec<Letter>,
    top: Vec<AffineDifferences>,
    turns: [[Turns; SIDE]; SIDE],
}

impl<'a> Cells<'a> {
    pub(crate) fn new(gains: &'a Gains) -> Self {
        Self { gains, rows: Vec::new(), top: Vec::new(), turns: Default::default() }
    }

    fn set_top<S: PackedStep>(&mut self, top: &[S]) {
        self.top.clear();
        self.top.extend(top.iter().map(|step| step.unpack(self.gains.opening() as i64)));
    }
}

/// Moves `top` down by the letter `a`, and returns the step down its far end.
#[inline(always)]
fn fill_row(
    gains: &Gains,
    (a, b): (Letter, &[Letter]),
    mut left: AffineDifferences,
    top: &mut [AffineDifferences],
    mut note: impl FnMut(usize, Turns),
) -> AffineDifferences {
    let (opening, raised) = (gains.opening() as i64, gains.raised());
    let mut diagonal = top[0].before;
    for (column, (&b, above)) in b.iter().zip(top).enumerate() {
        let paired = diagonal + raised.gain(a, b) as i64 - 2 * opening;
        let (deleting, inserting) = (above.rise + above.gap, left.rise + left.gap);
        let best = paired.max(deleting.max(inserting) - opening);
        let base = (best - opening).max(above.rise).max(left.rise);
        let bits = [paired == best, deleting >= inserting, best >= deleting, best >= inserting];
        note(column, Turns(bits.iter().rfold(0, |bits, &bit| bits << 1 | u8::from(bit))));
        let (after, across) = (best - base, above.rise);
        diagonal = above.after;
        *above = AffineDifferences {
            rise: base - left.rise,
            before: left.after,
            after,
            gap: best.max(deleting) - base,
        };
        left = AffineDifferences {
            rise: base - across,
            before: after,
            after,
            gap: best.max(inserting) - base,
        };
    }
    left
}

impl<S: PackedStep> Kernel<S> for Cells<'_> {
    fn name(&self) -> &'static str {
        "affine scalar"
    }

    fn height(&self) -> usize {
        128
    }

    fn load(&mut self, rows: &[Letter]) {
        rows.clone_into(&mut self.rows);
    }

    fn sweep(&mut self, columns: &[Letter], left: &mut [S], top: &mut [S]) {
        let opening = self.gains.opening() as i64;
        for (columns, top) in columns.chunks(256).zip(top.chunks_mut(256)) {
            self.set_top(top);
            for (&a, side) in self.rows.iter().zip(left.iter_mut()) {
                *side = S::pack(
                    fill_row(
                        self.gains,
                        (a, columns),
                        side.unpack(opening),
                        &mut self.top,
                        |_, _| (),
                    ),
                    opening,
                );
            }
            top.iter_mut()
                .zip(&self.top)
                .for_each(|(step, &differences)| *step = S::pack(differences, opening));
        }
    }
}

impl<S: PackedStep> Recorder<S> for Cells<'_> {
    fn largest(&self) -> [usize; 2] {
        [SIDE; 2]
    }

    fn record(&mut self, [a, b]: [&[Letter]; 2], [left, top]: [&[S]; 2]) {
        self.set_top(top);
        for ((&a, side), turns) in a.iter().zip(left).zip(&mut self.turns) {
            let side = side.unpack(self.gains.opening() as i64);
            fill_row(self.gains, (a, b), side, &mut self.top, |column, own| turns[column] = own);
        }
    }

    fn down(&self, row: usize, column: usize) -> u64 {
        self.turns[row][column].0.into()
    }
}
