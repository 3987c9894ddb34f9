//! An alignment for people. It is streamed, and never reads the stretches that it folds.

mod cursor;
mod layout;
mod lines;
mod palette;
mod rows;
mod words;

use std::io::{self, Write};

use block_ed::{Alignment, Unit};
use block_ed_io::Content;

pub(crate) use palette::Palette;

use layout::lay_out;

pub(crate) fn write(
    out: &mut impl Write,
    alignment: &Alignment,
    sides: [&Content; 2],
    context: Option<u64>,
    palette: Palette,
) -> io::Result<()> {
    let longer = if sides[0].len() >= sides[1].len() { sides[0] } else { sides[1] };
    match longer.alphabet().unit() {
        Some(Unit::Line) => lay_out(lines::Lines { out, palette }, alignment, sides, context),
        Some(Unit::Word) | None => {
            lay_out(words::Words::new(out, palette), alignment, sides, context)
        }
        _ => lay_out(rows::Rows::new(out, palette, longer.len()), alignment, sides, context),
    }
}
