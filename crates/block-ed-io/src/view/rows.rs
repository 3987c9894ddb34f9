//! Sequences in rows: A, then `|` under each match and `*` under each replacement, then B.

use std::io::{self, Write};

use crate::cursor::Cursor;
use block_ed::Edit;
use unicode_width::UnicodeWidthStr;

use super::layout::Layout;
use super::palette::Palette;
use crate::visible::Visible;

const WIDTH: usize = 60;

pub(super) struct Rows<W> {
    out: W,
    palette: Palette,
    /// The width of the largest position.
    digits: usize,
    rows: [String; 2],
    marks: String,
    /// The symbols before the rows, which number them.
    starts: [u64; 2],
    has_begun: bool,
}

impl<W: Write> Rows<W> {
    pub(super) fn new(out: W, palette: Palette, longest: u64) -> Self {
        let (digits, (rows, marks)) = (longest.to_string().len(), Default::default());
        Self { out, palette, digits, rows, marks, starts: [0; 2], has_begun: false }
    }

    /// Leaves an empty line between two paragraphs.
    fn separate(&mut self) -> io::Result<()> {
        if std::mem::replace(&mut self.has_begun, true) { writeln!(self.out) } else { Ok(()) }
    }
}

impl<W: Write> Layout for Rows<W> {
    const CONTEXT: u64 = WIDTH as u64;

    fn show(&mut self, edit: Edit, count: u64, sides: &mut [Cursor<'_>; 2]) -> io::Result<()> {
        for _ in 0..count {
            if self.marks.is_empty() {
                self.starts = sides.each_ref().map(|side| side.position);
            }
            let cells = [(0, Edit::Insert), (1, Edit::Delete)].map(|(side, absent)| {
                let cell = if edit == absent {
                    "-".to_owned()
                } else {
                    Visible(sides[side].spell()).to_string()
                };
                // An accent needs something to sit on.
                if cell.width() == 0 { format!("◌{cell}") } else { cell }
            });
            let width = cells[0].width().max(cells[1].width());
            for ((row, cell), colour) in self.rows.iter_mut().zip(&cells).zip(self.palette.sides) {
                let [colour, end] =
                    if edit == Edit::Match { [""; 2] } else { [colour, self.palette.end] };
                row.extend([colour, cell, end, &" ".repeat(width - cell.width())]);
            }
            let mark = match edit {
                Edit::Match => '|',
                Edit::Replace => '*',
                Edit::Insert | Edit::Delete => ' ',
            };
            self.marks.extend(std::iter::repeat_n(mark, width));
            if self.marks.len() >= WIDTH {
                self.finish()?;
            }
        }
        Ok(())
    }

    fn equals(count: u64, _: [u64; 2]) -> String {
        format!("{count} equal symbols")
    }

    fn remark(&mut self, text: &str) -> io::Result<()> {
        self.finish()?;
        self.separate()?;
        self.palette.remark(&mut self.out, text)
    }

    fn finish(&mut self) -> io::Result<()> {
        if self.marks.is_empty() {
            return Ok(());
        }
        self.separate()?;
        let ([a, b], marks) = (std::mem::take(&mut self.rows), std::mem::take(&mut self.marks));
        let (digits, [start_a, start_b]) = (self.digits, self.starts);
        writeln!(
            self.out,
            "A {start_a:digits$} {a}\n  {:digits$} {marks}\nB {start_b:digits$} {b}",
            ""
        )
    }
}
