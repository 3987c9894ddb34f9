//! Lines as a diff.

use std::io::{self, Write};

use crate::cursor::Cursor;
use block_ed::Edit;

use super::layout::Layout;
use super::palette::Palette;
use crate::visible::Visible;

pub(super) struct Lines<W> {
    pub(super) out: W,
    pub(super) palette: Palette,
}

impl<W: Write> Layout for Lines<W> {
    const CONTEXT: u64 = 3;

    fn show(&mut self, edit: Edit, count: u64, sides: &mut [Cursor<'_>; 2]) -> io::Result<()> {
        if edit == Edit::Match {
            sides[1].skip(count);
            return (0..count)
                .try_for_each(|_| writeln!(self.out, " {}", Visible(sides[0].spell())));
        }
        for (side, (absent, sign)) in
            [(Edit::Insert, '-'), (Edit::Delete, '+')].into_iter().enumerate()
        {
            let (colour, end) = (self.palette.sides[side], self.palette.end);
            for _ in 0..if edit == absent { 0 } else { count } {
                writeln!(self.out, "{colour}{sign}{}{end}", Visible(sides[side].spell()))?;
            }
        }
        Ok(())
    }

    fn equals(count: u64, [a, b]: [u64; 2]) -> String {
        format!("{count} equal lines, to line {a} of A and {b} of B")
    }

    fn remark(&mut self, text: &str) -> io::Result<()> {
        self.palette.remark(&mut self.out, text)
    }

    fn finish(&mut self) -> io::Result<()> {
        Ok(())
    }
}
