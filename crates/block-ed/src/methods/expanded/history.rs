//! What a pass leaves for a traceback: some of its fronts, in memory linear in the rows.
//!
//! Between two saved rows, the path is looked for in a window little wider than it is tall. The gain that the path
//! must have is known, so a window that is too narrow shows, and is widened.

use std::ops::Range;

use block_ed_kernels::Step;
use dist_tables::{Gains, Letter};

use crate::budget::{Budget, Held};
use crate::methods::band::Direction;
use crate::script::{Edit, Tracer, Trail};
use crate::terms::Error;

/// Steps kept for each row. The traceback fills about twice the inverse of this, as a share of the
/// pass's cells.
pub(super) const fn steps_per_row<S>() -> usize {
    if size_of::<S>() > 8 { 3 } else { 12 }
}

pub(crate) struct History<S> {
    saved_rows: Vec<SavedRow<S>>,
    /// Where each step is 0 or 1, the rows have their steps here, a bit each. So eight times as many rows are kept, which
    /// makes the traceback of a diff of two traces up to five times faster.
    packed: Option<Vec<(usize, Vec<u8>)>>,
    held: Held,
}

impl<S: Step> History<S> {
    pub(crate) fn new(gains: &Gains, budget: &Budget) -> Self {
        let held = budget.open("the rows that are kept for a path");
        let packed = (gains.largest() == 1 && size_of::<S>() == 1).then(Vec::new);
        Self { saved_rows: Vec::new(), packed, held }
    }

    /// Keeps a front, given its first vertex and the gain there, if enough rows have passed to pay for it.
    pub(crate) fn offer(
        &mut self,
        [row, first_column]: [usize; 2],
        first_gain: i64,
        steps: &[S],
    ) -> Result<(), Error> {
        let size = if self.packed.is_some() { steps.len().div_ceil(8) } else { steps.len() };
        if self.saved_rows.last().is_some_and(|last| (row - last.row) * steps_per_row::<S>() < size)
        {
            return Ok(());
        }
        self.held.add((size * size_of::<S>() + 4 * size_of::<SavedRow<S>>()) as u128)?;
        let steps = match &mut self.packed {
            Some(packed) => {
                packed.push((steps.len(), pack(bytemuck::cast_slice(steps))));
                Vec::new()
            }
            None => steps.to_vec(),
        };
        self.saved_rows.push(SavedRow { row, first_column, first_gain, steps });
        Ok(())
    }

    /// Follows a path back from `vertex` to the first one. It has at least the `gain` that the pass
    /// had there. `emit` takes each stretch, the last one first, and the row where it starts.
    pub(crate) fn trace(
        &self,
        [a, b]: [Directed<'_>; 2],
        ([mut row, mut column], mut gain): ([usize; 2], i64),
        tracer: &mut Tracer<'_, S>,
        mut emit: impl FnMut(&mut Trail, usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut of_a = Vec::new();
        for (number, saved_row) in self.saved_rows.iter().enumerate().rev() {
            let unpacked = self.packed.as_ref().map(|packed| {
                let (len, bits) = &packed[number];
                SavedRow {
                    steps: unpack(bits, (*len).min(column - saved_row.first_column)),
                    ..*saved_row
                }
            });
            let saved_row = unpacked.as_ref().unwrap_or(saved_row);
            let (rows, slope) = (a.part(saved_row.row..row, &mut of_a), column as f64 / row as f64);
            (column, gain) = saved_row.trace((rows, b), (column, gain), slope, tracer)?;
            row = saved_row.row;
            emit(&mut tracer.trail, row)?;
        }
        emit(&mut Trail::gaps([row as u64, column as u64]), 0)
    }
}

/// Bytes that are 0 or 1, as bits from the lowest on.
fn pack(steps: &[u8]) -> Vec<u8> {
    let (words, rest) = steps.as_chunks::<8>();
    let last =
        (!rest.is_empty()).then(|| std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0)));
    // The product gathers each byte's bit in the top byte.
    let gather =
        |word: [u8; 8]| (u64::from_le_bytes(word).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
    words.iter().copied().chain(last).map(gather).collect()
}

/// The inverse, for the first `len` steps.
fn unpack<S: Step>(bits: &[u8], len: usize) -> Vec<S> {
    let mut steps = vec![S::default(); len.next_multiple_of(8)];
    for (word, &bits) in
        bytemuck::cast_slice_mut::<S, u8>(&mut steps).as_chunks_mut::<8>().0.iter_mut().zip(bits)
    {
        // Each byte keeps its own bit of a copy, and the sum carries that to its top.
        let own = (u64::from(bits) * 0x0101_0101_0101_0101) & 0x8040_2010_0804_0201;
        *word = ((own + 0x7f7f_7f7f_7f7f_7f7f) >> 7 & 0x0101_0101_0101_0101).to_le_bytes();
    }
    steps.truncate(len);
    steps
}

/// A front, in no more memory than its window.
pub(crate) struct SavedRow<S> {
    pub(crate) row: usize,
    pub(crate) first_column: usize,
    pub(crate) first_gain: i64,
    pub(crate) steps: Vec<S>,
}

impl<S: Step> SavedRow<S> {
    /// The steps into `columns`. Past the window they are those of gaps.
    fn steps(&self, columns: Range<usize>) -> &[S] {
        let at = |column: usize| (column - self.first_column).min(self.steps.len());
        &self.steps[at(columns.start)..at(columns.end)]
    }

    /// The gain at a column, for a path that goes on in a deletion or in any way.
    pub(crate) fn gain(&self, column: usize, is_in_gap: bool, opening: i64) -> i64 {
        let before = self.steps(self.first_column..column);
        let height = match before
            .get((column - self.first_column).wrapping_sub(1))
            .map(|step| step.unpack(opening))
        {
            Some(differences) => {
                if is_in_gap {
                    differences.gap
                } else {
                    differences.after
                }
            }
            None if column > self.first_column => 0,
            None => self
                .steps
                .first()
                .filter(|_| !is_in_gap)
                .map_or(opening, |step| step.unpack(opening).before),
        };
        self.first_gain + S::total(before) as i64 + height - opening
    }

    /// Follows a path back up to this front, from a column below `rows` where it has at least `gain`.
    /// Returns the column and the gain at which it starts. Paths cross about `slope` columns in a row.
    pub(crate) fn trace(
        &self,
        (rows, b): (&[Letter], Directed<'_>),
        (column, gain): (usize, i64),
        slope: f64,
        tracer: &mut Tracer<'_, S>,
    ) -> Result<(usize, i64), Error> {
        let (left, mut top, mut of_b) = (vec![S::default(); rows.len()], Vec::new(), Vec::new());
        let (room, gap, opening) = (column - self.first_column, tracer.gap, tracer.opening());
        let mut width = (rows.len() as f64 * slope.max(1.0) * 1.05) as usize + 32;
        loop {
            let columns = column - if 2 * width > room { room } else { width }..column;
            self.steps(columns.clone()).clone_into(&mut top);
            top.resize(columns.len(), S::default());
            if let (0, 0, Some(first)) = (self.row, columns.start, top.first_mut()) {
                *first = S::origin(opening as u64);
            }
            (tracer.gain, tracer.gap) = (0, gap);
            let letters = [rows, b.part(columns.clone(), &mut of_b)];
            let [above, entry] = tracer.trace(letters, [&left, &top])?;
            tracer.skip(Edit::Delete, above as u64);
            let entry = columns.start + entry;
            let entry_gain = self.gain(entry, tracer.gap == Some(Edit::Delete), opening);
            // A beam drops vertices that are alive, so with affine gaps it may promise too much.
            if entry_gain + tracer.gain >= gain || S::IS_AFFINE && columns.len() == room {
                return Ok((entry, entry_gain));
            }
            assert!(columns.len() < room, "every gain on a front is that of a path");
            tracer.trail.clear();
            width = 2 * width + 256;
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Directed<'s> {
    pub(crate) letters: &'s [Letter],
    pub(crate) direction: Direction,
}

impl Directed<'_> {
    /// Where `range` lies in the string as it is stored.
    pub(super) fn stored(self, range: Range<usize>) -> Range<usize> {
        match self.direction {
            Direction::Down => range,
            Direction::Up => self.letters.len() - range.end..self.letters.len() - range.start,
        }
    }

    pub(super) fn append(self, range: Range<usize>, out: &mut Vec<Letter>) {
        let part = &self.letters[self.stored(range)];
        match self.direction {
            Direction::Down => out.extend_from_slice(part),
            Direction::Up => out.extend(part.iter().rev()),
        }
    }

    /// Some letters, in `buffer` if they must be turned round.
    pub(super) fn part<'b>(
        &'b self,
        range: Range<usize>,
        buffer: &'b mut Vec<Letter>,
    ) -> &'b [Letter] {
        if self.direction == Direction::Down {
            return &self.letters[range];
        }
        buffer.clear();
        self.append(range, buffer);
        buffer
    }
}
