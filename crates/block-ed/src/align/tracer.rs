//! Traces a best path through a block, given its letters and the sides where paths come in.
//!
//! The block is halved, its first half filled to give the second's side, and the path followed back
//! through the second and then the first. That fills about 1.5 times its cells, in linear memory.

use dist_tables::Letter;

use super::{Edit, Trail};
use crate::Error;
use crate::job::{Exact, Job};
use crate::kernel::{AnyKernel, Recorder, Step};
use crate::meter::Meter;

/// Columns crossed between looks at the clock.
const MOST_COLUMNS: usize = 1 << 20;

/// A block small enough for the clock to wait, in cells.
const TRIFLE: usize = 1 << 16;

pub(crate) struct Tracer<'a, S> {
    exact: &'a Exact,
    best: &'a [Vec<u64>; 2],
    meter: &'a Meter,
    kernel: AnyKernel<'a, S>,
    recorder: Box<dyn Recorder<S> + 'a>,
    /// Buffers for sides, to be used again.
    spare: Vec<Vec<S>>,
    pub(crate) trail: Trail,
    /// The gain of the steps so far. It is the caller's to reset, and wraps.
    pub(crate) gain: u64,
}

impl<'a, S: Step> Tracer<'a, S> {
    pub(crate) fn new(job: &'a Job<'_>, exact: &'a Exact) -> Self {
        let kernels = job.kernels(&exact.gains);
        Self {
            exact,
            best: job.best_gains(&exact.gains),
            meter: &job.meter,
            kernel: kernels.make(),
            recorder: kernels.recorder(),
            spare: Vec::new(),
            trail: Trail::default(),
            gain: 0,
        }
    }

    /// Follows a best path back from the block's last vertex, and returns the row and column at which
    /// it meets the top or the left side. `letters` are the rows and the columns, and `sides` have
    /// at least as many steps.
    pub(crate) fn trace(
        &mut self,
        mut letters: [&[Letter]; 2],
        sides: [&[S]; 2],
    ) -> Result<[usize; 2], Error> {
        loop {
            let size = self.slide(letters);
            if size.contains(&0) {
                return Ok(size);
            }
            letters = [0, 1].map(|axis| &letters[axis][..size[axis]]);
            let sides = [0, 1].map(|axis| &sides[axis][..size[axis]]);
            let most = self.recorder.largest();
            if size[0] <= most[0] && size[1] <= most[1] {
                self.recorder.record(letters, sides);
                return Ok(self.walk(letters, sides[0]));
            }
            let axis = usize::from(size[0] * most[1] < size[1] * most[0]);
            // A cut on a whole number of recorded blocks leaves none of them nearly empty.
            let cut = size[axis] - (size[axis] / 2).next_multiple_of(most[axis]);

            let (mut first, mut second, mut second_sides) = (letters, letters, sides);
            (first[axis], second[axis]) = letters[axis].split_at(cut);
            let mut outputs = [0, 1].map(|axis| {
                let mut side = self.spare.pop().unwrap_or_default();
                sides[axis][..first[axis].len()].clone_into(&mut side);
                side
            });
            self.fill(first, &mut outputs)?;
            (second_sides[axis], second_sides[1 - axis]) =
                (&sides[axis][cut..], &outputs[1 - axis]);
            let mut entry = self.trace(second, second_sides)?;
            self.spare.extend(outputs);
            entry[axis] += cut;
            letters = [0, 1].map(|axis| &letters[axis][..entry[axis]]);
        }
    }

    fn fill(&mut self, [a, b]: [&[Letter]; 2], [left, top]: &mut [Vec<S>; 2]) -> Result<(), Error> {
        let height = self.kernel.height();
        for (rows, left) in a.chunks(height).zip(left.chunks_mut(height)) {
            self.kernel.load(rows);
            for (columns, top) in b.chunks(MOST_COLUMNS).zip(top.chunks_mut(MOST_COLUMNS)) {
                self.kernel.sweep(columns, left, top);
                if a.len() * b.len() > TRIFLE {
                    self.meter.advance(0)?;
                }
            }
        }
        Ok(())
    }

    /// Whether pairing the two is best whatever the sides are: no step can be higher. A pair that
    /// stands for two gaps is not, so that gaps stay together.
    #[inline]
    fn is_safe(&self, a: Letter, b: Letter) -> bool {
        let gain = self.exact.gains.gain(a, b);
        gain >= self.best[0][a.index()].max(self.best[1][b.index()])
            && (gain > 0 || a == b && self.exact.may_match(a))
    }

    #[inline]
    fn pair(&mut self, a: Letter, b: Letter) {
        self.gain = self.gain.wrapping_add(self.exact.gains.gain(a, b));
        self.trail.pair(a, b, self.exact);
    }

    /// Takes safe pairs off the end, unless a gap may go on. Returns the size that is left.
    #[inline]
    fn slide(&mut self, [a, b]: [&[Letter]; 2]) -> [usize; 2] {
        let mut pairs = 0;
        if !matches!(self.trail.latest(), Some(Edit::Insert | Edit::Delete)) {
            for (&a, &b) in a.iter().rev().zip(b.iter().rev()) {
                if !self.is_safe(a, b) {
                    break;
                }
                self.pair(a, b);
                pairs += 1;
            }
        }
        [a.len() - pairs, b.len() - pairs]
    }

    /// Follows the recorded steps. Of equally good moves it keeps to a gap, so that gaps stay whole.
    fn walk(&mut self, [a, b]: [&[Letter]; 2], left: &[S]) -> [usize; 2] {
        let (mut i, mut j) = (a.len(), b.len());
        while i > 0 && j > 0 {
            let (x, y, latest) = (a[i - 1], b[j - 1], self.trail.latest());
            let (gain, is_safe) = (self.exact.gains.gain(x, y), self.is_safe(x, y));
            let gap = if self.recorder.down(i - 1, j - 1) == 0 {
                (latest == Some(Edit::Delete) || !is_safe).then_some(Edit::Delete)
            } else {
                let from_left =
                    if j > 1 { self.recorder.down(i - 1, j - 2) } else { left[i - 1].widen() };
                (from_left > gain || from_left == gain && latest == Some(Edit::Insert))
                    .then_some(Edit::Insert)
            };
            if let Some(gap) = gap {
                self.trail.push(gap, 1);
                *if gap == Edit::Delete { &mut i } else { &mut j } -= 1;
            } else {
                self.pair(x, y);
                [i, j] = self.slide([&a[..i - 1], &b[..j - 1]]);
            }
        }
        [i, j]
    }
}
