//! Any small uniform costs on short strings.

use dist_tables::Letter;

use crate::kernel::simd::Isa;
use crate::kernel::{AnyKernel, Step, uniform_kernel};

/// The most symbols in a string, and the most cells. Past those an engine pays, since it keeps to a band.
pub(super) const LONGEST: usize = 1 << 12;
const MOST_CELLS: usize = 1 << 18;

/// The plain recurrence takes up to so many symbols in a row. It is the faster up to the first number of
/// cells, and takes the second under costs that the kernel does not.
const LONGEST_PLAIN: usize = 64;
const PLAIN_CELLS: [usize; 2] = [150, 2500];

#[derive(Default)]
pub(super) struct Weighted {
    /// That of the last costs, with their gains for equal and unequal letters.
    kernel: Option<([u8; 2], AnyKernel<'static, u8>)>,
    letters: Vec<Letter>,
    steps: Vec<u8>,
}

impl Weighted {
    /// The costs are those of an insertion, a deletion, a replacement and an opening.
    pub(super) fn distance(
        &mut self,
        strings @ [a, b]: [&[u8]; 2],
        costs: [u16; 4],
    ) -> Option<u64> {
        let [insert, delete, replace, opening] = costs.map(u64::from);
        let (longest, cells) = (a.len().max(b.len()), a.len().saturating_mul(b.len()));
        let equal = u8::try_from(insert + delete).ok().filter(|_| opening == 0);
        if longest <= LONGEST_PLAIN && cells <= PLAIN_CELLS[usize::from(equal.is_none())] {
            return Some(plain(a, b, costs));
        }
        let equal = equal.filter(|_| longest <= LONGEST && cells <= MOST_CELLS)?;
        let gain = self.gain(strings, [equal, u64::from(equal).saturating_sub(replace) as u8]);
        Some(delete * a.len() as u64 + insert * b.len() as u64 - gain)
    }

    fn gain(&mut self, [a, b]: [&[u8]; 2], gains: [u8; 2]) -> u64 {
        self.kernel.take_if(|kept| kept.0 != gains);
        let (_, kernel) =
            self.kernel.get_or_insert_with(|| (gains, uniform_kernel(Isa::best(), gains)));
        self.letters.clear();
        for bytes in [a, b] {
            self.letters.extend(bytes.iter().map(|&byte| Letter(byte.into())));
        }
        self.steps.clear();
        self.steps.resize(self.letters.len(), 0);
        let ((rows, columns), (left, top)) =
            (self.letters.split_at(a.len()), self.steps.split_at_mut(a.len()));
        kernel.fill(rows, columns, left, top);
        u8::total(top)
    }
}

/// The plain recurrence, on the stack.
fn plain(a: &[u8], b: &[u8], costs: [u16; 4]) -> u64 {
    let [insert, delete, replace, opening] = costs.map(u32::from);
    // For each vertex of a row: its least cost, and the least with a deletion open.
    let mut row = [[0; 2]; LONGEST_PLAIN + 1];
    for (vertex, column) in row[1..=b.len()].iter_mut().zip(1..) {
        *vertex = [opening, 2 * opening].map(|cost| cost + column * insert);
    }
    for (x, number) in a.iter().zip(1..) {
        let mut diagonal = std::mem::replace(&mut row[0][0], opening + number * delete);
        let mut inserting = row[0][0] + opening;
        for (y, vertex) in b.iter().zip(&mut row[1..]) {
            let (deleted, inserted) = (vertex[1] + delete, inserting + insert);
            let level = deleted.min(diagonal + if x == y { 0 } else { replace });
            let best = level.min(inserted);
            (diagonal, inserting) = (vertex[0], inserted.min(level + opening));
            *vertex = [best, deleted.min(best + opening)];
        }
    }
    row[b.len()][0].into()
}
