//! A string as a pass reads it.

use std::ops::Range;

use dist_tables::Letter;

use crate::engines::sweep::Direction;

#[derive(Clone, Copy)]
pub(crate) struct Strand<'s> {
    pub(crate) letters: &'s [Letter],
    pub(crate) direction: Direction,
}

impl Strand<'_> {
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
