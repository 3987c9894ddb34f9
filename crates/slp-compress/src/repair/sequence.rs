//! The string being rewritten. It shrinks in place, so positions never move.

use slp_core::budget::Footprint;

use super::pairs::PairId;

/// The `pair` of a cell whose pair of neighbours is not tracked.
const UNTRACKED: u32 = u32::MAX;
/// The `pair` of a cell that has been merged into one on its left.
const HOLE: u32 = u32::MAX - 1;

#[derive(Clone, Copy)]
struct Cell {
    /// A letter. In the first and last cells of a stretch of holes, the stretch's length.
    value: u32,
    /// The pair that starts here.
    pair: u32,
}

pub(super) struct Sequence {
    cells: Vec<Cell>,
}

impl Sequence {
    /// The bytes for each letter.
    pub(super) const CELL_BYTES: u64 = size_of::<Cell>() as u64;

    pub(super) fn with_capacity(len: usize) -> Self {
        Self { cells: Vec::with_capacity(len) }
    }

    pub(super) fn extend(&mut self, letters: impl Iterator<Item = u32>) {
        self.cells.extend(letters.map(|value| Cell { value, pair: UNTRACKED }));
    }

    pub(super) fn bytes(&self) -> u64 {
        self.cells.held()
    }

    pub(super) fn letter(&self, position: u32) -> u32 {
        self.cells[position as usize].value
    }

    /// The letters that are left, in order, from `cells` cells at a time.
    pub(super) fn letters(&self, cells: usize) -> impl Iterator<Item = impl Iterator<Item = u32>> {
        let strides = self.cells.chunks(cells);
        strides.map(|cells| cells.iter().filter(|cell| cell.pair != HOLE).map(|cell| cell.value))
    }

    /// The tracked pair that starts at `position`. A hole has none.
    pub(super) fn pair(&self, position: u32) -> Option<PairId> {
        let pair = self.cells[position as usize].pair;
        (pair < HOLE).then_some(PairId(pair))
    }

    pub(super) fn set_pair(&mut self, position: u32, pair: Option<PairId>) {
        self.cells[position as usize].pair = pair.map_or(UNTRACKED, |pair| pair.0);
    }

    /// The position of the letter after the one at `position`.
    pub(super) fn next(&self, position: u32) -> Option<u32> {
        let next = position + 1 + self.cells.get(position as usize + 1)?.holes();
        ((next as usize) < self.cells.len()).then_some(next)
    }

    /// The position of the letter before the one at `position`.
    pub(super) fn previous(&self, position: u32) -> Option<u32> {
        let before = position.checked_sub(1)?;
        Some(before - self.cells[before as usize].holes())
    }

    /// Puts `letter` in place of the neighbours at `first` and `second`.
    pub(super) fn merge(&mut self, first: u32, second: u32, letter: u32) {
        let end = self.next(second).unwrap_or(self.cells.len() as u32);
        for position in [first + 1, second, end - 1] {
            self.cells[position as usize] = Cell { value: end - first - 1, pair: HOLE };
        }
        self.cells[first as usize] = Cell { value: letter, pair: UNTRACKED };
    }
}

impl Cell {
    /// The length of the stretch of holes that starts or ends here.
    fn holes(self) -> u32 {
        if self.pair == HOLE { self.value } else { 0 }
    }
}
