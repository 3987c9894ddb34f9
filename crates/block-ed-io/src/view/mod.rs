//! An alignment for people. It is streamed, and never reads the stretches that it leaves out.

mod layout;
mod lines;
mod palette;
mod rows;
mod words;

use std::io::{self, Write};

use block_ed::{Alignment, Input, Run, Unit};
use layout::lay_out;
use palette::Palette;

use crate::content::Content;

/// Shows an alignment: sequences in rows, and words and lines as a diff.
///
/// ```
/// use block_ed_io::{Content, View};
///
/// let [a, b] = ["oak", "oat"].map(|word| Content::Chars(word.into()));
/// let (alignment, mut text) = (block_ed::Comparer::new().align(a.input(), b.input())?.value, Vec::new());
/// View::new().write(&mut text, &alignment, [&a, &b])?;
/// assert_eq!(text, b"A 0 oak\n    ||*\nB 0 oat\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct View<'a> {
    context: Option<u64>,
    has_colours: bool,
    folded: Option<[Input<'a>; 2]>,
}

impl<'a> View<'a> {
    /// With 3 lines, 8 words or 60 other symbols beside a change, and no colours.
    pub fn new() -> Self {
        Self::default()
    }

    /// How many equal symbols stay beside a change, if not the usual number.
    pub fn context(self, context: Option<u64>) -> Self {
        Self { context, ..self }
    }

    /// Whether to use a terminal's colours.
    pub fn colours(self, has_colours: bool) -> Self {
        Self { has_colours, ..self }
    }

    /// Given the strings as they were compared, it shows changes that repeat once, with their count.
    pub fn fold(self, compared: Option<[Input<'a>; 2]>) -> Self {
        Self { folded: compared, ..self }
    }

    /// Writes the alignment of these strings. It does not buffer.
    ///
    /// # Errors
    /// If the writer fails.
    pub fn write(
        &self,
        out: &mut dyn Write,
        alignment: &Alignment,
        sides: [&Content; 2],
    ) -> io::Result<()> {
        let stretches: Box<dyn Iterator<Item = (Vec<Run>, u64)>> = match self.folded.clone() {
            Some([a, b]) => Box::new(alignment.folds(a, b).map(|fold| (fold.runs, fold.copies))),
            None => Box::new(alignment.runs().map(|run| (vec![run], 1))),
        };
        let (context, palette) =
            (self.context, if self.has_colours { Palette::COLOURS } else { Palette::default() });
        let longer = if sides[0].len() >= sides[1].len() { sides[0] } else { sides[1] };
        match longer.alphabet().unit() {
            Some(Unit::Line) => lay_out(lines::Lines { out, palette }, stretches, sides, context),
            Some(Unit::Word) | None => {
                lay_out(words::Words::new(out, palette), stretches, sides, context)
            }
            _ => lay_out(rows::Rows::new(out, palette, longer.len()), stretches, sides, context),
        }
    }
}
