//! Traces a best path through a block, given its letters and the sides where paths come in.

use block_ed_kernels::{AnyKernel, Kernels, Recorder, Step, Turns, shared_suffix};
use dist_tables::Letter;

use super::edit::{Edit, Trail};
use super::halving::{Cut, Halving, Slices, Vertex, Visit, trace_back};
use crate::budget::{Budget, Held};
use crate::problem::{Ceilings, Exact, Problem, flat_axis, skim};
use crate::terms::{Both, Error};

/// Columns crossed between looks at the clock.
const MOST_COLUMNS: usize = 1 << 20;

/// A block small enough for the clock to wait, in cells.
const UNTIMED_CELLS: usize = 1 << 16;

pub(crate) struct Tracer<'a, S> {
    exact: &'a Exact,
    ceilings: [Ceilings<'a>; 2],
    /// As [`Exact::gain_of_every_match`].
    safe_match: Option<i64>,
    budget: &'a Budget,
    kernel: AnyKernel<'a, S>,
    recorder: Box<dyn Recorder<S> + 'a>,
    /// Buffers for sides, to be used again.
    spare: Vec<Vec<S>>,
    pub(crate) trail: Trail,
    /// The gain of the steps so far. It is the caller's to reset, and wraps.
    pub(crate) gain: i64,
    /// With affine gaps, the gap that the path is in. Its opening is paid for. That is the caller's to reset too.
    pub(crate) gap: Option<Edit>,
    /// Under Levenshtein costs, breaks ties in a fixed order, from the end: a deletion, a replacement, an
    /// insertion, a match.
    pub(crate) is_strict: bool,
    _held: Held,
}

impl<'a, S: Step> Tracer<'a, S> {
    pub(crate) fn new(
        problem: &'a Problem<'_>,
        budget: &'a Budget,
        exact: &'a Exact,
    ) -> Result<Self, Error> {
        let gains = &exact.gains;
        Self::with(exact, problem.kernels(gains), Ceilings::both(problem, gains), budget)
    }

    /// A tracer for other strings than a problem's.
    pub(crate) fn with(
        exact: &'a Exact,
        kernels: Kernels<'a>,
        ceilings: [Ceilings<'a>; 2],
        budget: &'a Budget,
    ) -> Result<Self, Error> {
        Ok(Self {
            _held: budget.hold("tracing the path", 2 * kernels.bytes())?,
            exact,
            ceilings,
            safe_match: exact.gain_of_every_match(),
            budget,
            kernel: kernels.make(),
            recorder: kernels.recorder(),
            spare: Vec::new(),
            trail: Trail::default(),
            gain: 0,
            gap: None,
            is_strict: false,
        })
    }

    /// Follows a best path back from the block's last vertex, and returns the row and column at which
    /// it meets the top or the left side. `letters` are the rows and the columns, and `sides` have
    /// at least as many steps.
    pub(crate) fn trace(
        &mut self,
        letters: [&[Letter]; 2],
        sides: [&[S]; 2],
    ) -> Result<[usize; 2], Error> {
        let block = Slices { letters, sides };
        Ok(trace_back(self, block, block.size())?.both(|at| at as usize))
    }

    /// Follows a best path through a whole grid.
    pub(crate) fn trace_grid(&mut self, letters: [&[Letter]; 2]) -> Result<(), Error> {
        let mut gaps = vec![S::default(); letters[0].len().max(letters[1].len()) + 1];
        (gaps[0], self.gap) = (S::origin(self.exact.gains.opening()), None);
        let entry = self.trace(letters, [&gaps[1..], &gaps])?;
        self.trail.push_gaps(entry.both(|len| len as u64));
        Ok(())
    }

    pub(crate) fn opening(&self) -> i64 {
        self.exact.opening()
    }

    /// Goes back along a gap.
    #[inline]
    pub(crate) fn skip(&mut self, gap: Edit, count: u64) {
        self.trail.push(gap, count);
        if S::IS_AFFINE && count > 0 && self.gap.replace(gap) != Some(gap) {
            self.gain = self.gain.wrapping_sub(self.exact.opening());
        }
    }

    /// Goes straight from `exit` to the side of a flat block that lies along `axis`, and returns where.
    pub(crate) fn cross_flat(&mut self, mut exit: Vertex, axis: usize) -> Vertex {
        self.skip([Edit::Insert, Edit::Delete][axis], std::mem::take(&mut exit[1 - axis]));
        exit
    }

    fn fill(&mut self, [a, b]: [&[Letter]; 2], [left, top]: &mut [Vec<S>; 2]) -> Result<(), Error> {
        let height = self.kernel.height();
        for (rows, left) in a.chunks(height).zip(left.chunks_mut(height)) {
            self.kernel.load(rows);
            for (columns, top) in b.chunks(MOST_COLUMNS).zip(top.chunks_mut(MOST_COLUMNS)) {
                skim(&mut *self.kernel, self.ceilings, [rows, columns], [left, top]);
                if a.len() * b.len() > UNTIMED_CELLS {
                    self.budget.advance(0)?;
                }
            }
        }
        Ok(())
    }

    /// Whether pairing the two is best whatever the sides are: no step can be higher. A pair that
    /// stands for two gaps is not, so that gaps stay together.
    #[inline]
    fn is_safe(&self, a: Letter, b: Letter) -> bool {
        let gain = self.gain_of(a, b);
        !self.is_strict
            && gain >= self.ceilings[0].of(a).max(self.ceilings[1].of(b)) as i64
            && (gain > 0 || self.exact.is_pair(a, b))
    }

    #[inline]
    fn gain_of(&self, a: Letter, b: Letter) -> i64 {
        if S::IS_AFFINE { self.exact.gain(a, b) } else { self.exact.gains.gain(a, b) as i64 }
    }

    #[inline]
    fn pair(&mut self, a: Letter, b: Letter) {
        self.gain = self.gain.wrapping_add(self.gain_of(a, b));
        self.trail.pair(a, b, self.exact);
    }

    /// Takes safe pairs off the end, unless a gap may go on. Returns the size that is left.
    #[inline]
    fn slide(&mut self, [a, b]: [&[Letter]; 2]) -> [usize; 2] {
        let gap = if S::IS_AFFINE { self.gap } else { self.trail.latest() };
        let pairs = match self.safe_match {
            _ if self.is_strict || matches!(gap, Some(Edit::Insert | Edit::Delete)) => 0,
            Some(gain) => {
                let pairs = shared_suffix(a, b);
                self.gain = self.gain.wrapping_add(gain.wrapping_mul(pairs as i64));
                self.trail.push(Edit::Match, pairs as u64);
                pairs
            }
            None => {
                let mut pairs = 0;
                for (&a, &b) in a.iter().rev().zip(b.iter().rev()) {
                    if !self.is_safe(a, b) {
                        break;
                    }
                    self.pair(a, b);
                    pairs += 1;
                }
                pairs
            }
        };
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
                let is_preferred = if self.is_strict {
                    gain == self.exact.gains.largest()
                } else {
                    latest == Some(Edit::Insert)
                };
                (from_left > gain || from_left == gain && is_preferred).then_some(Edit::Insert)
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

    /// Follows the recorded turns.
    fn walk_affine(&mut self, [a, b]: [&[Letter]; 2]) -> [usize; 2] {
        let (mut i, mut j) = (a.len(), b.len());
        while i > 0 && j > 0 {
            let turns = Turns(self.recorder.down(i - 1, j - 1) as u8);
            self.gap.take_if(|gap| turns.opens(*gap == Edit::Delete));
            let fresh = if turns.is_deletion() { Edit::Delete } else { Edit::Insert };
            if let Some(gap) = self.gap.or((!turns.is_pair()).then_some(fresh)) {
                self.skip(gap, 1);
                *if gap == Edit::Delete { &mut i } else { &mut j } -= 1;
            } else {
                self.pair(a[i - 1], b[j - 1]);
                [i, j] = self.slide([&a[..i - 1], &b[..j - 1]]);
            }
        }
        [i, j]
    }
}

impl<S: Step> Halving for Tracer<'_, S> {
    type Block<'b> = Slices<'b, 'b, S>;
    type Note = ();
    type Stop = Error;

    #[inline]
    fn visit(&mut self, block: Self::Block<'_>, exit: Vertex) -> Result<Visit<()>, Error> {
        let size = self.slide(block.up_to(exit).letters).both(|len| len as u64);
        if size.contains(&0) {
            return Ok(Visit::Crossed(size));
        }
        let Slices { letters, sides } = block.up_to(size);
        let sides = [0, 1].both(|axis| &sides[axis][..letters[axis].len()]);
        if let Some(axis) = flat_axis(self.ceilings, letters, sides) {
            return Ok(Visit::Crossed(self.cross_flat(size, axis)));
        }
        if let Some(cut) = Cut::towards(self.recorder.largest(), size) {
            return Ok(Visit::Halved(size, cut));
        }
        self.recorder.record(letters, sides);
        let entry =
            if S::IS_AFFINE { self.walk_affine(letters) } else { self.walk(letters, sides[0]) };
        Ok(Visit::Crossed(entry.both(|at| at as u64)))
    }

    fn first_half<'b>(&self, block: Self::Block<'b>, cut: Cut<()>) -> Self::Block<'b> {
        block.before(cut)
    }

    fn through_second_half(
        &mut self,
        block: Self::Block<'_>,
        cut: Cut<()>,
        exit: Vertex,
        trace: impl FnOnce(&mut Self, Self::Block<'_>) -> Result<Vertex, Error>,
    ) -> Result<Vertex, Error> {
        let first = block.up_to(exit).before(cut);
        let mut outputs = [0, 1].both(|axis| {
            let mut side = self.spare.pop().unwrap_or_default();
            first.sides[axis][..first.letters[axis].len()].clone_into(&mut side);
            side
        });
        self.fill(first.letters, &mut outputs)?;
        let entry = trace(self, block.after(cut, &outputs[1 - cut.axis]));
        self.spare.extend(outputs);
        entry
    }
}
