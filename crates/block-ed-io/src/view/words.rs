//! Words as running text, with `[-deleted-]` and `{+inserted+}` among them.

use std::io::{self, Write};

use crate::cursor::Cursor;
use block_ed::Edit;

use super::layout::Layout;
use super::palette::Palette;
use crate::visible::Visible;

const WIDTH: usize = 80;

pub(super) struct Words<W> {
    out: W,
    palette: Palette,
    /// The width of the line so far.
    used: usize,
}

impl<W: Write> Words<W> {
    pub(super) fn new(out: W, palette: Palette) -> Self {
        Self { out, palette, used: 0 }
    }

    fn put(&mut self, [open, close]: [&str; 2], word: Visible<'_>, colour: &str) -> io::Result<()> {
        let width = open.len() + word.width() + close.len();
        if self.used + 1 + width > WIDTH {
            self.finish()?;
        }
        let space = if self.used > 0 { " " } else { "" };
        self.used += space.len() + width.max(1);
        write!(
            self.out,
            "{space}{colour}{open}{word}{close}{}",
            if colour.is_empty() { "" } else { self.palette.end }
        )
    }
}

impl<W: Write> Layout for Words<W> {
    const CONTEXT: u64 = 8;

    fn show(&mut self, edit: Edit, count: u64, sides: &mut [Cursor<'_>; 2]) -> io::Result<()> {
        if edit == Edit::Match {
            sides[1].skip(count);
            return (0..count).try_for_each(|_| self.put([""; 2], Visible(sides[0].spell()), ""));
        }
        let marks = [(Edit::Insert, "[-", "-]"), (Edit::Delete, "{+", "+}")];
        for (side, (absent, open, close)) in marks.into_iter().enumerate() {
            for at in 0..if edit == absent { 0 } else { count } {
                let (open, close) =
                    (if at == 0 { open } else { "" }, if at + 1 == count { close } else { "" });
                self.put([open, close], Visible(sides[side].spell()), self.palette.sides[side])?;
            }
        }
        Ok(())
    }

    fn equals(count: u64, _: [u64; 2]) -> String {
        format!("{count} equal words")
    }

    fn remark(&mut self, text: &str) -> io::Result<()> {
        self.finish()?;
        self.palette.remark(&mut self.out, text)
    }

    fn finish(&mut self) -> io::Result<()> {
        if std::mem::take(&mut self.used) > 0 { writeln!(self.out) } else { Ok(()) }
    }
}
